/* The runtime behind spikefix_device.h. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "network.h"
#include "spikefix_device.h"

/* Room for batches of steps, beyond one step in which every neuron fires. */
#ifndef SPARE_SPIKES
#define SPARE_SPIKES 4096
#endif

typedef struct {
    uint32_t step, population, neuron, times;
} spike;

struct spikefix_device {
    network net;
    bool loaded;
    /* A ring of the spikes that have not been fetched. */
    spike *store;
    size_t capacity, oldest, stored;
};

/* A variable's codes. `format` is NULL if the host may not write it. */
typedef struct {
    int32_t *codes;
    uint32_t count;
    const sfx_format *format;
} view;

static int fail(spikefix_device *device, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(device->net.image.error, sizeof device->net.image.error, format, arguments);
    va_end(arguments);
    return 1;
}

#define NEED_IMAGE(device) if (!(device)->loaded) return fail(device, "no image is loaded")

uint32_t spikefix_version(void) {
    return SPIKEFIX_DEVICE_VERSION;
}

int spikefix_open(spikefix_device **device) {
    *device = calloc(1, sizeof **device);
    return *device == NULL;
}

uint32_t spikefix_capabilities(spikefix_device *device) {
    (void)device;
    return SPIKEFIX_CAN_FORCE | SPIKEFIX_CAN_WRITE | SPIKEFIX_CAN_CURRENT | SPIKEFIX_CAN_READ;
}

int spikefix_load(spikefix_device *device, const uint8_t *file, uint32_t size, uint32_t seed) {
    sfx_image *image = &device->net.image;
    if (device->loaded) return fail(device, "an image is already loaded");
    if (sfx_image_read(image, file, size) && network_build(&device->net, seed)) {
        uint64_t capacity = SPARE_SPIKES;
        uint32_t i;
        for (i = 0; i < image->population_count; i++) capacity += image->populations[i].size;
        device->store = sfx_image_allocate(image, capacity, sizeof *device->store);
        device->capacity = (size_t)capacity;
        device->loaded = device->store != NULL;
    }
    if (!device->loaded) sfx_image_free(image);
    return !device->loaded;
}

int spikefix_reset(spikefix_device *device) {
    NEED_IMAGE(device);
    network_reset(&device->net);
    return 0;
}

int spikefix_switch(spikefix_device *device, uint32_t which, uint32_t on) {
    NEED_IMAGE(device);
    if (which > SPIKEFIX_SWITCH_WINNER_TAKE_ALL) return fail(device, "there is no switch %lu", (unsigned long)which);
    if (which == SPIKEFIX_SWITCH_LEARNING) device->net.learning = on != 0;
    return 0;
}

int spikefix_inject(spikefix_device *device, uint32_t index, uint32_t neuron) {
    population *pop;
    NEED_IMAGE(device);
    if (index >= device->net.image.population_count || neuron >= device->net.image.populations[index].size)
        return fail(device, "there is no neuron %lu in population %lu", (unsigned long)neuron, (unsigned long)index);
    pop = &device->net.populations[index];
    if (pop->injected[neuron] < (pop->spec->is_source ? UINT8_MAX : 1)) pop->injected[neuron]++;
    return 0;
}

static int store_spikes(spikefix_device *device, const population *pop, uint32_t step) {
    const uint8_t *spikes = spikes_of(pop, 0);
    uint32_t size = pop->spec->size, i;
    EACH_EVENT(i, spikes, size) {
        if (device->stored == device->capacity) return fail(device, "the store of spikes is full: fetch them more often");
        device->store[(device->oldest + device->stored++) % device->capacity] = (spike){step, pop->block, i, spikes[i]};
    }
    return 0;
}

int spikefix_step(spikefix_device *device, uint32_t steps) {
    network *net = &device->net;
    uint32_t i;
    NEED_IMAGE(device);
    for (; steps > 0; steps--) {
        network_step(net);
        for (i = 0; i < net->image.population_count; i++)
            if (store_spikes(device, &net->populations[i], net->step - 1)) return 1;
    }
    return 0;
}

int spikefix_spikes(spikefix_device *device, uint32_t *spikes, uint32_t capacity, uint32_t *count) {
    for (*count = 0; *count < capacity && device->stored > 0; ++*count) {
        spike *next = &device->store[device->oldest];
        *spikes++ = next->step;
        *spikes++ = next->population;
        *spikes++ = next->neuron;
        if (--next->times > 0) continue;
        device->oldest = (device->oldest + 1) % device->capacity;
        device->stored--;
    }
    return 0;
}

static view find(const network *net, uint32_t block, const char *name) {
    uint32_t populations = net->image.population_count, i;
    const sfx_program *program = NULL;
    if (block < populations) program = net->image.populations[block].program;
    else if (block - populations < net->image.projection_count) program = net->image.projections[block - populations].program;
    if (program) {
        for (i = 0; i < program->variable_count; i++)
            if (!strcmp(name, program->variables[i].name))
                return (view){program->variables[i].codes, program->size, &program->variables[i].format};
    } else if (block < populations) {
        const population *pop = &net->populations[block];
        uint32_t size = pop->spec->size;
        if (!strcmp(name, "v")) return (view){pop->v, size, &pop->spec->v};
        if (!strcmp(name, "current")) return (view){pop->current, size, &pop->spec->current};
        for (i = 0; i < pop->spec->receptor_count; i++)
            if (!strcmp(name, pop->spec->receptors[i].name)) return (view){pop->receptors + (size_t)i * size, size, NULL};
    } else if (block - populations < net->image.projection_count) {
        const projection *proj = &net->projections[block - populations];
        if (!strcmp(name, "weight")) return (view){proj->spec->weights, proj->spec->synapses, &proj->spec->weight};
        if (!strcmp(name, "efficacy")) return (view){proj->efficacy, proj->spec->axons, NULL};
        if (!strcmp(name, "pre_trace")) return (view){proj->pre_trace, proj->spec->axons, NULL};
        if (!strcmp(name, "post_trace")) return (view){proj->post_trace, proj->target->spec->size, NULL};
    }
    return (view){NULL, 0, NULL};
}

static int locate(spikefix_device *device, uint32_t block, const char *name, uint32_t first, uint32_t count, view *to) {
    NEED_IMAGE(device);
    *to = find(&device->net, block, name);
    if (!to->codes) return fail(device, "block %lu has no variable '%s'", (unsigned long)block, name);
    if ((uint64_t)first + count > to->count) return fail(device, "'%s' has only %lu codes", name, (unsigned long)to->count);
    return 0;
}

int spikefix_read(spikefix_device *device, uint32_t block, const char *variable, uint32_t first, uint32_t count,
                  int32_t *codes) {
    view from = {NULL, 0, NULL};
    if (locate(device, block, variable, first, count, &from)) return 1;
    if (count) memcpy(codes, from.codes + first, count * sizeof *codes);
    return 0;
}

int spikefix_write(spikefix_device *device, uint32_t block, const char *variable, uint32_t first, uint32_t count,
                   const int32_t *codes) {
    const sfx_image *image = &device->net.image;
    const sfx_projection *synapses = NULL;
    view to = {NULL, 0, NULL};
    uint32_t i;
    if (locate(device, block, variable, first, count, &to)) return 1;
    if (!to.format) return fail(device, "'%s' cannot be written", variable);
    if (block >= image->population_count && !strcmp(variable, "weight")) synapses = &image->projections[block - image->population_count];
    else if (block < image->population_count && to.codes == device->net.populations[block].current) device->net.populations[block].has_current = true;
    for (i = 0; i < count; i++)
        to.codes[first + i] = synapses ? bounded_weight(synapses, (first + i) % synapses->places, codes[i])
                                       : (int32_t)fit(to.format, codes[i]);
    return 0;
}

uint64_t spikefix_cycles(spikefix_device *device) {
    (void)device;
    return 0;
}

const char *spikefix_last_error(spikefix_device *device) {
    return device ? device->net.image.error : "there is no memory for a device";
}

void spikefix_close(spikefix_device *device) {
    if (device) sfx_image_free(&device->net.image);
    free(device);
}
