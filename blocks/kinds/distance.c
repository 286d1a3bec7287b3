/* Wraps a polyhedral kind: projects x onto the block's domain, and extends the answer from there.
 */
#include "blocks/kinds/distance.h"

#include "blocks/kinds/linear.h"
#include "blocks/kinds/quadratic.h"
#include "blocks/treatments/domain.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

/* Inside its domain a block's rows are enforced by a sum penalty, which is made steeper by this
 * factor until the miss is under RAISING_MISS. That is far enough above noise to be real. */
enum { STEEPER = 10, MOST_STEEPENINGS = 16 };
static const double RAISING_MISS = 100 * NOISE_TOLERANCE;

/* The checked half-space must cut x off by this share of the distance that was found. */
static const double PROVED_SHARE = 0.9;

typedef struct {
    const Kind *kind;
    void *inner;
    int point; /* of the last query to `inner` or `penalised` */
    Penalised penalised;
    Domain domain;
    double *z, *normal, *zeros; /* in the block's columns and rows */
    double *own;                /* in the penalised program's columns */
} Distance;

static void distance_close(void *engine) {
    Distance *distance = engine;
    if (!distance)
        return;
    distance->kind->close(distance->inner);
    domain_free(&distance->domain);
    penalised_free(&distance->penalised);
    free(distance);
}

static int build(Distance *distance, const Setting *setting, const Shape *shape) {
    Penalised *penalised = &distance->penalised;
    const Sparse *matrix = &shape->program.matrix;
    TRY(distance->kind->open(setting, shape, &distance->inner));
    TRY(penalised_create(setting, shape, TREATMENT_SUM, penalised));
    distance->z = ARENA_NEW(&penalised->arena, double, matrix->columns);
    distance->normal = ARENA_NEW(&penalised->arena, double, matrix->rows);
    distance->zeros = ARENA_NEW(&penalised->arena, double, matrix->columns);
    distance->own = ARENA_NEW(&penalised->arena, double, penalised->program.matrix.columns);
    TRY(arena_check(setting->context, &penalised->arena));
    return domain_create(penalised, &distance->domain);
}

static int distance_open(const Kind *kind, const Setting *setting, const Shape *shape,
                         void **engine) {
    Distance *distance = *engine = NEW(Distance, 1);
    if (!distance)
        return FAIL_MEMORY(setting->context);
    distance->kind = kind;
    int code = build(distance, setting, shape);
    if (code != RAVINE_OK) {
        distance_close(distance);
        *engine = NULL;
    }
    return code;
}

/* Adds to the answer's work. */
static int ask(Distance *distance, const Block *block, void **memory, Query query, Answer *answer) {
    query.point = distance->point = (distance->point + 1) % INT_MAX;
    double work = answer->work;
    TRY(distance->kind->solve(distance->inner, block, memory, &query, answer));
    answer->work += work;
    return RAVINE_OK;
}

/* Goes on from an answer at an x in the domain, to one with a feasible point. Leaves the penalty
 * that this took in the query. */
static int enforce(Distance *distance, const Block *block, void **memory, Query *query,
                   Answer *answer) {
    double first = query->penalty;
    for (int round = 0;
         answer->status == ANSWER_SOLVED && answer->miss > RAISING_MISS && round < MOST_STEEPENINGS;
         round++) {
        query->penalty *= STEEPER;
        TRY(ask(distance, block, memory, *query, answer));
    }
    answer->excess *= query->penalty / first;
    return RAVINE_OK;
}

/* Prices and judges the point of the query's x and this y. */
static void read_point(Distance *distance, const double *y, Answer *answer) {
    Penalised *penalised = &distance->penalised;
    vector_copy(penalised->own, y, distance->own);
    penalised_read_point(penalised, distance->own, answer);
    answer->cost = program_objective(&penalised->block, answer->primal);
}

static double cut_at(const Shape *shape, const Answer *cut, const double *x) {
    return cut->constant + vector_dot(shape->linked, cut->slope, x);
}

/* The half-space cut(x) <= 0 that holds the domain, with a normal of length 1. It comes from the
 * multipliers, as x - x' is noise near the domain. False unless it is proved and cuts x off. */
static bool find_half_space(Distance *distance, const double *x, Answer *cut) {
    Penalised *penalised = &distance->penalised;
    const Domain *domain = &distance->domain;
    const Shape *shape = penalised->shape;
    double length = vector_distance(shape->linked, domain->point, domain->nearest);
    const double *multipliers = projection_multipliers(domain->projection);
    if (!(length > 0))
        return false;
    for (int i = 0; i < penalised->block.matrix.rows; i++)
        distance->normal[i] = multipliers[i] / length;
    return penalised_read_cut(penalised, distance->normal, distance->zeros, 0, cut) &&
           cut_at(shape, cut, x) >= PROVED_SHARE * length;
}

/* Turns the answer at x' into one at x. The half-space's weight is the penalty, or more where the
 * slope would put the value below the point's cost plus the penalty. */
static void extend(Distance *distance, const Answer *half_space, const double *x, double penalty,
                   Answer *answer) {
    Penalised *penalised = &distance->penalised;
    const Shape *shape = penalised->shape;
    double length = cut_at(shape, half_space, x), height = cut_at(shape, answer, x);
    answer->tangent = answer->primal;
    read_point(distance, answer->tangent + shape->linked, answer);
    double weight = penalty + larger(0, answer->cost - height) / length;
    vector_scale(shape->linked, weight, penalised->reduced);
    vector_add(shape->linked, 1, answer->slope, penalised->reduced);
    vector_scale(penalised->block.matrix.rows, weight, penalised->dual);
    vector_add(penalised->block.matrix.rows, 1, answer->dual, penalised->dual);
    answer->slope = penalised->reduced;
    answer->dual = penalised->dual;
    answer->constant += weight * half_space->constant;
    answer->excess = (height + weight * length - answer->cost) / penalty;
    answer->multiplier = weight;
    answer->retreat = 0;
}

/* Goes on from the sum penalty's answer, which stands wherever the projection proves nothing. */
static int solve_outside(Distance *distance, const Block *block, void **memory, const Query *query,
                         Answer *answer) {
    const Shape *shape = distance->penalised.shape;
    Query inside = *query;
    Answer half_space;
    read_point(distance, distance->z + shape->linked, &half_space);
    if (half_space.miss <= NOISE_TOLERANCE)
        return enforce(distance, block, memory, &inside, answer);
    if (!find_half_space(distance, query->x, &half_space))
        return RAVINE_OK;
    inside.x = distance->z;
    TRY(ask(distance, block, memory, inside, answer));
    TRY(enforce(distance, block, memory, &inside, answer));
    if (answer->status != ANSWER_SOLVED)
        return RAVINE_OK;
    /* The slope at x' prices the distance by as much as that penalty. A lower coefficient would be
     * lost beside it, and the master's raises would change nothing. */
    if (inside.penalty > query->penalty &&
        distance->penalised.setting->options->penalty_rule != RULE_FIXED) {
        answer->status = ANSWER_UNDERPRICED;
        answer->multiplier = inside.penalty / STEEPER;
    } else {
        extend(distance, &half_space, query->x, query->penalty, answer);
    }
    return RAVINE_OK;
}

static int distance_solve(void *engine, const Block *block, void **memory, const Query *query,
                          Answer *answer) {
    Distance *distance = engine;
    Penalised *penalised = &distance->penalised;
    answer->work = 0;
    TRY(ask(distance, block, memory, *query, answer));
    if (query->goal != GOAL_COST || answer->status != ANSWER_SOLVED ||
        answer->miss <= NOISE_TOLERANCE)
        return RAVINE_OK;
    penalised_load_block(penalised, block, GOAL_COST);
    penalised_load_point(penalised, query, NULL);
    penalised_forget_changes(penalised);
    vector_copy(penalised->block.matrix.columns, answer->primal, distance->z);
    ProjectionStatus status;
    TRY(domain_project(&distance->domain, distance->z, &status));
    answer->work += distance->domain.work;
    if (status == PROJECTION_EMPTY) {
        answer->status = ANSWER_EMPTY;
        answer->dual = projection_multipliers(distance->domain.projection);
    }
    return status == PROJECTION_FOUND ? solve_outside(distance, block, memory, query, answer)
                                      : RAVINE_OK;
}

static int distance_anchor(void *engine, const Block *block, void **memory, const double *x0,
                           double *slack, int *flat_rows) {
    Distance *distance = engine;
    return distance->kind->anchor(distance->inner, block, memory, x0, slack, flat_rows);
}

static double distance_floor(void *engine, const Block *block, const double *lower,
                             const double *upper) {
    Distance *distance = engine;
    return distance->kind->floor(distance->inner, block, lower, upper);
}

static void distance_pack(void *engine, const void *memory, Bytes *bytes) {
    Distance *distance = engine;
    distance->kind->pack(distance->inner, memory, bytes);
}

static int distance_unpack(void *engine, Cursor *cursor, void **memory) {
    Distance *distance = engine;
    return distance->kind->unpack(distance->inner, cursor, memory);
}

static int open_linear(const Setting *setting, const Shape *shape, void **engine) {
    return distance_open(linear_kind(), setting, shape, engine);
}

static int open_quadratic(const Setting *setting, const Shape *shape, void **engine) {
    return distance_open(quadratic_kind(), setting, shape, engine);
}

static void forget_linear(void *memory) {
    linear_kind()->forget(memory);
}

static void forget_quadratic(void *memory) {
    quadratic_kind()->forget(memory);
}

#define DISTANCE_KIND(kind_name, kind_open, kind_forget)                                       \
    {                                                                                          \
        .name = (kind_name), .polyhedral = true, .open = (kind_open), .close = distance_close, \
        .solve = distance_solve, .forget = (kind_forget), .anchor = distance_anchor,           \
        .floor = distance_floor, .pack = distance_pack, .unpack = distance_unpack              \
    }

const Kind *linear_by_distance_kind(void) {
    static const Kind kind = DISTANCE_KIND("linear", open_linear, forget_linear);
    return &kind;
}

const Kind *quadratic_by_distance_kind(void) {
    static const Kind kind = DISTANCE_KIND("quadratic", open_quadratic, forget_quadratic);
    return &kind;
}
