/* The columns are the step d from the anchor, then one excess t for each group with rows:
 *     minimise (cost + folded slopes).d + sum t,   t - (slope - folded slope).d >= value gap. */
#include "coordinator/master/model_lp.h"

#include "coordinator/master/bound.h"
#include "coordinator/master/state.h"
#include "core/linalg/vector.h"
#include "core/simplex/simplex.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The cuts that are left out may lift the LP's value by this share of the tolerance, or of the fall
 * where no proof is in sight. */
static const double SHARE_OF_TOLERANCE = 1e-3, SHARE_OF_FALL = 0.02;

/* The folded cut is the highest at this distance, relative to the point, in the worst direction.
 * That passes over steep cuts, whose slopes would swamp the cost. */
static const double FOLDING_DISTANCE = 1e-7;

/* Counted work that one solve may spend once the run has to stop: a second or two. */
static const double WORK_AFTER_STOP = 6e8;

/* The work of making a simplex, for each entry. */
static const double SET_UP_WORK = 20;

enum { ROUND_LIMIT = 500 };

typedef struct {
    int cut;
    double score;
} Offer;

struct ModelLp {
    Search *search;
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

    Offer *offers;
    int offer_count, offer_capacity;
    int batch; /* the most rows to add at once */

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
    Context *context = lp->search->context;
    const Bundle *bundle = &lp->search->bundle;
    const Cut *cut = &bundle->cuts[k], *folded = &bundle->cuts[lp->folded[cut->group]];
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
    int count = cut_difference(bundle, cut, folded, lp->index, lp->slope);
    for (int e = 0; e < count; e++)
        TRY(entries_add(context, &lp->entries, row, lp->index[e], -lp->slope[e]));
    TRY(entries_add(context, &lp->entries, row, *column, 1));
    TRY(RESERVE(context, lp->rows, lp->row_capacity, (ptrdiff_t)lp->row_count + 1));
    lp->rows[lp->row_count++] = (struct CutRow){k, cut_value(bundle, cut, lp->anchor) -
                                                       cut_value(bundle, folded, lp->anchor)};
    simplex_destroy(lp->simplex);
    lp->simplex = NULL;
    return RAVINE_OK;
}

static int offer(ModelLp *lp, int cut, double score) {
    TRY(RESERVE(lp->search->context, lp->offers, lp->offer_capacity,
                (ptrdiff_t)lp->offer_count + 1));
    lp->offers[lp->offer_count++] = (Offer){cut, score};
    return RAVINE_OK;
}

static int by_falling_score(const void *left, const void *right) {
    const Offer *a = left, *b = right;
    return a->score != b->score ? (a->score < b->score ? 1 : -1) : a->cut - b->cut;
}

static int add_best_offers(ModelLp *lp) {
    if (lp->offer_count > lp->batch)
        qsort(lp->offers, (size_t)lp->offer_count, sizeof *lp->offers, by_falling_score);
    for (int i = 0; i < smaller_int(lp->offer_count, lp->batch); i++)
        TRY(add_row(lp, lp->offers[i].cut));
    if (lp->offer_count > lp->batch)
        lp->batch += lp->batch / 4;
    lp->offer_count = 0;
    return RAVINE_OK;
}

static void fold_cuts(ModelLp *lp) {
    const Bundle *bundle = &lp->search->bundle;
    double distance = FOLDING_DISTANCE * point_size(lp->n, lp->anchor);
    vector_copy(lp->n, lp->search->region.program.cost, lp->cost);
    for (int group = 0; group <= bundle->group_count; group++) {
        double highest = -INFINITY;
        lp->folded[group] = lp->column[group] = -1;
        for (int k = bundle->newest[group]; k >= 0; k = bundle->cuts[k].older) {
            double height = bundle->cuts[k].value - distance * bundle->cuts[k].norm;
            if (height > highest) {
                highest = height;
                lp->folded[group] = k;
            }
        }
        if (lp->folded[group] >= 0)
            cut_add_slope(bundle, &bundle->cuts[lp->folded[group]], 1, lp->cost);
    }
}

/* The cuts whose kinks are nearest to the anchor. */
static int add_first_rows(ModelLp *lp) {
    const Bundle *bundle = &lp->search->bundle;
    for (int k = 0; k < bundle->count; k++) {
        const Cut *cut = &bundle->cuts[k], *folded = &bundle->cuts[lp->folded[cut->group]];
        int count = cut_difference(bundle, cut, folded, lp->index, lp->slope);
        if (count > 0)
            TRY(offer(lp, k, (cut->value - folded->value) / vector_norm(count, lp->slope)));
    }
    return add_best_offers(lp);
}

static int prepare(ModelLp *lp) {
    Search *search = lp->search;
    int n = lp->n, groups = search->bundle.group_count + 1;
    lp->anchor = ARENA_NEW(&lp->arena, double, n);
    lp->point = ARENA_NEW(&lp->arena, double, n);
    lp->cost = ARENA_NEW(&lp->arena, double, n);
    lp->slope = ARENA_NEW(&lp->arena, double, n);
    lp->index = ARENA_NEW(&lp->arena, int, n);
    lp->folded = ARENA_NEW(&lp->arena, int, groups);
    lp->column = ARENA_NEW(&lp->arena, int, groups);
    TRY(arena_check(search->context, &lp->arena));
    vector_copy(n, search->candidate, lp->anchor);
    bool added;
    TRY(search_add_tangent(search, lp->anchor, &added));
    bundle_evaluate(&search->bundle, lp->anchor);
    fold_cuts(lp);
    for (int j = 0; j < n; j++)
        append_byte(&lp->column_basis, AT_LOWER);
    for (int i = 0; i < lp->fixed_rows; i++)
        append_byte(&lp->row_basis, BASIC);
    TRY(entries_add_matrix(search->context, &lp->entries, &search->region.program.matrix, 0, 0));
    return add_first_rows(lp);
}

int model_lp_create(Search *search, double work, ModelLp **lp) {
    if (!(*lp = NEW(ModelLp, 1)))
        return FAIL_MEMORY(search->context);
    **lp = (ModelLp){.search = search,
                     .n = search->n,
                     .columns = search->n,
                     .fixed_rows = search->region.program.matrix.rows,
                     .batch = 2 * search->n + 20,
                     .spare_work = work};
    int code = prepare(*lp);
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
    free(lp->offers);
    free(lp);
}

static void fill_program(const ModelLp *lp, Program *program) {
    const Region *region = &lp->search->region;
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
    const Search *search = lp->search;
    const Program *own = &search->region.program;
    *lower = larger(own->lower[j], search->centre.z[j] - radius) - lp->anchor[j];
    *upper = smaller(own->upper[j], search->centre.z[j] + radius) - lp->anchor[j];
}

static int make_simplex(ModelLp *lp, double radius) {
    Context *context = lp->search->context;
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
    Run *run = lp->search->run;
    Bytes *basis = &lp->column_basis;
    TRY(bytes_check(lp->search->context, &lp->row_basis));
    bytes_put(basis, lp->row_basis.data, lp->row_basis.size);
    bytes_extend(basis, 1);
    TRY(bytes_check(lp->search->context, basis));
    basis->size = (size_t)lp->columns;
    simplex_set_basis(lp->simplex, basis->data);
    bool stopping = run_must_stop(run);
    if (stopping)
        lp->spare_work = smaller(lp->spare_work, WORK_AFTER_STOP);
    simplex_set_limits(lp->simplex, lp->spare_work, stopping ? INFINITY : run->deadline);
    TRY(simplex_solve(lp->simplex, status));
    lp->spare_work -=
        simplex_work(lp->simplex) + lp->search->bundle.entries + SET_UP_WORK * lp->entries.count;
    if (lp->spare_work < 0)
        *status = LP_STOPPED;
    simplex_get_basis(lp->simplex, basis->data);
    if (lp->row_basis.size > 0)
        memcpy(lp->row_basis.data, basis->data + lp->columns, lp->row_basis.size);
    return RAVINE_OK;
}

/* Offers each group's highest cut at the LP's point, if that is not in the LP, and sums how far the
 * model lies above the LP there. */
static int offer_missing_cuts(ModelLp *lp, double *missed) {
    const Bundle *bundle = &lp->search->bundle;
    *missed = 0;
    for (int group = 0; group <= bundle->group_count; group++) {
        int highest = bundle->highest[group];
        if (highest < 0 || highest == lp->folded[group] || is_row(lp, highest))
            continue;
        double held = bundle->cuts[lp->folded[group]].value;
        for (int k = bundle->newest[group]; k >= 0; k = bundle->cuts[k].older)
            if (is_row(lp, k))
                held = larger(held, bundle->cuts[k].value);
        if (bundle->cuts[highest].value > held) {
            *missed += bundle->cuts[highest].value - held;
            TRY(offer(lp, highest, bundle->cuts[highest].value - held));
        }
    }
    return RAVINE_OK;
}

static void take_multipliers(ModelLp *lp) {
    Bundle *bundle = &lp->search->bundle;
    const double *dual = simplex_dual(lp->simplex);
    vector_copy(lp->fixed_rows, dual, lp->search->row_dual);
    for (int k = 0; k < bundle->count; k++)
        bundle->cuts[k].weight = k == lp->folded[bundle->cuts[k].group];
    for (int r = 0; r < lp->row_count; r++) {
        Cut *cut = &bundle->cuts[lp->rows[r].cut];
        cut->weight = dual[lp->fixed_rows + r];
        bundle->cuts[lp->folded[cut->group]].weight -= cut->weight;
    }
}

/* One LP, and the rows that its solution asks for. */
static int make_round(ModelLp *lp, double radius, double *value, bool *solved, bool *settled) {
    Search *search = lp->search;
    const Program *own = &search->region.program;
    LpStatus status;
    if (!lp->simplex)
        TRY(make_simplex(lp, radius));
    TRY(run_simplex(lp, &status));
    if (!(*solved = status == LP_OPTIMAL))
        return RAVINE_OK;
    const double *step = simplex_primal(lp->simplex);
    for (int j = 0; j < lp->n; j++)
        lp->point[j] = clamp(lp->anchor[j] + step[j], own->lower[j], own->upper[j]);
    bool added;
    double missed;
    TRY(search_add_tangent(search, lp->point, &added));
    TRY(search_model_value(search, lp->point, value));
    TRY(offer_missing_cuts(lp, &missed));
    double tolerance = search_tolerance(search), fall = search->centre.value - *value;
    *settled = missed <= larger(SHARE_OF_TOLERANCE * tolerance, SHARE_OF_FALL * (fall - tolerance));
    if (*settled)
        lp->offer_count = 0;
    take_multipliers(lp);
    return add_best_offers(lp);
}

int model_lp_solve(ModelLp *lp, double radius, ModelLpOutcome *outcome) {
    Search *search = lp->search;
    for (int j = 0; lp->simplex && j < lp->n; j++) {
        double lower, upper;
        step_bounds(lp, j, radius, &lower, &upper);
        simplex_set_bounds(lp->simplex, j, lower, upper);
    }
    bool solved = true, settled = false;
    double value = INFINITY;
    for (int round = 0; round < ROUND_LIMIT && solved && !settled; round++)
        TRY(make_round(lp, radius, &value, &solved, &settled));
    *outcome = lp->spare_work < 0 ? MODEL_LP_SLOW : MODEL_LP_FAILED;
    if (!solved)
        return RAVINE_OK;
    vector_copy(lp->n, lp->point, search->candidate);
    search->fall = search->centre.value - value;
    TRY(certify(search, lp->point));
    double tolerance = search_tolerance(search);
    bool proved = value - search->proof.bound <=
                  2 * larger(SHARE_OF_TOLERANCE * tolerance, SHARE_OF_FALL * search->fall);
    *outcome = proved ? MODEL_LP_INSIDE : MODEL_LP_AT_BOX;
    return RAVINE_OK;
}
