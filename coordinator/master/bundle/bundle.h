/* The proximal bundle method, on a master problem and an oracle that a driver gives it. */
#ifndef COORDINATOR_MASTER_BUNDLE_BUNDLE_H
#define COORDINATOR_MASTER_BUNDLE_BUNDLE_H

#include "coordinator/master/bundle/penalty.h"
#include "coordinator/master/bundle/proximal.h"
#include "coordinator/master/problem/lower_bound.h"
#include "coordinator/master/solvers/methods.h"

typedef enum {
    BUNDLE_RUNNING,
    BUNDLE_FINISHED, /* as its aim has it */
    BUNDLE_STOPPED,  /* by a limit or a request */
    BUNDLE_STALLED,
    BUNDLE_EMPTY_BLOCK,
    BUNDLE_UNBOUNDED_BLOCK
} BundleState;

/* A point that has been evaluated, with f0 and X. */
typedef struct {
    double *z;
    Valuation at;
} Point;

typedef struct Bundle Bundle;

/* What a driver wants. It may place this at the start of a structure of its own. */
typedef struct Aim {
    double (*tolerance)(const Bundle *bundle); /* a decrease below this is as good as none */
    bool (*accepts)(const Bundle *bundle, const Point *point); /* as the best point */
    bool (*is_reached)(const Bundle *bundle);
    /* Is told of each evaluation that ran to its end. */
    int (*observe)(const Bundle *bundle);
} Aim;

struct Bundle {
    MasterProblem *master;
    BlockOracle *oracle;
    const Method *method;
    const Aim *aim;
    const Task *task;

    BundleState state;
    Point centre, last, best;
    Evaluation evaluation; /* of the last point, whose gradient includes that of f0 */
    Trial trial;
    LowerBound bound;

    ProximalControl proximal;
    PenaltyControl penalty;
    SolverMemory memory;
    int idle_steps, barren_steps; /* in a row: that changed nothing; that gained little */
    Arena arena;
};

/* Completes a bundle whose first five fields are set. The caller frees it, after a failure too. */
int bundle_create(Bundle *bundle, PenaltyRule rule);
void bundle_free(Bundle *bundle);

/* Evaluates the trial point as the first centre. */
int bundle_begin(Bundle *bundle);

/* One iteration. */
int bundle_iterate(Bundle *bundle);

/* Iterates until the state changes, or gives up as stalled after `limit` iterations. */
int bundle_finish(Bundle *bundle, double limit);

/* The part of an iteration after the trial point has been proposed. */
int bundle_advance(Bundle *bundle);

/* Solves the model over all of X, for a run that ends early. */
int bundle_last_bound(Bundle *bundle);

/* evaluate.c */

/* Evaluates z into `last`, and keeps it if it is the best. `retreat` is as in an OracleRequest. */
int bundle_evaluate(Bundle *bundle, const double *z, double ceiling, double retreat);

/* Makes the last point the centre. */
int bundle_move_centre(Bundle *bundle);

/* Raises the coefficients of the blocks that are violated at the centre, or at the last point. */
int bundle_raise(Bundle *bundle, Evidence evidence, bool at_centre);

/* Raises them if the last point fails Laptin's test, or a step from `before` shows them too low. */
int bundle_review_step(Bundle *bundle, const Valuation *before, double ratio);

/* stopping.c */

/* Whether a point may stand as feasible. */
bool bundle_is_feasible(const Bundle *bundle, const Point *point);

/* The figures by which an iteration's progress is told. */
typedef struct {
    double value, best, bound;
    int raises;
} Milestone;

Milestone bundle_standing(const Bundle *bundle);
void bundle_watch_for_stall(Bundle *bundle, Milestone before);

/* Sets the state if the aim is reached, and returns whether the method still runs. */
bool bundle_goes_on(Bundle *bundle);

#endif
