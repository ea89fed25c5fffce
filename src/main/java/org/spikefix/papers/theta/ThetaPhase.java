package org.spikefix.papers.theta;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.engine.Backend;
import org.spikefix.experiment.Measures;
import org.spikefix.experiment.NeuronRange;
import org.spikefix.experiment.Outcome;
import org.spikefix.experiment.Phases;
import org.spikefix.experiment.Protocol;
import org.spikefix.experiment.ProtocolContext;
import org.spikefix.experiment.Session;
import org.spikefix.io.Setting;

/** Standing still: group {@code g1}, {@code g2}, ... is driven in one fixed window, or in none for window 0. */
public final class ThetaPhase implements Protocol {
    public static final List<String> KEYS = Stream.concat(Stream.of("windows", "seconds"), PlaceDrive.KEYS.stream())
            .toList();

    private final ProtocolContext context;
    private final int[] windows;
    private final int seconds;
    private final PlaceDrive drive;

    public ThetaPhase(Setting setting, ProtocolContext context) {
        this.context = context;
        windows = setting.get("windows").list().stream()
                .mapToInt(window -> window.integer(0, 7))
                .toArray();
        seconds = setting.get("seconds").integer(1, 100_000, 10);
        drive = PlaceDrive.read(setting, context, windows.length);
    }

    @Override
    public void run(Session session, Measures measures) {
        for (int second = 0; second < seconds; second++) {
            drive.runSecond(session, window -> IntStream.range(0, windows.length)
                    .filter(g -> windows[g] == window)
                    .toArray());
        }
        Map<String, NeuronRange> groups = new LinkedHashMap<>();
        int size = drive.cellsPerGroup();
        for (int g = 0; g < windows.length; g++) {
            groups.put("g" + (g + 1), new NeuronRange(drive.population(), g * size, (g + 1) * size));
        }
        Phases.measureGroups(session, context, groups, measures);
    }

    @Override
    public Outcome outcome() {
        return new Outcome("rate_hz_g1", 0.1);
    }

    @Override
    public int trials() {
        return seconds;
    }

    @Override
    public Set<Backend.Capability> needs() {
        return Set.of(Backend.Capability.INJECT_CURRENT);
    }
}
