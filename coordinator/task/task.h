/* One solve as a method gets it: what to solve, on which ranks, and where its findings go. */
#ifndef COORDINATOR_TASK_TASK_H
#define COORDINATOR_TASK_TASK_H

#include "coordinator/task/result.h"
#include "coordinator/task/solution.h"
#include "core/base/options.h"
#include "ravine/method.h"

typedef struct UserMethod {
    struct UserMethod *next;
    ravine_method *minimize;
    void *data;
    char name[];
} UserMethod;

typedef struct {
    Context *context; /* with the deadline */
    const Options *options;
    Ranks *ranks;
    Model *model; /* with its units; its held blocks change when blocks move */
    Result *result;
    Solution *solution; /* all zeros, to be filled */
    bool proofs_only;   /* fill it only for an infeasible or unbounded model */
    const UserMethod *user_methods;
    const double *start; /* linking values to begin at, NaN where there is none; or NULL */
    /* What the method is to reach: the user's gap and the usual tolerances, or less. */
    double gap, feasibility, ray_tolerance;
    int attempt; /* how many earlier ones made a claim that did not hold */
    /* Called on rank 0 after each sweep, with `result` up to date. */
    int (*observe)(void *data);
    void *data;
} Task;

/* Collective. Gives every rank the figures and the point. The coefficients stay on rank 0. */
int task_share_result(const Task *task);

#endif
