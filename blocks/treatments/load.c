/* Writes a goal, a block, a point and a penalty into the penalised program, and lists what changed.
 */
#include "blocks/treatments/penalised.h"
#include "core/linalg/vector.h"

#include <math.h>

static inline void note(Penalised *penalised, SlotKind kind, int position) {
    if (penalised->listed[kind][position])
        return;
    penalised->listed[kind][position] = true;
    penalised->changes[penalised->change_count++] = (Slot){kind, position};
}

void penalised_forget_changes(Penalised *penalised) {
    for (int c = 0, count = penalised->change_count; c < count; c++)
        penalised->listed[penalised->changes[c].kind][penalised->changes[c].position] = false;
    penalised->change_count = 0;
}

static inline void put(Penalised *penalised, SlotKind kind, double *array, int position,
                       double value) {
    if (array[position] == value)
        return;
    array[position] = value;
    note(penalised, kind, position);
}

static inline void put_row(Penalised *penalised, int row, double lower, double upper) {
    put(penalised, SLOT_ROW_LOWER, penalised->program.row_lower, row, lower);
    put(penalised, SLOT_ROW_LOWER, penalised->program.row_upper, row, upper);
}

static double goal_bound(const Penalised *penalised, double bound) {
    return goal_is_ray(penalised->goal) && isfinite(bound) ? 0 : bound;
}

static void load_entry(Penalised *penalised, int s, int offset, double value) {
    Sparse *matrix = &penalised->program.matrix;
    int i = penalised->block.matrix.index[offset], mirror = penalised->slot_mirror[s];
    int j = penalised->by_rows.index[mirror] - penalised->shape->linked;
    if (penalised->by_rows.value[mirror] == value)
        return;
    penalised->block.matrix.value[offset] = penalised->by_rows.value[mirror] = value;
    if (j < 0) {
        penalised->has_point = false;
        return;
    }
    put(penalised, SLOT_ENTRY, matrix->value, sparse_find(matrix, i, j), value);
    int twin = penalised->soft_of[i] < 0 ? i : penalised->soft[penalised->soft_of[i]].twin;
    if (twin != i)
        put(penalised, SLOT_ENTRY, matrix->value, sparse_find(matrix, twin, j), value);
}

/* Any number but an entry. A soft row's bounds reach the program with the point. */
static inline void load_number(Penalised *penalised, SlotKind kind, int position, double value) {
    Program *block = &penalised->block, *program = &penalised->program;
    int j = position - penalised->shape->linked;
    if (kind == SLOT_ROW_LOWER || kind == SLOT_ROW_UPPER) {
        value = goal_bound(penalised, value);
        (kind == SLOT_ROW_LOWER ? block->row_lower : block->row_upper)[position] = value;
        if (penalised->soft_of[position] < 0)
            put(penalised, SLOT_ROW_LOWER,
                kind == SLOT_ROW_LOWER ? program->row_lower : program->row_upper, position, value);
    } else if (kind == SLOT_COST) {
        block->cost[position] = goal_has_costs(penalised->goal) ? value : 0;
        if (j >= 0)
            put(penalised, SLOT_COST, program->cost, j, block->cost[position]);
    } else if (kind == SLOT_CONSTANT) {
        block->constant = penalised->goal == GOAL_COST ? value : 0;
    } else if (j >= 0) {
        value = goal_bound(penalised, value);
        (kind == SLOT_LOWER ? block->lower : block->upper)[position] = value;
        put(penalised, SLOT_LOWER, kind == SLOT_LOWER ? program->lower : program->upper, j, value);
    }
}

void penalised_load_goal(Penalised *penalised, Goal goal) {
    const Program *source = &penalised->shape->program;
    penalised->goal = goal;
    penalised->has_point = false;
    load_number(penalised, SLOT_CONSTANT, 0, source->constant);
    for (int j = 0; j < source->matrix.columns; j++) {
        load_number(penalised, SLOT_COST, j, source->cost[j]);
        load_number(penalised, SLOT_LOWER, j, source->lower[j]);
        load_number(penalised, SLOT_UPPER, j, source->upper[j]);
    }
    for (int i = 0; i < source->matrix.rows; i++) {
        load_number(penalised, SLOT_ROW_LOWER, i, source->row_lower[i]);
        load_number(penalised, SLOT_ROW_UPPER, i, source->row_upper[i]);
    }
}

void penalised_load_block(Penalised *penalised, const Block *block, Goal goal) {
    const Shape *shape = penalised->shape;
    const double *values = block->values;
    if (goal != penalised->goal)
        penalised_load_goal(penalised, goal);
    for (int s = 0; s < shape->slot_count; s++) {
        Slot slot = shape->slots[s];
        if (slot.kind == SLOT_ENTRY)
            load_entry(penalised, s, slot.position, values[s]);
        else
            load_number(penalised, slot.kind, slot.position, values[s]);
    }
}

static void multiply_point(Penalised *penalised, const Query *query) {
    const Sparse *matrix = &penalised->block.matrix;
    vector_fill(matrix->rows, 0, penalised->point_activity);
    vector_fill(matrix->rows, 0, penalised->point_term);
    for (int j = 0; j < penalised->shape->linked; j++) {
        double x = penalised->primal[j] = query->x[j];
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++) {
            int i = matrix->index[k];
            penalised->point_activity[i] += matrix->value[k] * x;
            penalised->point_term[i] = larger(penalised->point_term[i], fabs(matrix->value[k] * x));
        }
    }
    penalised->point = query->point;
    penalised->has_point = true;
}

/* Opens either a soft row's elastic columns or its entries in the common column. */
static void choose_payment(Penalised *penalised, SoftRow *soft, const double *slack) {
    Program *program = &penalised->program;
    bool conic = penalised->treatment == TREATMENT_CONIC;
    /* The depth of the extension is a cost, where the other coefficients are costs for a length. */
    double length = penalised->setting->model->linking_unit;
    soft->summed =
        penalised->goal != GOAL_COST || (conic && !(slack && slack[BELOW] > 0 && slack[ABOVE] > 0));
    for (int side = BELOW; side < SIDES; side++) {
        if (soft->elastic[side] < 0)
            continue;
        double entry = soft->summed                     ? 0
                       : conic && isfinite(slack[side]) ? slack[side] * length
                                                        : soft->norm;
        put(penalised, SLOT_LOWER, program->upper, soft->elastic[side],
            soft->summed ? INFINITY : 0);
        put(penalised, SLOT_ENTRY, program->matrix.value, soft->common[side],
            side == BELOW ? entry : -entry);
    }
}

void penalised_load_point(Penalised *penalised, const Query *query, const double *slacks) {
    double margin = query->goal == GOAL_FEASIBILITY ? query->margin : 0;
    if (!penalised->has_point || query->point != penalised->point)
        multiply_point(penalised, query);
    if (margin > 0 || penalised->margin > 0)
        penalised_set_margins(penalised, margin);
    for (int s = 0; s < penalised->soft_count; s++) {
        SoftRow *soft = &penalised->soft[s];
        int i = soft->row;
        double lower = penalised->block.row_lower[i] + soft->margin - penalised->point_activity[i];
        double upper = penalised->block.row_upper[i] - soft->margin - penalised->point_activity[i];
        if (penalised->common_column >= 0)
            choose_payment(penalised, soft, slacks ? slacks + (ptrdiff_t)SIDES * s : NULL);
        if (soft->twin != i) {
            put_row(penalised, soft->twin, -INFINITY, upper);
            upper = lower > upper ? upper : INFINITY; /* crossed bounds must still show */
        }
        put_row(penalised, i, lower, upper);
    }
}

void penalised_load_penalty(Penalised *penalised, double penalty) {
    Program *program = &penalised->program;
    if (!goal_has_costs(penalised->goal))
        penalty = 1;
    if (penalty == penalised->penalty)
        return;
    penalised->penalty = penalty;
    for (int j = penalised->own; j < program->matrix.columns; j++)
        put(penalised, SLOT_COST, program->cost, j, penalty);
}
