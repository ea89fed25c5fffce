// The pins of spikefix_core.sv, under Verilator.
#ifndef CORE_H
#define CORE_H

#include <cstdint>
#include <stdexcept>
#include <vector>

#include "Vspikefix_core.h"

enum Region {
    PARAMETERS, REGISTERS, ROUNDINGS, V, FORCED, WEIGHT, EFFICACY, PRE_TRACE, POST_TRACE, OFFSET, LOWER, UPPER,
    FACILITATION, DEPRESSION
};
enum Parameter {
    MEMBRANE_BITS, INPUT_BITS, WEIGHT_BITS, TRACE_BITS, EFFICACY_BITS, COEFFICIENT_BITS, SIDE_BITS, OFFSET_BITS,
    GAP_BITS, OPERAND, HEADROOM
};
enum Register {
    LAST_Y, LAST_X, LAST_OFFSET, LEARNING, DEPRESSING, BIAS, THRESHOLD, INITIAL_V, DECAY, ONE, UTILISATION,
    UNUSED_SHARE, EFFICACY_SCALE, IMPULSE, A_PLUS, A_MINUS, PRE_DECAY, POST_DECAY, REGISTER_COUNT
};
enum class Site {
    LEAK, DIRECT, DELIVER, REST, FACILITATE, SPEND, RECOVER, RELEASE, SCALE, PRE_DECAY, POST_DECAY, POTENTIATE, DEPRESS
};

class Core {
public:
    Core() : pins(&context) {
        pins.step = pins.clear = pins.write = 0;
        pins.region = PARAMETERS;
        pins.reset = 1;
        tick();
        pins.reset = 0;
    }

    ~Core() { pins.final(); }

    int32_t read(Region region, uint32_t address) {
        pins.region = region;
        pins.address = address;
        tick();
        return static_cast<int32_t>(pins.data_out);
    }

    void write(Region region, uint32_t address, int64_t code) {
        pins.region = region;
        pins.address = address;
        pins.data_in = static_cast<uint32_t>(code);
        pins.write = 1;
        tick();
        pins.write = 0;
    }

    void clear() { run(pins.clear); }

    // Gives the cycles taken, and leaves the addresses of the neurons that fired in `spikes`.
    uint64_t step() { return run(pins.step); }

    std::vector<uint32_t> spikes;

private:
    struct Context : VerilatedContext {
        Context() {
            threads(1);
            // State starts as noise, as on a chip, so that a missing initialisation shows.
            randReset(2);
            randSeed(1);
        }
    };

    static constexpr uint64_t MOST_CYCLES = uint64_t{1} << 26;

    void tick() {
        pins.clock = 0;
        pins.eval();
        pins.clock = 1;
        pins.eval();
    }

    uint64_t run(CData &command) {
        spikes.clear();
        command = 1;
        tick();
        command = 0;
        uint64_t cycles = 1;
        for (; !pins.idle; cycles++) {
            if (cycles == MOST_CYCLES) throw std::runtime_error("the core does not return to idle");
            if (pins.spike) spikes.push_back(pins.spike_address);
            tick();
        }
        return cycles;
    }

    Context context;
    Vspikefix_core pins;
};

#endif
