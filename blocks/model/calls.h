/* A callback block as functions of z = (x, y): an objective to minimise, constraints, and the
 * finite sides of its rows. Every call of the user's functions is made and checked here. */
#ifndef BLOCKS_MODEL_CALLS_H
#define BLOCKS_MODEL_CALLS_H

#include "blocks/model/functions.h"
#include "blocks/model/model.h"
#include "core/base/memory.h"

/* In place of a constraint's number. */
enum { THE_OBJECTIVE = -1 };

typedef struct {
    const Model *model;
    const Block *block; /* set by whoever calls, for the messages */
    const Program *program;
    const BlockFunctions *functions;
    int size, linked, constraint_count;
    double *lower, *upper; /* of z; those of x are the master's */

    /* Side i requires (column i of `sides`).z + offset[i] <= 0. An equality has two flat sides,
     * one after the other. */
    Sparse sides;
    double *offset;
    bool *flat;

    double work;
    double *scratch; /* a slope that nobody wants, or two numbers a row */
    Arena arena;
} Calls;

/* The caller closes it, after a failure too. */
int calls_open(const Model *model, const Shape *shape, Calls *calls);
void calls_close(Calls *calls);

/* Evaluates the objective or a constraint. The value is INFINITY if it or the slope is infinite. */
int calls_evaluate(Calls *calls, int which, const double *z, double *value, double *slope);

static inline double calls_side(const Calls *calls, int side, const double *z) {
    return sparse_column_dot(&calls->sides, side, z) + calls->offset[side];
}

/* By how much any other arithmetic may judge a side differently at z. */
double side_rounding(const Calls *calls, int side, const double *z);

static inline bool calls_are_overdue(const Calls *calls) {
    return context_is_overdue(calls->model->context);
}

/* The most by which a row or a constraint is violated, over its largest term or a floor. The terms
 * of a constraint are those of its linearisation. */
typedef struct {
    double reported; /* the floor is 1 */
    double miss;     /* it is the largest slope if that is less, so a small unit hides nothing */
} Violation;

int calls_violation(Calls *calls, const double *z, Violation *violation);

/* Compares all subgradients at z with finite differences, which stay within the bounds of y. Those
 * of a `fenced` objective stay within the inequalities too. */
int calls_check(Calls *calls, const double *z, bool fenced);

/* As sample_steepness, for the objective, and fenced likewise. */
int calls_steepness(Calls *calls, const double *z, bool fenced, double *steepness);

/* Has the value RAVINE_CALLBACK_ERROR, and puts the block's name before the cause. */
#define FAIL_CALLBACK(calls, ...)                                                        \
    (context_set_message((calls)->model->context, __VA_ARGS__), calls_name_cause(calls), \
     RAVINE_CALLBACK_ERROR)
void calls_name_cause(const Calls *calls);

#endif
