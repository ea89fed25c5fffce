package org.spikefix.chip.generic;

import java.util.Arrays;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Lanes;
import org.spikefix.engine.Neurons;
import org.spikefix.engine.Spikes;
import org.spikefix.engine.Tiles;
import org.spikefix.fixed.Rounder;
import org.spikefix.fixed.Word;
import org.spikefix.network.VariableKey;

/**
 * {@code slope = fit(round(square v) + linear)}, {@code v' = fit(v + round(slope v) + bias - round(coupling u) + push
 * - round(shunt v))}; see {@link Layout.Quadratic}. Horner's form keeps the square of {@code v} out of any word.
 */
final class FixedQuadratic implements Neurons {
    private static final int DIVISOR_FRACTION = 27;
    private static final int MOST_GUARD_BITS = 8;

    private final Layout.Quadratic dynamics;
    private final Datapath datapath;
    private final FixedInputs in;
    private final int[] v;
    private final int[] u;
    private final int[] old;
    private final int[] slope;
    private final Sums nextSlope;
    private final Sums nextU;
    private final Sums spare;
    private final Runnable integrating;

    private final boolean vector;
    private final Word uWord;
    private final Factor square;
    private final Factor coupling;
    private final Factor sensitivity;
    private final Factor recovery;
    private final Rounder sloping;
    private final Rounder shunting;
    private final Rounder quotient;
    private final int[] linear;
    private final int[] bias;
    private final int[] uBias;
    private final int[] uJump;
    private final int[] reset;
    private final int peak;
    private final int point;
    /** The divisor's fraction bits, the quotient's extra bits before rounding, and the largest dividend. */
    private final int kept;

    private final int guard;
    private final long limit;

    /** {@code 2^64 / (1 + shunt)}, rounded down, plus 1, which divides dividends of up to 47 bits exactly; empty if it cannot serve. */
    private final long[] reciprocals;

    FixedQuadratic(Layout.Quadratic dynamics, Datapath datapath, FixedInputs in) {
        this.dynamics = dynamics;
        this.datapath = datapath;
        this.in = in;
        int size = in.size;
        Word membrane = in.membrane;
        v = in.v;
        vector = datapath.vector() && size >= Lanes.PADDING;
        u = new int[size];
        old = new int[size];
        slope = new int[size];
        Word slopeWord = datapath.word(VariableKey.SLOPE);
        uWord = datapath.word(VariableKey.U);
        square = datapath.factor(ConstantKey.SQUARE, size, Site.SQUARE, 0, membrane, slopeWord);
        coupling = datapath.factor(ConstantKey.COUPLING, size, Site.COUPLING, 0, uWord, membrane);
        sensitivity = datapath.factor(ConstantKey.SENSITIVITY, size, Site.SENSITIVITY, 0, membrane, uWord);
        recovery = datapath.factor(ConstantKey.RECOVERY, size, Site.RECOVERY, 0, uWord, uWord);
        sloping = datapath.rounder(Site.SLOPE, membrane, slopeWord.format(), membrane.format());
        shunting = datapath.rounder(Site.SHUNT, membrane, in.conductance.format(), membrane.format());
        point = in.conductance.format().fraction();
        kept = Math.max(0, Math.min(point, DIVISOR_FRACTION));
        limit = 1L << membrane.format().bits();
        guard = Math.min(MOST_GUARD_BITS, 61 - membrane.format().bits() - kept);
        quotient = datapath.rounder(
                Site.QUOTIENT,
                0,
                membrane,
                membrane.format().fraction() + guard,
                membrane.format().bits() + guard);
        boolean small = in.conductance.format().bits() <= Short.SIZE
                && point >= 2
                && point < Short.SIZE
                && membrane.format().bits() + kept + guard <= 47;
        reciprocals = new long
                [vector && dynamics.implicit() && small && quotient.isPlain()
                        ? (int) in.conductance.format().max() + 1
                        : 0];
        Arrays.setAll(reciprocals, shunt -> reciprocal((1L << kept) + shunt));
        linear = datapath.constant(ConstantKey.LINEAR).spread(size);
        bias = datapath.constant(ConstantKey.BIAS).spread(size);
        uBias = datapath.constant(ConstantKey.U_BIAS).spread(size);
        uJump = datapath.constant(ConstantKey.U_JUMP).spread(size);
        reset = datapath.constant(ConstantKey.RESET).spread(size);
        peak = datapath.constant(ConstantKey.THRESHOLD).first();

        nextSlope = new Sums(slopeWord, size, datapath.vector());
        nextSlope.expect(square.rounder());
        nextSlope.expectCode();
        nextU = new Sums(uWord, size, datapath.vector());
        nextU.expect(sensitivity.rounder());
        nextU.expect(recovery.rounder());
        nextU.expect(-2.0 * uWord.format().min());
        in.push.expectCode();
        in.push.expect(coupling.rounder());
        in.push.expect(sloping);
        if (in.shunt.length > 0 && !dynamics.implicit()) {
            in.push.expect(shunting);
        }
        spare = in.push.blank();
        datapath.addState(VariableKey.U, new FixedVariable(u, size, uWord));
        integrating = Tiles.of(in.size, this::integrate);
    }

    @Override
    public void integrate(Spikes firedFirst) {
        in.prepare();
        integrating.run();
    }

    private void integrate(int from, int to) {
        in.gather(from, to);
        System.arraycopy(v, from, old, from, to - from);
        in.push.add(bias, from, to);
        in.push.subtractProducts(u, coupling, from, to);
        for (int left = dynamics.substeps(); left > 1; left--) {
            spare.copy(in.push, from, to);
            substep(spare, from, to);
        }
        substep(in.push, from, to);
        nextU.add(u, from, to);
        nextU.addProducts(dynamics.sequential() ? v : old, sensitivity, from, to);
        nextU.add(uBias, from, to);
        nextU.subtractProducts(u, recovery, from, to);
        nextU.drainInto(u, from, to);
    }

    /** Empties {@code next}, which holds the terms that do not depend on v. */
    private void substep(Sums next, int from, int to) {
        nextSlope.addProducts(v, square, from, to);
        nextSlope.add(linear, from, to);
        nextSlope.drainInto(slope, from, to);
        next.add(v, from, to);
        next.addProducts(1, slope, v, sloping, from, to);
        boolean divides = in.shunt.length > 0 && dynamics.implicit();
        if (in.shunt.length > 0 && !divides) {
            next.addProducts(-1, in.shunt, v, shunting, from, to);
        }
        if (!divides && !dynamics.sequential()) {
            next.drainInto(v, from, to);
            return;
        }
        long ceiling = dynamics.sequential() ? peak : Long.MAX_VALUE;
        boolean plain = divides && reciprocals.length > 0 && !next.isWide();
        for (int i = plain
                        ? Loops.divide(next.narrow, in, reciprocals, kept + guard, quotient, ceiling, from, to)
                        : from;
                i < to;
                i++) {
            long free = next.take(i);
            v[i] = in.membrane.fit(Math.min(divides ? divide(free, i) : free, ceiling));
        }
    }

    /** Without {@code Long.divideUnsigned}, which is slow on JDK 17. */
    private static long reciprocal(long divisor) {
        long quarter = 1L << 62;
        return 4 * (quarter / divisor) + 4 * (quarter % divisor) / divisor + 1;
    }

    /** {@code free / (1 + shunt)}. The divisor is cut short so that the dividend fits a long. */
    private long divide(long free, int neuron) {
        long shunt = point >= kept
                ? (long) in.shunt[neuron] >> Math.min(point - kept, 63)
                : (long) in.shunt[neuron] << -point;
        long dividend = Math.max(-limit, Math.min(limit, free)) << (kept + guard);
        return quotient.round(dividend / Math.max(1, (1L << kept) + shunt), neuron);
    }

    @Override
    public void test(Spikes fired) {
        test(0, in.size, fired);
    }

    private void test(int from, int to, Spikes fired) {
        int i = from;
        while (i < to) {
            i = vector ? IntLanes.skipBelow(v, peak, i, to) : i;
            for (int end = vector ? Math.min(to, i + IntLanes.COUNT) : to; i < end; i++) {
                if (v[i] >= peak) {
                    fired.add(i);
                }
            }
        }
    }

    @Override
    public void afterSpikes(Spikes fired) {
        for (int k = 0; k < fired.size(); k++) {
            int i = fired.get(k);
            v[i] = reset[i];
            u[i] = uWord.fit((long) u[i] + uJump[i]);
        }
        in.afterSpikes(fired);
    }

    @Override
    public void reset() {
        System.arraycopy(datapath.constant(ConstantKey.INITIAL).spread(v.length), 0, v, 0, v.length);
        System.arraycopy(datapath.constant(ConstantKey.U_INITIAL).spread(v.length), 0, u, 0, v.length);
        in.reset();
    }
}
