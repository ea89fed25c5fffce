package org.spikefix.network;

import org.spikefix.io.Named;

/** Names a variable of a population or projection. A receptor's state bears the receptor's name. */
public record VariableKey(String name) implements Named, Comparable<VariableKey> {
    public static final VariableKey V = new VariableKey("v");
    public static final VariableKey U = new VariableKey("u");
    public static final VariableKey INPUT = new VariableKey("input");
    public static final VariableKey CURRENT = new VariableKey("current");
    /** The {@code I} of equations, under a name that none of their variables can have. */
    public static final VariableKey INJECTED = new VariableKey("injected current");

    public static final VariableKey CONDUCTANCE = new VariableKey("conductance");
    public static final VariableKey SCALE = new VariableKey("scale");
    public static final VariableKey SLOPE = new VariableKey("slope");
    public static final VariableKey DRAW = new VariableKey("draw");
    public static final VariableKey WEIGHT = new VariableKey("weight");
    public static final VariableKey EFFICACY = new VariableKey("efficacy");
    public static final VariableKey TRACE = new VariableKey("trace");
    public static final VariableKey PRE_TRACE = new VariableKey("pre_trace");
    public static final VariableKey POST_TRACE = new VariableKey("post_trace");
    public static final VariableKey CHANGE = new VariableKey("change");
    public static final VariableKey MODULATION = new VariableKey("modulation");
    public static final VariableKey PAYLOAD = new VariableKey("payload");
    public static final VariableKey SPIKES = new VariableKey("spikes");
    public static final VariableKey CALCIUM = new VariableKey("calcium");

    @Override
    public int compareTo(VariableKey other) {
        return name.compareTo(other.name);
    }

    @Override
    public String toString() {
        return name;
    }
}
