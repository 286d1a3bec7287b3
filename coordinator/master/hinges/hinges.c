/* Builds the hinges from the cuts and from the inequalities of X. */
#include "coordinator/master/hinges/hinges.h"

#include "core/linalg/vector.h"

#include <math.h>

/* Following fewer hinges than this misleads the r-algorithm, and costs many sweeps. */
static const double FIRST_REACH = 1.5;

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

static Slope slope_of(const Bundle *bundle, const Cut *cut) {
    return (Slope){bundle->index + cut->start, bundle->slope + cut->start, 1, cut->count};
}

static void add_group(Hinges *hinges, const Bundle *bundle, int group) {
    const Cut *highest = &bundle->cuts[bundle->highest[group]];
    cut_add_slope(bundle, highest, 1, hinges->whole_linear);
    open_term(hinges, slope_of(bundle, highest));
    for (int k = bundle->newest[group]; k >= 0; k = bundle->cuts[k].older)
        if (&bundle->cuts[k] != highest)
            add_hinge(hinges, slope_of(bundle, &bundle->cuts[k]),
                      bundle->cuts[k].value - highest->value);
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

static void add_rows(Hinges *hinges) {
    const Search *search = hinges->search;
    const Program *program = &search->region.program;
    const Sparse *rows = &search->region.by_rows;
    for (int i = 0; i < rows->columns; i++) {
        int start = rows->start[i];
        Slope normal = {rows->index + start, rows->value + start, 0, rows->start[i + 1] - start};
        if (!hinges->face->held[search->n + i])
            add_sides(hinges, normal, sparse_column_dot(rows, i, search->centre.z),
                      program->row_lower[i], program->row_upper[i]);
    }
}

static int add_bounds(Hinges *hinges) {
    const Search *search = hinges->search;
    const Program *program = &search->region.program;
    int *identity = ARENA_NEW(&hinges->arena, int, search->n);
    TRY(arena_check(search->context, &hinges->arena));
    for (int j = 0; j < search->n; j++) {
        identity[j] = j;
        if (!hinges->face->held[j])
            add_sides(hinges, (Slope){identity + j, &ONE, 0, 1}, search->centre.z[j],
                      program->lower[j], program->upper[j]);
    }
    return RAVINE_OK;
}

static int allocate_hinges(Hinges *hinges) {
    const Search *search = hinges->search;
    ptrdiff_t sided = (ptrdiff_t)search->n + search->region.by_rows.columns;
    ptrdiff_t terms = search->bundle.group_count + sided + 1;
    ptrdiff_t count = search->bundle.count + 3 * sided + 1;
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
                          &hinges->history.curve_gradient,
                          &hinges->hope};
    for (int i = 0; i < COUNT_OF(by_term); i++)
        *by_term[i] = ARENA_NEW(arena, int, terms);
    for (int i = 0; i < COUNT_OF(by_hinge); i++)
        *by_hinge[i] = ARENA_NEW(arena, double, count);
    for (int i = 0; i < COUNT_OF(vectors); i++)
        *vectors[i] = ARENA_NEW(arena, double, search->n);
    hinges->term = ARENA_NEW(arena, int, count);
    hinges->slopes.list = ARENA_NEW(arena, Slope, count);
    return arena_check(search->context, arena);
}

static int add_cuts(Hinges *hinges) {
    Search *search = hinges->search;
    Bundle *bundle = &search->bundle;
    double *gradient = hinges->curve.gradient;
    bundle_evaluate(bundle, search->centre.z);
    vector_copy(search->n, search->region.program.cost, hinges->whole_linear);
    for (int group = 0; group < bundle->group_count; group++)
        if (bundle->highest[group] >= 0)
            add_group(hinges, bundle, group);
    face_from_space(hinges->face, hinges->whole_linear, hinges->linear);
    vector_copy(search->n, hinges->whole_linear, gradient);
    TRY(region_curved_cost(&search->region, search->centre.z, &hinges->curve.at_centre, gradient));
    hinges->steepness = search->pace.steepness * larger(vector_norm(search->n, gradient),
                                                        search->pace.weight * search->pace.move);
    return RAVINE_OK;
}

/* The hinges from `first_bound` on are always followed. */
static int prepare_following(Hinges *hinges, int first_bound) {
    const Search *search = hinges->search;
    TRY(slopes_prepare(&hinges->slopes, hinges->term_count, hinges->term_start, &hinges->arena,
                       hinges->motion));
    vector_scale(first_bound, search->pace.move / sqrt(larger_int(search->n, 1)), hinges->motion);
    vector_fill(hinges->count - first_bound, INFINITY, hinges->motion + first_bound);
    int longest = 0;
    for (int term = 0; term < hinges->term_count; term++)
        longest = larger_int(longest, hinges->term_start[term + 1] - hinges->term_start[term]);
    hinges->followed = bands_new(&hinges->arena, hinges->term_count, hinges->count, longest);
    return arena_check(search->context, &hinges->arena);
}

int hinges_create(Search *search, const Face *face, Hinges *hinges) {
    *hinges = (Hinges){.search = search,
                       .face = face,
                       .size = face->size,
                       .weight = search->pace.weight,
                       .slopes.face = face,
                       .reach = FIRST_REACH,
                       .best_value = INFINITY,
                       .hope_value = INFINITY};
    TRY(allocate_hinges(hinges));
    TRY(add_cuts(hinges));
    add_rows(hinges);
    int first_bound = hinges->count;
    TRY(add_bounds(hinges));
    return prepare_following(hinges, first_bound);
}

void hinges_free(Hinges *hinges) {
    arena_free(&hinges->arena);
}
