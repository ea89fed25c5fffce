package org.spikefix.analysis.sweep;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.spikefix.format.config.Source;
import org.spikefix.io.AtomicFile;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Json;
import org.spikefix.io.Setting;
import org.spikefix.io.Yaml;

/** A sweep's finished runs, one small file each, so that any number of processes can add to it and a kill loses none. */
final class SweepFolder {
    private static final int FORMAT = 2;
    private static final String MANIFEST = "manifest.json";

    private final Path folder;
    private final int points;

    /** Claims a new folder, and refuses one that holds another sweep. */
    SweepFolder(Path folder, Grid grid, String fingerprint) {
        this.folder = folder;
        points = grid.points();
        Path manifest = folder.resolve(MANIFEST);
        String described = grid.source().name() + " over "
                + grid.axes().stream()
                        .map(axis -> axis.key() + "=" + String.join(",", axis.labels()))
                        .collect(Collectors.joining(" and "))
                + " with " + grid.seeds() + " seeds";
        if (Files.exists(manifest)) {
            Setting stored = Yaml.read(manifest);
            Source.checkFormat(stored, FORMAT);
            String other = stored.get("sweep").text();
            String hash = stored.get("fingerprint").text();
            boolean same = stored.get("format").integer(1, FORMAT, 1) > 1
                    ? hash.equals(fingerprint)
                    : grid.firstFingerprint()
                            .map(hash::equals)
                            .orElseGet(() -> other.equals(described) && repeats(grid));
            if (!same) {
                throw new BadInputException(folder + ": belongs to another sweep (" + other
                        + (other.equals(described) ? ", but with another config, profile or data file" : "")
                        + "); choose a new --out folder");
            }
        } else if (Files.exists(folder.resolve("results.csv")) || Files.exists(folder.resolve("runs"))) {
            throw new BadInputException(folder + ": holds results of something else; choose a new --out folder");
        } else {
            AtomicFile.write(
                    manifest,
                    new Json()
                                    .put("format", FORMAT)
                                    .put("sweep", described)
                                    .put("fingerprint", fingerprint)
                                    .write(true) + "\n");
        }
    }

    static boolean isFirstFormat(Path folder) {
        Path manifest = folder.resolve(MANIFEST);
        return Files.exists(manifest) && Yaml.read(manifest).get("format").integer(1, Integer.MAX_VALUE, 1) == 1;
    }

    /** Where no hash can tell, one finished run of each point is made again, and must come out as it is stored. */
    private boolean repeats(Grid grid) {
        return IntStream.range(0, grid.points()).allMatch(point -> IntStream.rangeClosed(1, grid.seeds())
                .mapToObj(seed -> read(point, seed))
                .flatMap(Optional::stream)
                .findFirst()
                .map(stored -> {
                    Row again = Row.of(grid.deployment(point), point, stored.seed());
                    return again.spikes() == stored.spikes()
                            && again.measures()
                                    .entrySet()
                                    .containsAll(stored.measures().entrySet());
                })
                .orElse(true));
    }

    private Path file(int point, int seed) {
        return folder.resolve(point < points ? "runs" : "float-runs").resolve(point % points + "-" + seed + ".json");
    }

    /** Empty if the run is not finished, or if a crash of the machine left its file unreadable. */
    Optional<Row> read(int point, int seed) {
        try {
            return Files.exists(file(point, seed))
                    ? Optional.of(Row.read(Yaml.read(file(point, seed)), point, seed))
                    : Optional.empty();
        } catch (BadInputException damaged) {
            return Optional.empty();
        }
    }

    void write(Row row) {
        AtomicFile.write(file(row.point(), row.seed()), row.json().write(false) + "\n");
    }
}
