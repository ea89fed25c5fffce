/**
 * Names the causes of a difference, and finds changes that mend it.
 * Start at {@link org.spikefix.analysis.diagnose.Diagnosis}.
 */
package org.spikefix.analysis.diagnose;
