package org.spikefix.papers.theta;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.spikefix.engine.Backend;
import org.spikefix.experiment.GroupWeights;
import org.spikefix.experiment.Measures;
import org.spikefix.experiment.Outcome;
import org.spikefix.experiment.Protocol;
import org.spikefix.experiment.ProtocolContext;
import org.spikefix.experiment.Session;
import org.spikefix.experiment.Stats;
import org.spikefix.io.Setting;
import org.spikefix.network.Draws;
import org.spikefix.network.Projection;

/**
 * Walks a square arena, one field a second; the field m places ahead is driven in window 4 + m. It either shuttles
 * along a random route, or explores at random and then repeats the middle row.
 */
public final class ThetaWalk implements Protocol {
    public static final List<String> KEYS = Stream.concat(
                    Stream.of("walk", "side", "explore_seconds", "laps", "route_fields"), PlaceDrive.KEYS.stream())
            .toList();

    private static final int CURVE_SECONDS = 10;
    private static final int FAR = 7;

    private final boolean shuttles;
    private final int side;
    private final int fields;
    private final int exploreSeconds;
    private final int laps;
    private final int routeFields;
    private final PlaceDrive drive;
    private final Projection recurrent;

    public ThetaWalk(Setting setting, ProtocolContext context) {
        shuttles = setting.get("walk").oneOf(List.of("explore", "shuttle")).equals("shuttle");
        side = setting.get("side").integer(2, 50, 7);
        fields = side * side;
        exploreSeconds = setting.get("explore_seconds").integer(1, 100_000, 490);
        laps = setting.get("laps").integer(0, 1000, 10);
        routeFields = setting.get("route_fields").integer(2, fields, Math.min(10, fields));
        drive = PlaceDrive.read(setting, context, fields);
        recurrent = context.projection(setting, drive.population(), drive.population());
    }

    @Override
    public void run(Session session, Measures measures) {
        DoubleStream.Builder curve = DoubleStream.builder();
        Draws draws = session.draws("path");
        if (shuttles) {
            int[] route = Arrays.copyOf(draws.permutation(fields), routeFields);
            for (int lap = 0; lap < laps; lap++) {
                int[] previous = route;
                route = IntStream.range(0, routeFields)
                        .map(k -> previous[routeFields - 1 - k])
                        .toArray();
                walk(session, route, curve);
            }
            measureShuttle(weights(session), route, measures);
        } else {
            walk(session, explore(draws), curve);
            GroupWeights explored = weights(session);
            measureMap(explored, measures);
            int[] route = IntStream.range(0, side).map(x -> side / 2 * side + x).toArray();
            for (int lap = 0; lap < laps; lap++) {
                walk(session, route, curve);
            }
            GroupWeights after = weights(session);
            measures.put("route_forward", atOffset(after, route, 1));
            measures.put("route_backward", atOffset(after, route, -1));
            measures.put(
                    "off_route_change", offRoute(route, (f, g) -> Math.abs(after.mean(f, g) - explored.mean(f, g))));
        }
        measures.putCurve("neighbour_weight", "ten seconds", curve.build().toArray());
    }

    /** Each move goes to a random neighbour, but never straight back. */
    private int[] explore(Draws draws) {
        int[] path = new int[exploreSeconds];
        path[0] = draws.below(fields);
        for (int n = 1; n < path.length; n++) {
            int here = path[n - 1];
            int back = n > 1 ? path[n - 2] : -1;
            int[] ways = IntStream.range(0, fields)
                    .filter(f -> f != back && distance(here, f) == 1)
                    .toArray();
            path[n] = ways[draws.below(ways.length)];
        }
        return path;
    }

    private void walk(Session session, int[] path, DoubleStream.Builder curve) {
        for (int n = 0; n < path.length; n++) {
            int first = n - PlaceDrive.PEAK;
            drive.runSecond(
                    session, w -> first + w < 0 || first + w >= path.length ? new int[0] : new int[] {path[first + w]});
            if (session.trial() % CURVE_SECONDS == 0) {
                curve.add(Stats.mean(overPairs(1, 1, weights(session)::mean)));
            }
        }
    }

    private GroupWeights weights(Session session) {
        return new GroupWeights(
                recurrent.wiring(), session.weights(recurrent).toArray(), fields, cell -> cell / drive.cellsPerGroup());
    }

    private int distance(int f, int g) {
        return Math.abs(f / side - g / side) + Math.abs(f % side - g % side);
    }

    private double[] overPairs(int nearest, int farthest, BiFunction<Integer, Integer, Double> value) {
        return IntStream.range(0, fields * fields)
                .filter(k ->
                        distance(k / fields, k % fields) >= nearest && distance(k / fields, k % fields) <= farthest)
                .mapToDouble(k -> value.apply(k / fields, k % fields))
                .toArray();
    }

    private void measureMap(GroupWeights w, Measures measures) {
        for (int d = 0; d <= 3; d++) {
            measures.put("weight_at_" + d, Stats.mean(overPairs(d, d, w::mean)));
        }
        measures.put("weight_far", Stats.mean(overPairs(FAR, 2 * side, w::mean)));
        measures.put(
                "distance_correlation",
                Stats.correlation(
                        overPairs(1, FAR - 1, w::mean), overPairs(1, FAR - 1, (f, g) -> (double) distance(f, g))));
        measures.put("two_way_weight", Stats.mean(overPairs(1, 1, (f, g) -> Math.min(w.mean(f, g), w.mean(g, f)))));
    }

    private static double atOffset(GroupWeights w, int[] route, int offset) {
        return Stats.mean(IntStream.range(Math.max(0, -offset), Math.min(route.length, route.length - offset))
                .mapToDouble(k -> w.mean(route[k], route[k + offset]))
                .toArray());
    }

    /** The mean of a value from the route's fields to all others. */
    private double offRoute(int[] route, BiFunction<Integer, Integer, Double> value) {
        Set<Integer> on = Arrays.stream(route).boxed().collect(Collectors.toSet());
        return Stats.mean(
                overPairs(1, 2 * side, (f, g) -> on.contains(f) && !on.contains(g) ? value.apply(f, g) : Double.NaN));
    }

    private void measureShuttle(GroupWeights w, int[] lastLap, Measures measures) {
        for (int offset = -3; offset <= 3; offset++) {
            measures.put(
                    (offset < 0 ? "weight_behind_" : "weight_ahead_") + Math.abs(offset), atOffset(w, lastLap, offset));
        }
        measures.put("weight_background", offRoute(lastLap, w::mean));
    }

    @Override
    public Outcome outcome() {
        return new Outcome(shuttles ? "weight_ahead_1" : "weight_at_1", 0.1);
    }

    @Override
    public int trials() {
        return shuttles ? laps * routeFields : exploreSeconds + laps * side;
    }

    @Override
    public Set<Backend.Capability> needs() {
        return Set.of(Backend.Capability.INJECT_CURRENT);
    }
}
