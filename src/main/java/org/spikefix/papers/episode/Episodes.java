package org.spikefix.papers.episode;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Spikes;
import org.spikefix.experiment.GroupWeights;
import org.spikefix.experiment.Measures;
import org.spikefix.experiment.Outcome;
import org.spikefix.experiment.Protocol;
import org.spikefix.experiment.ProtocolContext;
import org.spikefix.experiment.Session;
import org.spikefix.experiment.Stats;
import org.spikefix.io.Setting;
import org.spikefix.network.Draws;
import org.spikefix.network.Projection;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;

/**
 * Presents episodes, which are sequences of ensembles of input neurons, each with one member left out. A new ensemble
 * enters in every slow cycle, and the newest few are driven in fast cycles of their own, the oldest first.
 */
public final class Episodes implements Protocol {
    public static final List<String> KEYS = List.of(
            "input",
            "cells",
            "blocks",
            "presentations",
            "probes",
            "episodes",
            "ensembles",
            "ensemble_size",
            "repeat",
            "slow_cycle_ms",
            "fast_cycle_ms",
            "newest_at_ms",
            "spikes",
            "cue_spikes");

    private static final int EARLY = 20;
    private static final int FINAL = 40;
    private static final int CURVE = 10;

    private final ProtocolContext context;
    private final int input;
    private final int cells;
    private final int blocks;
    private final int presentations;
    private final int probes;
    private final int episodes;
    private final int ensembles;
    private final int ensembleSize;
    private final int repeat;
    private final int slow;
    private final int fast;
    private final int newestAt;
    private final double[] spikesByAge;
    private final int cueSpikes;
    /** The cells that each input neuron reaches. */
    private final int[][] reached;

    public Episodes(Setting setting, ProtocolContext context) {
        this.context = context;
        input = context.population(setting.get("input"), 0);
        cells = context.neurons(setting.get("cells"));
        blocks = setting.get("blocks").integer(1, 100, 3);
        presentations = setting.get("presentations").integer(1, 10_000, 200);
        probes = setting.get("probes").integer(0, 10_000, 12);
        episodes = setting.get("episodes").integer(1, 1000, 4);
        ensembles = setting.get("ensembles").integer(10, 1000, 30);
        ensembleSize = setting.get("ensemble_size").integer(2, context.size(input), 4);
        repeat = setting.get("repeat").integer(1, 100, 1);
        slow = Math.max(1, setting.get("slow_cycle_ms").steps(context.dt(), 143));
        fast = Math.max(1, setting.get("fast_cycle_ms").steps(context.dt(), 20));
        newestAt = setting.get("newest_at_ms").steps(context.dt(), 61.5);
        spikesByAge =
                setting.get("spikes").present() ? setting.get("spikes").numbers() : new double[] {2.4, 1.8, 1.2, 0.6};
        if (spikesByAge.length == 0) {
            throw setting.get("spikes").error("is empty; give the spikes of each driven ensemble, the newest first");
        }
        cueSpikes = setting.get("cue_spikes").integer(0, fast, 0);
        Wiring wiring = context.projection(setting, input, cells).wiring();
        reached = new int[context.size(input)][0];
        for (int axon = 0; axon < wiring.axons(); axon++) {
            IntStream targets =
                    IntStream.range(wiring.start(axon), wiring.start(axon + 1)).map(wiring::target);
            reached[wiring.sender(axon)] = IntStream.concat(Arrays.stream(reached[wiring.sender(axon)]), targets)
                    .toArray();
        }
    }

    @Override
    public void run(Session session, Measures measures) {
        Presenter presenter = new Presenter(session);
        List<Projection> plastic = context.projections(cells, cells).stream()
                .filter(p -> p.plasticity() != null)
                .toList();
        List<int[][][]> sets = new ArrayList<>();
        List<double[]> changes = new ArrayList<>();
        DoubleStream.Builder curve = DoubleStream.builder();
        for (int block = 1; block <= blocks; block++) {
            int[][][] set = deal(session.draws("episodes").at(block, 0));
            sets.add(set);
            double[] before = plastic.isEmpty()
                    ? new double[0]
                    : session.weights(plastic.get(0)).toArray();
            List<Recall> shown = presenter.present(set, presentations);
            String prefix = "block" + block + "_";
            Recall.sum(shown.subList(Math.max(0, presentations - FINAL), presentations))
                    .measure(prefix, measures);
            Recall.sum(shown.subList(0, Math.min(EARLY, presentations))).measure(prefix + "early_", measures);
            for (int k = 0; k + CURVE <= presentations; k += CURVE) {
                curve.add(Recall.sum(shown.subList(k, k + CURVE)).prospection());
            }
            plastic.forEach(projection -> measureWeights(session, projection, set, prefix, measures));
            if (!plastic.isEmpty()) {
                double[] after = session.weights(plastic.get(0)).toArray();
                changes.add(IntStream.range(0, after.length)
                        .mapToDouble(s -> after[s] - before[s])
                        .toArray());
            }
            if (context.network().populations().get(cells).homeostasis() != null) {
                measures.put(
                        prefix + "scale",
                        Stats.mean(session.variable(context.name(cells), VariableKey.SCALE)
                                .toArray()));
            }
        }
        session.set(Backend.Switch.LEARNING, false);
        for (int block = 1; probes > 0 && block <= blocks; block++) {
            Recall.sum(presenter.present(sets.get(block - 1), probes)).measure("block" + block + "_probe_", measures);
        }
        for (int a = 0; a < changes.size(); a++) {
            for (int b = a + 1; b < changes.size(); b++) {
                measures.put("cosine_" + (a + 1) + "_" + (b + 1), Stats.cosine(changes.get(a), changes.get(b)));
            }
        }
        measures.put("most_spikes_in_a_cycle", presenter.busiest);
        measures.putCurve("prospection", "ten presentations", curve.build().toArray());
        if (cueSpikes > 0) {
            measures.put("replayed_forward", replay(session, sets.get(blocks - 1)[0], true));
            measures.put("replayed_backward", replay(session, sets.get(blocks - 1)[0], false));
        }
    }

    /** Input neurons by episode, ensemble and member. They are dealt without reuse where there are just enough. */
    private int[][][] deal(Draws draws) {
        int size = context.size(input);
        int[] deck = draws.permutation(size);
        boolean reuse = (long) episodes * ensembles * ensembleSize != size;
        int[][][] set = new int[episodes][ensembles][];
        for (int n = 0; n < episodes * ensembles; n++) {
            set[n / ensembles][n % ensembles] = reuse
                    ? Arrays.copyOf(draws.permutation(size), ensembleSize)
                    : Arrays.copyOfRange(deck, n * ensembleSize, (n + 1) * ensembleSize);
        }
        return set;
    }

    private int[] cellsOf(int... inputs) {
        return Arrays.stream(inputs)
                .flatMap(i -> Arrays.stream(reached[i]))
                .distinct()
                .toArray();
    }

    private void measureWeights(
            Session session, Projection projection, int[][][] set, String prefix, Measures measures) {
        int[] ensembleOf = new int[context.size(cells)];
        Arrays.fill(ensembleOf, -1);
        for (int n = 0; n < episodes * ensembles; n++) {
            for (int cell : cellsOf(set[n / ensembles][n % ensembles])) {
                ensembleOf[cell] = n;
            }
        }
        GroupWeights weights = new GroupWeights(
                projection.wiring(), session.weights(projection).toArray(), episodes * ensembles, i -> ensembleOf[i]);
        for (int m : new int[] {-1, 0, 1, 2, 4}) {
            double[] means = IntStream.range(0, episodes * ensembles)
                    .filter(n -> Recall.counts(n % ensembles, ensembles))
                    .mapToDouble(n -> weights.mean(n, n + m))
                    .toArray();
            measures.put(
                    prefix + projection.name() + (m < 0 ? "_behind_" : "_ahead_") + Math.abs(m), Stats.mean(means));
        }
    }

    /** Cues the two ensembles at one end, and counts those beyond that then fire, half their cells each, in order. */
    private int replay(Session session, int[][] episode, boolean forward) {
        session.startTrial();
        session.reset();
        double[] first = new double[context.size(cells)];
        Arrays.fill(first, Double.POSITIVE_INFINITY);
        IntFunction<int[]> nth = n -> episode[forward ? n : ensembles - 1 - n];
        for (int step = 0; step < ensembles * slow; step++) {
            if (step < 2 * fast && step % fast * cueSpikes % fast < cueSpikes) {
                Arrays.stream(nth.apply(step / fast)).forEach(neuron -> session.force(input, neuron));
            }
            session.step();
            Spikes fired = session.spikes(cells);
            for (int k = 0; k < fired.size(); k++) {
                first[fired.get(k)] = Math.min(first[fired.get(k)], step);
            }
        }
        IntToDoubleFunction time = n -> Arrays.stream(cellsOf(nth.apply(n)))
                .mapToDouble(cell -> first[cell])
                .sorted()
                .skip((cellsOf(nth.apply(n)).length - 1) / 2)
                .findFirst()
                .orElse(Double.POSITIVE_INFINITY);
        // Two places back, since neighbours share spikes and may swap.
        return (int) IntStream.range(2, ensembles)
                .takeWhile(n ->
                        Double.isFinite(time.applyAsDouble(n)) && time.applyAsDouble(n) > time.applyAsDouble(n - 2))
                .count();
    }

    /** Keeps the newest ensembles from one presentation to the next, since they follow without a pause. */
    private final class Presenter {
        private final Session session;
        private final Draws choices;
        private final Draws firing;
        private final int[][] newest = new int[spikesByAge.length][0];
        private int busiest;

        Presenter(Session session) {
            this.session = session;
            choices = session.draws("presentation");
            firing = session.draws("ensemble spikes");
        }

        List<Recall> present(int[][][] set, int times) {
            List<Recall> shown = new ArrayList<>();
            for (int n = 0; n < times; n++) {
                session.startTrial();
                shown.add(presentOne(set[session.now(choices).below(episodes)]));
            }
            return shown;
        }

        private Recall presentOne(int[][] episode) {
            int[][] members = Arrays.stream(episode).map(Episodes.this::cellsOf).toArray(int[][]::new);
            Recall recall = new Recall(members, context.size(cells), repeat * slow * context.dt());
            for (int k = 0; k < ensembles; k++) {
                int[] ensemble = episode[k];
                int dropped = ensemble[choices.below(ensembleSize)];
                int[] kept = Arrays.stream(ensemble)
                        .filter(neuron -> neuron != dropped)
                        .toArray();
                System.arraycopy(newest, 0, newest, 1, newest.length - 1);
                newest[0] = kept;
                int[] counts = new int[context.size(cells)];
                for (int cycle = 0; cycle < repeat; cycle++) {
                    busiest = Math.max(busiest, runCycle(counts));
                }
                recall.add(k, counts, cellsOf(kept), cellsOf(dropped));
            }
            return recall;
        }

        private int runCycle(int[] counts) {
            int total = 0;
            for (int step = 0; step < slow; step++) {
                int age = Math.floorDiv(newestAt + fast - 1 - step, fast);
                if (age >= 0 && age < newest.length) {
                    session.now(firing);
                    for (int neuron : newest[age]) {
                        if (firing.uniform() < spikesByAge[age] / fast) {
                            session.force(input, neuron);
                        }
                    }
                }
                session.step();
                Spikes fired = session.spikes(cells);
                for (int k = 0; k < fired.size(); k++) {
                    counts[fired.get(k)]++;
                }
                total += fired.size();
            }
            return total;
        }
    }

    @Override
    public Outcome outcome() {
        return new Outcome("block1_prospection", 0.25);
    }

    @Override
    public int trials() {
        return blocks * (presentations + probes) + (cueSpikes > 0 ? 2 : 0);
    }
}
