package org.spikefix.fixed;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.numbers.fraction.BigFraction;

@net.jqwik.api.PropertyDefaults(tries = 3000)
class ArithmeticTest {
    private static BigFraction exact(long product, int shift) {
        return BigFraction.of(product).multiply(BigFraction.of(2).pow(-shift));
    }

    private static long rounded(BigFraction value, RoundingMode mode) {
        BigInteger wide = BigInteger.valueOf(Rounder.WIDE);
        return value.bigDecimalValue(0, mode)
                .toBigInteger()
                .min(wide)
                .max(wide.negate())
                .longValueExact();
    }

    @Property(seed = "1")
    void roundsAsExactFractionsDo(
            @ForAll int a,
            @ForAll int b,
            @ForAll @IntRange(min = -70, max = 130) int shift,
            @ForAll Rounding rounding,
            @ForAll boolean metered) {
        long product = (long) a * b;
        int bits = Long.SIZE - Long.numberOfLeadingZeros(Math.max(1, Math.abs(product) - 1));
        long result =
                new Rounder(shift, bits, rounding, new Dither(a), 3, metered ? new Tally() : null).round(product, b);
        BigFraction value = exact(product, shift);
        switch (rounding) {
            case FLOOR -> assertEquals(rounded(value, RoundingMode.FLOOR), result);
            case TOWARD_ZERO -> assertEquals(rounded(value, RoundingMode.DOWN), result);
            case NEAREST -> assertEquals(rounded(value, RoundingMode.HALF_UP), result);
            case NEAREST_EVEN -> assertEquals(rounded(value, RoundingMode.HALF_EVEN), result);
            case STOCHASTIC ->
                assertTrue(
                        result == rounded(value, RoundingMode.FLOOR) || result == rounded(value, RoundingMode.CEILING));
        }
    }

    @Property(seed = "2")
    void breaksTiesByItsMode(@ForAll short whole, @ForAll @IntRange(min = 1, max = 40) int shift) {
        long tie = (2L * whole + 1) << (shift - 1);
        Function<Rounding, Long> round = mode -> new Rounder(shift, 57, mode, new Dither(1), 0, null).round(tie, 0);
        assertEquals(rounded(exact(tie, shift), RoundingMode.HALF_UP), round.apply(Rounding.NEAREST));
        assertEquals(rounded(exact(tie, shift), RoundingMode.HALF_EVEN), round.apply(Rounding.NEAREST_EVEN));
    }

    @Property(seed = "3", tries = 100)
    void stochasticRoundingIsUnbiased(
            @ForAll short product, @ForAll @IntRange(min = 1, max = 20) int shift, @ForAll int seed) {
        Dither dither = new Dither(seed);
        Rounder rounder = new Rounder(shift, 15, Rounding.STOCHASTIC, dither, 7, null);
        double sum = 0;
        for (int k = 0; k < 10_000; k++) {
            dither.moveTo(k / 100);
            sum += rounder.round(product, k % 100);
        }
        // Five standard errors of the widest case, a fair coin.
        assertEquals(exact(product, shift).doubleValue(), sum / 10_000, 0.025);
    }

    @Property(seed = "4")
    void overflowSaturatesOrWrapsAndIsCounted(
            @ForAll @IntRange(min = 2, max = 32) int bits,
            @ForAll long value,
            @ForAll @IntRange(max = 63) int cut,
            @ForAll Overflow overflow) {
        BigInteger code = BigInteger.valueOf(value >> cut);
        BigInteger half = BigInteger.TWO.pow(bits - 1);
        BigInteger expected = overflow == Overflow.WRAP
                ? code.add(half).mod(half.shiftLeft(1)).subtract(half)
                : code.max(half.negate()).min(half.subtract(BigInteger.ONE));
        Word word = new Word(new Format(bits, 0, Rounding.NEAREST, overflow));
        assertEquals(expected.intValueExact(), word.fit(code.longValueExact()));
        assertEquals(
                expected.equals(code) ? 0 : 1,
                overflow == Overflow.WRAP ? word.tally().wraps() : word.tally().saturations());
    }

    @Property(seed = "5")
    void theAutomaticPointIsTheFinestThatHolds(
            @ForAll @IntRange(min = 2, max = 32) int bits,
            @ForAll int mantissa,
            @ForAll @IntRange(min = -50, max = 20) int exponent) {
        double value = Math.scalb(mantissa == 0 ? 1.0 : mantissa, exponent);
        Format format = new Format(
                bits, Format.fractionHolding(bits, new double[] {value}), Rounding.NEAREST, Overflow.SATURATE);
        BigFraction units = BigFraction.from(value).multiply(BigFraction.of(2).pow(format.fraction()));
        assertEquals(rounded(units, RoundingMode.HALF_UP), format.code(value));
        assertTrue(format.holds(format.code(value)));
        assertTrue(Math.abs(rounded(units.multiply(2), RoundingMode.HALF_UP)) > format.max());
    }
}
