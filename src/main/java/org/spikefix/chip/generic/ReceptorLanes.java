package org.spikefix.chip.generic;

import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.NE;
import static org.spikefix.chip.generic.IntLanes.COUNT;
import static org.spikefix.chip.generic.IntLanes.S;
import static org.spikefix.chip.generic.IntLanes.TYPE;

import jdk.incubator.vector.IntVector;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Rounder;

/**
 * The vector twins for neurons with receptors, on narrow {@link Sums}. Each returns the first neuron that it left to the
 * scalar kernel: at the end, or where something overflows. See {@link IntLanes} for why formulas are spelt out.
 */
final class ReceptorLanes {
    private ReceptorLanes() {}

    static int add(int[] sums, int[] terms, int from, int to) {
        int i = from;
        for (; i <= to - COUNT; i += COUNT) {
            IntVector.fromArray(S, sums, i)
                    .add(IntVector.fromArray(S, terms, i))
                    .intoArray(sums, i);
        }
        return i;
    }

    static int addProducts(int[] sums, int sign, int[] x, int[] y, Rounder rounder, int from, int to) {
        int drop = rounder.drop();
        IntVector lift = IntVector.broadcast(S, 1 << rounder.lift());
        IntVector bias = IntVector.broadcast(S, (int) rounder.bias());
        IntVector negative = IntVector.broadcast(S, (int) rounder.negativeBias());
        IntVector signs = IntVector.broadcast(S, sign);
        int i = from;
        for (; i <= to - COUNT; i += COUNT) {
            IntVector p = IntVector.fromArray(S, x, i)
                    .mul(IntVector.fromArray(S, y, i))
                    .mul(lift);
            p.add(bias)
                    .add(p.lanewise(ASHR, 31).and(negative))
                    .lanewise(ASHR, drop)
                    .mul(signs)
                    .add(IntVector.fromArray(S, sums, i))
                    .intoArray(sums, i);
        }
        return i;
    }

    /** Moves sums that fit the format. */
    static int drain(int[] sums, int[] out, Format format, int from, int to) {
        IntVector half = IntVector.broadcast(S, (int) -format.min());
        IntVector excess = IntVector.broadcast(S, (int) (-1L << format.bits()));
        IntVector zero = IntVector.zero(S);
        int i = from;
        for (; i <= to - COUNT; i += COUNT) {
            IntVector x = IntVector.fromArray(S, sums, i);
            if (x.add(half).and(excess).compare(NE, zero).anyTrue()) {
                break;
            }
            x.intoArray(out, i);
            zero.intoArray(sums, i);
        }
        return i;
    }

    /** Skips whole vectors whose sums fit the format. */
    static int skipFitting(int[] sums, Format format, int from, int to) {
        IntVector half = IntVector.broadcast(S, (int) -format.min());
        IntVector excess = IntVector.broadcast(S, (int) (-1L << format.bits()));
        IntVector all = IntVector.zero(S);
        int i = from;
        for (; i <= to - COUNT; i += COUNT) {
            all = IntVector.fromArray(S, sums, i).add(half).or(all);
        }
        return excess.and(all).compare(NE, IntVector.zero(S)).anyTrue() ? from : i;
    }

    /** A whole step of a decaying current that is the same in all neurons. */
    static int act(FixedReceptor receptor, int[] push, int from, int to) {
        int[] g = receptor.g;
        Format format = receptor.arrived.word.format();
        int gainDrop = receptor.gain.rounder().drop();
        IntVector gain = IntVector.broadcast(
                S, receptor.gain.codes()[0] << receptor.gain.rounder().lift());
        IntVector gainBias =
                IntVector.broadcast(S, (int) receptor.gain.rounder().bias());
        IntVector gainNegative =
                IntVector.broadcast(S, (int) receptor.gain.rounder().negativeBias());
        int fadeDrop = receptor.filter.rounder().drop();
        IntVector fade = IntVector.broadcast(
                S, receptor.filter.codes()[0] << receptor.filter.rounder().lift());
        IntVector fadeBias =
                IntVector.broadcast(S, (int) receptor.filter.rounder().bias());
        IntVector fadeNegative =
                IntVector.broadcast(S, (int) receptor.filter.rounder().negativeBias());
        IntVector half = IntVector.broadcast(S, (int) -format.min());
        IntVector excess = IntVector.broadcast(S, (int) (-1L << format.bits()));
        IntVector zero = IntVector.zero(S);
        int i = from;
        for (; i <= to - COUNT; i += COUNT) {
            IntVector x = IntVector.fromArray(S, g, i);
            if (x.add(half).and(excess).compare(NE, zero).anyTrue()) {
                break;
            }
            IntVector p = x.mul(gain);
            p.add(gainBias)
                    .add(p.lanewise(ASHR, 31).and(gainNegative))
                    .lanewise(ASHR, gainDrop)
                    .add(IntVector.fromArray(S, push, i))
                    .intoArray(push, i);
            IntVector q = x.mul(fade);
            q.add(fadeBias)
                    .add(q.lanewise(ASHR, 31).and(fadeNegative))
                    .lanewise(ASHR, fadeDrop)
                    .intoArray(g, i);
        }
        return i;
    }

    /** The same for a conductance, once {@code g} fits its word; {@code used} is what acts. It leaves only the range's end. */
    static int conduct(
            FixedReceptor receptor, int[] used, Factor shuntGain, int[] push, int[] shunt, int from, int to) {
        int[] g = receptor.g;
        int gainDrop = receptor.gain.rounder().drop();
        IntVector gain = IntVector.broadcast(
                S, receptor.gain.codes()[0] << receptor.gain.rounder().lift());
        IntVector gainBias =
                IntVector.broadcast(S, (int) receptor.gain.rounder().bias());
        IntVector gainNegative =
                IntVector.broadcast(S, (int) receptor.gain.rounder().negativeBias());
        int leakDrop = shuntGain.rounder().drop();
        IntVector leak = IntVector.broadcast(
                S, shuntGain.codes()[0] << shuntGain.rounder().lift());
        IntVector leakBias = IntVector.broadcast(S, (int) shuntGain.rounder().bias());
        IntVector leakNegative =
                IntVector.broadcast(S, (int) shuntGain.rounder().negativeBias());
        int fadeDrop = receptor.filter.rounder().drop();
        IntVector fade = IntVector.broadcast(
                S, receptor.filter.codes()[0] << receptor.filter.rounder().lift());
        IntVector fadeBias =
                IntVector.broadcast(S, (int) receptor.filter.rounder().bias());
        IntVector fadeNegative =
                IntVector.broadcast(S, (int) receptor.filter.rounder().negativeBias());
        int i = from;
        for (; i <= to - COUNT; i += COUNT) {
            IntVector x = IntVector.fromArray(S, used, i);
            IntVector p = x.mul(gain);
            p.add(gainBias)
                    .add(p.lanewise(ASHR, 31).and(gainNegative))
                    .lanewise(ASHR, gainDrop)
                    .add(IntVector.fromArray(S, push, i))
                    .intoArray(push, i);
            p = x.mul(leak);
            p.add(leakBias)
                    .add(p.lanewise(ASHR, 31).and(leakNegative))
                    .lanewise(ASHR, leakDrop)
                    .add(IntVector.fromArray(S, shunt, i))
                    .intoArray(shunt, i);
            p = IntVector.fromArray(S, g, i).mul(fade);
            p.add(fadeBias)
                    .add(p.lanewise(ASHR, 31).and(fadeNegative))
                    .lanewise(ASHR, fadeDrop)
                    .intoArray(g, i);
        }
        return i;
    }

    /** The end of a step of LIF neurons that are all the same, and have no shunt. */
    static int drive(FixedInputs in, Factor decay, int constant, int from, int to) {
        int[] v = in.v;
        int[] push = in.push.narrow;
        Rounder fading = decay.rounder();
        int drop = fading.drop();
        Format format = in.membrane.format();
        IntVector fade = IntVector.broadcast(S, decay.codes()[0] << fading.lift());
        IntVector fadeBias = IntVector.broadcast(S, (int) fading.bias());
        IntVector fadeNegative = IntVector.broadcast(S, (int) fading.negativeBias());
        IntVector bias = IntVector.broadcast(S, constant);
        IntVector half = IntVector.broadcast(S, (int) -format.min());
        IntVector excess = IntVector.broadcast(S, (int) (-1L << format.bits()));
        IntVector zero = IntVector.zero(S);
        int i = from;
        for (; i <= to - COUNT; i += COUNT) {
            IntVector p = IntVector.fromArray(S, v, i).mul(fade);
            IntVector next = p.add(fadeBias)
                    .add(p.lanewise(ASHR, 31).and(fadeNegative))
                    .lanewise(ASHR, drop)
                    .add(bias)
                    .add(IntVector.fromArray(S, push, i));
            if (next.add(half).and(excess).compare(NE, zero).anyTrue()) {
                break;
            }
            next.intoArray(v, i);
            zero.intoArray(push, i);
        }
        return i;
    }

    /** A whole step of such LIF neurons, if all that reaches them is two such currents, as wide as v. */
    static int driveTwo(
            FixedInputs in, FixedReceptor first, FixedReceptor second, Factor decay, int constant, int from, int to) {
        int[] v = in.v;
        int[] g = first.g;
        int[] h = second.g;
        int gGainDrop = first.gain.rounder().drop();
        IntVector gGain = IntVector.broadcast(
                S, first.gain.codes()[0] << first.gain.rounder().lift());
        IntVector gGainBias = IntVector.broadcast(S, (int) first.gain.rounder().bias());
        IntVector gGainNegative =
                IntVector.broadcast(S, (int) first.gain.rounder().negativeBias());
        int gFadeDrop = first.filter.rounder().drop();
        IntVector gFade = IntVector.broadcast(
                S, first.filter.codes()[0] << first.filter.rounder().lift());
        IntVector gFadeBias =
                IntVector.broadcast(S, (int) first.filter.rounder().bias());
        IntVector gFadeNegative =
                IntVector.broadcast(S, (int) first.filter.rounder().negativeBias());
        int hGainDrop = second.gain.rounder().drop();
        IntVector hGain = IntVector.broadcast(
                S, second.gain.codes()[0] << second.gain.rounder().lift());
        IntVector hGainBias = IntVector.broadcast(S, (int) second.gain.rounder().bias());
        IntVector hGainNegative =
                IntVector.broadcast(S, (int) second.gain.rounder().negativeBias());
        int hFadeDrop = second.filter.rounder().drop();
        IntVector hFade = IntVector.broadcast(
                S, second.filter.codes()[0] << second.filter.rounder().lift());
        IntVector hFadeBias =
                IntVector.broadcast(S, (int) second.filter.rounder().bias());
        IntVector hFadeNegative =
                IntVector.broadcast(S, (int) second.filter.rounder().negativeBias());
        int fadeDrop = decay.rounder().drop();
        IntVector fade =
                IntVector.broadcast(S, decay.codes()[0] << decay.rounder().lift());
        IntVector fadeBias = IntVector.broadcast(S, (int) decay.rounder().bias());
        IntVector fadeNegative = IntVector.broadcast(S, (int) decay.rounder().negativeBias());
        IntVector bias = IntVector.broadcast(S, constant);
        IntVector half = IntVector.broadcast(S, (int) -in.membrane.format().min());
        IntVector excess =
                IntVector.broadcast(S, (int) (-1L << in.membrane.format().bits()));
        IntVector zero = IntVector.zero(S);
        int i = from;
        for (; i <= to - COUNT; i += COUNT) {
            IntVector x = TYPE.cast(IntVector.fromArray(S, g, i));
            IntVector y = TYPE.cast(IntVector.fromArray(S, h, i));
            IntVector p = TYPE.cast(IntVector.fromArray(S, v, i)).mul(fade);
            // No factor is negative, so a product has its operand's sign, or is 0 and rounds to 0 either way.
            IntVector xSign = TYPE.cast(x.lanewise(ASHR, 31));
            IntVector ySign = TYPE.cast(y.lanewise(ASHR, 31));
            IntVector next = p.add(fadeBias)
                    .add(p.lanewise(ASHR, 31).and(fadeNegative))
                    .lanewise(ASHR, fadeDrop)
                    .add(bias)
                    .add(x.mul(gGain)
                            .add(gGainBias)
                            .add(xSign.and(gGainNegative))
                            .lanewise(ASHR, gGainDrop))
                    .add(y.mul(hGain)
                            .add(hGainBias)
                            .add(ySign.and(hGainNegative))
                            .lanewise(ASHR, hGainDrop));
            if (x.add(half)
                    .or(y.add(half))
                    .or(next.add(half))
                    .and(excess)
                    .compare(NE, zero)
                    .anyTrue()) {
                break;
            }
            TYPE.cast(next).intoArray(v, i);
            TYPE.cast(x.mul(gFade).add(gFadeBias).add(xSign.and(gFadeNegative)).lanewise(ASHR, gFadeDrop))
                    .intoArray(g, i);
            TYPE.cast(y.mul(hFade).add(hFadeBias).add(ySign.and(hFadeNegative)).lanewise(ASHR, hFadeDrop))
                    .intoArray(h, i);
        }
        return i;
    }
}
