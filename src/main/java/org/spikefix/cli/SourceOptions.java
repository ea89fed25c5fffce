package org.spikefix.cli;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.spikefix.batch.Subject;
import org.spikefix.config.Change;
import org.spikefix.config.Source;
import org.spikefix.image.Image;
import org.spikefix.io.Setting;
import org.spikefix.io.Yaml;
import org.spikefix.model.BadInputException;
import org.spikefix.protocol.Classification;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The config that a command works on, and the flags that change it. */
final class SourceOptions {
    @Parameters(index = "0", paramLabel = "SOURCE", description = "A config, the name of a shipped one, a .nir graph or a .pb image.")
    private String source;

    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            description = "Override a key of the config, such as protocol.trials=10, or of the profile, such as"
                    + " profile.weight.bits=6.")
    private List<String> assignments = new ArrayList<>();

    @Option(names = "--input", paramLabel = "CSV", description = "Play these spikes in each trial.")
    private @Nullable String input;

    @Option(names = "--steps", paramLabel = "N", description = "The length of a trial of a plain protocol.")
    private @Nullable String steps;

    @Option(names = "--samples", paramLabel = "FILE", description = "Classify these samples (.npy or CSV).")
    private @Nullable String samples;

    @Option(names = "--labels", paramLabel = "FILE", description = "The class of each sample.")
    private @Nullable String labels;

    @Option(names = "--adapt", description = "Change what a chip cannot do into the nearest thing that it can, and list the changes.")
private boolean adapt;

//NIROPT
/** In the named profile; without one, in float, or an image in its own. */
Subject subject(@Nullable String profile, Output output) {
 Source opened = open(profile != null, output);
 Image image = opened.image();
 Subject subject = Subject.of(opened, profile == null && image != null ? image.profile().name() : profile);
 subject.notices().forEach(output::warn);
 return subject;
}

/** {@code profiled} tells whether the command was given a profile for {@code --set} to change. */
    Source open(boolean profiled, Output output) { Source opened = Source.open(source).adapting(adapt)
                .with(assignments.stream().map(a -> Change.parse("--set", a)).toList());
        if (!profiled && opened.changes().stream().anyMatch(Change::changesProfile)) {
            throw new BadInputException("--set profile...: there is no profile to change; add --profile");
        }
        List<Change> changes = new ArrayList<>();
        if (input != null) {
            changes.add(new Change(List.of("inputs", "--input", "kind"), Yaml.literal("spikes", "--input")));
            changes.add(new Change(List.of("inputs", "--input", "file"), Yaml.literal(input, "--input")));
        }
        if (samples != null || labels != null) {
            changes.addAll(classification(opened.document().get("protocol")));
        }
        if (steps != null) {
            changes.add(Change.of("protocol.steps", Yaml.literal(steps, "--steps")));
        }
        return opened.with(changes);
    }

    /** Turns any protocol into a classification, and keeps those of its keys that one has too. */
    private List<Change> classification(Setting protocol) {
        List<Change> changes = new ArrayList<>();
        changes.add(Change.of("protocol", Yaml.value("{kind: classify}", "--samples")));
        protocol.keys().stream()
                .filter(Classification.KEYS::contains)
                .forEach(key -> changes.add(Change.of("protocol." + key, protocol.get(key))));
        if (samples != null) {
            changes.add(Change.of("protocol.samples", Yaml.literal(samples, "--samples")));
        }
        if (labels != null) {
            changes.add(Change.of("protocol.labels", Yaml.literal(labels, "--labels")));
        }
        return changes;
    }
}
