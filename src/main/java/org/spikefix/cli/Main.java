package org.spikefix.cli;

import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.spikefix.engine.DeviceFault;
import org.spikefix.engine.Lanes;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Shipped;
import org.spikefix.io.Text;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;

/** The entry point. It turns each kind of failure into one message and its exit code. */
@Command(
        name = "spikefix",
        description = "Runs a spiking network in float and in chip arithmetic, and says why they differ.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Main.Version.class,
        usageHelpAutoWidth = false,
        usageHelpWidth = 100)
public final class Main {
    static final int DONE = 0;
    static final int FAILED = 1;
    static final int BAD_INPUT = 2;
    static final int DEVICE_FAULT = 3;

    private static final List<Class<?>> COMMANDS = List.of(
            RunCommand.class,
            CompareCommand.class,
            SweepCommand.class,
            SearchCommand.class,
            TuneCommand.class,
            CheckCommand.class,
            ExportCommand.class,
            InspectCommand.class,
            ReproduceCommand.class,
            ProfilesCommand.class,
            DevicesCommand.class,
            CompletionCommand.class);

    private Main() {}

    /** The version in the jar's manifest. */
    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"spikefix " + Main.class.getPackage().getImplementationVersion()};
        }
    }

    public static void main(String[] args) {
        // Both take a while, which a second core can spend while this one reads the arguments.
        Thread early = new Thread(() -> {
            Shipped.root();
            Lanes.bits(0);
        });
        early.setDaemon(true);
        early.start();
        if (Boolean.getBoolean("spikefix.rehearse")) {
            Rehearsal.run();
        }
        System.exit(execute(
                new PrintWriter(System.out, true, StandardCharsets.UTF_8),
                new PrintWriter(System.err, true, StandardCharsets.UTF_8),
                args));
    }

    /** Runs one command, and returns its exit code. */
    public static int execute(PrintWriter out, PrintWriter err, String... args) {
        String[] words = args.length == 0 ? new String[] {"--help"} : args;
        CommandLine line = commandsFor(words)
                .setOut(out)
                .setErr(err)
                .registerConverter(Path.class, Main::path)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler((mistake, given) -> {
                    String command = mistake.getCommandLine().getCommandSpec().qualifiedName();
                    return refuse(err, mistake.getMessage() + "; see '" + command + " --help'");
                })
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    if (failure instanceof BadInputException || failure instanceof InvalidPathException) {
                        return refuse(err, failure.getMessage());
                    }
                    if (failure instanceof DeviceFault) {
                        refuse(err, failure.getMessage());
                        return DEVICE_FAULT;
                    }
                    throw failure;
                });
        try {
            int code = line.execute(words);
            // A writer keeps its failures to itself.
            return out.checkError()
                    ? refuse(
                            err,
                            "standard output cannot be written, so the answer is cut off; check for a full disk or a closed pipe")
                    : code;
        } catch (OutOfMemoryError e) {
            return refuse(
                    err,
                    "ran out of the " + (Runtime.getRuntime().maxMemory() >> 20)
                            + " MB that Java may use; allow more, as"
                            + " with JAVA_OPTS=-Xmx16g, or use fewer --threads or a shorter run");
        } finally {
            out.flush();
            err.flush();
        }
    }

    /** Reading a command's annotations is slow, so the others are left out where they are not needed. */
    private static CommandLine commandsFor(String... args) {
        CommandLine line = new CommandLine(new Main());
        if (args.length == 1 && Set.of("-h", "--help", "-V", "--version").contains(args[0])) {
            // The overview shows only each command's name and description.
            for (Class<?> command : COMMANDS) {
                Command about = command.getAnnotation(Command.class);
                CommandSpec outline = CommandSpec.create();
                outline.usageMessage().description(about.description());
                line.addSubcommand(about.name(), outline);
            }
            return line;
        }
        List<Class<?>> named = COMMANDS.stream()
                .filter(command -> command != CompletionCommand.class
                        && command.getAnnotation(Command.class).name().equals(args[0]))
                .toList();
        (named.isEmpty() ? COMMANDS : named).forEach(line::addSubcommand);
        return line;
    }

    private static Path path(String text) {
        try {
            return Path.of(text);
        } catch (InvalidPathException e) {
            throw new CommandLine.TypeConversionException(Text.reason(e));
        }
    }

    private static int refuse(PrintWriter err, @Nullable String message) {
        ProgressBar.erase(err);
        err.println("spikefix: " + message);
        return BAD_INPUT;
    }
}
