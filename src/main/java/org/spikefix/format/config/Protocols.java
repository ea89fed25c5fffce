package org.spikefix.format.config;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import org.spikefix.experiment.Classification;
import org.spikefix.experiment.Phases;
import org.spikefix.experiment.Protocol;
import org.spikefix.experiment.ProtocolContext;
import org.spikefix.io.Setting;
import org.spikefix.papers.burst.CueReward;
import org.spikefix.papers.burst.SlopeTest;
import org.spikefix.papers.episode.Episodes;
import org.spikefix.papers.replay.ContextTask;
import org.spikefix.papers.replay.ReplayTest;
import org.spikefix.papers.theta.ThetaPhase;
import org.spikefix.papers.theta.ThetaWalk;
import org.spikefix.papers.wave.Conditioning;
import org.spikefix.papers.wave.WaveTests;

/** The kinds of protocol that a config can name. A new one is a class, and a line here. */
final class Protocols {
    private static final Map<String, Kind> KINDS = Map.ofEntries(
            kind("plain", Phases.KEYS, Phases::new),
            kind("classify", Classification.KEYS, Classification::new),
            kind("conditioning", Conditioning.KEYS, Conditioning::new),
            kind("wave-test", WaveTests.KEYS, WaveTests::new),
            kind("cue-reward", CueReward.KEYS, CueReward::new),
            kind("slope-test", SlopeTest.KEYS, SlopeTest::new),
            kind("context-task", ContextTask.KEYS, ContextTask::new),
            kind("replay-test", ReplayTest.KEYS, ReplayTest::new),
            kind("theta-phase", ThetaPhase.KEYS, ThetaPhase::new),
            kind("theta-walk", ThetaWalk.KEYS, ThetaWalk::new),
            kind("episodes", Episodes.KEYS, Episodes::new));

    private Protocols() {}

    private record Kind(List<String> keys, BiFunction<Setting, ProtocolContext, Protocol> reader) {}

    private static Map.Entry<String, Kind> kind(
            String name, List<String> keys, BiFunction<Setting, ProtocolContext, Protocol> reader) {
        return Map.entry(name, new Kind(keys, reader));
    }

    /** None for a kind that is not known. */
    static List<String> keys(String kind) {
        return KINDS.containsKey(kind) ? KINDS.get(kind).keys() : List.of();
    }

    static Protocol read(Setting setting, ProtocolContext context) {
        Map<String, List<String>> keys = new HashMap<>();
        KINDS.forEach((name, kind) -> keys.put(name, kind.keys()));
        return Objects.requireNonNull(KINDS.get(setting.kind("kind", keys, "plain")))
                .reader()
                .apply(setting, context);
    }
}
