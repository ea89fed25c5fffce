package org.spikefix.run;

import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.spikefix.compile.Block;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.compile.Profile;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Variables;
import org.spikefix.engine.reference.Peaks;
import org.spikefix.experiment.Experiment;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Overflow;
import org.spikefix.fixed.Precision;
import org.spikefix.format.config.Source;
import org.spikefix.network.Network;
import org.spikefix.network.Neuron;
import org.spikefix.network.Projection;
import org.spikefix.network.Values;
import org.spikefix.network.VariableKey;

/** The range of a variable for which the config states none: its peak in a {@link Calibration}, with headroom. */
public record MeasuredRange(double peak, double range) {
    private static final double LEAST_HEADROOM = 1.25;

    /** Where the run may have missed the peak, the worst case counts up to so many times the measured range. */
    private static final double MOST_DOUBT = 4;

    /** Headroom costs a narrow word precision that it needs, and a wide one none: 1.25 up to 12 bits, 2 at 16, 13 at 32. */
    static double headroom(int bits) {
        return Math.max(LEAST_HEADROOM, StrictMath.pow(2, (bits - 10) / 6.0));
    }

    /** Makes no run if every range that matters is stated. A real chip's compiler needs only those of graded spikes. */
    static Map<Variables.Key, MeasuredRange> of(Source source, Experiment experiment, Profile profile) {
        Map<Variables.Key, MeasuredRange> ranges = new LinkedHashMap<>();
        if (!experiment.terms().measuresRanges() || experiment.protocol().trials() == 0) {
            return ranges;
        }
        Plan plan = experiment.plan();
        List<Block> blocks = plan.blocks();
        Calibration calibration = null;
        for (int b = 0; b < blocks.size(); b++) {
            Block block = blocks.get(b);
            for (Map.Entry<VariableKey, Block.State> state : block.states().entrySet()) {
                Precision precision = block.precision(state.getValue(), profile);
                if (!block.hints().ranges().containsKey(state.getKey())
                        && precision.fraction() == null
                        && (profile.isGeneric() || state.getKey().equals(VariableKey.PAYLOAD))
                        && isMeasured(source, experiment, b, state.getKey())) {
                    calibration = calibration == null ? Calibration.of(source, experiment) : calibration;
                    MeasuredRange range = of(
                            calibration,
                            experiment,
                            b,
                            block,
                            state.getKey(),
                            (profile.isGeneric() ? precision : precision.withBits(Byte.SIZE)).format(0));
                    if (range.peak > 0 && range.range < 1e24 && !calibration.ranAway()) {
                        ranges.put(new Variables.Key(block.name(), state.getKey()), range);
                    }
                }
            }
        }
        return ranges;
    }

    /** The others are bounded by their model, or follow from these. */
    private static boolean isMeasured(Source source, Experiment experiment, int block, VariableKey variable) {
        Layout layout = experiment.plan().layout();
        Layout.Routines program = layout.routines(block);
        if (program != null) {
            return block < layout.groups().size() || !variable.equals(VariableKey.WEIGHT) || program.writesWeights();
        } else if (block >= layout.groups().size()) {
            return variable.equals(VariableKey.TRACE) || variable.equals(VariableKey.PAYLOAD);
        } else if (variable.equals(VariableKey.CURRENT)) {
            return source.protocol() != null
                    || !experiment
                            .unmet(EnumSet.complementOf(EnumSet.of(Backend.Capability.INJECT_CURRENT)))
                            .isEmpty();
        }
        return List.of(VariableKey.V, VariableKey.U, VariableKey.SCALE).contains(variable)
                || feeds(experiment.network(), block, variable).findAny().isPresent()
                || experiment.network().projections().stream()
                        .anyMatch(p -> p.equations() != null
                                && p.target() == block
                                && !variable.equals(VariableKey.CONDUCTANCE)
                                && !variable.equals(VariableKey.DRAW)
                                && !variable.equals(VariableKey.SLOPE));
    }

    /** The projections that add to a sum. */
    private static Stream<Projection> feeds(Network network, int population, VariableKey sum) {
        return network.projections().stream()
                .filter(p -> p.target() == population
                        && p.equations() == null
                        && sum.equals(
                                p.receptor() == Projection.DIRECT
                                        ? VariableKey.INPUT
                                        : new VariableKey(network.populations()
                                                .get(population)
                                                .receptorNames()
                                                .get(p.receptor()))));
    }

    private static MeasuredRange of(
            Calibration calibration, Experiment experiment, int place, Block block, VariableKey variable, Format word) {
        Network network = experiment.network();
        Layout.Routines program = experiment.plan().layout().routines(place);
        double peak = program != null
                ? peak(calibration.peaks(), program, block, variable, word)
                : peak(calibration.peaks(), experiment.plan().layout(), place, block, variable, word);
        double levels = largestLevel(block, variable);
        double oneSpike = feeds(network, place, variable)
                .filter(p -> !p.carriesPotential() && !network.isGraded(p.source()))
                .mapToDouble(p -> Math.max(-p.span().getMin(), p.span().getMax()))
                .max()
                .orElse(0);
        double range = Math.max(headroom(word.bits()) * peak, LEAST_HEADROOM * Math.max(levels, oneSpike));
        if (program != null) {
            // A threshold that is out of reach for good must not take the whole word.
            double threshold = program.level(variable)
                    .map(level -> Values.of(block.values(level)).largestMagnitude())
                    .orElse(0.0);
            return new MeasuredRange(
                    peak, Math.max(range, LEAST_HEADROOM * Math.min(threshold, MOST_DOUBT * MOST_DOUBT * peak)));
        }
        // What never reached a population says nothing of its ranges; a gain drifts for long; a stochastic neuron needs
        // its whole slope.
        boolean unseen = network.projections().stream()
                        .anyMatch(p -> p.target() == place
                                && !p.carriesPotential()
                                && calibration.silent().contains(p.source()))
                || variable.equals(VariableKey.SCALE)
                || (variable.equals(VariableKey.V)
                        && network.populations().get(place).neuron() instanceof Neuron.Stochastic);
        return new MeasuredRange(
                peak,
                Math.max(
                        range,
                        Math.min(
                                block.range(variable),
                                unseen ? Double.POSITIVE_INFINITY : calibration.partial() ? MOST_DOUBT * range : 0)));
    }

    private static double peak(Peaks peaks, Layout layout, int place, Block block, VariableKey variable, Format word) {
        Function<VariableKey, Double> of = name -> peaks.of(new Variables.Key(block.name(), name));
        if (variable.equals(VariableKey.TRACE)) {
            return Math.max(of.apply(VariableKey.PRE_TRACE), of.apply(VariableKey.POST_TRACE));
        } else if (!variable.equals(VariableKey.V)) {
            return of.apply(variable);
        }
        Neuron.Reset reset = layout.groups().get(place).dynamics() instanceof Layout.Leaky leaky
                ? leaky.reset()
                : Neuron.Reset.VALUE;
        // A reset to a level forgets the overshoot, so a narrow word may saturate there.
        boolean overshoot = reset.subtracts() || word.overflow() == Overflow.WRAP || word.bits() > Short.SIZE;
        return Math.max(of.apply(variable), overshoot ? peaks.beforeReset(block.name()) : 0)
                + (reset == Neuron.Reset.SUBTRACT_LATE
                        ? Values.of(block.values(ConstantKey.THRESHOLD)).largestMagnitude()
                        : 0);
    }

    /** What overshoots only as a neuron fires may saturate there, as long as it still carries the neuron over its threshold. */
    private static double peak(Peaks peaks, Layout.Routines program, Block block, VariableKey variable, Format word) {
        Variables.Key key = new Variables.Key(block.name(), variable);
        double all = Math.max(peaks.of(key), largestLevel(block, variable));
        double calm = peaks.betweenSpikes(key);
        return word.overflow() == Overflow.WRAP || calm == peaks.of(key)
                ? all
                : Math.min(all, (program.variables().contains(variable) ? 1 : 2) * calm);
    }

    private static double largestLevel(Block block, VariableKey variable) {
        return block.constants().values().stream()
                .filter(constant -> variable.equals(constant.grid()) && constant.role() == Block.Role.LEVEL)
                .mapToDouble(constant -> Values.of(constant.values()).largestMagnitude())
                .max()
                .orElse(0);
    }

    /** States them, as the user might have. */
    public static Network pinned(Network network, Map<Variables.Key, MeasuredRange> ranges) {
        Network pinned = network;
        for (Map.Entry<Variables.Key, MeasuredRange> entry : ranges.entrySet()) {
            pinned = pinned.withHints(
                    entry.getKey().owner(),
                    hints -> hints.withRange(entry.getKey().name(), entry.getValue().range));
        }
        return pinned;
    }
}
