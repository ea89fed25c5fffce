package org.spikefix.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.analysis.compare.Agreement;
import org.spikefix.analysis.compare.CoSimulation;
import org.spikefix.analysis.compare.Replay;
import org.spikefix.analysis.compare.Score;
import org.spikefix.analysis.compare.Verdict;
import org.spikefix.analysis.diagnose.Diagnosis;
import org.spikefix.compile.Image;
import org.spikefix.experiment.Cautions;
import org.spikefix.format.config.Source;
import org.spikefix.io.AtomicFile;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Json;
import org.spikefix.report.CoSimulationView;
import org.spikefix.report.ComparisonJson;
import org.spikefix.report.HtmlReport;
import org.spikefix.report.ReplayView;
import org.spikefix.report.Summary;
import org.spikefix.run.Deployment;
import org.spikefix.run.Workers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "compare", description = "Run a network in float and in chip arithmetic: what differs, where, and why?")
final class CompareCommand implements Callable<Integer> {
    @Mixin
    private SourceOptions source;

    @Mixin
    private Output output;

    @Mixin
    private BatchOptions batch;

    @Mixin
    private DeviceOptions device;

    @Option(
            names = "--profile",
            completionCandidates = CompletionCommand.Profiles.class,
            paramLabel = "P",
            description = "A profile's name or file. May be repeated.")
    private List<String> profiles = new ArrayList<>();

    @Option(
            names = "--require",
            paramLabel = "WHAT",
            description = "Exit with 1 unless the spikes are 'identical', or the 'outcome' is kept.")
    private @Nullable Requirement requirement;

    @Option(
            names = "--blame",
            paramLabel = "WHEN",
            description =
                    "When to make the runs that find blame and advice: auto (if the outcome is not kept), always or never.")
    private Diagnosis.Depth depth = Diagnosis.Depth.AUTO;

    @Option(
            names = "--tolerance-ms",
            paramLabel = "MS",
            description = "How far apart two spikes may be and still match. Default: two steps.")
    private @Nullable Double toleranceMs;

    @Option(
            names = "--van-rossum-ms",
            paramLabel = "MS",
            description = "The time constant of that distance. Default: 10.")
    private double vanRossumMs = Agreement.Scales.VAN_ROSSUM_MS;

    @Option(
            names = "--recording",
            paramLabel = "FILE",
            description =
                    "Compare these spikes, recorded elsewhere, with a run in each profile, or in float without one.")
    private @Nullable Path recording;

    @Option(
            names = "--seed",
            paramLabel = "N",
            description = "The seed of the run that a recording is compared with. Default: 1.")
    private @Nullable Integer seed;

    private enum Requirement {
        IDENTICAL,
        OUTCOME
    }

    @Override
    public Integer call() {
        Source opened = source.open(!profiles.isEmpty() || device.profile() != null, output);
        Image stored = opened.image();
        if (stored != null) {
            output.warn("the float side runs the image's dequantised values");
        }
        if (profiles.isEmpty()) {
            Stream.ofNullable(stored != null ? stored.profile().name() : device.profile())
                    .forEach(profiles::add);
        }
        if (recording == null && profiles.isEmpty()) {
            throw new BadInputException(
                    "compare: needs --profile P or --recording CSV; 'spikefix profiles' lists the profiles");
        } else if (recording == null && seed != null) {
            throw new BadInputException("--seed: belongs to --recording; --seeds N compares seeds 1 to N");
        }
        Deployment reference = Deployment.of(opened, null);
        Cautions.of(reference.experiment()).forEach(output::note);
        List<Deployment> fixed = new ArrayList<>();
        List<Summary.Asked> asked = deploy(reference, fixed);
        Agreement.Scales scales = new Agreement.Scales(
                toleranceMs != null
                        ? toleranceMs
                        : Agreement.Scales.usual(reference.experiment().network())
                                .toleranceMs(),
                vanRossumMs);
        if (!(scales.toleranceMs() >= 0 && vanRossumMs > 0 && Double.isFinite(scales.toleranceMs() + vanRossumMs))) {
            throw new BadInputException("--tolerance-ms must be 0 or more, and --van-rossum-ms above 0");
        }
        Optional<Path> folder = output.folder();
        if (recording != null) {
            return replay(fixed.isEmpty() ? List.of(reference) : fixed, recording, scales);
        }
        if (device.name != null) {
            return coSimulate(fixed, device.name);
        }
        Workers workers = batch.workers(output.progress());
        Summary summary = Summary.of(
                        reference,
                        fixed,
                        batch.open(reference.experiment().terms().seeds()),
                        scales,
                        depth,
                        workers)
                .asking(asked);
        if (!reference.experiment().probes().isEmpty()
                && !summary.comparison()
                        .reference()
                        .experiment()
                        .outcome()
                        .measure()
                        .equals(Score.TRACE_ERROR)) {
            output.note("recorded variables are kept only by 'run --out DIR'; --set outcome.measure="
                    + Score.TRACE_ERROR + " judges by them");
        }
        summary.doubt().filter(doubt -> output.wantsJson()).ifPresent(output::warn);

        output.answer(
                ComparisonJson.of(summary),
                () -> summary.text()
                        + folder.map(dir -> "\nThe report is " + dir.resolve("report.html"))
                                .orElse(""),
                dir -> AtomicFile.write(dir.resolve("report.html"), HtmlReport.of(summary, workers)));
        boolean met = requirement == null
                || (fixed.size() == asked.size()
                        && summary.comparison().results().stream()
                                .allMatch(result -> requirement == Requirement.IDENTICAL
                                        ? result.earliest() == null
                                        : result.verdict() == Verdict.KEPT));
        return met ? Main.DONE : Main.FAILED;
    }

    /** Adds each profile that can run the network to {@code fixed}. One that cannot is an error only if there is no other. */
    private List<Summary.Asked> deploy(Deployment reference, List<Deployment> fixed) {
        List<Summary.Asked> asked = new ArrayList<>();
        List<String> names = profiles.stream().distinct().toList();
        boolean several = names.size() > 1
                && recording == null
                && device.name == null
                && reference.source().image() == null;
        for (String name : names) {
            if (several) {
                // A profile that cannot be read is a mistake, whatever the others do.
                reference.source().profile(name);
            }
            try {
                Deployment deployment = reference.on(name);
                List<String> unmet = several
                        ? deployment.experiment().unmet(deployment.start(1).capabilities())
                        : List.of();
                if (!unmet.isEmpty()) {
                    throw new BadInputException(deployment.arithmetic() + ": " + String.join("; ", unmet));
                }
                fixed.add(deployment);
                asked.add(new Summary.Asked(name, null));
            } catch (BadInputException refused) {
                if (!several || (fixed.isEmpty() && asked.size() == names.size() - 1)) {
                    throw refused;
                }
                asked.add(new Summary.Asked(name, refused.getMessage()));
            }
        }
        return asked;
    }

    private int coSimulate(List<Deployment> deployments, String name) {
        List<CoSimulationView> views = deployments.stream()
                .map(deployment -> new CoSimulationView(
                        deployment,
                        name,
                        IntStream.rangeClosed(1, batch.seeds(1))
                                .mapToObj(
                                        k -> CoSimulation.of(deployment, k, chosen -> device.start(deployment, chosen)))
                                .toList()))
                .toList();
        output.answer(
                new Json()
                        .put(
                                "results",
                                views.stream().map(CoSimulationView::json).toList()),
                () -> views.stream().map(CoSimulationView::text).collect(Collectors.joining("\n")));
        return requirement == null
                        || views.stream().allMatch(view -> view.first().isEmpty())
                ? Main.DONE
                : Main.FAILED;
    }

    private int replay(List<Deployment> deployments, Path file, Agreement.Scales scales) {
        if (requirement == Requirement.OUTCOME) {
            throw new BadInputException("--require outcome: a recording holds spikes only; use --require identical");
        }
        int chosen = seed == null ? 1 : BatchOptions.within("--seed", seed, 0, Integer.MAX_VALUE);
        List<Replay> replays = batch.workers(output.progress())
                .map("runs", deployments, deployment -> Replay.of(deployment, chosen, file, scales));
        replays.forEach(replay -> replay.notices().forEach(output::note));
        ReplayView view = new ReplayView(file, replays, scales);
        output.answer(view.json(), view::text);
        return requirement == null || replays.stream().allMatch(replay -> replay.divergence() == null)
                ? Main.DONE
                : Main.FAILED;
    }
}
