package org.spikefix.analysis.compare;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.experiment.Recording;
import org.spikefix.format.spikes.SpikeReader;
import org.spikefix.network.Network;
import org.spikefix.run.Deployment;

/**
 * A run against spikes that were recorded elsewhere. Only the populations that the recording names are compared.
 *
 * @param divergence the run is its reference
 */
public record Replay(
        Deployment deployment,
        List<String> populations,
        int runSpikes,
        int recordedSpikes,
        Agreement agreement,
        @Nullable Divergence divergence,
        List<String> notices) {
    public static Replay of(Deployment deployment, int seed, Path file, Agreement.Scales scales) {
        Network network = deployment.experiment().network();
        int[] candidates = IntStream.range(0, network.populations().size())
                .filter(network::hasNeurons)
                .toArray();
        Recording recorded =
                SpikeReader.read(file, network, candidates.length == 1 ? candidates[0] : -1, network::hasNeurons);
        long[] counts = recorded.countByPopulation(network.populations().size());
        IntPredicate compared = p -> recorded.size() == 0 ? network.hasNeurons(p) : counts[p] > 0;
        Recording all = deployment.run(seed).spikes();
        // One trial, as in the file: both count steps through the whole protocol.
        Recording run = new Recording();
        run.startTrial();
        IntStream.range(0, all.size())
                .filter(k -> compared.test(all.population(k)))
                .forEach(k -> run.add(all.step(k), all.population(k), all.neuron(k)));
        return new Replay(
                deployment,
                IntStream.range(0, counts.length)
                        .filter(compared)
                        .mapToObj(p -> network.populations().get(p).name())
                        .toList(),
                run.size(),
                recorded.size(),
                Agreement.of(run, recorded, network, compared, scales),
                Divergence.of(run, recorded)
                        .map(d -> new Divergence(
                                d.step(), all.trialAt(d.step()) + 1, d.population(), d.neuron(), d.inReference()))
                        .orElse(null),
                Stream.concat(
                                recorded.cautions().stream(),
                                shift(run, recorded, all.steps())
                                        .map(how -> "the recording is the run in " + deployment.arithmetic() + ", but "
                                                + how)
                                        .stream())
                        .toList());
    }

    /** How the two differ, if that is only in where they start to count steps and neurons. */
    private static Optional<String> shift(Recording run, Recording recorded, int steps) {
        if (run.size() == 0 || recorded.size() == 0) {
            return Optional.empty();
        }
        // A shift may push spikes out at one end, so both ends are tried.
        for (int late : new int[] {
            0, recorded.step(0) - run.step(0), recorded.step(recorded.size() - 1) - run.step(run.size() - 1)
        }) {
            for (int firstId = 0; firstId <= 1; firstId++) {
                if (isShifted(run, recorded, steps, late, firstId)) {
                    String time = Math.abs(late)
                            + (Math.abs(late) == 1 ? " step " : " steps ")
                            + (late > 0 ? "later" : "earlier");
                    String ids = "with neurons counted from 1";
                    return late == 0 && firstId == 0
                            ? Optional.empty()
                            : Optional.of(firstId == 0 ? time : late == 0 ? ids : time + ", and " + ids);
                }
            }
        }
        return Optional.empty();
    }

    /** Compares the steps that both cover, which must hold most of the spikes. */
    private static boolean isShifted(Recording run, Recording recorded, int steps, int late, int firstId) {
        int from = run.firstFrom(Math.max(0, -late));
        int count = run.firstFrom(Math.max(0, Math.min(steps, Math.max(steps, recorded.steps()) - late))) - from;

        return 2L * count > Math.max(run.size(), recorded.size())
                && count == recorded.firstFrom(Math.max(0, steps + late))
                && IntStream.range(0, count)
                        .allMatch(k -> recorded.step(k) == run.step(from + k) + late
                                && recorded.population(k) == run.population(from + k)
                                && recorded.neuron(k) == run.neuron(from + k) + firstId);
    }
}
