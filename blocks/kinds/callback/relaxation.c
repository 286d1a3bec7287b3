/* Poses the cutting-plane LP of a block in steps from its best point. */
#include "blocks/kinds/callback/relaxation.h"

#include "blocks/kinds/callback/dense_lp.h"
#include "core/linalg/vector.h"

#include <math.h>

static const double RADIUS = 10;

/* A step towards the box is cut to this share. Along a flat direction the record would otherwise
 * move ever farther out. */
static const double SHARE_AT_BOX = 1e-3;

/* The share of the accuracy that each row of the LP may cost. */
static const double ROW_TOLERANCE = 1e-4;

/* Slopes below this share of the penalty vanish beside it, and set no unit. */
static const double LEAST_UNIT = 1e-16;

/* The columns are the steps of the free variables from the centre, and then these. F is measured
 * from the centre's own plane: near a minimum all planes are much like it, and only their
 * differences should enter the matrix. */
enum { COLUMN_F, COLUMN_H, OTHER_COLUMNS };

double relaxation_radius(const Relaxation *relaxation) {
    return RADIUS * (1 + vector_max_norm(relaxation->treated->calls->size, relaxation->centre->z));
}

static void set_planes(const Relaxation *relaxation, int column, int first_row, DenseLp *lp) {
    bool of_objective = column == COLUMN_F;
    const Linearisations *linearisations = relaxation->linearisations;
    const Planes *planes = of_objective ? &linearisations->objective : &linearisations->constraints;
    int size = relaxation->treated->calls->size, steps = size - relaxation->fixed;
    double level = of_objective ? relaxation->centre->objective : 0;
    double worth = of_objective ? 1 : relaxation->treated->penalty;
    for (int k = 0, i = first_row; k < planes_count(planes); k++, i++) {
        const double *plane = planes_get(planes, k);
        vector_add(steps, -1, plane + relaxation->fixed, dense_lp_row(lp, i));
        if (of_objective)
            vector_add(steps, 1, lp->cost, dense_lp_row(lp, i));
        dense_lp_row(lp, i)[steps + column] = 1;
        lp->least[i] = plane_value(size, plane, relaxation->centre->z) - level;
        lp->price[i] = INFINITY;
        lp->tolerance[i] = ROW_TOLERANCE * relaxation->accuracy / worth;
    }
}

static void set_sides(const Relaxation *relaxation, int first_row, DenseLp *lp) {
    const Treated *treated = relaxation->treated;
    const Sparse *sides = &treated->calls->sides;
    int steps = treated->calls->size - relaxation->fixed;
    for (int side = 0, i = first_row; side < sides->columns; side++, i++) {
        double weight = side_weight(treated, side), *row = dense_lp_row(lp, i);
        for (int k = sides->start[side]; k < sides->start[side + 1]; k++)
            if (sides->index[k] >= relaxation->fixed)
                row[sides->index[k] - relaxation->fixed] = -weight * sides->value[k];
        bool summed = side_is_summed(treated, side);
        row[steps + COLUMN_H] = summed ? 0 : 1;
        lp->least[i] = weight * (calls_side(treated->calls, side, relaxation->centre->z) +
                                 side_margin(treated, side));
        lp->price[i] = summed ? treated->penalty : INFINITY;
        lp->tolerance[i] = ROW_TOLERANCE * relaxation->accuracy / treated->penalty;
    }
}

/* The geometric mean of the steepness of the objective's planes, as a power of two. The LP's
 * tolerances on multipliers are absolute, so it counts costs in this unit. */
static double cost_unit(const Relaxation *relaxation) {
    const Planes *planes = &relaxation->linearisations->objective;
    int steps = relaxation->treated->calls->size - relaxation->fixed, count = 0;
    double exponents = 0;
    for (int k = 0; k < planes_count(planes); k++) {
        double steepness = vector_max_norm(steps, planes_get(planes, k) + relaxation->fixed);
        exponents += steepness > 0 ? logb(steepness) : 0;
        count += steepness > 0;
    }
    double penalty = relaxation->treated->penalty;
    return count > 0 ? larger(exp2(round(exponents / count)), LEAST_UNIT * penalty) : penalty;
}

static void divide_costs(double unit, int objective_rows, DenseLp *lp) {
    int steps = lp->columns - OTHER_COLUMNS;
    vector_scale(steps, 1 / unit, lp->cost);
    lp->cost[steps + COLUMN_H] /= unit;
    vector_scale(lp->rows, 1 / unit, lp->price);
    vector_scale(objective_rows, 1 / unit, lp->least);
    vector_scale(objective_rows, 1 / unit, lp->tolerance);
    for (int i = 0; i < objective_rows; i++)
        vector_scale(steps, 1 / unit, dense_lp_row(lp, i));
}

/* F needs a lower bound to start from: one that the first plane keeps it well above. */
static double floor_of_objective(const Relaxation *relaxation, const DenseLp *lp) {
    if (planes_count(&relaxation->linearisations->objective) == 0)
        return 0;
    double depth = 1 + fabs(lp->least[0]);
    for (int j = 0; j < lp->columns - OTHER_COLUMNS; j++)
        depth += (fabs(lp->matrix[j]) + fabs(lp->cost[j])) * (lp->upper[j] - lp->lower[j]);
    return -2 * depth;
}

static void set_columns(const Relaxation *relaxation, DenseLp *lp) {
    const Treated *treated = relaxation->treated;
    const double *z = relaxation->centre->z;
    int steps = lp->columns - OTHER_COLUMNS;
    double radius = relaxation_radius(relaxation);
    for (int j = 0, at = relaxation->fixed; j < steps; j++, at++) {
        lp->lower[j] = larger(-radius, treated->calls->lower[at] - z[at]);
        lp->upper[j] = smaller(radius, treated->calls->upper[at] - z[at]);
    }
    lp->cost[steps + COLUMN_F] = treated->costless ? 0 : 1;
    lp->cost[steps + COLUMN_H] = larger(0, treated->penalty - relaxation->shortfall);
    lp->upper[steps + COLUMN_F] = lp->upper[steps + COLUMN_H] = INFINITY;
}

/* Both sides of an equality may get weights as large as the penalty. Only their difference counts.
 */
static void net_equalities(const Calls *calls, double *weights) {
    for (int i = 0; i < calls->sides.columns; i += 1 + calls->flat[i])
        if (calls->flat[i]) {
            double common = smaller(weights[i], weights[i + 1]);
            weights[i] -= common;
            weights[i + 1] -= common;
        }
}

static int pose_and_solve(const Relaxation *relaxation, DenseLp *lp, double *weights,
                          double *point) {
    Calls *calls = relaxation->treated->calls;
    Context *context = calls->model->context;
    int first_constraint = planes_count(&relaxation->linearisations->objective);
    int first_side = first_constraint + planes_count(&relaxation->linearisations->constraints);
    int steps = calls->size - relaxation->fixed;
    TRY(dense_lp_create(context, first_side + calls->sides.columns, steps + OTHER_COLUMNS, lp));
    double *step = ARENA_NEW(&lp->arena, double, lp->columns);
    TRY(arena_check(context, &lp->arena));
    vector_copy(steps, relaxation->centre->objective_plane + relaxation->fixed, lp->cost);
    set_planes(relaxation, COLUMN_F, 0, lp);
    set_planes(relaxation, COLUMN_H, first_constraint, lp);
    set_sides(relaxation, first_side, lp);
    set_columns(relaxation, lp);
    double unit = cost_unit(relaxation);
    divide_costs(unit, first_constraint, lp);
    lp->lower[steps + COLUMN_F] = floor_of_objective(relaxation, lp);
    TRY(dense_lp_solve(context, lp, weights, step, &calls->work));
    vector_scale(lp->rows - first_constraint, unit, weights + first_constraint);
    net_equalities(calls, weights + first_side);
    vector_copy(calls->size, relaxation->centre->z, point);
    bool at_box = vector_max_norm(steps, step) > relaxation_radius(relaxation) / 2;
    vector_add(steps, at_box ? SHARE_AT_BOX : 1, step, point + relaxation->fixed);
    return RAVINE_OK;
}

int relaxation_solve(const Relaxation *relaxation, double *weights, double *point) {
    DenseLp lp = {0};
    int code = pose_and_solve(relaxation, &lp, weights, point);
    arena_free(&lp.arena);
    return code;
}
