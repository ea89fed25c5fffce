package org.spikefix.chip;

import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.spikefix.chip.generic.Generic;
import org.spikefix.chip.loihi.Loihi;
import org.spikefix.chip.odin.Odin;
import org.spikefix.chip.speck.Speck;
import org.spikefix.chip.spinnaker.Spinnaker;
import org.spikefix.chip.xylo.Xylo;

/** The chips that a profile can name. A new one is a folder below this one, and a line here. */
public final class Chips {
    private static final Map<String, Supplier<Chip>> CHIPS = new TreeMap<>(Map.of(
            "loihi1",
            () -> new Loihi(false),
            "loihi2",
            () -> new Loihi(true),
            "spinnaker1",
            Spinnaker::new,
            "speck",
            Speck::new,
            "xylo-audio2",
            () -> new Xylo(false),
            "xylo-audio3",
            () -> new Xylo(true),
            "xylo-imu",
            () -> new Xylo(true),
            "odin",
            () -> new Odin(false),
            "tinyodin",
            () -> new Odin(true)));

    private Chips() {}

    public static Set<String> chips() {
        return CHIPS.keySet();
    }

    public static Chip of(String name) {
        return CHIPS.getOrDefault(name, Generic::new).get();
    }
}
