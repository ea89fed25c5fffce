package org.spikefix.engine.reference;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;
import org.spikefix.compile.Operation;
import org.spikefix.engine.Lanes;
import org.spikefix.network.equations.Functions;

/** The vector twins of {@link FloatOperations}. Each returns the first place that it leaves to the scalar loop. */
final class OperationLanes {
    private static final VectorSpecies<Double> S = VectorSpecies.of(
            double.class, VectorShape.forBitSize(Lanes.bits(DoubleVector.SPECIES_PREFERRED.vectorBitSize())));
    private static final int COUNT = S.length();
    private static final double C1 = Functions.coefficient(1);
    private static final double C2 = Functions.coefficient(2);
    private static final double C3 = Functions.coefficient(3);
    private static final double C4 = Functions.coefficient(4);
    private static final double C5 = Functions.coefficient(5);
    private static final double C6 = Functions.coefficient(6);
    private static final double C7 = Functions.coefficient(7);
    private static final double C8 = Functions.coefficient(8);
    private static final double C9 = Functions.coefficient(9);
    private static final double C10 = Functions.coefficient(10);
    private static final double C11 = Functions.coefficient(11);
    private static final double C12 = Functions.coefficient(12);

    private OperationLanes() {}

    static int whole(int count) {
        return S.loopBound(count);
    }

    static int choose(Operation.Code code, double[] a, double[] b, double[] c, double[] out, int count) {
        int bound = S.loopBound(count);
        if (bound == 0) {
            return 0;
        }
        switch (code) {
            case LESS -> less(a, b, out, bound);
            case AT_MOST -> atMost(a, b, out, bound);
            case MIN -> min(a, b, out, bound);
            case MAX -> max(a, b, out, bound);
            case SELECT -> select(a, b, c, out, bound);
            default -> {
                return 0;
            }
        }
        return bound;
    }

    private static void less(double[] a, double[] b, double[] out, int bound) {
        for (int k = 0; k < bound; k += COUNT) {
            DoubleVector.zero(S)
                    .blend(
                            DoubleVector.broadcast(S, 1.0),
                            DoubleVector.fromArray(S, a, k)
                                    .compare(VectorOperators.LT, DoubleVector.fromArray(S, b, k)))
                    .intoArray(out, k);
        }
    }

    private static void atMost(double[] a, double[] b, double[] out, int bound) {
        for (int k = 0; k < bound; k += COUNT) {
            DoubleVector.zero(S)
                    .blend(
                            DoubleVector.broadcast(S, 1.0),
                            DoubleVector.fromArray(S, a, k)
                                    .compare(VectorOperators.LE, DoubleVector.fromArray(S, b, k)))
                    .intoArray(out, k);
        }
    }

    private static void min(double[] a, double[] b, double[] out, int bound) {
        for (int k = 0; k < bound; k += COUNT) {
            DoubleVector.fromArray(S, a, k).min(DoubleVector.fromArray(S, b, k)).intoArray(out, k);
        }
    }

    private static void max(double[] a, double[] b, double[] out, int bound) {
        for (int k = 0; k < bound; k += COUNT) {
            DoubleVector.fromArray(S, a, k).max(DoubleVector.fromArray(S, b, k)).intoArray(out, k);
        }
    }

    private static void select(double[] a, double[] b, double[] c, double[] out, int bound) {
        for (int k = 0; k < bound; k += COUNT) {
            DoubleVector.fromArray(S, b, k)
                    .blend(
                            DoubleVector.fromArray(S, c, k),
                            DoubleVector.fromArray(S, a, k).compare(VectorOperators.EQ, DoubleVector.zero(S)))
                    .intoArray(out, k);
        }
    }

    /** In passes, each short enough to be compiled whole. */
    static int exp(double[] x, double[] out, int count) {
        int bound = S.loopBound(count);
        if (bound == 0 || !(Double.longBitsToDouble(peakBits(x, bound)) < Functions.LARGEST_EXPONENT)) {
            return 0;
        }
        reduce(x, out, bound);
        series(out, bound);
        scale(x, out, bound);
        return bound;
    }

    private static void reduce(double[] x, double[] out, int bound) {
        for (int k = 0; k < bound; k += COUNT) {
            DoubleVector value = DoubleVector.fromArray(S, x, k);
            DoubleVector whole =
                    value.mul(Functions.LOG2_E).add(Functions.ROUNDER).sub(Functions.ROUNDER);
            value.sub(whole.mul(Functions.LN2_HIGH))
                    .sub(whole.mul(Functions.LN2_LOW))
                    .intoArray(out, k);
        }
    }

    private static void series(double[] out, int bound) {
        for (int k = 0; k < bound; k += COUNT) {
            DoubleVector rest = DoubleVector.fromArray(S, out, k);
            DoubleVector square = rest.mul(rest);
            DoubleVector even = square.mul(C12)
                    .add(C10)
                    .mul(square)
                    .add(C8)
                    .mul(square)
                    .add(C6)
                    .mul(square)
                    .add(C4)
                    .mul(square)
                    .add(C2);
            DoubleVector odd = square.mul(C11)
                    .add(C9)
                    .mul(square)
                    .add(C7)
                    .mul(square)
                    .add(C5)
                    .mul(square)
                    .add(C3)
                    .mul(square)
                    .add(C1);
            even.mul(square).add(odd.mul(rest)).add(1.0).mul(rest).add(1.0).intoArray(out, k);
        }
    }

    private static void scale(double[] x, double[] out, int bound) {
        for (int k = 0; k < bound; k += COUNT) {
            DoubleVector.fromArray(S, x, k)
                    .mul(Functions.LOG2_E)
                    .add(Functions.ROUNDER)
                    .reinterpretAsLongs()
                    .add(1023L)
                    .lanewise(VectorOperators.LSHL, 52)
                    .reinterpretAsDoubles()
                    .mul(DoubleVector.fromArray(S, out, k))
                    .intoArray(out, k);
        }
    }

    static long peakBits(double[] x, int bound) {
        LongVector peak = DoubleVector.zero(S).reinterpretAsLongs();
        for (int k = 0; k < bound; k += COUNT) {
            peak = peak.max(DoubleVector.fromArray(S, x, k).reinterpretAsLongs().and(Long.MAX_VALUE));
        }
        return peak.reduceLanes(VectorOperators.MAX);
    }

    static int skipZeros(double[] x, int from, int count) {
        int k = from;
        while (k <= count - COUNT
                && !DoubleVector.fromArray(S, x, k)
                        .compare(VectorOperators.GT, DoubleVector.zero(S))
                        .anyTrue()) {
            k += COUNT;
        }
        return k;
    }

    static int skipFinite(double[] x, int count) {
        int k = 0;
        while (k <= count - COUNT
                && DoubleVector.fromArray(S, x, k)
                        .abs()
                        .compare(VectorOperators.LE, DoubleVector.broadcast(S, Double.MAX_VALUE))
                        .allTrue()) {
            k += COUNT;
        }
        return k;
    }
}
