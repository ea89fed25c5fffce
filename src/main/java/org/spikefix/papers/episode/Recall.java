package org.spikefix.papers.episode;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spikefix.experiment.Measures;

/**
 * Mean rates around the newest ensemble, and {@code R(x) = (x - background) / (active - background)}: prospection for
 * the next two ensembles, completion for the member that was left out.
 */
final class Recall {
    private static final int AHEAD = 5;
    private static final int ACTIVE = 0;
    private static final int MISSING = AHEAD + 1;
    private static final int BACKGROUND = AHEAD + 2;
    private static final int SINGLE = AHEAD + 3;
    private static final int SHARED = AHEAD + 4;

    private final int[][] members;
    private final int[] memberships;
    private final int[] outsiders;
    private final double seconds;
    private final double[] spikes = new double[SHARED + 1];
    private final double[] cellSeconds = new double[SHARED + 1];

    /** {@code members} are the cells of each ensemble of the episode; each is the newest for {@code ms}. */
    Recall(int[][] members, int cells, double ms) {
        this.members = members;
        seconds = ms / 1000;
        int[] counts = new int[cells];
        Arrays.stream(members).flatMapToInt(Arrays::stream).forEach(cell -> counts[cell]++);
        memberships = counts;
        outsiders = IntStream.range(0, cells).filter(cell -> counts[cell] == 0).toArray();
    }

    /** Whether an ensemble is far enough from both ends of its episode to be measured. */
    static boolean counts(int ensemble, int ensembles) {
        return ensemble >= 3 && ensemble < ensembles - AHEAD - 1;
    }

    void add(int ensemble, int[] counts, int[] active, int[] missing) {
        if (!counts(ensemble, members.length)) {
            return;
        }
        tally(ACTIVE, counts, active);
        tally(MISSING, counts, missing);
        tally(BACKGROUND, counts, outsiders);
        tally(
                SINGLE,
                counts,
                Arrays.stream(active).filter(cell -> memberships[cell] == 1).toArray());
        tally(
                SHARED,
                counts,
                Arrays.stream(active).filter(cell -> memberships[cell] > 1).toArray());
        for (int m = 1; m <= AHEAD; m++) {
            tally(m, counts, members[ensemble + m]);
        }
    }

    private void tally(int role, int[] counts, int[] cells) {
        for (int cell : cells) {
            spikes[role] += counts[cell];
        }
        cellSeconds[role] += cells.length * seconds;
    }

    static Recall sum(List<Recall> parts) {
        Recall total = new Recall(new int[0][], 0, 0);
        for (Recall part : parts) {
            Arrays.setAll(total.spikes, role -> total.spikes[role] + part.spikes[role]);
            Arrays.setAll(total.cellSeconds, role -> total.cellSeconds[role] + part.cellSeconds[role]);
        }
        return total;
    }

    private double hertz(int role) {
        return spikes[role] / cellSeconds[role];
    }

    private double relative(double rate) {
        return (rate - hertz(BACKGROUND)) / (hertz(ACTIVE) - hertz(BACKGROUND));
    }

    double prospection() {
        return relative((hertz(1) + hertz(2)) / 2);
    }

    void measure(String prefix, Measures measures) {
        measures.put(prefix + "prospection", prospection());
        measures.put(prefix + "completion", relative(hertz(MISSING)));
        measures.put(prefix + "active_hz", hertz(ACTIVE));
        measures.put(prefix + "missing_hz", hertz(MISSING));
        measures.put(prefix + "background_hz", hertz(BACKGROUND));
        for (int m = 1; m <= AHEAD; m++) {
            measures.put(prefix + "ahead_" + m + "_hz", hertz(m));
        }
        if (cellSeconds[SHARED] > 0) {
            measures.put(prefix + "active_in_one_hz", hertz(SINGLE));
            measures.put(prefix + "active_in_several_hz", hertz(SHARED));
        }
    }
}
