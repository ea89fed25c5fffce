package org.spikefix.format.image;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.spikefix.compile.Layout;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Names;
import org.spikefix.io.Setting;
import org.spikefix.io.Text;
import org.spikefix.io.Unhandled;
import org.spikefix.io.Yaml;
import org.spikefix.network.Neuron;
import org.spikefix.network.Plasticity;
import org.spikefix.network.Program;
import org.spikefix.proto.Pb;

/** The names and options under which dynamics and learning rules are stored. None of them may ever change. */
final class Kinds {
    private final Map<String, String> options = new HashMap<>();

    private Kinds(Pb.Kind kind) {
        kind.getOptionsList().forEach(option -> options.put(option.getName(), option.getValue()));
    }

    private static Pb.Kind kind(String name, Object... options) {
        Pb.Kind.Builder kind = Pb.Kind.newBuilder().setName(name);
        for (int k = 0; k < options.length; k += 2) {
            kind.addOptionsBuilder()
                    .setName((String) options[k])
                    .setValue(
                            options[k + 1] instanceof Enum<?> constant
                                    ? Names.of(constant)
                                    : options[k + 1].toString());
        }
        return kind.build();
    }

    static Pb.Kind of(Layout.Dynamics dynamics) {
        if (dynamics instanceof Layout.Leaky d) {
            Pb.Kind leaky = kind(
                    "leaky",
                    "reset",
                    d.reset(),
                    "test",
                    d.test(),
                    "refractory_steps",
                    d.refractorySteps(),
                    "most_spikes",
                    d.mostSpikes());
            return d.floored()
                    ? leaky.toBuilder()
                            .mergeFrom(kind("leaky", "floored", true))
                            .build()
                    : leaky;
        } else if (dynamics instanceof Layout.Quadratic d) {
            return kind(
                    "quadratic",
                    "substeps",
                    d.substeps(),
                    "sequential",
                    d.sequential(),
                    "implicit",
                    d.implicit(),
                    "midpoint",
                    d.midpoint());
        } else if (dynamics instanceof Layout.Linear d) {
            return kind("linear", "sum_first", d.sumFirst(), "floored", d.floored(), "calcium", d.calcium());
        } else if (dynamics instanceof Layout.Routines) {
            return kind(Programs.KIND);
        } else if (dynamics instanceof Layout.Escape) {
            return kind("escape");
        } else if (dynamics instanceof Layout.Passive d) {
            return d.graded() ? kind("source", "graded", true) : kind("source");
        }
        throw new Unhandled(dynamics);
    }

    static Layout.Dynamics dynamics(Pb.Kind kind) {
        Kinds o = new Kinds(kind);
        return switch (kind.getName()) {
            case "source" -> new Layout.Passive(o.on("graded"));
            case "escape" -> new Layout.Escape();
            case "leaky" ->
                new Layout.Leaky(
                        o.choice("reset", Neuron.Reset.class),
                        o.choice("test", Neuron.Test.class),
                        o.whole("refractory_steps", 0, 1_000_000_000),
                        o.whole("most_spikes", 1, 255),
                        o.on("floored"));
            case "quadratic" ->
                new Layout.Quadratic(
                        o.whole("substeps", 1, 100), o.flag("sequential"), o.flag("implicit"), o.flag("midpoint"));
            case "linear" -> new Layout.Linear(o.flag("sum_first"), o.flag("floored"), o.flag("calcium"));
            default ->
                throw new IllegalArgumentException("the neuron model " + Text.quote(kind.getName()) + " is not known");
        };
    }

    static Pb.Kind of(Layout.Learning learning) {
        if (learning instanceof Layout.Windows rule) {
            Plasticity.Pairing p = rule.pairing();
            return kind(
                    "windows",
                    "all",
                    p.all(),
                    "tie",
                    p.tie(),
                    "soft",
                    p.soft(),
                    "repeat_steps",
                    p.repeatSteps(),
                    "triplet",
                    rule.triplet());
        } else if (learning instanceof Layout.Deferred rule) {
            return kind(
                    "deferred",
                    "pairs",
                    rule.deferral().pairs(),
                    "multiplicative",
                    rule.deferral().multiplicative(),
                    "backprop",
                    rule.deferral().backprop());
        } else if (learning instanceof Layout.Programmed rule) {
            return kind(
                    "program",
                    "dw",
                    rule.program().text(0),
                    "dd",
                    rule.program().text(1),
                    "dt",
                    rule.program().text(2),
                    "epoch",
                    rule.program().epoch());
        } else if (learning instanceof Layout.Traces) {
            return kind("traces");
        } else if (learning instanceof Layout.Routines) {
            return kind(Programs.KIND);
        } else if (learning instanceof Layout.Sdsp) {
            return kind("sdsp");
        } else if (learning instanceof Layout.Static) {
            return kind("static");
        }
        throw new Unhandled(learning);
    }

    static Layout.Learning learning(Pb.Kind kind) {
        Kinds o = new Kinds(kind);
        return switch (kind.getName()) {
            case "static" -> new Layout.Static();
            case "traces" -> new Layout.Traces();
            case "sdsp" -> new Layout.Sdsp();
            case "windows" ->
                new Layout.Windows(
                        new Plasticity.Pairing(
                                o.flag("all"),
                                o.choice("tie", Plasticity.Tie.class),
                                o.flag("soft"),
                                o.whole("repeat_steps", 0, 1_000_000_000)),
                        o.flag("triplet"));
            case "deferred" ->
                new Layout.Deferred(new Plasticity.Deferral(
                        o.choice("pairs", Plasticity.Pairs.class), o.flag("multiplicative"), o.flag("backprop")));
            case "program" ->
                new Layout.Programmed(new Program(
                        Stream.of("dw", "dd", "dt")
                                .map(rule -> Program.parse(o.text(rule), BadInputException::new))
                                .toList(),
                        o.whole("epoch", 1, Program.LONGEST_EPOCH)));
            default ->
                throw new IllegalArgumentException("the learning rule " + Text.quote(kind.getName()) + " is not known");
        };
    }

    private Setting get(String option) {
        return Yaml.literal(text(option), "option " + option);
    }

    private String text(String option) {
        return options.getOrDefault(option, "");
    }

    /** For an option that is stored only where it is true. */
    private boolean on(String option) {
        return options.containsKey(option) && flag(option);
    }

    private boolean flag(String option) {
        return get(option).flag(false);
    }

    private int whole(String option, int least, int most) {
        return get(option).integer(least, most);
    }

    private <E extends Enum<E>> E choice(String option, Class<E> type) {
        return get(option).choice(type);
    }
}
