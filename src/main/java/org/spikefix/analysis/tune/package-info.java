/**
 * Changes a network, never the hardware, so that it keeps its outcome in a profile. Start at
 * {@link org.spikefix.analysis.tune.Tuning}.
 */
package org.spikefix.analysis.tune;
