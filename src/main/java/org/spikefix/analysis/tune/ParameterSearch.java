package org.spikefix.analysis.tune;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.spikefix.rewrite.Rewrite;
import org.spikefix.run.Adaptation;
import org.spikefix.run.Workers;

/** Lowers a loss one parameter at a time: first over its whole range, then ever nearer to its best value. */
final class ParameterSearch {
    /** A smaller gain is taken for noise. */
    private static final double LEAST_GAIN = 0.02;

    private static final int GRID = 4;
    private static final int FINE_GRID = 8;

    private final Loss loss;
    private final Workers workers;
    private final double enough;
    private final Map<Map<String, Double>, Double> known = new HashMap<>();
    private Map<String, Double> best = new TreeMap<>();

    /** What is to be lowered. */
    interface Loss {
        /** Infinite for choices that cannot run. It may stop early, with any value above {@code toBeat}. */
        double of(Map<String, Double> choices, double toBeat);

        /** Counted in work and not in time, so that the result is the same on any machine. */
        default boolean isSpent() {
            return false;
        }
    }

    /** A parameter under the name by which it is chosen. */
    record Axis(String name, double usual, double low, double high) {
        static Axis of(String name, Rewrite.Parameter parameter) {
            return new Axis(name, parameter.value(), parameter.low(), parameter.high());
        }

        static List<Axis> of(List<Rewrite> families) {
            return families.stream()
                    .map(family -> family.parameters().get(0))
                    .map(parameter -> of(parameter.name(), parameter))
                    .toList();
        }

        static List<Axis> of(Adaptation adaptation, Predicate<String> owner) {
            return adaptation.remedied().stream()
                    .filter(refusal -> owner.test(refusal.owner().name()))
                    .flatMap(refusal -> Objects.requireNonNull(refusal.remedy()).parameters().stream()
                            .map(parameter -> of(Adaptation.key(refusal, parameter), parameter)))
                    .distinct()
                    .toList();
        }

        boolean isWhole() {
            return name.contains("whole doublings") || name.contains("shift");
        }
    }

    /** It stops at a loss of {@code enough}. */
    ParameterSearch(Loss loss, Workers workers, double enough) {
        this.loss = loss;
        this.workers = workers;
        this.enough = enough;
        known.put(best, loss.of(best, Double.POSITIVE_INFINITY));
    }

    double least() {
        return Objects.requireNonNull(known.get(best));
    }

    /** Returns the values that differ from the usual ones. */
    Map<String, Double> minimise(List<Axis> axes, int rounds) {
        for (int round = 0; round < rounds; round++) {
            for (Axis axis : axes) {
                if (least() <= enough || loss.isSpent()) {
                    return best;
                }
                double now = best.getOrDefault(axis.name(), axis.usual());
                double span = axis.high() - axis.low();
                double step = Math.scalb(span / FINE_GRID, 1 - round);
                int points = axis.isWhole() ? (int) Math.min(FINE_GRID, span) : GRID;
                DoubleStream values = round == 0
                        ? IntStream.rangeClosed(0, points).mapToDouble(k -> axis.low() + span * k / points)
                        : DoubleStream.of(now - step, now + step);
                tryAll(
                        axis,
                        values.map(value -> axis.isWhole() ? Math.rint(value) : value)
                                .filter(value -> value != now && value >= axis.low() && value <= axis.high())
                                .distinct()
                                .boxed()
                                .sorted(Comparator.comparingDouble(value -> Math.abs(value - now)))
                                .toList());
            }
        }
        return best;
    }

    private void tryAll(Axis axis, List<Double> values) {
        List<Map<String, Double>> fresh = values.stream()
                .<Map<String, Double>>map(value -> {
                    Map<String, Double> choices = new TreeMap<>(best);
                    choices.put(axis.name(), value);
                    choices.remove(axis.name(), axis.usual());
                    return choices;
                })
                .filter(choices -> !known.containsKey(choices))
                .toList();
        double toBeat = least() * (1 - LEAST_GAIN);
        List<Double> losses = workers.map(axis.name(), fresh, choices -> loss.of(choices, toBeat));
        for (int k = 0; k < fresh.size(); k++) {
            known.put(fresh.get(k), losses.get(k));
            best = losses.get(k) < least() * (1 - LEAST_GAIN) ? fresh.get(k) : best;
        }
    }
}
