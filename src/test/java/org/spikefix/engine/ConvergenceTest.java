package org.spikefix.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.spikefix.Cli;
import org.spikefix.analysis.compare.Lockstep;
import org.spikefix.network.ChipOnly;
import org.spikefix.network.Neuron;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Population;
import org.spikefix.network.Projection;
import org.spikefix.network.Receptor;
import org.spikefix.network.Wiring;
import org.spikefix.run.Deployment;

class ConvergenceTest {
    private static final String SHORT = "; protocol.trials=1; protocol.duration_ms=400";

    /** In lockstep, so that chaos does not hide the trend. Eight more bits must cut the error at least tenfold. */
    @ParameterizedTest
    @MethodSource("org.spikefix.engine.Blocks#names")
    void theErrorFallsAsBitsAreAdded(String block) {
        for (int seed = 1; seed <= 3; seed++) {
            Deployment reference =
                    Cli.deployment(Blocks.BASE, null, Blocks.ALL.get(block) + SHORT + "; network_seed=" + seed);
            List<Lockstep> runs = new ArrayList<>();
            for (String profile : List.of("generic-16", "generic-24", "generic-32")) {
                runs.add(Lockstep.of(reference, reference.on(profile), seed, 400));
            }
            assertTrue(runs.get(2).decisions().agreed() > 30, "too quiet to prove anything");
            assertEquals(1, runs.get(2).decisions().share());
            for (int k = 0; k < runs.get(0).errors().size(); k++) {
                int track = k;
                double[] errors = runs.stream()
                        .mapToDouble(run -> run.errors().get(track).rms())
                        .toArray();
                String what = runs.get(0).errors().get(k).key() + " " + Arrays.toString(errors);
                assertTrue(errors[1] <= errors[0] / 10 && errors[2] <= errors[1] / 10, what);
                assertTrue(errors[2] < 1e-4 * runs.get(2).errors().get(k).scale(), what);
            }
        }
    }

    @Test
    void noBlockIsLeftOut() {
        Set<Object> used = new HashSet<>();
        for (String changes : Blocks.ALL.values()) {
            Deployment deployment = Cli.deployment(Blocks.BASE, null, changes);
            deployment.experiment().network().populations().forEach(p -> collect(p, used));
            deployment.experiment().network().projections().forEach(p -> collect(p, used));
            used.add(deployment
                    .source()
                    .document()
                    .get("projections")
                    .get("feed")
                    .get("plasticity")
                    .get("rule")
                    .text(""));
        }
        List<Object> wanted = new ArrayList<>(List.of(Neuron.Reset.values()));
        wanted.addAll(List.of(Plasticity.Tie.values()));
        Stream.of(Neuron.class, Receptor.Filter.class, Plasticity.Rule.class, Wiring.class)
                .flatMap(ConvergenceTest::kinds)
                .forEach(wanted::add);
        Stream.of(Population.class, Projection.class)
                .flatMap(owner -> Stream.of(owner.getDeclaredClasses()))
                // A private class is no part of a model.
                .filter(part -> !java.lang.reflect.Modifier.isPrivate(part.getModifiers()))
                .forEach(wanted::add);
        // The message for an unknown rule lists all that there are.
        String rules = Cli.run("run", Blocks.BASE, Cli.sets("projections.feed.plasticity.rule=zzz"))
                .err()
                .strip()
                .replaceFirst(".*one of: ", "");
        wanted.addAll(List.of(rules.split(", ")));
        wanted.removeAll(used);
        // The float twins of single chips have no width to vary; ChipsTest holds them to their chips.
        wanted.removeAll(List.of("deferred", "program", "sdsp"));
        wanted.removeIf(part -> part instanceof Class<?> type && ChipOnly.class.isAssignableFrom(type));
        assertEquals(List.of(), wanted);
    }

    private static Stream<Class<?>> kinds(Class<?> family) {
        return family.isSealed()
                ? Stream.of(family.getPermittedSubclasses()).flatMap(ConvergenceTest::kinds)
                : Stream.of(family);
    }

    private static void collect(Object part, Set<Object> used) {
        used.add(part instanceof Enum<?> ? part : part.getClass());
        if (part instanceof List<?> list) {
            list.forEach(item -> collect(item, used));
        } else if (part instanceof Record) {
            for (var component : part.getClass().getRecordComponents()) {
                Optional.ofNullable(org.junit.platform.commons.support.ReflectionSupport.invokeMethod(
                                component.getAccessor(), part))
                        .ifPresent(inner -> collect(inner, used));
            }
        }
    }
}
