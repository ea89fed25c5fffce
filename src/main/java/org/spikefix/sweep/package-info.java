/** Runs an experiment over a grid of settings, or in search of the fewest bits. Internal. */
package org.spikefix.sweep;
