package org.spikefix.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.spikefix.device.Devices;
import org.spikefix.io.Json;
import org.spikefix.report.Table;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "devices", description = "List the shipped devices, and say why one is not ready.")
final class DevicesCommand implements Callable<Integer> {
    @Mixin
    private Output output;

    @Option(names = "--wiring", paramLabel = "FILE", description = "How an ODIN board is attached.")
    private @Nullable Path wiring;

    @Override
    public Integer call() {
        List<Devices.Status> devices = new Devices(1, wiring).list();
        Table table = new Table().row("device", "what it is", "state");
        devices.forEach(device -> table.row(
                device.name(), device.description(), device.obstacle().isEmpty() ? "ready" : device.obstacle()));
        output.answer(
                new Json()
                        .put(
                                "devices",
                                devices.stream()
                                        .map(device -> new Json()
                                                .put("name", device.name())
                                                .put("description", device.description())
                                                .put(
                                                        "present",
                                                        device.obstacle().isEmpty())
                                                .put("reason", device.obstacle().isEmpty() ? null : device.obstacle()))
                                        .toList()),
                table::toString);
        return Main.DONE;
    }
}
