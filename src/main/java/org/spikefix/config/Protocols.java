package org.spikefix.config;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import org.spikefix.io.Setting;
import org.spikefix.protocol.Classification;
import org.spikefix.protocol.Phases;
import org.spikefix.protocol.Protocol;
import org.spikefix.protocol.Stage;
import org.spikefix.protocol.burst.CueReward;
import org.spikefix.protocol.burst.SlopeTest;
import org.spikefix.protocol.episode.Episodes;
import org.spikefix.protocol.replay.ContextTask;
import org.spikefix.protocol.replay.ReplayTest;
import org.spikefix.protocol.theta.ThetaPhase;
import org.spikefix.protocol.theta.ThetaWalk;
import org.spikefix.protocol.wave.Conditioning;
import org.spikefix.protocol.wave.WaveTests;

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

    private record Kind(List<String> keys, BiFunction<Setting, Stage, Protocol> reader) {}

    private static Map.Entry<String, Kind> kind(
            String name, List<String> keys, BiFunction<Setting, Stage, Protocol> reader) {
        return Map.entry(name, new Kind(keys, reader));
    }

    static Protocol read(Setting setting, Stage stage) {
        Map<String, List<String>> keys = new HashMap<>();
        KINDS.forEach((name, kind) -> keys.put(name, kind.keys()));
        return Objects.requireNonNull(KINDS.get(setting.kind("kind", keys, "plain")))
                .reader()
                .apply(setting, stage);
    }
}
