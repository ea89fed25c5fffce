/* A device that fires neuron 0 in every step, and has the one fault that is defined when it is compiled. */
#define _POSIX_C_SOURCE 200809L
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "spikefix_device.h"

#define GOOD_STEPS 25

struct spikefix_device {
    uint32_t steps, fetched;
    const char *error;
};

uint32_t spikefix_version(void) {
#ifdef WRONG_VERSION
    return 99;
#else
    return SPIKEFIX_DEVICE_VERSION;
#endif
}

int spikefix_open(spikefix_device **device) {
#ifdef NO_BOARD
    return *device = NULL, 1;
#else
    return (*device = calloc(1, sizeof **device)) == NULL;
#endif
}

int spikefix_load(spikefix_device *device, const uint8_t *image, uint32_t size, uint32_t seed) {
#ifdef TOO_SMALL
    device->error = "'sheet' has 256 neurons, and there is room for 4";
#endif
    return device->error != NULL;
}

int spikefix_step(spikefix_device *device, uint32_t steps) {
    for (; steps > 0; steps--, device->steps++) {
        if (device->steps < GOOD_STEPS) continue;
#if defined(FAILS)
        device->error = "the link went down";
        return 1;
#elif defined(HANGS)
        for (;;) pause();
#endif
    }
    return 0;
}

int spikefix_spikes(spikefix_device *device, uint32_t *spikes, uint32_t capacity, uint32_t *count) {
    for (*count = 0; *count < capacity && device->fetched < device->steps; ++*count) {
        *spikes++ = device->fetched++;
        *spikes++ = 0;
        *spikes++ = 0;
    }
    return 0;
}

int spikefix_read(spikefix_device *device, uint32_t block, const char *variable, uint32_t first, uint32_t count,
                  int32_t *codes) {
    memset(codes, 0, count * sizeof *codes);
    return 0;
}

int spikefix_write(spikefix_device *device, uint32_t block, const char *variable, uint32_t first, uint32_t count,
                   const int32_t *codes) {
    return 0;
}

#ifndef MISSING_SYMBOL
int spikefix_reset(spikefix_device *device) { return 0; }
#endif
uint32_t spikefix_capabilities(spikefix_device *device) { return SPIKEFIX_CAN_FORCE | SPIKEFIX_CAN_READ; }
int spikefix_switch(spikefix_device *device, uint32_t which, uint32_t on) { return 0; }
int spikefix_inject(spikefix_device *device, uint32_t population, uint32_t neuron) { return 0; }
uint64_t spikefix_cycles(spikefix_device *device) { return 0; }
const char *spikefix_last_error(spikefix_device *device) { return device ? device->error : "no board is attached"; }
void spikefix_close(spikefix_device *device) { free(device); }
