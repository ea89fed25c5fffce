/**
 * Runs an experiment over a grid of settings, or in search of the fewest bits.
 * Start at {@link org.spikefix.analysis.sweep.Sweep}.
 */
package org.spikefix.analysis.sweep;
