package org.spikefix.engine.reference;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.spikefix.engine.ActiveSet;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.Spikes;

/** {@code x = (x + spikes) decay}. */
final class FloatTrace {
    /** Decaying state is set to zero below this: it can change no sum, and denormals are slow. */
    static final double NEGLIGIBLE = 1e-40;

    static final int SWEEP_STEPS = 256;

    final double[] values;
    /** At least the members whose trace is not zero. */
    final ActiveSet live;

    private final double decay;
    private final boolean vector;
    private final IntPredicate flush;
    private final int size;

    FloatTrace(int size, double decay, boolean vector) {

        this.decay = decay;
        this.vector = vector;
        double[] x = new double[size + Lanes.PADDING];
        values = x;
        live = new ActiveSet(size);
        flush = i -> {
            x[i] = x[i] < NEGLIGIBLE ? 0 : x[i];
            return x[i] == 0;
        };
        this.size = size;
    }

    void advance(Spikes spikes, int step) {
        for (int k = 0; k < spikes.size(); k++) {
            values[spikes.get(k)] += 1;
            live.mark(spikes.get(k));
        }
        decay(0, size);
        if (step % SWEEP_STEPS == 0) {
            live.unmarkIf(flush);
        }
    }

    private void decay(int from, int to) {
        if (vector) {
            FloatLanes.decay(values, live, decay, from, to);
            return;
        }
        for (int first = from; first < to; first += Long.SIZE) {
            for (long bits = live.word(first); bits != 0; bits &= bits - 1) {
                values[first + Long.numberOfTrailingZeros(bits)] *= decay;
            }
        }
    }

    void reset() {
        Arrays.fill(values, 0);
        live.clear();
    }
}
