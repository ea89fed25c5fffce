/* The part of spikefix_image.c that reads the routines of equations. */

#define MOST_OPERATIONS 10000u

static sfx_program *program_of(const sfx_image *image, uint32_t block) {
    uint32_t populations = image->population_count;
    if (block < populations) return image->populations[block].program;
    return block - populations < image->projection_count ? image->projections[block - populations].program : NULL;
}

static const Spikefix__Block *block_of(const Spikefix__Image *from, uint32_t block) {
    return block < from->n_populations ? from->populations[block]->block : from->projections[block - from->n_populations]->block;
}

/* The formats that are the same in every profile. */
static bool whole_format(const char *name, sfx_format *to) {
    static const char *const names[] = {"(truth)", "not_refractory", "(count)", "last_spike_step", "last_update_step", NULL};
    int place = place_of(name, names), bits = place < 2 ? 2 : 32;
    if (place >= 0) *to = (sfx_format){bits, 0, SFX_NEAREST, false, -(INT64_C(1) << (bits - 1)), (INT64_C(1) << (bits - 1)) - 1};
    return place >= 0;
}

static sfx_variable *variable_of(const sfx_program *program, const char *name) {
    uint32_t i;
    for (i = 0; i < program->variable_count; i++)
        if (!strcmp(program->variables[i].name, name)) return &program->variables[i];
    return NULL;
}

static bool joined(const reader *r, const char *head, const char *tail, char **to) {
    TRY(*to = sfx_image_allocate(r->image, strlen(head) + strlen(tail) + 1, 1));
    strcat(strcpy(*to, head), tail);
    return true;
}

static bool read_indices(const reader *r, const Spikefix__Integers *from, uint32_t count, uint32_t bound, uint32_t **to) {
    uint32_t i;
    TRY(check_integers(r, from, "indices") && (from->count == count || refuse(r, "a list of indices has the wrong length")));
    TRY(*to = sfx_image_allocate(r->image, count, sizeof **to));
    for (i = 0; i < count; i++) {
        int64_t index = integer(from, i);
        if (index < 0 || index >= bound) return refuse(r, "an index is out of range");
        (*to)[i] = (uint32_t)index;
    }
    return true;
}

/* The state first, then all other formats. Those get codes only once an operation touches them. */
static bool read_variables(const reader *r, int32_t *weights, sfx_program *to) {
    const Spikefix__Program *from = r->block->program;
    size_t i;
    if (!from || from->n_variables + r->block->n_variables > 2 * MOST_OPERATIONS || from->first_step > MOST_ITEMS)
        return refuse(r, "its program is missing or not valid");
    to->size = r->each;
    to->first_step = from->first_step;
    TRY(to->variables = sfx_image_allocate(r->image, from->n_variables + r->block->n_variables, sizeof *to->variables));
    for (i = 0; i < from->n_variables + r->block->n_variables; i++) {
        bool state = i < from->n_variables;
        const char *name = state ? from->variables[i] : r->block->variables[i - from->n_variables]->name;
        sfx_variable *next = &to->variables[to->variable_count];
        char *initial;
        if (variable_of(to, name)) continue;
        TRY(copy_name(r, name, &next->name) && (whole_format(name, &next->format) || variable(r, name, &next->format)));
        if (state) TRY(joined(r, name, ".initial", &initial) && constant(r, initial, NULL, &next->initial));
        if (state) TRY(next->codes = sfx_image_allocate(r->image, to->size, sizeof *next->codes));
        if (weights && !strcmp(name, "weight")) next->codes = weights;
        to->variable_count++;
    }
    if (!from->in_flight_steps) return true;
    to->in_flight = from->in_flight_steps->count;
    TRY(read_indices(r, from->in_flight_steps, to->in_flight, MOST_DELAY + 1, &to->in_flight_steps));
    return read_indices(r, from->in_flight_synapses, to->in_flight, to->size, &to->in_flight_synapses);
}

/* Finds the variable that an operation touches, and makes sure that every member's entry lies within it. */
static bool read_reach(const reader *r, uint32_t block, const Spikefix__Operation *from, sfx_operation *to) {
    const sfx_image *image = r->image;
    const sfx_program *owner = program_of(image, from->block);
    uint32_t reached = r->each, i;
    if (to->access == SFX_PRE || to->access == SFX_POST) {
        const sfx_projection *ends = block < image->population_count ? NULL : &image->projections[block - image->population_count];
        if (!ends) return refuse(r, "only a synapse has a sender or target");
        reached = image->populations[to->access == SFX_PRE ? ends->source : ends->target].size;
    }
    if (!(to->variable = variable_of(owner, from->name))) return refuse(r, "the variable '%s' is missing", from->name);
    to->size = owner->size;
    if (!to->variable->codes) TRY(to->variable->codes = sfx_image_allocate(r->image, to->size, sizeof(int32_t)));
    if (from->indices) TRY(read_indices(r, from->indices, reached, to->size, &to->indices));
    else if (reached != to->size) return refuse(r, "an operation reaches beyond '%s'", from->name);
    if (to->code != SFX_ARRIVED) return true;
    for (i = 0; block < image->population_count && i < image->populations[block].receptor_count; i++)
        if (!strcmp(image->populations[block].receptors[to->receptor = i].name, from->name)) return true;
    return refuse(r, "nothing can arrive at '%s'", from->name);
}

static bool read_operation(const reader *r, uint32_t block, const Spikefix__Operation *from, sfx_routine *routine) {
    static const char *const codes[] = {
        "constant", "step", "load", "arrived", "draw", "move", "add", "subtract", "multiply", "multiply-add", "divide",
        "modulo", "min", "max", "abs", "floor", "less", "at-most", "equal", "select", "exp", "periodic", "table", "lookup",
        "store", "accumulate", "sum", "fire", NULL};
    static const char operands[] = "0000212223222211222311111111";
    static const char *const accesses[] = {"own", "pre", "post", "shared", NULL};
    sfx_operation *to = &routine->operations[routine->count];
    int code = place_of(from->code, codes), access = place_of(from->access, accesses);
    const sfx_program *owner = program_of(r->image, from->block);
    const sfx_variable *format;
    char *name;
    size_t i;
    if (code < 0 || access < 0) return refuse(r, "the operation '%s' is not supported", from->code);
    if (!owner) return refuse(r, "equations that reach built-in neurons are not supported");
    to->code = (sfx_opcode)code;
    to->access = (sfx_access)access;
    to->uniform = code == SFX_STEP || (code >= SFX_MOVE && code < SFX_STORE);
    if (from->n_operands != (size_t)(operands[code] - '0')) return refuse(r, "'%s' has wrong operands", from->code);
    for (i = 0; i < from->n_operands; i++) {
        if ((to->operands[i] = from->operands[i]) >= routine->count) return refuse(r, "'%s' has wrong operands", from->code);
        to->uniform = to->uniform && routine->operations[to->operands[i]].uniform;
    }
    routine->count++;
    if (code == SFX_CONSTANT || code == SFX_LOOKUP) {
        TRY(table(r, from->name, NULL, &to->constant) && (to->constant.count || refuse(r, "'%s' is empty", from->name)));
        to->uniform = code == SFX_LOOKUP ? to->uniform : to->constant.count == 1;
        for (i = 0; strcmp(r->block->constants[i]->name, from->name); i++) continue;
        return read_format(r, r->block->constants[i]->format, from->name, &to->format);
    }
    if (!whole_format(from->name, &to->format)) {
        if (!(format = variable_of(owner, from->name))) return refuse(r, "the variable '%s' is missing", from->name);
        to->format = format->format;
    }
    if (code >= SFX_EXP && code <= SFX_TABLE) {
        TRY(joined(r, "table of ", from->name, &name) && table(r, name, NULL, &to->constant));
        i = to->constant.count - 1;
        return (to->constant.count > 4 && !(i & (i - 1))) || refuse(r, "'%s' has the wrong length", name);
    }
    if ((code >= SFX_LOAD && code <= SFX_DRAW) || (code >= SFX_STORE && code <= SFX_SUM)) return read_reach(r, block, from, to);
    return true;
}

static bool read_routines(const reader *r, uint32_t block, sfx_program *to) {
    static const char *const triggers[] = {"start", "summed", "update", "threshold", "synapse-update", "on-pre", "on-post", "reset", "end", NULL};
    const Spikefix__Program *program = r->block->program;
    uint32_t number = 0;
    size_t k;
    TRY(to->routines = sfx_image_allocate(r->image, program->n_routines, sizeof *to->routines));
    for (; to->routine_count < program->n_routines; to->routine_count++) {
        const Spikefix__Routine *from = program->routines[to->routine_count];
        sfx_routine *routine = &to->routines[to->routine_count];
        int trigger = place_of(from->trigger, triggers);
        bool of_neurons = trigger == SFX_UPDATE || trigger == SFX_THRESHOLD || trigger == SFX_RESET;
        if (trigger < 0 || !from->every_steps || from->n_operations > MOST_OPERATIONS - number ||
            (trigger != SFX_START && trigger != SFX_END && of_neurons != (block < r->image->population_count)))
            return refuse(r, "the routine '%s' is not valid", from->name);
        *routine = (sfx_routine){(sfx_trigger)trigger, trigger == SFX_RESET && !strcmp(from->name, "spike"),
                                 from->place, from->every_steps, from->first, from->end, number, 0, NULL};
        TRY(routine->operations = sfx_image_allocate(r->image, from->n_operations, sizeof *routine->operations));
        for (k = 0; k < from->n_operations; k++) {
            TRY(read_operation(r, block, from->operations[k], routine));
            if ((routine->operations[k].code == SFX_SUM) != (trigger == SFX_SUMMED && k + 1 == from->n_operations) ||
                (routine->operations[k].code == SFX_FIRE && trigger != SFX_THRESHOLD))
                return refuse(r, "the routine '%s' is not valid", from->name);
        }
        number += routine->count;
    }
    return true;
}

/* A routine may touch the variables of any block, so all those are read first. */
static bool read_programs(sfx_image *image, const Spikefix__Image *from) {
    uint32_t populations = image->population_count, block;
    int pass;
    for (pass = 0; pass < 2; pass++)
        for (block = 0; block < populations + image->projection_count; block++) {
            const sfx_projection *synapses = block < populations ? NULL : &image->projections[block - populations];
            reader r = {image, block_of(from, block), synapses ? synapses->synapses : image->populations[block].size};
            sfx_program *program = program_of(image, block);
            if (!program) continue;
            if (synapses && synapses->is_stencil) return refuse(&r, "equations on a stencil are not supported");
            TRY(pass ? read_routines(&r, block, program) : read_variables(&r, synapses ? synapses->weights : NULL, program));
        }
    return true;
}
