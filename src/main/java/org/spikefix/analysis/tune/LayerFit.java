package org.spikefix.analysis.tune;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.spikefix.compile.Block;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.experiment.Classification;
import org.spikefix.experiment.Stats;
import org.spikefix.fixed.Format;
import org.spikefix.io.Names;
import org.spikefix.network.Network;
import org.spikefix.network.Neuron;
import org.spikefix.network.Population;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;
import org.spikefix.rewrite.Rewrite;
import org.spikefix.rewrite.Scalings;

/**
 * Fits the fixed weights and the bias of one population to a chip. Least squares first makes up for rounded time constants
 * and for what earlier layers got wrong; {@link ErrorFeedback} then puts the weights on the chip's grid.
 */
final class LayerFit {
    /** Beyond this many columns the products would take too long, and the compiler rounds the weights. */
    private static final int MOST_COLUMNS = 2048;

    /** Units to try, as halvings of the one that clips nothing. */
    private static final int MOST_HALVINGS = 4;

    private static final int STEPS_PER_HALVING = 3;

    /** Between the largest and the smallest factor of a population's neurons, in halvings. */
    private static final int MOST_SPREAD = 2;

    private final Candidate candidate;
    private final Dendrites dendrites;
    private final Population population;
    private final Block block;
    private final boolean generic;

    private final List<ErrorFeedback> solvers = new ArrayList<>();

    /** By row and column. */
    private final List<double[]> weights = new ArrayList<>();

    private LayerFit(Candidate candidate, Dendrites dendrites, Drive drive) {
        this.candidate = candidate;
        this.dendrites = dendrites;
        int place = dendrites.feeds().get(0).target();
        population = candidate.network().populations().get(place);
        block = candidate.experiment().plan().groups().get(place);
        generic = candidate.image().profile().isGeneric();

        double[] scales = IntStream.range(0, dendrites.feeds().size())
                .mapToDouble(f -> drive.scale(dendrites.first()[f], dendrites.first()[f + 1]))
                .toArray();
        int[] columns = new int[0];
        for (Dendrites.Row row : dendrites.rows()) {
            solvers.add(
                    Arrays.equals(columns, row.columns())
                            ? solvers.get(solvers.size() - 1)
                            : new ErrorFeedback(drive.products, row.columns()));
            columns = row.columns();
            double[] ideal = IntStream.range(0, columns.length)
                    .mapToDouble(k -> k == 0
                            ? bias(row)
                            : dendrites.feeds().get(feed(row, k)).weights().at(row.entries()[k - 1]))
                    .toArray();
            double[] start = IntStream.range(0, columns.length)
                    .mapToDouble(k -> k == 0 ? ideal[0] : ideal[k] * scales[feed(row, k)])
                    .toArray();
            double[] change = solvers.get(solvers.size() - 1).correction(drive.residual(columns, ideal, start));
            weights.add(IntStream.range(0, columns.length)
                    .mapToDouble(k -> start[k] + change[k])
                    .toArray());
        }
    }

    static List<Dendrites> fittable(Network network, int population) {
        return !(network.populations().get(population).neuron() instanceof Neuron.Lif)
                        || network.populations().get(population).winnerTakeAll() != null
                ? List.of()
                : Dendrites.of(network, population).stream()
                        .filter(dendrites -> dendrites.columns() <= MOST_COLUMNS)
                        .toList();
    }

    /** With {@code rescaling}, each neuron may get a factor of its own, so that its weights fill the grid. */
    static Optional<Candidate> of(Candidate candidate, Dendrites dendrites, Drive drive, boolean rescaling) {
        return new LayerFit(candidate, dendrites, drive).fit(rescaling);
    }

    private int feed(Dendrites.Row row, int k) {
        return dendrites.feed(row.columns()[k]);
    }

    /** What the bias adds in a step. */
    private double bias(Dendrites.Row row) {
        return IntStream.range(row.from(), row.to())
                .mapToDouble(i -> block.at(ConstantKey.BIAS, i))
                .average()
                .orElse(0);
    }

    private Optional<Candidate> fit(boolean mayRescale) {
        List<ErrorFeedback.Grid> grids = IntStream.range(0, dendrites.feeds().size())
                .mapToObj(this::grid)
                .toList();
        CodeBlock.Slot v = candidate
                .image()
                .groups()
                .get(dendrites.feeds().get(0).target())
                .slot(VariableKey.V);
        boolean rescaling = mayRescale
                && generic
                && grids.stream().allMatch(grid -> 8 * grid.most() < v.format().max());
        int perHalving = generic && !rescaling ? 1 : STEPS_PER_HALVING;
        ErrorFeedback.Grid ofBias = new ErrorFeedback.Grid(
                generic && !rescaling ? v.unit() : 0,
                v.format().min(),
                v.format().max());
        List<List<ErrorFeedback.Rounded>> tries = IntStream.rangeClosed(0, MOST_HALVINGS * perHalving)
                .mapToObj(k -> round(grids, ofBias, StrictMath.pow(2, -(double) k / perHalving)))
                .toList();
        int shared = Stats.largest(tries.stream()
                .mapToDouble(rows ->
                        -rows.stream().mapToDouble(ErrorFeedback.Rounded::error).sum())
                .toArray());
        boolean each = rescaling
                && ((Neuron.Lif) population.neuron()).test() != Neuron.Test.NEVER
                && (!(candidate.experiment().protocol() instanceof Classification c)
                        || c.readout() == Classification.Readout.COUNT
                        || c.output() != dendrites.feeds().get(0).target());
        int reach = each ? MOST_SPREAD * perHalving / 2 : 0;
        int[] chosen = IntStream.range(0, weights.size())
                .map(row -> IntStream.rangeClosed(
                                Math.max(0, shared - reach), Math.min(tries.size() - 1, shared + reach))
                        .boxed()
                        .min(Comparator.comparingDouble(
                                k -> tries.get(k).get(row).error()))
                        .orElseThrow())
                .toArray();
        // A generic unit is a power of two, so the rest of each row's choice goes into the scale of its neurons.
        int halvings = shared / perHalving;
        double[] factors = Arrays.stream(chosen)
                .mapToDouble(k -> rescaling ? StrictMath.pow(2, (double) k / perHalving - halvings) : 1)
                .toArray();
        List<double[]> rounded = IntStream.range(0, chosen.length)
                .mapToObj(row -> tries.get(chosen[row]).get(row).weights())
                .toList();
        String sentence = "the weights and biases of '" + population.name()
                + "' are fitted to its inputs, and rounded with error feedback"
                + (shared > 0 ? "; the strongest are clipped" : "")
                + (each
                        ? "; each neuron has a scale of its own"
                        : rescaling && factors[0] != 1 ? "; its potentials are scaled by " + Names.of(factors[0]) : "");
        return candidate.with(Rewrite.ofNetwork(
                sentence,
                network -> store(
                        network,
                        rounded,
                        factors,
                        grids.stream()
                                .map(grid -> grid.times(Math.scalb(1.0, -halvings)))
                                .toList())));
    }

    /** The finest that clips none of a projection's fitted weights. */
    private ErrorFeedback.Grid grid(int feed) {
        double largest = Double.MIN_NORMAL;
        for (int row = 0; row < weights.size(); row++) {
            for (int k = 1; k < weights.get(row).length; k++) {
                largest = feed(dendrites.rows().get(row), k) == feed
                        ? Math.max(largest, Math.abs(weights.get(row)[k]))
                        : largest;
            }
        }
        CodeBlock stored = candidate
                .image()
                .links()
                .get(candidate.network().projections().indexOf(dendrites.feeds().get(feed)));
        Format format = stored.slot(VariableKey.WEIGHT).format();
        if (generic) {
            return new ErrorFeedback.Grid(
                    Math.scalb(1.0, -Format.fractionSpanning(format.bits(), largest)), format.min(), format.max());
        }
        // A chip may use only some of its codes, and of one sign; the compiled weights show which.
        long[] codes = stored.weights().codes();
        long step = Math.max(1, Arrays.stream(codes).reduce(0, (a, b) -> java.math.BigInteger.valueOf(a)
                .gcd(java.math.BigInteger.valueOf(b))
                .longValue()));
        double most = Math.max(1, Arrays.stream(codes).map(Math::abs).max().orElse(0) / step);
        DoubleSummaryStatistics signs = dendrites.feeds().get(feed).span();
        return new ErrorFeedback.Grid(largest / most, signs.getMin() < 0 ? -most : 0, signs.getMax() > 0 ? most : 0);
    }

    private List<ErrorFeedback.Rounded> round(
            List<ErrorFeedback.Grid> grids, ErrorFeedback.Grid ofBias, double factor) {
        List<ErrorFeedback.Grid> finer =
                grids.stream().map(grid -> grid.times(factor)).toList();
        return IntStream.range(0, weights.size())
                .mapToObj(row -> solvers.get(row)
                        .round(
                                weights.get(row),
                                k -> k == 0
                                        ? ofBias
                                        : finer.get(feed(dendrites.rows().get(row), k))))
                .toList();
    }

    private Network store(Network before, List<double[]> rounded, double[] factors, List<ErrorFeedback.Grid> grids) {
        double[][] patterns = dendrites.feeds().stream()
                .map(p -> new double[p.wiring().pattern()])
                .toArray(double[][]::new);
        double[] shifts = new double[population.size()];
        double[] scales = new double[population.size()];
        for (int r = 0; r < rounded.size(); r++) {
            Dendrites.Row row = dendrites.rows().get(r);
            for (int k = 1; k < row.columns().length; k++) {
                double weight = rounded.get(r)[k] * factors[r];
                patterns[feed(row, k)][row.entries()[k - 1]] =
                        generic ? grids.get(feed(row, k)).nearest(weight) : weight;
            }
            Arrays.fill(shifts, row.from(), row.to(), rounded.get(r)[0] - bias(row));
            Arrays.fill(scales, row.from(), row.to(), factors[r]);
        }
        Network network = before;
        for (int f = 0; f < patterns.length; f++) {
            Values values = Values.of(patterns[f]);
            double range = -grids.get(f).least() * grids.get(f).unit();
            network = network.withProjection(dendrites.feeds().get(f).name(), p -> p.with(values)
                    .with(generic ? p.hints().withRange(VariableKey.WEIGHT, range) : p.hints()));
        }
        Neuron.Lif corrected = ((Neuron.Lif) population.neuron())
                .with(lif -> lif.bias = lif.bias.with(
                        Values.from(i -> shifts[i] / block.at(ConstantKey.CURRENT_GAIN, i), Values.of(shifts)),
                        Double::sum));
        Values factor = Values.of(
                Arrays.stream(scales).allMatch(scale -> scale == scales[0]) ? new double[] {scales[0]} : scales);
        return network.withPopulation(population.name(), p -> Scalings.levels(p.with(corrected), factor));
    }
}
