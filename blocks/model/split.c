/* Cuts a program into the master, the blocks and the linking rows. */
#include "blocks/model/split.h"

#include "blocks/model/extract.h"
#include "core/base/memory.h"
#include "core/base/order.h"
#include "core/linalg/vector.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The rows or the columns of each place, ascending. */
typedef struct {
    int *start, *items;
} Groups;

typedef struct {
    Model *model;
    const Program *program;
    const Partition *partition;
    Arena arena;
    Extractor extractor;
    Groups rows, columns, hessian;
    int *linking_row, *linking_column; /* the position of each among its kind, or -1 */
    int *link, *chosen;                /* the linking variables and all columns of one block */
    bool *seen;                        /* the linking variables in `link` */
} Splitter;

static Groups group_by_place(Arena *arena, int count, const int *place, int labels) {
    int places = labels - PLACE_LINKING;
    Groups groups = {ARENA_NEW(arena, int, (ptrdiff_t)places + 2), ARENA_NEW(arena, int, count)};
    if (!groups.start || !groups.items)
        return groups;
    for (int i = 0; i < count; i++)
        groups.start[place[i] - PLACE_LINKING + 2]++;
    for (int p = 0; p < places; p++)
        groups.start[p + 2] += groups.start[p + 1];
    for (int i = 0; i < count; i++)
        groups.items[groups.start[place[i] - PLACE_LINKING + 1]++] = i;
    return groups;
}

static Indices members(Groups groups, int place) {
    const int *start = groups.start + (place - PLACE_LINKING);
    return (Indices){start[1] - start[0], groups.items + start[0]};
}

static int *number_linking(Arena *arena, int count, const int *place) {
    int *position = ARENA_NEW(arena, int, count);
    for (int i = 0, next = 0; position && i < count; i++)
        position[i] = place[i] == PLACE_LINKING ? next++ : -1;
    return position;
}

static int prepare(Splitter *splitter) {
    const Partition *partition = splitter->partition;
    int rows = splitter->program->matrix.rows, columns = splitter->program->matrix.columns;
    Arena *arena = &splitter->arena;
    splitter->rows = group_by_place(arena, rows, partition->row, partition->labels);
    splitter->columns = group_by_place(arena, columns, partition->column, partition->labels);
    splitter->hessian = group_by_place(arena, columns, partition->hessian, partition->labels);
    splitter->linking_row = number_linking(arena, rows, partition->row);
    splitter->linking_column = number_linking(arena, columns, partition->column);
    splitter->link = ARENA_NEW(arena, int, columns);
    splitter->chosen = ARENA_NEW(arena, int, columns);
    splitter->seen = ARENA_NEW(arena, bool, columns);
    TRY(arena_check(splitter->model->context, arena));
    TRY(extractor_open(splitter->model->context, splitter->program, &splitter->extractor));
    splitter->extractor.hessian_owner = partition->hessian;
    return RAVINE_OK;
}

static int build_master(Splitter *splitter) {
    Model *model = splitter->model;
    Indices linking = members(splitter->columns, PLACE_LINKING);
    TRY(extract_program(&splitter->extractor, members(splitter->rows, PLACE_MASTER), linking,
                        PLACE_MASTER, &model->master));
    model->master.constant = splitter->program->constant;
    if (splitter->partition->linking_rows == 0)
        return RAVINE_OK;
    TRY(extract_program(&splitter->extractor, members(splitter->rows, PLACE_LINKING), linking,
                        PLACE_LINKING, &model->border));
    vector_fill(linking.count, 0, model->border.cost);
    return RAVINE_OK;
}

static int note_link(Splitter *splitter, int column, int linked) {
    int variable = splitter->linking_column[column];
    if (variable < 0 || splitter->seen[variable])
        return linked;
    splitter->seen[variable] = true;
    splitter->link[linked] = variable;
    return linked + 1;
}

/* The linking variables in a block's rows and quadratic terms. */
static Indices find_link(Splitter *splitter, int label) {
    const Sparse *by_rows = &splitter->extractor.by_rows;
    Indices rows = members(splitter->rows, label), terms = members(splitter->hessian, label);
    int linked = 0;
    for (int i = 0; i < rows.count; i++)
        for (int k = by_rows->start[rows.items[i]]; k < by_rows->start[rows.items[i] + 1]; k++)
            if (by_rows->value[k] != 0)
                linked = note_link(splitter, by_rows->index[k], linked);
    for (int j = 0; j < terms.count; j++)
        linked = note_link(splitter, terms.items[j], linked);
    qsort(splitter->link, (size_t)linked, sizeof(int), compare_ints);
    for (int j = 0; j < linked; j++)
        splitter->seen[splitter->link[j]] = false;
    return (Indices){linked, splitter->link};
}

static int build_border(const Splitter *splitter, Indices own, Shape *shape) {
    const Sparse *matrix = &splitter->program->matrix;
    Sparse *border = &shape->border;
    int count = 0;
    for (int j = 0; j < own.count; j++)
        for (int k = matrix->start[own.items[j]]; k < matrix->start[own.items[j] + 1]; k++)
            count += splitter->linking_row[matrix->index[k]] >= 0;
    TRY(sparse_create(splitter->model->context, splitter->partition->linking_rows,
                      shape->linked + own.count, count, border));
    count = 0;
    for (int j = 0; j < own.count; j++) {
        for (int k = matrix->start[own.items[j]]; k < matrix->start[own.items[j] + 1]; k++) {
            if (splitter->linking_row[matrix->index[k]] < 0)
                continue;
            border->index[count] = splitter->linking_row[matrix->index[k]];
            border->value[count++] = matrix->value[k];
        }
        border->start[shape->linked + j + 1] = count;
    }
    return RAVINE_OK;
}

/* The block of the columns `own`, with the rows of `label` unless that is PLACE_MASTER. */
static int build_block(Splitter *splitter, int label, Indices own, Block block) {
    Indices rows = {0}, link = {0}, linking = members(splitter->columns, PLACE_LINKING);
    if (label != PLACE_MASTER) {
        rows = members(splitter->rows, label);
        link = find_link(splitter, label);
    }
    for (int j = 0; j < link.count; j++)
        splitter->chosen[j] = linking.items[link.items[j]];
    memcpy(splitter->chosen + link.count, own.items, (size_t)own.count * sizeof(int));
    TRY(model_add_shape(splitter->model, &block.shape));
    TRY(extract_shape(&splitter->extractor, rows,
                      (Indices){link.count + own.count, splitter->chosen}, label, link,
                      block.shape));
    vector_fill(link.count, 0, block.shape->program.cost);
    if (splitter->partition->linking_rows > 0)
        TRY(build_border(splitter, own, block.shape));
    return model_add_block(splitter->model, &block);
}

static bool in_use(const Splitter *splitter, int label) {
    return members(splitter->rows, label).count > 0 || members(splitter->columns, label).count > 0;
}

static int build_blocks(Splitter *splitter, Share share) {
    Indices lone = members(splitter->columns, PLACE_MASTER);
    int count = lone.count, index = 0;
    for (int label = 0; label < splitter->partition->labels; label++)
        count += in_use(splitter, label);
    splitter->model->block_count = count;
    for (int label = 0; label < splitter->partition->labels; label++) {
        if (!in_use(splitter, label) || !share_holds(share, count, index++))
            continue;
        char name[BLOCK_NAME_SIZE];
        snprintf(name, sizeof name, "block%d", label);
        TRY(build_block(splitter, label, members(splitter->columns, label),
                        (Block){.index = index - 1, .weight = 1, .name = name}));
    }
    for (int j = 0; j < lone.count; j++, index++) {
        char *name = (char *)names_get(&splitter->program->column_names, lone.items[j]);
        if (share_holds(share, count, index))
            TRY(build_block(splitter, PLACE_MASTER, (Indices){1, &lone.items[j]},
                            (Block){.index = index, .weight = 1, .name = name}));
    }
    return RAVINE_OK;
}

int split_program(const Program *program, const Partition *partition, Share share, Model *model) {
    Splitter splitter = {.model = model, .program = program, .partition = partition};
    int code = prepare(&splitter);
    if (code == RAVINE_OK)
        code = build_master(&splitter);
    if (code == RAVINE_OK)
        code = build_blocks(&splitter, share);
    extractor_close(&splitter.extractor);
    arena_free(&splitter.arena);
    return code;
}
