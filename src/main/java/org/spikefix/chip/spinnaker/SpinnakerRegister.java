package org.spikefix.chip.spinnaker;

import org.spikefix.compile.ConstantKey;

/** The constants that only this chip has; docs/chips.md describes them. */
final class SpinnakerRegister {
    static final ConstantKey A = new ConstantKey("a");
    static final ConstantKey B = new ConstantKey("b");
    static final ConstantKey C = new ConstantKey("c");
    static final ConstantKey CM = new ConstantKey("cm");
    static final ConstantKey CURRENT_SHARE = new ConstantKey("current_share");
    static final ConstantKey D = new ConstantKey("d");
    static final ConstantKey DELAY_BITS = new ConstantKey("delay_bits");
    static final ConstantKey DT = new ConstantKey("dt");
    static final ConstantKey E_REV = new ConstantKey("e_rev");
    static final ConstantKey I_OFFSET = new ConstantKey("i_offset");
    static final ConstantKey MODEL = new ConstantKey("model");
    static final ConstantKey ORDER = new ConstantKey("order");
    static final ConstantKey RECEPTOR = new ConstantKey("receptor");
    static final ConstantKey SHIFT = new ConstantKey("shift");
    static final ConstantKey SUBSTEPS = new ConstantKey("substeps");
    static final ConstantKey SYN = new ConstantKey("syn");
    static final ConstantKey TABLE_MINUS = new ConstantKey("table_minus");
    static final ConstantKey TABLE_PLUS = new ConstantKey("table_plus");
    static final ConstantKey TABLE_X = new ConstantKey("table_x");
    static final ConstantKey TABLE_Y = new ConstantKey("table_y");
    static final ConstantKey TAU_M = new ConstantKey("tau_m");
    static final ConstantKey TAU_REFRAC = new ConstantKey("tau_refrac");
    static final ConstantKey TAU_SYN = new ConstantKey("tau_syn");
    static final ConstantKey U0 = new ConstantKey("u0");
    static final ConstantKey V0 = new ConstantKey("v0");
    static final ConstantKey V_RESET = new ConstantKey("v_reset");
    static final ConstantKey V_REST = new ConstantKey("v_rest");
    static final ConstantKey V_THRESH = new ConstantKey("v_thresh");
    static final ConstantKey W_MAX = new ConstantKey("w_max");
    static final ConstantKey W_MIN = new ConstantKey("w_min");
    static final ConstantKey WORD_SHIFT = new ConstantKey("word_shift");

    private SpinnakerRegister() {}
}
