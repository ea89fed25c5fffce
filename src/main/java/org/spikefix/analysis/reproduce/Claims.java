package org.spikefix.analysis.reproduce;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Measures;
import org.spikefix.format.config.Source;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Change;
import org.spikefix.io.Setting;
import org.spikefix.io.Yaml;
import org.spikefix.run.Deployment;
import org.spikefix.run.Workers;

/** The experiments and claims in the file {@code NAME.claims.yaml} beside a config. */
public final class Claims {
    private final Source source;
    private final Map<String, Trial> experiments = new LinkedHashMap<>();
    private final List<Claim> claims = new ArrayList<>();

    /** A variation of the config. With {@code redraw}, each seed also draws its own network. */
    private record Trial(Source source, int seeds, boolean redraw, boolean quick) {}

    private record Claim(String name, String paper, Formula formula, Band band, boolean reproduced) {}

    private record Job(String experiment, int seed) {}

    /**
     * A claim, measured.
     *
     * @param expected false for a claim that is known not to reproduce, and so cannot fail
     */
    public record Verdict(String name, String paper, double measured, Band band, boolean expected) {
        public boolean holds() {
            return band.contains(measured);
        }

        public boolean fails() {
            return expected && !holds();
        }
    }

    /** The user's changes apply to the config first, and each experiment's own after them. */
    public Claims(Source source) {
        this.source = source;
        Path file = source.file().resolveSibling(source.name() + ".claims.yaml");
        if (!Files.exists(file)) {
            throw new BadInputException(
                    source.name() + ": has no claims; they belong beside it, in " + file.getFileName());
        }
        Setting document = Yaml.read(file).allow("format", "experiments", "claims");
        Source.checkFormat(document);
        for (String name : document.get("experiments").keys()) {
            experiments.put(name, experiment(document.get("experiments").get(name)));
        }
        List<String> keys = Stream.concat(Stream.of("name", "paper", "measure", "reproduced"), Band.KEYS.stream())
                .toList();
        for (Setting claim : document.get("claims").list()) {
            claims.add(new Claim(
                    claim.allow(keys).get("name").text(),
                    claim.get("paper").text("-"),
                    new Formula(claim.get("measure"), experiments.keySet()),
                    Band.read(claim),
                    claim.get("reproduced").flag(true)));
        }
    }

    private Trial experiment(Setting setting) {
        setting.allow("like", "seeds", "set", "redraw", "quick");
        Setting like = setting.get("like");
        Trial base = like.present()
                ? Objects.requireNonNull(experiments.get(like.oneOf(experiments.keySet())))
                : new Trial(source, 1, false, false);
        Setting set = setting.get("set");
        return new Trial(
                base.source()
                        .with(set.allKeys().stream()
                                .map(key -> Change.of(key, set.get(key)))
                                .toList()),
                setting.get("seeds").integer(1, Experiment.MAX_SEEDS, base.seeds()),
                setting.get("redraw").flag(base.redraw()),
                setting.get("quick").flag(false));
    }

    /**
     * @param profile null for float
     * @param quick only the claims whose experiments are all marked quick
     * @param seedFactor multiplies every experiment's seeds, to settle a near miss
     */
    public List<Verdict> check(@Nullable String profile, boolean quick, int seedFactor, Workers workers) {
        List<Claim> chosen = claims.stream()
                .filter(claim ->
                        !quick || claim.formula().experiments().stream().allMatch(e -> trial(e).quick()))
                .toList();
        Map<String, Deployment> deployments = new HashMap<>();
        List<Job> jobs = new ArrayList<>();
        experiments.forEach((name, trial) -> {
            if (chosen.stream().anyMatch(claim -> claim.formula().experiments().contains(name))) {
                deployments.put(name, Deployment.of(trial.source(), profile));
                IntStream.rangeClosed(1, trial.seeds() * seedFactor).forEach(seed -> jobs.add(new Job(name, seed)));
            }
        });
        List<Measures> results = workers.map("claims", jobs, job -> {
            Deployment deployment = Objects.requireNonNull(deployments.get(job.experiment()));
            List<Change> network = List.of(Change.of("" + job.seed(), "network_seed"));
            return (trial(job.experiment()).redraw()
                            ? Deployment.of(deployment.source().with(network), profile)
                            : deployment)
                    .run(job.seed())
                    .measures();
        });
        Function<String, List<Measures>> runs = name -> IntStream.range(0, jobs.size())
                .filter(k -> jobs.get(k).experiment().equals(name))
                .mapToObj(results::get)
                .toList();
        return chosen.stream()
                .map(c -> new Verdict(c.name(), c.paper(), c.formula().evaluate(runs), c.band(), c.reproduced()))
                .toList();
    }

    private Trial trial(String name) {
        return Objects.requireNonNull(experiments.get(name));
    }
}
