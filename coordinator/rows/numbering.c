/* Counts each block's new linking variables across the ranks. */
#include "coordinator/rows/numbering.h"

#include <limits.h>
#include <stdio.h>

int numbering_build(const Model *model, Ranks *ranks, int code, const Indices *lists, int start,
                    Arena *arena, Numbering *numbering) {
    double *first = ARENA_NEW(arena, double, model->block_count), end = start;
    TRY(ranks_agree(ranks, code == RAVINE_OK ? arena_check(model->context, arena) : code));
    for (int i = 0; i < model->held_count; i++)
        first[model->held[i].index] = lists[model->held[i].shape->position].count;
    ranks_combine(ranks, COMBINE_SUM, first, model->block_count);
    for (int b = 0; b < model->block_count; b++) {
        end += first[b];
        first[b] = end - first[b];
    }
    *numbering = (Numbering){end <= INT_MAX ? (int)end : -1, first, NULL};
    numbering->item = ARENA_NEW(arena, double, numbering->end);
    TRY(ranks_agree(ranks, arena_check(model->context, arena)));
    for (int i = 0; i < model->held_count; i++) {
        Indices list = lists[model->held[i].shape->position];
        for (int k = 0; k < list.count; k++)
            numbering->item[(int)first[model->held[i].index] + k] = list.items[k];
    }
    ranks_combine(ranks, COMBINE_SUM, numbering->item, numbering->end);
    return RAVINE_OK;
}

int name_numbered(Context *context, Program *program, const char *stem) {
    for (int j = program->column_names.count; j < program->matrix.columns; j++) {
        char name[BLOCK_NAME_SIZE];
        snprintf(name, sizeof name, "%s%d", stem, j + 1);
        TRY(names_add(context, &program->column_names, name));
    }
    return RAVINE_OK;
}

int list_touched_rows(const Model *model, Arena *arena, Indices **lists) {
    int *seen_in = ARENA_NEW(arena, int, model->border.matrix.rows); /* a position from 1 */
    *lists = ARENA_NEW(arena, Indices, model->shape_count);
    TRY(arena_check(model->context, arena));
    for (int s = 0; s < model->shape_count; s++) {
        const Sparse *border = &model->shapes[s]->border;
        int *rows = ARENA_NEW(arena, int, sparse_count(border)), count = 0;
        TRY(arena_check(model->context, arena));
        for (int k = 0; k < sparse_count(border); k++)
            if (seen_in[border->index[k]] <= s) {
                seen_in[border->index[k]] = s + 1;
                rows[count++] = border->index[k];
            }
        (*lists)[s] = (Indices){count, rows};
    }
    return RAVINE_OK;
}
