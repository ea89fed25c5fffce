package org.spikefix.target.loihi;

import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.spikefix.io.Json;
import org.spikefix.model.Names;
import org.spikefix.model.Neuron;
import org.spikefix.model.Projection;
import org.spikefix.model.Wiring;
import org.spikefix.plan.Block;
import org.spikefix.plan.Layout;
import org.spikefix.plan.Plan;
import org.spikefix.profile.Profile;
import org.spikefix.target.Cell;
import org.spikefix.target.Features;
import org.spikefix.target.Fit;

/** What Loihi cannot do, and what a network takes of its cores. */
record LoihiFit(boolean second, Profile profile, Fit fit) {
    void examine(Plan plan) {
        for (Features features : Features.of(plan, fit)) {
            Cell cell = features.cell();
            if (cell.group().dynamics() instanceof Layout.Leaky leaky) {
                features.leaky(leaky, Neuron.Reset.VALUE, second ? 0 : 63);
                features.shared("decay", "threshold", "reset");
                features.noConductance();
                cell.feeds().forEach(feed -> feed(features, feed));
            } else {
                features.refuse("neurons other than LIF"
                        + (second ? ", which need microcode (loihi2-like has the chip's widths)" : ""));
            }
        }
        limits(plan);
    }

    /** A compartment has one current, which is that of the last receptor in use. */
    static int channel(Cell cell) {
        return Arrays.stream(cell.channels()).max().orElse(Projection.DIRECT);
    }

    private void feed(Features features, Cell.Feed feed) {
        Cell cell = features.cell();
        Layout.Link link = feed.link();
        boolean external = !second && !link.plastic() && cell.plan().layout().isSource(link.source());
        features.delays(feed, external ? 0 : 1, link.plastic() ? 1 : second ? 64 : external ? 62 : 63);
        if (cell.decay(link.channel()) != cell.decay(channel(cell))) {
            features.reroute(feed, "a second synaptic time constant", channel(cell));
        }
        if (link.learning() instanceof Layout.Programmed rule) {
            rule.program().rules().stream().flatMap(List::stream).forEach(term -> {
                int excess = term.factors().stream()
                                .mapToInt(factor -> Learning.width(factor.symbol()))
                                .sum()
                        + 4
                        - 15;
                if (excess > 0) {
                    fit.warnings()
                            .add("'" + link.name() + "': Lava weakens the term '" + term + "' by 2^" + excess
                                    + ", since its factors need more than 15 bits");
                }
            });
        } else if (link.learning() instanceof Layout.Traces) {
            fit.warnings()
                    .add(
                            "'" + link.name()
                                    + "': Loihi times STDP a step before a spike arrives, and lets spikes of one step see each other; 'rule: program' does so in float too");
        } else if (link.plastic()) {
            features.noLearning(feed, "a learning rule other than pair or program");
            return;
        }
        if (link.plastic()) {
            bounds(feed);
        }
    }

    /** The only bounds are the ends of the mantissa's range. */
    private void bounds(Cell.Feed feed) {
        Block block = feed.block();
        double top =
                feed.link().learning() instanceof Layout.Programmed ? 255 * block.value("rule_unit") : feed.largest();
        double low = feed.span().getMin() < 0 ? -top : 0;
        double high = feed.span().getMax() > 0 ? top : 0;
        if (Arrays.stream(block.values("lower")).anyMatch(bound -> Math.abs(bound - low) > top / 200)
                || Arrays.stream(block.values("upper")).anyMatch(bound -> Math.abs(bound - high) > top / 200)) {
            double scale = block.hints().weightScale();
            fit.refuse(
                    block,
                    "weight bounds other than the ends of its 8 bits",
                    "they become " + Names.of(low) + " to " + Names.of(high),
                    "plasticity.bounds",
                    "[" + Json.number(low / scale) + ", " + Json.number(high / scale) + "]");
        }
    }

    private void limits(Plan plan) {
        Layout layout = plan.layout();
        long bytes = profile.setting("bytes_per_core");
        fit.total("cores", profile.setting("cores"), layout, Features.ofNeurons(plan, cell -> LongStream.of(
                        atLeast(cell.group().size(), profile.setting("neurons_per_core")),
                        atLeast(bytes(cell), bytes),
                        second
                                ? 1
                                : atLeast(
                                        cell.feeds().stream()
                                                .mapToLong(feed ->
                                                        feed.link().wiring().axons())
                                                .sum(),
                                        profile.setting("axons_per_core")))
                .max()
                .orElse(1)));
        fit.total(
                "neurons",
                (long) profile.setting("cores") * profile.setting("neurons_per_core"),
                layout,
                Features.ofNeurons(plan, cell -> cell.group().size()));
        fit.total(
                "synapse memory, bytes",
                profile.setting("cores") * bytes,
                layout,
                Features.ofNeurons(plan, this::bytes));
        if (!second) {
            fit.each("fan-in", profile.setting("axons_per_core"), layout, Features.ofNeurons(plan, Cell::fanIn));
        }
        fit.each("longest delay, steps", second ? 64 : 63, layout, Features.ofNeurons(plan, Cell::longestDelay));
    }

    private static long atLeast(long needed, long each) {
        return (needed + each - 1) / each;
    }

    /** By nengo-loihi's rule: blocks of up to 64 synapses with a 10-bit header, in whole words. Loihi 2 keeps its neurons there too. */
    private long bytes(Cell cell) {
        long words = 0;
        for (Cell.Feed feed : cell.feeds()) {
            Wiring wiring = feed.link().wiring();
            int delayBits = Integer.SIZE - Integer.numberOfLeadingZeros(Math.max(0, wiring.longestDelay() - 1));
            int indexBits = Math.max(
                    6,
                    Math.min(
                            12,
                            Integer.SIZE
                                    - Integer.numberOfLeadingZeros(cell.group().size() - 1)));
            for (int axon = 0; axon < wiring.axons(); axon++) {
                int count = wiring.start(axon + 1) - wiring.start(axon);
                int bits = LoihiCompiler.bits(feed, profile)
                        + delayBits
                        + (count >= cell.group().size() - 1 ? 0 : indexBits);
                words += count / 64 * atLeast(10 + 64L * bits, 64)
                        + (count % 64 == 0 ? 0 : atLeast(10 + (long) (count % 64) * bits, 64));
            }
        }
        return Long.BYTES * (words + (second ? cell.group().size() : 0));
    }
}
