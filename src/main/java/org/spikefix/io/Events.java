package org.spikefix.io;

import java.util.Arrays;
import java.util.List;

/**
 * The spikes of one population, in one or more samples.
 *
 * @param samples for each, {@code step * width + neuron} of every spike, ascending
 * @param steps the length of the longest
 * @param whole whether the file states that length
 * @param cautions what was assumed in reading them
 */
public record Events(List<long[]> samples, int width, int steps, boolean whole, List<String> cautions) {
    static Events of(List<long[]> samples, int width, List<String> cautions) {
        samples.forEach(Arrays::sort);
        long last = samples.stream()
                .filter(keys -> keys.length > 0)
                .mapToLong(keys -> keys[keys.length - 1] / width)
                .max()
                .orElse(-1);
        return new Events(samples, width, (int) last + 1, false, cautions);
    }

    /** The place in a sample of the first spike of this step and neuron, or of a later one. */
    public int first(int sample, int step, int neuron) {
        long[] keys = samples.get(sample);
        long key = (long) step * width + neuron;
        int low = 0;
        int high = keys.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (keys[middle] < key) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    public int neuron(int sample, int place) {
        return (int) (samples.get(sample)[place] % width);
    }

    /** The most spikes that one neuron has in one step. */
    public int mostRepeats() {
        int most = 0;
        for (long[] keys : samples) {
            for (int k = 0; k < keys.length; k++) {
                most += k >= most && keys[k] == keys[k - most] ? 1 : 0;
            }
        }
        return most;
    }
}
