package org.spikefix.chip.spinnaker;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.BinomialDistribution;
import org.spikefix.chip.Fit;
import org.spikefix.chip.PostPopulation;
import org.spikefix.compile.ConstantKey;
import org.spikefix.compile.Layout;
import org.spikefix.compile.Plan;
import org.spikefix.compile.Profile;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Input;
import org.spikefix.network.Wiring;

/** The cores that sPyNNaker 7.4.1 gives a network with its default settings, and the networks that it cannot map. */
final class CoreCount {
    private static final int CORES_PER_CHIP = 18;
    /** One runs the system, and one moves data. */
    private static final int RESERVED_PER_CHIP = 2;

    private static final int POISSON_PER_CORE = 500;
    private static final int MOST_SYNAPSE_CORES = 15;
    private static final double STATIC_PER_SECOND = 13e6;
    private static final double PLASTIC_PER_SECOND = 1.4e6;
    private static final int STATIC_ROW = 256;
    private static final int PLASTIC_ROW = 254;
    /** How seldom a row of random wiring may be longer than what is reserved for it. */
    private static final double LONGER_ROW_CHANCE = 1e-4;

    private final Experiment experiment;
    private final Plan plan;
    private final Layout layout;
    private final Profile profile;
    private final int perCore;

    CoreCount(Experiment experiment, Profile profile) {
        this.experiment = experiment;
        this.profile = profile;
        plan = experiment.plan();
        layout = plan.layout();
        perCore = profile.setting("neurons_per_core");
    }

    /** The bits that number so many things; at least 1. */
    static int bits(int count) {
        return Integer.SIZE - Integer.numberOfLeadingZeros(Math.max(2, count) - 1);
    }

    /** The longest ring buffer, in steps. Slots, neurons and the two receptors share 14 bits. */
    static int ringSlots(Layout.Group group, Profile profile) {
        return 1 << (13 - bits(Math.min(group.size(), profile.setting("neurons_per_core"))));
    }

    /** Weights of either sign are a projection of their own there. A weight of 0 counts as positive. */
    static int[] withSign(PostPopulation.Feed feed, int sign) {
        double[] weights = feed.block().values(ConstantKey.WEIGHT);
        boolean negative = feed.span().getMin() < 0 && feed.span().getMax() <= 0;
        return IntStream.range(0, feed.link().wiring().synapses())
                .filter(s -> (negative || weights[s % weights.length] < 0) == (sign < 0))
                .toArray();
    }

    void note(Fit fit) {
        int cores = profile.setting("cores");
        int available = Math.max(1, cores - RESERVED_PER_CHIP * (int) ceil(cores, CORES_PER_CHIP));
        Fit counted = new Fit();
        counted.total("cores", available, layout, this::cores);
        fit.limits().addAll(0, counted.limits());
        if (counted.limits().get(0).used() == available) {
            fit.warnings().add("it takes every core; the chip with a board's Ethernet link has one fewer");
        }
        for (int p = 0; p < layout.groups().size(); p++) {
            String name = layout.groups().get(p).name();
            long rings = lateTargets(p)
                    .map(target -> ringSlots(layout.groups().get(target), profile))
                    .distinct()
                    .count();
            if (rings > 1) {
                fit.limits().add(new Fit.Limit("ring sizes behind one delay core", rings, 1, name));
                fit.warnings()
                        .add("sPyNNaker cannot delay the spikes of '" + name
                                + "' for targets whose ring buffers differ in length;"
                                + " shorten the delays to all but one of them, or give them the same size");
            }
        }
        PostPopulation.of(plan).forEach(post -> post.feeds().forEach(feed -> longRows(feed, fit)));
    }

    private static long ceil(long count, int each) {
        return (count + each - 1) / each;
    }

    private int size(int population) {
        return layout.groups().get(population).size();
    }

    private long cores(int p) {
        return slices(p) * (1 + synapseCores(p) + (lateTargets(p).findAny().isPresent() ? 1 : 0));
    }

    private long slices(int p) {
        if (!layout.isSource(p)) {
            return ceil(size(p), perCore);
        }
        // A direct source shares memory with its target's cores, if there are several and the chip has room.
        boolean beside = layout.links().stream()
                .anyMatch(link -> link.source() == p
                        && isDirect(link)
                        && synapseCores(link.target()) > 0
                        && synapseCores(link.target()) + poissonSenders(link.target()) <= MOST_SYNAPSE_CORES);
        return isPoisson(p) ? ceil(size(p), beside ? perCore : POISSON_PER_CORE) : 1;
    }

    /** Any other source plays given spikes. */
    private boolean isPoisson(int p) {
        return layout.isSource(p)
                && experiment.inputs().values().stream()
                        .anyMatch(input -> input instanceof Input.Poisson poisson
                                && poisson.cells().population() == p);
    }

    private long poissonSenders(int p) {
        return layout.links().stream()
                .filter(link -> link.target() == p && isPoisson(link.source()))
                .count();
    }

    /** The only projection of a Poisson source, if it is static, one to one and one step long. */
    private boolean isDirect(Layout.Link link) {
        Wiring wiring = link.wiring();
        return isPoisson(link.source())
                && !link.plastic()
                && layout.links().stream()
                                .filter(other -> other.source() == link.source())
                                .count()
                        == 1
                && size(link.source()) == size(link.target())
                && wiring.synapses() == size(link.target())
                && wiring.axons() == wiring.synapses()
                && IntStream.range(0, wiring.axons())
                        .allMatch(a -> wiring.sender(a) == a && wiring.target(a) == a && wiring.delay(a) <= 1);
    }

    /** The targets that a population reaches through a delay core. */
    private IntStream lateTargets(int p) {
        return layout.links().stream()
                .filter(link -> link.source() == p
                        && link.wiring().longestDelay()
                                > ringSlots(layout.groups().get(link.target()), profile))
                .mapToInt(Layout.Link::target);
    }

    /** For each slice. Below 1 ms a step, synapses get cores of their own. */
    private long synapseCores(int p) {
        if (layout.isSource(p) || layout.dtMs() >= 1) {
            return 0;
        }
        PostPopulation post = new PostPopulation(plan, p);
        double capacity = post.learns() ? PLASTIC_PER_SECOND : STATIC_PER_SECOND;
        double direct = 0;
        double others = 0;
        for (PostPopulation.Feed feed : post.feeds()) {
            double load = ExpectedInput.SENDER_HZ
                    * size(feed.link().source())
                    * Arrays.stream(rows(feed, perCore, delay -> true)).sum();
            direct += isDirect(feed.link()) ? load : 0;
            others += isDirect(feed.link()) ? 0 : load;
        }
        long cores = (long) Math.ceil(others / capacity);
        return cores + poissonSenders(p) < MOST_SYNAPSE_CORES
                ? cores
                : Math.min(MOST_SYNAPSE_CORES, (long) Math.ceil((others + direct) / capacity));
    }

    private void longRows(PostPopulation.Feed feed, Fit fit) {
        Layout.Group target = layout.groups().get(feed.link().target());
        int slots = ringSlots(target, profile);
        int neurons = Math.min(perCore, target.size());
        boolean plastic = feed.link().plastic();
        int most = plastic ? PLASTIC_ROW : STATIC_ROW;
        int longest = Stream.<IntPredicate>of(delay -> delay <= slots, delay -> delay > slots)
                .flatMapToInt(delays -> Arrays.stream(rows(feed, neurons, delays)))
                .max()
                .orElse(0);
        if (longest > most) {
            fit.limits()
                    .add(new Fit.Limit(
                            (plastic ? "plastic " : "") + "synapses of one sender on a core",
                            longest,
                            most,
                            feed.link().name()));
            fit.warnings()
                    .add("sPyNNaker cannot map '" + feed.link().name() + "', since a row holds " + most
                            + " synapses; put fewer neurons on a core: --set profile.neurons_per_core="
                            + Math.max(1, neurons * most / longest));
        }
    }

    /** For each sign, the synapses that are reserved for one sender on a core of so many neurons. */
    private int[] rows(PostPopulation.Feed feed, int neurons, IntPredicate delays) {
        Wiring wiring = feed.link().wiring();
        double pairs = (double) size(feed.link().source()) * size(feed.link().target());
        double probability = feed.block().hints().probability();
        boolean oneSign = feed.span().getMin() >= 0 || feed.span().getMax() <= 0;
        boolean allToAll = wiring.synapses()
                == pairs
                        - (feed.link().source() == feed.link().target() && wiring.synapses() < pairs
                                ? size(feed.link().source())
                                : 0);
        if (oneSign && wiring.shortestDelay() == wiring.longestDelay() && !delays.test(wiring.longestDelay())) {
            return new int[0];
        }
        // Only a list tells it how many synapses fall on either side of the ring's length.
        boolean whole = delays.test(wiring.shortestDelay()) && delays.test(wiring.longestDelay());
        if (oneSign && whole && probability < 1) {
            return new int[] {
                BinomialDistribution.of(neurons, probability).inverseSurvivalProbability(LONGER_ROW_CHANCE / pairs)
            };
        } else if (oneSign
                && whole
                && allToAll
                && !isDirect(feed.link())
                && listedRow(feed, 0, neurons, delays) <= neurons) {
            return new int[] {neurons};
        }
        return oneSign
                ? new int[] {listedRow(feed, 0, neurons, delays)}
                : new int[] {listedRow(feed, 1, neurons, delays), listedRow(feed, -1, neurons, delays)};
    }

    /** Of the weights of one sign, or with 0 of all. */
    private int listedRow(PostPopulation.Feed feed, int sign, int neurons, IntPredicate delays) {
        Wiring wiring = feed.link().wiring();
        double[] weights = feed.block().values(ConstantKey.WEIGHT);
        int[] onCore = new int[(int) ceil(size(feed.link().target()), neurons)];
        int[] sender = new int[onCore.length];
        int longest = 0;
        for (int axon = 0; axon < wiring.axons(); axon++) {
            for (int s = wiring.start(axon); delays.test(wiring.delay(axon)) && s < wiring.start(axon + 1); s++) {
                if (sign == 0 || (weights[s % weights.length] < 0) == (sign < 0)) {
                    int core = wiring.target(s) / neurons;
                    onCore[core] = sender[core] == wiring.sender(axon) ? onCore[core] + 1 : 1;
                    sender[core] = wiring.sender(axon);
                    longest = Math.max(longest, onCore[core]);
                }
            }
        }
        return longest;
    }
}
