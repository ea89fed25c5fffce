/**
 * Measures how two runs of one network differ.
 * Start at {@link org.spikefix.analysis.compare.Comparison}.
 */
package org.spikefix.analysis.compare;
