package org.spikefix.format.config;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.io.Setting;
import org.spikefix.io.Text;
import org.spikefix.network.Network;
import org.spikefix.network.Neuron;
import org.spikefix.network.Projection;
import org.spikefix.network.equations.Definition;
import org.spikefix.network.equations.Equations;

/** What a network of equations must satisfy as a whole, and the order of its actions in a step. */
final class Schedules {
    private Schedules() {}

    private record Entry(String owner, Equations.Action action) {
        String name() {
            return owner + "." + action.name();
        }
    }

    private static List<Entry> entries(Network network) {
        List<Entry> entries = new ArrayList<>();
        BiConsumer<String, @Nullable Equations> add = (owner, model) -> {
            if (model != null) {
                model.actions().forEach(action -> entries.add(new Entry(owner, action)));
            }
        };
        network.populations().forEach(p -> add.accept(p.name(), p.equations()));
        network.projections().forEach(p -> add.accept(p.name(), p.equations()));
        return entries;
    }

    /** Empty where the usual order holds. */
    static List<String> stated(Network network) {
        return entries(network).stream()
                .filter(entry -> entry.action().place() >= Equations.Trigger.FIRST_STATED)
                .sorted(Comparator.comparingInt(entry -> entry.action().place()))
                .map(Entry::name)
                .toList();
    }

    static Network read(Network network, Setting document) {
        checkLinks(network, document);
        checkSums(network);
        Setting schedule = document.get("schedule");
        if (!schedule.present()) {
            return network;
        } else if (network.projections().stream().anyMatch(p -> p.equations() == null)
                || network.populations().stream()
                        .anyMatch(p -> p.equations() == null && !(p.neuron() instanceof Neuron.Source))) {
            throw schedule.error("can be stated only where all neurons and synapses are equations; remove it");
        }
        List<Entry> entries = entries(network);
        List<String> names = entries.stream().map(Entry::name).toList();
        List<String> order =
                schedule.list().stream().map(item -> item.oneOf(names)).toList();
        for (Entry entry : entries) {
            int times = Collections.frequency(order, entry.name());
            if (times > 1 || (times == 0 && !isIdle(network, entry))) {
                throw schedule.error("must name " + entry.name() + " once");
            }
            String awaited = awaited(network, entry) + ".threshold";
            if (times > 0 && order.indexOf(awaited) > order.indexOf(entry.name())) {
                throw schedule.error(
                        entry.name() + " acts on the spikes of " + awaited + ", so it must come after that");
            }
        }
        BiFunction<String, Equations, Equations> placed = (owner, model) -> model.with(model.actions().stream()
                .map(action -> order.contains(owner + "." + action.name())
                        ? action.at(Equations.Trigger.FIRST_STATED + order.indexOf(owner + "." + action.name()))
                        : action)
                .toList());
        return new Network(
                network.dtMs(),
                network.populations().stream()
                        .map(p -> p.neuron() instanceof Neuron.Custom custom
                                ? p.with(new Neuron.Custom(placed.apply(p.name(), custom.equations())))
                                : p)
                        .toList(),
                network.projections().stream()
                        .map(p -> p.with(placed.apply(p.name(), Objects.requireNonNull(p.equations()))))
                        .toList());
    }

    /** Every population has an update and a threshold, though they may hold nothing. */
    private static boolean isIdle(Network network, Entry entry) {
        Equations model = network.isPopulation(entry.owner())
                ? network.population(entry.owner()).equations()
                : null;
        return model != null
                && entry.action().code().isEmpty()
                && (entry.action().trigger() == Equations.Trigger.THRESHOLD
                        || (model.refractory().isEmpty()
                                && model.definitions().stream()
                                        .noneMatch(line -> line.kind() == Definition.Kind.DERIVATIVE)));
    }

    /** The population whose spikes set an action off; empty for none. */
    private static String awaited(Network network, Entry entry) {
        return switch (entry.action().trigger()) {
            case RESET -> entry.owner();
            case ON_PRE ->
                network.populations()
                        .get(network.projection(entry.owner()).source())
                        .name();
            case ON_POST ->
                network.populations()
                        .get(network.projection(entry.owner()).target())
                        .name();
            default -> "";
        };
    }

    private static void checkLinks(Network network, Setting document) {
        List<String> owners =
                entries(network).stream().map(Entry::owner).distinct().toList();
        for (String part : owners) {
            Setting linked = network.isPopulation(part)
                    ? document.get("populations").get(part).get("neuron")
                    : document.get("projections").get(part).get("synapse");
            Objects.requireNonNull(network.equations(part)).links().forEach((name, link) -> {
                Setting where = linked.get("linked").get(name);
                String owner = where.get("of").oneOf(owners);
                Equations other = Objects.requireNonNull(network.equations(owner));
                List<String> variables = Stream.concat(other.variables().keySet().stream(), Stream.of(other.weight()))
                        .filter(one -> !one.isEmpty() && !Equations.OWN.containsKey(one))
                        .toList();
                int size = size(network, owner);
                if (!variables.contains(link.variable())) {
                    throw where.error(Text.quote(link.variable()) + " is no variable of " + owner + "; "
                            + Text.suggest(link.variable(), variables));
                } else if (link.indices().length == 0
                        ? size != size(network, part)
                        : link.indices().length != size(network, part)
                                || Arrays.stream(link.indices()).anyMatch(i -> i >= size)) {
                    throw where.error("needs 'neurons': for each of the " + size(network, part)
                            + " here, a number from 0 to " + (size - 1));
                }
            });
        }
    }

    /** A sum takes the place of what was there, so a second one would hide the first. */
    private static void checkSums(Network network) {
        Map<List<Object>, List<Equations.Action>> seen = new HashMap<>();
        for (Entry entry : entries(network)) {
            Equations.Action sum = entry.action();
            if (sum.trigger() != Equations.Trigger.SUMMED) {
                continue;
            }
            Projection projection = network.projection(entry.owner());
            List<Equations.Action> others = seen.computeIfAbsent(
                    List.of(
                            sum.name().endsWith("_pre") ? projection.source() : projection.target(),
                            sum.name().replaceFirst("_(pre|post)$", "")),
                    key -> new ArrayList<>());
            if (others.stream().anyMatch(other -> other.from() < sum.to() && sum.from() < other.to())) {
                throw projection
                        .hints()
                        .error(
                                "another projection sums into " + sum.name()
                                        + " too; give each a variable of its own, and add those",
                                "synapse");
            }
            others.add(sum);
        }
    }

    private static int size(Network network, String name) {
        return network.isPopulation(name)
                ? network.population(name).size()
                : network.projection(name).wiring().synapses();
    }
}
