/* Sets up a quadratic program, and chooses among its methods until one has an answer. */
#include "core/project/qp_state.h"

#include "core/base/tolerances.h"
#include "core/linalg/vector.h"
#include "core/project/proof.h"
#include "core/project/rays.h"

#include <math.h>
#include <stdlib.h>

/* Newton steps allowed from a warm start, from an interior point, and as the last resort. */
enum { WARM_STEPS = 12, FINISH_STEPS = 20, LAST_STEPS = 300 };

/* The interior-point method pauses at these errors to try for an exact finish. */
static const double PAUSES[] = {1e-7, 1e-9, 1e-11, 1e-13};

/* A scaled value this close to a bound lies on it. */
static const double HOLDING = 1e-7;

/* An optimum whose bound takes this share of the objective on trust is tested for a ray. */
static const double DOUBTFUL_LEAK = 1e-8;

static double *take(Qp *qp, int per_variable) {
    return ARENA_NEW(&qp->arena, double, (ptrdiff_t)per_variable * qp->size);
}

static QpPoint take_point(Qp *qp) {
    return (QpPoint){take(qp, 1), take(qp, 1)};
}

static BoundSide take_side(Qp *qp, double sign) {
    return (BoundSide){.sign = sign,
                       .bound = take(qp, 1),
                       .present = ARENA_NEW(&qp->arena, bool, qp->size),
                       .slack = take(qp, 1),
                       .dual = take(qp, 1),
                       .slack_step = take(qp, 1),
                       .dual_step = take(qp, 1),
                       .target = take(qp, 1),
                       .last_target = take(qp, 1)};
}

static int build(Qp *qp) {
    double **vectors[] = {&qp->scale, &qp->diagonal, &qp->step,   &qp->residual, &qp->weight,
                          &qp->pull,  &qp->rate,     &qp->centre, &qp->ray};
    for (int k = 0; k < COUNT_OF(vectors); k++)
        *vectors[k] = take(qp, 1);
    qp->pressure = take(qp, 2);
    qp->work = take(qp, 2);
    qp->sides[0] = take_side(qp, 1);
    qp->sides[1] = take_side(qp, -1);
    qp->inner = take_point(qp);
    qp->active = take_point(qp);
    qp->best = take_point(qp);
    qp->trial = take_point(qp);
    qp->held = ARENA_NEW(&qp->arena, signed char, qp->size);
    qp->kinks = ARENA_NEW(&qp->arena, Kink, 2 * (ptrdiff_t)qp->size);
    TRY(arena_check(qp->context, &qp->arena));
    TRY(program_copy(qp->context, qp->source, &qp->scaled));
    qp_choose_scales(qp);
    return saddle_create(qp->context, &qp->scaled, &qp->saddle);
}

int qp_create(Context *context, const Program *program, Qp **qp) {
    *qp = NEW(Qp, 1);
    if (!*qp)
        return FAIL_MEMORY(context);
    int columns = program->matrix.columns;
    **qp = (Qp){.context = context,
                .source = program,
                .columns = columns,
                .size = columns + program->matrix.rows};
    int code = build(*qp);
    if (code != RAVINE_OK) {
        qp_destroy(*qp);
        *qp = NULL;
    }
    return code;
}

void qp_destroy(Qp *qp) {
    if (!qp)
        return;
    program_free(&qp->scaled);
    saddle_destroy(qp->saddle);
    arena_free(&qp->arena);
    free(qp);
}

int qp_start_length(const Qp *qp) {
    return qp->columns + qp->size;
}

void qp_save_start(const Qp *qp, double *start) {
    vector_copy(qp->columns, qp->best.v, start);
    /* An interior point has a multiplier on every bound. Only those that hold are of use. */
    for (int k = 0; k < qp->size; k++) {
        double w = qp->best.w[k], v = qp->best.v[k] / qp->scale[k];
        bool holds = fabs(v - qp->sides[w < 0].bound[k]) <= HOLDING * (1 + fabs(v));
        start[qp->columns + k] = holds || qp_is_equality(qp, k) ? w : 0;
    }
}

static bool finished(const Qp *qp, double error) {
    return qp->error <= error || context_is_overdue(qp->context);
}

static void load_start(Qp *qp, const double *start, const QpPoint *point) {
    for (int k = 0; k < qp->size; k++) {
        double w = start[qp->columns + k] * qp->scale[k] * qp->cost_scale;
        point->w[k] = isfinite(qp->sides[w < 0].bound[k]) ? w : 0;
    }
    for (int j = 0; j < qp->columns; j++) {
        double lower = qp->sides[0].bound[j], upper = qp->sides[1].bound[j], w = point->w[j];
        point->v[j] = w > 0 ? lower : w < 0 ? upper : clamp(start[j] / qp->scale[j], lower, upper);
    }
}

static int follow_path(Qp *qp) {
    bool reached = true;
    for (int pause = 0; pause < COUNT_OF(PAUSES) && reached && !finished(qp, QP_TARGET); pause++) {
        TRY(qp_interior_run(qp, PAUSES[pause], &reached));
        qp_interior_guess(qp);
        TRY(qp_newton_run(qp, true, FINISH_STEPS));
    }
    return RAVINE_OK;
}

static int solve_warm(Qp *qp, const double *start) {
    qp_load(qp);
    load_start(qp, start, &qp->active);
    TRY(qp_newton_run(qp, true, WARM_STEPS));
    if (finished(qp, NOISE_TOLERANCE))
        return RAVINE_OK;
    load_start(qp, start, &qp->inner);
    qp_interior_resume(qp);
    return follow_path(qp);
}

static int solve_cold(Qp *qp) {
    qp_choose_scales(qp);
    qp_load(qp);
    TRY(qp_interior_start(qp));
    return follow_path(qp);
}

/* Without an optimum, the simplex method looks for a proof that there is none. */
static int explain(Qp *qp) {
    bool feasible, found;
    TRY(find_feasible_point(qp->context, qp->source, qp->trial.v, qp->trial.w + qp->columns,
                            &feasible, &found));
    if (found && feasible)
        TRY(find_descent_ray(qp->context, qp->source, qp->ray, &found));
    if (!found)
        return RAVINE_OK;
    QpPoint proof = qp->trial;
    qp->trial = qp->best;
    qp->best = proof;
    qp->result.status = feasible ? QP_UNBOUNDED : QP_INFEASIBLE;
    qp->result.objective = program_objective(qp->source, proof.v);
    qp->result.violation = program_violation(qp->source, proof.v, qp->work);
    qp->result.bound = -INFINITY;
    return RAVINE_OK;
}

/* Where the best point is feasible but proves too little, the simplex method finds exact duals for
 * the objective's tangent there. */
static int repair_duals(Qp *qp) {
    const QpPoint *point = &qp->active;
    bool found;
    TRY(find_tangent_duals(qp->context, qp->source, qp->best.v, point->w + qp->columns, &found));
    for (int k = 0; k < qp->size; k++) {
        point->v[k] = qp->best.v[k] / qp->scale[k];
        point->w[k] = (k < qp->columns ? qp->best.w : point->w)[k] * qp->scale[k] * qp->cost_scale;
    }
    if (found)
        qp_offer(qp, point);
    return RAVINE_OK;
}

static int persevere(Qp *qp) {
    qp_save_start(qp, qp->work);
    load_start(qp, qp->work, &qp->active);
    TRY(qp_newton_run(qp, false, LAST_STEPS));
    return finished(qp, NOISE_TOLERANCE) ? RAVINE_OK : repair_duals(qp);
}

/* Far enough along a ray, its slope passes for rounding in the Hessian's terms. */
static bool may_lie_on_ray(const Qp *qp) {
    return dual_leak(qp->source, qp->best.v, qp->best.w + qp->columns) >
           DOUBTFUL_LEAK * larger(1, fabs(qp->result.objective));
}

static int run(Qp *qp, const double *start) {
    if (bounds_cross(qp->source))
        return explain(qp);
    if (start)
        TRY(solve_warm(qp, start));
    if (!finished(qp, NOISE_TOLERANCE))
        TRY(solve_cold(qp));
    if (!finished(qp, NOISE_TOLERANCE) || (qp->error <= NOISE_TOLERANCE && may_lie_on_ray(qp)))
        TRY(explain(qp));
    if (qp->result.status == QP_STOPPED && !finished(qp, NOISE_TOLERANCE))
        TRY(persevere(qp));
    if (qp->result.status == QP_STOPPED && qp->error <= NOISE_TOLERANCE)
        qp->result.status = QP_OPTIMAL;
    return RAVINE_OK;
}

int qp_solve(Qp *qp, const double *start, QpResult *result) {
    double work = saddle_work(qp->saddle);
    qp->error = INFINITY;
    qp->result = (QpResult){
        .status = QP_STOPPED, .objective = INFINITY, .violation = INFINITY, .bound = -INFINITY};
    TRY(run(qp, start));
    *result = qp->result;
    result->primal = qp->best.v;
    result->dual = qp->best.w + qp->columns;
    result->ray = qp->ray;
    result->work = saddle_work(qp->saddle) - work;
    return RAVINE_OK;
}
