/* Memory, resets, and the order of a step. */
#include "network.h"

#include <stdlib.h>
#include <string.h>

/* The place of built-in populations in a step. */
#define POPULATIONS 2

#define TAKE(field, count) if (!((field) = sfx_image_allocate(&net->image, count, sizeof *(field)))) return false
#define CLEAR(field, count) memset(field, 0, (size_t)(count) * sizeof *(field))

static bool build_population(network *net, uint32_t index) {
    population *pop = &net->populations[index];
    const sfx_population *spec = pop->spec = &net->image.populations[index];
    uint64_t size = spec->size;
    uint32_t i;
    pop->block = index;
    pop->depth = 1;
    for (i = 0; i < net->image.projection_count; i++) {
        const sfx_projection *out = &net->image.projections[i];
        if (out->source == index && out->longest_delay >= pop->depth) pop->depth = out->longest_delay + 1;
    }
    TAKE(pop->history, size * pop->depth);
    TAKE(pop->injected, size);
    if (spec->is_source) return true;
    TAKE(pop->v, size);
    TAKE(pop->current, size);
    TAKE(pop->push, size);
    TAKE(pop->held_for, size);
    TAKE(pop->owes_reset, size);
    TAKE(pop->receptors, size * spec->receptor_count);
    TAKE(pop->sums, size * (spec->receptor_count + 1));
    return true;
}

static bool index_by_target(network *net, projection *proj) {
    const sfx_projection *spec = proj->spec;
    uint32_t targets = proj->target->spec->size, axon, i;
    TAKE(proj->incoming, spec->synapses);
    TAKE(proj->incoming_starts, targets + 1);
    for (i = 0; i < spec->synapses; i++) proj->incoming_starts[spec->targets[i]]++;
    /* Each entry becomes the end of its run, and filling backwards brings it to the start. */
    for (i = 0; i < targets; i++) proj->incoming_starts[i + 1] += proj->incoming_starts[i];
    for (axon = 0; axon < spec->axons; axon++)
        for (i = spec->starts[axon]; i < spec->starts[axon + 1]; i++)
            proj->incoming[--proj->incoming_starts[spec->targets[i]]] = (link){i, axon, i};
    return true;
}

static int longest_first(const void *first, const void *second) {
    const link *a = first, *b = second;
    return a->place != b->place ? (a->place < b->place) - (a->place > b->place) : (a->axon > b->axon) - (a->axon < b->axon);
}

static bool index_axons(network *net, projection *proj) {
    const sfx_projection *spec = proj->spec;
    uint32_t axon, i;
    TAKE(proj->senders, spec->synapses);
    TAKE(proj->by_delay, spec->axons);
    for (axon = 0; axon < spec->axons; axon++) {
        proj->by_delay[axon] = (link){0, axon, spec->delays[axon]};
        for (i = spec->starts[axon]; i < spec->starts[axon + 1]; i++) proj->senders[i] = spec->senders[axon];
    }
    qsort(proj->by_delay, spec->axons, sizeof *proj->by_delay, longest_first);
    return true;
}

static bool build_projection(network *net, uint32_t index) {
    projection *proj = &net->projections[index];
    const sfx_projection *spec = proj->spec = &net->image.projections[index];
    uint32_t i;
    proj->block = net->image.population_count + index;
    proj->source = &net->populations[spec->source];
    proj->target = &net->populations[spec->target];
    if (spec->program) return index_axons(net, proj) && index_by_target(net, proj);
    TAKE(proj->arrivals, spec->axons);
    if (spec->is_stencil) TAKE(proj->outgoing, spec->places);
    if (spec->depressing) {
        TAKE(proj->resources, spec->axons);
        TAKE(proj->efficacy, spec->axons);
    }
    if (!spec->learns) return true;
    proj->within_bounds = !spec->weight.wraps;
    for (i = 0; i < spec->synapses; i++)
        if (bounded_weight(spec, i % spec->places, spec->weights[i]) != spec->weights[i]) proj->within_bounds = false;
    TAKE(proj->post_trace, proj->target->spec->size);
    proj->pre_trace = proj->post_trace;
    if (!spec->one_trace) TAKE(proj->pre_trace, spec->axons);
    if (!spec->is_stencil) return index_by_target(net, proj);
    TAKE(proj->incoming, spec->places);
    return true;
}

static int earlier_first(const void *first, const void *second) {
    const stage *a = first, *b = second;
    return a->place != b->place ? (a->place > b->place) - (a->place < b->place) : (a->order > b->order) - (a->order < b->order);
}

/* Without `stages` it only counts them. */
static bool list_stages(network *net) {
    uint32_t populations = net->image.population_count, block, k;
    net->stage_count = 0;
    for (block = 0; block < populations + net->image.projection_count; block++) {
        population *pop = block < populations ? &net->populations[block] : NULL;
        projection *proj = pop ? NULL : &net->projections[block - populations];
        const sfx_program *program = pop ? pop->spec->program : proj->spec->program;
        for (k = pop && !pop->spec->is_source ? 0 : 1; k <= (program ? program->routine_count : 0); k++, net->stage_count++) {
            const sfx_routine *routine = k ? &program->routines[k - 1] : NULL;
            stage *next = net->stages ? &net->stages[net->stage_count] : NULL;
            if (!next) continue;
            *next = (stage){routine ? routine->place : POPULATIONS, net->stage_count, block, pop, proj, program, routine, NULL, NULL};
            if (routine) TAKE(next->values, routine->count + 1);
            if (routine && routine->count) TAKE(next->sums, routine->trigger == SFX_SUMMED ? routine->operations[routine->count - 1].size : 0);
        }
    }
    return true;
}

bool network_build(network *net, uint32_t seed) {
    uint32_t i;
    TAKE(net->populations, net->image.population_count);
    TAKE(net->projections, net->image.projection_count);
    for (i = 0; i < net->image.population_count; i++)
        if (!build_population(net, i)) return false;
    for (i = 0; i < net->image.projection_count; i++)
        if (!build_projection(net, i)) return false;
    net->stages = NULL;
    list_stages(net);
    TAKE(net->stages, net->stage_count);
    if (!list_stages(net)) return false;
    qsort(net->stages, net->stage_count, sizeof *net->stages, earlier_first);
    net->seed = seed;
    net->learning = true;
    network_reset(net);
    return true;
}

void network_reset(network *net) {
    uint32_t i, k;
    net->since_reset = 0;
    for (i = 0; i < net->image.population_count; i++) {
        population *pop = &net->populations[i];
        size_t size = pop->spec->size;
        CLEAR(pop->history, size * pop->depth);
        CLEAR(pop->injected, size);
        if (pop->spec->program) equations_reset(pop->spec->program);
        if (pop->spec->is_source || pop->spec->program) continue;
        CLEAR(pop->held_for, size);
        CLEAR(pop->owes_reset, size);
        CLEAR(pop->receptors, size * pop->spec->receptor_count);
        for (k = 0; k < size; k++) pop->v[k] = (int32_t)sfx_code(&pop->spec->initial, k);
    }
    for (i = 0; i < net->image.projection_count; i++) {
        projection *proj = &net->projections[i];
        if (proj->spec->program) equations_reset(proj->spec->program);
        for (k = 0; proj->spec->depressing && k < proj->spec->axons; k++) proj->resources[k].arrived = 0;
        if (!proj->spec->learns) continue;
        CLEAR(proj->pre_trace, proj->spec->axons);
        CLEAR(proj->post_trace, proj->target->spec->size);
    }
}

void network_step(network *net) {
    uint32_t i, k;
    net->step_key = hash(hash(0, net->seed), net->step);
    for (i = 0; i < net->image.population_count; i++) {
        population *pop = &net->populations[i];
        pop->now = (pop->now + 1) % pop->depth;
        if (pop->spec->fires_first) neurons_fire(pop);
    }
    for (i = 0; i < net->stage_count; i++) {
        const stage *at = &net->stages[i];
        for (k = 0; !at->routine && k < net->image.projection_count; k++)
            if (net->projections[k].target == at->pop && !net->projections[k].spec->program) synapses_deliver(net, &net->projections[k]);
        if (at->routine) equations_run(net, at);
        else if (!at->program) neurons_update(net, at->pop);
    }
    for (k = 0; k < net->image.projection_count; k++)
        if (net->projections[k].spec->learns) synapses_learn(net, &net->projections[k]);
    net->step++;
    net->since_reset++;
}
