/* The one interface of the minimisers of a convex function given by an oracle. */
#ifndef CORE_MINIMIZE_MINIMIZER_H
#define CORE_MINIMIZE_MINIMIZER_H

#include "core/base/options.h"

#include <stdbool.h>

/* For a function that is cheaper along a line. */
typedef struct {
    /* The next probes are at x + t direction. */
    int (*aim)(void *data, const double *x, const double *direction);
    /* The value and the slope in t. */
    int (*probe)(void *data, double t, double *value, double *slope);
    /* A subgradient at the last probe, which is where the next line starts. */
    int (*settle)(void *data, double *subgradient);
} LineOracle;

/* A code other than RAVINE_OK from any of these functions ends the run, and is returned. */
typedef struct {
    int dimension;
    ravine_oracle *evaluate;
    const LineOracle *line; /* may be NULL */
    /* May be NULL. Called after each iteration with the record; true ends the run. */
    bool (*watch)(void *data, int iteration, const double *best, double best_value);
    void *data;
} Oracle;

typedef struct {
    int iteration_limit;
    double first_step;      /* about the distance to the minimum */
    double step_tolerance;  /* stop once an iteration moves less than this */
    double value_tolerance; /* the separating plane methods stop once they estimate this gap */
    /* A share of max(1, |record|). It widens that gap, and the r-algorithm stops once its recent
     * values all lie within it. */
    double relative_tolerance;

    /* The r-algorithm alone. */
    double dilation;     /* alpha */
    double step_shrink;  /* q1 */
    double step_growth;  /* q2 */
    int growth_interval; /* nh */
    bool exact_search;
    /* If not NULL, `basis_size` vectors of the oracle's dimension, one after another, that start
     * the dilation matrix. The run stays in their span. */
    const double *basis;
    int basis_size;
} MinimizerSettings;

typedef enum { MINIMUM_CONVERGED, MINIMUM_LIMIT, MINIMUM_WATCHED, MINIMUM_STALLED } MinimumStatus;

typedef struct {
    MinimumStatus status;
    bool endless; /* it stalled because the function seems to fall without end */
    double value;
    double resolution; /* changes of the value below this are rounding, and were not pursued */
    int iterations;
    long evaluations;
} Minimum;

/* Starts at `x`, where the value must be finite, and leaves the best point there, even after a
 * failure. Elsewhere a value that is not finite counts as a step too far. A function that falls
 * without end gives MINIMUM_STALLED and a remote point. */
typedef int Minimizer(Context *context, const Oracle *oracle, const MinimizerSettings *settings,
                      double *x, Minimum *minimum);

MinimizerSettings minimizer_defaults(void);

/* Overlays those options of the group "ralg" that are not left at their defaults. */
void minimizer_apply_options(const Options *options, MinimizerSettings *settings);

/* After an iteration: whether the oracle's watch or the context's deadline ends the run. */
bool minimizer_must_end(const Context *context, const Oracle *oracle, const Minimum *minimum,
                        const double *best);

/* How much rounding blurs a value: its own, and that of x through the slope. */
double minimizer_resolution(int dimension, const double *x, double value, const double *slope);

/* "ralg", "spm" or "spaclip"; otherwise NULL. */
Minimizer *minimizer_find(const char *name);

#endif
