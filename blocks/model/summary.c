/* Counts a model's parts, and finds the ranges of its numbers. */
#include "blocks/model/summary.h"

#include "core/base/memory.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

static void widen(Summary *summary, Extent range, double value) {
    summary->least[range] = smaller(summary->least[range], value);
    summary->most[range] = larger(summary->most[range], value);
}

/* Returns how many of the numbers it took. */
static int add_numbers(Summary *summary, Extent range, int count, const double *values) {
    int taken = 0;
    for (int k = 0; k < count; k++)
        if (isfinite(values[k]) && values[k] != 0) {
            widen(summary, range, fabs(values[k]));
            taken++;
        }
    return taken;
}

static int add_matrix(Summary *summary, Extent range, const Sparse *matrix) {
    return add_numbers(summary, range, sparse_count(matrix), matrix->value);
}

/* Returns the number of entries. */
static int add_rows(Summary *summary, const Program *program) {
    add_numbers(summary, RANGE_SIDE, program->matrix.rows, program->row_lower);
    add_numbers(summary, RANGE_SIDE, program->matrix.rows, program->row_upper);
    return add_matrix(summary, RANGE_MATRIX, &program->matrix);
}

static void add_columns(Summary *summary, const Program *program) {
    add_numbers(summary, RANGE_COST, program->matrix.columns, program->cost);
    add_numbers(summary, RANGE_BOUND, program->matrix.columns, program->lower);
    add_numbers(summary, RANGE_BOUND, program->matrix.columns, program->upper);
    add_matrix(summary, RANGE_HESSIAN, &program->hessian);
}

static int count_marked(int count, const double *first, const double *second) {
    int marked = 0;
    for (int k = 0; k < count; k++)
        marked += isnan(first[k]) || isnan(second[k]);
    return marked;
}

/* Adds what the shape's blocks have in common, and stores how many entries that is. */
static int add_shape(Context *context, const Shape *shape, Summary *summary, double *entries) {
    Program common; /* with NaN in each slot */
    TRY(program_copy(context, &shape->program, &common));
    for (int s = 0; s < shape->slot_count; s++)
        *slot_address(&common, shape->slots[s]) = NAN;
    const Sparse *matrix = &common.matrix;
    widen(summary, RANGE_RANDOM_SIDES,
          count_marked(matrix->rows, common.row_lower, common.row_upper));
    widen(summary, RANGE_RANDOM_COSTS, count_marked(matrix->columns, common.cost, common.cost));
    widen(summary, RANGE_RANDOM_ENTRIES,
          count_marked(sparse_count(matrix), matrix->value, matrix->value));
    widen(summary, RANGE_RANDOM_BOUNDS, count_marked(matrix->columns, common.lower, common.upper));
    add_columns(summary, &common);
    *entries =
        (double)add_rows(summary, &common) + add_matrix(summary, RANGE_MATRIX, &shape->border);
    program_free(&common);
    return RAVINE_OK;
}

static void add_slots(Summary *summary, const Shape *shape, const double *values) {
    static const Extent RANGES[] = {
        [SLOT_COST] = RANGE_COST,      [SLOT_LOWER] = RANGE_BOUND,    [SLOT_UPPER] = RANGE_BOUND,
        [SLOT_ROW_LOWER] = RANGE_SIDE, [SLOT_ROW_UPPER] = RANGE_SIDE, [SLOT_ENTRY] = RANGE_MATRIX};
    for (int s = 0; s < shape->slot_count; s++) {
        SlotKind kind = shape->slots[s].kind;
        if (kind != SLOT_CONSTANT && add_numbers(summary, RANGES[kind], 1, &values[s]) > 0)
            summary->total[TOTAL_ENTRIES] += kind == SLOT_ENTRY;
    }
}

static void add_sizes(Summary *summary, const Block *block) {
    const Shape *shape = block->shape;
    int rows = shape->program.matrix.rows, columns = shape->program.matrix.columns - shape->linked;
    summary->total[TOTAL_ROWS] += rows;
    summary->total[TOTAL_COLUMNS] += columns;
    if (rows == 0 && !shape->functions) {
        summary->total[TOTAL_BARE_BLOCKS]++;
        return;
    }
    summary->total[TOTAL_BLOCKS]++;
    summary->total[TOTAL_QUADRATIC_BLOCKS] += program_is_quadratic(&shape->program);
    widen(summary, RANGE_ROWS, rows);
    widen(summary, RANGE_COLUMNS, columns);
    widen(summary, RANGE_LINKED, shape->linked);
    widen(summary, RANGE_WEIGHT, block->weight);
}

/* `entries` has a place for each shape, NaN until it has been added. */
static int add_blocks(const Model *model, Summary *summary, double *entries, double *scratch) {
    vector_fill(model->shape_count, NAN, entries);
    for (int b = 0; b < model->held_count; b++) {
        const Block *block = &model->held[b];
        double *common = &entries[block->shape->position];
        if (isnan(*common))
            TRY(add_shape(model->context, block->shape, summary, common));
        summary->total[TOTAL_ENTRIES] += *common;
        add_sizes(summary, block);
        add_slots(summary, block->shape, model_block_values(model, block, scratch));
    }
    return RAVINE_OK;
}

static void add_master(const Model *model, Summary *summary) {
    summary->total[TOTAL_ROWS] += (double)model->master.matrix.rows + model->border.matrix.rows;
    summary->total[TOTAL_COLUMNS] += model->master.matrix.columns;
    summary->total[TOTAL_ENTRIES] += add_rows(summary, &model->master);
    summary->total[TOTAL_ENTRIES] += add_rows(summary, &model->border);
    add_columns(summary, &model->master);
}

int model_summarise(const Model *model, bool with_master, Summary *summary) {
    *summary = (Summary){0};
    vector_fill(RANGE_COUNT, INFINITY, summary->least);
    vector_fill(RANGE_COUNT, -INFINITY, summary->most);
    if (with_master)
        add_master(model, summary);
    double *work = NEW(double, (ptrdiff_t)model->shape_count + model_most_slots(model));
    if (!work)
        return FAIL_MEMORY(model->context);
    int code = add_blocks(model, summary, work, work + model->shape_count);
    free(work);
    return code;
}
