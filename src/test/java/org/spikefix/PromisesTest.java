package org.spikefix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** All that the first release offered is still there; tests/promises holds its lists. */
class PromisesTest {
    private static void assertKept(String list, Set<String> offered) throws IOException {
        List<String> promised = Files.readAllLines(Path.of("tests/promises", list));
        assertFalse(promised.isEmpty());
        assertEquals(
                List.of(),
                promised.stream().filter(line -> !offered.contains(line)).toList(),
                "gone from " + list);
    }

    @Test
    void theJavaApi() throws IOException {
        assertKept("api.txt", Offered.api());
    }

    @Test
    void eachCommandsFlags() throws IOException, ReflectiveOperationException {
        assertKept("flags.txt", Offered.flags());
    }

    @Test
    void theJsonKeys(@TempDir Path folder) throws IOException {
        assertKept("json.txt", Offered.json(folder));
    }
}
