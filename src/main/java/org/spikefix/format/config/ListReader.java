package org.spikefix.format.config;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.spikefix.io.ArrayFile;
import org.spikefix.io.Budget;
import org.spikefix.io.Columns;
import org.spikefix.io.Csv;
import org.spikefix.io.Setting;
import org.spikefix.io.Tensor;
import org.spikefix.network.Draws;
import org.spikefix.network.Population;
import org.spikefix.network.Values;
import org.spikefix.network.Wiring;

/** Reads dense and sparse connections, with their weights and delays. */
final class ListReader {
    private static final int BYTES_PER_SYNAPSE = 80;
    private static final Map<String, List<String>> KINDS = kinds();

    private final String name;
    private final Setting setting;
    private final Setting connect;
    private final int senders;
    private final int targets;
    private final boolean recurrent;
    private final double dt;
    private final int seed;
    private final Budget budget;
    private final IntStream.Builder from = IntStream.builder();
    private final IntStream.Builder to = IntStream.builder();

    ListReader(String name, Setting setting, Population source, Population target, double dt, int seed, Budget budget) {
        this.name = name;
        this.setting = setting;
        this.dt = dt;
        this.seed = seed;
        this.budget = budget;
        connect = setting.get("connect");
        senders = source.size();
        targets = target.size();
        recurrent = source.name().equals(target.name());
    }

    private static Map<String, List<String>> kinds() {
        Map<String, List<String>> kinds = new HashMap<>(LatticeReader.KINDS);
        kinds.put("all-to-all", List.of("self"));
        kinds.put(ConvolutionReader.KIND, ConvolutionReader.KEYS);
        kinds.put("one-to-one", List.of());
        kinds.put("random", List.of("probability", "self"));
        kinds.put("fan-out", List.of("targets"));
        kinds.put("list", List.of("file", "source", "target"));
        return kinds;
    }

    Connections read(int usualDelay) {
        switch (connect.kind("kind", KINDS, "all-to-all")) {
            case "list" -> {
                return connect.get("source").present() ? inline(usualDelay) : listed(usualDelay);
            }
            case "one-to-one" -> oneToOne();
            case "fan-out" -> fanOut(connect.get("targets").integer(1, targets));
            case "random" -> {
                connect.get("probability").number();
                random(connect.get("probability").between(0, 1, 0));
            }
            default -> random(1);
        }
        int[] pre = from.build().toArray();
        int[] post = to.build().toArray();
        return connections(pre, post, weights(pre, post), delays(pre, usualDelay));
    }

    private void add(int sender, int target) {
        from.add(sender);
        to.add(target);
    }

    private void oneToOne() {
        if (senders != targets) {
            throw connect.get("kind").error("needs populations of one size, not " + senders + " and " + targets);
        }
        IntStream.range(0, senders).forEach(i -> add(i, i));
    }

    private void random(double probability) {
        budget.spend(connect, Math.floor(probability * senders * targets), BYTES_PER_SYNAPSE);
        boolean self = connect.get("self").flag(true) || !recurrent;
        Draws draws = new Draws(seed, name + ".connect");
        double logMiss = StrictMath.log1p(-probability);
        for (int sender = 0; probability > 0 && sender < senders; sender++) {
            double target = probability == 1 ? 0 : draws.gap(logMiss);
            while (target < targets) {
                if (self || target != sender) {
                    add(sender, (int) target);
                }
                target += probability == 1 ? 1 : 1 + draws.gap(logMiss);
            }
        }
    }

    /** Deals targets from shuffled decks, so that all get as nearly the same number of senders as can be. */
    private void fanOut(int each) {
        budget.spend(connect, (double) senders * each, BYTES_PER_SYNAPSE);
        Draws draws = new Draws(seed, name + ".connect");
        Deque<Integer> deck = new ArrayDeque<>();
        for (int sender = 0; sender < senders; sender++) {
            Set<Integer> dealt = new TreeSet<>();
            List<Integer> repeats = new ArrayList<>();
            while (dealt.size() < each) {
                if (deck.isEmpty()) {
                    Arrays.stream(draws.permutation(targets)).forEach(deck::add);
                }
                int target = deck.remove();
                if (!dealt.add(target)) {
                    repeats.add(target);
                }
            }
            repeats.forEach(deck::addFirst);
            for (int target : dealt) {
                add(sender, target);
            }
        }
    }

    private Connections inline(int usualDelay) {
        if (connect.get("file").present()) {
            throw connect.get("file").error("stands beside source; keep the file or the lists");
        }
        int[] pre = indices(connect.get("source"), senders);
        int[] post = indices(connect.get("target"), targets);
        if (pre.length != post.length) {
            throw connect.get("target").error("must be as long as source");
        }
        budget.spend(connect, pre.length, BYTES_PER_SYNAPSE);
        return connections(pre, post, weights(pre, post), delays(pre, usualDelay));
    }

    static int[] indices(Setting list, int size) {
        double[] numbers = ValuesReader.array(list);
        if (Arrays.stream(numbers).anyMatch(index -> index < 0 || index >= size || index % 1 != 0)) {
            throw list.error("must hold whole numbers from 0 to " + (size - 1));
        }
        return Arrays.stream(numbers).mapToInt(index -> (int) index).toArray();
    }

    private Connections listed(int usualDelay) {
        Path file = connect.get("file").existingFile();
        if (ArrayFile.is(file)) {
            try (ArrayFile arrays = ArrayFile.open(file)) {
                Columns columns = Columns.of(arrays);
                if (!columns.has("source", "target") && !columns.has("i", "j")) {
                    throw arrays.error(
                            "needs arrays called source and target, and may add weight and delay_ms; a matrix goes under weight");
                }
                return listed(columns, false, usualDelay);
            }
        }
        Csv csv = new Csv(file, "source", "target", "weight", "delay_ms", "i", "j");
        Columns columns = Columns.of(file, csv);
        // Only PyNN's own header tells that a delay is in ms: Brian2 has i, j and delay too, in seconds.
        boolean pynn = columns.has("i", "j") && csv.isPynn();
        if (!pynn) {
            csv.optionalColumn("weight");
            csv.optionalColumn("delay_ms");
        }
        if (!columns.has("source", "target") && !columns.has("i", "j")) {
            throw csv.headerError("needs a header with source and target, and may add weight and delay_ms");
        } else if (csv.rows().isEmpty()) {
            throw csv.headerError("needs a row for each synapse below them");
        }
        return listed(columns, pynn, usualDelay);
    }

    private Connections listed(Columns columns, boolean pynn, int usualDelay) {
        boolean named = columns.has("source", "target");
        int[] pre = columns.indices(named ? "source" : "i", senders);
        int[] post = columns.indices(named ? "target" : "j", targets);
        budget.spend(connect, pre.length, BYTES_PER_SYNAPSE);
        String delay = pynn ? "delay" : "delay_ms";
        for (String key : List.of("weight", "delay_ms")) {
            if (columns.has(key.equals("weight") ? key : delay)
                    && setting.get(key).present()) {
                throw setting.get(key).error("the file has this column too; keep one of the two");
            }
        }
        columns.using("weight", delay).unused(pynn, "one synapse, with at most a weight and a delay_ms");
        return connections(
                pre,
                post,
                columns.has("weight") ? Values.of(columns.numbers("weight")) : weights(pre, post),
                columns.has(delay) ? columns.steps(delay, dt) : delays(pre, usualDelay));
    }

    private Values weights(int[] pre, int[] post) {
        Setting weight = setting.get("weight");
        boolean inline = weight.isMatrix();
        if (!inline && !(weight.isMap() && weight.get("file").present())) {
            return new ValuesReader(pre.length, seed, name).any(setting, "weight");
        }
        boolean byTarget = !inline
                && weight.allow("file", "rows").get("rows").present()
                && weight.get("rows").oneOf(List.of("senders", "targets")).equals("targets");
        Tensor matrix = inline
                ? inlineMatrix(weight)
                : Tensor.read(weight.get("file").existingFile(), List.of("weight", "weights", "w"));
        List<Integer> wanted = byTarget ? List.of(targets, senders) : List.of(senders, targets);
        if (matrix.shape().isEmpty()) {
            return Values.of(matrix.data());
        }
        boolean flat = matrix.shape().size() < 2 || matrix.shape().contains(1);
        if (!matrix.shape().equals(wanted) && flat && matrix.data().length == pre.length) {
            return Values.of(matrix.data());
        }
        if (!matrix.shape().equals(wanted)) {
            boolean turned = !inline && matrix.shape().equals(List.of(wanted.get(1), wanted.get(0)));
            throw weight.error((inline ? "" : weight.get("file").text() + " ") + "is " + matrix.shapeText() + ", but "
                    + senders + " senders and " + targets
                    + " targets need " + wanted.get(0) + " x " + wanted.get(1)
                    + (turned ? "; add 'rows: " + (byTarget ? "senders'" : "targets', as for PyTorch") : "")
                    + (inline || turned ? "" : matrix.commaHint()));
        }
        double[] values = new double[pre.length];
        Arrays.setAll(values, s -> matrix.data()[byTarget ? post[s] * senders + pre[s] : pre[s] * targets + post[s]]);
        return Values.of(values);
    }

    static Tensor inlineMatrix(Setting weight) {
        List<double[]> rows = weight.list().stream().map(Setting::numbers).toList();
        if (rows.stream().anyMatch(row -> row.length != rows.get(0).length)) {
            throw weight.error("has rows of different lengths");
        }
        return new Tensor(
                List.of(rows.size(), rows.get(0).length),
                rows.stream().flatMapToDouble(Arrays::stream).toArray());
    }

    private int[] delays(int[] pre, int usualDelay) {
        Setting delay = setting.get("delay_ms");
        int[] delays = new int[pre.length];
        if (delay.isList() || (delay.isMap() && delay.get("file").present())) {
            if (delay.isMap()) {
                delay.allow("file");
            }
            Values times = new ValuesReader(pre.length, seed, name).any(setting, "delay_ms");
            Arrays.setAll(delays, s -> delay.toSteps(times.at(s), dt));
            return delays;
        } else if (!delay.isMap()) {
            Arrays.fill(delays, delay.steps(dt, usualDelay * dt));
            return delays;
        }
        double[] ends = delay.allow("uniform", "per", "file").get("uniform").interval();
        int least = delay.get("uniform").toSteps(ends[0], dt);
        int choices = delay.get("uniform").toSteps(ends[1], dt) - least + 1;
        boolean perSender = delay.get("per").present()
                && delay.get("per").oneOf(List.of("synapse", "sender")).equals("sender");
        Draws draws = new Draws(seed, name + ".delay");
        Arrays.setAll(delays, s -> least + draws.at(0, perSender ? pre[s] : s).below(choices));
        return delays;
    }

    private Connections connections(int[] pre, int[] post, Values weights, int[] delays) {
        if (pre.length == 0) {
            throw connect.error("makes no synapse; connect more, or remove the projection");
        }
        int[] order = Wiring.Listed.order(pre, post, delays);
        return new Connections(Wiring.Listed.of(pre, post, delays, order), weights.inOrder(order), order);
    }
}
