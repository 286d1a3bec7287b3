/* Equilibrates a quadratic program by powers of two, and loads its scaled data. */
#include "core/project/qp_state.h"

#include "core/linalg/vector.h"

#include <math.h>

enum { SCALING_PASSES = 6 };

/* A scale stays within this factor of 1, so that a tiny entry cannot blow up its bounds. */
static const double MOST_SCALE = 1e9;

static double power_of_two(double value) {
    return ldexp(1, ilogb(value * M_SQRT2));
}

/* The largest entry in each row and column of the saddle matrix, with the rows scaled by `factor`.
 */
static void find_norms(const Qp *qp, const double *factor, double *norm) {
    const Sparse *matrix = &qp->source->matrix, *hessian = &qp->source->hessian;
    vector_fill(qp->size, 0, norm);
    for (int j = 0; j < qp->columns; j++) {
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++) {
            int i = qp->columns + matrix->index[k];
            double size = fabs(matrix->value[k]) * factor[i] * factor[j];
            norm[i] = larger(norm[i], size);
            norm[j] = larger(norm[j], size);
        }
    }
    for (int j = 0; j < hessian->columns; j++)
        for (int k = hessian->start[j]; k < hessian->start[j + 1]; k++)
            norm[j] = larger(norm[j], qp->cost_scale * fabs(hessian->value[k]) * factor[j] *
                                          factor[hessian->index[k]]);
}

/* Ruiz's equilibration, from rows whose largest entry is 1. */
void qp_choose_scales(Qp *qp) {
    const Sparse *hessian = &qp->source->hessian;
    double *factor = qp->scale, *norm = qp->step;
    qp->cost_scale =
        1 / (sparse_count(hessian) > 0 ? vector_typical_size(sparse_count(hessian), hessian->value)
                                       : vector_typical_size(qp->columns, qp->source->cost));
    vector_fill(qp->size, 1, factor);
    find_norms(qp, factor, norm);
    for (int k = qp->columns; k < qp->size; k++)
        if (norm[k] > 0)
            factor[k] = 1 / norm[k];
    for (int pass = 0; pass < SCALING_PASSES; pass++) {
        find_norms(qp, factor, norm);
        for (int k = 0; k < qp->size; k++)
            if (norm[k] > 0)
                factor[k] /= sqrt(norm[k]);
    }
    for (int k = 0; k < qp->size; k++)
        qp->scale[k] = power_of_two(
            clamp(k < qp->columns ? factor[k] : 1 / factor[k], 1 / MOST_SCALE, MOST_SCALE));
}

static void load_bounds(Qp *qp, int k, double lower, double upper) {
    qp->sides[0].bound[k] = lower / qp->scale[k];
    qp->sides[1].bound[k] = upper / qp->scale[k];
    qp->sides[0].present[k] = isfinite(lower) && lower < upper;
    qp->sides[1].present[k] = isfinite(upper) && lower < upper;
}

void qp_load(Qp *qp) {
    const Program *source = qp->source;
    const Sparse *matrix = &source->matrix, *hessian = &qp->scaled.hessian;
    const double *scale = qp->scale, *row_scale = qp->scale + qp->columns;
    for (int j = 0; j < qp->columns; j++) {
        qp->scaled.cost[j] = source->cost[j] * scale[j] * qp->cost_scale;
        load_bounds(qp, j, source->lower[j], source->upper[j]);
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++)
            qp->scaled.matrix.value[k] = matrix->value[k] * scale[j] / row_scale[matrix->index[k]];
    }
    for (int j = 0; j < hessian->columns; j++)
        for (int k = hessian->start[j]; k < hessian->start[j + 1]; k++)
            hessian->value[k] =
                source->hessian.value[k] * scale[j] * scale[hessian->index[k]] * qp->cost_scale;
    for (int i = 0; i < matrix->rows; i++)
        load_bounds(qp, qp->columns + i, source->row_lower[i], source->row_upper[i]);
    saddle_load(qp->saddle, &qp->scaled);
}
