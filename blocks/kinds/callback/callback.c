/* Answers a query of a callback block: chooses the start, runs the descent, and reads off the cut.
 */
#include "blocks/kinds/callback/callback.h"

#include "blocks/kinds/callback/descent.h"
#include "blocks/kinds/callback/interior.h"
#include "blocks/model/subgradients.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

/* Of each solve, under check-subgradients. The first alone may sit where an error vanishes. */
enum { CHECKED_POINTS = 3 };

/* A retreat stops this share short, so that rounding leaves it feasible. */
static const double RETREAT_MARGIN = 1e-12;

static const double LEAST_FIRST_STEP = 1e-6;

typedef struct {
    const Setting *setting;
    const Shape *shape;
    Calls calls;
    double *z, *slope; /* of the answer */
} CallbackSolver;

typedef enum { ANCHOR_NONE, ANCHOR_OWN, ANCHOR_COMMON } AnchorState;

typedef struct {
    int revision; /* of the shape */
    bool solved;
    double *z; /* the last solve's point */
    Anchor anchor;
    AnchorState anchor_state; /* common if its x is the x0 of all blocks */
    Linearisations linearisations;
    Goal goal; /* which, with the margin, the linearisations' planes are for */
    double margin;
    Arena arena;
} CallbackMemory;

static void close_engine(void *data) {
    CallbackSolver *engine = data;
    if (engine)
        calls_close(&engine->calls);
    free(engine);
}

static int fill_engine(CallbackSolver *engine) {
    Calls *calls = &engine->calls;
    TRY(calls_open(engine->setting->model, engine->shape, calls));
    engine->z = ARENA_NEW(&calls->arena, double, calls->size);
    engine->slope = ARENA_NEW(&calls->arena, double, calls->linked);
    return arena_check(engine->setting->context, &calls->arena);
}

static int open_engine(const Setting *setting, const Shape *shape, void **result) {
    if (setting->options->treatment == TREATMENT_DISTANCE)
        return FAIL(setting->context, RAVINE_BAD_INPUT,
                    "the treatment distance projects onto a block's polyhedron, and a block with "
                    "callbacks has none; use sum, max or conic");
    CallbackSolver *engine = NEW(CallbackSolver, 1);
    if (!engine)
        return FAIL_MEMORY(setting->context);
    *engine = (CallbackSolver){.setting = setting, .shape = shape};
    int code = fill_engine(engine);
    if (code == RAVINE_OK)
        *result = engine;
    else
        close_engine(engine);
    return code;
}

static void forget(void *data) {
    CallbackMemory *memory = data;
    if (memory)
        arena_free(&memory->arena);
    free(memory);
}

/* The user's y0, or else a point well within the bounds. */
static void set_first_y(const Calls *calls, double *z) {
    for (int j = calls->linked; j < calls->size; j++) {
        double room = smaller(1, (calls->upper[j] - calls->lower[j]) / 2);
        z[j] = calls->functions->interior_count > 0
                   ? clamp(calls->functions->interior[j - calls->linked], calls->lower[j],
                           calls->upper[j])
                   : clamp(0, calls->lower[j] + room, calls->upper[j] - room);
    }
}

static int recall(CallbackSolver *engine, const Block *block, void **kept) {
    Calls *calls = &engine->calls;
    calls->block = block;
    calls->work = 0;
    CallbackMemory *memory = *kept;
    if (memory && memory->revision == engine->shape->revision)
        return RAVINE_OK;
    forget(memory);
    *kept = memory = NEW(CallbackMemory, 1);
    if (!memory)
        return FAIL_MEMORY(engine->setting->context);
    memory->revision = -1;
    memory->z = ARENA_NEW(&memory->arena, double, calls->size);
    anchor_allocate(calls, &memory->arena, &memory->anchor);
    linearisations_allocate(calls, &memory->arena, &memory->linearisations);
    TRY(arena_check(engine->setting->context, &memory->arena));
    memory->revision = engine->shape->revision;
    set_first_y(calls, memory->z);
    return RAVINE_OK;
}

static int count_equalities(const Calls *calls) {
    int sides = 0;
    for (int i = 0; i < calls->sides.columns; i++)
        sides += calls->flat[i];
    return sides / 2;
}

static int find_anchor(void *data, const Block *block, void **kept, const double *x0, double *slack,
                       int *flat_rows) {
    CallbackSolver *engine = data;
    Calls *calls = &engine->calls;
    TRY(recall(engine, block, kept));
    CallbackMemory *memory = *kept;
    Anchor *anchor = &memory->anchor;
    vector_copy(calls->linked, x0, anchor->z);
    set_first_y(calls, anchor->z);
    *slack = 0;
    if (calls->functions->interior_count > 0) {
        TRY(anchor_measure(calls, anchor, slack));
        if (*slack <= 0 && calls->model->interior)
            log_warning(engine->setting->context,
                        "%s: the given interior point is not strictly feasible",
                        block_name(block, (char[BLOCK_NAME_SIZE]){0}));
    }
    if (*slack <= 0)
        TRY(anchor_search(calls, calls->linked, anchor, slack));
    memory->anchor_state = *slack > 0 ? ANCHOR_COMMON : ANCHOR_NONE;
    linearisations_forget(&memory->linearisations);
    *flat_rows = count_equalities(calls);
    return RAVINE_OK;
}

/* Where the blocks have no common x0, any interior point of this one serves its extension. */
static int find_own_anchor(CallbackSolver *engine, CallbackMemory *memory) {
    Calls *calls = &engine->calls;
    double slack;
    vector_copy(calls->size, engine->z, memory->anchor.z);
    TRY(anchor_search(calls, 0, &memory->anchor, &slack));
    if (slack < -FEASIBILITY_TOLERANCE) /* the set may be empty, which the master can prove */
        return RAVINE_OK;
    if (slack <= 0)
        return FAIL(engine->setting->context, RAVINE_BAD_INPUT,
                    "%s: the treatment conic needs a point at which every inequality is strict, "
                    "and none was found; use sum or max",
                    block_name(calls->block, (char[BLOCK_NAME_SIZE]){0}));
    memory->anchor_state = ANCHOR_OWN;
    return RAVINE_OK;
}

/* By convexity a constraint holds up to the share slack / (slack + value) of the way from z0. */
static int find_retreat(Calls *calls, const Anchor *anchor, const double *z, double *retreat) {
    double highest = 0;
    for (int i = 0; i < calls->sides.columns; i++)
        if (!calls->flat[i])
            highest = larger(highest, calls_side(calls, i, z) / anchor->side_slack[i]);
    for (int i = 0; i < calls->constraint_count; i++) {
        double value;
        TRY(calls_evaluate(calls, i, z, &value, calls->scratch));
        highest = larger(highest, value / anchor->constraint_slack[i]);
    }
    *retreat = highest > 0 ? (1 - RETREAT_MARGIN) / (1 + highest) : 1;
    return RAVINE_OK;
}

static int write_answer(CallbackSolver *engine, const CallbackMemory *memory, const Survey *survey,
                        Answer *answer) {
    Calls *calls = &engine->calls;
    const TreatedPoint *record = &survey->record;
    vector_copy(calls->size, record->z, engine->z);
    vector_copy(calls->linked, survey->cut.plane, engine->slope);
    *answer = (Answer){.status = ANSWER_SOLVED,
                       .cost = record->cost,
                       .excess = record->excess,
                       .constant = survey->cut.constant,
                       .slope = engine->slope,
                       .multiplier = survey->cut.multiplier,
                       .primal = engine->z};
    /* A shallow conic extension is not convex, and may dip below its own cut. */
    if (record->excess > 0 && survey->treated.treatment == TREATMENT_CONIC)
        answer->cost += larger(0, survey->cut.bound - record->value);
    Violation violation;
    TRY(calls_violation(calls, record->z, &violation));
    answer->violation = violation.reported;
    answer->miss = violation.miss;
    if (memory->anchor_state != ANCHOR_COMMON || survey->treated.costless)
        return RAVINE_OK;
    return find_retreat(calls, &memory->anchor, record->z, &answer->retreat);
}

static int price_retreat(CallbackSolver *engine, const CallbackMemory *memory, double share,
                         Survey *survey, Answer *answer) {
    const double *z0 = memory->anchor.z;
    for (int j = survey->fixed; j < engine->calls.size; j++)
        engine->z[j] = z0[j] + share * (memory->z[j] - z0[j]);
    TRY(survey_visit(survey, engine->z + survey->fixed));
    return isfinite(survey->record.value) ? write_answer(engine, memory, survey, answer)
                                          : RAVINE_OK;
}

/* Starts at the better of the last y and the first. The last may suit another x or another goal so
 * badly that the functions are enormous there, or infinite. */
static int visit_start(CallbackSolver *engine, const CallbackMemory *memory, Survey *survey) {
    if (memory->solved)
        TRY(survey_visit(survey, memory->z + survey->fixed));
    set_first_y(&engine->calls, engine->z);
    TRY(survey_visit(survey, engine->z + survey->fixed));
    if (isfinite(survey->record.value) || memory->anchor_state == ANCHOR_NONE)
        return RAVINE_OK;
    return survey_visit(survey, memory->anchor.z + survey->fixed);
}

/* Laptin's test need not ever pass where an equality is missed, as z0 gives it no slack. */
static DescentRules rules_for(const CallbackSolver *engine, const CallbackMemory *memory,
                              const Survey *survey) {
    const Calls *calls = &engine->calls;
    int rule = survey->treated.costless ? RULE_FIXED : engine->setting->options->penalty_rule;
    const double *start = survey->record.z;
    double size = 1 + vector_max_norm(calls->size, start);
    double move = memory->solved ? vector_distance(calls->size, memory->z, start) : size;
    return (DescentRules){.first_step = clamp(move, LEAST_FIRST_STEP * size, size),
                          .raises = rule != RULE_FIXED,
                          .laptin = rule == RULE_LAPTIN && memory->anchor_state != ANCHOR_NONE &&
                                    count_equalities(calls) == 0};
}

static int minimise(CallbackSolver *engine, CallbackMemory *memory, Survey *survey,
                    Answer *answer) {
    TRY(visit_start(engine, memory, survey));
    if (!isfinite(survey->record.value)) {
        log_warning(engine->setting->context,
                    "%s: a callback is infinite where its solve starts; see the treatment conic",
                    block_name(engine->calls.block, (char[BLOCK_NAME_SIZE]){0}));
        return RAVINE_OK;
    }
    DescentRules rules = rules_for(engine, memory, survey);
    bool lost;
    TRY(descend(survey, &rules, &lost, &answer->multiplier));
    if (answer->multiplier > 0)
        answer->status = ANSWER_UNDERPRICED;
    if (lost) {
        linearisations_forget(&memory->linearisations);
        return RAVINE_OK;
    }
    vector_copy(engine->calls.size, survey->record.z, memory->z);
    memory->solved = true;
    return answer->multiplier > 0 ? RAVINE_OK : write_answer(engine, memory, survey, answer);
}

static Survey survey_for(CallbackSolver *engine, CallbackMemory *memory, const Query *query) {
    const Options *options = engine->setting->options;
    Survey survey = {.treated = {.calls = &engine->calls,
                                 .treatment = (Treatment)options->treatment,
                                 .penalty = query->penalty,
                                 .anchor = &memory->anchor},
                     .linearisations = &memory->linearisations,
                     .fixed = engine->calls.linked,
                     .accuracy = query->accuracy,
                     .checks = options->check_subgradients ? CHECKED_POINTS : 0};
    if (query->goal == GOAL_FEASIBILITY) {
        survey.treated =
            (Treated){&engine->calls, TREATMENT_SUM, 1, .costless = true, .margin = query->margin};
        survey.checks = 0;
    }
    if (memory->goal != query->goal || memory->margin != survey.treated.margin)
        linearisations_forget(&memory->linearisations);
    memory->goal = query->goal;
    memory->margin = survey.treated.margin;
    return survey;
}

static int solve(void *data, const Block *block, void **kept, const Query *query, Answer *answer) {
    CallbackSolver *engine = data;
    *answer = (Answer){.status = ANSWER_FAILED, .constant = -INFINITY};
    if (goal_is_ray(query->goal)) /* no number of calls shows a function's end */
        return RAVINE_OK;
    TRY(recall(engine, block, kept));
    CallbackMemory *memory = *kept;
    vector_copy(engine->calls.size, memory->z, engine->z);
    vector_copy(engine->calls.linked, query->x, engine->z);
    Survey survey = survey_for(engine, memory, query);
    if (survey.treated.treatment == TREATMENT_CONIC && memory->anchor_state == ANCHOR_NONE) {
        TRY(find_own_anchor(engine, memory));
        if (memory->anchor_state == ANCHOR_NONE)
            return RAVINE_OK;
    }
    bool retreats = query->retreat > 0 && memory->solved && memory->anchor_state == ANCHOR_COMMON;
    int code = survey_open(&survey, engine->z);
    if (code == RAVINE_OK)
        code = retreats ? price_retreat(engine, memory, query->retreat, &survey, answer)
                        : minimise(engine, memory, &survey, answer);
    survey_close(&survey);
    answer->work = engine->calls.work;
    return code;
}

/* Under the conic extension the objective may be called only inside the set. */
static int find_steepness(void *data, const Block *block, double *steepness) {
    CallbackSolver *engine = data;
    Calls *calls = &engine->calls;
    bool fenced = engine->setting->options->treatment == TREATMENT_CONIC;
    Anchor anchor;
    double slack;
    calls->block = block;
    anchor_allocate(calls, &calls->arena, &anchor);
    TRY(arena_check(engine->setting->context, &calls->arena));
    for (int j = 0; j < calls->linked; j++)
        anchor.z[j] = first_linking_value(calls->model, engine->shape->link[j]);
    set_first_y(calls, anchor.z);
    if (fenced)
        TRY(anchor_search(calls, 0, &anchor, &slack));
    return calls_steepness(calls, anchor.z, fenced, steepness);
}

const Kind *callback_kind(void) {
    static const Kind KIND = {.name = "callback",
                              .iterative = true,
                              .open = open_engine,
                              .close = close_engine,
                              .solve = solve,
                              .forget = forget,
                              .anchor = find_anchor,
                              .steepness = find_steepness};
    return &KIND;
}
