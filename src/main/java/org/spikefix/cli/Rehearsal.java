package org.spikefix.cli;

import java.io.PrintWriter;
import java.io.Writer;
import java.util.List;

/** Loads the classes that commands need, so that the launcher can archive them for a faster start. */
final class Rehearsal {
    private Rehearsal() {}

    static void run() {
        PrintWriter silent = new PrintWriter(Writer.nullWriter());
        String brief =
                " --set protocol.trials=1 --set protocol.gap_ms=1 --set protocol.after_us_ms=3 --set protocol.probe_ms=2";
        for (String command : List.of(
                "run wave-conditioning" + brief,
                "run wave-conditioning --json --profile generic-8-stochastic" + brief,
                "run cuba --profile generic-16 --steps 2 --set populations.excitatory.size=70 --set populations.inhibitory.size=70",
                "compare first-example --profile generic-8 --seeds 2 --steps 50 --blame never")) {
            if (Main.execute(silent, silent, command.split(" ", -1)) != Main.DONE) {
                throw new IllegalStateException(command);
            }
        }
    }
}
