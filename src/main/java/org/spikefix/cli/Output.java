package org.spikefix.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.analysis.compare.Audit;
import org.spikefix.io.AtomicFile;
import org.spikefix.io.Json;
import org.spikefix.io.Names;
import org.spikefix.run.Deployment;
import org.spikefix.run.Progress;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Where a command's answer goes. */
final class Output {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(names = "--json", description = "Print one JSON document, and nothing else.")
    private boolean json;

    @Option(names = "--out", paramLabel = "DIR", description = "Write the results into this folder.")
    private @Nullable Path folder;

    private final Set<String> said = new HashSet<>();
    private final List<String> notes = new ArrayList<>();
    private final List<Path> inputs = new ArrayList<>();
    private boolean tried;

    /** Made now, so that a bad path is found before the work and not after it. */
    Optional<Path> folder() {
        Optional<Path> given = Optional.ofNullable(folder);
        if (!tried) {
            given.ifPresent(AtomicFile::checkFolder);
            tried = true;
        }
        return given;
    }

    /** Whether the JSON form of the answer goes anywhere. */
    boolean wantsJson() {
        return json || folder != null;
    }

    Progress progress() {
        return new ProgressBar(command.commandLine().getErr());
    }

    /** Says nothing twice. */
    void warn(String message) {
        if (!said.add(message)) {
            return;
        }
        ProgressBar.erase(command.commandLine().getErr());
        command.commandLine().getErr().println("spikefix: " + message);
    }

    /** Kept back until there is an answer, so that a refusal stands alone. */
    void note(String message) {
        notes.add(message);
    }

    void warnOfZeros(Deployment deployment) {
        if (deployment.fixed() != null) {
            Audit.of(deployment).projections().stream()
                    .filter(p -> p.zeroed() > 0)
                    .forEach(
                            p -> warn(Names.percent(p.zeroed()) + " of the weights of " + p.name() + " round to zero"));
        }
    }

    /** Files that the command reads, and that must outlast it. */
    void spare(Stream<Path> files) {
        files.forEach(inputs::add);
    }

    /** Writes files into the folder, if there is one, in place of those from the command's last run. */
    void keep(Consumer<Path> files) {
        folder().ifPresent(dir -> ResultFolder.replace(dir, command.name(), files, inputs));
    }

    void answer(Json document, Supplier<String> text) {
        answer(document, text, dir -> {});
    }

    /** Prints one of the two forms, even if the files and the JSON cannot be kept in the folder. */
    void answer(Json document, Supplier<String> text, Consumer<Path> files) {
        try {
            keep(files.andThen(
                    dir -> AtomicFile.write(dir.resolve(command.name() + ".json"), document.write(true) + "\n")));
        } finally {
            notes.forEach(this::warn);
            ProgressBar.erase(command.commandLine().getErr());
            command.commandLine()
                    .getOut()
                    .println(json ? document.write(true) : text.get().stripTrailing());
        }
    }
}
