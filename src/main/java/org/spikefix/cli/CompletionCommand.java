package org.spikefix.cli;

import java.util.Iterator;
import java.util.concurrent.Callable;
import org.spikefix.io.Shipped;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
        name = "completion",
        description = "Print tab completion for Bash and Zsh. Use it as: source <(spikefix completion)")
final class CompletionCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    /** What is offered after {@code --profile}. */
    static final class Profiles implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Shipped.PROFILE.names().iterator();
        }
    }

    /** What is offered as a source; where none fits, the shell offers files. */
    static final class Configs implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Shipped.CONFIG.names().iterator();
        }
    }

    @Override
    public Integer call() {
        spec.commandLine()
                .getOut()
                .print(AutoComplete.bash("spikefix", spec.root().commandLine()) + "\n");
        return Main.DONE;
    }
}
