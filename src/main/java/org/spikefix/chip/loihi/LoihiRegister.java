package org.spikefix.chip.loihi;

import org.spikefix.compile.ConstantKey;

/** The constants that only this chip has; docs/chips.md describes them. */
final class LoihiRegister {
    static final ConstantKey BIAS_EXP = new ConstantKey("bias_exp");
    static final ConstantKey BIAS_MANT = new ConstantKey("bias_mant");
    static final ConstantKey DU = new ConstantKey("du");
    static final ConstantKey PROGRAM = new ConstantKey("program");
    static final ConstantKey SIGN_MODE = new ConstantKey("sign_mode");
    static final ConstantKey TRACE_FADES = new ConstantKey("trace_fades");
    static final ConstantKey TRACE_FRACTIONS = new ConstantKey("trace_fractions");
    static final ConstantKey TRACE_IMPULSES = new ConstantKey("trace_impulses");
    static final ConstantKey VMAX = new ConstantKey("vmax");
    static final ConstantKey VMIN = new ConstantKey("vmin");
    static final ConstantKey VTH = new ConstantKey("vth");
    static final ConstantKey WEIGHT_BITS = new ConstantKey("weight_bits");
    static final ConstantKey WEIGHT_EXP = new ConstantKey("weight_exp");

    private LoihiRegister() {}
}
