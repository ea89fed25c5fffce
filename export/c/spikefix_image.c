#include "spikefix_image.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "spikefix.pb-c.h"

#define MOST_ITEMS 0x7FFFFFFFu
#define MOST_DELAY 10000u
#define TRY(call) do { if (!(call)) return false; } while (0)

union sfx_chunk {
    union sfx_chunk *next;
    int64_t alignment;
};

/* The block being read, and how many codes its constants may have besides one. */
typedef struct {
    sfx_image *image;
    const Spikefix__Block *block;
    uint32_t each;
} reader;

static bool refuse(const reader *r, const char *format, ...) {
    char *error = r->image->error;
    int used = r->block ? snprintf(error, sizeof r->image->error, "'%.60s': ", r->block->name) : 0;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error + used, sizeof r->image->error - (size_t)used, format, arguments);
    va_end(arguments);
    return false;
}

void *sfx_image_allocate(sfx_image *image, uint64_t count, size_t each) {
    union sfx_chunk *chunk = NULL;
    if (count <= (SIZE_MAX - sizeof *chunk) / each) chunk = calloc(1, sizeof *chunk + (size_t)count * each);
    if (!chunk) {
        snprintf(image->error, sizeof image->error, "the image does not fit in memory");
        return NULL;
    }
    chunk->next = image->chunks;
    image->chunks = chunk;
    return chunk + 1;
}

void sfx_image_free(sfx_image *image) {
    while (image->chunks) {
        union sfx_chunk *chunk = image->chunks;
        image->chunks = chunk->next;
        free(chunk);
    }
    image->population_count = image->projection_count = 0;
}

static bool copy_name(const reader *r, const char *name, const char **copy) {
    char *text = sfx_image_allocate(r->image, strlen(name) + 1, 1);
    TRY(text);
    *copy = strcpy(text, name);
    return true;
}

/* Numbers */

static bool check_integers(const reader *r, const Spikefix__Integers *list, const char *name) {
    const int64_t far = INT64_C(1) << 62;
    if (!list) return refuse(r, "'%s' is missing", name);
    if (list->count > MOST_ITEMS || list->width > 56 || list->origin > far || list->origin < -far ||
        list->packed.len != ((uint64_t)list->count * list->width + 7) / 8)
        return refuse(r, "'%s' is badly packed", name);
    return true;
}

static int64_t integer(const Spikefix__Integers *list, uint32_t index) {
    uint64_t first = (uint64_t)index * list->width, word = 0;
    unsigned skip = (unsigned)(first % 8), bit;
    for (bit = 0; bit < skip + list->width; bit += 8) word |= (uint64_t)list->packed.data[(first + bit) / 8] << bit;
    return list->origin + (int64_t)(word >> skip & ((UINT64_C(1) << list->width) - 1));
}

static bool read_format(const reader *r, const Spikefix__Format *from, const char *name, sfx_format *to) {
    if (!from || from->bits < 1 || from->bits > 32 || from->fraction < -4096 || from->fraction > 4096 ||
        (unsigned)from->rounding > SFX_STOCHASTIC)
        return refuse(r, "the format of '%s' is not valid", name);
    to->bits = (int)from->bits;
    to->fraction = (int)from->fraction;
    to->rounding = (sfx_rounding)from->rounding;
    to->wraps = from->wraps;
    to->most = (INT64_C(1) << (to->bits - 1)) - 1;
    to->least = -to->most - 1;
    return true;
}

static bool variable(const reader *r, const char *name, sfx_format *to) {
    size_t i;
    for (i = 0; i < r->block->n_variables; i++)
        if (!strcmp(r->block->variables[i]->name, name)) return read_format(r, r->block->variables[i]->format, name, to);
    return refuse(r, "the variable '%s' is missing", name);
}

/* Reads any number of codes. `grid` is the variable to which they are added or compared, or NULL for a factor. */
static bool table(const reader *r, const char *name, const sfx_format *grid, sfx_constant *to) {
    const Spikefix__Constant *from = NULL;
    sfx_format format = {0};
    int64_t *codes;
    size_t i;
    for (i = 0; i < r->block->n_constants && !from; i++)
        if (!strcmp(r->block->constants[i]->name, name)) from = r->block->constants[i];
    if (!from) return refuse(r, "the constant '%s' is missing", name);
    TRY(read_format(r, from->format, name, &format) && check_integers(r, from->codes, name));
    if (grid && (format.fraction != grid->fraction || format.bits > grid->bits))
        return refuse(r, "'%s' is not in the format of its variable", name);
    TRY(codes = sfx_image_allocate(r->image, from->codes->count, sizeof *codes));
    for (i = 0; i < from->codes->count; i++) {
        codes[i] = integer(from->codes, (uint32_t)i);
        if ((codes[i] < format.least || codes[i] > format.most) && strcmp(name, "lower") && strcmp(name, "upper"))
            return refuse(r, "a code of '%s' is beyond its %d bits", name, format.bits);
    }
    to->fraction = format.fraction;
    to->count = from->codes->count;
    to->codes = codes;
    return true;
}

static bool constant(const reader *r, const char *name, const sfx_format *grid, sfx_constant *to) {
    TRY(table(r, name, grid, to));
    return to->count == 1 || to->count == r->each || refuse(r, "'%s' has the wrong number of codes", name);
}

/* Populations */

static int place_of(const char *word, const char *const *words) {
    int i;
    for (i = 0; words[i]; i++)
        if (!strcmp(word, words[i])) return i;
    return -1;
}

static bool read_options(const reader *r, const Spikefix__Kind *kind, sfx_population *to) {
    static const char *const resets[] = {"value", "subtract", "subtract-and-skip", "peak", "value-late", "subtract-late", NULL};
    static const char *const tests[] = {"at-least", "above", "never", NULL};
    int reset = -1, test = -1;
    size_t i;
    to->most_spikes = 1;
    for (i = 0; i < kind->n_options; i++) {
        const char *name = kind->options[i]->name, *value = kind->options[i]->value;
        bool known;
        if (!strcmp(name, "reset")) {
            known = (reset = place_of(value, resets)) >= 0;
        } else if (!strcmp(name, "test")) {
            known = (test = place_of(value, tests)) >= 0;
        } else if (!strcmp(name, "refractory_steps")) {
            unsigned long steps = strtoul(value, NULL, 10);
            known = *value && !value[strspn(value, "0123456789")] && steps <= MOST_ITEMS;
            to->refractory_steps = (uint32_t)steps;
        } else if (!strcmp(name, "most_spikes")) {
            unsigned long most = strtoul(value, NULL, 10);
            known = !value[strspn(value, "0123456789")] && most >= 1 && most <= 255;
            to->most_spikes = (uint32_t)most;
        } else {
            known = to->floored = !strcmp(name, "floored") && !strcmp(value, "true");
        }
        if (!known) return refuse(r, "the option %s = %s is not supported", name, value);
    }
    if (reset < 0 || test < 0) return refuse(r, "the option '%s' is missing", reset < 0 ? "reset" : "test");
    to->reset = (sfx_reset)reset;
    to->test = (sfx_test)test;
    to->fires_first = to->reset == SFX_SUBTRACT_AND_SKIP || to->reset == SFX_PEAK;
    return true;
}

static bool read_receptor(const reader *r, const Spikefix__Receptor *from, sfx_receptor *to) {
    char *name;
    if (from->conductance) return refuse(r, "the conductance receptor '%s' is not supported", from->name);
    if (from->taps) return refuse(r, "the kernel receptor '%s' is not supported", from->name);
    if (from->scaled) return refuse(r, "the scaled receptor '%s' is not supported", from->name);
    TRY(copy_name(r, from->name, &to->name) && variable(r, from->name, &to->format));
    TRY(name = sfx_image_allocate(r->image, strlen(from->name) + sizeof ".decay", 1));
    TRY(constant(r, strcat(strcpy(name, from->name), ".gain"), NULL, &to->gain));
    return constant(r, strcat(strcpy(name, from->name), ".decay"), NULL, &to->decay);
}

static bool read_fed_variables(const reader *r, const Spikefix__Population *from, sfx_population *to) {
    size_t i;
    TRY(to->program = sfx_image_allocate(r->image, 1, sizeof *to->program));
    TRY(to->receptors = sfx_image_allocate(r->image, from->n_receptors, sizeof *to->receptors));
    to->receptor_count = (uint32_t)from->n_receptors;
    for (i = 0; i < from->n_receptors; i++) {
        sfx_receptor *receptor = &to->receptors[i];
        TRY(copy_name(r, from->receptors[i]->name, &receptor->name) && variable(r, receptor->name, &receptor->format));
    }
    return true;
}

static bool read_population(sfx_image *image, const Spikefix__Population *from, sfx_population *to) {
    reader r = {image, from->block, 0};
    uint64_t size = from->n_shape > 0;
    size_t i;
    if (!from->block || !from->dynamics) return refuse(&r, "a population is incomplete");
    TRY(copy_name(&r, from->block->name, &to->name));
    for (i = 0; i < from->n_shape && size <= MOST_ITEMS; i++) size *= from->shape[i];
    if (size == 0 || size > MOST_ITEMS) return refuse(&r, "the shape is not valid");
    r.each = to->size = (uint32_t)size;
    to->width = from->shape[from->n_shape - 1];
    to->height = to->size / to->width;

    to->fires_first = to->is_source = !strcmp(from->dynamics->name, "source");
    if (!strcmp(from->dynamics->name, "equations")) return read_fed_variables(&r, from, to);
    if (!to->is_source && strcmp(from->dynamics->name, "leaky"))
        return refuse(&r, "%s neurons are not supported", from->dynamics->name);
    if (from->homeostatic) return refuse(&r, "homeostasis is not supported");
    if (from->competitive) return refuse(&r, "winner-take-all is not supported");
    if (to->is_source) return !from->dynamics->n_options || refuse(&r, "graded spikes are not supported");

    TRY(read_options(&r, from->dynamics, to));
    TRY(variable(&r, "v", &to->v) && variable(&r, "input", &to->input) && variable(&r, "current", &to->current));
    TRY(constant(&r, "decay", NULL, &to->decay) && constant(&r, "current_gain", NULL, &to->current_gain));
    TRY(constant(&r, "bias", &to->v, &to->bias) && constant(&r, "initial", &to->v, &to->initial));
    TRY(constant(&r, "threshold", &to->v, &to->threshold));
    if (to->reset == SFX_VALUE || to->reset == SFX_VALUE_LATE || to->reset == SFX_PEAK)
        TRY(constant(&r, "reset", &to->v, &to->reset_to));
    if (to->floored) TRY(constant(&r, "lower_bound", &to->v, &to->lower_bound));
    if (to->reset == SFX_PEAK) TRY(constant(&r, "peak", &to->v, &to->peak));

    TRY(to->receptors = sfx_image_allocate(image, from->n_receptors, sizeof *to->receptors));
    to->receptor_count = (uint32_t)from->n_receptors;
    for (i = 0; i < from->n_receptors; i++) TRY(read_receptor(&r, from->receptors[i], &to->receptors[i]));
    return true;
}

/* Projections */

static bool read_offsets(const reader *r, const Spikefix__Integers *from, int64_t side, uint32_t **to) {
    uint32_t k;
    TRY(*to = sfx_image_allocate(r->image, from->count, sizeof **to));
    for (k = 0; k < from->count; k++) (*to)[k] = (uint32_t)((integer(from, k) % side + side) % side);
    return true;
}

static bool read_stencil(const reader *r, const Spikefix__Stencil *from, sfx_projection *to) {
    const sfx_population *source = &r->image->populations[to->source], *target = &r->image->populations[to->target];
    TRY(check_integers(r, from->dy, "dy") && check_integers(r, from->dx, "dx"));
    if (source->height != target->height || source->width != target->width)
        return refuse(r, "a stencil joins populations of different shapes");
    if (from->dy->count != from->dx->count || (uint64_t)source->size * from->dy->count > MOST_ITEMS ||
        from->delay > MOST_DELAY)
        return refuse(r, "the stencil is not valid");
    to->is_stencil = true;
    to->axons = source->size;
    to->places = from->dy->count;
    to->synapses = to->axons * to->places;
    to->longest_delay = from->delay;
    return read_offsets(r, from->dy, source->height, &to->dy) && read_offsets(r, from->dx, source->width, &to->dx);
}

static bool read_list(const reader *r, const Spikefix__Listed *from, sfx_projection *to) {
    int64_t senders = r->image->populations[to->source].size, targets = r->image->populations[to->target].size;
    int64_t sender = 0;
    uint32_t axon, synapse = 0;
    TRY(check_integers(r, from->sender_steps, "sender_steps") && check_integers(r, from->delays, "delays"));
    TRY(check_integers(r, from->lengths, "lengths") && check_integers(r, from->target_skips, "target_skips"));
    to->axons = from->sender_steps->count;
    to->places = to->synapses = from->target_skips->count;
    if (from->delays->count != to->axons || from->lengths->count != to->axons)
        return refuse(r, "the lists of axons differ in length");
    TRY(to->senders = sfx_image_allocate(r->image, to->axons, sizeof *to->senders));
    TRY(to->delays = sfx_image_allocate(r->image, to->axons, sizeof *to->delays));
    TRY(to->starts = sfx_image_allocate(r->image, to->axons + 1, sizeof *to->starts));
    TRY(to->targets = sfx_image_allocate(r->image, to->synapses, sizeof *to->targets));
    for (axon = 0; axon < to->axons; axon++) {
        int64_t step = integer(from->sender_steps, axon), delay = integer(from->delays, axon);
        int64_t length = integer(from->lengths, axon), next = 0;
        sender += step;
        if (step < 0 || sender >= senders || delay < 0 || delay > MOST_DELAY || length < 0 ||
            length > to->synapses - synapse)
            return refuse(r, "the sender, delay or length of axon %lu is out of range", (unsigned long)axon);
        to->senders[axon] = (uint32_t)sender;
        to->delays[axon] = (uint32_t)delay;
        if (delay > to->longest_delay) to->longest_delay = (uint32_t)delay;
        for (; length > 0; length--, synapse++) {
            int64_t skip = integer(from->target_skips, synapse);
            if (skip < 0 || next + skip >= targets)
                return refuse(r, "the target of synapse %lu is out of range", (unsigned long)synapse);
            to->targets[synapse] = (uint32_t)(next + skip);
            next += skip + 1;
        }
        to->starts[axon + 1] = synapse;
    }
    return synapse == to->synapses || refuse(r, "some synapses are on no axon");
}

static bool read_weights(const reader *r, const Spikefix__Projection *from, sfx_projection *to) {
    sfx_constant pattern = {0};
    uint64_t next = 0;
    size_t i;
    TRY(variable(r, "weight", &to->weight) && constant(r, "weight", &to->weight, &pattern));
    TRY(to->weights = sfx_image_allocate(r->image, to->synapses, sizeof *to->weights));
    for (i = 0; i < to->synapses; i++) to->weights[i] = (int32_t)sfx_code(&pattern, (uint32_t)(i % to->places));
    if (from->n_changes && (!to->is_stencil || from->change_bits > 40)) return refuse(r, "'changes' is not valid");
    for (i = 0; i < from->n_changes; i++) {
        uint64_t unchanged = from->changes[i] >> from->change_bits;
        int64_t zigzag = (int64_t)(from->changes[i] - (unchanged << from->change_bits)), weight;
        if (unchanged >= to->synapses - next) return refuse(r, "'changes' goes beyond the last synapse");
        next += unchanged;
        weight = to->weights[next] + (zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2);
        if (weight < to->weight.least || weight > to->weight.most) return refuse(r, "a weight is beyond its word");
        to->weights[next++] = (int32_t)weight;
    }
    return true;
}

static bool is_axis(const Spikefix__Axis *axis) {
    const uint32_t most = 1u << 20;
    return axis && axis->pool && axis->kernel && axis->stride && axis->dilation && axis->inputs <= most &&
           axis->outputs <= most && axis->kernel <= most && axis->dilation <= most && axis->padding <= most;
}

/* The output that an input reaches through a tap, or -1. */
static int64_t reached(const Spikefix__Axis *axis, uint32_t input, uint32_t tap) {
    int64_t origin = (int64_t)(input / axis->pool) + axis->padding - (int64_t)tap * axis->dilation;
    bool whole = input < axis->inputs / axis->pool * axis->pool && origin >= 0 && origin % axis->stride == 0;
    return whole && origin / axis->stride < axis->outputs ? origin / axis->stride : -1;
}

static double count_reached(const Spikefix__Axis *axis) {
    double count = 0;
    uint32_t input, tap;
    for (input = 0; input < axis->inputs; input++)
        for (tap = 0; tap < axis->kernel; tap++) count += reached(axis, input, tap) >= 0;
    return count;
}

static void unroll_axon(const Spikefix__Convolution *from, const sfx_constant *kernel, uint32_t axon, sfx_projection *to) {
    const Spikefix__Axis *y = from->rows, *x = from->columns;
    uint32_t depth = from->channels / from->groups, maps = from->maps / from->groups, synapse = to->starts[axon];
    uint32_t channel = axon / (y->inputs * x->inputs), map, ky, kx;
    for (map = channel / depth * maps; map < (channel / depth + 1) * maps; map++)
        for (ky = y->kernel; ky--;)
            for (kx = x->kernel; kx--;) {
                int64_t row = reached(y, axon / x->inputs % y->inputs, ky), column = reached(x, axon % x->inputs, kx);
                if (row < 0 || column < 0) continue;
                to->targets[synapse] = (uint32_t)(((int64_t)map * y->outputs + row) * x->outputs + column);
                to->weights[synapse++] = (int32_t)sfx_code(kernel, ((map * depth + channel % depth) * y->kernel + ky) * x->kernel + kx);
            }
    to->senders[axon] = axon;
    to->delays[axon] = from->delay;
    to->starts[axon + 1] = synapse;
}

static bool read_convolution(reader r, const Spikefix__Convolution *from, sfx_projection *to) {
    const Spikefix__Axis *y = from->rows, *x = from->columns;
    sfx_constant kernel = {0};
    double synapses, entries;
    uint32_t axon;
    to->axons = r.image->populations[to->source].size;
    if (!is_axis(y) || !is_axis(x) || !from->groups || from->channels % from->groups || from->maps % from->groups ||
        from->delay > MOST_DELAY || to->learns || (double)from->channels * y->inputs * x->inputs != to->axons ||
        (double)from->maps * y->outputs * x->outputs != r.image->populations[to->target].size)
        return refuse(&r, "the convolution is not valid");
    entries = (double)from->maps * (from->channels / from->groups) * y->kernel * x->kernel;
    synapses = entries > MOST_ITEMS ? entries : count_reached(y) * count_reached(x) * from->channels * (from->maps / from->groups);
    if (synapses > MOST_ITEMS) return refuse(&r, "the convolution is too large");
    r.each = (uint32_t)entries;
    to->places = to->synapses = (uint32_t)synapses;
    to->longest_delay = from->delay;
    TRY(variable(&r, "weight", &to->weight) && constant(&r, "weight", &to->weight, &kernel));
    TRY(to->senders = sfx_image_allocate(r.image, to->axons, sizeof *to->senders));
    TRY(to->delays = sfx_image_allocate(r.image, to->axons, sizeof *to->delays));
    TRY(to->starts = sfx_image_allocate(r.image, to->axons + 1, sizeof *to->starts));
    TRY(to->targets = sfx_image_allocate(r.image, to->synapses, sizeof *to->targets));
    TRY(to->weights = sfx_image_allocate(r.image, to->synapses, sizeof *to->weights));
    for (axon = 0; axon < to->axons; axon++) unroll_axon(from, &kernel, axon, to);
    return true;
}

static bool read_depression(reader r, sfx_projection *to) {
    r.each = 1;
    TRY(variable(&r, "efficacy", &to->efficacy));
    TRY(constant(&r, "one", &to->efficacy, &to->one) && constant(&r, "utilisation", &to->efficacy, &to->utilisation));
    TRY(constant(&r, "unused", NULL, &to->unused) && constant(&r, "efficacy_scale", NULL, &to->efficacy_scale));
    return table(&r, "facilitation", NULL, &to->facilitation) && table(&r, "depression", NULL, &to->depression);
}

static bool read_traces(reader r, sfx_projection *to) {
    uint32_t i;
    TRY(constant(&r, "lower", &to->weight, &to->lower) && constant(&r, "upper", &to->weight, &to->upper));
    for (i = 0; i < to->places; i++)
        if (sfx_code(&to->lower, i) > sfx_code(&to->upper, i)) return refuse(&r, "'lower' is above 'upper'");
    r.each = 1;
    TRY(variable(&r, "trace", &to->trace) && constant(&r, "impulse", &to->trace, &to->impulse));
    TRY(constant(&r, "a_plus", NULL, &to->a_plus) && constant(&r, "a_minus", NULL, &to->a_minus));
    TRY(constant(&r, "pre_decay", NULL, &to->pre_decay) && constant(&r, "post_decay", NULL, &to->post_decay));
    to->one_trace = to->source == to->target && to->longest_delay == 0 &&
                    to->axons == r.image->populations[to->source].size &&
                    to->pre_decay.fraction == to->post_decay.fraction &&
                    to->pre_decay.codes[0] == to->post_decay.codes[0];
    for (i = 0; !to->is_stencil && i < to->axons; i++) to->one_trace = to->one_trace && to->senders[i] == i;
    return true;
}

static bool has_axon_without_delay(const sfx_projection *projection) {
    uint32_t axon;
    if (projection->is_stencil) return projection->longest_delay == 0;
    for (axon = 0; axon < projection->axons; axon++)
        if (projection->delays[axon] == 0) return true;
    return false;
}

static bool read_projection(sfx_image *image, const Spikefix__Projection *from, sfx_projection *to) {
    reader r = {image, from->block, 0};
    if (!from->block || !from->learning) return refuse(&r, "a projection is incomplete");
    TRY(copy_name(&r, from->block->name, &to->name));
    if (from->carries_potential) return refuse(&r, "carrying the potential is not supported");
    to->learns = !strcmp(from->learning->name, "traces");
    if (!strcmp(from->learning->name, "equations")) TRY(to->program = sfx_image_allocate(image, 1, sizeof *to->program));
    if (!to->learns && !to->program && strcmp(from->learning->name, "static"))
        return refuse(&r, "the learning rule '%s' is not supported", from->learning->name);
    if (from->learning->n_options) return refuse(&r, "the option %s is not supported", from->learning->options[0]->name);
    if (from->source >= image->population_count || from->target >= image->population_count || from->receptor < -1 ||
        from->receptor >= (int32_t)image->populations[from->target].receptor_count)
        return refuse(&r, "its source, target or receptor does not exist");
    if (!to->program && image->populations[from->target].program && from->receptor < 0) return refuse(&r, "it feeds no variable");
    if (!to->program && image->populations[from->target].is_source)
        return refuse(&r, "a source as a target is not supported");
    to->source = from->source;
    to->target = from->target;
    to->receptor = from->receptor;
    to->depressing = from->depressing;

    if (from->wiring_case == SPIKEFIX__PROJECTION__WIRING_STENCIL) TRY(read_stencil(&r, from->stencil, to));
    else if (from->wiring_case == SPIKEFIX__PROJECTION__WIRING_LISTED) TRY(read_list(&r, from->listed, to));
    else if (from->wiring_case == SPIKEFIX__PROJECTION__WIRING_CONVOLUTION) TRY(read_convolution(r, from->convolution, to));
    else return refuse(&r, "the wiring is missing");
    if (!to->program && to->source >= to->target && !image->populations[to->source].fires_first && has_axon_without_delay(to))
        return refuse(&r, "a delay of 0 needs a sender that fires first or stands earlier");

    r.each = to->places;
    if (!to->weights) TRY(read_weights(&r, from, to));
    return (!to->depressing || read_depression(r, to)) && (!to->learns || read_traces(r, to));
}

#include "spikefix_program.inc"

/* The file */

static uint32_t crc32(const uint8_t *bytes, uint32_t size) {
    uint32_t crc = 0xFFFFFFFFu, i;
    int bit;
    for (i = 0; i < size; i++)
        for (crc ^= bytes[i], bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320u : 0);
    return ~crc;
}

static bool read_blocks(const reader *r, const Spikefix__Image *from) {
    sfx_image *to = r->image;
    size_t i;
    if (strcmp(from->target, "generic")) return refuse(r, "the arithmetic of '%s' is not supported", from->target);
    if (from->n_populations == 0) return refuse(r, "the image has no population");
    TRY(to->populations = sfx_image_allocate(to, from->n_populations, sizeof *to->populations));
    TRY(to->projections = sfx_image_allocate(to, from->n_projections, sizeof *to->projections));
    to->population_count = (uint32_t)from->n_populations;
    to->projection_count = (uint32_t)from->n_projections;
    for (i = 0; i < from->n_populations; i++) TRY(read_population(to, from->populations[i], &to->populations[i]));
    for (i = 0; i < from->n_projections; i++) TRY(read_projection(to, from->projections[i], &to->projections[i]));
    return read_programs(to, from);
}

bool sfx_image_read(sfx_image *image, const uint8_t *file, uint32_t size) {
    static const char magic[] = "\x0A\x08spikefix\x10";
    const uint32_t format_at = sizeof magic - 1;
    const reader r = {image, NULL, 0};
    Spikefix__ImageFile *message;
    uint32_t checksum = 0, i;
    bool read;
    if (size <= format_at || memcmp(file, magic, format_at)) return refuse(&r, "this is not a spikefix image");
    if (file[format_at] < 1 || file[format_at] > 2)
        return refuse(&r, "the image has format %d, and only 1 and 2 are supported", file[format_at]);
    for (i = 1; i <= 4; i++) checksum = checksum << 8 | file[size - i];
    if (checksum != crc32(file, size - 4)) return refuse(&r, "the image is damaged: its checksum does not hold");
    message = spikefix__image_file__unpack(NULL, size, file);
    if (!message) return refuse(&r, "the image cannot be decoded");
    read = message->image ? read_blocks(&r, message->image) : refuse(&r, "the file holds no image");
    spikefix__image_file__free_unpacked(message, NULL);
    return read;
}
