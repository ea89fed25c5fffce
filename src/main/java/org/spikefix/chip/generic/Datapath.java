package org.spikefix.chip.generic;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.spikefix.compile.CodeBlock;
import org.spikefix.compile.ConstantKey;
import org.spikefix.engine.Backend;
import org.spikefix.engine.Simulation;
import org.spikefix.engine.Variable;
import org.spikefix.engine.Variables;
import org.spikefix.fixed.Dither;
import org.spikefix.fixed.Format;
import org.spikefix.fixed.Rounder;
import org.spikefix.fixed.Word;
import org.spikefix.network.VariableKey;

/** The arithmetic of one population or projection: hands its kernels their words, constants and rounders. */
final class Datapath {
    private final CodeBlock block;
    private final int number;
    private final Dither dither;
    private final GenericEngine.Kernels kernels;
    private final Simulation.Parts parts;
    private final Map<VariableKey, Word> words = new HashMap<>();

    Datapath(CodeBlock block, int number, Dither dither, GenericEngine.Kernels kernels, Simulation.Parts parts) {
        this.block = block;
        this.number = number;
        this.dither = dither;
        this.kernels = kernels;
        this.parts = parts;
        block.variables().forEach((name, slot) -> {
            Word word = new Word(slot.format());
            words.put(name, word);
            parts.counters().add(new Backend.Counter(block.name(), name, slot.quantity(), word.tally()));
        });
    }

    boolean vector() {
        return kernels == GenericEngine.Kernels.VECTOR;
    }

    boolean isOn(Backend.Switch part) {
        return parts.switchedOn().contains(part);
    }

    boolean has(VariableKey variable) {
        return words.containsKey(variable);
    }

    Word word(VariableKey variable) {
        return Objects.requireNonNull(words.get(variable), variable.name());
    }

    CodeBlock.Codes weights() {
        return block.weights();
    }

    CodeBlock.Codes constant(ConstantKey name) {
        return block.constant(name);
    }

    /** Rounds the product of some factors, given by their formats, to a word. */
    Rounder rounder(Site site, Word result, Format... factors) {
        return rounder(site, 0, result, factors);
    }

    Rounder rounder(Site site, int channel, Word result, Format... factors) {
        int fraction = Arrays.stream(factors).mapToInt(Format::fraction).sum();
        int bits = Arrays.stream(factors).mapToInt(factor -> factor.bits() - 1).sum();
        return rounder(site, channel, result, fraction, bits);
    }

    Rounder rounder(Site site, int channel, Word result, int productFraction, int productBits) {
        // Learning rules keep the weights' tally themselves, in every kind of kernel.
        boolean metered = kernels == GenericEngine.Kernels.METERED && site != Site.AT_SPIKE && site != Site.AT_ARRIVAL;
        return new Rounder(
                productFraction - result.format().fraction(),
                productBits,
                result.format().rounding(),
                dither,
                number << 16 | channel << 8 | site.number,
                metered ? result.tally() : null);
    }

    /** For one of the two sites of an operation of equations, which is given by its number in the block. */
    Rounder rounder(int operation, int site, Word result, int productFraction, int productBits, boolean tallied) {
        return new Rounder(
                productFraction - result.format().fraction(),
                productBits,
                result.format().rounding(),
                dither,
                1 << 31 | number << 16 | operation << 1 | site,
                tallied && (kernels == GenericEngine.Kernels.METERED || result == words.get(VariableKey.WEIGHT))
                        ? result.tally()
                        : null);
    }

    /** A constant, one for each of {@code size} members, that multiplies values of one word into another. */
    Factor factor(ConstantKey constant, int size, Site site, int channel, Word operand, Word result) {
        CodeBlock.Codes codes = constant(constant);
        return new Factor(codes.spread(size), rounder(site, channel, result, codes.format(), operand.format()));
    }

    Variables variables() {
        return parts.variables();
    }

    void addState(VariableKey name, Variable variable) {
        parts.variables().addState(block.name(), name, variable);
    }

    void addInput(VariableKey name, Supplier<Variable> opener) {
        parts.variables().addInput(block.name(), name, opener);
    }
}
