/* Stores each block's values and duals, and combines them into a solution. */
#include "coordinator/worker/records.h"

#include <stdlib.h>
#include <string.h>

struct Records {
    AnswerStatus status; /* of the last answer */
    int sweep;
    size_t newest;    /* where the last vectors in `cuts` start */
    Bytes last, best; /* sparse vectors of values */
    Bytes cuts; /* for each: its sweep, sparse duals and a sparse dual point; or minus its sweep if
                   they are as before */
};

static void put_sparse(Bytes *bytes, int length, double factor, const double *vector) {
    for (int i = 0; vector && i < length; i++) {
        if (vector[i] != 0) {
            bytes_put_int(bytes, i);
            bytes_put_double(bytes, factor * vector[i]);
        }
    }
    bytes_put_int(bytes, -1);
}

/* Adds a multiple of the next sparse vector to `sum`, unless that is NULL. */
static void add_sparse(Cursor *cursor, double factor, double *sum) {
    for (int i; (i = cursor_int(cursor)) >= 0 && !cursor->failed;) {
        double value = cursor_double(cursor);
        if (sum)
            sum[i] += factor * value;
    }
}

static void add_cut(Records *records, const Block *block, int id, double weight,
                    const Answer *answer) {
    const Program *program = &block->shape->program;
    Bytes *cuts = &records->cuts;
    bytes_put_int(cuts, id);
    size_t start = cuts->size;
    put_sparse(cuts, program->matrix.rows, block->weight > 0 ? weight / block->weight : weight,
               answer->dual);
    put_sparse(cuts, program->hessian.columns, 1,
               answer->status != ANSWER_SOLVED ? NULL
               : answer->tangent               ? answer->tangent
                                               : answer->primal);
    if (cuts->failed)
        return;
    if (records->newest > 0 &&
        memcmp(cuts->data + records->newest, cuts->data + start, cuts->size - start) == 0) {
        cuts->size = start - sizeof id;
        bytes_put_int(cuts, -id);
    } else {
        records->newest = start;
    }
}

int records_add(Context *context, Records **records, const Block *block, int id, double weight,
                const Answer *answer) {
    if (!*records && !(*records = NEW(Records, 1)))
        return FAIL_MEMORY(context);
    Records *own = *records;
    const Program *program = &block->shape->program;
    bool solved = answer->status == ANSWER_SOLVED;
    own->status = answer->status;
    own->sweep = id;
    bytes_clear(&own->last);
    if (answer->primal && (solved || answer->status == ANSWER_UNBOUNDED))
        put_sparse(&own->last, program->matrix.columns, 1, answer->primal);
    if (solved || answer->status == ANSWER_EMPTY)
        add_cut(own, block, id, weight, answer);
    TRY(bytes_check(context, &own->last));
    return bytes_check(context, &own->cuts);
}

void records_keep_point(Records *records) {
    if (!records)
        return;
    Bytes old = records->best;
    records->best = records->last;
    records->last = old;
}

void records_free(Records *records) {
    if (!records)
        return;
    bytes_free(&records->last);
    bytes_free(&records->best);
    bytes_free(&records->cuts);
    free(records);
}

static void pack_bytes(const Bytes *part, Bytes *bytes) {
    bytes_put(bytes, &part->size, sizeof part->size);
    bytes_put(bytes, part->data, part->size);
}

static int unpack_bytes(Context *context, Cursor *cursor, Bytes *part) {
    size_t size;
    cursor_get(cursor, &size, sizeof size);
    bytes_put(part, cursor_skip(cursor, size), size);
    return bytes_check(context, part);
}

void records_pack(const Records *records, Bytes *bytes) {
    bytes_put_int(bytes, records != NULL);
    if (records) {
        pack_bytes(&records->best, bytes);
        pack_bytes(&records->cuts, bytes);
    }
}

int records_unpack(Context *context, Cursor *cursor, Records **records) {
    if (!cursor_int(cursor))
        return RAVINE_OK;
    if (!(*records = NEW(Records, 1)))
        return FAIL_MEMORY(context);
    TRY(unpack_bytes(context, cursor, &(*records)->best));
    return unpack_bytes(context, cursor, &(*records)->cuts);
}

static int fill_values(Worker *worker, const Block *block, const Records *records, Values values,
                       BlockSolution *solution) {
    if (values == VALUES_NONE || (values == VALUES_BEST && !(records && records->best.size > 0)))
        return RAVINE_OK;
    Arena *arena = &worker->task.solution->arena;
    solution->primal = ARENA_NEW(arena, double, block->shape->program.matrix.columns);
    TRY(arena_check(worker->task.context, arena));
    if (values == VALUES_BEST || (records && records->status == ANSWER_UNBOUNDED)) {
        Cursor cursor = cursor_open(values == VALUES_BEST ? &records->best : &records->last);
        add_sparse(&cursor, 1, solution->primal);
    }
    return RAVINE_OK;
}

/* `weights` are those of the block's group. A floor has no record, and its duals are zero. */
static void combine_cuts(const Records *records, const CutWeight *weights, int count,
                         BlockSolution *solution) {
    Cursor cursor = cursor_open(&records->cuts), newest = cursor;
    while (cursor.left > 0) {
        int sweep = cursor_int(&cursor);
        double weight = 0;
        for (int k = 0; k < count; k++)
            weight += weights[k].sweep == abs(sweep) ? weights[k].weight : 0;
        if (sweep > 0)
            newest = cursor;
        Cursor vectors = newest;
        add_sparse(&vectors, weight, solution->dual);
        add_sparse(&vectors, weight, solution->dual_point);
        if (sweep > 0)
            cursor = vectors;
    }
}

static int fill_duals(Worker *worker, const Block *block, const Records *records,
                      const Recipe *recipe, BlockSolution *solution) {
    const Program *program = &block->shape->program;
    if (!recipe->has_duals || block->shape->functions)
        return RAVINE_OK;
    Arena *arena = &worker->task.solution->arena;
    solution->dual = ARENA_NEW(arena, double, program->matrix.rows);
    if (program_is_quadratic(program))
        solution->dual_point = ARENA_NEW(arena, double, program->matrix.columns);
    TRY(arena_check(worker->task.context, arena));
    if (records && !recipe->farkas)
        combine_cuts(records, recipe->weights, recipe->weight_count, solution);
    else if (records && records->status == ANSWER_EMPTY)
        combine_cuts(records, &(CutWeight){.sweep = records->sweep, .weight = 1}, 1, solution);
    return RAVINE_OK;
}

static int fill_blocks(Worker *worker, const Recipe *recipe) {
    const CutWeight *next = recipe->weights, *end = next + recipe->weight_count;
    for (int i = 0; i < worker->block_count; i++) {
        const Block *block = &worker->task.model->held[i];
        int group = worker_group_of(worker, block->index);
        while (next < end && next->group < group)
            next++;
        Recipe own = *recipe;
        own.weights = next;
        own.weight_count = 0;
        while (next + own.weight_count < end && next[own.weight_count].group == group)
            own.weight_count++;
        BlockSolution *solution = &worker->task.solution->blocks[i];
        TRY(fill_values(worker, block, worker->blocks[i].records, recipe->values, solution));
        TRY(fill_duals(worker, block, worker->blocks[i].records, &own, solution));
    }
    return RAVINE_OK;
}

static void put_optional(Bytes *bytes, const double *vector, int length) {
    bytes_put_int(bytes, vector ? length : -1);
    if (vector)
        BYTES_PUT_ARRAY(bytes, vector, length);
}

static double *get_optional(Cursor *cursor, Arena *arena) {
    int length = cursor_int(cursor);
    double *vector = length >= 0 && !arena->failed ? ARENA_NEW(arena, double, length) : NULL;
    if (vector)
        CURSOR_GET_ARRAY(cursor, vector, length);
    return vector;
}

int serve_solution(Worker *worker, Cursor *arguments, Bytes *reply) {
    (void)reply;
    Solution *solution = worker->task.solution;
    Recipe recipe;
    cursor_get(arguments, &recipe, sizeof recipe);
    CutWeight *weights = ARENA_NEW(&solution->arena, CutWeight, recipe.weight_count);
    solution->blocks = ARENA_NEW(&solution->arena, BlockSolution, worker->block_count);
    TRY(arena_check(worker->task.context, &solution->arena));
    CURSOR_GET_ARRAY(arguments, weights, recipe.weight_count);
    recipe.weights = weights;
    solution->master.primal = get_optional(arguments, &solution->arena);
    solution->master.dual = get_optional(arguments, &solution->arena);
    solution->master.dual_point = get_optional(arguments, &solution->arena);
    TRY(arena_check(worker->task.context, &solution->arena));
    return fill_blocks(worker, &recipe);
}

int worker_fill_solution(Worker *worker, const Recipe *recipe) {
    Bytes *order = worker_begin_order(worker, ORDER_SOLUTION);
    bytes_put(order, recipe, sizeof *recipe);
    BYTES_PUT_ARRAY(order, recipe->weights, recipe->weight_count);
    put_optional(order, recipe->master->primal, worker->dimension);
    put_optional(order, recipe->master->dual, worker->task.model->master.matrix.rows);
    put_optional(order, recipe->master->dual_point, worker->dimension);
    return worker_give_order(worker, NULL);
}
