package org.spikefix.format.config;

import org.spikefix.network.Values;
import org.spikefix.network.Wiring;

/** A wiring with its starting weights. Entry k of its pattern stood in place {@code order[k]} in the config. */
record Connections(Wiring wiring, Values weights, int[] order) {}
