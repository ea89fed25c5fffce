package org.spikefix.chip.spinnaker;

import java.math.BigInteger;

/** The chip's s16.15 arithmetic. Sums wrap, as Java's ints do, and products round down. */
final class S1615 {
    static final int ONE = 1 << 15;

    /** {@code e^z * 2^32} for z from -10 to 12, and {@code (1 - e^(-k/16)) * 2^32}: the values that spinn_common uses. */
    private static final long[] WHOLE = {
        194991L,
        530041L,
        1440801L,
        3916503L,
        10646160L,
        28939262L,
        78665070L,
        213833830L,
        581260615L,
        1580030169L,
        4294967296L,
        11674931555L,
        31735754293L,
        86266724208L,
        234497268814L,
        637429664642L,
        1732713474316L,
        4710003551159L,
        12803117065094L,
        34802480465680L,
        94602950235157L,
        257157480542844L,
        699026506411923L
    };

    private static final long[] SIXTEENTHS = {
        0L,
        260218914L,
        504671961L,
        734314346L,
        950043403L,
        1152702096L,
        1343082321L,
        1521927990L,
        1689937949L,
        1847768698L,
        1996036966L,
        2135322113L,
        2266168400L,
        2389087112L,
        2504558555L,
        2613033936L
    };
    private static final int LEAST_EXPONENT = -340_695;
    private static final int MOST_EXPONENT = 363_408;

    private S1615() {}

    static int mul(int a, int b) {
        return (int) ((long) a * b >> 15);
    }

    /** Times an unsigned fraction of 32 bits. */
    static int frac(int a, long fraction) {
        return (int) (a * fraction >> Integer.SIZE);
    }

    static int div(int a, int b) {
        return (int) Math.floorDiv((long) a << 15, b);
    }

    static int exp15(int x) {
        return x < LEAST_EXPONENT ? 0 : x > MOST_EXPONENT ? Integer.MAX_VALUE : (int) (exp(x) >> 17);
    }

    /** As an unsigned fraction, so 0 for an exponent of 0. */
    static long exp32(int x) {
        return x < LEAST_EXPONENT ? 0 : exp(x) & 0xFFFFFFFFL;
    }

    private static long exp(int x) {
        int whole = -Math.floorDiv(-x, ONE);
        int rest = whole * ONE - x;
        long t = WHOLE[whole + 10];
        if (rest > 0) {
            long y = (rest & 2047L) << 17;
            t -= cut(t, SIXTEENTHS[rest >> 11]);
            t -= cut(t, 5294 + ((4293434720L - (2081624032L * y >> 32)) * y >> 32));
        }
        return t;
    }

    private static long cut(long t, long share) {
        return BigInteger.valueOf(t)
                .multiply(BigInteger.valueOf(share))
                .add(BigInteger.valueOf((1L << 31) + 1))
                .shiftRight(32)
                .longValue();
    }
}
