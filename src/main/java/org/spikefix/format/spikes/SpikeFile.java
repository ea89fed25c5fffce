package org.spikefix.format.spikes;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.security.DigestOutputStream;
import java.util.Arrays;
import java.util.List;
import org.spikefix.engine.Backend;
import org.spikefix.experiment.Recording;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Text;
import org.spikefix.network.Network;

/** Writes spikes as CSV: {@code step,population,neuron}. */
public final class SpikeFile {
    private SpikeFile() {}

    /** Writes the rows sorted by step, population name and neuron, and returns the SHA-256 of the bytes. */
    public static String write(Recording spikes, Network network, OutputStream out) throws IOException {
        SpikeRows rows = new SpikeRows(spikes, network, new DigestOutputStream(out, Text.sha256()));
        try {
            spikes.forEach(rows);
            return rows.finish();
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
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
