/* What a ravine_solver holds. */
#ifndef COORDINATOR_HANDLE_HANDLE_H
#define COORDINATOR_HANDLE_HANDLE_H

#include "blocks/model/model.h"
#include "coordinator/handle/journal.h"
#include "coordinator/ranks/ranks.h"
#include "coordinator/task/result.h"
#include "core/base/options.h"
#include "ravine/solver.h"

#include <stdatomic.h>

typedef struct ravine_solver {
    Context context;
    Options options;
    Ranks ranks;
    Model model;
    Result result;
    Journal journal;
    double read_seconds; /* of the last ravine_read, until a solve has counted it */

    ravine_monitor *monitor;
    void *monitor_data;
    struct UserMethod *user_methods;
    atomic_int requests; /* REQUEST_* bits */

    struct Run *run;           /* kept for the next, warm, solve; or NULL */
    struct Report *report;     /* the trace of the running solve; or NULL */
    struct Solution *solution; /* the blocks' values and duals; or NULL */
    struct json_t *findings;   /* more members of the JSON result, such as a conflict; or NULL */
} Solver;

void solver_forget_solution(Solver *solver);

/* Frees the result and the solution, and leaves the solver "unsolved". Keeps the run. */
void solver_forget_result(Solver *solver);

/* As ravine_read, but under the context's deadline it may return CODE_OVERDUE. */
int solver_read(Solver *solver, const char *path);

#endif
