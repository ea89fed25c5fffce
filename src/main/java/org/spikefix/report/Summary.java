package org.spikefix.report;

import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.spikefix.analysis.compare.Agreement;
import org.spikefix.analysis.compare.Comparison;
import org.spikefix.analysis.compare.Divergence;
import org.spikefix.analysis.compare.Judgement;
import org.spikefix.analysis.compare.Result;
import org.spikefix.analysis.compare.Score;
import org.spikefix.analysis.compare.Seeds;
import org.spikefix.analysis.compare.Verdict;
import org.spikefix.analysis.diagnose.Diagnosis;
import org.spikefix.experiment.Classification;
import org.spikefix.experiment.Experiment;
import org.spikefix.experiment.Outcome;
import org.spikefix.format.config.Source;
import org.spikefix.io.BadInputException;
import org.spikefix.io.Budget;
import org.spikefix.io.Change;
import org.spikefix.io.Names;
import org.spikefix.io.Shipped;
import org.spikefix.io.Text;
import org.spikefix.network.Network;
import org.spikefix.run.Deployment;
import org.spikefix.run.Workers;

/** A comparison with its diagnoses, in the words and tables that terminal and report share. */
public record Summary(Comparison comparison, List<Diagnosis> diagnoses, List<Asked> asked) {
    /**
     * A profile as the user named it.
     *
     * @param refusal why it cannot run the network; null if it has a result
     */
    public record Asked(String profile, @Nullable String refusal) {}

    /** {@code all} has one entry without a refusal for each result, in their order. */
    public Summary asking(List<Asked> all) {
        return new Summary(comparison, diagnoses, all);
    }

    /** A sentence for each profile that cannot run the network. */
    List<String> refusals() {
        return asked.stream()
                .filter(one -> one.refusal() != null)
                .map(one -> one.profile() + " is refused: " + one.refusal() + ".")
                .toList();
    }

    /** The command that may win a failed outcome back on the same hardware; empty if it is not failed, or cannot be tuned. */
    Optional<String> tune(int index) {
        Result result = comparison.results().get(index);
        Source source = result.deployment().source();
        if (!result.looksFailed() || !result.deployment().compiled().origin().isEmpty() || source.protocol() != null) {
            return Optional.empty();
        }

        return Optional.of("spikefix tune "
                + Text.shellWord(argument(source)) + " --profile "
                + Text.shellWord(asked.stream()
                        .filter(one -> one.refusal() == null)
                        .toList()
                        .get(index)
                        .profile()) + " -o tuned.yaml");
    }

    private static final int LINE = 110;

    /** A shipped config goes by its name. */
    private static String argument(Source source) {
        try {
            return Shipped.CONFIG.find(source.name()).equals(source.file())
                    ? source.name()
                    : source.file().toString();
        } catch (BadInputException notShipped) {
            return source.file().toString();
        }
    }

    String title() {
        int seeds = comparison.seeds();
        return comparison.reference().experiment().name() + ", "
                + (isOneRun()
                        ? "one run, since the seed changes nothing"
                        : seeds == 1 ? "seed 1" : "median (range) of " + seeds + " seeds")
                + comparison.reference().source().changes().stream()
                        .filter(Change::changesProfile)
                        .map(change -> ", with " + change)
                        .collect(Collectors.joining());
    }

    boolean isOneRun() {
        return comparison.results().stream()
                .allMatch(result -> result.judgement().basis() == Judgement.Basis.ONE_RUN);
    }

    String measure() {
        return comparison.reference().experiment().outcome().measure();
    }

    /** One sentence on one profile. */
    String verdict(Result result) {
        String name = result.deployment().arithmetic();
        String figures = measure() + " " + Names.of(result.outcome().median()) + " against "
                + Names.of(comparison.outcome().median());
        Judgement judgement = result.judgement();
        String why = judgement.reason().isEmpty() ? "." : ": " + judgement.reason() + ".";
        return switch (result.verdict()) {
            case FALSE_SUCCESS -> name + " only seems to learn (" + figures + ").";
            case UNDECIDED ->
                name
                        + (judgement.basis() == Judgement.Basis.NOTHING
                                ? " cannot be judged"
                                : " is undecided (" + figures + ")")
                        + why;
            case LOST -> name + " loses the outcome (" + figures + ")" + why;
            case KEPT ->
                result.earliest() == null && !measure().equals(Score.TRACE_ERROR)
                        ? name + " gives every spike of float (" + figures + ")."
                        : name + " keeps the outcome (" + figures + ")" + why;
        };
    }

    static String place(Divergence divergence, Network network) {
        return "step " + divergence.step() + ", "
                + network.populations().get(divergence.population()).name() + "[" + divergence.neuron() + "]";
    }

    /** Why a classifier may have been read wrongly. */
    public Optional<String> doubt() {
        return comparison.reference().experiment().protocol() instanceof Classification classifier
                ? classifier.doubt(
                        comparison.sample().run().measures(),
                        comparison.reference().source().isGraph())
                : Optional.empty();
    }

    /** What is wrong with the float run itself, if anything. */
    List<String> cautions() {
        return Stream.of(
                        doubt().map(why -> "In float, " + why + ".").stream(),
                        comparison.failedControls().stream().map(why -> "Float itself is not learning: " + why + "."),
                        Stream.ofNullable(comparison.sample().run().runaway())
                                .filter(why -> comparison.results().get(0).verdict() != Verdict.UNDECIDED)
                                .map(why -> "Float itself was stopped by " + why + "."))
                .flatMap(lines -> lines)
                .toList();
    }

    /** Over seeds 1 to {@code seeds}, and no more. */
    public static Summary of(
            Deployment reference,
            List<Deployment> fixed,
            int seeds,
            Agreement.Scales scales,
            Diagnosis.Depth depth,
            Workers offered) {
        return of(reference, fixed, Seeds.exactly(seeds), scales, depth, offered);
    }

    /** Makes all the runs. */
    public static Summary of(
            Deployment reference,
            List<Deployment> fixed,
            Seeds seeds,
            Agreement.Scales scales,
            Diagnosis.Depth depth,
            Workers offered) {
        // Lockstep holds both sides at once.
        double bytes = reference.bytes()
                + fixed.stream().mapToDouble(Deployment::bytes).max().orElse(0);
        Budget.check(
                problem -> new BadInputException(reference.source().file() + ": " + problem), "a comparison", bytes);
        Workers workers = offered.holding(bytes);
        Comparison first = Comparison.of(reference, fixed, seeds, scales, workers);
        // A rate says nothing of a network that never fires, but its recorded variables do.
        Experiment experiment = reference.experiment();
        Outcome traced = new Outcome(Score.TRACE_ERROR, experiment.outcome().tolerance());
        UnaryOperator<Deployment> tracing =
                side -> new Deployment(side.source(), side.experiment().with(traced), side.fixed());
        boolean mute = experiment.outcome().measure().equals("rate_hz")
                && !experiment.probes().isEmpty()
                && first.outcome().high() == 0
                && first.results().stream().allMatch(result -> result.outcome().high() == 0);
        Comparison comparison = mute
                ? Comparison.of(
                        tracing.apply(reference), fixed.stream().map(tracing).toList(), seeds, scales, workers)
                : first;
        return new Summary(
                comparison,
                comparison.results().stream()
                        .map(result -> Diagnosis.of(result, comparison.judge(), depth, workers))
                        .toList(),
                fixed.stream().map(side -> new Asked(side.arithmetic(), null)).toList());
    }

    public String text() {
        StringBuilder text = new StringBuilder();
        cautions().forEach(line -> text.append(wrap(line, "")));
        text.append(title()).append('\n').append(new Overview(comparison).table());
        text.append(comparison.betweenSeeds() == null ? "" : "* between two float seeds\n");
        refusals().forEach(line -> text.append("\n").append(wrap(line, "")));
        for (int k = 0; k < diagnoses.size(); k++) {
            text.append("\n").append(wrap(verdict(comparison.results().get(k)), ""));
            Explanation.of(this, k, false).forEach(line -> text.append(wrap(line, "  ")));
            text.append(ClassifierView.of(comparison, comparison.results().get(k))
                    .map(view -> "\n" + view.text().replaceAll("(?m)^(?=.)", "  "))
                    .orElse(""));
        }
        return text.toString();
    }

    /** Breaks between words, but never between a flag and its value, nor within a command. */
    private static String wrap(String sentence, String indent) {
        StringBuilder text = new StringBuilder();
        StringBuilder line = new StringBuilder(indent);
        int command = sentence.startsWith("Tune: ") ? sentence.indexOf(" spikefix tune ") : -1;
        if (command > 0) {
            return wrap(sentence.substring(0, command), indent) + indent + " " + sentence.substring(command) + "\n";
        }
        for (String word : sentence.split("(?<!--set| \\d{1,3}|\\.\\d) (?!%)", -1)) {
            if (line.length() + word.length() > LINE && !line.toString().isBlank()) {
                text.append(line.toString().stripTrailing()).append('\n');
                line = new StringBuilder(indent + "  ");
            }
            line.append(word).append(' ');
        }
        return text.append(line.toString().stripTrailing()).append('\n').toString();
    }
}
