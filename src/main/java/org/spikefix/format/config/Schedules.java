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
import org.jspecify.annotations.Nullable;
import org.spikefix.io.Setting;
import org.spikefix.io.Text;
import org.spikefix.network.Network;
import org.spikefix.network.Neuron;
import org.spikefix.network.Population;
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
        checkLinks(network, document.get("populations"));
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

    private static void checkLinks(Network network, Setting populations) {
        for (Population population : network.populations()) {
            Equations model = population.equations();
            (model == null ? Map.<String, Equations.Link>of() : model.links()).forEach((name, link) -> {
                Setting where = populations
                        .get(population.name())
                        .get("neuron")
                        .get("linked")
                        .get(name);
                Population other = network.population(where.get("population")
                        .oneOf(network.populations().stream()
                                .filter(p -> p.equations() != null)
                                .map(Population::name)
                                .toList()));
                if (!other.receptorNames().contains(link.variable())) {
                    throw where.error(Text.quote(link.variable()) + " is no variable of " + other.name() + "; "
                            + Text.suggest(link.variable(), other.receptorNames()));
                } else if (link.indices().length == 0
                        ? other.size() != population.size()
                        : link.indices().length != population.size()
                                || Arrays.stream(link.indices()).anyMatch(i -> i >= other.size())) {
                    throw where.error("needs 'neurons': for each of the " + population.size()
                            + " here, a number from 0 to " + (other.size() - 1));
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
}
