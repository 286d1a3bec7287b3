/* Draws programs with planted blocks. */
#include "tests/support/planted.h"

#include "core/base/memory.h"
#include "core/base/random.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void require(bool condition) {
    if (!condition)
        abort();
}

static int *shuffled(Arena *arena, Random *random, int count) {
    int *order = ARENA_NEW(arena, int, count);
    require(order);
    for (int i = 0; i < count; i++) {
        int other = random_below(random, i + 1);
        order[i] = order[other];
        order[other] = i;
    }
    return order;
}

typedef struct {
    Context context;
    Random random;
    int *row, *column; /* where each goes when shuffled */
    Entries entries;
} Planter;

static void plant(Planter *planter, int row, int column) {
    require(entries_add(&planter->context, &planter->entries, planter->row[row],
                        planter->column[column],
                        random_between(&planter->random, 1, 3)) == RAVINE_OK);
}

static void plant_matrix(Planter *planter, Plan plan) {
    int rows = plan.blocks * plan.size, columns = 2 * rows, width = 2 * plan.size;
    for (int i = 0; i < rows; i++) {
        int first = i / plan.size * width;
        for (int k = 0; k < 3; k++)
            plant(planter, i, first + (2 * i + k) % width);
        plant(planter, i, first + random_below(&planter->random, width));
    }
    for (int b = 0; b < plan.blocks; b++) {
        for (int j = 0; j < plan.linking_columns; j++)
            for (int k = 0; k <= plan.depth; k++)
                plant(planter, b * plan.size + random_below(&planter->random, plan.size),
                      columns + j);
        for (int i = 0; i < plan.linking_rows; i++)
            plant(planter, rows + i, b * width + random_below(&planter->random, width));
    }
    for (int j = 0; j < plan.linking_columns + plan.lone_columns; j++)
        plant(planter, rows + plan.linking_rows, columns + j);
    if (plan.linking_rows > 0 && plan.linking_columns > 0)
        plant(planter, rows, columns);
}

static void plant_squares(Planter *planter, int squares, Program *program) {
    int columns = program->matrix.columns;
    planter->entries.count = 0;
    for (int k = 0; k < squares; k++) {
        int at[] = {random_below(&planter->random, columns),
                    random_below(&planter->random, columns)};
        double factor[] = {1, random_between(&planter->random, -2, 2)};
        for (int e = 0; e < 4; e++)
            require(entries_add(&planter->context, &planter->entries, at[e / 2], at[e % 2],
                                factor[e / 2] * factor[e % 2]) == RAVINE_OK);
    }
    if (squares > 0)
        require(sparse_from_entries(&planter->context, columns, columns, &planter->entries,
                                    &program->hessian) == RAVINE_OK);
}

static void add_name(Planter *planter, Names *names, char letter) {
    char name[16];
    snprintf(name, sizeof name, "%c%d", letter, names->count);
    require(names_add(&planter->context, names, name) == RAVINE_OK);
}

static void plant_vectors(Planter *planter, Program *program) {
    program->constant = 7;
    for (int i = 0; i < program->matrix.rows; i++) {
        program->row_upper[i] = random_between(&planter->random, 5, 10);
        add_name(planter, &program->row_names, 'r');
    }
    for (int j = 0; j < program->matrix.columns; j++) {
        program->cost[j] = random_between(&planter->random, -3, 1);
        program->lower[j] = 0;
        program->upper[j] = random_between(&planter->random, 1, 4);
        add_name(planter, &program->column_names, 'x');
    }
}

void planted_program(uint64_t seed, Plan plan, Program *program, Partition *partition) {
    int inner = plan.blocks * plan.size, rows = inner + plan.linking_rows + 1;
    int columns = 2 * inner + plan.linking_columns + plan.lone_columns;
    Arena arena = {0};
    Planter planter = {.random = random_stream(seed, 0)};
    planter.row = shuffled(&arena, &planter.random, rows);
    planter.column = shuffled(&arena, &planter.random, columns);
    plant_matrix(&planter, plan);
    require(program_create(&planter.context, rows, columns, &planter.entries, program) ==
            RAVINE_OK);
    plant_squares(&planter, plan.squares, program);
    plant_vectors(&planter, program);
    require(partition_create(&planter.context, program, partition) == RAVINE_OK);
    partition->labels = plan.blocks;
    for (int i = 0; i < inner; i++)
        partition->row[planter.row[i]] = i / plan.size;
    entries_free(&planter.entries);
    arena_free(&arena);
}

/* The program's objective and rows at `point`, less each piece's share as it is met. */
typedef struct {
    const Program *whole;
    double *point, *local, *activity;
    double objective;
    int *row_uses, *column_uses;
    bool agrees;
} Ledger;

static void take_columns(Ledger *ledger, const Program *piece, int linked) {
    const Program *whole = ledger->whole;
    for (int j = 0; j < piece->matrix.columns; j++) {
        int column = names_find(&whole->column_names, names_get(&piece->column_names, j));
        require(column >= 0);
        ledger->local[j] = ledger->point[column];
        ledger->column_uses[column] += j >= linked;
        ledger->agrees &= piece->lower[j] == (j < linked ? -INFINITY : whole->lower[column]) &&
                          piece->upper[j] == (j < linked ? INFINITY : whole->upper[column]);
    }
    ledger->objective -= program_objective(piece, ledger->local);
}

static void take_entries(Ledger *ledger, const Sparse *matrix, const Names *rows) {
    for (int j = 0; j < matrix->columns; j++)
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++) {
            int row = names_find(&ledger->whole->row_names, names_get(rows, matrix->index[k]));
            ledger->activity[row] -= matrix->value[k] * ledger->local[j];
        }
}

static void take_rows(Ledger *ledger, const Program *piece) {
    const Program *whole = ledger->whole;
    for (int i = 0; i < piece->matrix.rows; i++) {
        int row = names_find(&whole->row_names, names_get(&piece->row_names, i));
        require(row >= 0);
        ledger->row_uses[row]++;
        ledger->agrees &= piece->row_lower[i] == whole->row_lower[row] &&
                          piece->row_upper[i] == whole->row_upper[row];
    }
    take_entries(ledger, &piece->matrix, &piece->row_names);
}

static void take_blocks(Ledger *ledger, const Model *model, int *next_index) {
    for (int b = 0; b < model->held_count; b++) {
        const Shape *shape = model->held[b].shape;
        take_columns(ledger, &shape->program, shape->linked);
        for (int j = 0; j < shape->linked; j++)
            ledger->agrees &=
                (j == 0 || shape->link[j - 1] < shape->link[j]) &&
                shape->link[j] == names_find(&model->master.column_names,
                                             names_get(&shape->program.column_names, j));
        take_rows(ledger, &shape->program);
        take_entries(ledger, &shape->border, &model->border.row_names);
        ledger->agrees &= model->held[b].index == (*next_index)++ && model->held[b].weight == 1;
    }
}

static bool is_settled(const Ledger *ledger) {
    const Program *whole = ledger->whole;
    bool settled = ledger->agrees && fabs(ledger->objective) < 1e-9;
    for (int i = 0; i < whole->matrix.rows; i++)
        settled &= ledger->row_uses[i] == 1 &&
                   (fabs(ledger->activity[i]) < 1e-9 ||
                    (isinf(whole->row_lower[i]) && isinf(whole->row_upper[i])));
    for (int j = 0; j < whole->matrix.columns; j++)
        settled &= ledger->column_uses[j] == 1;
    return settled;
}

bool models_match_program(const Model *models, int ranks, const Program *program) {
    int rows = program->matrix.rows, columns = program->matrix.columns, blocks = 0;
    Arena arena = {0};
    Random random = random_stream(1, 0);
    Ledger ledger = {.whole = program,
                     .point = ARENA_NEW(&arena, double, columns),
                     .local = ARENA_NEW(&arena, double, columns),
                     .activity = ARENA_NEW(&arena, double, rows),
                     .row_uses = ARENA_NEW(&arena, int, rows),
                     .column_uses = ARENA_NEW(&arena, int, columns),
                     .agrees = true};
    require(!arena.failed);
    for (int j = 0; j < columns; j++)
        ledger.point[j] = random_between(&random, 1, 2);
    ledger.objective = program_objective(program, ledger.point);
    sparse_add_product(&program->matrix, 1, ledger.point, ledger.activity);
    take_columns(&ledger, &models[ranks - 1].master, 0);
    take_rows(&ledger, &models[ranks - 1].master);
    take_rows(&ledger, &models[ranks - 1].border);
    for (int rank = 0; rank < ranks; rank++)
        take_blocks(&ledger, &models[rank], &blocks);
    bool matches = is_settled(&ledger) && blocks == models[0].block_count;
    arena_free(&arena);
    return matches;
}
