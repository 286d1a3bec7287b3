/* Passes a query to the shape's kind, and its answer back. */
#include "blocks/engine/engine.h"

#include "blocks/engine/coefficient.h"
#include "blocks/engine/equilibrated.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

struct Engine {
    const Setting *setting;
    const Shape *shape;
    const Kind *kind;
    void *state;
    Equilibrated natural; /* for a polyhedral kind */
    double *x, *within, *lower, *upper;
    Arena arena;
};

static int open_kind(Engine *engine) {
    if (engine->state)
        engine->kind->close(engine->state);
    engine->state = NULL;
    const Shape *shape = engine->kind->polyhedral ? &engine->natural.shape : engine->shape;
    return engine->kind->open(engine->setting, shape, &engine->state);
}

static void gather(const Engine *engine, const double *all, double *own) {
    const Shape *shape = engine->shape;
    for (int j = 0; j < shape->linked; j++)
        own[j] = all[shape->link[j]] / (engine->kind->polyhedral ? shape->units.column[j] : 1);
}

static int build(Engine *engine) {
    const Model *model = engine->setting->model;
    engine->x = ARENA_NEW(&engine->arena, double, engine->shape->linked);
    engine->within = ARENA_NEW(&engine->arena, double, engine->shape->linked);
    engine->lower = ARENA_NEW(&engine->arena, double, engine->shape->linked);
    engine->upper = ARENA_NEW(&engine->arena, double, engine->shape->linked);
    TRY(arena_check(engine->setting->context, &engine->arena));
    gather(engine, model->master.lower, engine->lower);
    gather(engine, model->master.upper, engine->upper);
    if (engine->kind->polyhedral)
        TRY(equilibrated_create(model, engine->shape, &engine->natural));
    return open_kind(engine);
}

int engine_open(const Setting *setting, const Shape *shape, Engine **engine) {
    if (!(*engine = NEW(Engine, 1)))
        return FAIL_MEMORY(setting->context);
    **engine = (Engine){setting, shape, .kind = kind_of(shape, setting->options->treatment)};
    int code = build(*engine);
    if (code != RAVINE_OK) {
        engine_close(*engine);
        *engine = NULL;
    }
    return code;
}

void engine_close(Engine *engine) {
    if (!engine)
        return;
    if (engine->state)
        engine->kind->close(engine->state);
    equilibrated_free(&engine->natural);
    arena_free(&engine->arena);
    free(engine);
}

static int solve_restated(Engine *engine, const Block *block, void **memory, const Query *query,
                          Answer *answer) {
    Equilibrated *natural = &engine->natural;
    if (equilibrated_show_remote(natural, natural->needs_remote || goal_is_ray(query->goal)))
        TRY(open_kind(engine));
    Block restated = equilibrated_block(natural, block);
    Query asked = equilibrated_query(natural, query);
    return engine->kind->solve(engine->state, &restated, memory, &asked, answer);
}

/* Remote bounds come in only where the block would pass them. A ray must know of all. */
static int solve_in_natural_units(Engine *engine, const Block *block, void **memory,
                                  const Query *query, Answer *answer) {
    TRY(solve_restated(engine, block, memory, query, answer));
    if (equilibrated_passes_remote(&engine->natural, answer)) {
        engine->natural.needs_remote = true;
        TRY(solve_restated(engine, block, memory, query, answer));
    }
    equilibrated_restore(&engine->natural, query, answer);
    return RAVINE_OK;
}

/* The user's functions are called only within the bounds of x. Beyond them the cost follows the
 * cut. */
static int solve_within_bounds(Engine *engine, const Block *block, void **memory, Query query,
                               Answer *answer) {
    const double *x = query.x;
    int linked = engine->shape->linked;
    for (int j = 0; j < linked; j++)
        engine->within[j] = clamp(x[j], engine->lower[j], engine->upper[j]);
    query.x = engine->within;
    TRY(engine->kind->solve(engine->state, block, memory, &query, answer));
    for (int j = 0; j < linked && answer->status == ANSWER_SOLVED && isfinite(answer->constant);
         j++)
        answer->cost += answer->slope[j] * (x[j] - engine->within[j]);
    return RAVINE_OK;
}

int engine_solve(Engine *engine, const Block *block, BlockState *state, const Query *query,
                 Answer *answer) {
    Query own = *query;
    gather(engine, query->x, engine->x);
    own.x = engine->x;
    double work = 0;
    do {
        own.penalty = state->penalty;
        *answer = (Answer){0};
        TRY(engine->kind->polyhedral
                ? solve_in_natural_units(engine, block, &state->memory, &own, answer)
                : solve_within_bounds(engine, block, &state->memory, own, answer));
        answer->work = work += answer->work;
    } while (answer->status == ANSWER_UNDERPRICED &&
             coefficient_raise(engine->setting->model, EVIDENCE_IN_BLOCK, answer->multiplier,
                               &state->penalty));
    if (answer->status == ANSWER_UNDERPRICED)
        answer->status = ANSWER_FAILED;
    return RAVINE_OK;
}

int engine_anchor(Engine *engine, const Block *block, BlockState *state, const double *x0,
                  bool *interior, int *flat_rows) {
    Block restated =
        engine->kind->polyhedral ? equilibrated_block(&engine->natural, block) : *block;
    double slack;
    gather(engine, x0, engine->x);
    TRY(engine->kind->anchor(engine->state, &restated, &state->memory, engine->x, &slack,
                             flat_rows));
    *interior = slack > 0;
    return RAVINE_OK;
}

double engine_floor(Engine *engine, const Block *block) {
    if (!engine->kind->floor)
        return -INFINITY;
    if (!engine->kind->polyhedral)
        return engine->kind->floor(engine->state, block, engine->lower, engine->upper);
    Block restated = equilibrated_block(&engine->natural, block);
    return engine->shape->units.cost *
           engine->kind->floor(engine->state, &restated, engine->lower, engine->upper);
}

int block_steepness(const Setting *setting, const Block *block, double *steepness) {
    const Kind *kind = kind_of(block->shape, setting->options->treatment);
    void *state;
    *steepness = 0;
    if (!kind->steepness)
        return RAVINE_OK;
    TRY(kind->open(setting, block->shape, &state));
    int code = kind->steepness(state, block, steepness);
    kind->close(state);
    return code;
}

void engine_pack(Engine *engine, const void *memory, Bytes *bytes) {
    bool travels = memory && engine->kind->pack;
    bytes_put_int(bytes, travels);
    if (travels)
        engine->kind->pack(engine->state, memory, bytes);
}

int engine_unpack(Engine *engine, Cursor *cursor, void **memory) {
    *memory = NULL;
    return cursor_int(cursor) ? engine->kind->unpack(engine->state, cursor, memory) : RAVINE_OK;
}
