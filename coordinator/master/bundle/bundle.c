/* The iteration: propose a trial point, prove a bound if it promises little, evaluate it, and take
 * a serious or a null step. */
#include "coordinator/master/bundle/bundle.h"

#include "coordinator/master/parameters.h"
#include "coordinator/master/solvers/exact.h"

#include <math.h>

int bundle_create(Bundle *bundle, PenaltyRule rule) {
    int n = bundle->master->n;
    Arena *arena = &bundle->arena;
    bundle->centre = (Point){ARENA_NEW(arena, double, n), .at.value = INFINITY};
    bundle->last = (Point){ARENA_NEW(arena, double, n), .at.value = INFINITY};
    bundle->best = (Point){ARENA_NEW(arena, double, n), .at.value = INFINITY};
    bundle->evaluation.gradient = ARENA_NEW(arena, double, n);
    bundle->trial.z = ARENA_NEW(arena, double, n);
    bundle->memory = solver_memory_new(n, arena);
    bundle->penalty.rule = rule;
    TRY(arena_check(bundle->master->context, arena));
    return lower_bound_create(bundle->master, &bundle->bound);
}

void bundle_free(Bundle *bundle) {
    lower_bound_free(&bundle->bound);
    arena_free(&bundle->arena);
}

int bundle_begin(Bundle *bundle) {
    int n = bundle->master->n;
    const BlockOracle *oracle = bundle->oracle;
    const double *gradient = bundle->evaluation.gradient;
    vector_copy(n, bundle->trial.z, bundle->centre.z);
    TRY(bundle_evaluate(bundle, bundle->trial.z, INFINITY, 0));
    if (bundle->last.at.value == INFINITY) {
        bundle->state = bundle->state == BUNDLE_RUNNING ? BUNDLE_STALLED : bundle->state;
        return RAVINE_OK;
    }
    TRY(bundle_move_centre(bundle));
    bundle->memory.first_slope = vector_norm(n, gradient);
    if (vector_max_norm(n, bundle->memory.reduced_gradient) == 0)
        vector_copy(n, gradient, bundle->memory.reduced_gradient);
    proximal_start(&bundle->proximal, n, bundle->centre.z, bundle->memory.first_slope,
                   oracle->is_curved, oracle->keeps_bases);
    return n > 0 ? oracle->add_floors(bundle->oracle, bundle->master->cuts) : RAVINE_OK;
}

static Subproblem subproblem_of(const Bundle *bundle) {
    const ProximalControl *proximal = &bundle->proximal;
    return (Subproblem){bundle->master,
                        bundle->centre.z,
                        bundle->centre.at.value,
                        proximal->weight,
                        bundle->aim->tolerance(bundle),
                        proximal->length,
                        bundle->trial.decrease,
                        proximal->ratio};
}

static int propose(Bundle *bundle) {
    Result *result = bundle->task->result;
    Trial *trial = &bundle->trial;
    double start = clock_seconds();
    Subproblem subproblem = subproblem_of(bundle);
    trial->has_multipliers = false;
    bundle->memory.evaluations = 0;
    TRY(method_propose(bundle->method, &subproblem, &bundle->memory, trial));
    result->evaluations += bundle->memory.evaluations;
    result->seconds.master += clock_seconds() - start;
    return trial->has_multipliers ? lower_bound_offer(bundle->master, trial->z, &bundle->bound)
                                  : RAVINE_OK;
}

/* A step that changed nothing may have come from an inexact minimum, which a vertex is not. */
static int minimise_model(Bundle *bundle, double radius, double enough) {
    double start = clock_seconds();
    Subproblem subproblem = subproblem_of(bundle);
    ExactRequest request = {bundle->idle_steps > 0     ? EXACT_VERTEX
                            : bundle->method->shuns_lp ? EXACT_INTERIOR
                                                       : EXACT_ANY,
                            radius, enough, bundle->best.at.value - subproblem.tolerance};
    TRY(solve_exactly(&subproblem, request, &bundle->memory, &bundle->trial, &bundle->bound));
    bundle->task->result->seconds.bound += clock_seconds() - start;
    return RAVINE_OK;
}

/* Proves a bound, or finds a trial point that promises more. */
static int prove(Bundle *bundle) {
    ProximalControl *proximal = &bundle->proximal;
    Trial *trial = &bundle->trial;
    int n = bundle->master->n;
    double tolerance = bundle->aim->tolerance(bundle);
    double length = isfinite(proximal->longest) ? proximal->longest : FIRST_BOX * proximal->length;
    TRY(minimise_model(bundle, length / sqrt(n + 1.0),
                       larger(tolerance, PROVING_DECREASE * bundle->centre.at.penalty_term)));
    double distance = vector_distance(n, trial->z, bundle->centre.z);
    if (trial->decrease > tolerance && distance > 0)
        proximal_after_minimum(proximal, distance, trial->decrease);
    return RAVINE_OK;
}

static int lower_coefficients(Bundle *bundle) {
    if (bundle->penalty.rule == RULE_FIXED || bundle->task->result->penalty_increases == 0 ||
        bundle->bound.value == -INFINITY)
        return RAVINE_OK;
    return bundle->oracle->lower(bundle->oracle, bundle->bound.multipliers);
}

/* The model's minimum shows coefficients to be too low where it is near a violated centre, and to
 * be higher than its multipliers need where it is near a feasible one. */
static int review_minimum(Bundle *bundle) {
    Valuation centre = bundle->centre.at;
    Evidence evidence;
    bool is_proved = centre.value - bundle->bound.value <= bundle->aim->tolerance(bundle);
    /* Inexact cuts keep promising a decrease, which may exceed a slight miss's penalty term. */
    bool is_stuck = is_proved && bundle->oracle->is_curved && bundle->barren_steps > 0;
    double decrease = is_stuck ? 0 : bundle->trial.decrease;
    if (bundle->state == BUNDLE_RUNNING &&
        penalty_judge_minimum(&bundle->penalty, bundle->oracle, centre, decrease, &evidence))
        return bundle_raise(bundle, evidence, true);
    return bundle->state == BUNDLE_RUNNING && is_proved && !centre.violated
               ? lower_coefficients(bundle)
               : RAVINE_OK;
}

static int shorten(Bundle *bundle) {
    const double *centre = bundle->centre.z;
    double *z = bundle->trial.z;
    double share = bundle->proximal.longest / vector_distance(bundle->master->n, z, centre);
    if (!(share < 1))
        return RAVINE_OK;
    for (int j = 0; j < bundle->master->n; j++)
        z[j] = centre[j] + share * (z[j] - centre[j]);
    Subproblem subproblem = subproblem_of(bundle);
    return trial_measure(&subproblem, &bundle->trial);
}

/* The model's minimum can miss the feasible set by rounding, which no coefficient mends. A point
 * on the way to the best one is still within the tolerance, and likelier to be inside. */
static void lean_towards_best(Bundle *bundle, double tolerance) {
    Trial *trial = &bundle->trial;
    double gap = bundle->best.at.value - (bundle->centre.at.value - trial->decrease);
    for (int j = 0; j < bundle->master->n && gap > tolerance && isfinite(gap); j++)
        trial->z[j] += tolerance / (2 * gap) * (bundle->best.z[j] - trial->z[j]);
}

/* Blocks of callbacks near a curved boundary are never quite feasible. Every block steps back
 * towards its interior point by the same share, which makes them all so. */
static int retreat(Bundle *bundle) {
    const double *interior = bundle->oracle->interior;
    double share = bundle->evaluation.retreat, *z = bundle->trial.z;
    if (!interior || !(share > 0) || bundle->last.at.cost >= bundle->best.at.value)
        return RAVINE_OK;
    for (int j = 0; j < bundle->master->n; j++)
        z[j] = interior[j] + share * (bundle->last.z[j] - interior[j]);
    TRY(bundle_evaluate(bundle, z, INFINITY, share));
    return bundle->last.at.value < bundle->centre.at.value ? bundle_move_centre(bundle) : RAVINE_OK;
}

/* A step that does not descend is there for its cuts, or to reach the feasible set. */
static int take_step(Bundle *bundle, bool descends, bool raised) {
    if (descends)
        TRY(shorten(bundle));
    Valuation before = bundle->centre.at;
    Step step = {vector_distance(bundle->master->n, bundle->trial.z, bundle->centre.z),
                 bundle->trial.decrease, .raised = raised};
    TRY(bundle_evaluate(bundle, bundle->trial.z, descends && !raised ? before.value : INFINITY, 0));
    step.actual = before.value - bundle->last.at.value;
    step.violated = bundle->evaluation.at.violated;
    if (step.actual > 0) /* a serious step; a null step only leaves its cuts */
        TRY(bundle_move_centre(bundle));
    if (bundle->last.at.value < INFINITY && bundle_goes_on(bundle)) {
        int new_cuts = bundle->evaluation.new_cuts;
        TRY(bundle_review_step(bundle, &before,
                               step.predicted > 0 ? step.actual / step.predicted : 0));
        TRY(retreat(bundle));
        bundle->evaluation.new_cuts = larger_int(bundle->evaluation.new_cuts, new_cuts);
        /* A high penalty spoils every step along a curved boundary, but not its retreat. */
        step.actual = larger(step.actual, before.value - bundle->last.at.value);
    }
    proximal_after_step(&bundle->proximal, step);
    return RAVINE_OK;
}

/* A run may finish by a bound or by a step, and either way leaves coefficients for the next. */
static int end_iteration(Bundle *bundle) {
    return bundle->state == BUNDLE_FINISHED ? lower_coefficients(bundle) : RAVINE_OK;
}

int bundle_advance(Bundle *bundle) {
    Milestone before = bundle_standing(bundle);
    double decrease = bundle->trial.decrease, tolerance = bundle->aim->tolerance(bundle);
    bool exact = decrease <= tolerance || bundle->idle_steps > 0 ||
                 penalty_is_in_doubt(&bundle->penalty, bundle->centre.at, decrease);
    if (exact && bundle_goes_on(bundle)) {
        TRY(prove(bundle));
        bundle_goes_on(bundle);
        TRY(review_minimum(bundle));
    }
    if (!bundle_goes_on(bundle))
        return end_iteration(bundle);
    bool raised = bundle->penalty.raises > before.raises;
    bool descends = bundle->trial.decrease > tolerance && !raised;
    /* The minimum of a curved function's model is remote, and far outside a curved boundary. It has
     * served for the bound and the weight, and a proximal step gives the better point and cuts. */
    if (exact && bundle->oracle->is_curved && bundle->idle_steps == 0)
        TRY(propose(bundle));
    if (bundle->barren_steps > 1 && bundle->trial.decrease <= tolerance)
        lean_towards_best(bundle, tolerance);
    TRY(take_step(bundle, descends, raised));
    if (bundle_goes_on(bundle))
        bundle_watch_for_stall(bundle, before);
    return end_iteration(bundle);
}

int bundle_iterate(Bundle *bundle) {
    cuts_prune(bundle->master->cuts, bundle->centre.z, 1e6 * bundle->task->options->cut_memory);
    TRY(propose(bundle));
    return bundle_advance(bundle);
}

int bundle_finish(Bundle *bundle, double limit) {
    for (int step = 0; step < limit && bundle->state == BUNDLE_RUNNING; step++)
        TRY(bundle_iterate(bundle));
    if (bundle->state == BUNDLE_RUNNING)
        bundle->state = BUNDLE_STALLED;
    return RAVINE_OK;
}

int bundle_last_bound(Bundle *bundle) {
    Context *context = bundle->master->context;
    Deadline deadline = context->deadline;
    if (context_is_overdue(context))
        context->deadline = (Deadline){.time = clock_seconds() + LAST_BOUND_SECONDS};
    vector_copy(bundle->master->n, bundle->centre.z, bundle->trial.z);
    int code = minimise_model(bundle, point_size(bundle->master->n, bundle->centre.z), INFINITY);
    context->deadline = deadline;
    return code;
}
