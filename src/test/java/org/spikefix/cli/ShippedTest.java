package org.spikefix.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.spikefix.Cli;
import org.spikefix.batch.Subject;
import org.spikefix.io.Shipped;
import org.spikefix.protocol.Session;

class ShippedTest {
    static List<String> configs() {
        return Shipped.CONFIG.names();
    }

    @ParameterizedTest
    @MethodSource("configs")
    void everyConfigRunsOnEveryGenericProfile(String config) {
        Subject reference = Cli.subject(config, null, "");
        int steps = config.equals("episode-alternate") ? 300 : 600;
        for (String profile : Shipped.PROFILE.names().stream()
                .filter(name -> name.startsWith("generic"))
                .toList()) {
            Subject subject = reference.on(profile);
            assertTrue(
                    subject.experiment()
                                    .run(subject.start(1), 1, Session.Observer.stopAfter(steps))
                                    .spikes()
                                    .size()
                            > 0,
                    profile);
        }
    }

    @Test
    void aClaimOutsideItsBandFailsUnlessItIsKnownNotToReproduce(@TempDir Path folder) throws IOException {
        Path config = Files.copy(Path.of("configs/first-example.yaml"), folder.resolve("n.yaml"));
        String claims =
                """
            experiments: {a: {seeds: 2}, b: {like: a, set: {inputs.drive.rate_hz: 50}}}
            claims:
              - {name: doubled, measure: mean(b.rate_hz_inputs / a.rate_hz_inputs), min: 1.9, max: 2.1}
              - {name: wrong, measure: mean(a.rate_hz_inputs), below: 20, reproduced: %s}
            """;
        Files.writeString(folder.resolve("n.claims.yaml"), claims.formatted(false));
        assertEquals(
                List.of("true", "false"),
                Cli.json("reproduce", config).get("claims").findValuesAsText("holds"));
        Files.writeString(folder.resolve("n.claims.yaml"), claims.formatted(true));
        assertEquals(1, Cli.run("reproduce", config).code());
    }
}
