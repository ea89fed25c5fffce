package org.spikefix.analysis.compare;

import java.nio.file.Path;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.experiment.Recording;
import org.spikefix.format.spikes.SpikeFile;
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
        @Nullable Divergence divergence) {
    public static Replay of(Deployment deployment, int seed, Path file, Agreement.Scales scales) {
        Network network = deployment.experiment().network();
        int[] candidates = IntStream.range(0, network.populations().size())
                .filter(network::hasNeurons)
                .toArray();
        Recording recorded = SpikeFile.read(file, network, candidates.length == 1 ? candidates[0] : -1);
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
                        .orElse(null));
    }
}
