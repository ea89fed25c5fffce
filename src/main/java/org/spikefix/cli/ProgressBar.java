package org.spikefix.cli;

import java.io.PrintWriter;
import org.spikefix.run.Progress;

/** One line on standard error that redraws itself, and only on a terminal. */
final class ProgressBar implements Progress {
    private static final int WIDTH = 30;
    /** The launcher can see whether standard error is a terminal; Java can only see whether input and output are. */
    @SuppressWarnings("SystemConsoleNull")
    private static final boolean TERMINAL =
            Boolean.parseBoolean(System.getProperty("spikefix.terminal", "" + (System.console() != null)));

    private final PrintWriter err;
    private String stage = "";
    private long total = 1;
    private long done;
    private long shownPercent;

    ProgressBar(PrintWriter err) {
        this.err = err;
    }

    @Override
    public synchronized void start(String name, long units) {
        stage = name;
        total = Math.max(1, units);
        done = 0;
        shownPercent = -1;
        advance(0);
    }

    @Override
    public synchronized void advance(long units) {
        done = Math.min(total, done + units);
        if (TERMINAL && 100 * done / total != shownPercent) {
            shownPercent = 100 * done / total;
            int full = (int) (WIDTH * done / total);
            err.print("\r\u001b[K[" + "#".repeat(full) + "-".repeat(WIDTH - full) + "] " + done + "/" + total + " "
                    + stage);
            err.flush();
        }
    }

    static void erase(PrintWriter err) {
        if (TERMINAL) {
            err.print("\r\u001b[K");
            err.flush();
        }
    }
}
