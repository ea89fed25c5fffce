// The simulated core behind spikefix_device.h. It only moves data.
#include <array>
#include <deque>

#include "loader.h"

// All else is hidden, so that cores of different widths can be open in one process.
#pragma GCC visibility push(default)
#include "spikefix_device.h"
#pragma GCC visibility pop

struct spikefix_device {
    ~spikefix_device() { sfx_image_free(&image); }

    Core core;
    sfx_image image{};
    Layout layout{};
    bool loaded = false;
    uint32_t step = 0;
    uint64_t cycles = 0;
    std::deque<std::array<uint32_t, 2>> spikes;
    std::string error;
};

namespace {

constexpr size_t MOST_SPIKES = 1 << 20;

void check(bool holds, const char *sentence) {
    if (!holds) throw std::runtime_error(sentence);
}

// No exception may cross the C interface.
template <class Action> int attempt(spikefix_device *device, Action action, bool needs_image = true) {
    try {
        check(device->loaded || !needs_image, "no image is loaded");
        action();
        return 0;
    } catch (const std::exception &error) {
        device->error = error.what();
        return 1;
    }
}

Region find(const spikefix_device *device, uint32_t block, const std::string &name, uint32_t first, uint32_t count) {
    const sfx_projection &proj = device->image.projections[0];
    Region region;
    if (block == 0 && name == "v") region = V;
    else if (block == 1 && name == "weight") region = WEIGHT;
    else if (block == 1 && name == "efficacy" && proj.depressing) region = EFFICACY;
    else if (block == 1 && name == "pre_trace" && proj.learns) region = PRE_TRACE;
    else if (block == 1 && name == "post_trace" && proj.learns) region = POST_TRACE;
    else throw std::runtime_error("the RTL core has no variable '" + name + "' in block " + std::to_string(block));
    check(uint64_t{first} + count <= (region == WEIGHT ? proj.synapses : proj.axons), "the variable has fewer codes");
    return region;
}

uint32_t address(const spikefix_device *device, Region region, uint32_t index) {
    return region == WEIGHT ? device->layout.synapse_address(index) : device->layout.neuron_address(index);
}

}  // namespace

uint32_t spikefix_version(void) { return SPIKEFIX_DEVICE_VERSION; }

int spikefix_open(spikefix_device **device) {
    try {
        *device = new spikefix_device;
    } catch (const std::exception &) {
        *device = nullptr;
    }
    return *device == nullptr;
}

uint32_t spikefix_capabilities(spikefix_device *) { return SPIKEFIX_CAN_FORCE | SPIKEFIX_CAN_WRITE | SPIKEFIX_CAN_READ; }

int spikefix_load(spikefix_device *device, const uint8_t *image, uint32_t size, uint32_t) {
    auto load = [&] {
        check(!device->loaded, "an image is already loaded");
        sfx_image_free(&device->image);
        check(sfx_image_read(&device->image, image, size), device->image.error);
        device->layout = Loader::load(device->core, device->image);
        device->loaded = true;
    };
    return attempt(device, load, false);
}

int spikefix_reset(spikefix_device *device) {
    return attempt(device, [&] { device->core.clear(); });
}

int spikefix_switch(spikefix_device *device, uint32_t which, uint32_t on) {
    return attempt(device, [&] {
        check(which <= SPIKEFIX_SWITCH_WINNER_TAKE_ALL, "there is no such switch");
        if (which == SPIKEFIX_SWITCH_LEARNING)
            device->core.write(REGISTERS, LEARNING, on && device->image.projections[0].learns);
    });
}

int spikefix_inject(spikefix_device *device, uint32_t population, uint32_t neuron) {
    return attempt(device, [&] {
        check(population == 0 && neuron < device->image.populations[0].size, "there is no such neuron");
        device->core.write(FORCED, device->layout.neuron_address(neuron), 1);
    });
}

int spikefix_step(spikefix_device *device, uint32_t steps) {
    return attempt(device, [&] {
        for (; steps > 0; steps--, device->step++) {
            device->cycles += device->core.step();
            check(device->spikes.size() + device->core.spikes.size() <= MOST_SPIKES, "the store of spikes is full");
            for (uint32_t at : device->core.spikes) device->spikes.push_back({device->step, device->layout.neuron_at(at)});
        }
    });
}

int spikefix_spikes(spikefix_device *device, uint32_t *spikes, uint32_t capacity, uint32_t *count) {
    for (*count = 0; *count < capacity && !device->spikes.empty(); ++*count) {
        *spikes++ = device->spikes.front()[0];
        *spikes++ = 0;
        *spikes++ = device->spikes.front()[1];
        device->spikes.pop_front();
    }
    return 0;
}

int spikefix_read(spikefix_device *device, uint32_t block, const char *variable, uint32_t first, uint32_t count,
                  int32_t *codes) {
    return attempt(device, [&] {
        Region region = find(device, block, variable, first, count);
        for (uint32_t i = 0; i < count; i++) codes[i] = device->core.read(region, address(device, region, first + i));
    });
}

int spikefix_write(spikefix_device *device, uint32_t block, const char *variable, uint32_t first, uint32_t count,
                   const int32_t *codes) {
    return attempt(device, [&] {
        Region region = find(device, block, variable, first, count);
        check(region == V || region == WEIGHT, "only 'v' and 'weight' can be written");
        const sfx_projection &proj = device->image.projections[0];
        const sfx_format &format = region == V ? device->image.populations[0].v : proj.weight;
        for (uint32_t i = 0; i < count; i++) {
            int64_t code = codes[i];
            uint32_t place = (first + i) % proj.places;
            if (region == WEIGHT && proj.learns)
                code = std::clamp(code, sfx_code(&proj.lower, place), sfx_code(&proj.upper, place));
            device->core.write(region, address(device, region, first + i), std::clamp(code, format.least, format.most));
        }
    });
}

uint64_t spikefix_cycles(spikefix_device *device) { return device->cycles; }

const char *spikefix_last_error(spikefix_device *device) {
    return device ? device->error.c_str() : "the simulation could not be started";
}

void spikefix_close(spikefix_device *device) { delete device; }
