package org.spikefix.chip.spinnaker;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.PoissonDistribution;
import org.spikefix.chip.PostPopulation;
import org.spikefix.compile.ConstantKey;
import org.spikefix.experiment.Stats;
import org.spikefix.network.Wiring;

/** The most that sPyNNaker 7.4.1 expects at one receptor in a step, for synapses given as lists. It sets the shift by that. */
final class ExpectedInput {
    /** The rate that it assumes of every sender. */
    static final double SENDER_HZ = 30;

    private static final double SIGMAS = 5;

    private double count;
    private double mean;
    private double squares;
    private double biggest;
    private double volley;
    private boolean spread;

    private ExpectedInput() {}

    /**
     * @param sign of the weights that reach the receptor
     * @param perWeight the chip's value for a weight of 1
     * @param scale the part of that which it leaves out of a volley: 1024 for conductances
     */
    static double of(
            List<PostPopulation.Feed> feeds,
            int sign,
            ToDoubleFunction<PostPopulation.Feed> perWeight,
            double scale,
            double dtMs) {
        ExpectedInput input = new ExpectedInput();
        feeds.forEach(feed -> input.add(feed, sign, perWeight.applyAsDouble(feed)));
        double spikes = SENDER_HZ * dtMs / 1000;
        double volley = Math.max(1, spikes) * input.volley / scale;
        return Math.max(input.biggest, input.spread ? Math.min(volley, input.likely(input.count * spikes)) : volley);
    }

    private void add(PostPopulation.Feed feed, int sign, double perWeight) {
        Wiring wiring = feed.link().wiring();
        int[] synapses = CoreCount.withSign(feed, sign);
        if (synapses.length == 0) {
            return;
        }
        double[] weights = Arrays.stream(synapses)
                .mapToDouble(s -> Math.abs(feed.block().at(ConstantKey.WEIGHT, s) * perWeight))
                .toArray();
        int[] targets = Arrays.stream(synapses).map(wiring::target).toArray();
        int[] fanIns = new int[Arrays.stream(targets).max().orElseThrow() + 1];
        Arrays.stream(targets).forEach(target -> fanIns[target]++);
        int fanIn = Arrays.stream(fanIns).max().orElseThrow();
        boolean plastic = feed.link().plastic();
        double largest = plastic
                ? feed.largest() * Math.abs(perWeight)
                : Arrays.stream(weights).max().orElseThrow();
        double average = plastic ? largest : Stats.mean(weights);
        double variance = plastic
                ? 0
                : Stats.mean(Arrays.stream(weights)
                        .map(w -> (w - average) * (w - average))
                        .toArray());
        squares += variance * (fanIn - 1) + (average - mean) * (average - mean) * count * fanIn / (count + fanIn);
        mean = (count * mean + fanIn * average) / (count + fanIn);
        count += fanIn;
        biggest = Math.max(biggest, largest);
        volley += largest * fanIn;
        int[] delays = wiring.bySynapse(wiring::delay);
        spread |= fanIn > 1 && Arrays.stream(synapses).anyMatch(s -> delays[s] != delays[synapses[0]]);
    }

    /** The mean and five standard deviations of the sum of a Poisson number of weights. */
    private double likely(double spikes) {
        int most = (int) Math.rint(spikes + 3 * Math.sqrt(spikes));
        // It drops the weights' variance where its own sum would overflow.
        double logTerm = most * StrictMath.log(spikes)
                - IntStream.rangeClosed(1, most).mapToDouble(StrictMath::log).sum();
        double ofWeights = most == 0 || Math.abs(logTerm) >= 701
                ? 0
                : spikes
                        * squares
                        / (count - 1)
                        * PoissonDistribution.of(spikes).cumulativeProbability(most - 1);
        return spikes * mean + SIGMAS * Math.sqrt(spikes * mean * mean + ofWeights);
    }
}
