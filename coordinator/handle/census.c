/* Compares what the ranks hold of a model. */
#include "coordinator/handle/census.h"

#include "blocks/model/transfer.h"
#include "core/base/memory.h"

#include <limits.h>
#include <stdlib.h>

static int find_stray_index(Context *context, const Bytes *indices, int count) {
    bool *seen = NEW(bool, count);
    if (!seen)
        return FAIL_MEMORY(context);
    int code = RAVINE_OK;
    for (Cursor cursor = cursor_open(indices); cursor.left > 0 && code == RAVINE_OK;) {
        int index = cursor_int(&cursor);
        if (index >= count)
            code =
                FAIL(context, RAVINE_BAD_INPUT,
                     "block %d was added, but the %d blocks must be numbered from 0 without gaps",
                     index, count);
        else if (seen[index])
            code = FAIL(context, RAVINE_BAD_INPUT, "block %d was added on two ranks", index);
        else
            seen[index] = true;
    }
    free(seen);
    return code;
}

static int check_indices(Ranks *ranks, const Model *model) {
    Bytes mine = {0}, all = {0};
    for (int i = 0; i < model->held_count; i++)
        bytes_put_int(&mine, model->held[i].index);
    int code = ranks_gather(ranks, RAVINE_OK, &mine, &all);
    if (code == RAVINE_OK && ranks_lead(ranks))
        code = find_stray_index(ranks->context, &all, model->block_count);
    bytes_free(&mine);
    bytes_free(&all);
    return ranks_agree(ranks, code);
}

static int check_masters(Ranks *ranks, const Model *model) {
    uint64_t mine = master_fingerprint(model), first = mine;
    ranks_broadcast(ranks, 0, &first, sizeof first);
    int code = RAVINE_OK;
    if (mine != first)
        code = FAIL(ranks->context, RAVINE_BAD_INPUT,
                    "rank %d has other linking variables, rows or costs than rank 0", ranks->rank);
    return ranks_agree(ranks, code);
}

int take_census(Ranks *ranks, Model *model, int *proper) {
    double counts[] = {model->held_count, 0};
    for (int i = 0; i < model->held_count; i++) {
        const Shape *shape = model->held[i].shape;
        counts[1] += shape->functions || shape->program.matrix.rows > 0;
    }
    ranks_combine(ranks, COMBINE_SUM, counts, COUNT_OF(counts));
    if (counts[0] > INT_MAX)
        return FAIL(ranks->context, RAVINE_BAD_INPUT, "there are more than %d blocks", INT_MAX);
    model->block_count = (int)counts[0];
    *proper = (int)counts[1];
    TRY(check_masters(ranks, model));
    return check_indices(ranks, model);
}
