package org.spikefix.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.analysis.sweep.Grid;
import org.spikefix.analysis.sweep.Slurm;
import org.spikefix.analysis.sweep.Sweep;
import org.spikefix.experiment.Experiment;
import org.spikefix.format.config.ProfileReader;
import org.spikefix.format.config.Source;
import org.spikefix.io.AtomicFile;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Setting;
import org.spikefix.report.SweepPlot;
import org.spikefix.report.SweepView;
import org.spikefix.run.Progress;
import org.spikefix.run.Workers;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "sweep",
        description =
                "Run every combination of some settings, over several seeds. With --out it resumes where it was stopped.")
final class SweepCommand implements Callable<Integer> {
    @Spec
    private CommandLine.Model.CommandSpec spec;

    @Mixin
    private SourceOptions source;

    @Mixin
    private Output output;

    @Mixin
    private BatchOptions batch;

    @Option(
            names = "--vary",
            required = true,
            paramLabel = "KEY=A,B,C",
            description = "A key of the config or profile, or 'profile' itself, with its values. May be repeated.")
    private List<String> varied = new ArrayList<>();

    @Option(
            names = "--profile",
            completionCandidates = CompletionCommand.Profiles.class,
            paramLabel = "P",
            description = "A profile's name or file. Default: float, or generic-32 if a key of the profile is varied.")
    private @Nullable String profile;

    @Option(names = "--slurm", description = "Submit the runs as a Slurm job array, wait, and merge the results.")
    private boolean slurm;

    @Option(names = "--task", hidden = true)
    private int task;

    @Option(names = "--tasks", hidden = true)
    private int tasks;

    @Override
    public Integer call() {
        List<Grid.Axis> axes = varied.stream().map(Grid.Axis::parse).toList();
        boolean profiled = axes.stream().anyMatch(axis -> axis.path().get(0).equals("profile"));
        Source config = source.open(profile != null || profiled, output);
        if (profile == null
                && profiled
                && axes.stream().noneMatch(axis -> axis.path().equals(List.of("profile")))) {
            output.note("the other widths are those of generic-32; --profile chooses another base");
        }
        Grid grid = new Grid(
                config,
                profile == null && profiled ? "generic-32" : profile,
                axes,
                batch.seeds(config.document().get("seeds").integer(1, Experiment.MAX_SEEDS, 1)));
        Optional<Path> folder = output.folder();
        Sweep sweep = new Sweep(grid, folder.orElse(null));
        List<Integer> pending = sweep.pending();
        if (tasks > 0) {
            sweep.run(pending.stream().filter(run -> run % tasks == task).toList(), new Workers(1, Progress.NONE));
            return Main.DONE;
        }
        int total = grid.points() * grid.seeds();
        long finished = total - pending.stream().filter(run -> run < total).count();
        if (finished > 0) {
            output.warn(finished + " of " + total + " runs are already finished");
        }
        if (!slurm) {
            sweep.run(
                    pending,
                    batch.workers(output.progress())
                            .holding(Math.max(
                                    grid.deployment(0).bytes(),
                                    grid.deployment(grid.points() - 1).bytes())));
        } else if (!pending.isEmpty()) {
            Path dir = folder.orElseThrow(
                    () -> new BadInputException("--slurm: needs --out, a folder that the nodes can reach"));
            String said = Slurm.submit(command(), pending, dir);
            if (!sweep.pending().isEmpty()) {
                output.warn("Slurm left " + sweep.pending().size() + " of " + pending.size() + " runs undone (" + said
                        + "); see " + dir.resolve("slurm") + ", then repeat the command");
                return Main.FAILED;
            }
        }
        SweepView view = new SweepView(grid, sweep.rows(), sweep.judgements());
        folder.ifPresent(dir -> {
            AtomicFile.write(dir.resolve("results.csv"), view.csv());
            AtomicFile.write(dir.resolve("plot.svg"), SweepPlot.of(view));
        });
        List<String> caveats = Stream.concat(
                        Stream.ofNullable(profile),
                        axes.stream()
                                .filter(axis -> axis.path().equals(List.of("profile")))
                                .flatMap(axis -> axis.values().stream())
                                .map(Setting::text))
                .filter(name -> !name.equals("float"))
                .map(name -> ProfileReader.read(name, List.of()).about().caveat())
                .filter(caveat -> !caveat.isEmpty())
                .distinct()
                .toList();
        caveats.forEach(output::warn);
        output.answer(view.json().put("notices", caveats), view::text);
        return Main.DONE;
    }

    /** The command line that started this process. */
    private List<String> command() {
        String classes = System.getProperty("java.class.path");
        return Stream.of(
                        List.of(Path.of(System.getProperty("java.home"), "bin", "java")
                                .toString()),
                        java.lang.management.ManagementFactory.getRuntimeMXBean()
                                .getInputArguments(),
                        classes.endsWith("spikefix.jar") && !classes.contains(java.io.File.pathSeparator)
                                ? List.of("-jar", classes)
                                : List.of("-cp", classes, Main.class.getName()),
                        spec.commandLine().getParseResult().originalArgs())
                .flatMap(List::stream)
                .toList();
    }
}
