/* The default settings, and the tests that end any minimiser. */
#include "core/minimize/minimizer.h"

#include "core/base/memory.h"
#include "core/minimize/planes.h"
#include "core/minimize/ralg.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A value is a sum of many terms; a point is rounded once a step. */
enum { VALUE_ROUNDINGS = 16, POINT_ROUNDINGS = 1 };

static const struct {
    const char *name;
    Minimizer *run;
} MINIMIZERS[] = {
    {"ralg", ralg_minimize},
    {"spm", spm_minimize},
    {"spaclip", spaclip_minimize},
};

MinimizerSettings minimizer_defaults(void) {
    return (MinimizerSettings){.iteration_limit = 100000,
                               .first_step = 1,
                               .step_tolerance = 1e-11,
                               .value_tolerance = 1e-9,
                               .dilation = 3,
                               .step_shrink = 0.95,
                               .step_growth = 1.1,
                               .growth_interval = 3};
}

void minimizer_apply_options(const Options *options, MinimizerSettings *settings) {
    if (!isnan(options->dilation))
        settings->dilation = options->dilation;
    if (!isnan(options->step_shrink))
        settings->step_shrink = options->step_shrink;
    if (!isnan(options->step_growth))
        settings->step_growth = options->step_growth;
    if (options->growth_interval > 0)
        settings->growth_interval = options->growth_interval;
    if (options->line_search != 0)
        settings->exact_search = true;
}

bool minimizer_must_end(const Context *context, const Oracle *oracle, const Minimum *minimum,
                        const double *best) {
    return (oracle->watch &&
            oracle->watch(oracle->data, minimum->iterations, best, minimum->value)) ||
           context_is_overdue(context);
}

double minimizer_resolution(int dimension, const double *x, double value, const double *slope) {
    double terms = 0;
    for (int i = 0; i < dimension; i++)
        terms += fabs(slope[i] * x[i]);
    return DBL_EPSILON * (VALUE_ROUNDINGS * fabs(value) + POINT_ROUNDINGS * terms);
}

Minimizer *minimizer_find(const char *name) {
    for (int i = 0; name && i < COUNT_OF(MINIMIZERS); i++)
        if (strcmp(name, MINIMIZERS[i].name) == 0)
            return MINIMIZERS[i].run;
    return NULL;
}
