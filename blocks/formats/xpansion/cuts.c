/* Takes Xpansion's own cuts out of a master that it saved. */
#include "blocks/formats/xpansion/cuts.h"

#include "blocks/model/extract.h"
#include "core/base/memory.h"

#include <stdio.h>

/* The lower bound that Xpansion gives each of these columns. */
static const double ALPHA_FLOOR = -1e10;

typedef struct {
    Context *context;
    const Study *study;
    Program *master;
    bool *shared, *is_alpha, *is_cut;
    int *rows, *columns; /* those that stay */
    int *position;       /* of each column among them */
} Pruner;

/* The column of a subproblem's cost, or with -1 of their sum. -1 if it is missing or shared. */
static int find_alpha(const Pruner *pruner, int subproblem) {
    char name[32] = "alpha";
    if (subproblem >= 0)
        snprintf(name, sizeof name, "alpha_%d", subproblem);
    int column = names_find(&pruner->master->column_names, name);
    return column >= 0 && !pruner->shared[column] ? column : -1;
}

/* Marks the columns and their rows. Tells whether they are all there as Xpansion makes them, which
 * sets them apart from a user's own columns of these names. */
static bool mark_alphas(Pruner *pruner) {
    const Program *master = pruner->master;
    bool as_made = true;
    for (int subproblem = -1; subproblem < pruner->study->problems.count - 1; subproblem++) {
        int j = find_alpha(pruner, subproblem);
        as_made &= j >= 0 && master->lower[j] == ALPHA_FLOOR && master->cost[j] == (subproblem < 0);
        if (j < 0)
            continue;
        pruner->is_alpha[j] = true;
        for (int k = master->matrix.start[j]; k < master->matrix.start[j + 1]; k++)
            pruner->is_cut[master->matrix.index[k]] = true;
    }
    return as_made;
}

static Indices unmarked(int count, const bool *marked, int *items) {
    int kept = 0;
    for (int i = 0; i < count; i++)
        if (!marked[i])
            items[kept++] = i;
    return (Indices){kept, items};
}

static int keep_only(Pruner *pruner, Indices rows, Indices columns) {
    Extractor extractor;
    Program kept = {0};
    int code = extractor_open(pruner->context, pruner->master, &extractor);
    if (code == RAVINE_OK)
        code = extract_program(&extractor, rows, columns, 0, &kept);
    extractor_close(&extractor);
    kept.constant = pruner->master->constant;
    program_free(pruner->master);
    *pruner->master = kept;
    return code;
}

static int prune(Pruner *pruner, const char *path, int *linking) {
    const Study *study = pruner->study;
    const Sparse *matrix = &pruner->master->matrix;
    for (int v = 0; v < study->variables.count; v++)
        pruner->shared[linking[v]] = true;
    if (find_alpha(pruner, -1) < 0 || (!mark_alphas(pruner) && !study->options.resumed))
        return RAVINE_OK;
    Indices rows = unmarked(matrix->rows, pruner->is_cut, pruner->rows);
    Indices columns = unmarked(matrix->columns, pruner->is_alpha, pruner->columns);
    (study->options.resumed ? log_info : log_warning)(
        pruner->context,
        "%s was saved for a restart: Xpansion's %d alpha columns and their %d rows are left out",
        path, matrix->columns - columns.count, matrix->rows - rows.count);
    for (int j = 0; j < columns.count; j++)
        pruner->position[columns.items[j]] = j;
    for (int v = 0; v < study->variables.count; v++)
        linking[v] = pruner->position[linking[v]];
    return keep_only(pruner, rows, columns);
}

int drop_saved_cuts(Context *context, const Study *study, const char *path, int *linking,
                    Program *master) {
    int rows = master->matrix.rows, columns = master->matrix.columns;
    Arena arena = {0};
    Pruner pruner = {.context = context,
                     .study = study,
                     .master = master,
                     .shared = ARENA_NEW(&arena, bool, columns),
                     .is_alpha = ARENA_NEW(&arena, bool, columns),
                     .is_cut = ARENA_NEW(&arena, bool, rows),
                     .rows = ARENA_NEW(&arena, int, rows),
                     .columns = ARENA_NEW(&arena, int, columns),
                     .position = ARENA_NEW(&arena, int, columns)};
    int code = arena_check(context, &arena);
    if (code == RAVINE_OK)
        code = prune(&pruner, path, linking);
    arena_free(&arena);
    return code;
}
