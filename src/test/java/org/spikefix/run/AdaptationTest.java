package org.spikefix.run;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.spikefix.Cli;
import org.spikefix.RandomConfigs;
import org.spikefix.chip.Chips;
import org.spikefix.chip.Fit;
import org.spikefix.engine.Backend;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Session;
import org.spikefix.format.config.ConfigWriter;
import org.spikefix.format.config.Source;
import org.spikefix.format.spikes.SpikeFile;
import org.spikefix.io.Digest;
import org.spikefix.io.Shipped;
import org.spikefix.network.Network;
import org.spikefix.network.Neuron;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;

/** On every chip, {@code --adapt} gives a network that runs, or refuses for a reason that is true. */
class AdaptationTest {
    /** For each refusal without a remedy, what the user's own config must hold for it to be true. */
    private static final Map<String, String> REASONS = Map.ofEntries(
            Map.entry("winner-take-all", "winner_take_all"),
            Map.entry("given as equations", "equations|on_pre"),
            Map.entry("a kernel receptor", "kernel"),
            Map.entry("a convolution", "convolution"),
            Map.entry("which is not square", "convolution|shape"),
            Map.entry("a threshold that is not above 0", "threshold: -"),
            Map.entry("a receptor without a time constant", "kernel"),
            Map.entry("conductance", "conductance"),
            Map.entry("potentials in place of spikes", "carries"),
            Map.entry("neurons other than", "izhikevich|stochastic|linear-leak"),
            Map.entry("linear-leak neurons", "linear-leak"),
            Map.entry("neurons that differ", "tau_ms: \\{|threshold: \\{|resistance: \\{"),
            Map.entry("more receptors than", "rb:"),
            Map.entry("a learning rule that only", "deferred|program|sdsp"),
            Map.entry("another rule than a second plastic", "(?s)plasticity.*plasticity"),
            Map.entry("a second synapse with the same", "(?s)p0: .*p1: "),
            Map.entry("the chip has room for", "shape|size"));

    @TempDir
    Path folder;

    static Stream<String> profiles() {
        return Stream.concat(Chips.chips().stream(), Stream.of("generic-16"));
    }

    @ParameterizedTest
    @MethodSource("profiles")
    void randomNetworksRunOrAreRefusedTruly(String profile) {
        int ran = 0;
        for (int seed = 0; seed < 120; seed++) {
            String text = RandomConfigs.text(seed);
            try {
                ran += check(RandomConfigs.source(seed), text, profile, true) ? 1 : 0;
            } catch (RuntimeException | AssertionError e) {
                throw new AssertionError(e + " in seed " + seed + ":\n" + text, e);
            }
        }
        assertTrue(ran >= 10, "only " + ran + " ran");
    }

    @Tag("slow")
    @ParameterizedTest
    @MethodSource("profiles")
    void soDoTheShippedConfigs(String profile) {
        for (String name : Shipped.CONFIG.names()) {
            Source source = Source.open(name);
            check(source, source.document().toString(), profile, false);
        }
    }

    @Test
    void theWaveRunsOnSpinnaker() {
        assertTrue(check(Source.open("wave-conditioning"), "", "spinnaker1", false));
    }

    private boolean check(Source source, String text, String profile, boolean small) {
        Experiment original = source.load();
        Adaptation adaptation = Adaptation.of(source.adapting(true), original, source.profile(profile));
        for (Fit.Refusal refusal : adaptation.fit().refusals()) {
            assertNull(refusal.remedy(), "the remedy does not mend: " + refusal.sentence());
            assertTrue(
                    REASONS.entrySet().stream()
                            .anyMatch(reason -> refusal.feature().contains(reason.getKey())
                                    && Pattern.compile(reason.getValue())
                                            .matcher(text)
                                            .find()),
                    refusal.sentence());
        }
        if (!adaptation.fit().refusals().isEmpty()) {
            return false;
        }
        if (small) {
            onlyNamedPartsChange(
                    profile.startsWith("generic") || profile.equals("speck")
                            ? original.network()
                            : original.network().unrolled(),
                    adaptation);
        }
        Deployment adapted = Deployment.of(source.adapting(true), profile);
        Backend backend = adapted.start(1);
        if (!adapted.experiment().unmet(backend.capabilities()).isEmpty()) {
            return false;
        }
        // The reader is the judge of what a valid network is.
        ConfigWriter.write(adapted.experiment(), folder.resolve("adapted.yaml"));
        Deployment saved =
                Deployment.of(Source.open(folder.resolve("adapted.yaml").toString()), profile);
        assertEquals(spikes(adapted), spikes(saved));
        if (small) {
            Backend twin = adapted.on(null).start(1);
            adapted.experiment()
                    .probes()
                    .forEach(probe -> assertTrue(
                            twin.variables().keys().contains(probe.key()),
                            probe.key().toString()));
        }
        return true;
    }

    private static String spikes(Deployment deployment) {
        Experiment experiment = deployment.experiment();
        return SpikeFile.sha256(
                experiment
                        .run(deployment.start(1), 1, Session.Observer.stopAfter(60))
                        .spikes(),
                experiment.network());
    }

    private static void onlyNamedPartsChange(Network before, Adaptation adaptation) {
        Network after = adaptation.experiment().network();
        Function<String, String> said = owner -> adaptation.changes().stream()
                .filter(change -> change.startsWith("'" + owner + "'"))
                .collect(Collectors.joining("\n"));
        for (Population old : before.populations()) {
            Population now = after.population(old.name());
            assertTrue(!said.apply(old.name()).isEmpty() || Digest.of(old).equals(Digest.of(now)), old.name());
            if (old.neuron() instanceof Neuron.Lif was
                    && now.neuron() instanceof Neuron.Lif is
                    && !was.reset().subtracts()) {
                assertEquals(
                        was.threshold().at(0) - was.resetTo().at(0),
                        is.threshold().at(0)
                                - (is.reset().subtracts() ? 0 : is.resetTo().at(0)),
                        1e-12,
                        "the way from reset to threshold");
            }
        }
        for (Projection old : before.projections()) {
            Projection now = after.projection(old.name());
            String own = said.apply(old.name());
            assertTrue(
                    own.contains("delay")
                            || own.contains("split")
                            || Digest.of(old.wiring()).equals(Digest.of(now.wiring())),
                    old.name());
            assertTrue(
                    !own.isEmpty()
                            || !said.apply(before.populations()
                                            .get(old.target())
                                            .name())
                                    .isEmpty()
                            || Digest.of(old).equals(Digest.of(now)),
                    old.name());
        }
    }

    @Test
    void aDelayThatFitsKeepsItsSynapseAndWeight() {
        Network network = Cli.deployment(
                        "tests/cases/rewrites/adapt-redraws-delays/net.yaml",
                        null,
                        "projections.line.delay_ms=[90, 1, 0, 70, 5, 0]; projections.line.weight=[1, 2, 3, 4, 5, 6]")
                .experiment()
                .network();
        Projection moved = network.projection("line").withDelays(delay -> Math.max(1, Math.min(64, delay)));
        int[] delays = moved.wiring().bySynapse(moved.wiring()::delay);
        for (int s = 0; s < delays.length; s++) {
            int target = moved.wiring().target(s);
            assertEquals(new int[] {64, 1, 1, 64, 5, 1}[target], delays[s]);
            assertEquals(target + 1, moved.weights().at(s));
        }
    }
}
