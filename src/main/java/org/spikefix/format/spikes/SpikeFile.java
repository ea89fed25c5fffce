package org.spikefix.format.spikes;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.security.DigestOutputStream;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.spikefix.engine.Backend;
import org.spikefix.experiment.Recording;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Csv;
import org.spikefix.io.Text;
import org.spikefix.network.Network;
import org.spikefix.network.Population;

/** Writes spikes as CSV: {@code step,population,neuron}. */
public final class SpikeFile {
    private SpikeFile() {}

    /** Writes the rows sorted by step, population name and neuron, and returns the SHA-256 of the bytes. */
    public static String write(Recording spikes, Network network, OutputStream out) throws IOException {
        List<String> names =
                network.populations().stream().map(Population::name).toList();
        List<String> cells =
                names.stream().map(name -> "," + Csv.cell(name) + ",").toList();
        int[] byName = IntStream.range(0, names.size())
                .boxed()
                .sorted(Comparator.comparing(names::get))
                .mapToInt(p -> p)
                .toArray();
        DigestOutputStream digested = new DigestOutputStream(out, Text.sha256());
        StringBuilder text = new StringBuilder("step,population,neuron" + (spikes.isGraded() ? ",payload\n" : "\n"));
        int from = 0;
        while (from < spikes.size()) {
            int step = spikes.step(from);
            int to = from;
            while (to < spikes.size() && spikes.step(to) == step) {
                to++;
            }
            for (int population : byName) {
                for (int k = from; k < to; k++) {
                    if (spikes.population(k) == population) {
                        text.append(step)
                                .append(cells.get(population))
                                .append(spikes.neuron(k))
                                .append(spikes.isGraded() ? "," + spikes.payload(k) : "")
                                .append('\n');
                    }
                }
            }
            if (text.length() > 1 << 16) {
                digested.write(text.toString().getBytes(StandardCharsets.UTF_8));
                text.setLength(0);
            }
            from = to;
        }
        digested.write(text.toString().getBytes(StandardCharsets.UTF_8));
        return HexFormat.of().formatHex(digested.getMessageDigest().digest());
    }

    /** The SHA-256 of the file that {@link #write} would give. */
    public static String sha256(Recording spikes, Network network) {
        try {
            return write(spikes, network, OutputStream.nullOutputStream());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Rows of step, population, neuron and perhaps a payload, as one trial. */
    public static Recording sorted(List<int[]> rows, String origin) {
        List<int[]> sorted = rows.stream().sorted(Arrays::compare).toList();
        Recording spikes = new Recording();
        spikes.startTrial();
        for (int k = 0; k < sorted.size(); k++) {
            int[] row = sorted.get(k);
            if (k >= Backend.MAX_REPEATS && Arrays.equals(row, sorted.get(k - Backend.MAX_REPEATS))) {
                throw new BadInputException(origin + ": neuron " + row[2] + " has more than the limit of "
                        + Backend.MAX_REPEATS + " spikes in step " + row[0]);
            }
            spikes.add(row[0], row[1], row[2]);
            if (row.length > 3 && row[3] != 1) {
                spikes.grade(row[3]);
            }
        }
        return spikes;
    }
}
