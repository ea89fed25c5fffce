package org.spikefix.chip.loihi;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Program;
import org.spikefix.network.Values;

/**
 * The rate and impulse whose product is nearest to an amplitude of pair STDP. An impulse near 24 leaves room for five spikes.
 *
 * @param mantissa with the amplitude's sign
 */
record PairRates(int mantissa, int exponent, int impulse) {
    /** {@code amplitude} counts in mantissas of the weight. */
    static PairRates of(double amplitude) {
        double wanted = Math.abs(amplitude);
        PairRates best = IntStream.rangeClosed(-7, 8)
                .boxed()
                .flatMap(
                        exponent -> IntStream.rangeClosed(0, 7).boxed().flatMap(mantissa -> IntStream.rangeClosed(1, 32)
                                .mapToObj(impulse -> new PairRates(mantissa, exponent, impulse))))
                .min(Comparator.comparingDouble(
                        c -> Math.abs(Math.scalb((double) c.mantissa * c.impulse, c.exponent) - wanted)
                                + 0.002 * wanted * Math.abs(c.impulse - 24)))
                .orElseThrow();
        return new PairRates(best.mantissa * (int) Math.signum(amplitude), best.exponent, best.impulse);
    }

    static Program program(PairRates up, PairRates down) {
        return new Program(
                List.of(
                        List.of(
                                up.term(1, Program.Symbol.Y0, Program.Symbol.X1),
                                down.term(-1, Program.Symbol.X0, Program.Symbol.Y1)),
                        List.of(),
                        List.of()),
                1);
    }

    private Program.Term term(int sign, Program.Symbol gate, Program.Symbol trace) {
        return new Program.Term(gate, 0, sign * mantissa, exponent, List.of(new Program.Factor(trace, 0, false)));
    }

    /** A pair rule as the chip would run it, for weights from 0 to {@code top}. */
    static Plasticity.Rule rule(Plasticity.Pair pair, double top) {
        double unit = top / 255;
        PairRates up = of(pair.aPlus() / unit);
        PairRates down = of(pair.aMinus() / unit);
        return new Plasticity.Programmed(
                program(up, down),
                unit,
                Values.of(up.impulse, 0, down.impulse, 0, 0),
                Values.of(pair.tauPlusMs(), 0, pair.tauMinusMs(), 0, 0));
    }
}
