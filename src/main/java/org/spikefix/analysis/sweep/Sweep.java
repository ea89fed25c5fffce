package org.spikefix.analysis.sweep;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.spikefix.analysis.compare.Judgement;
import org.spikefix.analysis.compare.Score;
import org.spikefix.analysis.compare.Seeds;
import org.spikefix.experiment.Experiment;
import org.spikefix.run.Deployment;
import org.spikefix.run.Workers;

/**
 * Runs a grid. A run is numbered {@code point * seeds + seed - 1}, which is also its row in the results. A point is judged
 * against its float twin; a twin that the grid does not hold is a further point, numbered after those of the grid.
 */
public final class Sweep {
    private final Grid grid;
    private final @Nullable SweepFolder folder;
    private final Map<Integer, Row> rows = new ConcurrentHashMap<>();
    /** By point; a float point is its own. */
    private final int[] twins;

    /** Without a folder, nothing is kept. */
    public Sweep(Grid asked, @Nullable Path folder) {
        // Its finished runs were made before ranges were measured, and the rest must be like them.
        grid = folder != null && SweepFolder.isFirstFormat(folder)
                ? new Grid(asked.source().withWorstCaseRanges(), asked.profile(), asked.axes(), asked.seeds())
                : asked;
        String fingerprint = grid.fingerprint();
        this.folder = folder == null ? null : new SweepFolder(folder, grid, fingerprint);
        Map<List<String>, Integer> floats = new HashMap<>();
        IntStream.range(0, grid.points())
                .filter(point -> !grid.isFixed(point))
                .forEach(point -> floats.putIfAbsent(grid.network(point), point));
        twins = IntStream.range(0, grid.points())
                .map(point -> grid.isFixed(point)
                        ? floats.computeIfAbsent(grid.network(point), key -> grid.points() + point)
                        : point)
                .toArray();
    }

    /** The runs that are not finished, here or by another process. */
    public List<Integer> pending() {
        List<Integer> pending = new ArrayList<>();
        for (int point : IntStream.concat(IntStream.range(0, grid.points()), Arrays.stream(twins))
                .distinct()
                .toArray()) {
            for (int seed = 1; seed <= grid.seeds(); seed++) {
                int run = point * grid.seeds() + seed - 1;
                if (folder != null && !rows.containsKey(run)) {
                    folder.read(point, seed).ifPresent(row -> rows.put(run, row));
                }
                if (!rows.containsKey(run)) {
                    pending.add(run);
                }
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
                held = Map.entry(
                        point,
                        point < grid.points() ? grid.deployment(point) : grid.deployment(point - grid.points(), null));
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

    /** Those of the grid's own points, once nothing is pending. */
    public List<Row> rows() {
        return List.copyOf(
                new TreeMap<>(rows).headMap(grid.points() * grid.seeds()).values());
    }

    /** Of each point that has a profile, once nothing is pending. */
    public Map<Integer, Judgement> judgements() {
        IntFunction<List<Score>> scores = point -> IntStream.range(0, grid.seeds())
                .mapToObj(k -> Objects.requireNonNull(rows.get(point * grid.seeds() + k))
                        .score())
                .toList();
        Map<Integer, Judgement> judgements = new HashMap<>();
        IntStream.range(0, grid.points())
                .filter(grid::isFixed)
                .boxed()
                .collect(Collectors.groupingBy(point -> twins[point]))
                .forEach((twin, points) -> {
                    Experiment experiment = grid.deployment(points.get(0), null).experiment();
                    points.forEach(point -> judgements.put(
                            point,
                            Judgement.of(
                                    experiment, scores.apply(twin), scores.apply(point), Seeds.exactly(grid.seeds()))));
                });
        return judgements;
    }
}
