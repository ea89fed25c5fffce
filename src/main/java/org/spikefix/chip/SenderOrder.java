package org.spikefix.chip;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ObjIntConsumer;

/** The axons that reach one population in a step, by sender across all projections: saturating sums depend on that order. */
public final class SenderOrder<T> {
    private record Entry<T>(long sender, T projection, int axon) {}

    private final List<Entry<T>> entries = new ArrayList<>();

    /** {@code rank} orders the senders' populations. */
    public void add(int rank, int sender, T projection, int axon) {
        entries.add(new Entry<>((long) rank << Integer.SIZE | sender, projection, axon));
    }

    public void drain(ObjIntConsumer<T> visit) {
        entries.sort(Comparator.comparingLong(Entry::sender));
        entries.forEach(entry -> visit.accept(entry.projection, entry.axon));
        entries.clear();
    }
}
