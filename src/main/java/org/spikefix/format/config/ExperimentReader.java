package org.spikefix.format.config;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Dequantised;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variables;
import org.spikefix.experiment.Classification;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Input;
import org.spikefix.experiment.NeuronRange;
import org.spikefix.experiment.Outcome;
import org.spikefix.experiment.Procedure;
import org.spikefix.experiment.Protocol;
import org.spikefix.experiment.Signal;
import org.spikefix.fixed.Precision;
import org.spikefix.fixed.Quantity;
import org.spikefix.io.Budget;
import org.spikefix.io.Setting;
import org.spikefix.network.Convolution;
import org.spikefix.network.Hints;
import org.spikefix.network.Network;
import org.spikefix.network.Neuron;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;

/** Reads a whole config. */
final class ExperimentReader {

    private ExperimentReader() {}

    static Experiment read(String name, Setting document, @Nullable Image image, @Nullable Protocol own) {
        Source.checkFormat(document);
        document.allow(
                "format",
                "description",
                "dt_ms",
                "network_seed",
                "populations",
                "projections",
                "inputs",
                "protocol",
                "record",
                "outcome",
                "runaway_hz",
                "seeds",
                "ranges",
                "start_ms",
                "schedule",
                "graph");
        if (document.get("graph").present()) {
            throw document.get("graph").error("can be given only in a config file");
        }

        if (image != null
                && (document.get("populations").present()
                        || document.get("projections").present())) {
            throw document.error(
                    "an image's populations and projections cannot be changed; change its config, and export that again");
        }
        Network network = image == null ? network(document) : Dequantised.network(image);
        Plan plan = image == null ? Plan.of(network) : Dequantised.plan(image);
        Map<String, Input> inputs = new LinkedHashMap<>();
        for (String input : document.get("inputs").keys()) {
            inputs.put(
                    input,
                    InputReader.read(input, document.get("inputs").get(input), network, plan.layout(), seed(document)));
        }
        checkCurrents(document, inputs, network, plan);
        for (int p = 0; image != null && p < network.populations().size(); p++) {
            if (network.populations().get(p).name().equals(Population.BIAS)) {
                inputs.putIfAbsent(
                        Population.BIAS,
                        new Input.Poisson(
                                new NeuronRange(
                                        p, 0, network.populations().get(p).size()),
                                Values.of(2000 / network.dtMs()),
                                Signal.ONE));
            }
        }
        Procedure procedure =
                new Procedure(document.get("protocol"), own != null ? (keys, context) -> own : Protocols::read);
        Experiment read = new Experiment(
                network,
                plan,
                inputs,
                procedure,
                probes(document.get("record"), network),
                new Experiment.Terms(
                        name,
                        document.get("description").text(""),
                        new Outcome("", 0),
                        document.get("runaway_hz").positive(Double.NaN),
                        document.get("seeds").integer(1, Experiment.MAX_SEEDS, 1),
                        document.get("ranges")
                                .oneOf(List.of("measured", "worst-case"), "measured")
                                .equals("measured")));
        if (read.protocol() instanceof Classification classifier) {
            classifier.check(plan.layout());
            // Each sample is short and starts from rest, so nothing can run away, however fast a layer fires.
            read = document.get("runaway_hz").present() ? read : read.withRunawayHz(Double.POSITIVE_INFINITY);
        }
        Outcome usual = read.protocol().outcome();
        Setting outcome = document.get("outcome").allow("measure", "tolerance");
        return read.with(new Outcome(
                own != null ? usual.measure() : outcome.get("measure").text(usual.measure()),
                outcome.get("tolerance").nonNegative(usual.tolerance()),
                own != null ? usual.origin() : outcome.get("measure").where()));
    }

    private static void checkCurrents(Setting document, Map<String, Input> inputs, Network network, Plan plan) {
        inputs.forEach((key, input) -> {
            Setting to = document.get("inputs").get(key).get("to");
            Layout.Routines program = to.present() && network.isPopulation(to.text())
                    ? plan.layout().routines(plan.layout().block(to.text()))
                    : null;
            if (program != null
                    && !program.takesCurrent()
                    && input.needs(network).contains(Backend.Capability.INJECT_CURRENT)) {
                throw to.error("a current reaches equations as I, but these do not use I, or define it themselves");
            }
        });
    }

    private static Network network(Setting document) {
        double dt = document.get("dt_ms").positive(1);
        int seed = seed(document);
        Setting populations = document.get("populations");
        if (populations.keys().isEmpty()) {
            throw populations.error("is missing; describe at least one population");
        }
        int firstStep = document.get("start_ms").steps(dt, 0);
        Budget budget = new Budget();
        List<Population> cells = new ArrayList<>();
        for (String name : populations.keys()) {
            checkName(populations.get(name), name);
            cells.add(new PopulationReader(name, populations.get(name), dt, seed, budget).read(firstStep));
        }
        List<Projection> links = new ArrayList<>();
        for (String name : document.get("projections").keys()) {
            Setting setting = document.get("projections").get(name);
            checkName(setting, name);
            if (populations.keys().contains(name)) {
                throw setting.error("a population has this name too; rename one of them");
            }
            links.add(new ProjectionReader(name, setting, cells, dt, seed, budget).read(firstStep));
        }
        Setting protocol = document.get("protocol");
        if (protocol.get("encoding").text("").equals("values")) {
            int input = protocol.get("input").present()
                    ? populations.keys().indexOf(protocol.get("input").oneOf(populations.keys()))
                    : 0;
            cells.set(
                    input,
                    cells.get(input).neuron() instanceof Neuron.Source
                            ? cells.get(input).with(new Neuron.Source(true))
                            : cells.get(input));
        }
        for (Projection link : links) {
            if (cells.get(link.source()).neuron().equals(new Neuron.Source(true))
                    && (link.shortTerm() != null
                            || link.equations() != null
                            || link.plasticity() != null
                            || cells.get(link.target()).neuron() instanceof Neuron.Linear)) {
                throw link.hints()
                        .error(
                                "real values pass only fixed synapses, and do not reach linear-leak neurons; send spikes",
                                "plasticity",
                                "short_term");
            }
        }
        checkEventDriven(cells, links);
        Network network = new Network(dt, cells, links);
        if (firstStep > 0 && !network.hasEquations()) {
            throw document.get("start_ms").error("sets the t of equations, and there are none; remove it");
        }
        return Schedules.read(network, document);
    }

    /** Linear-leak neurons work event by event, which the whole network must then do. */
    private static void checkEventDriven(List<Population> cells, List<Projection> links) {
        Optional<Neuron.Linear> first = cells.stream()
                .map(Population::neuron)
                .filter(Neuron.Linear.class::isInstance)
                .map(Neuron.Linear.class::cast)
                .findFirst();
        for (Population cell : cells) {
            if (first.isPresent()
                    && !(cell.neuron() instanceof Neuron.Source)
                    && !(cell.neuron() instanceof Neuron.Linear linear
                            && linear.sumFirst() == first.get().sumFirst())) {
                throw cell.hints()
                        .error(
                                "linear-leak neurons cannot be mixed with other models or another order; make them all alike",
                                "neuron");
            }
        }
        for (Projection link : links) {
            boolean sdsp = link.plasticity() != null && link.plasticity().rule() instanceof Plasticity.Sdsp;
            if (first.isEmpty()
                    ? sdsp
                    : link.shortTerm() != null
                            || link.carriesPotential()
                            || link.equations() != null
                            || link.wiring() instanceof Convolution
                            || (link.plasticity() != null && !sdsp)
                            || (!(cells.get(link.source()).neuron() instanceof Neuron.Source)
                                    && IntStream.range(0, link.wiring().axons())
                                            .anyMatch(axon -> link.wiring().delay(axon) == 0))) {
                throw link.hints()
                        .error(
                                "the rule sdsp needs linear-leak neurons, and those take only plain spikes, no other rule, and a delay from other neurons",
                                "plasticity",
                                "short_term",
                                "delay_ms");
            }
        }
    }

    static void checkName(Setting setting, String name) {
        if (!name.equals(name.strip()) || !name.matches("[^\\p{Cntrl}]{1,64}")) {
            throw setting.error("a name must have 1 to 64 characters on one line, and no space at either end");
        }
    }

    /** The {@code range} and {@code precision} of a population or projection, and where its keys stand. */
    static Hints hints(Setting setting) {
        Map<VariableKey, Double> ranges = new HashMap<>();
        Map<String, String> origins = new HashMap<>();
        origins.put("", setting.where());
        for (String variable : setting.get("range").keys()) {
            ranges.put(
                    new VariableKey(variable),
                    setting.get("range").get(variable).positive());
            origins.put("range." + variable, setting.get("range").get(variable).where());
        }
        Map<Quantity, Precision> precisions = ProfileReader.overrides(setting.get("precision"));
        for (String quantity : setting.get("precision").keys()) {
            Setting point = setting.get("precision").get(quantity).get("fraction_bits");
            if (point.present()) {
                origins.put("precision." + quantity + ".fraction_bits", point.where());
            }
        }
        setting.keys().forEach(key -> origins.put(key, setting.get(key).where()));
        if (!origins.containsKey("weight") && origins.containsKey("connect")) {
            origins.put("weight", setting.get("connect").where());
        }
        Map<VariableKey, Double> fallbacks = new HashMap<>();
        Setting fallback = setting.get("fallback_range");
        fallback.keys()
                .forEach(variable -> fallbacks.put(
                        new VariableKey(variable), fallback.get(variable).positive()));
        double probability = setting.get("connect").get("probability").number(Double.NaN);
        return new Hints(ranges, fallbacks, precisions, setting.get("unit").positive(Double.NaN), probability, origins);
    }

    private static List<Experiment.Probe> probes(Setting record, Network network) {
        List<Experiment.Probe> probes = new ArrayList<>();
        List<String> owners = Stream.concat(
                        network.populations().stream().map(Population::name),
                        network.projections().stream().map(Projection::name))
                .toList();
        for (String owner : record.allow(owners).keys()) {
            for (String variable : record.get(owner).keys()) {
                Setting probe = record.get(owner).get(variable);
                Setting which = probe.isMap()
                        ? probe.allow("indices", "every_ms", "from_ms").get("indices")
                        : probe;
                boolean listed = which.isList() || which.isMap();
                if (!listed && which.present()) {
                    which.oneOf(List.of("all"));
                }
                double dt = network.dtMs();
                probes.add(new Experiment.Probe(
                        new Variables.Key(owner, new VariableKey(variable)),
                        listed ? ListReader.indices(which, Integer.MAX_VALUE) : null,
                        probe.where(),
                        probe.isMap() ? Math.max(1, probe.get("every_ms").steps(dt, dt)) : 1,
                        probe.isMap() ? probe.get("from_ms").steps(dt, 0) : 0));
            }
        }
        return probes;
    }

    private static int seed(Setting document) {
        return document.get("network_seed").integer(0, Integer.MAX_VALUE, 1);
    }
}
