package org.spikefix.cli;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.spikefix.compile.Profile;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Quantity;
import org.spikefix.format.config.ProfileReader;
import org.spikefix.io.Json;
import org.spikefix.io.Names;
import org.spikefix.io.Shipped;
import org.spikefix.report.Table;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "profiles", description = "List the shipped profiles and configs.")
final class ProfilesCommand implements Callable<Integer> {
    @Mixin
    private Output output;

    @Override
    public Integer call() {
        List<Profile> profiles = Shipped.PROFILE.names().stream()
                .map(name -> ProfileReader.read(name, List.of()))
                .toList();
        Table table = new Table()
                .row(Stream.of(
                                Stream.of("profile"),
                                Arrays.stream(Quantity.values()).map(Names::of),
                                Stream.of("description"))
                        .flatMap(cells -> cells)
                        .toList());
        Table checked = new Table().row("profile", "checked against");
        List<Json> documents = new ArrayList<>();
        for (Profile profile : profiles) {
            List<String> row = new ArrayList<>(List.of(profile.name()));
            Json document = new Json()
                    .put("name", profile.name())
                    .put("target", profile.target())
                    .put("description", profile.about().description())
                    .put("checked_against", profile.about().checkedAgainst());
            for (Quantity quantity : Quantity.values()) {
                Format format = profile.precision(quantity).format(0);
                if (!profile.isGeneric()) {
                    row.add("-");
                    continue;
                }
                row.add("" + format.bits());
                document.put(
                        Names.of(quantity),
                        new Json()
                                .put("bits", format.bits())
                                .put("rounding", format.rounding())
                                .put("overflow", format.overflow()));
            }
            row.add(profile.about().description());
            checked.row(profile.name(), profile.about().checkedAgainst());
            table.row(row);
            documents.add(document);
        }
        List<String> configs = Shipped.CONFIG.names();
        output.answer(
                new Json().put("profiles", documents).put("configs", configs),
                () -> table + "\n" + checked + "\nconfigs: " + String.join(", ", configs));
        return Main.DONE;
    }
}
