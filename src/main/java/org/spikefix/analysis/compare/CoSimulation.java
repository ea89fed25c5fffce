package org.spikefix.analysis.compare;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.compile.Layout;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variables;
import org.spikefix.experiment.Recording;
import org.spikefix.experiment.Run;
import org.spikefix.experiment.Session;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;
import org.spikefix.run.Deployment;

/**
 * The engine and a device on the same image, step by step, up to their first difference.
 *
 * @param compared the variables that the device lets us read
 */
public record CoSimulation(
        int seed, int steps, int spikes, long cycles, List<Variables.Key> compared, @Nullable Difference difference) {
    /** A variable with more entries is read only now and then, and the run is repeated to find the step. */
    private static final int LARGE = 1 << 16;

    private static final int PERIOD = 1024;
    private static final int MOST_INPUTS = 12;

    /**
     * The first value that differs; its variable is "spikes" if it is a count of those.
     *
     * @param population with {@code neuron}: the neuron itself, or the target of a synapse
     * @param before the value that both had at the end of the step before; NaN if it is not known
     * @param inputs the spikes of this step, and those on their way, that reach the neuron
     */
    public record Difference(
            int step,
            Variables.Key variable,
            int index,
            String place,
            int population,
            int neuron,
            double engine,
            double device,
            double before,
            List<String> inputs) {}

    public static CoSimulation of(Deployment deployment, int seed, IntFunction<Backend> devices) {
        Watch first = new Watch(deployment, Integer.MAX_VALUE);
        CoSimulation result = first.run(seed, devices);
        return result.difference == null || !first.largeDiffers
                ? result
                : new Watch(deployment, first.lastClean + 1).run(seed, devices);
    }

    private static final class Watch {
        private final Deployment deployment;
        private final Layout layout;
        private final int closelyFrom;
        private final Map<Variables.Key, double[]> previous = new HashMap<>();
        /** These show whether the image was loaded, and are read after the first step only. */
        private final Set<Variables.Key> fixedWeights;

        private @Nullable Difference difference;
        private boolean largeDiffers;
        private int lastClean = -1;

        Watch(Deployment deployment, int closelyFrom) {
            this.deployment = deployment;
            this.closelyFrom = closelyFrom;
            layout = deployment.compiled().image().layout();
            fixedWeights = layout.links().stream()
                    .filter(link -> link.learning() instanceof Layout.Static)
                    .map(link -> new Variables.Key(link.name(), VariableKey.WEIGHT))
                    .collect(Collectors.toSet());
        }

        CoSimulation run(int seed, IntFunction<Backend> devices) {
            Backend engine = deployment.start(seed);
            try (Backend device = devices.apply(seed)) {
                List<Variables.Key> keys = engine.variables().evolving().stream()
                        .filter(device.variables().evolving()::contains)
                        .toList();
                Run run = deployment.experiment().run(new LockstepBackend(engine, device), seed, session -> {
                    int step = session.recording().steps() - 1;
                    if (differs(
                            engine,
                            device,
                            keys,
                            session.recording(),
                            step >= closelyFrom || step % PERIOD == PERIOD - 1)) {
                        throw new Session.Halt("a difference");
                    }
                });
                // What a protocol writes after its last step is written to both, so this sees only the last step.
                differs(engine, device, keys, run.spikes(), true);
                return new CoSimulation(
                        seed, run.spikes().steps(), run.spikes().size(), device.cycles(), keys, difference);
            }
        }

        private boolean differs(
                Backend engine, Backend device, List<Variables.Key> keys, Recording spikes, boolean all) {
            for (int p = 0; p < layout.groups().size(); p++) {
                compare(
                        new Variables.Key(layout.groups().get(p).name(), VariableKey.SPIKES),
                        counts(engine, p),
                        counts(device, p),
                        spikes);
            }
            for (Variables.Key key : keys) {
                boolean fixed = fixedWeights.contains(key);
                boolean large = !fixed && engine.variables().get(key).size() > LARGE;
                if (fixed ? !previous.containsKey(key) : all || !large) {
                    largeDiffers |= compare(
                                    key,
                                    engine.variables().get(key).toArray(),
                                    device.variables().get(key).toArray(),
                                    spikes)
                            && large;
                }
            }
            lastClean = all && difference == null ? spikes.steps() - 1 : lastClean;
            return difference != null;
        }

        private double[] counts(Backend backend, int population) {
            double[] counts = new double[layout.groups().get(population).size()];
            IntStream.range(0, backend.spikes(population).size())
                    .forEach(k -> counts[backend.spikes(population).get(k)]++);
            return counts;
        }

        private boolean compare(Variables.Key key, double[] engine, double[] device, Recording spikes) {
            int index = Arrays.mismatch(engine, device);
            double[] before = previous.put(key, engine);
            if (index >= 0 && difference == null) {
                difference = describe(
                        key, index, engine[index], device[index], before == null ? Double.NaN : before[index], spikes);
            }
            return index >= 0;
        }

        private Difference describe(
                Variables.Key key, int index, double engine, double device, double before, Recording spikes) {
            int population =
                    layout.groups().stream().map(Layout.Group::name).toList().indexOf(key.owner());
            int neuron = index;
            String from = "";
            for (Layout.Link link : layout.links().stream()
                    .filter(link -> link.name().equals(key.owner()))
                    .toList()) {
                Wiring wiring = link.wiring();
                boolean ofSender =
                        key.name().equals(VariableKey.EFFICACY) || key.name().equals(VariableKey.PRE_TRACE);
                population = ofSender ? link.source() : link.target();
                neuron = ofSender
                        ? wiring.sender(index)
                        : key.name().equals(VariableKey.WEIGHT) ? wiring.target(index) : index;
                if (key.name().equals(VariableKey.WEIGHT)) {
                    from = name(
                                    link.source(),
                                    wiring.sender(IntStream.range(0, wiring.axons())
                                            .filter(axon -> wiring.start(axon + 1) > index)
                                            .findFirst()
                                            .orElseThrow()))
                            + " to ";
                }
            }
            return new Difference(
                    spikes.steps() - 1,
                    key,
                    index,
                    from + name(population, neuron),
                    population,
                    neuron,
                    engine,
                    device,
                    before,
                    inputs(population, neuron, spikes));
        }

        private List<String> inputs(int population, int neuron, Recording spikes) {
            int step = spikes.steps() - 1;
            IntFunction<IntStream> during = when -> IntStream.range(spikes.firstFrom(when), spikes.firstFrom(when + 1));
            List<String> inputs = new ArrayList<>();
            during.apply(step)
                    .filter(k -> spikes.population(k) == population && spikes.neuron(k) == neuron)
                    .forEach(k -> inputs.add("its own spike"));
            for (int e : layout.linksInto(population)) {
                Layout.Link link = layout.links().get(e);
                Wiring wiring = link.wiring();
                for (int a = 0; a < wiring.axons() && inputs.size() < MOST_INPUTS; a++) {
                    int axon = a;
                    if (during.apply(step - wiring.delay(axon))
                                    .anyMatch(k -> spikes.population(k) == link.source()
                                            && spikes.neuron(k) == wiring.sender(axon))
                            && IntStream.range(wiring.start(axon), wiring.start(axon + 1))
                                    .anyMatch(s -> wiring.target(s) == neuron)) {
                        inputs.add(
                                "a spike of " + name(link.source(), wiring.sender(axon)) + " through " + link.name());
                    }
                }
            }
            return inputs;
        }

        private String name(int population, int neuron) {
            return layout.groups().get(population).name() + "[" + neuron + "]";
        }
    }
}
