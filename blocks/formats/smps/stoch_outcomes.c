/* Factors, their outcomes, and the elements that these set. */
#include "blocks/formats/smps/stoch.h"

#include "core/base/memory.h"

#include <math.h>

int stoch_add_factor(StochReader *reader, Law law, bool single) {
    SmpsProblem *problem = reader->problem;
    TRY(RESERVE(problem->context, problem->factors, problem->factor_capacity,
                (ptrdiff_t)problem->factor_count + 1));
    problem->factors[problem->factor_count++] =
        (RandomFactor){.law = law, .single = single, .line = reader->text.line};
    return RAVINE_OK;
}

static Realisation *current_outcome(const StochReader *reader) {
    const RandomFactor *factor = &reader->problem->factors[reader->factor];
    return &factor->outcomes[factor->outcome_count - 1];
}

static bool is_kept(const StochReader *reader, int outcome) {
    return !reader->kept || (outcome < reader->kept_count && reader->kept[outcome]);
}

/* Scenarios inherit, so a short file can ask for much. A tree only grows, and is measured each time
 * that its numbers have grown by a quarter. */
static int count_stored(StochReader *reader, int numbers) {
    enum { FEW_NUMBERS = 1 << 20 };
    if ((reader->stored += numbers) > STORED_LIMIT)
        return TEXT_FAIL(&reader->text, "the scenarios hold over %d numbers on one rank",
                         STORED_LIMIT);
    if (!reader->problem->has_scenarios ||
        reader->stored < FEW_NUMBERS + reader->stored_at_check / 4 * 5)
        return RAVINE_OK;
    reader->stored_at_check = reader->stored;
    return smps_check_size(reader->problem);
}

int stoch_end_outcome(StochReader *reader) {
    if (reader->factor < 0)
        return RAVINE_OK;
    const RandomFactor *factor = &reader->problem->factors[reader->factor];
    Realisation *outcome = current_outcome(reader);
    reader->factor = -1;
    if (!is_kept(reader, factor->outcome_count - 1))
        return RAVINE_OK;
    TRY(count_stored(reader, factor->element_count));
    outcome->values = duplicate(reader->values, factor->element_count, sizeof(double));
    outcome->length = factor->element_count;
    return outcome->values ? RAVINE_OK : FAIL_MEMORY(reader->problem->context);
}

static int read_probability(StochReader *reader, const char *field, double *probability) {
    TRY(text_coefficient(&reader->text, field, probability));
    if (*probability < 0)
        return TEXT_FAIL(&reader->text, "the probability %s is negative", field);
    if (*probability > 1 && !reader->options->normalize)
        return TEXT_FAIL(&reader->text,
                         "the probability %s is above 1; --normalize reads it as a weight", field);
    return RAVINE_OK;
}

int stoch_begin_outcome(StochReader *reader, int index, const char *probability, int parent) {
    SmpsProblem *problem = reader->problem;
    RandomFactor *factor = &problem->factors[index];
    Realisation outcome = {.parent = parent, .branch = 1};
    TRY(stoch_end_outcome(reader));
    TRY(read_probability(reader, probability, &outcome.probability));
    TRY(RESERVE(problem->context, factor->outcomes, factor->outcome_capacity,
                (ptrdiff_t)factor->outcome_count + 1));
    factor->outcomes[factor->outcome_count++] = outcome;
    reader->factor = index;
    int inherited = parent >= 0 ? factor->outcomes[parent].length : 0;
    for (int k = 0; k < factor->element_count && is_kept(reader, factor->outcome_count - 1); k++)
        reader->values[k] = k < inherited ? factor->outcomes[parent].values[k]
                                          : problem->elements[factor->elements[k]].core;
    return RAVINE_OK;
}

/* An entry's key is its row and column, and that of the rest a negative code and an index. */
static int first_key(Target target) {
    return target.kind == ELEMENT_ENTRY ? target.row : -(int)target.kind;
}

static int second_key(Target target) {
    return target.column >= 0 ? target.column : target.row;
}

Element *stoch_find_element(const StochReader *reader, Target target) {
    int index = pairs_find(&reader->keys, first_key(target), second_key(target));
    return index >= 0 ? &reader->problem->elements[index] : NULL;
}

/* NULL for an entry that the core lacks. */
static double *core_address(Flat *core, Target target) {
    Program *program = &core->program;
    switch (target.kind) {
    case ELEMENT_ENTRY: {
        int offset = sparse_find(&program->matrix, target.row, target.column);
        return offset >= 0 ? &program->matrix.value[offset] : NULL;
    }
    case ELEMENT_SIDE:
        return &core->row_forms[target.row].side;
    case ELEMENT_RANGE:
        return &core->row_forms[target.row].range;
    case ELEMENT_COST:
        return &program->cost[target.column];
    case ELEMENT_LOWER:
        return &program->lower[target.column];
    case ELEMENT_UPPER:
        return &program->upper[target.column];
    default:
        return &program->constant;
    }
}

static double core_value(const StochReader *reader, Target target) {
    const double *address = core_address(&reader->problem->core, target);
    return address ? *address : 0;
}

static bool in_objective(Target target) {
    return target.kind == ELEMENT_COST || target.kind == ELEMENT_CONSTANT;
}

static int stage_of(const SmpsProblem *problem, Target target) {
    if (target.row >= 0)
        return problem->row_stage[target.row];
    return target.column >= 0 ? problem->column_stage[target.column] : 0;
}

/* The core's number, where a missing range counts as 0. */
static double operand(const StochReader *reader, Target target) {
    double value = core_value(reader, target);
    return isnan(value) ? 0 : value;
}

double stoch_slope(const StochReader *reader, Target target) {
    if (reader->mode == MODE_MULTIPLY)
        return operand(reader, target);
    bool negated = in_objective(target) && reader->problem->core.maximize;
    return negated != (target.kind == ELEMENT_CONSTANT) ? -1 : 1;
}

static bool is_reachable(const SmpsProblem *problem, Target target, double value) {
    double lower, upper;
    if (target.kind == ELEMENT_SIDE && isinf(value))
        return row_form_bounds((RowForm){problem->core.row_forms[target.row].type, value, NAN},
                               &lower, &upper);
    return isfinite(value) ||
           (value == INFINITY && (target.kind == ELEMENT_UPPER || target.kind == ELEMENT_RANGE)) ||
           (value == -INFINITY && (target.kind == ELEMENT_LOWER || target.kind == ELEMENT_RANGE));
}

static int add_element(StochReader *reader, Target target, int stage, Element **added) {
    SmpsProblem *problem = reader->problem;
    RandomFactor *factor = &problem->factors[reader->factor];
    ptrdiff_t needed = (ptrdiff_t)factor->element_count + 1;
    if (target.kind == ELEMENT_ENTRY && problem->column_stage[target.column] > stage)
        return TEXT_FAIL(&reader->text, "the column belongs to a later period than the row");
    TRY(RESERVE(problem->context, problem->elements, problem->element_capacity,
                (ptrdiff_t)problem->element_count + 1));
    TRY(RESERVE(problem->context, factor->elements, factor->element_capacity, needed));
    TRY(RESERVE(problem->context, reader->values, reader->value_capacity, needed));
    TRY(pairs_add(problem->context, &reader->keys, first_key(target), second_key(target)));
    Element element = {.kind = target.kind,
                       .row = target.row,
                       .column = target.column,
                       .stage = stage > 0 ? stage : 1,
                       .factor = reader->factor,
                       .position = factor->element_count,
                       .last_outcome = -1,
                       .slot = -1,
                       .core = stage > 0 ? core_value(reader, target) : 0};
    reader->values[element.position] = element.core;
    factor->elements[factor->element_count++] = problem->element_count;
    *added = &problem->elements[problem->element_count++];
    **added = element;
    return RAVINE_OK;
}

static int store(StochReader *reader, Element *element, double value) {
    const RandomFactor *factor = &reader->problem->factors[reader->factor];
    if (element->factor != reader->factor)
        return TEXT_FAIL(&reader->text, "this number already has a distribution, from line %lld",
                         reader->problem->factors[element->factor].line);
    if (element->last_outcome == factor->outcome_count - 1)
        return TEXT_FAIL(&reader->text, "this entry is repeated within its scenario or block");
    element->last_outcome = factor->outcome_count - 1;
    element->varies |= value != element->core || factor->law != LAW_DISCRETE;
    Realisation *outcome = current_outcome(reader);
    if (element->stage < outcome->branch && value != reader->values[element->position])
        outcome->branch = element->stage; /* the entries outrank the period's label */
    reader->values[element->position] = value;
    return RAVINE_OK;
}

/* The first scenario states the root of the tree, which all the others share. */
static int set_first_stage(StochReader *reader, Target target, double value) {
    Flat *core = &reader->problem->core;
    double *address = core_address(core, target);
    if (value == core_value(reader, target) && reader->law == LAW_DISCRETE)
        return RAVINE_OK;
    if (!address || !(in_objective(target) ? reader->sets_first_costs : reader->sets_first_stage))
        return TEXT_FAIL(&reader->text, "this number belongs to the first period, and so cannot "
                                        "be random");
    text_warn(&reader->text, "the first scenario changes the first period, for all scenarios");
    *address = value;
    if (target.kind == ELEMENT_SIDE || target.kind == ELEMENT_RANGE)
        row_form_bounds(core->row_forms[target.row], &core->program.row_lower[target.row],
                        &core->program.row_upper[target.row]);
    return RAVINE_OK;
}

static int set_one(StochReader *reader, Target target, double number) {
    const SmpsProblem *problem = reader->problem;
    double value = stoch_slope(reader, target) * number;
    if (reader->mode == MODE_ADD)
        value += operand(reader, target);
    value = text_as_bound(value);
    if (!is_reachable(problem, target, value))
        return TEXT_FAIL(&reader->text, "this number cannot be infinite (1e20 or more)");
    int stage = stage_of(problem, target);
    if (stage == 0 &&
        (!in_objective(target) || reader->sets_first_costs || problem->stage_count > 2))
        return set_first_stage(reader, target, value);
    Element *element = stoch_find_element(reader, target);
    if (!element)
        TRY(add_element(reader, target, stage, &element));
    return store(reader, element, stage > 0 ? value : value - core_value(reader, target));
}

int stoch_set(StochReader *reader, Target target, double number) {
    TRY(set_one(reader, target, number));
    target.kind = ELEMENT_UPPER;
    return target.fixes ? set_one(reader, target, number) : RAVINE_OK;
}
