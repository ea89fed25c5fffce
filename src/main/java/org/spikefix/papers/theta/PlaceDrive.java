package org.spikefix.papers.theta;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.spikefix.experiment.ProtocolContext;
import org.spikefix.experiment.Session;
import org.spikefix.io.Setting;
import org.spikefix.network.Draws;

/** A normal current of mean zero for groups of cells, each within its own eighth of the theta cycle. */
record PlaceDrive(int population, int cellsPerGroup, int period, int second, double sd) {
    static final List<String> KEYS = List.of("cells_per_field", "theta_period_ms", "drive_sd");

    /** The window on the peak. Windows 0 and 8 are the trough, and carry no drive. */
    static final int PEAK = 4;

    static PlaceDrive read(Setting setting, ProtocolContext context, int groups) {
        int population = context.neurons(setting.get("population"));
        int cells = setting.get("cells_per_field").integer(1, 1_000_000, 10);
        if ((long) groups * cells != context.size(population)) {
            throw setting.error(groups + " fields of " + cells + " cells need a population of " + (long) groups * cells
                    + ", but '" + context.name(population) + "' has " + context.size(population));
        }
        return new PlaceDrive(
                population,
                cells,
                Math.max(1, setting.get("theta_period_ms").steps(context.dt(), 125)),
                (int) Math.round(1000 / context.dt()),
                setting.get("drive_sd").positive(30));
    }

    /** Runs one second as a trial. {@code groupsIn} gives the groups that a window from 1 to 7 drives. */
    void runSecond(Session session, IntFunction<int[]> groupsIn) {
        Draws draws = session.draws("place drive");
        int[][] groups = new int[2 * PEAK + 1][];
        Arrays.setAll(groups, window -> window % (2 * PEAK) == 0 ? new int[0] : groupsIn.apply(window));
        session.startTrial();
        for (int step = 0; step < second; step++) {
            double[] currents = session.currents(population);
            session.now(draws);
            for (int group : groups[(int) (2.0 * PEAK * (step % period) / period + 0.5)]) {
                for (int cell = group * cellsPerGroup; cell < (group + 1) * cellsPerGroup; cell++) {
                    currents[cell] += sd * draws.gaussian();
                }
            }
            session.step();
        }
    }
}
