/* Delivery, depression and pair STDP. */
#include <string.h>

#include "network.h"

enum {
    SITE_DELIVER = 32, SITE_REST, SITE_FACILITATE, SITE_SPEND, SITE_RECOVER, SITE_RELEASE, SITE_SCALE,
    SITE_PRE_DECAY, SITE_POST_DECAY, SITE_POTENTIATE, SITE_DEPRESS
};

/* The synapses of one axon. */
typedef struct {
    uint32_t first, first_place, count;
    const uint32_t *targets;
} fan;

static rounder site(const network *net, const projection *proj, const sfx_format *to, int fraction, uint32_t number) {
    return rounder_to(to, fraction, net->step_key, proj->block, number);
}

/* n mod side, for n < 2 side, without a division. */
static uint32_t around(uint32_t n, uint32_t side) {
    return n >= side ? n - side : n;
}

static fan outgoing(const projection *proj, uint32_t axon) {
    const sfx_projection *spec = proj->spec;
    uint32_t height = proj->target->spec->height, width = proj->target->spec->width;
    uint32_t y = axon / width, x = axon % width, places = spec->places, k;
    if (!spec->is_stencil) {
        uint32_t first = spec->starts[axon];
        return (fan){first, first, spec->starts[axon + 1] - first, spec->targets + first};
    }
    for (k = 0; k < places; k++)
        proj->outgoing[k] = around(y + spec->dy[k], height) * width + around(x + spec->dx[k], width);
    return (fan){axon * places, 0, places, proj->outgoing};
}

static const link *incoming(const projection *proj, uint32_t target, uint32_t *count) {
    const sfx_projection *spec = proj->spec;
    uint32_t height = proj->target->spec->height, width = proj->target->spec->width;
    uint32_t y = target / width + height, x = target % width + width, places = spec->places, k;
    if (!spec->is_stencil) {
        *count = proj->incoming_starts[target + 1] - proj->incoming_starts[target];
        return proj->incoming + proj->incoming_starts[target];
    }
    for (k = 0; k < places; k++) {
        uint32_t axon = around(y - spec->dy[k], height) * width + around(x - spec->dx[k], width);
        proj->incoming[k] = (link){axon * places + k, axon, k};
    }
    *count = places;
    return proj->incoming;
}

static int64_t entry(const sfx_constant *table, uint32_t gap) {
    return gap < table->count ? table->codes[gap] : 0;
}

static void spend_resources(const network *net, projection *proj, uint32_t axon) {
    const sfx_projection *spec = proj->spec;
    const sfx_format *e = &spec->efficacy;
    resources *state = &proj->resources[axon];
    uint32_t gap = state->arrived ? net->step + 1 - state->arrived : UINT32_MAX;
    int64_t u = state->u, r = state->r, one = spec->one.codes[0], lack, rest, released;
#define MUL(a, b, b_fraction, number) \
    round_product(site(net, proj, e, e->fraction + (b_fraction), number), (a) * (b), axon)
    lack = fit(e, r - MUL(r, u, e->fraction, SITE_SPEND) - one);
    rest = fit(e, MUL(u, spec->unused.codes[0], spec->unused.fraction, SITE_REST));
    r = fit(e, one + MUL(lack, entry(&spec->depression, gap), spec->depression.fraction, SITE_RECOVER));
    u = fit(e, spec->utilisation.codes[0] +
                   MUL(rest, entry(&spec->facilitation, gap), spec->facilitation.fraction, SITE_FACILITATE));
    released = fit(e, MUL(u, r, e->fraction, SITE_RELEASE));
    proj->efficacy[axon] =
        (int32_t)fit(e, MUL(released, spec->efficacy_scale.codes[0], spec->efficacy_scale.fraction, SITE_SCALE));
#undef MUL
    *state = (resources){(int32_t)u, (int32_t)r, net->step + 1};
}

void synapses_deliver(const network *net, projection *proj) {
    const sfx_projection spec = *proj->spec;
    const sfx_population *target = proj->target->spec;
    const sfx_format *to = spec.receptor < 0 ? &target->input : &target->receptors[spec.receptor].format;
    int fraction = spec.weight.fraction + (spec.depressing ? spec.efficacy.fraction : 0);
    rounder deliver = site(net, proj, to, fraction, SITE_DELIVER);
    uint64_t *sums = proj->target->sums + (size_t)(spec.receptor + 1) * target->size;
    uint8_t *arrivals = proj->arrivals;
    uint32_t axon, n, k;
    if (spec.is_stencil) memcpy(arrivals, spikes_of(proj->source, spec.longest_delay), spec.axons);
    for (axon = 0; !spec.is_stencil && axon < spec.axons; axon++)
        arrivals[axon] = spikes_of(proj->source, spec.delays[axon])[spec.senders[axon]];
    EACH_EVENT(axon, arrivals, spec.axons)
        for (n = arrivals[axon]; n > 0; n--) {
            fan out = outgoing(proj, axon);
            int64_t efficacy = 1;
            if (spec.depressing) {
                spend_resources(net, proj, axon);
                efficacy = proj->efficacy[axon];
            }
            for (k = 0; k < out.count; k++)
                sums[out.targets[k]] +=
                    (uint64_t)round_product(deliver, spec.weights[out.first + k] * efficacy, out.first + k);
        }
}

static inline int64_t weight_change(rounder r, int64_t p, uint32_t synapse) {
    if (p == 0) return 0;
    return p < 0 ? -round_product(r, -p, synapse) : round_product(r, p, synapse);
}

static inline void add_to_weight(const sfx_projection *spec, uint32_t synapse, uint32_t place, int64_t change) {
    spec->weights[synapse] = bounded_weight(spec, place, spec->weights[synapse] + change);
}

static void depress(const network *net, projection *proj) {
    const sfx_projection spec = *proj->spec;
    rounder r = site(net, proj, &spec.weight, spec.a_minus.fraction + spec.trace.fraction, SITE_DEPRESS);
    int64_t amplitude = -spec.a_minus.codes[0];
    uint32_t axon, n, k;
    EACH_EVENT(axon, proj->arrivals, spec.axons)
        for (n = proj->arrivals[axon]; n > 0; n--) {
            fan out = outgoing(proj, axon);
            for (k = 0; k < out.count; k++) {
                int64_t change = weight_change(r, amplitude * proj->post_trace[out.targets[k]], out.first + k);
                if (change || !proj->within_bounds) add_to_weight(&spec, out.first + k, out.first_place + k, change);
            }
        }
}

static void potentiate(const network *net, projection *proj) {
    const sfx_projection spec = *proj->spec;
    rounder r = site(net, proj, &spec.weight, spec.a_plus.fraction + spec.trace.fraction, SITE_POTENTIATE);
    const uint8_t *spikes = spikes_of(proj->target, 0);
    int64_t amplitude = spec.a_plus.codes[0];
    uint32_t targets = proj->target->spec->size, target, count, k;
    EACH_EVENT(target, spikes, targets) {
        const link *in = incoming(proj, target, &count);
        for (k = 0; k < count; k++) {
            int64_t change = weight_change(r, amplitude * proj->pre_trace[in[k].axon], in[k].synapse);
            if (change || !proj->within_bounds) add_to_weight(&spec, in[k].synapse, in[k].place, change);
        }
    }
}

static void move_traces(const network *net, const projection *proj, int32_t *traces, const uint8_t *events,
                        uint32_t count, const sfx_constant *decay, uint32_t number) {
    const sfx_format format = proj->spec->trace;
    rounder r = site(net, proj, &format, format.fraction + decay->fraction, number);
    int64_t impulse = proj->spec->impulse.codes[0], factor = decay->codes[0];
    uint32_t i, n;
    EACH_EVENT(i, events, count)
        for (n = events[i]; n > 0; n--) traces[i] = (int32_t)fit(&format, traces[i] + impulse);
    for (i = 0; i < count; i++)
        if (traces[i]) traces[i] = (int32_t)fit(&format, round_product(r, traces[i] * factor, i));
}

void synapses_learn(const network *net, projection *proj) {
    const sfx_projection *spec = proj->spec;
    if (net->learning) {
        depress(net, proj);
        potentiate(net, proj);
    }
    if (!spec->one_trace)
        move_traces(net, proj, proj->pre_trace, proj->arrivals, spec->axons, &spec->pre_decay, SITE_PRE_DECAY);
    move_traces(net, proj, proj->post_trace, spikes_of(proj->target, 0), proj->target->spec->size, &spec->post_decay,
                SITE_POST_DECAY);
}
