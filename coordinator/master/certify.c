/* The Lagrangian bound of given multipliers:
 *     min over the bounds of  f0's tangent + sum weight cut(z) - sum dual (row(z) - its bound). */
#include "coordinator/master/bound.h"
#include "coordinator/master/state.h"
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
static bool add_group(Bundle *bundle, int group, Lagrangian *sum) {
    double total = 0;
    for (int k = bundle->newest[group]; k >= 0; k = bundle->cuts[k].older)
        total += bundle->cuts[k].weight = larger(bundle->cuts[k].weight, 0);
    for (int k = bundle->newest[group]; k >= 0 && total > 0; k = bundle->cuts[k].older) {
        Cut *cut = &bundle->cuts[k];
        if (cut->weight == 0)
            continue;
        cut->weight /= total;
        cut->used = bundle->clock;
        sum->value += cut->weight * cut_value(bundle, cut, sum->point);
        sum->size += cut->weight * fabs(cut->constant);
        for (int e = cut->start; e < cut->start + cut->count; e++)
            add_term(sum, bundle->index[e], cut->weight * bundle->slope[e]);
    }
    return total > 0;
}

static int add_cost(Search *search, Lagrangian *sum) {
    const Program *program = &search->region.program;
    double curved = 0;
    vector_fill(search->n, 0, search->scratch);
    if (!add_group(&search->bundle, search->bundle.group_count, sum))
        TRY(region_curved_cost(&search->region, sum->point, &curved, search->scratch));
    sum->value += program->constant + vector_dot(search->n, program->cost, sum->point) + curved;
    for (int j = 0; j < search->n; j++) {
        add_term(sum, j, program->cost[j]);
        add_term(sum, j, search->scratch[j]);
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
    for (int j = 0; j < n; j++) {
        double slope = sum->slope[j];
        double side = slope > 0 ? region->program.lower[j] : region->program.upper[j];
        bool is_rounding = fabs(slope) <= larger(DUAL_TOLERANCE * sum->terms[j], floor);
        value += slope * (charged_side(slope, is_rounding, sum->point[j], side, 1) - sum->point[j]);
    }
    return value;
}

static int keep_weights(Search *search) {
    const Bundle *bundle = &search->bundle;
    Proof *proof = &search->proof;
    proof->weight_count = 0;
    for (int group = 0; group < bundle->group_count; group++) {
        proof->multipliers[group] = 0;
        for (int k = bundle->newest[group]; k >= 0; k = bundle->cuts[k].older) {
            if (bundle->cuts[k].weight == 0)
                continue;
            proof->multipliers[group] += bundle->cuts[k].weight * bundle->cuts[k].multiplier;
            TRY(RESERVE(search->context, proof->weights, proof->capacity,
                        (ptrdiff_t)proof->weight_count + 1));
            proof->weights[proof->weight_count++] =
                (CutWeight){group, bundle->cuts[k].sweep, bundle->cuts[k].weight};
        }
    }
    return RAVINE_OK;
}

/* A quadratic's tangents combine into one whose slope is that at the mean of their points. */
static void keep_point(Search *search, const double *point) {
    const Bundle *bundle = &search->bundle;
    const double *points = (const double *)search->tangent_points.data;
    double *mean = search->proof.point;
    vector_copy(search->n, point, mean);
    for (int k = bundle->newest[bundle->group_count]; k >= 0 && points; k = bundle->cuts[k].older) {
        const Cut *cut = &bundle->cuts[k];
        vector_add(search->n, cut->weight, points + (ptrdiff_t)cut->sweep * search->n, mean);
        vector_add(search->n, -cut->weight, point, mean);
    }
}

static int work_out(Search *search, Lagrangian *sum) {
    for (int group = 0; group < search->bundle.group_count; group++)
        if (!add_group(&search->bundle, group, sum))
            return RAVINE_OK;
    TRY(add_cost(search, sum));
    add_rows(&search->region, search->row_dual, sum);
    double bound = minimise_over_bounds(&search->region, sum) - SUM_ROUNDING * sum->size;
    Proof *proof = &search->proof;
    if (!(bound > proof->bound))
        return RAVINE_OK;
    proof->bound = bound;
    proof->size = sum->size;
    keep_point(search, sum->point);
    vector_copy(search->region.by_rows.columns, search->row_dual, proof->row_dual);
    return keep_weights(search);
}

int certify(Search *search, const double *point) {
    if (search->sample)
        return RAVINE_OK; /* a sample's cuts prove nothing about the whole */
    double *work = NEW(double, 2 * (ptrdiff_t)search->n);
    if (!work)
        return FAIL_MEMORY(search->context);
    int code = work_out(search, &(Lagrangian){point, .slope = work, .terms = work + search->n});
    free(work);
    return code;
}
