package org.spikefix.report;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.spikefix.analysis.compare.CoSimulation;
import org.spikefix.engine.Variables;
import org.spikefix.io.Json;
import org.spikefix.io.Names;
import org.spikefix.network.VariableKey;
import org.spikefix.run.Deployment;

/** A device against the engine, as text and as JSON. */
public record CoSimulationView(Deployment deployment, String device, List<CoSimulation> seeds) {
    public Optional<CoSimulation.Difference> first() {
        return seeds.stream()
                .flatMap(seed -> Stream.ofNullable(seed.difference()))
                .min(Comparator.comparingInt(CoSimulation.Difference::step));
    }

    public String text() {
        StringBuilder text = new StringBuilder(device + " against the " + deployment.arithmetic()
                + " engine, comparing spikes"
                + seeds.get(0).compared().stream().map(key -> ", " + key).collect(Collectors.joining()) + "\n");
        for (CoSimulation seed : seeds) {
            CoSimulation.Difference d = seed.difference();
            text.append("seed " + seed.seed() + ": "
                    + (d == null
                            ? "identical over " + seed.steps() + " steps and " + seed.spikes() + " spikes"
                                    + (seed.cycles() > 0
                                            ? ", " + Names.of((double) seed.cycles() / seed.steps())
                                                    + " clock cycles a step"
                                            : "")
                            : "differs in step " + d.step() + ", in " + d.variable() + " of " + d.place()
                                    + "\n  engine  " + shown(d, d.engine()) + "\n  device  " + shown(d, d.device())
                                    + "\n  before  " + shown(d, d.before()) + "\n  inputs  "
                                    + (d.inputs().isEmpty() ? "no spike" : String.join(", ", d.inputs())))
                    + "\n");
        }
        return text.toString();
    }

    private String shown(CoSimulation.Difference difference, double value) {
        Variables.Key key = difference.variable();
        return Double.isNaN(value)
                ? "the starting value"
                : Json.number(value)
                        + deployment.compiled().image().blocks().stream()
                                .filter(block -> block.name().equals(key.owner())
                                        && !key.name().equals(VariableKey.SPIKES))
                                .map(block -> " (code " + block.slot(key.name()).code(value) + ")")
                                .findFirst()
                                .orElse("");
    }

    public Json json() {
        Json first = first().map(d -> new Json()
                        .put("step", d.step())
                        .put(
                                "population",
                                deployment
                                        .experiment()
                                        .network()
                                        .populations()
                                        .get(d.population())
                                        .name())
                        .put("neuron", d.neuron())
                        .put("owner", d.variable().owner())
                        .put("variable", d.variable().name())
                        .put("index", d.index())
                        .put("engine", d.engine())
                        .put("device", d.device())
                        .put("before", d.before())
                        .put("inputs", d.inputs()))
                .orElse(null);
        return new Json()
                .put("profile", deployment.arithmetic())
                .put("device", device)
                .put("identical", first == null)
                .put("first_divergence", first)
                .put(
                        "compared",
                        seeds.get(0).compared().stream()
                                .map(Variables.Key::toString)
                                .toList())
                .put(
                        "seeds",
                        seeds.stream()
                                .map(seed -> new Json()
                                        .put("seed", seed.seed())
                                        .put("steps", seed.steps())
                                        .put("spikes", seed.spikes())
                                        .put("cycles", seed.cycles()))
                                .toList());
    }
}
