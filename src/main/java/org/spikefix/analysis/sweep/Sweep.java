package org.spikefix.analysis.sweep;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.spikefix.run.Deployment;
import org.spikefix.run.Workers;

/** Runs a grid. A run is numbered {@code point * seeds + seed - 1}, which is also its row in the results. */
public final class Sweep {
    private final Grid grid;
    private final @Nullable SweepFolder folder;
    private final Map<Integer, Row> rows = new ConcurrentHashMap<>();

    /** Without a folder, nothing is kept. */
    public Sweep(Grid grid, @Nullable Path folder) {
        this.grid = grid;
        String fingerprint = grid.fingerprint();
        this.folder = folder == null ? null : new SweepFolder(folder, grid, fingerprint);
    }

    /** The runs that are not finished, here or by another process. */
    public List<Integer> pending() {
        List<Integer> pending = new ArrayList<>();
        for (int run = 0; run < grid.points() * grid.seeds(); run++) {
            Optional<Row> stored = folder == null || rows.containsKey(run)
                    ? Optional.empty()
                    : folder.read(run / grid.seeds(), run % grid.seeds() + 1);
            if (stored.isPresent()) {
                rows.put(run, stored.get());
            } else if (!rows.containsKey(run)) {
                pending.add(run);
            }
        }
        return pending;
    }

    public void run(List<Integer> runs, Workers workers) {
        // Neighbouring runs share a point, so each thread keeps its last one.
        Map<Thread, Map.Entry<Integer, Deployment>> last = new ConcurrentHashMap<>();
        workers.map("runs", runs, run -> {
            int point = run / grid.seeds();
            Map.Entry<Integer, Deployment> held = last.get(Thread.currentThread());
            if (held == null || held.getKey() != point) {
                held = Map.entry(point, grid.deployment(point));
                last.put(Thread.currentThread(), held);
            }
            Row row = Row.of(held.getValue(), point, run % grid.seeds() + 1);
            if (folder != null) {
                folder.write(row);
            }
            rows.put(run, row);
            return run;
        });
    }

    /** Once nothing is pending. */
    public List<Row> rows() {
        return List.copyOf(new TreeMap<>(rows).values());
    }
}
