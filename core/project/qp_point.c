/* Measures a candidate solution of a quadratic program, and keeps the best. */
#include "core/project/qp_state.h"

#include "core/linalg/vector.h"
#include "core/project/proof.h"

#include <float.h>
#include <math.h>

double qp_evaluate(Qp *qp, const QpPoint *point) {
    const Program *scaled = &qp->scaled;
    int columns = qp->columns;
    vector_fill(qp->size - columns, 0, point->v + columns);
    sparse_add_product(&scaled->matrix, 1, point->v, point->v + columns);
    vector_fill(columns, 0, qp->residual);
    sparse_add_transposed_product(&scaled->hessian, 1, point->v, qp->residual);
    double square = vector_dot(columns, point->v, qp->residual);
    qp->objective_size = square;
    for (int j = 0; j < columns; j++) {
        qp->objective_size += fabs(scaled->cost[j] * point->v[j]);
        double reduced = qp->residual[j] + scaled->cost[j] -
                         sparse_column_dot(&scaled->matrix, j, point->w + columns);
        if (qp_is_equality(qp, j))
            point->w[j] = reduced;
        qp->residual[j] = reduced - point->w[j];
    }
    return square;
}

Balance qp_balance(const Qp *qp, const QpPoint *point) {
    /* Keeps the ratios meaningful where all values or all multipliers vanish. */
    static const double LEAST_SIZE = 1e-3;
    double values = vector_norm(qp->size, point->v) + LEAST_SIZE;
    double duals = vector_norm(qp->size - qp->columns, point->w + qp->columns) + LEAST_SIZE;
    double slope = qp->objective_size / values + LEAST_SIZE;
    double usual = sqrt(slope * duals) / values;
    return (Balance){usual, larger(usual, vector_norm(qp->size, point->w) / values)};
}

double qp_offer(Qp *qp, const QpPoint *point) {
    /* A point with no bound ranks by its violation, after all that have one. */
    static const double NO_BOUND = 1e3;
    const Program *source = qp->source;
    QpPoint trial = qp->trial;
    double rounding = 0; /* of the bound's terms, which a high penalty makes far larger than it */
    for (int k = 0; k < qp->size; k++) {
        double v = point->v[k] * qp->scale[k];
        trial.v[k] = k < qp->columns ? clamp(v, source->lower[k], source->upper[k]) : v;
        trial.w[k] = point->w[k] / (qp->scale[k] * qp->cost_scale);
        rounding += 4 * DBL_EPSILON * fabs(trial.v[k] * trial.w[k]);
    }
    double violation = program_violation(source, trial.v, qp->work);
    double objective = program_objective(source, trial.v);
    double bound = dual_bound(source, trial.v, trial.w + qp->columns);
    double gap = larger(0, fabs(objective - bound) - rounding) / larger(1, fabs(objective));
    double error = gap < NO_BOUND ? larger(gap, violation) : NO_BOUND + violation;
    if (error <= qp->error) {
        qp->trial = qp->best;
        qp->best = trial;
        qp->error = error;
        qp->result.objective = objective;
        qp->result.violation = violation;
        qp->result.bound = bound;
    }
    return error;
}
