/* Builds the penalised program of a shape. */
#include "blocks/treatments/penalised.h"

#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <math.h>

/* Numbers the rows that have x, and gives each its norm. */
static void find_soft_rows(Penalised *penalised) {
    const Shape *shape = penalised->shape;
    const Sparse *by_rows = &penalised->by_rows;
    for (int i = 0; i < by_rows->columns; i++) {
        int k = by_rows->start[i];
        double squares = 0;
        for (; k < by_rows->start[i + 1] && by_rows->index[k] < shape->linked; k++)
            squares += by_rows->value[k] * by_rows->value[k];
        penalised->soft_of[i] = k > by_rows->start[i] ? penalised->soft_count : -1;
        if (penalised->soft_of[i] >= 0)
            penalised->soft[penalised->soft_count++] =
                (SoftRow){.row = i,
                          .twin = i,
                          .elastic = {isfinite(shape->program.row_lower[i]) ? 0 : -1,
                                      isfinite(shape->program.row_upper[i]) ? 0 : -1},
                          .common = {-1, -1},
                          .norm = squares > 0 ? sqrt(squares) : 1,
                          .summed = true};
    }
}

/* Notes the sides that only some blocks have, and where random entries are in `by_rows`. */
static void study_slots(Penalised *penalised) {
    const Shape *shape = penalised->shape;
    for (int s = 0; s < shape->slot_count; s++) {
        Slot slot = shape->slots[s];
        bool is_side = slot.kind == SLOT_ROW_LOWER || slot.kind == SLOT_ROW_UPPER;
        if (is_side && penalised->soft_of[slot.position] >= 0)
            penalised->soft[penalised->soft_of[slot.position]]
                .elastic[slot.kind == SLOT_ROW_UPPER] = 0;
        if (slot.kind == SLOT_ENTRY)
            penalised->slot_mirror[s] = sparse_find(
                &penalised->by_rows, sparse_column_of(&shape->program.matrix, slot.position),
                shape->program.matrix.index[slot.position]);
    }
}

/* Gives the elastic columns and the twin rows their numbers. */
static void number_additions(Penalised *penalised, int *rows, int *columns) {
    bool common = penalised->treatment != TREATMENT_SUM && penalised->soft_count > 0;
    *rows = penalised->block.matrix.rows;
    *columns = penalised->own;
    for (SoftRow *soft = penalised->soft; soft < penalised->soft + penalised->soft_count; soft++) {
        for (int side = BELOW; side < SIDES; side++)
            if (soft->elastic[side] >= 0)
                soft->elastic[side] = (*columns)++;
        if (common && soft->elastic[BELOW] >= 0 && soft->elastic[ABOVE] >= 0)
            soft->twin = (*rows)++;
    }
    penalised->common_column = common ? (*columns)++ : -1;
}

static int list_entries(const Penalised *penalised, Entries *entries) {
    Context *context = penalised->setting->context;
    const Sparse *matrix = &penalised->block.matrix;
    for (int j = 0, column = penalised->shape->linked; j < penalised->own; j++, column++) {
        for (int k = matrix->start[column]; k < matrix->start[column + 1]; k++) {
            int i = matrix->index[k], s = penalised->soft_of[i];
            TRY(entries_add(context, entries, i, j, matrix->value[k]));
            if (s >= 0 && penalised->soft[s].twin != i)
                TRY(entries_add(context, entries, penalised->soft[s].twin, j, matrix->value[k]));
        }
    }
    for (int s = 0; s < penalised->soft_count; s++) {
        const SoftRow *soft = &penalised->soft[s];
        for (int side = BELOW; side < SIDES; side++) {
            int row = side == BELOW ? soft->row : soft->twin;
            double entry = side == BELOW ? soft->norm : -soft->norm;
            if (soft->elastic[side] >= 0)
                TRY(entries_add(context, entries, row, soft->elastic[side], entry));
            if (soft->elastic[side] >= 0 && penalised->common_column >= 0)
                TRY(entries_add(context, entries, row, penalised->common_column, entry));
        }
    }
    return RAVINE_OK;
}

static int build_program(Penalised *penalised) {
    Program *program = &penalised->program;
    Entries entries = {0};
    int rows, columns;
    number_additions(penalised, &rows, &columns);
    int code = list_entries(penalised, &entries);
    if (code == RAVINE_OK)
        code = program_create(penalised->setting->context, rows, columns, &entries, program);
    entries_free(&entries);
    TRY(code);
    vector_fill(columns - penalised->own, 0, program->lower + penalised->own);
    for (int s = 0; s < penalised->soft_count && penalised->common_column >= 0; s++) {
        SoftRow *soft = &penalised->soft[s];
        for (int side = BELOW; side < SIDES; side++)
            if (soft->elastic[side] >= 0)
                soft->common[side] = sparse_find(
                    &program->matrix, side == BELOW ? soft->row : soft->twin, columns - 1);
    }
    return RAVINE_OK;
}

/* A row's size is its largest entry in y, and a column's is its norm once rows have size 1. */
static void measure_sizes(Penalised *penalised) {
    const Sparse *matrix = &penalised->block.matrix;
    int linked = penalised->shape->linked;
    for (int k = matrix->start[linked]; k < sparse_count(matrix); k++)
        penalised->row_size[matrix->index[k]] =
            larger(penalised->row_size[matrix->index[k]], fabs(matrix->value[k]));
    for (int j = linked; j < matrix->columns; j++)
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++)
            if (matrix->value[k] != 0)
                penalised->column_size[j] +=
                    fabs(matrix->value[k]) / penalised->row_size[matrix->index[k]];
}

static void note_units(Penalised *penalised) {
    const Units *units = &penalised->shape->units;
    const Sparse *matrix = &penalised->block.matrix;
    for (int k = 0; k < matrix->columns + matrix->rows; k++)
        penalised->model_one[k] =
            units->column && !penalised->setting->model->is_internal ? 1 / units->column[k] : 1;
}

static int allocate_arrays(Penalised *penalised) {
    Arena *arena = &penalised->arena;
    const Shape *shape = penalised->shape;
    int rows = shape->program.matrix.rows, columns = shape->program.matrix.columns;
    double **by_row[] = {&penalised->point_activity, &penalised->point_term,
                         &penalised->room[BELOW],    &penalised->room[ABOVE],
                         &penalised->row_size,       &penalised->dual,
                         &penalised->activity,       &penalised->largest_term};
    for (int a = 0; a < COUNT_OF(by_row); a++)
        *by_row[a] = ARENA_NEW(arena, double, rows);
    penalised->model_one = ARENA_NEW(arena, double, (ptrdiff_t)columns + rows);
    penalised->column_size = ARENA_NEW(arena, double, columns);
    penalised->primal = ARENA_NEW(arena, double, columns);
    penalised->reduced = ARENA_NEW(arena, double, columns);
    penalised->doubt = ARENA_NEW(arena, double, columns);
    penalised->list = ARENA_NEW(arena, int, larger_int(rows, columns));
    penalised->soft = ARENA_NEW(arena, SoftRow, rows);
    penalised->soft_of = ARENA_NEW(arena, int, rows);
    penalised->slot_mirror = ARENA_NEW(arena, int, shape->slot_count);
    return arena_check(penalised->setting->context, arena);
}

static int allocate_changes(Penalised *penalised) {
    Arena *arena = &penalised->arena;
    const Sparse *matrix = &penalised->program.matrix;
    ptrdiff_t entries = 2 * ((ptrdiff_t)penalised->shape->slot_count + penalised->soft_count);
    penalised->listed[SLOT_COST] = ARENA_NEW(arena, bool, matrix->columns);
    penalised->listed[SLOT_LOWER] = ARENA_NEW(arena, bool, matrix->columns);
    penalised->listed[SLOT_ROW_LOWER] = ARENA_NEW(arena, bool, matrix->rows);
    penalised->listed[SLOT_ENTRY] = ARENA_NEW(arena, bool, sparse_count(matrix));
    penalised->changes =
        ARENA_NEW(arena, Slot, 2 * (ptrdiff_t)matrix->columns + matrix->rows + entries);
    return arena_check(penalised->setting->context, arena);
}

int penalised_create(const Setting *setting, const Shape *shape, Treatment treatment,
                     Penalised *penalised) {
    bool known = treatment == TREATMENT_MAX || treatment == TREATMENT_CONIC;
    *penalised = (Penalised){.setting = setting,
                             .shape = shape,
                             .dual_tolerance = DUAL_TOLERANCE,
                             .treatment = known ? treatment : TREATMENT_SUM,
                             .own = shape->program.matrix.columns - shape->linked};
    TRY(program_copy(setting->context, &shape->program, &penalised->block));
    TRY(sparse_transpose(setting->context, &penalised->block.matrix, &penalised->by_rows));
    TRY(allocate_arrays(penalised));
    find_soft_rows(penalised);
    study_slots(penalised);
    measure_sizes(penalised);
    note_units(penalised);
    TRY(penalised_find_parallel_rows(penalised));
    TRY(build_program(penalised));
    TRY(allocate_changes(penalised));
    penalised_load_goal(penalised, GOAL_COST);
    penalised_forget_changes(penalised);
    return RAVINE_OK;
}

void penalised_free(Penalised *penalised) {
    program_free(&penalised->block);
    program_free(&penalised->program);
    sparse_free(&penalised->by_rows);
    arena_free(&penalised->arena);
    *penalised = (Penalised){0};
}
