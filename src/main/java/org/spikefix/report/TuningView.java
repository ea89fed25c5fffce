package org.spikefix.report;

import java.util.List;
import org.spikefix.analysis.tune.Tuning;
import org.spikefix.io.Json;
import org.spikefix.io.Names;

/** What tuning did, as text and as JSON. */
public record TuningView(Tuning tuning) {
    private List<String> notices() {
        return tuning.tuned().notices().stream()
                .filter(notice -> !notice.startsWith("adapted: "))
                .toList();
    }

    public String text() {
        String profile = tuning.tuned().arithmetic();
        StringBuilder text = new StringBuilder(
                tuning.tuned().experiment().name() + " for " + profile + ", judged on " + tuning.unseen() + "\n");
        text.append(new Table()
                .row("", "float", "before", "after")
                .row(
                        tuning.measure(),
                        tuning.reference().toString(),
                        tuning.before().toString(),
                        tuning.after().toString()));
        text.append("\n" + (tuning.helped() ? "Tuned" : "Tuning found nothing better, so this is the adapted network")
                + ". Against float it differs by " + tuning.difference() + ", so the outcome is "
                + Names.of(tuning.difference().verdict()) + ".\n");
        tuning.changes()
                .forEach(change -> text.append("  Changed: ").append(change).append(".\n"));
        notices().forEach(notice -> text.append("  Note: ").append(notice).append(".\n"));
        return text.toString();
    }

    public Json json() {
        return new Json()
                .put("source", tuning.tuned().experiment().name())
                .put("profile", tuning.tuned().arithmetic())
                .put("measure", tuning.measure())
                .put("float", tuning.reference().median())
                .put("before", tuning.before().median())
                .put("after", tuning.after().median())
                .put("judged_on", tuning.unseen())
                .put("verdict", tuning.difference().verdict())
                .put("helped", tuning.helped())
                .put("changes", tuning.changes())
                .put("notices", notices());
    }
}
