/* The r-algorithm's iteration: a direction, a search along it, and a dilation. */
#include "core/minimize/ralg.h"

#include "core/linalg/vector.h"
#include "core/minimize/dilation.h"
#include "core/minimize/search.h"

#include <math.h>

enum {
    PATIENT_STEPS = 12, /* after these a search doubles its step, as h was far too short */
    DOUBLINGS = 80,     /* a search that is still falling after these has no end */
    BISECTIONS = 60,    /* more than a double can tell apart */
    /* The iterations that count as recent: these, and one more for so many variables. */
    LEAST_MEMORY = 8,
    VARIABLES_PER_MEMORY = 4
};

static const double OVERSHOOT_SHRINK = 0.95;

/* The exact search stops this close to the minimum, as a share of the fall. */
static const double EXACT_SHARE = 1e-10;

/* The exact search often does not move at all, which must not make its first step collapse. */
static const double EXACT_SHRINK = 0.9;

/* B only shrinks. It starts afresh at this share of its first size, before squares underflow. */
static const double LEAST_SCALE = 1e-60;

typedef struct {
    const Oracle *oracle;
    const MinimizerSettings *settings;
    Minimum *minimum;
    Dilation dilation;
    double *x, *best, *trial, *subgradient;
    double value;
    double step;    /* h */
    double best_t;  /* where the current search set a record, or 0 */
    double *recent; /* the values at the ends of the last `memory` searches */
    int memory;
} RalgRun;

static int evaluate_on_line(RalgRun *run, Probe *probe) {
    const Oracle *oracle = run->oracle;
    int n = oracle->dimension;
    vector_copy(n, run->x, run->trial);
    vector_add(n, probe->t, run->dilation.direction, run->trial);
    TRY(oracle->evaluate(oracle->data, run->trial, &probe->value, run->subgradient));
    probe->slope = vector_dot(n, run->subgradient, run->dilation.direction);
    return RAVINE_OK;
}

static int probe_line(void *data, Probe *probe) {
    RalgRun *run = data;
    const Oracle *oracle = run->oracle;
    run->minimum->evaluations++;
    TRY(oracle->line ? oracle->line->probe(oracle->data, probe->t, &probe->value, &probe->slope)
                     : evaluate_on_line(run, probe));
    if (probe->value < run->minimum->value && isfinite(probe->value)) {
        run->minimum->value = probe->value;
        run->best_t = probe->t;
    }
    return RAVINE_OK;
}

static double highest_recent(const RalgRun *run) {
    double highest = run->value;
    for (int k = 0; k < run->memory; k++)
        highest = larger(highest, run->recent[k]);
    return highest;
}

/* Fixed steps can overshoot a steep wall by so much that the run diverges. To insist on a fall
 * takes twice the probes, so a search may end as high as any recent one did. */
static int step_back(RalgRun *run, Bracket *bracket) {
    double highest = highest_recent(run), ceiling = highest + run->minimum->resolution;
    if (bracket->high.value > ceiling)
        run->step *= OVERSHOOT_SHRINK;
    for (int k = 0; k < BISECTIONS && bracket->high.value > ceiling; k++) {
        double middle = (bracket->low.t + bracket->high.t) / 2;
        if (!(middle > bracket->low.t && middle < bracket->high.t))
            break;
        TRY(bracket_probe(bracket, middle));
    }
    return RAVINE_OK;
}

static int search_adaptively(RalgRun *run, Bracket *bracket) {
    const MinimizerSettings *settings = run->settings;
    int steps = 0;
    while (!bracket_is_closed(bracket) && steps < PATIENT_STEPS + DOUBLINGS) {
        if (steps >= PATIENT_STEPS)
            run->step *= 2;
        TRY(bracket_probe(bracket, bracket->low.t + run->step));
        if (++steps % settings->growth_interval == 0)
            run->step *= settings->step_growth;
    }
    if (steps == 1)
        run->step *= settings->step_shrink;
    return bracket_is_closed(bracket) ? step_back(run, bracket) : RAVINE_OK;
}

static int search_exactly(RalgRun *run, Bracket *bracket) {
    TRY(bracket_expand(bracket, run->step, DOUBLINGS));
    if (!bracket_is_closed(bracket))
        return RAVINE_OK;
    TRY(bracket_narrow(bracket, run->value, EXACT_SHARE));
    run->step = larger(bracket->high.t, EXACT_SHRINK * run->step);
    return RAVINE_OK;
}

/* Ends with a probe just past the line's minimum, or just inside the function's domain. */
static int search(RalgRun *run, Bracket *bracket) {
    const Oracle *oracle = run->oracle;
    if (oracle->line)
        TRY(oracle->line->aim(oracle->data, run->x, run->dilation.direction));
    TRY(run->settings->exact_search ? search_exactly(run, bracket)
                                    : search_adaptively(run, bracket));
    if (!bracket_is_closed(bracket))
        return RAVINE_OK;
    double end = isfinite(bracket->high.value) ? bracket->high.t : bracket->low.t;
    return end == bracket->last.t ? RAVINE_OK : bracket_probe(bracket, end);
}

/* Searches along the direction, and moves x and the subgradient to the search's end. `blocked`
 * tells that the slope never turned. */
static int advance(RalgRun *run, double *t, bool *blocked) {
    const Oracle *oracle = run->oracle;
    int n = oracle->dimension;
    Bracket bracket = {probe_line, run, .low = {0, run->value, run->dilation.slope}};
    run->best_t = 0;
    int code = search(run, &bracket);
    if (run->best_t > 0) {
        vector_copy(n, run->x, run->best);
        vector_add(n, run->best_t, run->dilation.direction, run->best);
    }
    TRY(code);
    *t = bracket.last.t;
    run->minimum->endless = !bracket_is_closed(&bracket);
    *blocked = run->minimum->endless || !isfinite(bracket.high.value);
    vector_add(n, *t, run->dilation.direction, run->x);
    run->value = run->recent[run->minimum->iterations % run->memory] = bracket.last.value;
    return oracle->line ? oracle->line->settle(oracle->data, run->subgradient) : RAVINE_OK;
}

/* Starts B afresh, with a first step of `length` in the original space. Returns |direction|. */
static double restart(RalgRun *run, double length) {
    dilation_reset(&run->dilation, run->settings->basis, run->subgradient);
    double scale = vector_norm(run->oracle->dimension, run->dilation.direction);
    run->step = scale > 0 ? length / scale : 0;
    return scale;
}

/* Whether the changes of the recent values and the fall along a step are both negligible. */
static bool is_flat(const RalgRun *run) {
    double size = fabs(run->minimum->value);
    double noise =
        larger(run->minimum->resolution, run->settings->relative_tolerance * larger(size, 1));
    return highest_recent(run) - run->minimum->value <= noise &&
           -run->dilation.slope * run->step <= noise;
}

static int iterate(const Context *context, RalgRun *run, MinimumStatus *status) {
    const Oracle *oracle = run->oracle;
    const MinimizerSettings *settings = run->settings;
    Minimum *minimum = run->minimum;
    double scale = restart(run, settings->first_step), least_scale = LEAST_SCALE * scale;
    /* From a kink every step may rise, so the first ones may, by the fall that is predicted. */
    vector_fill(run->memory, run->value - run->dilation.slope * run->step, run->recent);
    while (run->dilation.slope < 0 && isfinite(scale)) {
        *status = MINIMUM_LIMIT;
        if (minimum->iterations >= settings->iteration_limit)
            return RAVINE_OK;
        minimum->resolution =
            minimizer_resolution(oracle->dimension, run->x, run->value, run->subgradient);
        double t;
        bool blocked;
        TRY(advance(run, &t, &blocked));
        minimum->iterations++;
        double length = larger(t, run->step) * scale;
        if (minimizer_must_end(context, oracle, minimum, run->best))
            *status = MINIMUM_WATCHED;
        else if (blocked)
            *status = MINIMUM_STALLED;
        else if (length <= settings->step_tolerance || is_flat(run))
            *status = MINIMUM_CONVERGED;
        if (*status != MINIMUM_LIMIT)
            return RAVINE_OK;
        dilation_update(&run->dilation, settings->dilation, run->subgradient);
        scale = vector_norm(oracle->dimension, run->dilation.direction);
        if (!(scale > least_scale && run->dilation.slope < 0))
            scale = restart(run, length);
    }
    *status = run->dilation.slope == 0 ? MINIMUM_CONVERGED : MINIMUM_STALLED;
    return RAVINE_OK;
}

static int start(Context *context, RalgRun *run) {
    const Oracle *oracle = run->oracle;
    int n = oracle->dimension;
    vector_copy(n, run->best, run->x);
    run->minimum->evaluations++;
    TRY(oracle->evaluate(oracle->data, run->x, &run->value, run->subgradient));
    if (!isfinite(run->value) || !isfinite(vector_norm(n, run->subgradient)))
        return FAIL(context, RAVINE_CALLBACK_ERROR,
                    "the value or the subgradient at the starting point is not finite");
    run->minimum->value = run->value;
    return iterate(context, run, &run->minimum->status);
}

int ralg_minimize(Context *context, const Oracle *oracle, const MinimizerSettings *settings,
                  double *x, Minimum *minimum) {
    int n = oracle->dimension, memory = LEAST_MEMORY + n / VARIABLES_PER_MEMORY;
    *minimum = (Minimum){.status = MINIMUM_STALLED, .value = INFINITY};
    Arena arena = {0};
    RalgRun run = {.oracle = oracle,
                   .settings = settings,
                   .minimum = minimum,
                   .x = ARENA_NEW(&arena, double, n),
                   .best = x,
                   .recent = ARENA_NEW(&arena, double, memory),
                   .memory = memory,
                   .trial = ARENA_NEW(&arena, double, n),
                   .subgradient = ARENA_NEW(&arena, double, n)};
    dilation_allocate(&run.dilation, &arena, n, settings->basis ? settings->basis_size : n);
    int code = arena_check(context, &arena);
    if (code == RAVINE_OK)
        code = start(context, &run);
    arena_free(&arena);
    return code;
}
