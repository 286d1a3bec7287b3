/* At an infeasible x the user gives no value, only a cut on the infeasibility. That cut is not
 * positive where the block is feasible, so a multiple of it may be added to any earlier cut. */
#include "blocks/kinds/value_function.h"

#include "blocks/kinds/planes.h"
#include "blocks/model/functions.h"
#include "blocks/model/subgradients.h"
#include "blocks/treatments/callback/treated.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

enum { KEPT_CUTS = 64 };

/* The cost at an infeasible x is only an estimate, so that x must never count as feasible. */
static const double LEAST_VIOLATION = 2 * FEASIBILITY_TOLERANCE;

/* The boundary lies before the root of the cut, so a retreat goes back twice as far, and more. */
static const double RETREAT_FACTOR = 2, RETREAT_MARGIN = 1e-12;

/* One block alone has this shape, so the engine keeps all there is. */
typedef struct {
    const Setting *setting;
    const Shape *shape;
    const BlockFunctions *functions;
    const Block *block;
    int links;
    double *x, *plane; /* of the last call; the plane is the cut, or that on the infeasibility */
    double value;
    bool infeasible;

    Planes cuts;
    double *known_x, known_value; /* the last feasible call before this one */
    double *x0;
    bool anchored;
    Arena arena;
} ValueFunction;

#define FAIL_BLOCK(engine, format, ...)                                                       \
    FAIL((engine)->setting->context, RAVINE_CALLBACK_ERROR, "%s: the value function " format, \
         block_name((engine)->block, (char[BLOCK_NAME_SIZE]){0}), __VA_ARGS__)

static void close_engine(void *data) {
    ValueFunction *engine = data;
    if (engine)
        arena_free(&engine->arena);
    free(engine);
}

static int open_engine(const Setting *setting, const Shape *shape, void **result) {
    ValueFunction *engine = NEW(ValueFunction, 1);
    if (!engine)
        return FAIL_MEMORY(setting->context);
    int links = shape->linked;
    *engine = (ValueFunction){setting, shape, shape->functions, .links = links};
    engine->x = ARENA_NEW(&engine->arena, double, links);
    engine->plane = ARENA_NEW(&engine->arena, double, links + 1);
    engine->cuts = planes_new(links + 1, 0, &engine->arena);
    planes_start_ring(&engine->cuts, KEPT_CUTS, &engine->arena);
    engine->known_x = ARENA_NEW(&engine->arena, double, links);
    engine->x0 = ARENA_NEW(&engine->arena, double, links);
    int code = arena_check(setting->context, &engine->arena);
    if (code == RAVINE_OK)
        *result = engine;
    else
        close_engine(engine);
    return code;
}

typedef struct {
    double value, error;
    int infeasible;
} Reply;

static int call_user(const ValueFunction *engine, const double *x, double *slope, Reply *reply) {
    const BlockFunctions *functions = engine->functions;
    *reply = (Reply){0};
    vector_fill(engine->links, 0, slope);
    int code = functions->value(functions->data, x, &reply->value, slope, &reply->error,
                                &reply->infeasible);
    if (code != 0)
        return FAIL_BLOCK(engine, "returned %d", code);
    if (!isfinite(reply->value) || !isfinite(vector_dot(engine->links, slope, slope)))
        return FAIL_BLOCK(engine, "gave %s that is NaN or infinite",
                          isfinite(reply->value) ? "a slope" : "a value");
    if (!(reply->error >= 0 && isfinite(reply->error)))
        return FAIL_BLOCK(engine, "gave the error %g", reply->error);
    if (reply->infeasible && reply->value <= 0)
        return FAIL_BLOCK(engine, "gave the infeasibility %g, which is not positive", reply->value);
    if (reply->infeasible && functions->floor == -INFINITY)
        return FAIL_BLOCK(engine, "found an infeasible x, so it needs %s", "a finite limit");
    if (!reply->infeasible && engine->setting->model->maximize) {
        reply->value = -reply->value;
        vector_scale(engine->links, -1, slope);
    }
    return RAVINE_OK;
}

static int evaluate_where_exact(void *data, const double *x, double *value, double *slope) {
    const ValueFunction *engine = data;
    const Program *master = &engine->setting->model->master;
    *value = INFINITY;
    for (int j = 0; j < engine->links; j++)
        if (x[j] < master->lower[engine->shape->link[j]] ||
            x[j] > master->upper[engine->shape->link[j]])
            return RAVINE_OK;
    Reply reply;
    TRY(call_user(engine, x, slope, &reply));
    if (!reply.infeasible && reply.error == 0)
        *value = reply.value;
    return RAVINE_OK;
}

static int check_slope(ValueFunction *engine) {
    char scratch[BLOCK_NAME_SIZE];
    return check_subgradient(
        &(Suspect){engine->setting->context, block_name(engine->block, scratch), engine->links,
                   &engine->shape->program.column_names, evaluate_where_exact, engine},
        engine->x);
}

/* The kept cut that is highest at x, or NULL. */
static const double *highest_cut(const ValueFunction *engine) {
    const double *highest = NULL;
    double best = -INFINITY;
    for (int i = 0; i < planes_count(&engine->cuts); i++) {
        double height = plane_value(engine->links, planes_get(&engine->cuts, i), engine->x);
        if (height > best) {
            best = height;
            highest = planes_get(&engine->cuts, i);
        }
    }
    return highest;
}

static int test_cut(const ValueFunction *engine, const double *cut, const double *x, double value) {
    double height = plane_value(engine->links, cut, x);
    if (!contradicts_convexity(height, value, plane_terms(engine->links, cut, x)))
        return RAVINE_OK;
    return FAIL_BLOCK(engine,
                      "gave cuts that contradict convexity: one is off by %.3g on the wrong side "
                      "at another x; try the option check-subgradients",
                      height - value);
}

static int learn(ValueFunction *engine) {
    const double *highest = highest_cut(engine);
    if (highest)
        TRY(test_cut(engine, engine->plane, engine->known_x,
                     engine->infeasible ? 0 : engine->known_value));
    if (engine->infeasible)
        return RAVINE_OK;
    if (highest)
        TRY(test_cut(engine, highest, engine->x, engine->value));
    if (contradicts_convexity(engine->functions->floor, engine->value, 0))
        return FAIL_BLOCK(engine, "passed its limit by %g",
                          engine->functions->floor - engine->value);
    planes_add(&engine->cuts, engine->plane);
    vector_copy(engine->links, engine->x, engine->known_x);
    engine->known_value = engine->value;
    return RAVINE_OK;
}

static int ask(ValueFunction *engine, const Block *block, const double *x) {
    engine->block = block;
    vector_copy(engine->links, x, engine->x);
    if (engine->setting->options->check_subgradients)
        TRY(check_slope(engine));
    Reply reply;
    TRY(call_user(engine, engine->x, engine->plane, &reply));
    engine->value = reply.value;
    engine->infeasible = reply.infeasible != 0;
    plane_through(engine->links, engine->x, reply.value - reply.error, engine->plane);
    return learn(engine);
}

static double retreat_share(const ValueFunction *engine) {
    if (!engine->anchored || !engine->infeasible)
        return engine->anchored ? 1 : 0;
    double slack = larger(0, -plane_value(engine->links, engine->plane, engine->x0));
    return larger(0, 1 - RETREAT_MARGIN - RETREAT_FACTOR * engine->value / (engine->value + slack));
}

/* Turns the plane into the cut: the best that is known of the value, plus the penalty. */
static double penalise(ValueFunction *engine, double penalty) {
    const double *cut = highest_cut(engine);
    double floor = engine->functions->floor;
    double height = cut ? plane_value(engine->links, cut, engine->x) : -INFINITY;
    vector_scale(engine->links + 1, penalty, engine->plane);
    if (cut && height > floor)
        vector_add(engine->links + 1, 1, cut, engine->plane);
    else
        engine->plane[engine->links] += floor;
    return larger(height, floor);
}

static void price(ValueFunction *engine, double penalty, Answer *answer) {
    const Program *program = &engine->shape->program;
    answer->retreat = retreat_share(engine);
    answer->multiplier = engine->infeasible ? penalty : 0;
    answer->cost = engine->infeasible ? penalise(engine, penalty) : engine->value;
    answer->cost += program_objective(program, engine->x);
    vector_add(engine->links, 1, program->cost, engine->plane);
    answer->constant = engine->plane[engine->links] + program->constant;
}

static int solve(void *data, const Block *block, void **memory, const Query *query,
                 Answer *answer) {
    (void)memory;
    ValueFunction *engine = data;
    *answer = (Answer){.status = ANSWER_FAILED, .constant = -INFINITY};
    if (goal_is_ray(query->goal))
        return RAVINE_OK;
    TRY(ask(engine, block, query->x));
    *answer = (Answer){.status = ANSWER_SOLVED,
                       .excess = engine->infeasible ? engine->value : 0,
                       .violation = engine->infeasible ? larger(engine->value, LEAST_VIOLATION) : 0,
                       .slope = engine->plane,
                       .work = KEPT_CUTS * (engine->links + 1.0),
                       .primal = engine->x};
    answer->miss = answer->violation;
    if (query->goal == GOAL_COST) {
        price(engine, query->penalty, answer);
    } else if (engine->infeasible) {
        answer->excess += query->margin;
        answer->constant = engine->plane[engine->links] + query->margin;
    } else {
        vector_fill(engine->links, 0, engine->plane);
    }
    return RAVINE_OK;
}

/* All that can be asked is whether x0 is feasible. */
static int anchor(void *data, const Block *block, void **memory, const double *x0, double *slack,
                  int *flat_rows) {
    (void)memory;
    ValueFunction *engine = data;
    TRY(ask(engine, block, x0));
    vector_copy(engine->links, engine->x, engine->x0);
    engine->anchored = !engine->infeasible;
    *slack = engine->anchored ? INFINITY : 0;
    *flat_rows = 0;
    return RAVINE_OK;
}

static double floor_of(void *data, const Block *block, const double *lower, const double *upper) {
    (void)block, (void)lower, (void)upper;
    const ValueFunction *engine = data;
    const Program *program = &engine->shape->program;
    return vector_max_norm(engine->links, program->cost) > 0
               ? -INFINITY
               : engine->functions->floor + program->constant;
}

static int evaluate_where_feasible(void *data, const double *x, double *value, double *slope) {
    Reply reply;
    TRY(call_user(data, x, slope, &reply));
    *value = reply.infeasible ? INFINITY : reply.value;
    return RAVINE_OK;
}

/* Nothing is learnt if the first x is infeasible. */
static int find_steepness(void *data, const Block *block, double *steepness) {
    ValueFunction *engine = data;
    const Model *model = engine->setting->model;
    double *lower = ARENA_NEW(&engine->arena, double, engine->links);
    double *upper = ARENA_NEW(&engine->arena, double, engine->links);
    TRY(arena_check(model->context, &engine->arena));
    engine->block = block;
    for (int j = 0; j < engine->links; j++) {
        int column = engine->shape->link[j];
        engine->x[j] = first_linking_value(model, column);
        lower[j] = model->master.lower[column];
        upper[j] = model->master.upper[column];
    }
    Suspect suspect = {model->context, .size = engine->links, .evaluate = evaluate_where_feasible,
                       .data = engine};
    return sample_steepness(&suspect, lower, upper, engine->x, steepness);
}

const Kind *value_function_kind(void) {
    static const Kind KIND = {.name = "value function",
                              .open = open_engine,
                              .close = close_engine,
                              .solve = solve,
                              .forget = free,
                              .anchor = anchor,
                              .floor = floor_of,
                              .steepness = find_steepness};
    return &KIND;
}
