package org.spikefix.engine;

import org.spikefix.compile.Operation;
import org.spikefix.network.Draws;
import org.spikefix.network.equations.Functions;

/** The draws of one operation. They depend on seed, name, step and member alone, so every arithmetic gets the same. */
public final class Noise {
    /** Above this mean, counts are drawn from a normal distribution. */
    private static final double MOST_COUNTED = 500;

    private final String distribution;
    private final boolean shared;
    private final Draws draws;
    private double lastA = Double.NaN;
    private double lastB;
    private double chanceOfNone;

    public Noise(Operation operation, int seed) {
        distribution = operation.function();
        shared = operation.access() == Operation.Access.SHARED;
        draws = new Draws(seed, operation.owner() + "\n" + operation.name());
    }

    public double draw(int step, int member, double a, double b) {
        draws.at(step, shared ? 0 : member);
        return switch (distribution) {
            case "rand" -> draws.uniform();
            case "randn" -> draws.gaussian();
            case "poisson" -> a < 0 ? Double.NaN : count(Double.POSITIVE_INFINITY, 0, a);
            default ->
                a < 0 || b < 0 || b > 1
                        ? Double.NaN
                        : b > 0.5
                                ? Math.rint(a) - count(Math.rint(a), 1 - b, Math.rint(a) * (1 - b))
                                : count(Math.rint(a), b, Math.rint(a) * b);
        };
    }

    /** Successes in so many tries, by inversion. Poisson's is the limit of endless tries. */
    private double count(double tries, double chance, double mean) {
        if (!(mean <= MOST_COUNTED)) {
            return Math.max(0, Math.rint(mean + Math.sqrt(mean * (1 - chance)) * draws.gaussian()));
        } else if (mean != lastA || chance != lastB) {
            lastA = mean;
            lastB = chance;
            chanceOfNone = Functions.exp(chance == 0 ? -mean : tries * StrictMath.log1p(-chance));
        }
        double left = draws.uniform();
        int count = 0;
        for (double share = chanceOfNone; left >= share && share > 0 && count < tries; count++) {
            left -= share;
            share *= (mean - count * chance) / (1 - chance) / (count + 1);
        }
        return count;
    }
}
