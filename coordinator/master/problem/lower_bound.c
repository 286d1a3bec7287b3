/* Sums the Lagrangian, and minimises it over the bounds. */
#include "coordinator/master/problem/lower_bound.h"

#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

/* An affine function, by its value at the point. */
typedef struct {
    const double *point;
    double value, size;
    double *slope, *terms; /* `terms` sums the sizes of what was added to each slope */
} Lagrangian;

static void add_term(Lagrangian *sum, int j, double slope) {
    sum->slope[j] += slope;
    sum->terms[j] += fabs(slope);
    sum->size += fabs(slope * sum->point[j]);
}

/* Makes the group's weights a convex combination. False if it has none. */
static bool add_group(CutPool *cuts, int group, Lagrangian *sum) {
    double total = 0;
    for (int k = cuts->newest[group]; k >= 0; k = cuts->items[k].older)
        total += cuts->items[k].weight = larger(cuts->items[k].weight, 0);
    for (int k = cuts->newest[group]; k >= 0 && total > 0; k = cuts->items[k].older) {
        Cut *cut = &cuts->items[k];
        if (cut->weight == 0)
            continue;
        cut->weight /= total;
        cut->used = cuts->clock;
        sum->value += cut->weight * cut_value(cuts, cut, sum->point);
        sum->size += cut->weight * fabs(cut->constant);
        for (int e = cut->start; e < cut->start + cut->count; e++)
            add_term(sum, cuts->index[e], cut->weight * cuts->slope[e]);
    }
    return total > 0;
}

static int add_cost(MasterProblem *master, Lagrangian *sum) {
    const Program *program = &master->region.program;
    double curved = 0;
    vector_fill(master->n, 0, master->scratch);
    if (!add_group(master->cuts, master->cuts->group_count, sum))
        TRY(region_curved_cost(&master->region, sum->point, &curved, master->scratch));
    sum->value += program->constant + vector_dot(master->n, program->cost, sum->point) + curved;
    for (int j = 0; j < master->n; j++) {
        add_term(sum, j, program->cost[j]);
        add_term(sum, j, master->scratch[j]);
    }
    return RAVINE_OK;
}

static void add_rows(const Region *region, double *dual, Lagrangian *sum) {
    const Sparse *rows = &region->by_rows;
    for (int i = 0; i < rows->columns; i++) {
        double side = dual[i] > 0 ? region->program.row_lower[i] : region->program.row_upper[i];
        if (dual[i] == 0 || !isfinite(side)) {
            dual[i] = 0;
            continue;
        }
        sum->value += dual[i] * (side - sparse_column_dot(rows, i, sum->point));
        for (int k = rows->start[i]; k < rows->start[i + 1]; k++)
            add_term(sum, rows->index[k], -dual[i] * rows->value[k]);
    }
}

/* A cut's slope is itself a sum, whose rounding is that of the largest dual in a block. */
static double minimise_over_bounds(const Region *region, const Lagrangian *sum) {
    int n = region->dimension;
    double floor = DUAL_ROUNDING * larger(vector_max_norm(n, sum->terms), 1), value = sum->value;
    double charges = 0;
    for (int j = 0; j < n; j++) {
        double slope = sum->slope[j];
        double side = slope > 0 ? region->program.lower[j] : region->program.upper[j];
        bool is_rounding = fabs(slope) <= larger(DUAL_TOLERANCE * sum->terms[j], floor);
        double charged = charged_side(slope, is_rounding, sum->point[j], side, 1);
        value += slope * (charged - sum->point[j]);
        charges += charged != side ? slope * (sum->point[j] - charged) : 0;
    }
    return is_overcharged(charges, value, 1) ? -INFINITY : value;
}

static int keep_weights(const CutPool *cuts, LowerBound *bound) {
    bound->weight_count = 0;
    for (int group = 0; group < cuts->group_count; group++) {
        bound->multipliers[group] = 0;
        for (int k = cuts->newest[group]; k >= 0; k = cuts->items[k].older) {
            if (cuts->items[k].weight == 0)
                continue;
            bound->multipliers[group] += cuts->items[k].weight * cuts->items[k].multiplier;
            TRY(RESERVE(cuts->context, bound->weights, bound->capacity,
                        (ptrdiff_t)bound->weight_count + 1));
            bound->weights[bound->weight_count++] =
                (CutWeight){group, cuts->items[k].sweep, cuts->items[k].weight};
        }
    }
    return RAVINE_OK;
}

/* A quadratic's tangents combine into one whose slope is that at the mean of their points. */
static void keep_point(const MasterProblem *master, const double *point, double *mean) {
    const CutPool *cuts = master->cuts;
    const double *points = (const double *)master->tangent_points.data;
    vector_copy(master->n, point, mean);
    for (int k = cuts->newest[cuts->group_count]; k >= 0 && points; k = cuts->items[k].older) {
        const Cut *cut = &cuts->items[k];
        vector_add(master->n, cut->weight, points + (ptrdiff_t)cut->sweep * master->n, mean);
        vector_add(master->n, -cut->weight, point, mean);
    }
}

int lower_bound_offer(MasterProblem *master, const double *point, LowerBound *bound) {
    Lagrangian sum = {point, .slope = bound->slope, .terms = bound->terms};
    vector_fill(master->n, 0, sum.slope);
    vector_fill(master->n, 0, sum.terms);
    for (int group = 0; group < master->cuts->group_count; group++)
        if (!add_group(master->cuts, group, &sum))
            return RAVINE_OK;
    TRY(add_cost(master, &sum));
    add_rows(&master->region, master->row_dual, &sum);
    double value = minimise_over_bounds(&master->region, &sum) - SUM_ROUNDING * sum.size;
    if (!(value > bound->value))
        return RAVINE_OK;
    bound->value = value;
    bound->size = sum.size;
    keep_point(master, point, bound->point);
    vector_copy(master->region.by_rows.columns, master->row_dual, bound->row_dual);
    return keep_weights(master->cuts, bound);
}

int lower_bound_create(const MasterProblem *master, LowerBound *bound) {
    *bound = (LowerBound){.value = -INFINITY};
    Arena *arena = &bound->arena;
    bound->point = ARENA_NEW(arena, double, master->n);
    bound->slope = ARENA_NEW(arena, double, master->n);
    bound->terms = ARENA_NEW(arena, double, master->n);
    bound->row_dual = ARENA_NEW(arena, double, master->region.by_rows.columns);
    bound->multipliers = ARENA_NEW(arena, double, master->cuts->group_count);
    return arena_check(master->context, arena);
}

void lower_bound_free(LowerBound *bound) {
    arena_free(&bound->arena);
    free(bound->weights);
}
