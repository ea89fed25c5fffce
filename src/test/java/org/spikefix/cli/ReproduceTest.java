package org.spikefix.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.spikefix.Cli;

class ReproduceTest {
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
