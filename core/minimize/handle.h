/* What is behind ravine_minimizer. */
#ifndef CORE_MINIMIZE_HANDLE_H
#define CORE_MINIMIZE_HANDLE_H

#include "core/base/options.h"
#include "core/linalg/sparse.h"
#include "ravine/minimize.h"

typedef enum {
    MINIMIZE_UNSOLVED,
    MINIMIZE_CONVERGED,
    MINIMIZE_INFEASIBLE,
    MINIMIZE_LIMIT,
    MINIMIZE_INTERRUPTED,
    MINIMIZE_STALLED
} MinimizeStatus;

/* The numbers of a result, in the order of the JSON. */
enum {
    FIGURE_OBJECTIVE,
    FIGURE_VALUE,
    FIGURE_MAX_VIOLATION,
    FIGURE_ITERATIONS,
    FIGURE_EVALUATIONS,
    FIGURE_RESTARTS,
    FIGURE_PENALTY,
    FIGURE_PENALTY_INCREASES,
    FIGURE_SECONDS,
    FIGURE_COUNT
};

const char *figure_name(int figure);

typedef struct {
    double lower, upper;
} Interval;

typedef struct ravine_minimizer {
    Context context;
    Options options;
    ravine_log_function *log;
    void *log_data;
    ravine_minimizer_monitor *monitor;
    void *monitor_data;

    int dimension;
    ravine_oracle *function;
    void *data;
    Interval *bounds; /* NULL if there are none */
    Interval *rows;
    int row_count, row_capacity;
    Entries entries;

    MinimizeStatus outcome;
    double figures[FIGURE_COUNT];
} Handle;

void handle_forget_result(Handle *handle);

#endif
