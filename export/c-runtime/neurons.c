/* Sources and leaky neurons. */
#include <string.h>

#include "network.h"

enum { SITE_DECAY = 0, SITE_DIRECT = 1, SITE_CURRENT = 2, SITE_RECEPTOR_DECAY = 12, SITE_RECEPTOR_GAIN = 14 };

static rounder site(const network *net, const population *pop, const sfx_format *to, int fraction, uint32_t number) {
    return rounder_to(to, fraction, net->step_key, pop->block, number);
}

void neurons_fire(population *pop) {
    const sfx_population spec = *pop->spec;
    uint8_t *spikes = spikes_of(pop, 0);
    uint32_t i;
    memcpy(spikes, pop->injected, spec.size);
    memset(pop->injected, 0, spec.size);
    if (spec.is_source || spec.test == SFX_NEVER) return;
    for (i = 0; i < spec.size; i++) {
        int64_t threshold = sfx_code(&spec.threshold, i);
        uint32_t count = 0;
        while (count < spec.most_spikes && pop->v[i] >= (count + 1) * threshold + (spec.test == SFX_ABOVE)) count++;
        if (count && !pop->held_for[i]) spikes[i] = (uint8_t)count;
    }
}

static void push_receptor(const network *net, population *pop, uint32_t place) {
    const sfx_receptor *spec = &pop->spec->receptors[place];
    const sfx_format *format = &spec->format;
    rounder gain = site(net, pop, &pop->spec->v, format->fraction + spec->gain.fraction, place << 8 | SITE_RECEPTOR_GAIN);
    rounder decay = site(net, pop, format, format->fraction + spec->decay.fraction, place << 8 | SITE_RECEPTOR_DECAY);
    uint32_t size = pop->spec->size, i;
    int32_t *state = pop->receptors + (size_t)place * size;
    uint64_t *sums = pop->sums + (size_t)(place + 1) * size;
    for (i = 0; i < size; i++) {
        int64_t g = fit(format, (int64_t)(sums[i] + (uint64_t)state[i]));
        sums[i] = 0;
        pop->push[i] += round_product(gain, g * sfx_code(&spec->gain, i), i);
        state[i] = (int32_t)fit(format, round_product(decay, g * sfx_code(&spec->decay, i), i));
    }
}

static void push_direct(const network *net, population *pop) {
    const sfx_format input = pop->spec->input;
    rounder r = site(net, pop, &pop->spec->v, input.fraction, SITE_DIRECT);
    uint32_t size = pop->spec->size, i;
    uint64_t *sums = pop->sums;
    int64_t *push = pop->push;
    for (i = 0; i < size; i++) {
        push[i] = sums[i] ? round_product(r, fit(&input, (int64_t)sums[i]), i) : 0;
        sums[i] = 0;
    }
}

static void push_current(const network *net, population *pop) {
    const sfx_population *spec = pop->spec;
    rounder r = site(net, pop, &spec->v, spec->current.fraction + spec->current_gain.fraction, SITE_CURRENT);
    uint32_t i;
    for (i = 0; i < spec->size; i++)
        pop->push[i] += round_product(r, pop->current[i] * sfx_code(&spec->current_gain, i), i);
}

static void integrate(const network *net, population *pop) {
    /* Copies, which the compiler knows that no store can change. */
    const sfx_population spec = *pop->spec;
    const population state = *pop;
    rounder r = site(net, pop, &spec.v, spec.v.fraction + spec.decay.fraction, SITE_DECAY);
    const uint8_t *spikes = spikes_of(pop, 0);
    uint32_t i;
    for (i = 0; i < spec.size; i++) {
        int64_t leaked = round_product(r, state.v[i] * sfx_code(&spec.decay, i), i);
        if (state.held_for[i] || (spec.fires_first && spikes[i])) continue;
        state.v[i] = (int32_t)fit(&spec.v, leaked + sfx_code(&spec.bias, i) + state.push[i]);
    }
}

/* What a late reset and a lower bound add to the integration. */
static void correct(population *pop) {
    const sfx_population *spec = pop->spec;
    uint32_t i;
    for (i = 0; i < spec->size; i++) {
        if (spec->reset == SFX_SUBTRACT_LATE && pop->owes_reset[i])
            pop->v[i] = (int32_t)fit(&spec->v, pop->v[i] - sfx_code(&spec->threshold, i));
        if (spec->floored && pop->v[i] < sfx_code(&spec->lower_bound, i)) pop->v[i] = (int32_t)sfx_code(&spec->lower_bound, i);
    }
}

static void reset_fired(population *pop) {
    const sfx_population spec = *pop->spec;
    const uint8_t *spikes = spikes_of(pop, 0);
    uint32_t i;
    bool holds = spec.refractory_steps || spec.reset == SFX_PEAK;
    bool late = spec.reset == SFX_VALUE_LATE || spec.reset == SFX_SUBTRACT_LATE;
    if (late) memcpy(pop->owes_reset, spikes, spec.size);
    for (i = 0; (i = holds ? i : next_event(spikes, i, spec.size)) < spec.size; i++) {
        if (spikes[i]) {
            if (spec.reset == SFX_VALUE) pop->v[i] = (int32_t)sfx_code(&spec.reset_to, i);
            else if (spec.reset == SFX_PEAK) pop->v[i] = (int32_t)sfx_code(&spec.peak, i);
            else if (!late) pop->v[i] = (int32_t)fit(&spec.v, pop->v[i] - spikes[i] * sfx_code(&spec.threshold, i));
            pop->held_for[i] = spec.reset == SFX_PEAK && !spec.refractory_steps ? 1 : spec.refractory_steps;
        } else if (pop->held_for[i]) {
            if (spec.reset == SFX_PEAK) pop->v[i] = (int32_t)sfx_code(&spec.reset_to, i);
            pop->held_for[i]--;
        }
    }
}

void neurons_update(const network *net, population *pop) {
    uint32_t place, i;
    for (i = 0; pop->spec->reset == SFX_VALUE_LATE && i < pop->spec->size; i++)
        if (pop->owes_reset[i]) pop->v[i] = (int32_t)sfx_code(&pop->spec->reset_to, i);
    push_direct(net, pop);
    if (pop->has_current) push_current(net, pop);
    for (place = 0; place < pop->spec->receptor_count; place++) push_receptor(net, pop, place);
    integrate(net, pop);
    if (pop->spec->reset == SFX_SUBTRACT_LATE || pop->spec->floored) correct(pop);
    if (!pop->spec->fires_first) neurons_fire(pop);
    reset_fired(pop);
}
