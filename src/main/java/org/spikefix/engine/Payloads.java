package org.spikefix.engine;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.spikefix.compile.Layout;
import org.spikefix.network.VariableKey;
import org.spikefix.network.Wiring;

/** The values that the graded spikes on their way through a projection carry; 1 unless one was set. */
public final class Payloads implements Variable {
    private final Wiring wiring;
    private final int senders;
    private final DoubleUnaryOperator stored;
    private final double one;
    private double[][] ring = new double[0][];
    private int now;

    /** Costs nothing until a protocol asks for the projection's variable "payload". */
    public Payloads(Layout layout, Layout.Link link, Variables variables) {
        this(layout, link, variables, value -> value, 1);
    }

    /** For an engine that keeps codes: {@code stored} gives that of a value, and {@code one} is that of 1. */
    public Payloads(Layout layout, Layout.Link link, Variables variables, DoubleUnaryOperator stored, double one) {
        this.stored = stored;
        this.one = one;
        wiring = link.wiring();
        senders = layout.groups().get(link.source()).size();
        variables.addInput(link.name(), VariableKey.PAYLOAD, this::open);
    }

    private Variable open() {
        if (ring.length == 0) {
            ring = new double[wiring.longestDelay() + 1][senders];
            Arrays.stream(ring).forEach(slot -> Arrays.fill(slot, one));
        }
        return this;
    }

    /** Of the spike that arrives on an axon {@code ahead} steps from now. */
    public int of(int axon, int ahead) {
        return (int) Math.rint(real(axon, ahead));
    }

    public double real(int axon, int ahead) {
        return ring.length == 0
                ? one
                : ring[Math.floorMod(now + ahead - wiring.delay(axon), ring.length)][wiring.sender(axon)];
    }

    /** Until then, every spike carries 1. */
    public boolean isOpen() {
        return ring.length > 0;
    }

    /** Ends a step. */
    public void advance() {
        if (ring.length > 0) {
            now = (now + 1) % ring.length;
            Arrays.fill(ring[now], one);
        }
    }

    @Override
    public int size() {
        return senders;
    }

    @Override
    public double get(int sender) {
        return ring[now][sender];
    }

    @Override
    public void set(int sender, double value) {
        ring[now][sender] = stored.applyAsDouble(value);
    }
}
