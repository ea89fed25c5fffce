/* Reads an image (docs/image.md) into plain structures, for devices written in C or C++.
 *
 * It takes generic images of sources, leaky neurons with current receptors, stencils, lists, pair STDP and depression,
 * and equations, and refuses all else by name. After a successful read every index, count and code is within its range.
 */
#ifndef SPIKEFIX_IMAGE_H
#define SPIKEFIX_IMAGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { SFX_FLOOR, SFX_TOWARD_ZERO, SFX_NEAREST, SFX_NEAREST_EVEN, SFX_STOCHASTIC } sfx_rounding;
typedef enum { SFX_VALUE, SFX_SUBTRACT, SFX_SUBTRACT_AND_SKIP, SFX_PEAK, SFX_VALUE_LATE, SFX_SUBTRACT_LATE } sfx_reset;
typedef enum { SFX_AT_LEAST, SFX_ABOVE, SFX_NEVER } sfx_test;

typedef struct {
    int bits, fraction;
    sfx_rounding rounding;
    bool wraps;
    int64_t least, most;
} sfx_format;

typedef struct {
    int fraction;
    uint32_t count;
    const int64_t *codes;
} sfx_constant;

typedef enum {
    SFX_CONSTANT, SFX_STEP, SFX_LOAD, SFX_ARRIVED, SFX_DRAW, SFX_MOVE, SFX_ADD, SFX_SUBTRACTION, SFX_MULTIPLY,
    SFX_MULTIPLY_ADD, SFX_DIVIDE, SFX_MODULO, SFX_MIN, SFX_MAX, SFX_ABS, SFX_WHOLE_PART, SFX_LESS, SFX_AT_MOST, SFX_EQUAL,
    SFX_SELECT, SFX_EXP, SFX_PERIODIC, SFX_TABLE, SFX_LOOKUP, SFX_STORE, SFX_ACCUMULATE, SFX_SUM, SFX_FIRE
} sfx_opcode;
typedef enum { SFX_OWN, SFX_PRE, SFX_POST, SFX_SHARED } sfx_access;
typedef enum {
    SFX_START, SFX_SUMMED, SFX_UPDATE, SFX_THRESHOLD, SFX_SYNAPSE_UPDATE, SFX_ON_PRE, SFX_ON_POST, SFX_RESET, SFX_END
} sfx_trigger;

/* A variable of equations. `codes` has one for each member, and a device may work in it. */
typedef struct {
    const char *name;
    sfx_format format;
    int32_t *codes;
    /* Without codes for what no reset touches. */
    sfx_constant initial;
} sfx_variable;

typedef struct {
    sfx_opcode code;
    uint32_t operands[3];
    sfx_format format;
    /* Where it touches one; `size` is its number of entries. */
    sfx_variable *variable;
    uint32_t size;
    sfx_access access;
    uint32_t *indices;
    /* Its constant or table; for `arrived`, the place of its receptor. */
    sfx_constant constant;
    uint32_t receptor;
    /* Whether it has one value for all members. */
    bool uniform;
} sfx_operation;

typedef struct {
    sfx_trigger trigger;
    bool at_spike;
    uint32_t place, every_steps, first, end;
    /* `number` counts the operations of the block's earlier routines. */
    uint32_t number, count;
    sfx_operation *operations;
} sfx_routine;

typedef struct {
    uint32_t size, first_step, variable_count, routine_count, in_flight;
    sfx_variable *variables;
    sfx_routine *routines;
    uint32_t *in_flight_synapses, *in_flight_steps;
} sfx_program;

typedef struct {
    const char *name;
    sfx_format format;
    sfx_constant gain, decay;
} sfx_receptor;

typedef struct {
    const char *name;
    uint32_t size, height, width;
    bool is_source, fires_first;
    sfx_reset reset;
    sfx_test test;
    uint32_t refractory_steps;
    sfx_format v, input, current;
    sfx_constant decay, bias, threshold, initial, reset_to, peak, current_gain;
    uint32_t receptor_count;
    sfx_receptor *receptors;
    uint32_t most_spikes;
    bool floored;
    sfx_constant lower_bound;
    /* NULL but for equations. Their receptors have only a name and a format. */
    sfx_program *program;
} sfx_population;

typedef struct {
    const char *name;
    uint32_t source, target;
    int32_t receptor;
    uint32_t axons, synapses, longest_delay;
    /* Places of the pattern: the offsets of a stencil, or the synapses of a list. */
    uint32_t places;
    bool is_stencil, depressing, learns, one_trace;
    /* A stencil's offsets, brought into 0..height - 1 and 0..width - 1. */
    uint32_t *dy, *dx;
    /* A list's axons and synapses; a convolution is unrolled into one. `starts` has one more entry, for the end of the last axon. */
    uint32_t *senders, *delays, *starts, *targets;
    /* One for each synapse, with a trained stencil's changes applied. A device may learn in place. */
    int32_t *weights;
    sfx_format weight, efficacy, trace;
    sfx_constant one, utilisation, unused, efficacy_scale, facilitation, depression;
    sfx_constant lower, upper, impulse, a_plus, a_minus, pre_decay, post_decay;
    /* NULL but for equations. */
    sfx_program *program;
} sfx_projection;

typedef struct {
    uint32_t population_count, projection_count;
    sfx_population *populations;
    sfx_projection *projections;
    union sfx_chunk *chunks;
    char error[256];
} sfx_image;

/* `image` must be zeroed. On failure it holds a sentence in `error`, and must still be freed. */
bool sfx_image_read(sfx_image *image, const uint8_t *file, uint32_t size);

/* Zeroed memory that lives as long as the image; or NULL, with a sentence in `error`. */
void *sfx_image_allocate(sfx_image *image, uint64_t count, size_t each);

/* Leaves it ready for another read, and keeps `error`. */
void sfx_image_free(sfx_image *image);

/* The code for a neuron or a place, of a constant that has one for all or one for each. */
static inline int64_t sfx_code(const sfx_constant *constant, uint32_t index) {
    return constant->codes[constant->count == 1 ? 0 : index];
}

#ifdef __cplusplus
}
#endif
#endif
