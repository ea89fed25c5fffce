package org.spikefix.chip.xylo;

import java.util.List;
import org.spikefix.compile.ConstantKey;

/** The constants that only this chip has; docs/chips.md describes them. */
final class XyloRegister {
    static final ConstantKey DASH_MEM = new ConstantKey("dash_mem");
    static final ConstantKey PLACE = new ConstantKey("place");
    static final ConstantKey WEIGHT_SHIFT = new ConstantKey("weight_shift");
    static final List<ConstantKey> DASH_SYN = List.of(new ConstantKey("dash_syn0"), new ConstantKey("dash_syn1"));

    private XyloRegister() {}
}
