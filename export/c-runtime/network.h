/* The state of a loaded image. All its memory is taken in network_build. */
#ifndef NETWORK_H
#define NETWORK_H

#include <string.h>

#include "fixed.h"

typedef struct {
    const sfx_population *spec;
    uint32_t block;
    int32_t *v, *current;
    /* Whether the host has ever written `current`. */
    bool has_current;
    /* `size` entries for each receptor; `sums` has those of the direct input before them. */
    int32_t *receptors;
    uint64_t *sums;
    int64_t *push;
    uint32_t *held_for;
    /* Those that fired in the last step, where the reset comes late. */
    uint8_t *owes_reset;
    uint8_t *injected;
    /* A ring of `depth` steps, with each neuron's number of spikes. Row `now` is this step's. */
    uint8_t *history;
    uint32_t depth, now;
} population;

typedef struct {
    int32_t u, r;
    /* The step of the last arrival plus 1, or 0 for none. */
    uint32_t arrived;
} resources;

typedef struct {
    uint32_t synapse, axon, place;
} link;

typedef struct {
    const sfx_projection *spec;
    uint32_t block;
    population *source, *target;
    /* Whether a write of 0 can be skipped, because no weight is or can come beyond its bounds. */
    bool within_bounds;
    /* For each axon. */
    uint8_t *arrivals;
    resources *resources;
    int32_t *efficacy, *pre_trace;
    int32_t *post_trace;
    /* A list's synapses by target; for a stencil, room for those of one target. */
    link *incoming;
    uint32_t *incoming_starts;
    /* Room for the targets of one cell of a stencil. */
    uint32_t *outgoing;
    /* For equations: each synapse's sender, and the axons with their delays as `place`, longest first. */
    uint32_t *senders;
    link *by_delay;
} projection;

/* A part of a step: a routine of equations; or without one, the arrivals at a population and a built-in one's update. */
typedef struct {
    uint32_t place, order, block;
    population *pop;
    projection *proj;
    const sfx_program *program;
    const sfx_routine *routine;
    int64_t *values, *sums;
} stage;

typedef struct {
    sfx_image image;
    population *populations;
    projection *projections;
    stage *stages;
    uint32_t stage_count, seed, step, step_key, since_reset;
    bool learning;
} network;

/* After `image` has been read. On failure the sentence is in image.error. */
bool network_build(network *net, uint32_t seed);
void network_reset(network *net);
void network_step(network *net);

void neurons_fire(population *pop);
void neurons_update(const network *net, population *pop);

void synapses_deliver(const network *net, projection *proj);
void synapses_learn(const network *net, projection *proj);
void equations_run(const network *net, const stage *at);
void equations_reset(const sfx_program *program);

/* Each neuron's number of spikes, `ago` steps before this one. */
static inline uint8_t *spikes_of(const population *pop, uint32_t ago) {
    uint32_t row = pop->now >= ago ? pop->now - ago : pop->now + pop->depth - ago;
    return pop->history + (size_t)row * pop->spec->size;
}

/* The first place from `i` on that has an event, or `count`. Events are rare, so it looks at eight at once. */
static inline uint32_t next_event(const uint8_t *events, uint32_t i, uint32_t count) {
    uint64_t eight;
    for (; i + 8 <= count; i += 8) {
        memcpy(&eight, events + i, 8);
        if (eight) break;
    }
    while (i < count && !events[i]) i++;
    return i;
}

#define EACH_EVENT(i, events, count) for (i = 0; (i = next_event(events, i, count)) < (count); i++)

static inline int32_t bounded_weight(const sfx_projection *spec, uint32_t place, int64_t weight) {
    if (spec->learns) weight = clamp(weight, sfx_code(&spec->lower, place), sfx_code(&spec->upper, place));
    return (int32_t)fit(&spec->weight, weight);
}

#endif
