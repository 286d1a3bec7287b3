/* Builds the hinges from the cuts and from the inequalities of X. */
#include "coordinator/master/solvers/minimizer/hinges.h"

#include "coordinator/master/parameters.h"
#include "core/linalg/vector.h"

#include <math.h>

static const double ONE = 1;

static void add_hinge(Hinges *hinges, Slope slope, double offset) {
    int k = hinges->count++;
    hinges->slopes.list[k] = slope;
    hinges->offset[k] = offset;
    hinges->gap[k] = -offset;
    hinges->term[k] = hinges->term_count;
}

static void open_term(Hinges *hinges, Slope first) {
    hinges->top[hinges->term_count] = hinges->count;
    add_hinge(hinges, first, 0);
}

/* A term with no hinge but zero is left out. */
static void close_term(Hinges *hinges) {
    if (hinges->count - hinges->term_start[hinges->term_count] > 1)
        hinges->term_start[++hinges->term_count] = hinges->count;
    else
        hinges->count--;
}

static Slope slope_of(const CutPool *cuts, const Cut *cut) {
    return (Slope){cuts->index + cut->start, cuts->slope + cut->start, 1, cut->count};
}

static void add_group(Hinges *hinges, const CutPool *cuts, int group) {
    const Cut *highest = &cuts->items[cuts->highest[group]];
    cut_add_slope(cuts, highest, 1, hinges->whole_linear);
    open_term(hinges, slope_of(cuts, highest));
    for (int k = cuts->newest[group]; k >= 0; k = cuts->items[k].older)
        if (&cuts->items[k] != highest)
            add_hinge(hinges, slope_of(cuts, &cuts->items[k]),
                      cuts->items[k].value - highest->value);
    close_term(hinges);
}

static void add_sides(Hinges *hinges, Slope normal, double at, double lower, double upper) {
    const double bounds[] = {lower, upper}, signs[] = {-1, 1};
    open_term(hinges, (Slope){0});
    for (int side = 0; side < COUNT_OF(bounds); side++) {
        normal.factor = signs[side] * hinges->steepness;
        if (isfinite(bounds[side]))
            add_hinge(hinges, normal, smaller(normal.factor * (at - bounds[side]), 0));
    }
    close_term(hinges);
}

/* The rows, then the bounds. Returns the first hinge of a bound. */
static int add_region(Hinges *hinges) {
    const MasterProblem *master = hinges->master;
    const Program *program = &master->region.program;
    const Sparse *rows = &master->region.by_rows;
    const double *centre = hinges->subproblem->centre;
    for (int i = 0; i < rows->columns; i++) {
        int start = rows->start[i];
        Slope normal = {rows->index + start, rows->value + start, 0, rows->start[i + 1] - start};
        if (!hinges->face->held[master->n + i])
            add_sides(hinges, normal, sparse_column_dot(rows, i, centre), program->row_lower[i],
                      program->row_upper[i]);
    }
    int first_bound = hinges->count;
    for (int j = 0; j < master->n; j++)
        if (!hinges->face->held[j])
            add_sides(hinges, (Slope){master->identity + j, &ONE, 0, 1}, centre[j],
                      program->lower[j], program->upper[j]);
    return first_bound;
}

static int allocate_hinges(Hinges *hinges) {
    const MasterProblem *master = hinges->master;
    ptrdiff_t sided = (ptrdiff_t)master->n + master->region.by_rows.columns;
    ptrdiff_t terms = master->cuts->group_count + sided + 1;
    ptrdiff_t count = master->cuts->count + 3 * sided + 1;
    Arena *arena = &hinges->arena;
    int **by_term[] = {&hinges->term_start, &hinges->top, &hinges->from, &hinges->to};
    double **by_hinge[] = {&hinges->offset, &hinges->value, &hinges->gap, &hinges->motion,
                           &hinges->history.share};
    double **vectors[] = {&hinges->linear,
                          &hinges->whole_linear,
                          &hinges->curve.point,
                          &hinges->curve.gradient,
                          &hinges->curve.on_face,
                          &hinges->base_gradient,
                          &hinges->d,
                          &hinges->direction,
                          &hinges->trial,
                          &hinges->history.d,
                          &hinges->best,
                          &hinges->history.curve_gradient};
    for (int i = 0; i < COUNT_OF(by_term); i++)
        *by_term[i] = ARENA_NEW(arena, int, terms);
    for (int i = 0; i < COUNT_OF(by_hinge); i++)
        *by_hinge[i] = ARENA_NEW(arena, double, count);
    for (int i = 0; i < COUNT_OF(vectors); i++)
        *vectors[i] = ARENA_NEW(arena, double, master->n);
    hinges->term = ARENA_NEW(arena, int, count);
    hinges->slopes.list = ARENA_NEW(arena, Slope, count);
    return arena_check(master->context, arena);
}

static int add_cuts(Hinges *hinges) {
    MasterProblem *master = hinges->master;
    CutPool *cuts = master->cuts;
    double *gradient = hinges->curve.gradient;
    cuts_evaluate(cuts, hinges->subproblem->centre);
    vector_copy(master->n, master->region.program.cost, hinges->whole_linear);
    for (int group = 0; group < cuts->group_count; group++)
        if (cuts->highest[group] >= 0)
            add_group(hinges, cuts, group);
    face_from_space(hinges->face, hinges->whole_linear, hinges->linear);
    vector_copy(master->n, hinges->whole_linear, gradient);
    TRY(region_curved_cost(&master->region, hinges->subproblem->centre, &hinges->curve.at_centre,
                           gradient));
    hinges->steepness *=
        larger(vector_norm(master->n, gradient), hinges->weight * hinges->subproblem->length);
    return RAVINE_OK;
}

/* The hinges from `first_bound` on are always followed. */
static int prepare_following(Hinges *hinges, int first_bound) {
    const MasterProblem *master = hinges->master;
    TRY(slopes_prepare(&hinges->slopes, hinges->term_count, hinges->term_start, &hinges->arena,
                       hinges->motion));
    vector_scale(first_bound, hinges->subproblem->length / sqrt(larger_int(master->n, 1)),
                 hinges->motion);
    vector_fill(hinges->count - first_bound, INFINITY, hinges->motion + first_bound);
    int longest = 0;
    for (int term = 0; term < hinges->term_count; term++)
        longest = larger_int(longest, hinges->term_start[term + 1] - hinges->term_start[term]);
    hinges->followed = bands_new(&hinges->arena, hinges->term_count, hinges->count, longest);
    return arena_check(master->context, &hinges->arena);
}

int hinges_create(const Subproblem *subproblem, double steepness, const Face *face,
                  Hinges *hinges) {
    *hinges = (Hinges){.subproblem = subproblem,
                       .master = subproblem->master,
                       .steepness = steepness,
                       .face = face,
                       .size = face->size,
                       .weight = subproblem->weight,
                       .slopes.face = face,
                       .best_value = INFINITY};
    TRY(allocate_hinges(hinges));
    TRY(add_cuts(hinges));
    return prepare_following(hinges, add_region(hinges));
}

void hinges_free(Hinges *hinges) {
    arena_free(&hinges->arena);
}
