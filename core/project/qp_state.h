/* What the files of the QP solver share. They work on a scaled copy of the program, and treat
 * columns and rows alike: v = (z, Az) has bounds, and multipliers w with cost + Hz = w_z + A'w_A.
 */
#ifndef CORE_PROJECT_QP_STATE_H
#define CORE_PROJECT_QP_STATE_H

#include "core/base/memory.h"
#include "core/linalg/saddle.h"
#include "core/project/qp.h"
#include "core/project/ramps.h"

/* The lower or the upper bounds. A slack is sign (v - bound), and w sums sign dual. */
typedef struct {
    double sign;
    double *bound;
    bool *present; /* finite, and not equal to the other bound */
    double *slack, *dual, *slack_step, *dual_step, *target, *last_target;
} BoundSide;

typedef struct {
    double *v, *w;
} QpPoint;

/* The size of multipliers over that of values, which sets the units of the proximal terms. */
typedef struct {
    double usual;   /* of the terms that make up the objective now */
    double highest; /* with the prices, such as penalties, that rows could rise to */
} Balance;

struct Qp {
    Context *context;
    const Program *source;
    Program scaled; /* its bounds are in `sides` */
    int columns, size;
    double *scale; /* the source's v over the scaled one */
    double cost_scale;
    Saddle *saddle;
    double *diagonal, *step;
    double *residual;      /* cost + Hz - w_z - A'w_A */
    double objective_size; /* the sum of its terms' sizes */

    BoundSide sides[2];
    QpPoint inner;    /* the interior-point method's */
    double *weight;   /* sum of dual / slack */
    double *pull;     /* the step of w is pull - weight (the step of v) */
    QpPoint active;   /* the Newton method's */
    double *pressure; /* what w would be on each lower bound, then on each upper one */
    double *rate, *centre;
    signed char *held; /* 1 on a lower bound, -1 on an upper one, or 0 */
    Kink *kinks;

    /* Unscaled: the best point so far, the one being judged, and a direction. */
    QpPoint best, trial;
    double *ray, *work;
    double error; /* the best point's violation or relative gap, whichever is larger */
    QpResult result;
    Arena arena;
};

/* A point with this error ends the solve. */
#define QP_TARGET 1e-11

static inline bool qp_is_equality(const Qp *qp, int k) {
    return qp->sides[0].bound[k] == qp->sides[1].bound[k];
}

/* qp_scaling.c */
void qp_choose_scales(Qp *qp);
void qp_load(Qp *qp);

/* qp_point.c. Sets Az in v and the residual, and returns z'Hz. */
double qp_evaluate(Qp *qp, const QpPoint *point);

Balance qp_balance(const Qp *qp, const QpPoint *point);

/* Judges a point on the source program, keeps it if it is the best, and returns its error. */
double qp_offer(Qp *qp, const QpPoint *point);

/* qp_interior.c. The start is cold, or from an earlier optimum in `inner`. */
int qp_interior_start(Qp *qp);
void qp_interior_resume(Qp *qp);

/* Goes on until the relative error is under `tolerance`, or no longer falls. */
int qp_interior_run(Qp *qp, double tolerance, bool *reached);

/* Sets `active` from `inner`, with no multiplier on a bound that does not seem to hold. */
void qp_interior_guess(Qp *qp);

/* qp_newton.c. Goes on from `active`. If `guessing`, its multipliers tell which bounds hold, and
 * the run ends early if too many of them are wrong. */
int qp_newton_run(Qp *qp, bool guessing, int most_steps);

#endif
