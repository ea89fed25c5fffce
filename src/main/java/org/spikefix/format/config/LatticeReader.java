package org.spikefix.format.config;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.spikefix.io.Budget;
import org.spikefix.io.Setting;
import org.spikefix.network.Population;
import org.spikefix.network.Values;
import org.spikefix.network.Wiring;

/** Reads the connections that are the same around every cell of a sheet. */
final class LatticeReader {
    static final Map<String, List<String>> KINDS = Map.of(
            "mexican-hat",
            List.of(
                    "radius",
                    "excitation",
                    "excitation_spread",
                    "inhibition",
                    "inhibition_spread",
                    "excitation_sum",
                    "inhibition_sum"),
            "stencil",
            List.of("weights", "dy", "dx"));

    private LatticeReader() {}

    private record Offset(int dy, int dx, double weight) {}

    static Connections read(Setting projection, Population from, Population to, int delay, Budget budget) {
        Setting connect = projection.get("connect");
        String kind = connect.kind("kind", KINDS, null);
        if (from.shape().size() != 2 || !from.shape().equals(to.shape())) {
            throw connect.get("kind").error("needs the same 'shape: [height, width]' on both populations");
        }
        if (connect.get("dy").present() || connect.get("dx").present()) {
            return offsets(projection, from, delay, budget);
        }
        if (projection.get("weight").present()) {
            throw projection.get("weight").error("a " + kind + " sets its own weights; remove this");
        }
        int height = from.shape().get(0);
        int width = from.shape().get(1);
        List<Offset> offsets = kind.equals("stencil")
                ? stencil(connect.get("weights"), height, width)
                : mexicanHat(connect, Math.min(height, width), from.size(), budget);
        if (offsets.isEmpty()) {
            throw connect.error("makes no synapse");
        }
        if (kind.equals("stencil")) {
            budget.spend(connect, (double) offsets.size() * from.size(), 0);
        }
        return new Connections(
                new Wiring.Stencil(
                        height,
                        width,
                        offsets.stream().mapToInt(Offset::dy).toArray(),
                        offsets.stream().mapToInt(Offset::dx).toArray(),
                        delay),
                Values.of(offsets.stream().mapToDouble(Offset::weight).toArray()),
                IntStream.range(0, offsets.size()).toArray());
    }

    /** Listed offsets. The projection's {@code weight} has one number for each of them, or for each synapse. */
    private static Connections offsets(Setting projection, Population sheet, int delay, Budget budget) {
        Setting connect = projection.get("connect");
        if (connect.get("weights").present()) {
            throw connect.get("weights").error("stands beside dy and dx; keep the table or the lists");
        }
        int[] dy = distances(connect.get("dy"), sheet.shape().get(0));
        int[] dx = distances(connect.get("dx"), sheet.shape().get(1));
        if (dy.length == 0
                || dy.length != dx.length
                || IntStream.range(1, dy.length)
                        .anyMatch(k -> dy[k] < dy[k - 1] || (dy[k] == dy[k - 1] && dx[k] <= dx[k - 1]))) {
            throw connect.error("dy and dx must be of one length, sorted by dy and then dx, with no offset twice");
        }
        budget.spend(connect, (double) dy.length * sheet.size(), 0);
        Wiring wiring = new Wiring.Stencil(sheet.shape().get(0), sheet.shape().get(1), dy, dx, delay);
        Setting weight = projection.get("weight");
        double[] weights =
                weight.isMap() || weight.isList() ? ValuesReader.array(weight) : new double[] {weight.number()};
        if (weights.length != 1 && weights.length != wiring.pattern() && weights.length != wiring.synapses()) {
            throw weight.error("holds " + weights.length + " numbers; give one for each of the " + dy.length
                    + " offsets, or height x width x offsets");
        }
        return new Connections(
                wiring, Values.of(weights), IntStream.range(0, dy.length).toArray());
    }

    private static int[] distances(Setting list, int side) {
        double[] numbers = ValuesReader.array(list);
        int reach = (side - 1) / 2;
        if (Arrays.stream(numbers).anyMatch(d -> d % 1 != 0 || Math.abs(d) > reach)) {
            throw list.error("must hold whole numbers from " + -reach + " to " + reach);
        }
        return Arrays.stream(numbers).mapToInt(d -> (int) d).toArray();
    }

    /** {@code E exp(-d^2 / se) - I exp(-d^2 / si)} for {@code 0 < d < radius}; each sign is scaled to a given sum. */
    private static List<Offset> mexicanHat(Setting connect, int side, int cells, Budget budget) {
        double radius = connect.get("radius").positive(15);
        int reach = (int) Math.ceil(radius) - 1;
        if (2.0 * reach + 1 > side) {
            throw connect.get("radius")
                    .error("reaches around the sheet; lower it to " + (side + 1) / 2 + ", or enlarge the sheet");
        }
        // A stencil takes no memory until it is run, in an arithmetic that is not known yet.
        budget.spend(connect, Math.floor(Math.PI * radius * radius) * cells, 0);
        double excitation = connect.get("excitation").nonNegative(0.4);
        double excitationSpread = connect.get("excitation_spread").positive(14);
        double inhibition = connect.get("inhibition").nonNegative(0.1);
        double inhibitionSpread = connect.get("inhibition_spread").positive(42);
        List<Offset> raw = new ArrayList<>();
        double[] sums = new double[2];
        for (int dy = -reach; dy <= reach; dy++) {
            for (int dx = -reach; dx <= reach; dx++) {
                double square = dy * dy + dx * dx;
                double weight = excitation * StrictMath.exp(-square / excitationSpread)
                        - inhibition * StrictMath.exp(-square / inhibitionSpread);
                if (square > 0 && square < radius * radius && weight != 0) {
                    raw.add(new Offset(dy, dx, weight));
                    sums[weight > 0 ? 0 : 1] += Math.abs(weight);
                }
            }
        }
        double up = connect.get("excitation_sum").nonNegative(1.6) / sums[0];
        double down = connect.get("inhibition_sum").nonNegative(2.1) / sums[1];
        return raw.stream()
                .map(o -> new Offset(o.dy(), o.dx(), o.weight() * (o.weight() > 0 ? up : down)))
                .toList();
    }

    /** A table of weights around its centre, where zero means no synapse. */
    private static List<Offset> stencil(Setting table, int height, int width) {
        List<Setting> rows = table.list();
        int columns = rows.isEmpty() ? 0 : rows.get(0).list().size();
        if (rows.size() % 2 == 0 || columns % 2 == 0 || rows.size() > height || columns > width) {
            throw table.error("needs an odd number of rows and of columns, and must be no larger than the sheet");
        }
        List<Offset> offsets = new ArrayList<>();
        for (int y = 0; y < rows.size(); y++) {
            double[] weights = rows.get(y).numbers();
            if (weights.length != columns) {
                throw rows.get(y).error("must hold " + columns + " numbers, like the first row");
            }
            for (int x = 0; x < columns; x++) {
                if (weights[x] != 0) {
                    offsets.add(new Offset(y - rows.size() / 2, x - columns / 2, weights[x]));
                }
            }
        }
        return offsets;
    }
}
