package org.spikefix.analysis.diagnose;

import org.spikefix.compile.ConstantKey;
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

    /** The width of a quantity in one population or projection only. */
    record Layer(Width width, String owner) implements Suspect {
        @Override
        public String name() {
            return width.name() + " in " + owner;
        }
    }

    /** One variable, constant, table or intermediate value of equations, in their author's words. */
    record Term(Width width, String owner, String term) implements Suspect {
        @Override
        public String name() {
            return (width.quantity() == Quantity.TABLE ? "" : "rounding of ") + term + ", in " + owner;
        }
    }

    /** A change that was made to fit the network to a chip. */
    record Adapted(String change) implements Suspect {
        @Override
        public String name() {
            return "adaptation of " + change;
        }
    }

    /** What a real chip stores for a constant, or for a projection's weights. */
    record Constant(String owner, ConstantKey key) implements Suspect {
        @Override
        public String name() {
            return "rounding of " + owner + "." + key;
        }
    }

    /** What is left on a real chip once its constants are accounted for: the rounding and overflow of all that changes. */
    record State() implements Suspect {
        @Override
        public String name() {
            return "arithmetic of the chip's state";
        }
    }

    /** A chip's testing of a neuron after each event, where the network sums those of a step. */
    record Order() implements Suspect {
        @Override
        public String name() {
            return "order of events";
        }
    }
}
