package org.spikefix.report;

import java.math.BigDecimal;
import java.util.Locale;
import org.spikefix.analysis.compare.Audit;
import org.spikefix.io.Json;
import org.spikefix.io.Names;

/** An {@link Audit} as tables and as JSON. */
public record AuditView(Audit audit) {
    public Table formats() {
        Table table = new Table()
                .row(
                        "variable",
                        "quantity",
                        "bits",
                        "fraction bits",
                        "unit",
                        "range",
                        "rounding",
                        "overflow",
                        audit.variables().stream().anyMatch(s -> s.measuredPeak() > 0) ? "range measured from" : "");
        audit.variables()
                .forEach(s -> table.row(
                        s.key().toString(),
                        Names.of(s.quantity()),
                        "" + s.format().bits(),
                        "" + s.format().fraction(),
                        Names.of(s.unit()),
                        Names.of(s.low()) + " to " + Names.of(s.high()),
                        Names.of(s.format().rounding()),
                        Names.of(s.format().overflow()),
                        s.measuredPeak() > 0 ? "a float peak of " + Names.of(s.measuredPeak()) : ""));
        return table;
    }

    public Table parameters() {
        Table table = new Table().row("parameter", "asked", "stored", "realised", "error", "lost to zero");
        audit.parameters()
                .forEach(p -> table.row(
                        p.owner() + "." + p.name() + (p.count() > 1 ? " (worst of " + p.count() + ")" : ""),
                        precise(p.asked()),
                        "" + p.stored(),
                        precise(p.realised()),
                        Names.percent(p.error()),
                        p.zeroed() == 0 ? "" : Names.percent(p.zeroed())));
        return table;
    }

    private static String precise(double value) {
        return Json.number(new BigDecimal(value)
                        .round(new java.math.MathContext(7))
                        .doubleValue())
                .toLowerCase(Locale.ROOT);
    }

    public Table projections() {
        Table table = new Table()
                .row(
                        "projection",
                        "weights lost to zero",
                        "their strength",
                        "error per target: mean",
                        "worst",
                        "learning step in units: up",
                        "down");
        audit.projections()
                .forEach(p -> table.row(
                        p.name(),
                        Names.percent(p.zeroed()),
                        Names.percent(p.zeroedStrength()),
                        Names.of(p.meanTargetError()),
                        Names.of(p.worstTargetError()),
                        Names.of(p.stepUp()),
                        Names.of(p.stepDown())));
        return table;
    }

    public Json json() {
        return new Json()
                .put(
                        "variables",
                        audit.variables().stream()
                                .map(s -> new Json()
                                        .put("owner", s.key().owner())
                                        .put("variable", s.key().name())
                                        .put("quantity", s.quantity())
                                        .put("bits", s.format().bits())
                                        .put("fraction_bits", s.format().fraction())
                                        .put("unit", s.unit())
                                        .put("range", new double[] {s.low(), s.high()})
                                        .put("measured", s.measuredPeak() > 0)
                                        .put("measured_peak", s.measuredPeak())
                                        .put("rounding", s.format().rounding())
                                        .put("overflow", s.format().overflow()))
                                .toList())
                .put(
                        "parameters",
                        audit.parameters().stream()
                                .map(p -> new Json()
                                        .put("owner", p.owner())
                                        .put("name", p.name())
                                        .put("count", p.count())
                                        .put("asked", p.asked())
                                        .put("stored", p.stored())
                                        .put("realised", p.realised())
                                        .put("zeroed", p.zeroed()))
                                .toList())
                .put(
                        "projections",
                        audit.projections().stream()
                                .map(p -> new Json()
                                        .put("name", p.name())
                                        .put("zeroed", p.zeroed())
                                        .put("zeroed_strength", p.zeroedStrength())
                                        .put("mean_target_error", p.meanTargetError())
                                        .put("worst_target_error", p.worstTargetError())
                                        .put("step_up_units", p.stepUp())
                                        .put("step_down_units", p.stepDown())
                                        .put("bound_clipped", p.clipped()))
                                .toList());
    }
}
