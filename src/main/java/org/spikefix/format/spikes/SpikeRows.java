package org.spikefix.format.spikes;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.security.DigestOutputStream;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.engine.Spikes;
import org.spikefix.experiment.Recording;
import org.spikefix.io.Csv;
import org.spikefix.network.Network;
import org.spikefix.network.Population;

/** Spells spikes as rows of CSV, straight into bytes: a data set gives a hundred million. */
final class SpikeRows implements Recording.Visitor {
    private static final int BUFFER = 1 << 16;
    private static final int LONGEST_NUMBER = 12;
    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    /** The digits of small numbers, the first in the lowest byte. */
    private static final long[] SPELT =
            IntStream.range(0, 1000).mapToLong(SpikeRows::spelt).toArray();

    private final Recording spikes;
    private final DigestOutputStream out;
    private final int[] byName;
    private final byte[][] cells;

    /** By population: the neurons of the step that waits, and the place of the first in the recording. */
    private final Spikes[] waiting;

    private final int[] places;
    /** What the rows of one step and population start with. */
    private final byte[] start;

    private final byte[] buffer;
    private int used;
    private int step;
    private int seen;

    SpikeRows(Recording spikes, Network network, DigestOutputStream out) throws IOException {
        this.spikes = spikes;
        this.out = out;
        List<String> names =
                network.populations().stream().map(Population::name).toList();
        cells = names.stream()
                .map(name -> ("," + Csv.cell(name) + ",").getBytes(StandardCharsets.UTF_8))
                .toArray(byte[][]::new);
        byName = IntStream.range(0, names.size())
                .boxed()
                .sorted(Comparator.comparing(names::get))
                .mapToInt(p -> p)
                .toArray();
        waiting = Stream.generate(Spikes::new).limit(names.size()).toArray(Spikes[]::new);
        places = new int[names.size()];
        start = new byte
                [2 * LONGEST_NUMBER
                        + Arrays.stream(cells)
                                .mapToInt(cell -> cell.length)
                                .max()
                                .orElse(0)];
        buffer = new byte[BUFFER + start.length + 2 * LONGEST_NUMBER + 1];
        out.write(("step,population,neuron" + (spikes.isGraded() ? ",payload\n" : "\n"))
                .getBytes(StandardCharsets.UTF_8));
    }

    @Override
    public void spikes(int now, int population, int[] neurons, int from, int to) {
        if (now != step) {
            endStep();
            step = now;
        }
        places[population] = waiting[population].size() == 0 ? seen : places[population];
        waiting[population].addAll(neurons, from, to);
        seen += to - from;
    }

    private void endStep() {
        for (int population : byName) {
            if (waiting[population].size() > 0) {
                spell(population);
            }
        }
    }

    private void spell(int population) {
        int[] neurons = waiting[population].items();
        byte[] cell = cells[population];
        int length = put(step, start, 0) + cell.length;
        System.arraycopy(cell, 0, start, length - cell.length, cell.length);
        boolean graded = spikes.isGraded();
        for (int k = 0, count = waiting[population].size(); k < count; k++) {
            if (used > BUFFER) {
                flush();
            }
            // Whole words are copied; what is too much is written over.
            for (int i = 0; i < length; i += Long.BYTES) {
                WORD.set(buffer, used + i, (long) WORD.get(start, i));
            }
            used += length;
            if (neurons[k] < SPELT.length) {
                long digits = SPELT[neurons[k]];
                WORD.set(buffer, used, digits);
                used += Long.BYTES - Long.numberOfLeadingZeros(digits) / Byte.SIZE;
            } else {
                used = put(neurons[k], buffer, used);
            }
            if (graded) {
                putPayload(places[population] + k);
            }
            buffer[used++] = '\n';
        }
        waiting[population].clear();
    }

    private void putPayload(int spike) {
        byte[] payload = ("," + spikes.payload(spike)).getBytes(StandardCharsets.UTF_8);
        System.arraycopy(payload, 0, buffer, used, payload.length);
        used += payload.length;
    }

    private static long spelt(int number) {
        byte[] digits = new byte[Long.BYTES];
        put(number, digits, 0);
        return (long) WORD.get(digits, 0);
    }

    /** Writes a number that is not negative, and returns where it ends. */
    private static int put(int number, byte[] bytes, int at) {
        int end = at + 1;
        for (int rest = number; rest > 9; rest /= 10) {
            end++;
        }
        for (int i = end - 1, rest = number; i >= at; i--, rest /= 10) {
            bytes[i] = (byte) ('0' + rest % 10);
        }
        return end;
    }

    private void flush() {
        try {
            out.write(buffer, 0, used);
            used = 0;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns the SHA-256 of all the bytes. */
    String finish() {
        endStep();
        flush();
        return HexFormat.of().formatHex(out.getMessageDigest().digest());
    }
}
