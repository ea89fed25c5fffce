package org.spikefix.engine;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** A reusable list of neuron or axon numbers. A number that stands twice fired twice. */
public final class Spikes {
    private int[] items;
    private int size;

    public Spikes() {
        items = new int[16];
    }

    /** Takes an array over. */
    public Spikes(int[] all) {
        items = all;
        size = all.length;
    }

    public void add(int item) {
        if (size == items.length) {
            items = Arrays.copyOf(items, 2 * size + 1);
        }
        items[size++] = item;
    }

    public void addAll(Spikes other) {
        addAll(other.items, 0, other.size);
    }

    public void addAll(int[] others, int from, int to) {
        System.arraycopy(others, from, room(to - from), size, to - from);
        size += to - from;
    }

    /** Adds {@code first + n} for each bit n that is set. Four at a time, so that the end is easier to predict. */
    public void addBits(int first, int bits) {
        int[] out = room(Integer.SIZE + 4);
        for (int at = size, rest = bits; rest != 0; at += 4) {
            out[at] = first + Integer.numberOfTrailingZeros(rest);
            rest &= rest - 1;
            out[at + 1] = first + Integer.numberOfTrailingZeros(rest);
            rest &= rest - 1;
            out[at + 2] = first + Integer.numberOfTrailingZeros(rest);
            rest &= rest - 1;
            out[at + 3] = first + Integer.numberOfTrailingZeros(rest);
            rest &= rest - 1;
        }
        size += Integer.bitCount(bits);
    }

    /** Its array, with room for so many more. */
    public int[] room(int more) {
        if (more > items.length - size) {
            items = Arrays.copyOf(items, Math.max(2 * items.length, size + more));
        }
        return items;
    }

    /** Its array, which is valid up to its size and until it grows. */
    public int[] items() {
        return items;
    }

    public int get(int place) {
        return items[place];
    }

    public IntStream stream() {
        return Arrays.stream(items, 0, size);
    }

    public boolean containsSorted(int item) {
        return Arrays.binarySearch(items, 0, size, item) >= 0;
    }

    public int size() {
        return size;
    }

    public void clear() {
        size = 0;
    }

    public void sort() {
        // Mostly they are in order already.
        int falls = 0;
        for (int k = 1; k < size; k++) {
            falls |= items[k] - items[k - 1];
        }
        if (falls < 0) {
            Arrays.sort(items, 0, size);
        }
    }

    /** Keeps one of each run of equal numbers. */
    public void dropRepeats() {
        int kept = 0;
        for (int k = 0; k < size; k++) {
            if (kept == 0 || items[k] != items[kept - 1]) {
                items[kept++] = items[k];
            }
        }
        size = kept;
    }

    public void removeIf(IntPredicate unwanted) {
        int kept = 0;
        for (int k = 0; k < size; k++) {
            if (!unwanted.test(items[k])) {
                items[kept++] = items[k];
            }
        }
        size = kept;
    }

    public int[] toArray() {
        return Arrays.copyOf(items, size);
    }

    void dropFirst(int count) {
        size -= count;
        System.arraycopy(items, count, items, 0, size);
    }

    /** In a sorted list, the first place that holds at least a value. */
    public int firstAtLeast(int value) {
        int low = 0;
        int high = size;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (items[middle] < value) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
