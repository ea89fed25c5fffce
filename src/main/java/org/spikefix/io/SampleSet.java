package org.spikefix.io;

import java.nio.file.Path;
import java.util.Arrays;

/** Samples of steps x neurons, of which only what is not 0 is kept. A set may be far larger than the heap. */
public final class SampleSet {
    private static final long BYTES_IN_MEMORY =
            Math.min(1 << 28, Runtime.getRuntime().maxMemory() / 8);

    /** What one entry costs while its sample is read or played. */
    private static final int BYTES_PER_ENTRY = 48;

    private static final int[] NONE = new int[0];

    private final Path file;
    private final int width;
    private final Shelf shelf = new Shelf(BYTES_IN_MEMORY);
    private int steps;
    private double least;
    private double most;
    private boolean whole = true;

    // The sample that is being read.
    private int[] busySteps = new int[16];
    private int[] ends = new int[16];
    private int[] neurons = new int[16];
    private double[] values = new double[16];
    private int busy;
    private int entries;

    /** Where the next number of a dense array belongs. */
    private int step;

    private int neuron;

    /**
     * The entries of one sample, by step and then by neuron.
     *
     * @param steps those that have entries, ascending
     * @param ends for each of them, the place after its last entry
     * @param values empty if all are 1
     */
    public record Sample(int[] steps, int[] ends, int[] neurons, double[] values) {
        /** The place of the first entry in or after a step. */
        public int first(int step) {
            // Mostly no step is empty.
            int found = step < steps.length && steps[step] == step ? step : Arrays.binarySearch(steps, step);
            int before = (found < 0 ? -found - 1 : found) - 1;
            return before < 0 ? 0 : ends[before];
        }

        public double value(int place) {
            return values.length == 0 ? 1 : values[place];
        }

        public double value(int step, int neuron) {
            int place = Arrays.binarySearch(neurons, first(step), first(step + 1), neuron);
            return place < 0 ? 0 : value(place);
        }
    }

    /** The file is named in messages. */
    public SampleSet(Path file, int width) {
        this.file = file;
        this.width = width;
    }

    /** Adds a sample of spikes, each as {@code step * width + neuron}, in any order. */
    void addSpikes(long[] keys) {
        Arrays.sort(keys);
        reserve(keys.length);
        for (int k = 0; k < keys.length; k++) {
            if (k > 0 && keys[k] == keys[k - 1]) {
                values[entries - 1]++;
                continue;
            }
            int now = (int) (keys[k] / width);
            neurons[entries] = (int) (keys[k] - (long) now * width);
            values[entries++] = 1;
            reach(now);
        }
        close();
    }

    /** Adds the next numbers of an array of samples x {@code frames} x neurons. */
    public void addNumbers(double[] numbers, int frames) {
        int count = numbers.length;
        int k = 0;
        while (k < count) {
            int taken = Math.min(count - k, width - neuron);
            reserve(taken);
            int before = entries;
            entries = gather(numbers, k, taken);
            if (entries > before) {
                reach(step);
            }
            k += taken;
            neuron += taken;
            if (neuron == width) {
                neuron = 0;
                if (++step == frames) {
                    step = 0;
                    close();
                }
            }
        }
    }

    /** Marks 64 numbers at a time without a branch, which spikes would make impossible to predict. */
    private int gather(double[] numbers, int from, int count) {
        int place = entries;
        for (int first = 0; first < count; first += Long.SIZE) {
            long marks = 0;
            for (int i = from + Math.min(count, first + Long.SIZE) - 1; i >= from + first; i--) {
                marks = marks << 1 | -(Double.doubleToRawLongBits(numbers[i]) & Long.MAX_VALUE) >>> 63;
            }
            for (; marks != 0; marks &= marks - 1) {
                int i = first + Long.numberOfTrailingZeros(marks);
                neurons[place] = neuron + i;
                values[place++] = numbers[from + i];
            }
        }
        return place;
    }

    private void reserve(int more) {
        if (more > neurons.length - entries) {
            double wanted = Math.max(1.5 * neurons.length, (double) entries + more);
            Budget.checkFile(file, BYTES_PER_ENTRY * wanted);
            neurons = Arrays.copyOf(neurons, (int) wanted);
            values = Arrays.copyOf(values, (int) wanted);
        }
    }

    /** Says that the latest entries belong to a step. */
    private void reach(int now) {
        if (busy == 0 || busySteps[busy - 1] != now) {
            if (busy == ends.length) {
                busySteps = Arrays.copyOf(busySteps, 2 * busy);
                ends = Arrays.copyOf(ends, 2 * busy);
            }
            busySteps[busy++] = now;
            steps = Math.max(steps, now + 1);
        }
        ends[busy - 1] = entries;
    }

    /** Values are kept in the first of these forms that holds them all: none for ones, counts, float32, two halves of float64. */
    private void close() {
        int others = 0;
        while (others < entries && values[others] == 1) {
            others++;
        }
        most = entries > 0 && others > 0 ? Math.max(most, 1) : most;
        boolean counts = true;
        boolean floats = true;
        for (int k = others; k < entries; k++) {
            double value = values[k];
            if (!Double.isFinite(value)) {
                throw new BadInputException(file + ": sample " + size() + " holds " + value + "; all must be finite");
            }
            least = Math.min(least, value);
            most = Math.max(most, value);
            whole &= value == Math.rint(value);
            counts &= value == (int) value;
            floats &= value == (float) value;
        }
        int[] high = others == entries ? NONE : new int[entries];
        int[] low = counts || floats ? NONE : new int[entries];
        for (int k = 0; k < high.length; k++) {
            high[k] = counts
                    ? (int) values[k]
                    : floats
                            ? Float.floatToRawIntBits((float) values[k])
                            : (int) (Double.doubleToRawLongBits(values[k]) >> Integer.SIZE);
        }
        Arrays.setAll(low, k -> (int) Double.doubleToRawLongBits(values[k]));
        shelf.add(
                Arrays.copyOf(busySteps, busy),
                Arrays.copyOf(ends, busy),
                Arrays.copyOf(neurons, entries),
                counts ? high : NONE,
                counts ? NONE : high,
                low);
        busy = 0;
        entries = 0;
    }

    public Sample get(int index) {
        int[][] parts = shelf.get(index);
        int[] counts = parts[3];
        int[] high = parts[4];
        int[] low = parts[5];
        double[] numbers = new double[counts.length + high.length];
        for (int k = 0; k < numbers.length; k++) {
            numbers[k] = counts.length > 0
                    ? counts[k]
                    : low.length == 0
                            ? Float.intBitsToFloat(high[k])
                            : Double.longBitsToDouble((long) high[k] << Integer.SIZE | Integer.toUnsignedLong(low[k]));
        }
        return new Sample(parts[0], parts[1], parts[2], numbers);
    }

    public int size() {
        return shelf.size();
    }

    public int width() {
        return width;
    }

    /** Up to the last entry of any sample. */
    public int steps() {
        return steps;
    }

    /** Of all values and 0. */
    public double least() {
        return least;
    }

    public double most() {
        return most;
    }

    /** Whether all values are whole numbers. */
    public boolean isWhole() {
        return whole;
    }
}
