/**
 * Reads and writes tables of spikes.
 * Start at {@link org.spikefix.format.spikes.SpikeFile}.
 */
package org.spikefix.format.spikes;
