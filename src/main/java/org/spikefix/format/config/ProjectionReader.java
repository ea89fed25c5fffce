package org.spikefix.format.config;

import java.util.List;
import org.spikefix.io.Budget;
import org.spikefix.io.Names;
import org.spikefix.io.Setting;
import org.spikefix.io.Yaml;
import org.spikefix.network.Neuron;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.network.Wiring;

/** Reads one projection. */
final class ProjectionReader {

    private final String name;
    private final Setting setting;
    private final List<Population> populations;
    private final double dt;
    private final int seed;
    private final Budget budget;

    ProjectionReader(String name, Setting setting, List<Population> populations, double dt, int seed, Budget budget) {
        this.name = name;
        Setting synapse = setting.get("synapse");
        // A synapse such as 'g_post += 6' has no use for a weight.
        this.setting = synapse.present()
                        && !setting.get("weight").present()
                        && !setting.get("connect").get("file").present()
                        && !EquationsReader.usesWeight(synapse)
                ? setting.with(List.of("weight"), Yaml.literal("1", setting.where()))
                : setting;
        this.populations = populations;
        this.dt = dt;
        this.seed = seed;
        this.budget = budget;
    }

    Projection read(int firstStep) {
        setting.allow(
                "from",
                "to",
                "receptor",
                "connect",
                "weight",
                "weight_scale",
                "delay_ms",
                "carries",
                "plasticity",
                "short_term",
                "synapse",
                "range",
                "precision");
        List<String> names = populations.stream().map(Population::name).toList();
        int source = names.indexOf(setting.get("from").oneOf(names));
        int target = names.indexOf(setting.get("to").oneOf(names));
        Population from = populations.get(source);
        Population to = populations.get(target);
        Setting carries = setting.get("carries");
        boolean potential = carries.present()
                && carries.oneOf(List.of("spikes", "potential")).equals("potential");
        if (potential) {
            checkPotential(from);
        }
        Setting synapse = setting.get("synapse");
        if (synapse.present()) {
            checkSynapse();
        }
        boolean inTime = synapse.present()
                || source < target
                || from.neuron().firesFirst()
                || to.neuron() instanceof Neuron.Source;
        // These rules see a spike before it arrives.
        boolean early = List.of("deferred", "program")
                .contains(setting.get("plasticity").get("rule").text(""));
        if (early && (potential || setting.get("short_term").present())) {
            throw setting.get("plasticity").error("this rule takes plain spikes only; remove short_term or carries");
        }
        boolean byEvents = from.neuron() instanceof Neuron.Linear;
        int usualDelay = (inTime || potential) && !early && !byEvents ? 0 : 1;
        String kind = setting.get("connect").get("kind").text("");
        Connections connections = kind.equals(ConvolutionReader.KIND)
                ? ConvolutionReader.read(
                        name, setting, from, to, setting.get("delay_ms").steps(dt, usualDelay * dt), seed, budget)
                : LatticeReader.KINDS.containsKey(kind)
                        ? LatticeReader.read(
                                setting, from, to, setting.get("delay_ms").steps(dt, usualDelay * dt), budget)
                        : new ListReader(name, setting, from, to, dt, seed, budget).read(usualDelay);
        double scale = setting.get("weight_scale").positive(1);
        connections = new Connections(
                connections.wiring(), connections.weights().map(weight -> weight * scale), connections.order());
        checkDelays(connections.wiring(), usualDelay, from, to);

        Setting plasticity = setting.get("plasticity");
        return new Projection(
                name,
                source,
                target,
                synapse.present() ? Projection.DIRECT : receptor(to),
                connections.wiring(),
                connections.weights(),
                potential,
                plasticity.present() ? new PlasticityReader(plasticity, dt, scale).read(connections) : null,
                setting.get("short_term").present() ? shortTerm(setting.get("short_term")) : null,
                ExperimentReader.hints(setting),
                synapse.present()
                        ? new EquationsReader(
                                        synapse,
                                        dt,
                                        firstStep,
                                        new ValuesReader(connections.wiring().pattern(), seed, name))
                                .synapse(connections, from, to)
                        : null);
    }

    /** Neurons of equations have no direct input, so their {@code v} stands in for it. */
    private int receptor(Population to) {
        List<String> receptors = to.receptorNames();
        Setting receptor = setting.get("receptor");
        return receptor.present() || (to.equations() != null && !receptors.contains("v"))
                ? receptors.indexOf(receptor.oneOf(receptors))
                : to.equations() != null ? receptors.indexOf("v") : Projection.DIRECT;
    }

    private void checkSynapse() {
        for (String key : List.of("receptor", "carries", "plasticity", "short_term")) {
            if (setting.get(key).present()) {
                throw setting.get(key)
                        .error(
                                "cannot stand beside 'synapse', whose equations say all that it does; keep one of the two");
            }
        }
        if (setting.get("connect").get("kind").text("").equals(ConvolutionReader.KIND)) {
            throw setting.get("synapse")
                    .error("a convolution shares its weights, and has no state for each synapse; use 'receptor'");
        }
    }

    private void checkPotential(Population from) {
        if (from.neuron() instanceof Neuron.Source) {
            throw setting.get("carries").error("'" + from.name() + "' is a spike source, and has no potential");
        } else if (from.equations() != null) {
            throw setting.get("carries")
                    .error("'" + from.name()
                            + "' has equations; pass on one of its variables with a summed variable in 'synapse'");
        }
        for (String key : List.of("delay_ms", "short_term")) {
            if (setting.get(key).present()) {
                throw setting.get(key).error("applies to spikes, but this projection carries potentials; remove it");
            }
        }
    }

    private void checkDelays(Wiring wiring, int least, Population from, Population to) {
        for (int axon = 0; axon < wiring.axons(); axon++) {
            if (wiring.delay(axon) < least) {
                throw setting.get("delay_ms")
                        .error("0 is too soon for a spike of '" + from.name() + "'; give at least " + Names.of(dt)
                                + " ms"
                                + (populations.indexOf(from) <= populations.indexOf(to)
                                        ? ""
                                        : ", or list it before '" + to.name() + "'"));
            }
            if (wiring.delay(axon) > Wiring.MAX_DELAY_STEPS) {
                throw setting.get("delay_ms").error("is longer than the limit of " + Wiring.MAX_DELAY_STEPS + " steps");
            }
        }
    }

    private Projection.ShortTerm shortTerm(Setting section) {
        section.allow("utilisation", "facilitation_ms", "depression_ms", "scale");
        double utilisation = section.get("utilisation").between(1e-6, 1, 0.5);
        return new Projection.ShortTerm(
                utilisation,
                PlasticityReader.timeConstant(section.get("facilitation_ms"), 5, dt),
                PlasticityReader.timeConstant(section.get("depression_ms"), 110, dt),
                section.get("scale").positive(1 / utilisation));
    }
}
