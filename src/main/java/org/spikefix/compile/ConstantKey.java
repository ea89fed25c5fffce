package org.spikefix.compile;

import org.spikefix.io.Named;
import org.spikefix.network.VariableKey;

/** Names a constant of a plan or image. Images store these names, so none may ever change. */
public record ConstantKey(String name) implements Named {
    public static final ConstantKey DECAY = new ConstantKey("decay");
    public static final ConstantKey BIAS = new ConstantKey("bias");
    public static final ConstantKey THRESHOLD = new ConstantKey("threshold");
    public static final ConstantKey INITIAL = new ConstantKey("initial");
    public static final ConstantKey RESET = new ConstantKey("reset");
    public static final ConstantKey LOWER_BOUND = new ConstantKey("lower_bound");
    public static final ConstantKey PEAK = new ConstantKey("peak");
    public static final ConstantKey SQUARE = new ConstantKey("square");
    public static final ConstantKey LINEAR = new ConstantKey("linear");
    public static final ConstantKey COUPLING = new ConstantKey("coupling");
    public static final ConstantKey SENSITIVITY = new ConstantKey("sensitivity");
    public static final ConstantKey RECOVERY = new ConstantKey("recovery");
    public static final ConstantKey U_BIAS = new ConstantKey("u_bias");
    public static final ConstantKey U_INITIAL = new ConstantKey("u_initial");
    public static final ConstantKey U_JUMP = new ConstantKey("u_jump");
    public static final ConstantKey LEAK = new ConstantKey("leak");
    public static final ConstantKey THETA_V = new ConstantKey("theta_v");
    public static final ConstantKey CALCIUM = new ConstantKey("calcium");
    public static final ConstantKey SLOPE = new ConstantKey("slope");
    public static final ConstantKey CURRENT_GAIN = new ConstantKey("current_gain");
    public static final ConstantKey INHIBITION = new ConstantKey("inhibition");
    public static final ConstantKey PRIZE = new ConstantKey("prize");
    public static final ConstantKey SCALE_INITIAL = new ConstantKey("scale_initial");
    public static final ConstantKey SCALE_GROWTH = new ConstantKey("scale_growth");
    public static final ConstantKey SCALE_DROP = new ConstantKey("scale_drop");
    public static final ConstantKey WEIGHT = new ConstantKey("weight");
    public static final ConstantKey ONE = new ConstantKey("one");
    public static final ConstantKey UTILISATION = new ConstantKey("utilisation");
    public static final ConstantKey UNUSED = new ConstantKey("unused");
    public static final ConstantKey EFFICACY_SCALE = new ConstantKey("efficacy_scale");
    public static final ConstantKey FACILITATION = new ConstantKey("facilitation");
    public static final ConstantKey DEPRESSION = new ConstantKey("depression");
    public static final ConstantKey LOWER = new ConstantKey("lower");
    public static final ConstantKey UPPER = new ConstantKey("upper");
    public static final ConstantKey AMPLITUDES = new ConstantKey("amplitudes");
    public static final ConstantKey TAUS = new ConstantKey("taus");
    public static final ConstantKey RULE_UNIT = new ConstantKey("rule_unit");
    public static final ConstantKey IMPULSES = new ConstantKey("impulses");
    public static final ConstantKey STEP = new ConstantKey("step");
    public static final ConstantKey IMPULSE = new ConstantKey("impulse");
    public static final ConstantKey A_PLUS = new ConstantKey("a_plus");
    public static final ConstantKey A_MINUS = new ConstantKey("a_minus");
    public static final ConstantKey PRE_DECAY = new ConstantKey("pre_decay");
    public static final ConstantKey POST_DECAY = new ConstantKey("post_decay");
    public static final ConstantKey TRIPLET = new ConstantKey("triplet");
    public static final ConstantKey PRE_POST = new ConstantKey("pre_post");
    public static final ConstantKey POST_PRE = new ConstantKey("post_pre");

    /** The weight of every synapse of a trained stencil, which takes the place of the pattern in {@link #WEIGHT}. */
    public static final ConstantKey LEARNED = new ConstantKey("learned");

    /** Present on a projection whose weights have been trained. */
    public static final ConstantKey TRAINED = new ConstantKey("trained");

    /** The share of a receptor's state that is left after a step. */
    public static ConstantKey decay(String receptor) {
        return new ConstantKey(receptor + ".decay");
    }

    /** What a unit of a receptor's state adds to the potential. */
    public static ConstantKey gain(String receptor) {
        return new ConstantKey(receptor + ".gain");
    }

    /** The share of the potential that a unit of conductance takes away. */
    public static ConstantKey shunt(String receptor) {
        return new ConstantKey(receptor + ".shunt");
    }

    /** The starting values of a variable of equations. */
    public static ConstantKey initial(VariableKey variable) {
        return new ConstantKey(variable + ".initial");
    }

    /** A receptor's kernel. */
    public static ConstantKey taps(String receptor) {
        return new ConstantKey(receptor + ".taps");
    }

    /** Whether it is a share that is left after a step, of a potential, a receptor or a trace. */
    public boolean isDecay() {
        return name.endsWith("decay");
    }

    @Override
    public String toString() {
        return name;
    }
}
