/* Convex quadratic programs on CHOLMOD: an interior-point method from a cold start, and proximal
 * Newton steps for the exact finish and for warm starts. */
#ifndef CORE_PROJECT_QP_H
#define CORE_PROJECT_QP_H

#include "core/linalg/program.h"

typedef struct Qp Qp;

typedef enum {
    QP_OPTIMAL,    /* the point is feasible, and its duals prove it optimal */
    QP_INFEASIBLE, /* `dual` is a Farkas ray, or zero if two bounds cross */
    QP_UNBOUNDED,  /* `primal` is feasible, and the objective falls for ever along `ray` */
    QP_STOPPED     /* by the deadline or by rounding; the point is the best that was found */
} QpStatus;

/* The arrays belong to the Qp, and last until its next solve. */
typedef struct {
    QpStatus status;
    const double *primal, *dual, *ray;
    double objective, violation; /* as program_objective and program_violation give them */
    double bound;                /* from dual_bound, so it may be -INFINITY */
    double work;                 /* counted, in units of about one multiplication */
} QpResult;

/* `program` outlives the Qp. Its numbers may change between solves, but not its patterns. Its
 * Hessian is convex, and may be empty. */
int qp_create(Context *context, const Program *program, Qp **qp);
void qp_destroy(Qp *qp);

/* The length of a warm start, which is two numbers a column and one a row. */
int qp_start_length(const Qp *qp);

/* Stores the last solve's point as a warm start. */
void qp_save_start(const Qp *qp, double *start);

/* `start` may be NULL. */
int qp_solve(Qp *qp, const double *start, QpResult *result);

#endif
