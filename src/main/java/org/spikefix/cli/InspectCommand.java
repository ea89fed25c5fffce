package org.spikefix.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.spikefix.analysis.compare.Audit;
import org.spikefix.compile.Image;
import org.spikefix.compile.Layout;
import org.spikefix.format.config.Source;
import org.spikefix.io.Json;
import org.spikefix.io.Names;
import org.spikefix.report.AuditView;
import org.spikefix.report.Table;
import org.spikefix.run.Deployment;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "inspect", description = "Say what is in an image, a graph or a config.")
final class InspectCommand implements Callable<Integer> {
    @Mixin
    private SourceOptions source;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        Source opened = source.open(false, output);
        Layout layout = opened.load().plan().layout();
        Image image = opened.image();
        Table populations = new Table().row("population", "shape", "model", "receptors");
        Table projections = new Table().row("projection", "from", "to", "synapses", "wiring", "learning");
        List<Json> groups = new ArrayList<>();
        List<Json> links = new ArrayList<>();
        for (Layout.Group group : layout.groups()) {
            List<String> receptors =
                    group.channels().stream().map(Layout.Channel::name).toList();
            populations.row(
                    group.name(), group.shape().toString(), kind(group.dynamics()), String.join(", ", receptors));
            groups.add(new Json()
                    .put("name", group.name())
                    .put("shape", group.shape())
                    .put("size", group.size())
                    .put("dynamics", kind(group.dynamics()))
                    .put("receptors", receptors));
        }
        for (Layout.Link link : layout.links()) {
            String from = layout.groups().get(link.source()).name();
            String to = layout.groups().get(link.target()).name();
            projections.row(
                    link.name(),
                    from,
                    to,
                    "" + link.wiring().synapses(),
                    kind(link.wiring()),
                    kind(link.learning()) + (link.depressing() ? ", depressing" : ""));
            links.add(new Json()
                    .put("name", link.name())
                    .put("from", from)
                    .put("to", to)
                    .put("synapses", link.wiring().synapses())
                    .put("learning", kind(link.learning())));
        }
        String caveat = image == null ? "" : image.profile().about().caveat();
        String head = opened.file() + ": " + Names.of(layout.dtMs()) + " ms a step"
                + (image == null
                        ? ""
                        : ", an image for " + image.profile().name() + (caveat.isEmpty() ? "" : "\n" + caveat)
                                + image.adaptations().stream()
                                        .map(change -> "\nadapted: " + change)
                                        .collect(Collectors.joining()));
        AuditView audit = image == null
                ? null
                : new AuditView(Audit.of(Deployment.of(opened, image.profile().name())));
        output.answer(
                new Json()
                        .put("dt_ms", layout.dtMs())
                        .put("profile", image == null ? null : image.profile().name())
                        .put("target", image == null ? null : image.profile().target())
                        .put("caveat", caveat)
                        .put("adaptations", image == null ? List.of() : image.adaptations())
                        .put("populations", groups)
                        .put("projections", links),
                () -> head + "\n\n" + populations + "\n" + projections + (audit == null ? "" : "\n" + audit.formats()));
        return Main.DONE;
    }

    private static String kind(Object part) {
        return part instanceof Layout.Passive
                ? "source"
                : part.getClass().getSimpleName().toLowerCase(Locale.ROOT);
    }
}
