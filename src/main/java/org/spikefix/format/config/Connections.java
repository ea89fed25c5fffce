package org.spikefix.format.config;

import org.spikefix.network.Values;
import org.spikefix.network.Wiring;

/** A wiring with its starting weights. */
record Connections(Wiring wiring, Values weights) {}
