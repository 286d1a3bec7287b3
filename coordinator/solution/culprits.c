/* Gathers the ranks' lists of culprits, and reports them. */
#include "coordinator/solution/culprits.h"

#include "core/base/document.h"
#include "core/base/memory.h"

#include <stdlib.h>

/* How many are named. A solution file has all. */
enum { MOST_IN_JSON = 1000, MOST_IN_LOG = 20 };

typedef struct {
    int index, arrival;
    const char *block, *kind, *name;
    double value;
} Culprit;

void culprits_add(Culprits *culprits, const Block *block, const char *kind, const char *name,
                  double value) {
    culprits->block_count += block != culprits->last;
    culprits->last = block;
    if (culprits->count++ >= MOST_IN_JSON)
        return;
    char scratch[BLOCK_NAME_SIZE];
    bytes_put_int(&culprits->bytes, block ? block->index : -1);
    bytes_put_text(&culprits->bytes, block ? block_name(block, scratch) : "");
    bytes_put_text(&culprits->bytes, kind);
    bytes_put_text(&culprits->bytes, name);
    bytes_put_double(&culprits->bytes, value);
}

static int by_block(const void *first, const void *second) {
    const Culprit *a = first, *b = second;
    return a->index != b->index ? a->index - b->index : a->arrival - b->arrival;
}

static int unpack(Context *context, const Bytes *bytes, Culprit **list, int *count) {
    int capacity = 0;
    for (Cursor cursor = cursor_open(bytes); cursor.left > 0 && !cursor.failed; ++*count) {
        TRY(RESERVE(context, *list, capacity, (ptrdiff_t)*count + 1));
        Culprit *culprit = *list + *count;
        culprit->arrival = *count;
        culprit->index = cursor_int(&cursor);
        culprit->block = cursor_text(&cursor);
        culprit->kind = cursor_text(&cursor);
        culprit->name = cursor_text(&cursor);
        culprit->value = cursor_double(&cursor);
    }
    if (*list)
        qsort(*list, (size_t)*count, sizeof **list, by_block);
    return RAVINE_OK;
}

static void log_list(Context *context, const char *heading, const Culprit *list, int listed,
                     const double *counts) {
    log_info(context, "%s", "");
    log_info(context, "%s (%.0f, with %.0f block%s involved):", heading, counts[0], counts[1],
             counts[1] == 1 ? "" : "s");
    for (int k = 0; k < listed && k < MOST_IN_LOG; k++)
        log_info(context, "  %-16s %-8s %-20s %12.6g",
                 list[k].index < 0 ? "(linking)" : list[k].block, list[k].kind, list[k].name,
                 list[k].value);
    if (counts[0] > MOST_IN_LOG)
        log_info(context, "  and %.0f more", counts[0] - MOST_IN_LOG);
}

static json_t *list_to_json(const Culprit *list, int listed, const double *counts) {
    json_t *blocks = json_array(), *entries = json_array();
    bool made = true;
    for (int k = 0; made && k < listed && k < MOST_IN_JSON; k++) {
        const Culprit *culprit = &list[k];
        const char *block = culprit->index < 0 ? NULL : culprit->block;
        if (block && (k == 0 || culprit->index != list[k - 1].index))
            made = json_array_append_new(blocks, document_text(block)) == 0;
        json_t *entry =
            json_pack("{so so so}", "block", document_text(block), culprit->kind,
                      document_text(culprit->name), "value", document_number(culprit->value));
        made = json_array_append_new(entries, entry) == 0 && made;
    }
    json_t *object = json_pack("{sI sI so so}", "count", (json_int_t)counts[0], "block_count",
                               (json_int_t)counts[1], "blocks", blocks, "entries", entries);
    if (made)
        return object;
    json_decref(object);
    return NULL;
}

int culprits_report(Solver *solver, int code, Culprits *culprits, const char *heading,
                    json_t **object, const char *key) {
    Context *context = &solver->context;
    double counts[] = {(double)culprits->count, (double)culprits->block_count};
    ranks_combine(&solver->ranks, COMBINE_SUM, counts, COUNT_OF(counts));
    Bytes all = {0};
    Culprit *list = NULL;
    int listed = 0;
    code = ranks_gather(&solver->ranks, code, &culprits->bytes, &all);
    if (code == RAVINE_OK)
        code = unpack(context, &all, &list, &listed);
    if (code == RAVINE_OK && listed > 0) {
        log_list(context, heading, list, listed, counts);
        *object = *object ? *object : json_object();
        if (!document_set(*object, key, list_to_json(list, listed, counts)))
            code = FAIL_MEMORY(context);
    }
    free(list);
    bytes_free(&all);
    bytes_free(&culprits->bytes);
    return ranks_agree(&solver->ranks, code);
}
