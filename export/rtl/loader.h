// Puts an image into the core's registers and memories, or throws a sentence that says what the core lacks.
#ifndef LOADER_H
#define LOADER_H

#include <algorithm>
#include <string>

#include "core.h"
#include "spikefix_image.h"

// Where the core keeps the image's neurons and synapses.
struct Layout {
    uint32_t width, offsets;
    int side_bits, offset_bits;

    uint32_t neuron_address(uint32_t neuron) const { return neuron / width << side_bits | neuron % width; }
    uint32_t synapse_address(uint32_t synapse) const {
        return neuron_address(synapse / offsets) << offset_bits | synapse % offsets;
    }
    uint32_t neuron_at(uint32_t address) const { return (address >> side_bits) * width + address % (1u << side_bits); }
};

class Loader {
public:
    static Layout load(Core &core, const sfx_image &image) {
        require(!image.populations[0].program && !(image.projection_count && image.projections[0].program), "equations");
        require(image.population_count == 1, "more than one population");
        require(image.projection_count == 1, "any number of projections but one");
        Loader loader(core, image.populations[0], image.projections[0]);
        for (int i = 0; i < REGISTER_COUNT; i++) core.write(REGISTERS, i, 0);
        for (int i = 0; i <= static_cast<int>(Site::DEPRESS); i++) core.write(ROUNDINGS, i, 0);
        loader.neurons();
        loader.stencil();
        if (loader.proj.depressing) loader.depression();
        if (loader.proj.learns) loader.traces();
        core.clear();
        return loader.layout;
    }

private:
    Loader(Core &core, const sfx_population &pop, const sfx_projection &proj)
        : core(core), pop(pop), proj(proj), layout{pop.width, proj.places, get(SIDE_BITS), get(OFFSET_BITS)} {}

    static void require(bool holds, const std::string &what) {
        if (!holds) throw std::runtime_error("the RTL core cannot run " + what);
    }

    static void capacity(uint32_t needed, uint32_t most, const std::string &what) {
        require(needed <= most, std::to_string(needed) + " " + what + ": it holds " + std::to_string(most));
    }

    int get(Parameter parameter) { return core.read(PARAMETERS, parameter); }

    void variable(const std::string &name, const sfx_format &format, Parameter bits) {
        require(format.bits == get(bits), "'" + name + "' with " + std::to_string(format.bits) +
                                              " bits: it was built for " + std::to_string(get(bits)));
        require(format.rounding != SFX_STOCHASTIC, "stochastic rounding of '" + name + "'");
        require(!format.wraps, "a '" + name + "' that wraps");
    }

    int64_t fitting(const std::string &name, int64_t code, Parameter bits) {
        int64_t limit = int64_t{1} << (get(bits) - 1);
        require(-limit <= code && code < limit, "a '" + name + "' of over " + std::to_string(get(bits)) + " bits");
        return code;
    }

    void constant(Register to, const std::string &name, const sfx_constant &from, Parameter bits = COEFFICIENT_BITS) {
        require(std::equal(from.codes + 1, from.codes + from.count, from.codes), "a '" + name + "' for each neuron");
        core.write(REGISTERS, to, fitting(name, from.codes[0], bits));
    }

    void table(Region to, const std::string &name, const sfx_constant &from) {
        uint32_t entries = 1u << get(GAP_BITS);
        capacity(from.count, entries - 1, "steps in the table '" + name + "'");
        for (uint32_t i = 0; i < entries; i++)
            core.write(to, i, i < from.count ? fitting(name, from.codes[i], COEFFICIENT_BITS) : 0);
    }

    // `fraction` is that of the exact product.
    void site(Site which, const std::string &name, const sfx_format &to, int fraction) {
        int s = fraction - to.fraction;
        require(s >= -get(HEADROOM) && s < std::min(2 * get(OPERAND), 63),
                "a shift by " + std::to_string(s) + " bits for '" + name + "'");
        core.write(ROUNDINGS, static_cast<uint32_t>(which), to.rounding << 7 | (s + get(HEADROOM)));
    }

    void neurons() {
        require(pop.reset == SFX_SUBTRACT_AND_SKIP, "any reset but subtract-and-skip");
        require(!pop.floored, "a lower bound on the potential");
        require(pop.test == SFX_AT_LEAST, "any threshold test but >=");
        require(pop.refractory_steps == 0, "a refractory period");
        require(pop.receptor_count == 0, "receptors");
        capacity(pop.height, 1u << layout.side_bits, "rows of neurons");
        capacity(pop.width, 1u << layout.side_bits, "columns of neurons");
        variable("v", pop.v, MEMBRANE_BITS);
        variable("input", pop.input, INPUT_BITS);
        core.write(REGISTERS, LAST_Y, pop.height - 1);
        core.write(REGISTERS, LAST_X, pop.width - 1);
        constant(BIAS, "bias", pop.bias, MEMBRANE_BITS);
        constant(THRESHOLD, "threshold", pop.threshold, MEMBRANE_BITS);
        constant(INITIAL_V, "initial", pop.initial, MEMBRANE_BITS);
        constant(DECAY, "decay", pop.decay);
        site(Site::LEAK, "decay", pop.v, pop.v.fraction + pop.decay.fraction);
        site(Site::DIRECT, "input", pop.v, pop.input.fraction);
    }

    void stencil() {
        require(proj.is_stencil && proj.places > 0, "any wiring but a stencil");
        require(proj.longest_delay == 0, "a delay");
        capacity(proj.places, 1u << layout.offset_bits, "offsets in a stencil");
        variable("weight", proj.weight, WEIGHT_BITS);
        core.write(REGISTERS, LAST_OFFSET, proj.places - 1);
        for (uint32_t k = 0; k < proj.places; k++) core.write(OFFSET, k, proj.dy[k] << layout.side_bits | proj.dx[k]);
        for (uint32_t i = 0; i < proj.synapses; i++) core.write(WEIGHT, layout.synapse_address(i), proj.weights[i]);
        site(Site::DELIVER, "weight", pop.input, proj.weight.fraction + (proj.depressing ? proj.efficacy.fraction : 0));
    }

    void depression() {
        const sfx_format &e = proj.efficacy;
        variable("efficacy", e, EFFICACY_BITS);
        core.write(REGISTERS, DEPRESSING, 1);
        constant(ONE, "one", proj.one, EFFICACY_BITS);
        constant(UTILISATION, "utilisation", proj.utilisation, EFFICACY_BITS);
        constant(UNUSED_SHARE, "unused", proj.unused);
        constant(EFFICACY_SCALE, "efficacy_scale", proj.efficacy_scale);
        table(FACILITATION, "facilitation", proj.facilitation);
        table(DEPRESSION, "depression", proj.depression);
        for (uint32_t i = 0; i < pop.size; i++) core.write(EFFICACY, layout.neuron_address(i), 0);
        site(Site::SPEND, "efficacy", e, 2 * e.fraction);
        site(Site::RECOVER, "depression", e, e.fraction + proj.depression.fraction);
        site(Site::REST, "unused", e, e.fraction + proj.unused.fraction);
        site(Site::FACILITATE, "facilitation", e, e.fraction + proj.facilitation.fraction);
        site(Site::RELEASE, "efficacy", e, 2 * e.fraction);
        site(Site::SCALE, "efficacy_scale", e, e.fraction + proj.efficacy_scale.fraction);
    }

    void traces() {
        const sfx_format &t = proj.trace, &w = proj.weight;
        variable("trace", t, TRACE_BITS);
        core.write(REGISTERS, LEARNING, 1);
        constant(IMPULSE, "impulse", proj.impulse, TRACE_BITS);
        constant(A_PLUS, "a_plus", proj.a_plus);
        constant(A_MINUS, "a_minus", proj.a_minus);
        constant(PRE_DECAY, "pre_decay", proj.pre_decay);
        constant(POST_DECAY, "post_decay", proj.post_decay);
        // Weights saturate, so a bound beyond the word acts as one at its end.
        for (uint32_t k = 0; k < proj.places; k++) {
            core.write(LOWER, k, std::clamp(sfx_code(&proj.lower, k), w.least, w.most));
            core.write(UPPER, k, std::clamp(sfx_code(&proj.upper, k), w.least, w.most));
        }
        site(Site::PRE_DECAY, "pre_decay", t, t.fraction + proj.pre_decay.fraction);
        site(Site::POST_DECAY, "post_decay", t, t.fraction + proj.post_decay.fraction);
        site(Site::POTENTIATE, "a_plus", w, t.fraction + proj.a_plus.fraction);
        site(Site::DEPRESS, "a_minus", w, t.fraction + proj.a_minus.fraction);
    }

    Core &core;
    const sfx_population &pop;
    const sfx_projection &proj;
    const Layout layout;
};

#endif
