package org.spikefix.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.spikefix.analysis.compare.Comparison;
import org.spikefix.analysis.compare.Difference;
import org.spikefix.analysis.compare.Judgement;
import org.spikefix.analysis.compare.Result;
import org.spikefix.io.Names;
import org.spikefix.network.Network;
import org.spikefix.run.Workers;

/** One offline file. Its words and tables need no script; its figures do. */
public final class HtmlReport {
    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/";

    private HtmlReport() {}

    public static String of(Summary summary, Workers workers) {
        Comparison comparison = summary.comparison();
        // The escape keeps a name such as </script> inside its string.
        String data = new Figures(comparison).json(workers).write(false).replace("<", "\\u003c");
        return "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                + Markup.tag("title", comparison.reference().experiment().name() + ": float against fixed point")
                + "<style>" + resource(UPLOT + "dist/uPlot.min.css") + resource("report.css")
                + "</style></head><body>\n"
                + Markup.tag("h1", comparison.reference().experiment().name() + ": float against fixed point")
                + verdicts(summary) + "<div id=\"figures\"></div>\n" + Markup.tag("h2", "In figures")
                + Markup.tag("p", summary.title() + ".")
                + new Overview(comparison).table().html()
                + (comparison.betweenSeeds() == null ? "" : "<p class=\"caption\">* Between two float seeds.</p>")
                + fold("Every measure: median (range)", new Overview(comparison).statistics()) + details(summary)
                + "<script id=\"data\" type=\"application/json\">" + data + "</script>\n<script>/* uPlot:\n"
                + resource(UPLOT + "LICENSE") + "*/\n" + resource(UPLOT + "dist/uPlot.iife.min.js")
                + "</script>\n<script>" + resource("report.js") + "</script></body></html>\n";
    }

    private static String verdicts(Summary summary) {
        StringBuilder html = new StringBuilder();
        summary.cautions().forEach(line -> html.append("<section class=\"verdict lost\">")
                .append(Markup.tag("p", line))
                .append("</section>\n"));
        for (int k = 0; k < summary.diagnoses().size(); k++) {
            Result result = summary.comparison().results().get(k);
            html.append("<section class=\"verdict ")
                    .append(Names.of(result.verdict()))
                    .append("\">")
                    .append(Markup.tag("h3", summary.verdict(result)));
            Difference difference = result.judgement().difference();
            if (result.earliest() != null && result.judgement().basis() != Judgement.Basis.NOTHING) {
                html.append("<p><b>Paired</b>")
                        .append(Markup.escape("Fixed point less float is " + difference + ", where the tolerance is "
                                + Names.of(difference.margin()) + "."))
                        .append("</p>");
            }
            for (String line : Explanation.of(summary, k, true)) {
                int colon = line.indexOf(':');
                int flags = line.startsWith("Advice") && line.contains("--set ")
                        ? line.indexOf("--set ")
                        : line.startsWith("Tune") ? line.indexOf("spikefix tune") : line.length();
                html.append("<p>")
                        .append(Markup.tag("b", line.substring(0, colon)))
                        .append(Markup.escape(line.substring(colon + 2, flags)))
                        .append(flags < line.length() ? Markup.tag("code", line.substring(flags)) : "")
                        .append("</p>");
            }
            html.append("</section>\n");
        }
        summary.refusals().forEach(line -> html.append("<section class=\"verdict undecided\">")
                .append(Markup.tag("h3", line))
                .append("</section>\n"));
        return html.toString();
    }

    private static String details(Summary summary) {
        StringBuilder html = new StringBuilder();
        Network network = summary.comparison().network();
        for (int k = 0; k < summary.diagnoses().size(); k++) {
            Result result = summary.comparison().results().get(k);
            AuditView audit = new AuditView(result.audit());
            Table blame = new Table().row("suspect, on its own", summary.measure(), "seeds", "harm", "");
            summary.diagnoses()
                    .get(k)
                    .blame()
                    .forEach(b -> blame.row(
                            b.suspect().name(),
                            b.outcome().toString(),
                            "" + b.outcome().values().length,
                            Names.percent(b.harm()),
                            b.guilty() ? "guilty" : ""));
            Table rates = new Table().row("population", "float, Hz", "fixed point, Hz");
            IntStream.range(0, network.populations().size())
                    .forEach(p -> rates.row(
                            network.populations().get(p).name(),
                            result.over(seed -> seed.reference().rateHz(network, p))
                                    .toString(),
                            result.over(seed -> seed.fixed().rateHz(network, p)).toString()));
            Table counters =
                    new Table().row("variable", "saturations", "wraps", "increase that survives rounding", "decrease");
            result.counters()
                    .forEach(c -> counters.row(
                            c.key().toString(),
                            "" + c.tally().saturations(),
                            "" + c.tally().wraps(),
                            Names.percent(c.tally().survivedUp()),
                            Names.percent(c.tally().survivedDown())));
            html.append(Markup.tag("h2", result.deployment().arithmetic() + " in detail"))
                    .append(summary.diagnoses().get(k).blame().isEmpty() ? "" : blame.html())
                    .append(ClassifierView.of(summary.comparison(), result)
                            .map(ClassifierView::html)
                            .orElse(""))
                    .append(audit.projections().html())
                    .append(fold("Rates and counters", rates, counters))
                    .append(fold("Formats", audit.formats()))
                    .append(fold("Parameters", audit.parameters()));
        }
        return html.toString();
    }

    private static String fold(String title, Table... tables) {
        return "<details>" + Markup.tag("summary", title)
                + Arrays.stream(tables).map(Table::html).collect(Collectors.joining()) + "</details>\n";
    }

    private static String resource(String name) {
        try (InputStream in = Objects.requireNonNull(HtmlReport.class.getResourceAsStream(name), name)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
