/* The routines of equations, one member at a time. */
#include "network.h"

#define FRACTION INT64_C(0xFFFFFFFF)

static int64_t lifted(int64_t code, int by, int most) {
    return (int64_t)((uint64_t)code << clamp(by, 0, most));
}

static int64_t between(const sfx_constant *table, int64_t position) {
    int rest = 32;
    uint32_t steps;
    const int64_t *entry;
    for (steps = table->count - 1; steps > 1; steps /= 2) rest--;
    entry = table->codes + (position >> rest);
    return entry[0] + (((entry[1] - entry[0]) * (position & ((INT64_C(1) << rest) - 1)) + (INT64_C(1) << (rest - 1))) >> rest);
}

static int64_t shifted(int64_t product, int by) {
    return by >= 0 ? product >> clamp(by, 0, 63) : lifted(clamp(product, -WIDE, WIDE), -by, 22);
}

static int64_t function(const sfx_operation *op, const sfx_format *operand, int64_t x) {
    int64_t power, mantissa, by;
    if (op->code == SFX_TABLE) return between(&op->constant, (clamp(x, operand->least, operand->most) - operand->least) << (32 - operand->bits));
    if (op->code == SFX_PERIODIC) return between(&op->constant, shifted(x * 683565276, operand->fraction) & FRACTION);
    power = shifted(x * 1549082005, operand->fraction - 2);
    mantissa = between(&op->constant, power & FRACTION);
    by = op->constant.fraction - op->format.fraction - (power >> 32);
    if (by > 0) return by > 62 ? 0 : (mantissa + (INT64_C(1) << (by - 1))) >> by;
    return clamp(lifted(mantissa, (int)clamp(-by, 0, 31), 31), INT64_MIN, WIDE);
}

static uint32_t entry_of(const stage *at, const sfx_operation *op, uint32_t member) {
    uint32_t end = op->access == SFX_PRE ? at->proj->senders[member] : op->access == SFX_POST ? at->proj->spec->targets[member] : member;
    return op->indices ? op->indices[end] : end;
}

static int64_t rounded(const network *net, const stage *at, uint32_t k, uint32_t site, int64_t product, int fraction, uint32_t index) {
    const sfx_operation *op = &at->routine->operations[k];
    rounder r = rounder_to(&op->format, fraction, net->step_key, at->block | 0x8000u, (at->routine->number + k) << 1 | site);
    return round_product(r, product, op->uniform ? 0 : index);
}

/* An operation's result, before it is fitted. */
static int64_t operate(const network *net, const stage *at, uint32_t k, uint32_t member) {
    const sfx_operation *all = at->routine->operations, *op = &all[k];
    int64_t a = at->values[op->operands[0]], b = at->values[op->operands[1]], c = at->values[op->operands[2]], one, other;
    int fa = all[op->operands[0]].format.fraction, fb = all[op->operands[1]].format.fraction, fc = all[op->operands[2]].format.fraction;
    int32_t *entry = op->variable ? &op->variable->codes[entry_of(at, op, member)] : NULL;
    uint64_t *sum;
#define ROUND(site, product, fraction) rounded(net, at, k, site, product, fraction, member)
    switch (op->code) {
    case SFX_CONSTANT: return op->constant.codes[member % op->constant.count];
    case SFX_STEP: return at->program->first_step + net->since_reset;
    case SFX_LOAD: case SFX_DRAW: return *entry;
    case SFX_ARRIVED:
        sum = &at->pop->sums[(size_t)(op->receptor + 1) * at->program->size + member];
        one = (int64_t)*sum;
        *sum = 0;
        return one;
    case SFX_MOVE: return ROUND(0, a, fa);
    case SFX_ADD: return ROUND(0, a, fa) + ROUND(1, b, fb);
    case SFX_SUBTRACTION: return ROUND(0, a, fa) + ROUND(1, -b, fb);
    case SFX_MULTIPLY: return ROUND(0, a * b, fa + fb);
    case SFX_MULTIPLY_ADD: return ROUND(0, a * b, fa + fb) + ROUND(1, c, fc);
    case SFX_DIVIDE: return b ? ROUND(0, lifted(a, 31, 31) / b, fa + 31 - fb) : ((a > 0) - (a < 0)) * WIDE;
    case SFX_MODULO:
        if (!b) return 0;
        other = lifted(b, fa - fb, 31);
        one = lifted(a, fb - fa, 31) % other;
        return ROUND(0, one && (one < 0) != (other < 0) ? one + other : one, fb + (int)clamp(fa - fb, 0, 31));
    case SFX_MIN: case SFX_MAX:
        one = ROUND(0, a, fa);
        other = ROUND(1, b, fb);
        return (one < other) == (op->code == SFX_MIN) ? one : other;
    case SFX_ABS: return ROUND(0, a < 0 ? -a : a, fa);
    case SFX_WHOLE_PART: return ROUND(0, a >> clamp(fa, 0, 63), fa < 0 ? fa : 0);
    case SFX_LESS: return lifted(a, fb - fa, 32) < lifted(b, fa - fb, 32);
    case SFX_AT_MOST: return lifted(a, fb - fa, 32) <= lifted(b, fa - fb, 32);
    case SFX_EQUAL: return lifted(a, fb - fa, 32) == lifted(b, fa - fb, 32);
    case SFX_SELECT: return a ? ROUND(0, b, fb) : ROUND(1, c, fc);
    case SFX_EXP: case SFX_PERIODIC: case SFX_TABLE: return function(op, &all[op->operands[0]].format, a);
    case SFX_LOOKUP: return op->constant.codes[clamp(a, 0, op->constant.count - 1)];
    case SFX_STORE:
        if (net->learning || !at->proj || op->variable->codes != at->proj->spec->weights) *entry = (int32_t)a;
        return 0;
    case SFX_ACCUMULATE: return *entry = (int32_t)fit(&op->format, *entry + ROUND(0, a, fa));
    case SFX_SUM:
        at->sums[entry_of(at, op, member)] += a;
        return 0;
    case SFX_FIRE:
        spikes_of(at->pop, 0)[member] |= a != 0;
        return 0;
    }
#undef ROUND
    return 0;
}

static void run(const network *net, const stage *at, uint32_t member) {
    uint32_t k;
    for (k = 0; k < at->routine->count; k++) at->values[k] = fit(&at->routine->operations[k].format, operate(net, at, k, member));
}

static void run_summed(const network *net, const stage *at) {
    uint32_t last = at->routine->count - 1, i;
    const sfx_operation *sum = &at->routine->operations[last];
    int fraction = at->routine->operations[sum->operands[0]].format.fraction;
    memset(at->sums, 0, sum->size * sizeof *at->sums);
    for (i = 0; i < at->program->size; i++) run(net, at, i);
    for (i = at->routine->first; i < at->routine->end && i < sum->size; i++)
        sum->variable->codes[i] = (int32_t)fit(&sum->format, rounded(net, at, last, 0, at->sums[i], fraction, i));
}

/* In the order in which they were sent: those with the longest delay first. */
static void run_arrivals(const network *net, const stage *at) {
    const sfx_projection *spec = at->proj->spec;
    uint32_t i, n, synapse;
    for (i = 0; i < at->program->in_flight; i++)
        if (at->program->in_flight_steps[i] == net->since_reset) run(net, at, at->program->in_flight_synapses[i]);
    for (i = 0; i < spec->axons; i++) {
        uint32_t axon = at->proj->by_delay[i].axon;
        for (n = spikes_of(at->proj->source, spec->delays[axon])[spec->senders[axon]]; n > 0; n--)
            for (synapse = spec->starts[axon]; synapse < spec->starts[axon + 1]; synapse++) run(net, at, synapse);
    }
}

static void run_target_spikes(const network *net, const stage *at) {
    const uint8_t *spikes = spikes_of(at->proj->target, 0);
    uint32_t target, n, k;
    EACH_EVENT(target, spikes, at->proj->target->spec->size)
        for (n = spikes[target]; n > 0; n--)
            /* The index lists a target's synapses from the last to the first. */
            for (k = at->proj->incoming_starts[target + 1]; k > at->proj->incoming_starts[target]; k--)
                run(net, at, at->proj->incoming[k - 1].synapse);
}

void equations_run(const network *net, const stage *at) {
    const sfx_routine *routine = at->routine;
    uint32_t size = at->program->size, i;
    if ((at->program->first_step + net->since_reset) % routine->every_steps) return;
    switch (routine->trigger) {
    case SFX_THRESHOLD:
        memcpy(spikes_of(at->pop, 0), at->pop->injected, size);
        memset(at->pop->injected, 0, size);
        for (i = 0; i < size; i++) run(net, at, i);
        break;
    case SFX_RESET:
        EACH_EVENT(i, spikes_of(at->pop, 0), size) run(net, at, i);
        break;
    case SFX_SUMMED:
        if (routine->count) run_summed(net, at);
        break;
    case SFX_ON_PRE: run_arrivals(net, at); break;
    case SFX_ON_POST: run_target_spikes(net, at); break;
    default:
        for (i = routine->first; i < routine->end && i < size; i++) run(net, at, i);
    }
}

void equations_reset(const sfx_program *program) {
    uint32_t k, i;
    for (k = 0; k < program->variable_count; k++)
        for (i = 0; program->variables[k].initial.codes && i < program->size; i++)
            program->variables[k].codes[i] = (int32_t)sfx_code(&program->variables[k].initial, i);
}
