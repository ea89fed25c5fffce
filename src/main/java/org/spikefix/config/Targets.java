package org.spikefix.config;

import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.spikefix.target.Target;
import org.spikefix.target.generic.Generic;
import org.spikefix.target.loihi.Loihi;
import org.spikefix.target.odin.Odin;
import org.spikefix.target.spinnaker.Spinnaker;
import org.spikefix.target.xylo.Xylo;

/** The targets that a profile can name. A new chip is a folder below {@code target}, and a line here. */
public final class Targets {
    private static final Map<String, Supplier<Target>> CHIPS = new TreeMap<>(Map.of(
            "loihi1",
            () -> new Loihi(false),
            "loihi2",
            () -> new Loihi(true),
            "spinnaker1",
            Spinnaker::new,
            "xylo-audio2",
            Xylo::new,
            "odin",
            () -> new Odin(false),
            "tinyodin",
            () -> new Odin(true)));

    private Targets() {}

    public static Set<String> chips() {
        return CHIPS.keySet();
    }

    public static Target of(String name) {
        return CHIPS.getOrDefault(name, Generic::new).get();
    }
}
