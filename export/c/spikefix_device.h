/* The interface between spikefix and a device: a chip, a board or a simulation, as a shared library.
 *
 * The host makes one call at a time on a device, always from the same thread, but may hold several devices open.
 * Every function that returns int gives 0 for success, and else leaves a sentence for spikefix_last_error.
 * Populations are numbered as in the image. A block is a population, or a projection after all the populations.
 * Values are the integer codes of the image's formats: see docs/image.md.
 */
#ifndef SPIKEFIX_DEVICE_H
#define SPIKEFIX_DEVICE_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SPIKEFIX_DEVICE_VERSION 1

/* Capabilities. Firing spike sources, stepping and resetting need none. */
#define SPIKEFIX_CAN_FORCE 1u   /* spikefix_inject on neurons that are no sources */
#define SPIKEFIX_CAN_WRITE 2u   /* spikefix_write of "v" and "weight" */
#define SPIKEFIX_CAN_CURRENT 4u /* spikefix_write of "current" */
#define SPIKEFIX_CAN_READ 8u    /* spikefix_read of "v" and "weight" */

#define SPIKEFIX_SWITCH_LEARNING 0u
#define SPIKEFIX_SWITCH_WINNER_TAKE_ALL 1u

typedef struct spikefix_device spikefix_device;

/* The SPIKEFIX_DEVICE_VERSION that the library was built with. */
uint32_t spikefix_version(void);

/* Even where it fails, it may give a device from which the error can be read. */
int spikefix_open(spikefix_device **device);

uint32_t spikefix_capabilities(spikefix_device *device);

/* Takes a whole .pb file, once, and copies what it needs. It must refuse an image that it cannot run exactly, and
 * say which part. The seed keys stochastic rounding. Afterwards the device is reset and both switches are on. */
int spikefix_load(spikefix_device *device, const uint8_t *image, uint32_t size, uint32_t seed);

/* Returns to the starting state, but keeps the weights and the count of steps. */
int spikefix_reset(spikefix_device *device);

int spikefix_switch(spikefix_device *device, uint32_t which, uint32_t on);

/* Makes a neuron fire in the next step. A source fires once for each call (up to 255 times), any other neuron once. */
int spikefix_inject(spikefix_device *device, uint32_t population, uint32_t neuron);

/* Runs one step or a batch. It fails if its store of spikes that have not been fetched would overflow; that store
 * holds at least one step. */
int spikefix_step(spikefix_device *device, uint32_t steps);

/* Fetches up to `capacity` spikes, oldest first, as three numbers each: step (counted from the load), population and
 * neuron, in ascending order. Fewer than `capacity` means that none is left. */
int spikefix_spikes(spikefix_device *device, uint32_t *spikes, uint32_t capacity, uint32_t *count);

/* Variables are "v", "weight", "current", "efficacy", "pre_trace", "post_trace", and receptors by their names.
 * Reading may fail for any but the first two. A weight is clamped to its bounds when written. */
int spikefix_read(spikefix_device *device, uint32_t block, const char *variable, uint32_t first, uint32_t count,
                  int32_t *codes);
int spikefix_write(spikefix_device *device, uint32_t block, const char *variable, uint32_t first, uint32_t count,
                   const int32_t *codes);

/* Clock cycles spent in steps so far; 0 for a device that does not count them. */
uint64_t spikefix_cycles(spikefix_device *device);

/* Valid until the next call. `device` may be NULL after a failed open. */
const char *spikefix_last_error(spikefix_device *device);

void spikefix_close(spikefix_device *device);

#ifdef __cplusplus
}
#endif
#endif
