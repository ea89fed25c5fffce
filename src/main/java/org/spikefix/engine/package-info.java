/**
 * What all engines share: the backend interface, the order of a step, delays and spike pairing.
 * Start at {@link org.spikefix.engine.Simulation}.
 */
package org.spikefix.engine;
