package org.spikefix;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.spikefix.cli.Main;
import picocli.CommandLine;

/** Lists what the tool offers, one line for each thing. It needs only the jar, so it can list an earlier release too. */
final class Offered {
    private static final List<String> COMMAND_LINES = List.of(
            "run first-example --set protocol.trials=1",
            "run first-example --profile generic-8 --set protocol.trials=1",
            "compare first-example --profile generic-16 --set profile.membrane.bits=4 --set protocol.trials=1 --seeds 3",
            "compare first-example --profile loihi1 --adapt --set protocol.trials=1 --seeds 2",
            "check first-example --profile generic-8",
            "check first-example --profile loihi2",
            "sweep first-example --vary protocol.trials=1,2 --seeds 1 --out @/sweep",
            "search first-example --keep outcome --set protocol.trials=1 --seeds 2",
            "export first-example --profile generic-16 -o @/net.pb",
            "inspect @/net.pb",
            "reproduce @/net.yaml",
            "profiles",
            "devices");

    private Offered() {}

    /** Writes the three lists into a folder. */
    public static void main(String[] args) throws IOException, ReflectiveOperationException {
        Files.write(Path.of(args[0], "api.txt"), api());
        Files.write(Path.of(args[0], "flags.txt"), flags());
        Files.write(Path.of(args[0], "json.txt"), json(Files.createTempDirectory("offered")));
    }

    static Set<String> api() {
        Set<String> lines = new TreeSet<>();
        Stream.of(
                        Comparison.class,
                        Experiment.class,
                        Protocol.class,
                        Run.class,
                        Session.class,
                        Spike.class,
                        SpikefixException.class)
                .flatMap(type -> Stream.concat(Stream.of(type), Stream.of(type.getClasses())))
                .forEach(type -> {
                    lines.add(type.toGenericString() + " extends " + type.getSuperclass());
                    Stream.of(type.getInterfaces())
                            .forEach(face -> lines.add(type.getName() + " implements " + face.getName()));
                    Stream.of(type.getConstructors()).forEach(made -> lines.add(made.toGenericString()));
                    Stream.of(type.getDeclaredMethods())
                            .filter(Offered::isPublic)
                            .forEach(method -> lines.add(method.toGenericString()));
                    Stream.of(type.getDeclaredFields())
                            .filter(Offered::isPublic)
                            .forEach(field -> lines.add(field.toGenericString()));
                });
        return lines;
    }

    private static boolean isPublic(Member member) {
        return Modifier.isPublic(member.getModifiers()) && !member.isSynthetic();
    }

    /** With the hidden ones, which stored job scripts use. */
    static Set<String> flags() throws ReflectiveOperationException {
        Field commands = Main.class.getDeclaredField("COMMANDS");
        commands.setAccessible(true);
        Set<String> lines = new TreeSet<>();
        for (Object command : (List<?>) commands.get(null)) {
            CommandLine.Model.CommandSpec spec = new CommandLine(command).getCommandSpec();
            lines.add(spec.name());
            spec.optionsMap()
                    .forEach((flag, option) ->
                            lines.add(spec.name() + " " + flag + (option.arity().min() > 0 ? " VALUE" : "")));
        }
        return lines;
    }

    static Set<String> json(Path folder) throws IOException {
        Files.writeString(folder.resolve("net.yaml"), Files.readString(Path.of("configs/first-example.yaml")));
        Files.copy(Path.of("tests/promises/claims.yaml"), folder.resolve("net.claims.yaml"));
        Set<String> lines = new TreeSet<>();
        for (String line : COMMAND_LINES) {
            String[] words = Stream.of((line + " --json").split(" "))
                    .map(word -> word.replace("@", folder.toString()))
                    .toArray(String[]::new);
            StringWriter out = new StringWriter();
            StringWriter err = new StringWriter();
            if (Main.execute(new PrintWriter(out), new PrintWriter(err), words) > 1) {
                throw new AssertionError(line + ": " + err);
            }
            keys(words[0] + " ", new ObjectMapper().readTree(out.toString()), lines);
        }
        return lines;
    }

    private static void keys(String path, JsonNode node, Set<String> lines) {
        if (node.isArray()) {
            node.forEach(item -> keys(path + "[]", item, lines));
        }
        node.properties().forEach(field -> {
            lines.add(path + "." + field.getKey());
            keys(path + "." + field.getKey(), field.getValue(), lines);
        });
    }
}
