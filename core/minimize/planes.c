/* A cut with slope g is the point (g, height) of the conjugate's graph. The origin is kept at the
 * record, so a height is how far the cut lies under the record there, the paper's omega is zero,
 * and no height is negative, which makes its upward ray redundant. `radius` is the unit of x. */
#include "core/minimize/planes.h"

#include "core/linalg/vector.h"
#include "core/minimize/corral.h"
#include "core/minimize/search.h"

#include <math.h>

enum {
    /* The hull's size, in rows of a corral's matrix. Two corrals can pin only half of it. */
    POINTS_PER_ROW = 4,
    /* The run has stalled after this many iterations a row without a fall of the tolerance. */
    PATIENCE_PER_ROW = 20,
    CLIP_DOUBLINGS = 60
};

/* The radius grows after a step that made this share of its predicted fall. */
static const double GOOD_SHARE = 0.5, GROWTH = 2;

/* It shrinks after a step whose cut lies further under the record than the predicted fall. */
static const double SHRINK = 0.9;

/* A slope this many times the corral's mean is a penalty's wall, which steps of any length hit.
 * The radius then shrinks by this share over as many steps as there are rows. */
static const double WALL_STEEPNESS = 3, WALL_SHRINK = 0.5;

/* A smaller radius makes the corral better conditioned. */
static const double STUCK_SHRINK = 0.1;

/* A function that is still falling this many first steps away has no minimum. */
static const double ENDLESS = 1e24;

/* See planes.h. */
static const double REACH = 10;

/* Kelley's LP is the projection with a remote radius, this many times the usual one. It counts as
 * bounded if its solution lies within a share of that, and is then right to about that share. */
static const double REMOTE = 100, BOUNDED_SHARE = 0.1;

/* Each probe of the clipping search adds its cut, so a rough search loses nothing. */
static const double CLIP_SHARE = 0.5;

typedef struct {
    const Oracle *oracle;
    const MinimizerSettings *settings;
    Minimum *minimum;
    bool clipping;
    Hull hull;
    Corral nearest, remote;
    long *last_use; /* of each point, in evaluations */
    int newest;     /* point */
    double *best, *first, *trial, *subgradient;
    double *origin, *step; /* the current iteration's */
    double radius;
    double floor;  /* Kelley's lower bound, the paper's -v, or -INFINITY */
    bool expected; /* nothing but the newest point can change the next step */
} PlanesRun;

/* An empty place in the hull, or that of the point that has been out of use longest. */
static int free_point(PlanesRun *run) {
    int oldest = 0;
    for (int point = 0; point < run->hull.count; point++) {
        if (run->nearest.is_member[point] || (run->clipping && run->remote.is_member[point]))
            run->last_use[point] = run->minimum->evaluations;
        if (run->last_use[point] < run->last_use[oldest])
            oldest = point;
    }
    return run->hull.count < run->hull.capacity ? run->hull.count++ : oldest;
}

/* Adds the cut at `trial`, and moves the origin there if it is a record. */
static void add_cut(PlanesRun *run, double value) {
    Hull *hull = &run->hull;
    int n = hull->dimension;
    double *move = run->trial, fall = run->minimum->value - value;
    for (int i = 0; i < n; i++) {
        double x = run->trial[i];
        move[i] = x - run->best[i];
        run->best[i] = fall > 0 ? x : run->best[i];
    }
    if (fall > 0) {
        for (int point = 0; point < hull->count; point++) {
            double rise = vector_dot(n, hull_slope(hull, point), move);
            hull->heights[point] = larger(hull->heights[point] - fall - rise, 0);
        }
        run->minimum->value = value;
        run->minimum->resolution = minimizer_resolution(n, run->best, value, run->subgradient);
    }
    int point = run->newest = free_point(run);
    vector_copy(n, run->subgradient, hull_slope(hull, point));
    hull->norms[point] = vector_norm(n, run->subgradient);
    hull->heights[point] = fall > 0 ? 0 : larger(fall + vector_dot(n, run->subgradient, move), 0);
    run->last_use[point] = run->minimum->evaluations;
}

/* Evaluates at origin + t step. `value` is INFINITY where there is no cut. */
static int evaluate(PlanesRun *run, double t, double *value) {
    int n = run->hull.dimension;
    vector_copy(n, run->origin, run->trial);
    vector_add(n, t, run->step, run->trial);
    run->minimum->evaluations++;
    TRY(run->oracle->evaluate(run->oracle->data, run->trial, value, run->subgradient));
    if (isfinite(*value) && isfinite(vector_norm(n, run->subgradient)))
        add_cut(run, *value);
    else
        *value = INFINITY;
    return RAVINE_OK;
}

/* The most that the corral's aggregate cut lets the function fall within `distance`. */
static double gap_within(const Corral *corral, double distance) {
    return corral->height + distance * corral->norm;
}

/* lambda (f(origin + step / lambda) - floor), just after f was evaluated there. */
static Probe perspective(const PlanesRun *run, double lambda, double value) {
    double slope = vector_dot(run->hull.dimension, run->subgradient, run->step);
    return (Probe){lambda, lambda * (value - run->floor), value - run->floor - slope / lambda};
}

static int probe_perspective(void *data, Probe *probe) {
    double value;
    TRY(evaluate(data, 1 / probe->t, &value));
    *probe = perspective(data, probe->t, value);
    return RAVINE_OK;
}

/* Minimises the perspective over lambda >= 1, which pulls the step back until its cut lies no
 * lower than the floor at the origin. */
static int clip(PlanesRun *run, double value) {
    Probe first = perspective(run, 1, value);
    Bracket bracket = {probe_perspective, run, .low = first};
    if (!isfinite(first.value) || first.slope >= 0)
        return RAVINE_OK;
    TRY(bracket_expand(&bracket, 1, CLIP_DOUBLINGS));
    return bracket_is_closed(&bracket) ? bracket_narrow(&bracket, first.value, CLIP_SHARE)
                                       : RAVINE_OK;
}

/* Finds the separating plane, and the floor. True if they show the record to be a minimum. */
static bool separate(PlanesRun *run, double tolerance) {
    Corral *nearest = &run->nearest, *remote = &run->remote;
    double travelled = vector_distance(run->hull.dimension, run->best, run->first);
    double reach = REACH * larger(run->settings->first_step, travelled);
    if (!corral_solve(nearest, run->radius) && run->expected)
        corral_solve(nearest, run->radius *= STUCK_SHRINK);
    while (gap_within(nearest, reach) > tolerance && gap_within(nearest, run->radius) <= tolerance)
        corral_solve(nearest, run->radius *= GROWTH);
    if (gap_within(nearest, reach) <= tolerance)
        return true;
    run->floor = -INFINITY;
    if (!run->clipping)
        return false;
    double far = REMOTE * run->radius;
    corral_solve(remote, far);
    if (far * remote->norm < BOUNDED_SHARE * remote->height)
        run->floor = run->minimum->value - gap_within(remote, far);
    return gap_within(remote, reach) <= tolerance;
}

static void adapt_radius(PlanesRun *run, double fall, double predicted) {
    const Hull *hull = &run->hull;
    double radius = run->radius;
    if (!isfinite(fall))
        run->radius /= GROWTH;
    else if (fall > GOOD_SHARE * predicted)
        run->radius *= GROWTH;
    else if (fall <= 0 && hull->norms[run->newest] > WALL_STEEPNESS * run->nearest.mean_norm)
        run->radius *= 1 - WALL_SHRINK / run->nearest.qr.rows;
    else if (fall <= 0 && hull->heights[run->newest] > predicted)
        run->radius *= SHRINK;
    run->expected = fall <= 0 && run->radius == radius;
}

/* The paper's step -z/xi, cut to the radius. As no height is negative, the cut at a shorter step
 * separates too. */
static int take_step(PlanesRun *run) {
    const Corral *nearest = &run->nearest;
    int n = run->hull.dimension;
    double factor = run->radius / larger(nearest->height / run->radius, nearest->norm);
    for (int i = 0; i < n; i++)
        run->step[i] = -factor * nearest->slope[i];
    vector_copy(n, run->best, run->origin);
    double record = run->minimum->value, value;
    TRY(evaluate(run, 1, &value));
    adapt_radius(run, record - value, gap_within(nearest, factor * nearest->norm));
    return clip(run, value);
}

static double gap_tolerance(const PlanesRun *run) {
    double relative = run->settings->relative_tolerance * larger(fabs(run->minimum->value), 1);
    return larger(larger(run->settings->value_tolerance, relative), run->minimum->resolution);
}

static int iterate(const Context *context, PlanesRun *run) {
    const Oracle *oracle = run->oracle;
    const MinimizerSettings *settings = run->settings;
    Minimum *minimum = run->minimum;
    double milestone = minimum->value;
    for (int idle = 0; idle / PATIENCE_PER_ROW < run->nearest.qr.rows; idle++) {
        double tolerance = gap_tolerance(run);
        bool converged = separate(run, tolerance);
        if (converged || minimum->iterations >= settings->iteration_limit) {
            minimum->status = converged ? MINIMUM_CONVERGED : MINIMUM_LIMIT;
            break;
        }
        minimum->endless = run->radius > ENDLESS * settings->first_step;
        if (minimum->endless || !(run->radius > 0))
            break;
        TRY(take_step(run));
        minimum->iterations++;
        if (minimizer_must_end(context, oracle, minimum, run->best)) {
            minimum->status = MINIMUM_WATCHED;
            break;
        }
        if (minimum->value < milestone - tolerance) {
            milestone = minimum->value;
            idle = 0;
        }
    }
    return RAVINE_OK;
}

static int start(Context *context, PlanesRun *run) {
    int n = run->hull.dimension;
    vector_copy(n, run->best, run->first);
    vector_copy(n, run->best, run->origin);
    double value;
    TRY(evaluate(run, 0, &value));
    if (!isfinite(value))
        return FAIL(context, RAVINE_CALLBACK_ERROR,
                    "the value or the subgradient at the starting point is not finite");
    return iterate(context, run);
}

static int minimize(Context *context, const Oracle *oracle, const MinimizerSettings *settings,
                    bool clipping, double *x, Minimum *minimum) {
    int n = oracle->dimension, capacity = POINTS_PER_ROW * (n + 2);
    *minimum = (Minimum){.status = MINIMUM_STALLED, .value = INFINITY};
    Arena arena = {0};
    PlanesRun run = {.oracle = oracle,
                     .settings = settings,
                     .minimum = minimum,
                     .clipping = clipping,
                     .hull = {.dimension = n,
                              .capacity = capacity,
                              .slopes = ARENA_NEW(&arena, double, (ptrdiff_t)capacity *n),
                              .norms = ARENA_NEW(&arena, double, capacity),
                              .heights = ARENA_NEW(&arena, double, capacity)},
                     .last_use = ARENA_NEW(&arena, long, capacity),
                     .best = x,
                     .first = ARENA_NEW(&arena, double, n),
                     .origin = ARENA_NEW(&arena, double, n),
                     .step = ARENA_NEW(&arena, double, n),
                     .trial = ARENA_NEW(&arena, double, n),
                     .subgradient = ARENA_NEW(&arena, double, n),
                     .radius = settings->first_step};
    corral_allocate(&run.nearest, &arena, &run.hull);
    if (clipping)
        corral_allocate(&run.remote, &arena, &run.hull);
    int code = arena_check(context, &arena);
    if (code == RAVINE_OK)
        code = start(context, &run);
    arena_free(&arena);
    return code;
}

int spm_minimize(Context *context, const Oracle *oracle, const MinimizerSettings *settings,
                 double *x, Minimum *minimum) {
    return minimize(context, oracle, settings, false, x, minimum);
}

int spaclip_minimize(Context *context, const Oracle *oracle, const MinimizerSettings *settings,
                     double *x, Minimum *minimum) {
    return minimize(context, oracle, settings, true, x, minimum);
}
