package org.spikefix;

import java.nio.file.Path;
import java.util.Optional;
import org.spikefix.analysis.compare.Result;
import org.spikefix.analysis.compare.Verdict;
import org.spikefix.io.AtomicFile;
import org.spikefix.report.ComparisonJson;
import org.spikefix.report.HtmlReport;
import org.spikefix.report.Summary;
import org.spikefix.run.Progress;
import org.spikefix.run.Workers;

/** One profile against float, with its diagnosis: what {@code spikefix compare} finds. */
public final class Comparison {
    private final Summary summary;
    private final Result result;

    Comparison(Summary summary) {
        this.summary = summary;
        result = summary.comparison().results().get(0);
    }

    /** Whether the outcome is within its tolerance of float, no control shows it to be a false success, and float has one. */
    public boolean keepsOutcome() {
        return result.verdict() == Verdict.KEPT;
    }

    /** The earliest spike, in any seed, that only one side has; empty if all spikes are identical. {@link #json} gives its seed and both potentials. */
    public Optional<Spike> firstDivergence() {
        return Optional.ofNullable(result.earliest())
                .map(Result.Earliest::divergence)
                .map(first -> new Spike(
                        first.step(),
                        summary.comparison()
                                .network()
                                .populations()
                                .get(first.population())
                                .name(),
                        first.neuron()));
    }

    /** The summary for people to read; its wording may change. */
    public String text() {
        return summary.text();
    }

    /** The document of {@code compare --json}. */
    public String json() {
        return ComparisonJson.of(summary).write(true);
    }

    /** Writes the offline HTML report. */
    public void writeReport(Path file) {
        SpikefixException.guard(() -> {
            AtomicFile.write(file, HtmlReport.of(summary, Workers.allCores(Progress.NONE)));
            return file;
        });
    }
}
