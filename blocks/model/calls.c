/* Calls the user's functions, and checks what they return. */
#include "blocks/model/calls.h"

#include "blocks/model/subgradients.h"
#include "core/linalg/vector.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

/* The work counted for a call of the user's, for each variable. */
static const double CALL_WORK = 4;

enum { POINT_ROUNDINGS = 4 };

typedef struct {
    char text[32];
} Label;

static Label label_of(int which) {
    Label label = {"the objective"};
    if (which != THE_OBJECTIVE)
        snprintf(label.text, sizeof label.text, "constraint %d", which);
    return label;
}

void calls_name_cause(const Calls *calls) {
    Context *context = calls->model->context;
    char scratch[BLOCK_NAME_SIZE];
    context_set_message(context, "%s: %s", block_name(calls->block, scratch), context->message);
}

static void add_side(Calls *calls, const Sparse *rows, int row, double sign, double bound) {
    Sparse *sides = &calls->sides;
    int side = sides->columns++, next = sides->start[side];
    for (int k = rows->start[row]; k < rows->start[row + 1]; k++, next++) {
        sides->index[next] = rows->index[k];
        sides->value[next] = sign * rows->value[k];
    }
    sides->start[side + 1] = next;
    calls->offset[side] = -sign * bound;
    calls->flat[side] = calls->program->row_lower[row] == calls->program->row_upper[row];
}

static int list_sides(Calls *calls, const Sparse *rows) {
    const Program *program = calls->program;
    TRY(sparse_create(calls->model->context, calls->size, 2 * rows->columns, 2 * sparse_count(rows),
                      &calls->sides));
    calls->sides.columns = 0;
    for (int i = 0; i < rows->columns; i++) {
        if (isfinite(program->row_lower[i]))
            add_side(calls, rows, i, -1, program->row_lower[i]);
        if (isfinite(program->row_upper[i]))
            add_side(calls, rows, i, 1, program->row_upper[i]);
    }
    return RAVINE_OK;
}

int calls_open(const Model *model, const Shape *shape, Calls *calls) {
    const Program *program = &shape->program;
    int size = program->matrix.columns;
    ptrdiff_t most_sides = 2 * (ptrdiff_t)program->matrix.rows;
    *calls = (Calls){.model = model,
                     .program = program,
                     .functions = shape->functions,
                     .size = size,
                     .linked = shape->linked};
    calls->constraint_count = calls->functions->constraint_count;
    calls->lower = ARENA_NEW(&calls->arena, double, size);
    calls->upper = ARENA_NEW(&calls->arena, double, size);
    calls->offset = ARENA_NEW(&calls->arena, double, most_sides);
    calls->flat = ARENA_NEW(&calls->arena, bool, most_sides);
    calls->scratch = ARENA_NEW(&calls->arena, double, size + most_sides);
    TRY(arena_check(model->context, &calls->arena));
    for (int j = 0; j < size; j++) {
        bool linking = j < shape->linked;
        calls->lower[j] = linking ? model->master.lower[shape->link[j]] : program->lower[j];
        calls->upper[j] = linking ? model->master.upper[shape->link[j]] : program->upper[j];
    }
    Sparse rows;
    TRY(sparse_transpose(model->context, &program->matrix, &rows));
    int code = list_sides(calls, &rows);
    sparse_free(&rows);
    return code;
}

void calls_close(Calls *calls) {
    sparse_free(&calls->sides);
    arena_free(&calls->arena);
}

/* A sum of n terms is off by at most n eps / 2 of them in any order, for Ravine and for the user.
 * The rest allows for the point's own rounding. */
double side_rounding(const Calls *calls, int side, const double *z) {
    const Sparse *sides = &calls->sides;
    double terms = fabs(calls->offset[side]);
    for (int k = sides->start[side]; k < sides->start[side + 1]; k++)
        terms += fabs(sides->value[k] * z[sides->index[k]]);
    return (sides->start[side + 1] - sides->start[side] + POINT_ROUNDINGS) * DBL_EPSILON * terms;
}

static int call_user(const Calls *calls, int which, const double *z, double *value, double *slope) {
    const BlockFunctions *functions = calls->functions;
    int linked = calls->linked;
    if (which != THE_OBJECTIVE)
        return functions->constraint(functions->data, which, z, z + linked, value, slope,
                                     slope + linked);
    *value = 0;
    if (!functions->objective)
        return 0;
    int code = functions->objective(functions->data, z, z + linked, value, slope, slope + linked);
    if (calls->model->maximize) {
        *value = -*value;
        vector_scale(calls->size, -1, slope);
    }
    return code;
}

int calls_evaluate(Calls *calls, int which, const double *z, double *value, double *slope) {
    vector_fill(calls->size, 0, slope);
    *value = NAN;
    calls->work += CALL_WORK * calls->size;
    int code = call_user(calls, which, z, value, slope);
    if (code != 0)
        return FAIL_CALLBACK(calls, "%s returned %d", label_of(which).text, code);
    if (isnan(*value) || *value == -INFINITY)
        return FAIL_CALLBACK(calls, "%s gave %s", label_of(which).text,
                             isnan(*value) ? "NaN" : "an infinitely good value");
    double square = vector_dot(calls->size, slope, slope);
    if (isnan(square) && isfinite(*value))
        return FAIL_CALLBACK(calls, "%s gave a subgradient with NaN", label_of(which).text);
    if (isinf(square))
        *value = INFINITY;
    if (which == THE_OBJECTIVE) {
        *value += program_objective(calls->program, z);
        vector_add(calls->size, 1, calls->program->cost, slope);
        sparse_add_product(&calls->program->hessian, 1, z, slope);
    }
    return RAVINE_OK;
}

/* Takes in a constraint's positive value. `index` is NULL if `slope` has an entry for all of z. */
static void count_violation(double value, int count, const int *index, const double *slope,
                            const double *z, Violation *violation) {
    double largest_term = 0, unit = 1;
    if (isfinite(value)) {
        unit = smaller(1, vector_max_norm(count, slope));
        for (int k = 0; k < count; k++)
            largest_term = larger(largest_term, fabs(slope[k] * z[index ? index[k] : k]));
    }
    violation->reported = larger(violation->reported, value / larger(largest_term, 1));
    violation->miss = larger(violation->miss, value / larger(largest_term, unit > 0 ? unit : 1));
}

int calls_violation(Calls *calls, const double *z, Violation *violation) {
    const Sparse *sides = &calls->sides;
    double of_program = program_violation(calls->program, z, calls->scratch);
    *violation = (Violation){of_program, of_program};
    for (int i = 0; i < sides->columns; i++) {
        double value = calls_side(calls, i, z);
        int first = sides->start[i];
        if (value > 0)
            count_violation(value, sides->start[i + 1] - first, sides->index + first,
                            sides->value + first, z, violation);
    }
    for (int i = 0; i < calls->constraint_count; i++) {
        double value;
        TRY(calls_evaluate(calls, i, z, &value, calls->scratch));
        if (value > 0)
            count_violation(value, calls->size, NULL, calls->scratch, z, violation);
    }
    return RAVINE_OK;
}

typedef struct {
    Calls *calls;
    int which;
    bool fenced;
} Probed;

static int evaluate_where_allowed(void *data, const double *z, double *value, double *slope) {
    const Probed *probed = data;
    Calls *calls = probed->calls;
    bool allowed = true;
    for (int j = 0; j < calls->size; j++)
        allowed = allowed && z[j] >= calls->lower[j] && z[j] <= calls->upper[j];
    for (int i = 0; probed->fenced && i < calls->sides.columns; i++)
        allowed =
            allowed && (calls->flat[i] || calls_side(calls, i, z) < -side_rounding(calls, i, z));
    for (int i = 0; probed->fenced && allowed && i < calls->constraint_count; i++) {
        TRY(calls_evaluate(calls, i, z, value, slope));
        allowed = *value <= 0;
    }
    *value = INFINITY;
    return allowed ? calls_evaluate(calls, probed->which, z, value, slope) : RAVINE_OK;
}

int calls_check(Calls *calls, const double *z, bool fenced) {
    for (int which = THE_OBJECTIVE; which < calls->constraint_count; which++) {
        char scratch[BLOCK_NAME_SIZE], label[MESSAGE_SIZE];
        snprintf(label, sizeof label, "%s: %s", block_name(calls->block, scratch),
                 label_of(which).text);
        Probed probed = {calls, which, fenced && which == THE_OBJECTIVE};
        TRY(check_subgradient(&(Suspect){calls->model->context, label, calls->size,
                                         &calls->program->column_names, evaluate_where_allowed,
                                         &probed},
                              z));
    }
    return RAVINE_OK;
}

int calls_steepness(Calls *calls, const double *z, bool fenced, double *steepness) {
    Probed probed = {calls, THE_OBJECTIVE, fenced};
    Suspect suspect = {calls->model->context, .size = calls->size,
                       .evaluate = evaluate_where_allowed, .data = &probed};
    return sample_steepness(&suspect, calls->lower, calls->upper, z, steepness);
}
