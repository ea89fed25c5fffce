package org.spikefix.analysis.diagnose;

import org.spikefix.engine.Variables;
import org.spikefix.fixed.Quantity;

/** A part of an arithmetic that can be tried on its own. */
public sealed interface Suspect {
    String name();

    /** The width and rounding of one quantity. For weights that learn, it is their changes: see {@link Start}. */
    record Width(Quantity quantity, boolean learns) implements Suspect {
        @Override
        public String name() {
            return learns ? "rounding of weight changes" : "rounding of " + quantity.plural();
        }
    }

    /** Starting weights and bounds on the narrow grid, with changes left wide. */
    record Start() implements Suspect {
        @Override
        public String name() {
            return "rounding of starting weights";
        }
    }

    /** The range of a variable that overflowed. */
    record Range(Variables.Key key) implements Suspect {
        @Override
        public String name() {
            return "range of " + key;
        }
    }
}
