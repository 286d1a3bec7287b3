/* The proximal method of multipliers, with semismooth Newton steps and an exact line search. About
 * a centre (z0, w0) it minimises
 *     f(z) + proximity |z - z0|^2 / 2 + stiffness dist(v - w0 / stiffness, bounds)^2 / 2,
 * whose multipliers are w = w0 + stiffness (bound - v) on the bounds that hold. With a high
 * stiffness this acts as an active-set method that needs no independent rows. */
#include "core/project/qp_state.h"

#include "core/linalg/vector.h"

#include <math.h>

/* The proximity falls while the centre's moves shrink by less than the same factor. */
enum { IDLE_ROUNDS = 4, FALL = 100, MOST_FALLS = 3 };

/* 1 / stiffness and the proximity, in balanced units. */
static const double SOFTNESS = 1e-7, PROXIMITY = 1e-6;

typedef struct {
    double stiffness, proximity;
    int steps_left;
    bool stale; /* the factor is of other bounds or weights */
} Round;

static double lower(const Qp *qp, int k) {
    return qp->sides[0].bound[k];
}

static double upper(const Qp *qp, int k) {
    return qp->sides[1].bound[k];
}

static bool is_fixed(const Qp *qp, int k) {
    return k < qp->columns && qp_is_equality(qp, k);
}

/* Steps update the pressures, since a new product with the stiffness would lose half the digits. */
static void centre(Qp *qp, const Round *round) {
    const QpPoint *point = &qp->active;
    vector_copy(qp->columns, point->v, qp->centre);
    for (int k = 0; k < qp->size; k++) {
        qp->pressure[k] = point->w[k] + round->stiffness * (lower(qp, k) - point->v[k]);
        qp->pressure[qp->size + k] = point->w[k] + round->stiffness * (upper(qp, k) - point->v[k]);
    }
}

/* Sets w and the gradient, and counts the bounds that were taken or let go. */
static int choose_bounds(Qp *qp, const Round *round, bool as_guessed) {
    const double *below = qp->pressure, *above = qp->pressure + qp->size;
    double *w = qp->active.w;
    int changes = 0;
    for (int k = 0; k < qp->size; k++) {
        int held = as_guessed ? (w[k] > 0) - (w[k] < 0) : (below[k] > 0) - (above[k] < 0);
        if (qp_is_equality(qp, k))
            held = 1;
        changes += held != qp->held[k];
        qp->held[k] = (signed char)held;
        w[k] = held > 0 ? below[k] : held < 0 ? above[k] : 0;
    }
    qp_evaluate(qp, &qp->active);
    for (int j = 0; j < qp->columns; j++)
        qp->residual[j] += round->proximity * (qp->active.v[j] - qp->centre[j]);
    return changes;
}

static int factorise(Qp *qp, const Round *round, bool *sound) {
    for (int k = 0; k < qp->size; k++) {
        if (k >= qp->columns)
            qp->diagonal[k] = qp->held[k] ? 1 / round->stiffness : SADDLE_OUT;
        else if (is_fixed(qp, k))
            qp->diagonal[k] = SADDLE_OUT;
        else
            qp->diagonal[k] = round->proximity + (qp->held[k] ? round->stiffness : 0);
    }
    return saddle_factor(qp->saddle, qp->diagonal, sound);
}

/* Leaves the step of v in `rate`. */
static void find_direction(Qp *qp, const Round *round) {
    for (int k = 0; k < qp->size; k++)
        qp->step[k] = k < qp->columns ? -qp->residual[k] : 0;
    saddle_solve(qp->saddle, qp->step);
    for (int k = 0; k < qp->size; k++)
        qp->rate[k] = k < qp->columns && !is_fixed(qp, k) ? qp->step[k] : 0;
    sparse_add_product(&qp->scaled.matrix, 1, qp->rate, qp->rate + qp->columns);
    for (int k = qp->columns; k < qp->size; k++)
        if (qp->held[k])
            qp->rate[k] = qp->step[k] / round->stiffness;
}

static double search_line(Qp *qp, const Round *round) {
    static const double LONGEST_STEP = 1e6;
    double slope = vector_dot(qp->columns, qp->residual, qp->rate);
    if (!(slope < 0))
        return 1;
    /* A Newton step's curvature is minus its slope; the kinks add to that. */
    Ramps ramps = {slope, -slope, LONGEST_STEP, 0, qp->kinks};
    for (int k = 0; k < qp->size; k++) {
        double fall = round->stiffness * qp->rate[k], weight = fall * qp->rate[k];
        double below = qp->pressure[k], above = qp->pressure[qp->size + k];
        if (qp->held[k]) {
            ramps_add(&ramps, 0, fall, below, above, -weight);
        } else {
            ramps_add(&ramps, 0, fall, -INFINITY, below, weight);
            ramps_add(&ramps, 0, fall, above, INFINITY, weight);
        }
    }
    return ramps_root(&ramps);
}

static void advance(Qp *qp, const Round *round, double step) {
    vector_add(qp->columns, step, qp->rate, qp->active.v);
    vector_add(qp->size, -step * round->stiffness, qp->rate, qp->pressure);
    vector_add(qp->size, -step * round->stiffness, qp->rate, qp->pressure + qp->size);
}

/* Minimises about one centre. When guessing, the first step is a full one on the bounds in w. */
static int minimise(Qp *qp, Round *round, bool guessing, bool *sound) {
    centre(qp, round);
    round->stale |= choose_bounds(qp, round, guessing) > 0;
    for (bool full = guessing; round->steps_left-- > 0; full = false) {
        if (round->stale)
            TRY(factorise(qp, round, sound));
        if (!*sound)
            break;
        find_direction(qp, round);
        advance(qp, round, full ? 1 : search_line(qp, round));
        int changes = choose_bounds(qp, round, false);
        round->stale = changes > 0;
        /* Each wrong guess takes about a step to mend. */
        if (full && changes > round->steps_left)
            round->steps_left = 0;
        if (!round->stale || context_is_overdue(qp->context))
            break;
    }
    return RAVINE_OK;
}

int qp_newton_run(Qp *qp, bool guessing, int most_steps) {
    const QpPoint *point = &qp->active;
    for (int j = 0; j < qp->columns; j++)
        if (point->w[j] != 0 || is_fixed(qp, j))
            point->v[j] = point->w[j] < 0 ? upper(qp, j) : lower(qp, j);
    qp_evaluate(qp, point);
    Balance balance = qp_balance(qp, point);
    double best = INFINITY, last_move = INFINITY;
    Round round = {balance.highest / SOFTNESS, balance.usual * PROXIMITY, most_steps, true};
    bool sound = true;
    for (int idle = 0, falls = 0; round.steps_left > 0 && idle < IDLE_ROUNDS && sound;) {
        TRY(minimise(qp, &round, guessing, &sound));
        guessing = false;
        double error = qp_offer(qp, point);
        if (error <= QP_TARGET || !isfinite(error) || context_is_overdue(qp->context))
            break;
        double move = vector_distance(qp->columns, point->v, qp->centre);
        idle = error < 0.5 * best || move < 0.1 * last_move ? 0 : idle + 1;
        if (move > last_move / FALL && falls++ < MOST_FALLS) {
            round.proximity /= FALL;
            round.stale = true;
        }
        best = smaller(best, error);
        last_move = move;
    }
    return RAVINE_OK;
}
