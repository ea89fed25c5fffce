package example;

import java.nio.file.Path;
import org.spikefix.Comparison;
import org.spikefix.Experiment;
import org.spikefix.Run;
import org.spikefix.Session;

/** A closed loop: the current that holds one neuron at 20 Hz, in float and in fixed point. */
public final class Thermostat {
    private Thermostat() {}

    private static void regulate(Session session) {
        double current = 0;
        for (int step = 0; step < 5000; step++) {
            session.inject("cells", 0, current);
            session.step();
            current += 0.1 * (20 * session.dtMs() / 1000 - (fired(session) ? 1 : 0));
        }
        session.measure("current", current);
    }

    private static boolean fired(Session session) {
        int[] spikes = session.spikes("cells");
        return spikes.length > 0 && spikes[0] == 0;
    }

    public static void main(String[] args) {
        Experiment experiment = Experiment.load("first-example")
                .with("inputs.drive.rate_hz", "0")
                .withProtocol("current", Thermostat::regulate);

        Run run = experiment.run(Experiment.FLOAT, 1);
        System.out.println("current in float: " + run.measures().get("current"));

        Comparison comparison = experiment.compare("generic-16", 3);
        System.out.println("kept on generic-16: " + comparison.keepsOutcome());
        comparison.firstDivergence().ifPresent(spike -> System.out.println("first difference: " + spike));
        comparison.writeReport(Path.of("target/report.html"));

        experiment.export("generic-16", Path.of("target/net.pb"));
    }
}
