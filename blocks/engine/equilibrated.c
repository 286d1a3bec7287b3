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

/* Only counts them while there is no list. A bound that differs between blocks is always shown. */
static void list_remote(Equilibrated *natural, const bool *is_slot) {
    Program *program = &natural->shape.program;
    natural->remote_count = 0;
    for (int j = natural->shape.linked; j < program->matrix.columns; j++) {
        for (Slot slot = {SLOT_LOWER, j}; slot.kind <= SLOT_UPPER && !is_slot[j]; slot.kind++) {
            double value = *slot_address(program, slot);
            if (!is_remote(slot.kind == SLOT_LOWER ? -value : value))
                continue;
            if (natural->remote)
                natural->remote[natural->remote_count] = (struct RemoteBound){slot, value};
            natural->remote_count++;
        }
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
    bool *is_slot = ARENA_NEW(arena, bool, matrix->columns);
    TRY(arena_check(model->context, arena));
    for (int s = 0; s < source->slot_count; s++) {
        Slot slot = source->slots[s];
        natural->slot_factor[s] = slot_factor(source, slot);
        if (slot.kind == SLOT_LOWER || slot.kind == SLOT_UPPER)
            is_slot[slot.position] = true;
    }
    list_remote(natural, is_slot);
    natural->remote = ARENA_NEW(arena, struct RemoteBound, natural->remote_count);
    TRY(arena_check(model->context, arena));
    list_remote(natural, is_slot);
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
    if (natural->remote_count == 0 || shown == natural->shows_remote)
        return false;
    natural->shows_remote = shown;
    for (int r = 0; r < natural->remote_count; r++) {
        struct RemoteBound bound = natural->remote[r];
        *slot_address(&natural->shape.program, bound.slot) =
            shown ? bound.value : copysign(INFINITY, bound.value);
    }
    return true;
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
