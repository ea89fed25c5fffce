package org.spikefix.io;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.spikefix.Cli;
import org.spikefix.cli.Main;

class LocaleTest {
    private static final String CONFIG =
            """
        populations:
          Girişler: {size: 20, neuron: {model: source}}
          Größe: {size: 5, neuron: {model: lif, tau_ms: 20.5}}
        projections:
          feed: {from: Girişler, to: Größe, weight: {uniform: [0, 0.25]}, plasticity: {rule: pair, bounds: [0, 0.25]}}
        inputs:
          drive: {kind: poisson, to: Girişler, rate_hz: 60}
        protocol: {duration_ms: 1200}
        """;

    @TempDir
    Path folder;

    private static String untimed(String text) {
        return text.replaceAll("[0-9.]+ s\\b|seconds\" : [-+0-9.eE]+", "");
    }

    /** All that some commands print and write. */
    private List<String> outputs(Path config, Path out) throws IOException {
        List<String> texts = new ArrayList<>();
        for (Cli result : List.of(
                Cli.run("compare", config, "--profile", "generic-8", "--out", out.resolve("compare")),
                Cli.run("run", config, "--profile", "generic-8", "--json", "--out", out.resolve("run")),
                Cli.run("check", config, "--profile", "generic-8"),
                Cli.run("export", config, "--profile", "generic-8", "-o", out.resolve("net.pb")),
                Cli.run("inspect", out.resolve("net.pb")))) {
            assertEquals(0, result.code(), result.err());
            texts.add(result.out() + result.err());
        }
        try (Stream<Path> files = Files.walk(out)) {
            for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
                texts.add(Files.readString(file, StandardCharsets.ISO_8859_1));
            }
        }
        return texts.stream()
                .map(text -> untimed(text).replace(out.toString(), ""))
                .toList();
    }

    @Test
    void otherDigitsMarksAndCapitalsChangeNoOutput() throws IOException {
        Path config = Files.writeString(folder.resolve("net.yaml"), CONFIG);
        List<String> expected = outputs(config, folder.resolve("usual"));
        Locale usual = Locale.getDefault();
        try {
            for (String tag : List.of("tr-TR", "de-DE", "ar-EG-u-nu-arab")) {
                Locale.setDefault(Locale.forLanguageTag(tag));
                assertEquals(expected, outputs(config, folder.resolve(tag)), tag);
            }
        } finally {
            Locale.setDefault(usual);
        }
    }

    /** A process of its own, since Java fixes its encodings and the names of constants when it starts. */
    private Cli inTheCLocale(String config) throws IOException, InterruptedException {
        ProcessBuilder builder = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Duser.language=tr",
                "-Dspikefix.vector=off",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "run",
                Files.writeString(folder.resolve("net.yaml"), config).toString(),
                "--profile",
                "generic-8");
        builder.environment().put("LC_ALL", "C");
        builder.environment().remove("JAVA_TOOL_OPTIONS");
        Path out = folder.resolve("out.txt");
        Path err = folder.resolve("err.txt");
        int code = builder.redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start()
                .waitFor();
        return new Cli(code, Files.readString(out), Files.readString(err));
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void theCLocaleKeepsNames() throws IOException, InterruptedException {
        Cli result = inTheCLocale(CONFIG);
        assertTrue(result.out().contains("rate_hz_Größe"), result.out() + result.err());
        assertEquals(
                untimed(Cli.run("run", folder.resolve("net.yaml"), "--profile", "generic-8")
                        .out()),
                untimed(result.out()));
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aFileNameThatTheCLocaleLacksIsExplained() throws IOException, InterruptedException {
        inTheCLocale(CONFIG.replace("20.5", "{file: größe.csv}")).assertRefused("net.yaml:3", "LC_ALL=C.UTF-8");
    }

    @Test
    void anAccentIsTheSameHoweverItIsComposed() throws IOException {
        Path config = Files.writeString(folder.resolve("net.yaml"), CONFIG.replace("to: Größe", "to: Gro\u0308ße"));
        assertTrue(Cli.json("run", config).toString().contains("rate_hz_Größe"));
    }
}
