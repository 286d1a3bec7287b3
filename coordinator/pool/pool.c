#include "coordinator/pool/pool.h"

#include "coordinator/pool/records.h"
#include "core/linalg/vector.h"

#include <stdlib.h>

void member_free(Member *member) {
    if (member->state.memory)
        member->kind->forget(member->state.memory);
    records_free(member->records);
    *member = (Member){0};
}

void pool_forget_records(Pool *pool) {
    for (int i = 0; i < pool->member_count; i++) {
        records_free(pool->members[i].records);
        pool->members[i].records = NULL;
    }
}

void pool_close_engine(Pool *pool, const Shape *shape) {
    if (shape->position >= pool->engine_count)
        return;
    engine_close(pool->engines[shape->position]);
    pool->engines[shape->position] = NULL;
}

static void close_engines(Pool *pool) {
    while (pool->engine_count > 0)
        engine_close(pool->engines[--pool->engine_count]);
}

int pool_engine(Pool *pool, const Shape *shape, Engine **engine) {
    TRY(reserve(pool->setup.context, &pool->engines, &pool->engine_capacity,
                (ptrdiff_t)shape->position + 1, sizeof(Engine *)));
    while (pool->engine_count <= shape->position)
        pool->engines[pool->engine_count++] = NULL;
    if (!pool->engines[shape->position])
        TRY(engine_open(&pool->setting, shape, &pool->engines[shape->position]));
    *engine = pool->engines[shape->position];
    return RAVINE_OK;
}

static int allocate_vectors(Pool *pool) {
    int n = pool->dimension;
    pool->x = ARENA_NEW(&pool->arena, double, n);
    pool->slope = ARENA_NEW(&pool->arena, double, n);
    pool->touched = ARENA_NEW(&pool->arena, int, n);
    pool->is_touched = ARENA_NEW(&pool->arena, bool, n);
    pool->loads = ARENA_NEW(&pool->arena, double, pool->setup.ranks->count);
    return arena_check(pool->setup.context, &pool->arena);
}

/* Before a block has been solved: about a pivot for each row, each a pass over the matrix. */
static float guess_work(const Shape *shape) {
    const Sparse *matrix = &shape->program.matrix;
    return (float)(matrix->rows + 1.0) * (float)(sparse_count(matrix) + matrix->columns + 1.0);
}

static int enrol_members(Pool *pool) {
    const Model *model = pool->setup.model;
    TRY(RESERVE(pool->setup.context, pool->members, pool->member_capacity, model->held_count));
    for (int i = 0; i < model->held_count; i++) {
        const Block *block = &model->held[i];
        const Kind *kind = kind_of(block->shape, pool->setup.options->treatment);
        Member *member = &pool->members[i];
        if (i < pool->member_count && member->index == block->index && member->kind == kind)
            continue;
        if (i < pool->member_count)
            member_free(member);
        *member = (Member){.index = block->index, .kind = kind, .work = guess_work(block->shape)};
    }
    for (int i = model->held_count; i < pool->member_count; i++)
        member_free(&pool->members[i]);
    pool->member_count = model->held_count;
    return RAVINE_OK;
}

int pool_prepare(Pool *pool, const RunSetup *setup) {
    close_engines(pool);
    pool->setup = *setup;
    pool->dismissed = false;
    if (!pool->loads) {
        pool->dimension = setup->model->master.matrix.columns;
        TRY(allocate_vectors(pool));
    }
    pool->setting =
        (Setting){.context = setup->context, .model = setup->model, .options = setup->options};
    TRY(units_create(setup->context, pool->dimension, 0, &pool->units));
    vector_copy(pool->dimension, setup->model->units.column, pool->units.column);
    pool->units.cost = setup->model->units.cost;
    return enrol_members(pool);
}

void pool_free(Pool *pool) {
    close_engines(pool);
    for (int i = 0; i < pool->member_count; i++)
        member_free(&pool->members[i]);
    free(pool->members);
    free(pool->engines);
    units_free(&pool->units);
    arena_free(&pool->arena);
    bytes_free(&pool->order);
    bytes_free(&pool->reply);
    bytes_free(&pool->replies);
    *pool = (Pool){0};
}
