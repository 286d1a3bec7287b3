/* Converts blocks and queries to natural units, and answers back from them. */
#include "blocks/engine/equilibrated.h"

#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <math.h>

static double slot_factor(const Shape *shape, Slot slot) {
    const Units *units = &shape->units;
    const Sparse *matrix = &shape->program.matrix;
    switch (slot.kind) {
    case SLOT_COST:
        return units->column[slot.position] / units->cost;
    case SLOT_LOWER:
    case SLOT_UPPER:
        return 1 / units->column[slot.position];
    case SLOT_ROW_LOWER:
    case SLOT_ROW_UPPER:
        return 1 / units->row[slot.position];
    case SLOT_ENTRY:
        return units->column[sparse_column_of(matrix, slot.position)] /
               units->row[matrix->index[slot.position]];
    default:
        return 1 / units->cost;
    }
}

static bool is_bound(Slot slot) {
    return slot.kind == SLOT_LOWER || slot.kind == SLOT_UPPER;
}

static bool is_remote_bound(Slot slot, double value) {
    return is_remote(slot.kind == SLOT_LOWER ? -value : value);
}

static void list_bound(Equilibrated *natural, struct RemoteBound bound) {
    if (natural->remote)
        natural->remote[natural->remote_count] = bound;
    natural->remote_count++;
}

/* Only counts them while there is no list. `in_slot` has two flags for each column. */
static void list_remote(Equilibrated *natural, bool *in_slot) {
    Shape *shape = &natural->shape;
    natural->remote_count = 0;
    for (int s = 0; s < shape->slot_count; s++) {
        Slot slot = shape->slots[s];
        if (!is_bound(slot))
            continue;
        in_slot[2 * slot.position + (slot.kind == SLOT_UPPER)] = true;
        list_bound(natural, (struct RemoteBound){slot, s, INFINITY});
    }
    natural->varying_count = natural->remote_count;
    for (int k = 2 * shape->linked; k < 2 * shape->program.matrix.columns; k++) {
        Slot slot = {k % 2 ? SLOT_UPPER : SLOT_LOWER, k / 2};
        double value = *slot_address(&shape->program, slot);
        if (!in_slot[k] && is_remote_bound(slot, value))
            list_bound(natural, (struct RemoteBound){slot, -1, value});
    }
}

int equilibrated_create(const Model *model, const Shape *source, Equilibrated *natural) {
    *natural = (Equilibrated){model, source, *source, .shows_remote = true};
    Arena *arena = &natural->arena;
    const Sparse *matrix = &source->program.matrix;
    TRY(program_copy(model->context, &source->program, &natural->shape.program));
    program_equilibrate(&natural->shape.program, &source->units);
    natural->slot_factor = ARENA_NEW(arena, double, source->slot_count);
    natural->values = ARENA_NEW(arena, double, source->slot_count);
    natural->slope = ARENA_NEW(arena, double, source->linked);
    natural->primal = ARENA_NEW(arena, double, matrix->columns);
    natural->tangent = ARENA_NEW(arena, double, matrix->columns);
    natural->dual = ARENA_NEW(arena, double, matrix->rows);
    bool *in_slot = ARENA_NEW(arena, bool, 2 * (ptrdiff_t)matrix->columns);
    TRY(arena_check(model->context, arena));
    for (int s = 0; s < source->slot_count; s++)
        natural->slot_factor[s] = slot_factor(source, source->slots[s]);
    list_remote(natural, in_slot);
    natural->remote = ARENA_NEW(arena, struct RemoteBound, natural->remote_count);
    TRY(arena_check(model->context, arena));
    list_remote(natural, in_slot);
    equilibrated_show_remote(natural, false);
    return RAVINE_OK;
}

void equilibrated_free(Equilibrated *natural) {
    program_free(&natural->shape.program);
    arena_free(&natural->arena);
}

static const double *multiply(int count, const double *numbers, const double *factors,
                              double *product) {
    for (int k = 0; k < count; k++)
        product[k] = numbers[k] * factors[k];
    return product;
}

Block equilibrated_block(Equilibrated *natural, const Block *block) {
    Block restated = *block;
    restated.shape = &natural->shape;
    restated.values = natural->values;
    multiply(natural->shape.slot_count, model_block_values(natural->model, block, natural->values),
             natural->slot_factor, natural->values);
    for (int r = 0; r < natural->varying_count && !natural->shows_remote; r++) {
        struct RemoteBound *bound = &natural->remote[r];
        double *value = &natural->values[bound->place];
        bound->value = is_remote_bound(bound->slot, *value) ? *value : NAN;
        *value = isnan(bound->value) ? *value : copysign(INFINITY, *value);
    }
    return restated;
}

/* A coefficient is a price for each unit of a typical linking variable as the model has it. */
static double value_unit(const Equilibrated *natural, Goal goal) {
    return goal_has_costs(goal) ? natural->shape.units.cost : natural->model->linking_unit;
}

Query equilibrated_query(const Equilibrated *natural, const Query *query) {
    Query restated = *query;
    double length = natural->model->linking_unit, value = value_unit(natural, query->goal);
    restated.penalty *= length / value;
    restated.accuracy /= value;
    restated.margin /= length;
    return restated;
}

static const double *restore_prices(int count, const double *prices, double value,
                                    const double *unit, double *restored) {
    for (int k = 0; prices && k < count; k++)
        restored[k] = prices[k] * value / unit[k];
    return prices ? restored : NULL;
}

void equilibrated_restore(Equilibrated *natural, const Query *query, Answer *answer) {
    const Units *units = &natural->shape.units;
    double length = natural->model->linking_unit, value = value_unit(natural, query->goal);
    answer->cost *= value;
    answer->debt *= value;
    answer->constant *= value;
    answer->excess *= length;
    answer->multiplier *= value / length;
    answer->slope =
        restore_prices(natural->shape.linked, answer->slope, value, units->column, natural->slope);
    if (!query->detail) {
        answer->primal = answer->dual = answer->tangent = NULL;
        return;
    }
    answer->dual = restore_prices(units->rows, answer->dual, value, units->row, natural->dual);
    if (answer->primal)
        answer->primal = multiply(units->columns, answer->primal, units->column, natural->primal);
    if (answer->tangent)
        answer->tangent =
            multiply(units->columns, answer->tangent, units->column, natural->tangent);
}

bool equilibrated_show_remote(Equilibrated *natural, bool shown) {
    if (shown == natural->shows_remote)
        return false;
    natural->shows_remote = shown;
    for (int r = natural->varying_count; r < natural->remote_count; r++) {
        struct RemoteBound bound = natural->remote[r];
        *slot_address(&natural->shape.program, bound.slot) =
            shown ? bound.value : copysign(INFINITY, bound.value);
    }
    return natural->remote_count > natural->varying_count;
}

bool equilibrated_passes_remote(const Equilibrated *natural, const Answer *answer) {
    bool is_ray = answer->status == ANSWER_UNBOUNDED;
    if (natural->shows_remote || (!is_ray && answer->status != ANSWER_SOLVED))
        return false;
    for (int r = 0; r < natural->remote_count; r++) {
        struct RemoteBound bound = natural->remote[r];
        if (answer->primal[bound.slot.position] / bound.value > (is_ray ? 0 : 1))
            return true;
    }
    return false;
}
