/* The public functions that describe a problem to ravine_minimize and read its result. */
#include "core/minimize/handle.h"

#include "core/base/memory.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Every method keeps dense square matrices, which take 3.2 GB each at this size. */
enum { LARGEST_DIMENSION = 20000 };

const char *figure_name(int figure) {
    static const char *const NAMES[FIGURE_COUNT] = {
        "objective", "value",   "max_violation",     "iterations", "evaluations",
        "restarts",  "penalty", "penalty_increases", "seconds"};
    return NAMES[figure];
}

void handle_forget_result(Handle *handle) {
    handle->outcome = MINIMIZE_UNSOLVED;
    vector_fill(FIGURE_COUNT, NAN, handle->figures);
}

static void pass_line(void *data, int level, const char *line) {
    const Handle *handle = data;
    if (handle->log && (level == RAVINE_LOG_WARNING || !handle->options.quiet))
        handle->log(handle->log_data, level, line);
}

ravine_minimizer *ravine_minimizer_create(void) {
    Handle *handle = NEW(Handle, 1);
    if (!handle)
        return NULL;
    handle->context.log = pass_line;
    handle->context.log_data = handle;
    options_init(&handle->options, &handle->context);
    handle_forget_result(handle);
    return handle;
}

void ravine_minimizer_destroy(ravine_minimizer *minimizer) {
    if (!minimizer)
        return;
    options_free(&minimizer->options);
    entries_free(&minimizer->entries);
    free(minimizer->bounds);
    free(minimizer->rows);
    free(minimizer);
}

ravine_options *ravine_minimizer_options(ravine_minimizer *minimizer) {
    return &minimizer->options;
}

const char *ravine_minimizer_error(const ravine_minimizer *minimizer) {
    return minimizer->context.message;
}

void ravine_minimizer_set_log(ravine_minimizer *minimizer, ravine_log_function *log, void *data) {
    minimizer->log = log;
    minimizer->log_data = data;
}

void ravine_minimizer_set_monitor(ravine_minimizer *minimizer, ravine_minimizer_monitor *monitor,
                                  void *data) {
    minimizer->monitor = monitor;
    minimizer->monitor_data = data;
}

int ravine_minimizer_set_function(ravine_minimizer *minimizer, int dimension, ravine_oracle *oracle,
                                  void *data) {
    if (!oracle)
        return FAIL(&minimizer->context, RAVINE_BAD_INPUT, "the function is NULL");
    if (dimension < 1 || dimension > LARGEST_DIMENSION)
        return FAIL(&minimizer->context, RAVINE_BAD_INPUT,
                    "the dimension must be from 1 to %d, not %d", LARGEST_DIMENSION, dimension);
    minimizer->dimension = dimension;
    minimizer->function = oracle;
    minimizer->data = data;
    free(minimizer->bounds);
    minimizer->bounds = NULL;
    minimizer->row_count = minimizer->entries.count = 0;
    handle_forget_result(minimizer);
    return RAVINE_OK;
}

static int require_function(Handle *handle) {
    return handle->function ? RAVINE_OK
                            : FAIL(&handle->context, RAVINE_BAD_INPUT,
                                   "set the function before its bounds and rows");
}

/* Bounds that cross are no error: they make the problem infeasible. */
static int read_range(Handle *handle, const char *what, int index, double lower, double upper,
                      Interval *range) {
    if (!(lower < INFINITE_BOUND && upper > -INFINITE_BOUND))
        return FAIL(&handle->context, RAVINE_BAD_INPUT, "%s %d has the bounds %g and %g", what,
                    index, lower, upper);
    *range = (Interval){lower > -INFINITE_BOUND ? lower : -INFINITY,
                        upper < INFINITE_BOUND ? upper : INFINITY};
    return RAVINE_OK;
}

int ravine_minimizer_set_bounds(ravine_minimizer *minimizer, const double *lower,
                                const double *upper) {
    TRY(require_function(minimizer));
    Interval *bounds = NEW(Interval, minimizer->dimension);
    int code = bounds ? RAVINE_OK : FAIL_MEMORY(&minimizer->context);
    bool any = false;
    for (int j = 0; code == RAVINE_OK && j < minimizer->dimension; j++) {
        code = read_range(minimizer, "variable", j, lower ? lower[j] : -INFINITY,
                          upper ? upper[j] : INFINITY, &bounds[j]);
        any = any || isfinite(bounds[j].lower) || isfinite(bounds[j].upper);
    }
    if (code == RAVINE_OK) {
        free(minimizer->bounds);
        minimizer->bounds = any ? bounds : NULL;
    }
    if (minimizer->bounds != bounds)
        free(bounds);
    return code;
}

static int add_entries(Handle *handle, int count, const int *indices, const double *values) {
    Context *context = &handle->context;
    int row = handle->row_count;
    if (count < 0 || (count > 0 && !(indices && values)))
        return FAIL(context, RAVINE_BAD_INPUT, "row %d has a negative count or a NULL array", row);
    for (int k = 0; k < count; k++) {
        if (indices[k] < 0 || indices[k] >= handle->dimension)
            return FAIL(context, RAVINE_BAD_INPUT, "row %d names variable %d, of %d", row,
                        indices[k], handle->dimension);
        if (!(fabs(values[k]) < INFINITE_BOUND))
            return FAIL(context, RAVINE_BAD_INPUT, "row %d has the coefficient %g", row, values[k]);
        TRY(entries_add(context, &handle->entries, row, indices[k], values[k]));
    }
    return RAVINE_OK;
}

int ravine_minimizer_add_row(ravine_minimizer *minimizer, int count, const int *indices,
                             const double *values, double lower, double upper) {
    TRY(require_function(minimizer));
    int row = minimizer->row_count, entries = minimizer->entries.count;
    TRY(RESERVE(&minimizer->context, minimizer->rows, minimizer->row_capacity, row + 1L));
    TRY(read_range(minimizer, "row", row, lower, upper, &minimizer->rows[row]));
    int code = add_entries(minimizer, count, indices, values);
    if (code == RAVINE_OK)
        minimizer->row_count++;
    else
        minimizer->entries.count = entries;
    return code;
}

const char *ravine_minimizer_status(const ravine_minimizer *minimizer) {
    static const char *const NAMES[] = {
        [MINIMIZE_UNSOLVED] = "unsolved",       [MINIMIZE_CONVERGED] = "converged",
        [MINIMIZE_INFEASIBLE] = "infeasible",   [MINIMIZE_LIMIT] = "limit",
        [MINIMIZE_INTERRUPTED] = "interrupted", [MINIMIZE_STALLED] = "stalled"};
    return NAMES[minimizer->outcome];
}

double ravine_minimizer_result(const ravine_minimizer *minimizer, const char *name) {
    for (int figure = 0; name && figure < FIGURE_COUNT; figure++)
        if (strcmp(name, figure_name(figure)) == 0 && isfinite(minimizer->figures[figure]))
            return minimizer->figures[figure];
    return NAN;
}
