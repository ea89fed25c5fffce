package org.spikefix.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Image;
import org.spikefix.experiment.Cautions;
import org.spikefix.format.config.Source;
import org.spikefix.format.nir.Framework;
import org.spikefix.format.nir.NirImport;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Change;
import org.spikefix.io.Setting;
import org.spikefix.io.Text;
import org.spikefix.io.Yaml;
import org.spikefix.network.Population;
import org.spikefix.run.Deployment;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The config that a command works on, and the flags that change it. */
final class SourceOptions {
    @Parameters(
            index = "0",
            paramLabel = "SOURCE",
            completionCandidates = CompletionCommand.Configs.class,
            description = "A config, the name of a shipped one, a .nir graph or a .pb image.")
    private String source;

    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            description = "Override a key of the config, such as protocol.trials=10, or of the profile, such as"
                    + " profile.weight.bits=6.")
    private List<String> assignments = new ArrayList<>();

    @Option(
            names = "--input",
            paramLabel = "FILE",
            description = "Play these spikes in each trial, beside the config's inputs.")
    private @Nullable String input;

    @Option(names = "--steps", paramLabel = "N", description = "The length of a plain trial, or of a sample.")
    private @Nullable String steps;

    @Option(
            names = "--samples",
            paramLabel = "FILE",
            description = "Classify these samples (CSV, NumPy, HDF5, or a folder of events).")
    private @Nullable String samples;

    @Option(names = "--labels", paramLabel = "FILE", description = "The class of each sample.")
    private @Nullable String labels;

    @Option(
            names = "--adapt",
            description = "Change what a chip cannot do into the nearest thing that it can, and list the changes.")
    private boolean adapt;

    @Option(
            names = "--dt",
            paramLabel = "SECONDS",
            description =
                    "The time step of a NIR graph. Default: that of the tool in --from; or the one that it notes, else"
                            + " 0.0001, or 1 if it has no time constant.")
    private @Nullable Double dt;

    @Option(
            names = "--reset",
            paramLabel = "STYLE",
            description = "What a spike does in a NIR graph: 'zero' (sets v_reset) or 'subtract'. Default: that"
                    + " of the tool in --from; or the one that it notes, else 'zero'.")
    private NirImport.@Nullable Reset reset;

    @Option(
            names = "--from",
            paramLabel = "TOOL",
            description = "Step a NIR graph as the tool that trained it does: snntorch, sinabs, rockpool or norse.")
    private @Nullable Framework framework;

    @Option(
            names = "--encoding",
            paramLabel = "KIND",
            description = "What the samples are: counts of 'spikes', real 'values', or 'poisson' chances of a spike.")
    private @Nullable String encoding;

    @Option(
            names = "--readout",
            paramLabel = "KIND",
            description = "How the output answers: count (default), max-potential, mean-potential or last-potential.")
    private @Nullable String readout;

    private boolean labelsOptional;

    /** The flags that change the profile, which a saved config cannot hold. */
    String profileFlags() {
        return assignments.stream()
                .filter(a -> Change.parse("--set", a).changesProfile())
                .map(a -> " --set " + Text.shellWord(a))
                .collect(Collectors.joining());
    }

    /** For a command that can work on samples alone. */
    void allowUnlabelled() {
        labelsOptional = true;
    }

    private Source read(Output output) {
        if (!Source.hasEnding(source, ".nir")) {
            if (dt != null || reset != null || framework != null) {
                throw new BadInputException(
                        "--from, --dt and --reset: are for NIR graphs; in a config, use --set dt_ms=... or the neuron's reset");
            }
            Source config = Source.open(source);
            config.cautions().forEach(output::warn);
            return config;
        }
        NirImport graph = NirImport.of(Path.of(source), framework, dt, reset);
        graph.cautions().forEach(output::warn);
        output.warn(graph.assumptions());
        return Source.of(graph);
    }

    /** In the named profile; without one, in float, or an image in its own. */
    Deployment deployment(@Nullable String profile, Output output) {
        Source opened = open(profile != null, output);
        Image image = opened.image();
        Deployment deployment = Deployment.of(
                opened, profile == null && image != null ? image.profile().name() : profile);
        deployment.notices().forEach(output::warn);
        Cautions.of(deployment.experiment()).forEach(output::note);
        return deployment;
    }

    /** {@code profiled} tells whether the command was given a profile for {@code --set} to change. */
    Source open(boolean profiled, Output output) {
        output.folder();
        Source opened = read(output)
                .adapting(adapt)
                .with(assignments.stream().map(a -> Change.parse("--set", a)).toList());
        if (!profiled && opened.changes().stream().anyMatch(Change::changesProfile)) {
            throw new BadInputException("--set profile...: there is no profile to change; add --profile");
        }
        List<Change> changes = new ArrayList<>();
        if (input != null) {
            changes.add(new Change(List.of("inputs", "--input", "kind"), Yaml.literal("spikes", "--input")));
            changes.add(new Change(List.of("inputs", "--input", "file"), Yaml.literal(input, "--input")));
            List<String> others = opened.document().get("inputs").keys().stream()
                    .filter(name -> !name.equals(Population.BIAS))
                    .toList();
            if (!others.isEmpty()) {
                output.note("--input adds to the config's inputs; to leave one out: --set inputs." + others.get(0)
                        + "=null");
            }
        }
        Setting protocol = opened.document().get("protocol");
        if ((samples == null) != (labels == null)
                && !protocol.get(samples == null ? "samples" : "labels").present()
                && !(labelsOptional && samples != null)) {
            throw new BadInputException("--samples and --labels: go together; add "
                    + (samples == null ? "--samples" : "--labels") + " FILE");
        }
        List<String> keys = List.of("samples", "labels", "encoding", "readout");
        List<@Nullable String> values = Arrays.asList(samples, labels, encoding, readout);
        for (int k = 0; k < keys.size(); k++) {
            String value = values.get(k);
            if (value != null) {
                changes.add(Change.of("protocol." + keys.get(k), Yaml.literal(value, "--" + keys.get(k))));
            }
        }
        opened = values.stream().anyMatch(Objects::nonNull) ? opened.classifying() : opened;
        if (steps != null) {
            changes.add(Change.of("protocol.steps", Yaml.literal(steps, "--steps")));
        }
        opened = opened.with(changes);
        output.spare(opened.document().files());
        return opened;
    }
}
