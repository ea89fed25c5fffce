package org.spikefix.experiment;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.spikefix.io.Setting;
import org.spikefix.network.Network;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;

/** What a protocol is read against: it finds the parts that a setting names. */
public record ProtocolContext(Network network, Map<String, Input> inputs, Map<List<Object>, Object> files) {

    /** The samples that a setting names, for a population. Each file is read once, and the caller must not change it. */
    SampleFile samples(Setting file, int population) {
        Population input = network.populations().get(population);
        return (SampleFile) files.computeIfAbsent(
                List.of(file.existingFile(), input.name(), input.shape(), dt()),
                key -> SampleFile.read(file, input, dt()));
    }

    double[] labels(Setting file) {
        return (double[])
                files.computeIfAbsent(List.of(file.existingFile()), key -> SampleFile.labels(file.existingFile()));
    }

    public double dt() {
        return network.dtMs();
    }

    public int size(int population) {
        return network.populations().get(population).size();
    }

    public String name(int population) {
        return network.populations().get(population).name();
    }

    public boolean isSource(int population) {
        return !network.hasNeurons(population);
    }

    public int population(Setting name) {
        List<String> names =
                network.populations().stream().map(Population::name).toList();
        return names.indexOf(name.oneOf(names));
    }

    public int population(Setting name, int fallback) {
        return name.present() ? population(name) : fallback;
    }

    /** The named population, which must not be a spike source; else the first that is none. */
    public int neurons(Setting name) {
        int population = population(
                name,
                IntStream.range(0, network.populations().size())
                        .filter(p -> !isSource(p))
                        .findFirst()
                        .orElse(0));
        if (isSource(population)) {
            throw name.error("'" + name(population) + "' is a spike source; this protocol needs neurons");
        }
        return population;
    }

    /** The one spike source beside that of the biases, or -1 if there is none or more than one. */
    public int onlySource() {
        int[] sources = IntStream.range(0, network.populations().size())
                .filter(p -> isSource(p) && !name(p).equals(Population.BIAS))
                .toArray();
        return sources.length == 1 ? sources[0] : -1;
    }

    /** The projections onto a population; {@code from} is their sender, or -1 for any. */
    public List<Projection> projections(int from, int to) {
        return network.projections().stream()
                .filter(p -> p.target() == to && (from < 0 || p.source() == from))
                .toList();
    }

    /** The first of them, which the protocol cannot do without. */
    public Projection projection(Setting protocol, int from, int to) {
        return projections(from, to).stream()
                .findFirst()
                .orElseThrow(() -> protocol.error("needs a projection " + (from < 0 ? "" : "from '" + name(from) + "' ")
                        + "to '" + name(to) + "'"));
    }

    /** {@code [first, last]} of a population, both included; all of it if the setting is absent. */
    public NeuronRange cells(int population, Setting range) {
        if (!range.present()) {
            return new NeuronRange(population, 0, size(population));
        }
        range.interval();
        int last = size(population) - 1;
        return new NeuronRange(
                population,
                range.list().get(0).integer(0, last),
                range.list().get(1).integer(0, last) + 1);
    }
}
