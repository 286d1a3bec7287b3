#include "coordinator/claims/claim.h"
#include "coordinator/master/bound.h"
#include "coordinator/master/penalty_rules.h"
#include "coordinator/master/state.h"
#include "coordinator/master/step.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

/* The goals other than the cost need only the sign of their optimum. */
static const double SIGN_GAP = 0.5;

/* A direction must lower the cost by this share of the gradient's norm. */
static const double LEAST_DESCENT = 1e-7;

/* The search on a sample ends when it expects this share of what it has gained. */
static const double SAMPLE_GAP = 0.01;

enum { IDLE_LIMIT = 4, BARREN_LIMIT = 100 };

static void allocate_point(Search *search, Point *point) {
    *point = (Point){.z = ARENA_NEW(&search->arena, double, search->n), .value = INFINITY};
}

int search_create(Run *run, Goal goal, Search *search) {
    int n = run->pool.dimension;
    *search = (Search){.run = run,
                       .context = run_setup(run)->context,
                       .method = goal == GOAL_COST ? &run->method : method_for_proofs(&run->method),
                       .n = n,
                       .goal = goal,
                       .phase = "",
                       .pace = {.steepness = 2, .effort = 1, .reach = INFINITY},
                       .proof.bound = -INFINITY};
    TRY(region_create(run_setup(run)->model, goal, &search->region));
    TRY(bundle_create(search->context, n, run->pool.group_count, &search->bundle));
    int rows = search->region.program.matrix.rows;
    allocate_point(search, &search->centre);
    allocate_point(search, &search->last);
    allocate_point(search, &search->best);
    search->gradient = ARENA_NEW(&search->arena, double, n);
    search->candidate = ARENA_NEW(&search->arena, double, n);
    search->pace.pressure = ARENA_NEW(&search->arena, double, n);
    search->origin = ARENA_NEW(&search->arena, double, n);
    search->scratch = ARENA_NEW(&search->arena, double, n);
    search->row_dual = ARENA_NEW(&search->arena, double, rows);
    search->proof.multipliers = ARENA_NEW(&search->arena, double, run->pool.group_count);
    search->proof.point = ARENA_NEW(&search->arena, double, n);
    search->proof.row_dual = ARENA_NEW(&search->arena, double, rows);
    return arena_check(search->context, &search->arena);
}

void search_free(Search *search) {
    region_free(&search->region);
    bundle_free(&search->bundle);
    arena_free(&search->arena);
    bytes_free(&search->tangent_points);
    free(search->proof.weights);
    *search = (Search){0};
}

void search_convert(Search *search, const Units *from) {
    const Units *to = &search->run->pool.units;
    double *factor = search->scratch, value_factor = from->cost / to->cost;
    for (int j = 0; j < search->n; j++) {
        factor[j] = from->column[j] / to->column[j];
        search->candidate[j] *= factor[j];
        search->best.z[j] *= factor[j];
    }
    bundle_rescale(&search->bundle, factor, value_factor);
    double length_factor = vector_typical_size(search->n, factor);
    search->pace.move *= length_factor;
    search->pace.weight *= value_factor / (length_factor * length_factor);
    search->best.value *= value_factor;
    search->best.cost *= value_factor;
    search->run->outer_bound *= value_factor;
}

double search_tolerance(const Search *search) {
    const Point *point = isfinite(search->best.value) ? &search->best : &search->centre;
    double size = isfinite(point->value) ? fabs(point->cost) : 0;
    if (search->goal == GOAL_FEASIBILITY)
        return isfinite(point->value) ? SIGN_GAP * point->value : 0;
    if (search->goal == GOAL_RECESSION)
        return larger(LEAST_DESCENT * search->first_slope, SIGN_GAP * smaller(size, -point->value));
    double unit = search->region.value_unit;
    return claim_tolerance(search->region.model, run_options(search->run)->gap, unit * size) / unit;
}

int search_model_value(Search *search, const double *z, double *value) {
    TRY(region_cost(&search->region, z, value, search->scratch));
    *value += bundle_evaluate(&search->bundle, z);
    return RAVINE_OK;
}

int search_measure_fall(Search *search) {
    double value;
    TRY(search_model_value(search, search->candidate, &value));
    search->fall = search->centre.value - value;
    return RAVINE_OK;
}

int search_settle_candidate(Search *search) {
    ProjectionStatus status;
    TRY(region_project(&search->region, search->candidate, &status));
    if (status != PROJECTION_FOUND)
        vector_copy(search->n, search->centre.z, search->candidate);
    return search_measure_fall(search);
}

/* The first step is a tenth of the point's length. */
static void choose_first_weight(Search *search) {
    Pace *pace = &search->pace;
    double length = larger(vector_norm(search->n, search->centre.z) / 10, 1);
    search->first_slope = vector_norm(search->n, search->gradient);
    pace->first_weight = (search->first_slope > 0 ? search->first_slope : 1) / length;
    if (pace->weight == 0) {
        vector_copy(search->n, search->gradient, pace->pressure);
        pace->weight = pace->first_weight;
        pace->move = length;
        pace->reach = search->run->has_functions ? INFINITY : length;
    }
}

int search_begin(Search *search) {
    search->state = SEARCH_RUNNING;
    search->idle_steps = search->barren_steps = search->pace.good_steps = 0;
    search->centre.value = INFINITY;
    vector_copy(search->n, search->candidate, search->centre.z);
    vector_copy(search->n, search->candidate, search->origin);
    TRY(search_visit(search, search->candidate, (Visit){0}));
    if (search->last.value == INFINITY) {
        search->state = search->state == SEARCH_RUNNING ? SEARCH_STALLED : search->state;
        return RAVINE_OK;
    }
    TRY(search_move_centre(search));
    search->first_value = search->centre.value;
    choose_first_weight(search);
    return search->n > 0 ? search_gather_floors(search) : RAVINE_OK;
}

/* The excess is worth the proof's multipliers, which the coefficients may be far above. */
static bool is_optimal(const Search *search, const Point *point) {
    const Proof *proof = &search->proof;
    double unit = search->region.value_unit;
    double multiplier = vector_max_norm(search->bundle.group_count, proof->multipliers);
    double debt = point->debt + smaller(multiplier * point->excess, point->paid) +
                  region_debt(&search->region, point->z, proof->row_dual);
    Figures figures = {unit * point->cost, point->violation, point->miss, unit * debt,
                       unit * proof->bound};
    return claim_optimal(search->region.model, run_options(search->run)->gap, figures);
}

bool search_gap_is_closed(const Search *search) {
    const Point *point = search->goal == GOAL_COST ? &search->best : &search->centre;
    double tolerance = search_tolerance(search), bound = search->proof.bound;
    if (search->goal == GOAL_COST)
        return isfinite(point->value) && is_optimal(search, point);
    if (search->goal == GOAL_RECESSION)
        return bound >= -2 * LEAST_DESCENT * search->first_slope;
    return point->value - bound <= tolerance;
}

static int propose(Search *search) {
    Seconds *seconds = &run_setup(search->run)->result->seconds;
    double start = clock_seconds(), others = seconds->blocks + seconds->bound;
    TRY(search->method->propose(search));
    seconds->master += clock_seconds() - start - (seconds->blocks + seconds->bound - others);
    return RAVINE_OK;
}

/* Where a block is violated its value may be only an estimate from below, which later cuts pass. */
static int lift_centre(Search *search) {
    Point *centre = &search->centre;
    double value = -INFINITY;
    if (centre->violated)
        TRY(search_model_value(search, centre->z, &value));
    if (value > centre->value) {
        centre->paid += value - centre->value;
        centre->value = value;
    }
    return RAVINE_OK;
}

static bool sample_is_spent(const Search *search) {
    double gained = search->first_value - search->centre.value;
    return search->fall <= larger(search->pace.cramped ? 0 : SAMPLE_GAP * gained,
                                  search_tolerance(search) / 10) &&
           !search->centre.violated;
}

typedef struct {
    double value, best, bound;
    int raises;
} Standing;

static Standing take_standing(const Search *search) {
    return (Standing){search->centre.value, search->best.value, search->proof.bound,
                      search->raises};
}

static void watch_for_stall(Search *search, Standing before, int new_cuts) {
    Standing now = take_standing(search);
    double little = 0.01 * search_tolerance(search);
    bool gained = now.raises > before.raises || now.value < before.value - little ||
                  now.best < before.best - little || now.bound > before.bound + little;
    search->barren_steps = gained ? 0 : search->barren_steps + 1;
    search->idle_steps = gained || new_cuts > 0 ? 0 : search->idle_steps + 1;
    if (search->idle_steps >= IDLE_LIMIT || search->barren_steps >= BARREN_LIMIT + 2 * search->n ||
        (search->n == 0 && !gained))
        search->state = SEARCH_STALLED;
}

static bool has_ended(Search *search) {
    if (search->state == SEARCH_RUNNING && search_gap_is_closed(search))
        search->state = SEARCH_CONVERGED;
    return search->state != SEARCH_RUNNING;
}

int search_step(Search *search) {
    Standing before = take_standing(search);
    bundle_prune(&search->bundle, search->centre.z, 1e6 * run_options(search->run)->cut_memory);
    TRY(lift_centre(search));
    TRY(propose(search));
    if (search->sample && sample_is_spent(search))
        search->state = SEARCH_CONVERGED;
    if (has_ended(search))
        return RAVINE_OK;
    bool exact = search->fall <= search_tolerance(search) || search->idle_steps > 0;
    if (exact)
        TRY(bound_or_descend(search));
    if (has_ended(search))
        return RAVINE_OK;
    TRY(raise_before_sweep(search, exact));
    TRY(take_step(search, exact, search->raises > before.raises));
    if (!has_ended(search))
        watch_for_stall(search, before, search->new_cuts);
    return RAVINE_OK;
}

int search_finish(Search *search, int step_limit) {
    for (int step = 0; step < step_limit && search->state == SEARCH_RUNNING; step++)
        TRY(search_step(search));
    if (search->state == SEARCH_RUNNING)
        search->state = SEARCH_STALLED;
    return RAVINE_OK;
}
