package org.spikefix.analysis.compare;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.spikefix.Cli;
import org.spikefix.experiment.Experiment;

/** How often the verdict is wrong, on outcomes whose truth is known. docs/diagnosis.md quotes the figures. */
class ErrorRatesTest {
    private static final int TRIALS = Integer.getInteger("verdict.trials", 400);
    private static final List<Seeds> PLANS =
            List.of(Seeds.exactly(3), Seeds.exactly(5), Seeds.exactly(10), Seeds.from(1));

    private static Experiment withTolerance(double tolerance) {
        return Cli.deployment("tests/healthy.yaml", null, "outcome.tolerance=" + tolerance)
                .experiment();
    }

    private static Score score(double value, long spikes) {
        return new Score(value, spikes, true, null, null, List.of());
    }

    /** Draws pairs until the verdict asks for no more. */
    private static Verdict decide(Experiment experiment, Seeds seeds, Supplier<double[]> pairs) {
        List<Score> floats = new ArrayList<>();
        List<Score> fixed = new ArrayList<>();
        for (int count = seeds.least(); ; count = seeds.after(count)) {
            while (floats.size() < count) {
                double[] pair = pairs.get();
                floats.add(score(pair[0], floats.size()));
                fixed.add(score(pair[1], -1 - fixed.size()));
            }
            Judgement judgement = Judgement.of(experiment, floats, fixed, seeds);
            if (!judgement.open()) {
                return judgement.verdict();
            }
        }
    }

    private static double share(Verdict counted, Experiment experiment, Seeds seeds, Function<Random, double[]> model) {
        Random random = new Random(1);
        return IntStream.range(0, TRIALS)
                        .filter(k -> decide(experiment, seeds, () -> model.apply(random)) == counted)
                        .count()
                / (double) TRIALS;
    }

    /** Each side has noise of its own around 100, and fails, down to nearly nothing, in some share of the seeds. */
    private static Function<Random, double[]> model(double noise, double failing, double loss) {
        return random -> DoubleStream.of(100, 100 * (1 - loss))
                .map(level ->
                        random.nextDouble() < failing ? 5 * random.nextDouble() : level + noise * random.nextGaussian())
                .toArray();
    }

    @ParameterizedTest
    @CsvSource({
        "0.1, 0, 0",
        "0.1, 3, 0",
        "0.1, 7, 0",
        "0.1, 15, 0",
        "0.1, 30, 0",
        "0.25, 20, 0",
        "0.1, 3, 0.1",
        "0.25, 5, 0.1",
        "0.25, 5, 0.2",
        "0.25, 5, 0.3"
    })
    void neitherErrorIsMoreFrequentThanOneInTwenty(double tolerance, double noise, double failing) {
        Experiment experiment = withTolerance(tolerance);
        for (Seeds seeds : PLANS) {
            double kept = share(Verdict.KEPT, experiment, seeds, model(noise, failing, 2 * tolerance));
            double lost = share(Verdict.LOST, experiment, seeds, model(noise, failing, 0));
            String figures = tolerance + " " + noise + " " + failing + " " + seeds + ": wrongly kept " + kept
                    + ", wrongly lost " + lost;
            tell(figures);
            assertTrue(kept <= 0.05 && lost <= 0.05, figures);
        }
    }

    /** A verdict that never decided would pass the test above. */
    @Test
    void withSeedsToAddItNearlyAlwaysDecides() {
        Experiment experiment = withTolerance(0.1);
        assertTrue(share(Verdict.KEPT, experiment, Seeds.from(1), model(7, 0, 0)) > 0.95);
        assertTrue(share(Verdict.LOST, experiment, Seeds.from(1), model(7, 0, 0.2)) > 0.95);
    }

    @Test
    void aLossMadeOfDeadSeedsIsSeldomKept() {
        Function<Random, double[]> halfDead = random ->
                new double[] {100 + random.nextGaussian(), random.nextBoolean() ? 0 : 100 + random.nextGaussian()};
        double kept = share(Verdict.KEPT, withTolerance(0.25), Seeds.from(1), halfDead);
        assertTrue(kept <= 0.05, "" + kept);
        tell("half of the seeds dead: wrongly kept " + kept);
    }

    /** 300 samples at 90 %; the two sides disagree on some at random, and fixed point loses some more. */
    @ParameterizedTest
    @ValueSource(doubles = {0, 0.01, 0.05})
    void soItIsForAClassifier(double swapped) {
        Random random = new Random(1);
        for (double loss : new double[] {0, 0.036}) {
            long wrong = IntStream.range(0, TRIALS)
                    .filter(trial -> {
                        double[] draws = random.doubles(300).toArray();
                        double[] floats =
                                Arrays.stream(draws).map(u -> u < 0.9 ? 1 : 0).toArray();
                        double[] fixed = Arrays.stream(draws)
                                .map(u -> u >= loss + swapped && u < 0.9 + swapped ? 1 : 0)
                                .toArray();
                        return Difference.ofSamples(floats, fixed, 0.018).verdict()
                                == (loss == 0 ? Verdict.LOST : Verdict.KEPT);
                    })
                    .count();
            tell("classifier " + swapped + " " + loss + ": wrong " + (double) wrong / TRIALS);
            assertTrue(wrong <= 0.05 * TRIALS, loss + ": " + wrong);
        }
    }

    /** The stored outcomes of seeds 1 to 100, as twenty groups of five. Seeds that are added come from the next groups. */
    @ParameterizedTest
    @CsvSource({"2, LOST", "3, LOST", "4, KEPT"})
    void noGroupOfWaveSeedsMisleads(int column, Verdict never) throws IOException {
        List<double[]> pairs = Files.readAllLines(Path.of("tests/cases/verdicts/wave-outcomes.csv")).stream()
                .skip(1)
                .map(row -> row.split(","))
                .map(cells -> new double[] {Double.parseDouble(cells[1]), Double.parseDouble(cells[column])})
                .toList();
        Experiment experiment = withTolerance(0.25);
        for (Seeds seeds : List.of(Seeds.exactly(5), Seeds.from(5))) {
            List<Verdict> verdicts = IntStream.range(0, 20)
                    .mapToObj(group -> {
                        int[] next = {5 * group};
                        return decide(experiment, seeds, () -> pairs.get(next[0]++ % pairs.size()));
                    })
                    .toList();
            tell(column + " " + seeds + " "
                    + verdicts.stream().collect(Collectors.groupingBy(v -> v, Collectors.counting())));
            assertFalse(verdicts.contains(never), verdicts.toString());
            assertEquals(never == Verdict.LOST ? Verdict.KEPT : Verdict.LOST, verdicts.get(0));
        }
    }

    private static void tell(String figures) {
        if (Boolean.getBoolean("verdict.print")) {
            System.out.println(figures);
        }
    }
}
