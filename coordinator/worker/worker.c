/* Keeps a rank's blocks and engines, and loops over them. */
#include "coordinator/worker/worker.h"

#include "coordinator/worker/records.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

/* Counted work between two looks at the clock and at the other ranks: about a millisecond. */
static const double WORK_BETWEEN_LOOKS = 1e6;

void local_block_free(LocalBlock *local) {
    if (local->state.memory)
        local->kind->forget(local->state.memory);
    records_free(local->records);
    *local = (LocalBlock){0};
}

void worker_forget_records(Worker *worker) {
    for (int i = 0; i < worker->block_count; i++) {
        records_free(worker->blocks[i].records);
        worker->blocks[i].records = NULL;
    }
}

void worker_close_engine(Worker *worker, const Shape *shape) {
    if (shape->position >= worker->engine_count)
        return;
    engine_close(worker->engines[shape->position]);
    worker->engines[shape->position] = NULL;
}

static void close_engines(Worker *worker) {
    while (worker->engine_count > 0)
        engine_close(worker->engines[--worker->engine_count]);
}

int worker_engine(Worker *worker, const Shape *shape, Engine **engine) {
    TRY(reserve(worker->task.context, &worker->engines, &worker->engine_capacity,
                (ptrdiff_t)shape->position + 1, sizeof(Engine *)));
    while (worker->engine_count <= shape->position)
        worker->engines[worker->engine_count++] = NULL;
    if (!worker->engines[shape->position])
        TRY(engine_open(&worker->setting, shape, &worker->engines[shape->position]));
    *engine = worker->engines[shape->position];
    return RAVINE_OK;
}

int worker_visit_blocks(Worker *worker, BlockVisitor *visit, void *data, bool *cut_short) {
    const Task *task = &worker->task;
    double unseen = INFINITY;
    *cut_short = false;
    for (int position = 0; position < worker->block_count; position++) {
        if (unseen >= WORK_BETWEEN_LOOKS) {
            unseen = 0;
            if (ranks_lead(task->ranks) && position > 0)
                log_progress(task->context, "  %d%% of this sweep is done",
                             (int)(100.0 * position / worker->block_count));
            if ((*cut_short = context_is_overdue(task->context) || ranks_alarmed(task->ranks)))
                break;
        }
        double work = 0;
        TRY(visit(data, position, &work));
        /* No count can tell the time of the user's functions. */
        unseen += task->model->held[position].shape->functions ? INFINITY : work;
    }
    return RAVINE_OK;
}

static int allocate_vectors(Worker *worker) {
    int n = worker->dimension;
    worker->x = ARENA_NEW(&worker->arena, double, n);
    worker->slope = ARENA_NEW(&worker->arena, double, n);
    worker->touched = ARENA_NEW(&worker->arena, int, n);
    worker->is_touched = ARENA_NEW(&worker->arena, bool, n);
    worker->loads = ARENA_NEW(&worker->arena, double, worker->task.ranks->count);
    return arena_check(worker->task.context, &worker->arena);
}

/* Before a block has been solved: about a pivot for each row, each a pass over the matrix. */
static float guess_work(const Shape *shape) {
    const Sparse *matrix = &shape->program.matrix;
    return (float)(matrix->rows + 1.0) * (float)(sparse_count(matrix) + matrix->columns + 1.0);
}

static int enrol_blocks(Worker *worker) {
    const Model *model = worker->task.model;
    TRY(RESERVE(worker->task.context, worker->blocks, worker->block_capacity, model->held_count));
    for (int i = 0; i < model->held_count; i++) {
        const Block *block = &model->held[i];
        const Kind *kind = kind_of(block->shape, worker->task.options->treatment);
        LocalBlock *local = &worker->blocks[i];
        if (i < worker->block_count && local->index == block->index && local->kind == kind)
            continue;
        if (i < worker->block_count)
            local_block_free(local);
        *local =
            (LocalBlock){.index = block->index, .kind = kind, .work = guess_work(block->shape)};
    }
    for (int i = model->held_count; i < worker->block_count; i++)
        local_block_free(&worker->blocks[i]);
    worker->block_count = model->held_count;
    return RAVINE_OK;
}

int worker_prepare(Worker *worker, const Task *task) {
    close_engines(worker);
    worker->task = *task;
    worker->dismissed = false;
    if (!worker->loads) {
        worker->dimension = task->model->master.matrix.columns;
        TRY(allocate_vectors(worker));
    }
    worker->setting =
        (Setting){.context = task->context, .model = task->model, .options = task->options};
    TRY(units_create(task->context, worker->dimension, 0, &worker->units));
    vector_copy(worker->dimension, task->model->units.column, worker->units.column);
    worker->units.cost = task->model->units.cost;
    return enrol_blocks(worker);
}

void worker_free(Worker *worker) {
    close_engines(worker);
    for (int i = 0; i < worker->block_count; i++)
        local_block_free(&worker->blocks[i]);
    free(worker->blocks);
    free(worker->engines);
    units_free(&worker->units);
    arena_free(&worker->arena);
    bytes_free(&worker->order);
    bytes_free(&worker->reply);
    bytes_free(&worker->replies);
    *worker = (Worker){0};
}
