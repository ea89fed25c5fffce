package org.spikefix.analysis.tune;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.spikefix.chip.Chips;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.Image;
import org.spikefix.engine.Variables;
import org.spikefix.experiment.Experiment;
import org.spikefix.fixed.Format;
import org.spikefix.format.config.Source;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Digest;
import org.spikefix.network.Network;
import org.spikefix.network.VariableKey;
import org.spikefix.rewrite.Rewrite;
import org.spikefix.rewrite.Scalings;
import org.spikefix.run.Adaptation;
import org.spikefix.run.Deployment;
import org.spikefix.run.MeasuredRange;

/** A network on its way to being tuned, compiled, with a sentence for each change that led to it. */
record Candidate(Deployment deployment, boolean fits, List<String> changes) {
    static Candidate of(Source source, Adaptation adaptation) {
        return new Candidate(
                Deployment.adapted(source, adaptation), adaptation.fit().fits(), adaptation.changes());
    }

    Experiment experiment() {
        return deployment.experiment();
    }

    Network network() {
        return experiment().network();
    }

    Image image() {
        return deployment.compiled().image();
    }

    /** Empty where the chip refuses the result, or no longer has room for it. */
    Optional<Candidate> with(Rewrite rewrite) {
        try {
            Candidate next = of(
                    deployment.source(),
                    Adaptation.of(deployment.source(), rewrite.apply(experiment()), image().profile()));
            return fits && !next.fits
                    ? Optional.empty()
                    : Optional.of(new Candidate(
                            next.deployment,
                            next.fits,
                            Stream.of(changes, List.of(rewrite.sentence()), next.changes)
                                    .flatMap(List::stream)
                                    .filter(sentence -> !sentence.isEmpty())
                                    .toList()));
        } catch (BadInputException refused) {
            return Optional.empty();
        }
    }

    /** With the rewrites whose one free parameter has been given a value, by its name. */
    Optional<Candidate> with(List<Rewrite> families, Map<String, Double> choices) {
        Optional<Candidate> changed = Optional.of(this);
        for (Rewrite family : families) {
            Rewrite.Parameter parameter = family.parameters().get(0);
            Double value = choices.get(parameter.name());
            if (value != null && value != parameter.value()) {
                changed = changed.flatMap(before -> before.with(parameter.at().apply(value)));
            }
        }
        return changed;
    }

    /** States the ranges that a run measured, so that they stay whatever else changes. */
    Candidate withRangesOf(Deployment measured) {
        return with(Rewrite.of("", experiment -> experiment
                        .with(MeasuredRange.pinned(
                                experiment.network(), measured.compiled().measured()))
                        .withoutMeasuring()))
                .orElse(this);
    }

    /** States the units that a chip's compiler chose, where that gives the same image. */
    Candidate withUnits() {
        Rewrite pin = Rewrite.ofNetwork("", before -> {
            Network network = before;
            for (CodeBlock block : image().groups()) {
                CodeBlock.Slot v = block.variables().get(VariableKey.V);
                network = v == null ? network : network.withHints(block.name(), hints -> hints.withUnit(v.unit()));
            }
            return network;
        });
        return image().profile().isGeneric()
                ? this
                : with(pin)
                        .filter(pinned -> Digest.of(pinned.image().blocks()).equals(Digest.of(image().blocks())))
                        .orElse(this);
    }

    /** The chip's own settings, but for those that buy bits. */
    List<Rewrite> knobs() {
        return Chips.of(image().profile().target()).knobs(experiment().plan(), image().profile()).stream()
                .filter(knob -> !knob.parameters().get(0).name().startsWith("the weight bits"))
                .toList();
    }

    /** The range that a generic profile has given a variable, with others to try. */
    Rewrite range(CodeBlock block, VariableKey variable, int low, int high) {
        Format format = block.slot(variable).format();
        return Scalings.range(new Variables.Key(block.name(), variable), -format.value(format.min()), low, high);
    }
}
