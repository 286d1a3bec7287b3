/* The columns are the step d from the anchor, then one excess t for each group with rows:
 *     minimise (cost + folded slopes).d + sum t,   t - (slope - folded slope).d >= value gap. */
#include "coordinator/master/solvers/lp/model_lp.h"

#include "coordinator/master/parameters.h"
#include "core/linalg/vector.h"
#include "core/simplex/simplex.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct ModelLp {
    const Subproblem *subproblem;
    MasterProblem *master;
    int n, fixed_rows;
    Arena arena;
    double *anchor, *point, *cost;
    int *folded; /* for each group, a cut or -1 */
    int *column; /* for each group, its excess or -1 */
    int *index;  /* a row being built */
    double *slope;

    int columns;
    Entries entries;
    struct CutRow {
        int cut;
        double least;
    } * rows;
    int row_count, row_capacity;
    Bytes is_row; /* for each cut */
    Bytes column_basis, row_basis;

    Simplex *simplex; /* NULL if rows were added since it was made */
    double spare_work;
};

static bool is_row(const ModelLp *lp, int cut) {
    return (size_t)cut < lp->is_row.size && lp->is_row.data[cut];
}

static void append_byte(Bytes *bytes, unsigned char byte) {
    bytes_put(bytes, &byte, 1);
}

static int add_row(ModelLp *lp, int k) {
    Context *context = lp->master->context;
    const CutPool *cuts = lp->master->cuts;
    const Cut *cut = &cuts->items[k], *folded = &cuts->items[lp->folded[cut->group]];
    int row = lp->fixed_rows + lp->row_count, *column = &lp->column[cut->group];
    if (*column < 0) {
        *column = lp->columns++;
        append_byte(&lp->column_basis, AT_LOWER);
    }
    append_byte(&lp->row_basis, BASIC);
    while (lp->is_row.size <= (size_t)k && !lp->is_row.failed)
        append_byte(&lp->is_row, false);
    TRY(bytes_check(context, &lp->is_row));
    lp->is_row.data[k] = true;
    int count = cut_difference(cuts, cut, folded, lp->index, lp->slope);
    for (int e = 0; e < count; e++)
        TRY(entries_add(context, &lp->entries, row, lp->index[e], -lp->slope[e]));
    TRY(entries_add(context, &lp->entries, row, *column, 1));
    TRY(RESERVE(context, lp->rows, lp->row_capacity, (ptrdiff_t)lp->row_count + 1));
    lp->rows[lp->row_count++] =
        (struct CutRow){k, cut_value(cuts, cut, lp->anchor) - cut_value(cuts, folded, lp->anchor)};
    simplex_destroy(lp->simplex);
    lp->simplex = NULL;
    return RAVINE_OK;
}

static void fold_cuts(ModelLp *lp) {
    CutPool *cuts = lp->master->cuts;
    cuts_evaluate(cuts, lp->anchor);
    vector_copy(lp->n, lp->master->region.program.cost, lp->cost);
    for (int group = 0; group <= cuts->group_count; group++) {
        lp->column[group] = -1;
        lp->folded[group] = cuts->highest[group];
        if (lp->folded[group] >= 0)
            cut_add_slope(cuts, &cuts->items[lp->folded[group]], 1, lp->cost);
    }
}

static int prepare(ModelLp *lp, const double *anchor) {
    MasterProblem *master = lp->master;
    int n = lp->n, groups = master->cuts->group_count + 1;
    lp->anchor = ARENA_NEW(&lp->arena, double, n);
    lp->point = ARENA_NEW(&lp->arena, double, n);
    lp->cost = ARENA_NEW(&lp->arena, double, n);
    lp->slope = ARENA_NEW(&lp->arena, double, n);
    lp->index = ARENA_NEW(&lp->arena, int, n);
    lp->folded = ARENA_NEW(&lp->arena, int, groups);
    lp->column = ARENA_NEW(&lp->arena, int, groups);
    TRY(arena_check(master->context, &lp->arena));
    vector_copy(n, anchor, lp->anchor);
    TRY(master_add_tangent(master, lp->anchor));
    fold_cuts(lp);
    for (int j = 0; j < n; j++)
        append_byte(&lp->column_basis, AT_LOWER);
    for (int i = 0; i < lp->fixed_rows; i++)
        append_byte(&lp->row_basis, BASIC);
    return entries_add_matrix(master->context, &lp->entries, &master->region.program.matrix, 0, 0);
}

int model_lp_create(const Subproblem *subproblem, const double *anchor, double work, ModelLp **lp) {
    MasterProblem *master = subproblem->master;
    if (!(*lp = NEW(ModelLp, 1)))
        return FAIL_MEMORY(master->context);
    **lp = (ModelLp){.subproblem = subproblem,
                     .master = master,
                     .n = master->n,
                     .columns = master->n,
                     .fixed_rows = master->region.program.matrix.rows,
                     .spare_work = work};
    int code = prepare(*lp, anchor);
    if (code != RAVINE_OK)
        model_lp_destroy(*lp);
    return code;
}

void model_lp_destroy(ModelLp *lp) {
    simplex_destroy(lp->simplex);
    arena_free(&lp->arena);
    entries_free(&lp->entries);
    bytes_free(&lp->is_row);
    bytes_free(&lp->column_basis);
    bytes_free(&lp->row_basis);
    free(lp->rows);
    free(lp);
}

static void fill_program(const ModelLp *lp, Program *program) {
    const Region *region = &lp->master->region;
    vector_copy(lp->n, lp->cost, program->cost);
    vector_fill(lp->columns - lp->n, 1, program->cost + lp->n);
    vector_fill(lp->columns - lp->n, 0, program->lower + lp->n);
    for (int i = 0; i < lp->fixed_rows; i++) {
        double activity = sparse_column_dot(&region->by_rows, i, lp->anchor);
        program->row_lower[i] = region->program.row_lower[i] - activity;
        program->row_upper[i] = region->program.row_upper[i] - activity;
    }
    for (int r = 0; r < lp->row_count; r++)
        program->row_lower[lp->fixed_rows + r] = lp->rows[r].least;
}

static void step_bounds(const ModelLp *lp, int j, double radius, double *lower, double *upper) {
    const Subproblem *subproblem = lp->subproblem;
    const Program *own = &lp->master->region.program;
    *lower = larger(own->lower[j], subproblem->centre[j] - radius) - lp->anchor[j];
    *upper = smaller(own->upper[j], subproblem->centre[j] + radius) - lp->anchor[j];
}

static int make_simplex(ModelLp *lp, double radius) {
    Context *context = lp->master->context;
    Program program;
    TRY(program_create(context, lp->fixed_rows + lp->row_count, lp->columns, &lp->entries,
                       &program));
    fill_program(lp, &program);
    for (int j = 0; j < lp->n; j++)
        step_bounds(lp, j, radius, &program.lower[j], &program.upper[j]);
    int code = simplex_create(context, &program, &lp->simplex);
    program_free(&program);
    return code;
}

/* The basis is kept in two parts, since both grow; the first has room for the whole. */
static int run_simplex(ModelLp *lp, LpStatus *status) {
    Bytes *basis = &lp->column_basis;
    TRY(bytes_check(lp->master->context, &lp->row_basis));
    bytes_put(basis, lp->row_basis.data, lp->row_basis.size);
    bytes_extend(basis, 1);
    TRY(bytes_check(lp->master->context, basis));
    basis->size = (size_t)lp->columns;
    simplex_set_basis(lp->simplex, basis->data);
    simplex_limit_work(lp->simplex, lp->spare_work);
    TRY(simplex_solve(lp->simplex, status));
    lp->spare_work -=
        simplex_work(lp->simplex) + lp->master->cuts->entries + LP_ENTRY_WORK * lp->entries.count;
    if (lp->spare_work < 0 || context_is_overdue(lp->master->context))
        *status = LP_STOPPED;
    simplex_get_basis(lp->simplex, basis->data);
    if (lp->row_basis.size > 0)
        memcpy(lp->row_basis.data, basis->data + lp->columns, lp->row_basis.size);
    return RAVINE_OK;
}

/* By how much a group's highest cut at the LP's point lies above those that the LP has. */
static double missed_in(const ModelLp *lp, int group) {
    const CutPool *cuts = lp->master->cuts;
    double held = -INFINITY;
    for (int k = cuts->newest[group]; k >= 0; k = cuts->items[k].older)
        if (k == lp->folded[group] || is_row(lp, k))
            held = larger(held, cuts->items[k].value);
    return cuts->highest[group] < 0 ? 0 : cuts->items[cuts->highest[group]].value - held;
}

static void take_multipliers(ModelLp *lp) {
    CutPool *cuts = lp->master->cuts;
    const double *dual = simplex_dual(lp->simplex);
    vector_copy(lp->fixed_rows, dual, lp->master->row_dual);
    for (int k = 0; k < cuts->count; k++)
        cuts->items[k].weight = k == lp->folded[cuts->items[k].group];
    for (int r = 0; r < lp->row_count; r++) {
        Cut *cut = &cuts->items[lp->rows[r].cut];
        cut->weight = dual[lp->fixed_rows + r];
        cuts->items[lp->folded[cut->group]].weight -= cut->weight;
    }
}

/* One LP, and the rows that its solution asks for. */
static int make_round(ModelLp *lp, double radius, double *value, bool *solved, bool *settled) {
    MasterProblem *master = lp->master;
    const Program *own = &master->region.program;
    LpStatus status;
    if (!lp->simplex)
        TRY(make_simplex(lp, radius));
    TRY(run_simplex(lp, &status));
    if (!(*solved = status == LP_OPTIMAL))
        return RAVINE_OK;
    const double *step = simplex_primal(lp->simplex);
    for (int j = 0; j < lp->n; j++)
        lp->point[j] = clamp(lp->anchor[j] + step[j], own->lower[j], own->upper[j]);
    TRY(master_add_tangent(master, lp->point));
    TRY(master_value(master, lp->point, value));
    take_multipliers(lp);
    double missed = 0;
    for (int group = 0; group <= master->cuts->group_count; group++)
        missed += missed_in(lp, group);
    *settled = missed <= LP_SHARE_OF_TOLERANCE * lp->subproblem->tolerance;
    for (int group = 0; group <= master->cuts->group_count && !*settled; group++)
        if (missed_in(lp, group) > 0)
            TRY(add_row(lp, master->cuts->highest[group]));
    return RAVINE_OK;
}

int model_lp_solve(ModelLp *lp, double radius, Trial *trial, bool *solved) {
    for (int j = 0; lp->simplex && j < lp->n; j++) {
        double lower, upper;
        step_bounds(lp, j, radius, &lower, &upper);
        simplex_set_bounds(lp->simplex, j, lower, upper);
    }
    bool settled = false;
    *solved = true;
    double value = INFINITY;
    for (int round = 0; round < LP_ROUNDS && *solved && !settled; round++)
        TRY(make_round(lp, radius, &value, solved, &settled));
    if (!*solved)
        return RAVINE_OK;
    vector_copy(lp->n, lp->point, trial->z);
    trial->decrease = lp->subproblem->value - value;
    return RAVINE_OK;
}
