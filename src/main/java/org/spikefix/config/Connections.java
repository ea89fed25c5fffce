package org.spikefix.config;

import org.spikefix.model.Values;
import org.spikefix.model.Wiring;

/** A wiring with its starting weights. */
record Connections(Wiring wiring, Values weights) {}
