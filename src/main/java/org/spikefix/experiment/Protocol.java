package org.spikefix.experiment;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.spikefix.engine.Backend;

/** An experiment's procedure. It keeps no state between runs, since several may run at once. */
public interface Protocol {
    /** Drives a session from start to end. */
    void run(Session session, Measures measures);

    /** The measure that says whether the network did its job. */
    Outcome outcome();

    int trials();

    /** What it had to assume about its data. */
    default List<String> cautions() {
        return List.of();
    }

    /** Checked before the first step. */
    default Set<Backend.Capability> needs() {
        return Set.of();
    }

    /** Variations in which the outcome must not appear. */
    default List<Control> controls() {
        return List.of();
    }

    /**
     * A variation of a protocol that tells learning from a false success.
     *
     * @param excess what it means if the outcome appears anyway
     * @param settings new values, as YAML, for keys of the protocol
     */
    record Control(String name, String excess, Map<String, String> settings, double atMost) {}
}
