package org.spikefix.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.spikefix.device.Devices;
import org.spikefix.engine.Backend;
import org.spikefix.io.BadInputException;
import org.spikefix.run.Deployment;
import picocli.CommandLine.Option;

/** The device that a command drives. */
final class DeviceOptions {
    @Option(
            names = "--device",
            paramLabel = "D",
            description = "A shipped device (see 'devices'), a shared library, or a folder with a build.sh.")
    @Nullable
    String name;

    @Option(
            names = "--device-timeout",
            paramLabel = "SECONDS",
            description = "How long a device may take to answer. Default: 10.")
    private double timeout = 10;

    @Option(names = "--wiring", paramLabel = "FILE", description = "How an ODIN board is attached.")
    private @Nullable Path wiring;

    /** The device if one was named, and else the engine. */
    Backend start(Deployment deployment, int seed) {
        if (name == null) {
            return deployment.start(seed);
        } else if (deployment.fixed() == null) {
            throw new BadInputException("--device: runs integers; add --profile, such as generic-16");
        } else if (!(timeout > 0 && timeout <= 1e6)) {
            throw new BadInputException("--device-timeout: must be above 0, and at most a million seconds");
        }
        return new Devices(timeout, wiring).open(name, deployment.compiled().image(), seed);
    }

    /** The profile to use where none is named: an ODIN board has only its own. */
    @Nullable
    String profile() {
        return "odin".equals(name) || "tinyodin".equals(name) ? name : null;
    }
}
