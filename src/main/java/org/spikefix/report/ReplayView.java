package org.spikefix.report;

import java.nio.file.Path;
import java.util.List;
import org.spikefix.analysis.compare.Agreement;
import org.spikefix.analysis.compare.Divergence;
import org.spikefix.analysis.compare.Replay;
import org.spikefix.io.Json;
import org.spikefix.io.Names;

/** Runs against a recording, as text and as JSON. */
public record ReplayView(Path file, List<Replay> replays, Agreement.Scales scales) {
    public String text() {
        Table table = new Table()
                .row(
                        "run",
                        "spikes",
                        "identical",
                        "within " + Names.of(scales.toleranceMs()) + " ms",
                        "van Rossum",
                        "first difference");
        for (Replay replay : replays) {
            Divergence first = replay.divergence();
            table.row(
                    replay.deployment().arithmetic(),
                    "" + replay.runSpikes(),
                    Names.percent(replay.agreement().identical()),
                    Names.percent(replay.agreement().withinTolerance()),
                    Names.of(replay.agreement().vanRossum()),
                    first == null
                            ? "none"
                            : Summary.place(
                                            first,
                                            replay.deployment().experiment().network()) + " fires only in the "
                                    + (first.inReference() ? "run" : "recording"));
        }
        return file + ": " + replays.get(0).recordedSpikes() + " spikes of "
                + String.join(", ", replays.get(0).populations()) + "\n" + table;
    }

    public Json json() {
        return new Json()
                .put("recording", file.toString())
                .put("populations", replays.get(0).populations())
                .put("recorded_spikes", replays.get(0).recordedSpikes())
                .put(
                        "results",
                        replays.stream()
                                .map(replay -> {
                                    Divergence first = replay.divergence();
                                    return ComparisonJson.agreement(
                                            new Json()
                                                    .put(
                                                            "profile",
                                                            replay.deployment().arithmetic())
                                                    .put("spikes", replay.runSpikes())
                                                    .put("identical", first == null)
                                                    .put("notices", replay.notices())
                                                    .put(
                                                            "first_divergence",
                                                            first == null
                                                                    ? null
                                                                    : ComparisonJson.divergence(
                                                                                    first,
                                                                                    replay.deployment()
                                                                                            .experiment()
                                                                                            .network())
                                                                            .put(
                                                                                    "fires_in",
                                                                                    first.inReference()
                                                                                            ? "run"
                                                                                            : "recording")),
                                            replay.agreement());
                                })
                                .toList());
    }
}
