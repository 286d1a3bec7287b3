/* Mehrotra's predictor-corrector method, regularised by proximal terms about the present point. */
#include "core/project/qp_state.h"

#include "core/linalg/vector.h"

#include <math.h>

enum { MOST_ITERATIONS = 300, IDLE_ITERATIONS = 25, CORRECTORS = 2 };

/* The weights of the proximal terms on the columns and on the rows' multipliers, in balanced units.
 */
static const double PROXIMITY = 1e-10, SOFTNESS = 1e-12;

/* Under this error every iterate is judged, and a rise by DIVERGENCE means that rounding has won.
 */
static const double NEAR = 1e-6, DIVERGENCE = 1e3;

/* The share of the way to the boundary that a step takes. */
static const double STEP_SHARE = 0.995;

static int factorise(Qp *qp, Balance balance, bool *sound) {
    for (int k = 0; k < qp->size; k++) {
        bool equality = qp_is_equality(qp, k);
        if (k < qp->columns)
            qp->diagonal[k] = equality ? SADDLE_OUT : qp->weight[k] + PROXIMITY * balance.usual;
        else
            qp->diagonal[k] = SOFTNESS / balance.highest +
                              (equality ? 0 : smaller(1 / qp->weight[k], SADDLE_OUT));
    }
    return saddle_factor(qp->saddle, qp->diagonal, sound);
}

/* Minimises the objective plus the squared distance of v from the point of its bounds next to 0. */
static int find_first_point(Qp *qp) {
    const QpPoint *point = &qp->inner;
    double *nearest = qp->pull, sum = 0;
    for (int k = 0; k < qp->size; k++) {
        nearest[k] = clamp(0, qp->sides[0].bound[k], qp->sides[1].bound[k]);
        sum += fabs(nearest[k]);
        point->v[k] = nearest[k];
        point->w[k] = 0;
    }
    qp_evaluate(qp, point);
    double balance = (1 + vector_norm(qp->columns, qp->residual)) / (1 + sum / sqrt(qp->size));
    for (int k = 0; k < qp->size; k++) {
        bool bounded = qp->sides[0].present[k] || qp->sides[1].present[k];
        qp->weight[k] = bounded || k < qp->columns ? balance : 0;
        qp->step[k] = k < qp->columns ? -qp->residual[k] : nearest[k] - point->v[k];
    }
    bool sound;
    TRY(factorise(qp, (Balance){balance, balance}, &sound));
    if (!sound)
        return RAVINE_OK;
    saddle_solve(qp->saddle, qp->step);
    for (int k = 0; k < qp->size; k++) {
        if (k >= qp->columns) {
            point->w[k] = -qp->step[k];
        } else if (!qp_is_equality(qp, k)) {
            point->v[k] += qp->step[k];
            point->w[k] = -balance * qp->step[k];
        }
    }
    return RAVINE_OK;
}

/* Where v has two bounds, w is the difference of their duals. */
static void sum_duals(Qp *qp) {
    for (int k = 0; k < qp->size; k++)
        if (!qp_is_equality(qp, k))
            qp->inner.w[k] = qp->sides[0].dual[k] - qp->sides[1].dual[k];
}

int qp_interior_start(Qp *qp) {
    const QpPoint *point = &qp->inner;
    TRY(find_first_point(qp));
    qp_evaluate(qp, point);
    double length = 1, price = 1, widths = 0, boxes = 0;
    for (int k = 0; k < qp->size; k++) {
        double nearest = clamp(point->v[k], qp->sides[0].bound[k], qp->sides[1].bound[k]);
        length = larger(length, larger(fabs(point->v[k] - nearest), 0.1 * fabs(point->v[k])));
        price = larger(price, fabs(point->w[k]));
        double width = qp->sides[1].bound[k] - qp->sides[0].bound[k];
        if (width > 0 && width < INFINITY) {
            widths += log(width);
            boxes++;
        }
    }
    if (boxes > 0)
        length = larger(length, exp(widths / boxes));
    for (BoundSide *side = qp->sides; side < qp->sides + 2; side++) {
        for (int k = 0; k < qp->size; k++) {
            double room = larger(0, side->sign * (point->v[k] - side->bound[k]));
            side->slack[k] = side->present[k] ? room + length : 1;
            side->dual[k] = side->present[k] ? price * length / side->slack[k] : 0;
            side->slack_step[k] = side->dual_step[k] = 0;
        }
    }
    sum_duals(qp);
    return RAVINE_OK;
}

/* What the change of the data could cost: each miss of a bound or a dual equation at its price. */
static double disturbance(const Qp *qp, double balance) {
    const QpPoint *point = &qp->inner;
    double sum = 0;
    for (int k = 0; k < qp->size; k++) {
        double v = point->v[k], w = point->w[k];
        double miss = fabs(v - (w != 0 ? qp->sides[w < 0].bound[k]
                                       : clamp(v, qp->sides[0].bound[k], qp->sides[1].bound[k])));
        double residual = k < qp->columns ? fabs(qp->residual[k]) : 0;
        sum += miss * (fabs(w) + miss * balance) + residual * (fabs(v) + residual / balance);
    }
    return sum;
}

/* Moves each pair of slack and dual inside, to a product that is as large as the disturbance. */
void qp_interior_resume(Qp *qp) {
    const QpPoint *point = &qp->inner;
    qp_evaluate(qp, point);
    double balance = qp_balance(qp, point).usual;
    double mean = (disturbance(qp, balance) + NEAR * qp->cost_scale) / qp->size;
    for (BoundSide *side = qp->sides; side < qp->sides + 2; side++) {
        for (int k = 0; k < qp->size; k++) {
            double slack = larger(0, side->sign * (point->v[k] - side->bound[k]));
            double dual = larger(0, side->sign * point->w[k]);
            if (slack * balance > dual) {
                slack = larger(slack, sqrt(mean / balance));
                dual = mean / slack;
            } else {
                dual = larger(dual, sqrt(mean * balance));
                slack = mean / dual;
            }
            side->slack[k] = side->present[k] ? slack : 1;
            side->dual[k] = side->present[k] ? dual : 0;
            side->slack_step[k] = side->dual_step[k] = 0;
        }
    }
    sum_duals(qp);
}

static double slack_miss(const Qp *qp, const BoundSide *side, int k) {
    return side->sign * (qp->inner.v[k] - side->bound[k]) - side->slack[k];
}

/* The sum of slack times dual after a step. */
static double complementarity(const Qp *qp, double step) {
    double sum = 0;
    for (const BoundSide *side = qp->sides; side < qp->sides + 2; side++)
        for (int k = 0; k < qp->size; k++)
            sum += (side->slack[k] + step * side->slack_step[k]) *
                   (side->dual[k] + step * side->dual_step[k]);
    return sum;
}

/* Sets the residual and the weights, and returns the largest relative error of the point. */
static double measure(Qp *qp, double *infeasibility) {
    const QpPoint *point = &qp->inner;
    double square = qp_evaluate(qp, point), miss = 0;
    for (int k = 0; k < qp->size; k++) {
        qp->weight[k] = 0;
        if (qp_is_equality(qp, k))
            miss = larger(miss, fabs(point->v[k] - qp->sides[0].bound[k]));
        for (const BoundSide *side = qp->sides; side < qp->sides + 2; side++) {
            if (side->present[k]) {
                qp->weight[k] += side->dual[k] / side->slack[k];
                miss = larger(miss, fabs(slack_miss(qp, side, k)) / (1 + 1e-3 * side->slack[k]));
            }
        }
    }
    double objective = vector_dot(qp->columns, qp->scaled.cost, point->v) + 0.5 * square;
    double gap = complementarity(qp, 0) / (fabs(objective) + qp->cost_scale);
    double primal = miss / (1 + vector_max_norm(qp->columns, point->v));
    double dual = vector_max_norm(qp->columns, qp->residual) /
                  (qp->cost_scale + vector_max_norm(qp->size, point->w));
    *infeasibility = larger(primal, dual);
    return isfinite(gap) ? larger(gap, *infeasibility) : INFINITY;
}

/* The step of v for one column or row. A row's comes from its multiplier, which keeps the dual
 * equations exact and leaves the regularisation's error in the primal ones. */
static double value_step(const Qp *qp, int k) {
    return k < qp->columns ? qp->step[k] : (qp->pull[k] + qp->step[k]) / qp->weight[k];
}

/* Newton's step for the products slack dual to change by `target`. The rows of `step` get -dw. */
static void find_direction(Qp *qp) {
    for (int k = 0; k < qp->size; k++) {
        double pull = 0;
        for (const BoundSide *side = qp->sides; side < qp->sides + 2; side++)
            if (side->present[k])
                pull += side->sign * (side->target[k] - side->dual[k] * slack_miss(qp, side, k)) /
                        side->slack[k];
        qp->pull[k] = pull;
        if (k < qp->columns)
            qp->step[k] = pull - qp->residual[k];
        else if (qp_is_equality(qp, k))
            qp->step[k] = qp->sides[0].bound[k] - qp->inner.v[k];
        else
            qp->step[k] = qp->weight[k] > 0 ? pull / qp->weight[k] : 0;
    }
    saddle_solve(qp->saddle, qp->step);
    for (BoundSide *side = qp->sides; side < qp->sides + 2; side++) {
        for (int k = 0; k < qp->size; k++) {
            if (side->present[k]) {
                side->slack_step[k] = side->sign * value_step(qp, k) + slack_miss(qp, side, k);
                side->dual_step[k] =
                    (side->target[k] - side->dual[k] * side->slack_step[k]) / side->slack[k];
            }
        }
    }
}

/* The step that reaches the boundary, or 1 / STEP_SHARE if that is less. */
static double longest_step(const Qp *qp) {
    double step = 1 / STEP_SHARE;
    for (const BoundSide *side = qp->sides; side < qp->sides + 2; side++) {
        for (int k = 0; k < qp->size; k++) {
            if (side->slack[k] + step * side->slack_step[k] < 0)
                step = -side->slack[k] / side->slack_step[k];
            if (side->dual[k] + step * side->dual_step[k] < 0)
                step = -side->dual[k] / side->dual_step[k];
        }
    }
    return step;
}

/* Aims each product at `mean`, allowing for `share` of the last direction's second-order term. */
static void aim(Qp *qp, double mean, double share) {
    for (BoundSide *side = qp->sides; side < qp->sides + 2; side++)
        for (int k = 0; k < qp->size; k++)
            side->target[k] = mean - side->slack[k] * side->dual[k] -
                              share * side->slack_step[k] * side->dual_step[k];
}

static void advance(Qp *qp, double step) {
    for (int k = 0; k < qp->size; k++) {
        if (k < qp->columns && !qp_is_equality(qp, k))
            qp->inner.v[k] += step * qp->step[k];
        if (k >= qp->columns)
            qp->inner.w[k] -= step * qp->step[k];
    }
    for (BoundSide *side = qp->sides; side < qp->sides + 2; side++) {
        vector_add(qp->size, step, side->slack_step, side->slack);
        vector_add(qp->size, step, side->dual_step, side->dual);
    }
    sum_duals(qp);
}

/* Gondzio's corrector: pulls the products that a longer step would have back towards `mean`. */
static double recentre(Qp *qp, double mean, double step) {
    static const double SPREAD = 10, GAIN = 1.01;
    double longer = smaller(1, 1.5 * step + 0.1);
    for (BoundSide *side = qp->sides; side < qp->sides + 2; side++) {
        vector_copy(qp->size, side->target, side->last_target);
        for (int k = 0; k < qp->size; k++) {
            double product = (side->slack[k] + longer * side->slack_step[k]) *
                             (side->dual[k] + longer * side->dual_step[k]);
            side->target[k] +=
                larger(clamp(product, mean / SPREAD, mean * SPREAD) - product, -mean * SPREAD);
        }
    }
    find_direction(qp);
    if (longest_step(qp) >= GAIN * step)
        return longest_step(qp);
    for (BoundSide *side = qp->sides; side < qp->sides + 2; side++)
        vector_copy(qp->size, side->last_target, side->target);
    find_direction(qp);
    return step;
}

static void predict_and_correct(Qp *qp) {
    /* After a shorter predictor than this, its second-order term would swamp the corrector. */
    static const double TRUSTED_STEP = 0.1, GOOD_STEP = 0.6;
    int pairs = 0;
    for (int k = 0; k < qp->size; k++)
        pairs += qp->sides[0].present[k] + qp->sides[1].present[k];
    aim(qp, 0, 0);
    find_direction(qp);
    double step = smaller(1, longest_step(qp));
    if (pairs > 0) {
        double now = complementarity(qp, 0), ratio = smaller(1, complementarity(qp, step) / now);
        double mean = ratio * ratio * ratio * now / pairs, last = 0;
        aim(qp, mean, step < TRUSTED_STEP ? step : 1);
        find_direction(qp);
        step = longest_step(qp);
        for (int pass = 0; pass < CORRECTORS && step < GOOD_STEP && step > last; pass++) {
            last = step;
            step = recentre(qp, mean, step);
        }
        step *= STEP_SHARE;
    }
    advance(qp, step);
}

int qp_interior_run(Qp *qp, double tolerance, bool *reached) {
    double best = INFINITY, least_infeasibility = INFINITY;
    for (int iteration = 0, idle = 0;; iteration++) {
        double infeasibility, error = measure(qp, &infeasibility);
        idle++;
        if (error < 0.9 * best || infeasibility < 0.5 * least_infeasibility) {
            idle = 0;
            best = smaller(best, error);
            least_infeasibility = smaller(least_infeasibility, infeasibility);
        }
        *reached = error <= tolerance;
        if (error < NEAR)
            qp_offer(qp, &qp->inner);
        bool diverges = !isfinite(error) || (best < NEAR && error > DIVERGENCE * best);
        if (*reached || diverges || idle == IDLE_ITERATIONS || iteration == MOST_ITERATIONS ||
            context_is_overdue(qp->context))
            return RAVINE_OK;
        bool sound;
        TRY(factorise(qp, qp_balance(qp, &qp->inner), &sound));
        if (!sound)
            return RAVINE_OK;
        predict_and_correct(qp);
    }
}

/* Tapia's indicator: in the last step, the slack of a bound that holds fell faster than its dual.
 */
void qp_interior_guess(Qp *qp) {
    vector_copy(qp->size, qp->inner.v, qp->active.v);
    for (int k = 0; k < qp->size; k++) {
        const BoundSide *side = &qp->sides[qp->inner.w[k] < 0];
        bool holds = side->slack_step[k] * side->dual[k] < side->dual_step[k] * side->slack[k];
        qp->active.w[k] = holds || qp_is_equality(qp, k) ? qp->inner.w[k] : 0;
    }
}
