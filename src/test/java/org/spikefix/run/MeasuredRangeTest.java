package org.spikefix.run;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.spikefix.Cli;
import org.spikefix.engine.Variables;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Quantity;
import org.spikefix.network.VariableKey;
import org.spikefix.rewrite.Precisions;
import org.spikefix.rewrite.Rewrite;

class MeasuredRangeTest {
    /** One sender fires once with a weight of -6, into a neuron that loses half in each step. */
    private static final String ONE =
            "populations={in: {size: 1, neuron: {model: source}}, cell: {size: 1, neuron: {model: lif, tau_ms: 2, integrator: euler}}};"
                    + " projections={w: {from: in, to: cell, weight: -6}}; inputs={once: {kind: spikes, to: in, times_ms: [[3]]}}; protocol={steps: 10};";

    private static final Variables.Key V = new Variables.Key("cell", VariableKey.V);

    private static double span(Deployment deployment) {
        Format v = deployment
                .compiled()
                .image()
                .groups()
                .get(1)
                .slot(VariableKey.V)
                .format();
        return -v.value(v.min());
    }

    @ParameterizedTest
    @CsvSource({
        "'', 16",
        "profile.membrane.bits=8, 8",
        "profile.membrane.bits=32, 128",
        "ranges=worst-case, 2",
        "populations.cell.range.v=4, 4",
        "'inputs.once.times_ms=[[]]', 2",
        "ranges=worst-case; populations.cell.fallback_range.v=64, 64"
    })
    void aRangeIsThePeakWithHeadroomUnlessTold(String changes, double range) {
        assertEquals(range, span(Cli.deployment("first-example", "generic-16", ONE + changes)));
    }

    @Test
    void oneRunServesEveryWidthAndSeed() {
        Deployment narrow = Cli.deployment("first-example", "generic-8", ONE);
        assertEquals(6, narrow.compiled().measured().get(V).peak());
        Deployment wide = narrow.with(Precisions.width(Quantity.MEMBRANE, 24))
                .with(Rewrite.ofNetwork(
                        "", network -> network.withHints("cell", hints -> hints.withRange(VariableKey.INPUT, 99))));
        org.junit.jupiter.api.Assertions.assertSame(
                Calibration.of(narrow.source(), narrow.experiment()), Calibration.of(wide.source(), wide.experiment()));
    }

    @Test
    void statedRangesNeedNoRun() {
        for (String config : List.of("wave-conditioning", "cuba")) {
            assertEquals(
                    Map.of(),
                    Cli.deployment(config, "generic-16", "").compiled().measured());
        }
    }

    /** Each cell gets 0.9 from the stencil, and cell 4 as much again from the list. */
    @Test
    void theWorstCaseCountsAStencilForEveryCell() {
        Deployment both = Cli.deployment(
                "first-example",
                null,
                "populations={in: {shape: [3, 3], neuron: {model: source}}, cell: {shape: [3, 3], neuron: {model: if}}}; inputs=null;"
                        + " projections={a: {from: in, to: cell, connect: {kind: stencil, weights: [[0.3, 0.3, 0.3]]}}, b: {from: in, to: cell, weight: 0.9, connect: {kind: list, source: [0], target: [4]}}}");
        assertEquals(1.8, both.experiment().plan().groups().get(1).range(VariableKey.INPUT), 0.02);
    }
}
