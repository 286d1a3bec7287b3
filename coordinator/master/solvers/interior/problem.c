/* Lays out cuts and constraints for the interior-point method, and multiplies by them. */
#include "coordinator/master/solvers/interior/problem.h"

#include "coordinator/master/parameters.h"

#include <math.h>

typedef struct {
    int since;
    int *place; /* of each variable in the current pattern, plus one */
    int *index;
    double *slope;
} Layout;

static bool is_taken(const CutPool *cuts, int k, int since) {
    return cuts->items[k].used >= since || k == cuts->highest[cuts->items[k].group];
}

/* The slope of constraint `c` over its group's highest cut, in the moving variables. */
static int find_slope(const InteriorProblem *problem, int c, Layout *layout) {
    const CutPool *cuts = problem->subproblem->master->cuts;
    const Cut *cut = &cuts->items[problem->cut[c]];
    int all = cut_difference(cuts, cut, &cuts->items[cuts->highest[cut->group]], layout->index,
                             layout->slope);
    int count = 0;
    for (int e = 0; e < all; e++) {
        layout->index[count] = problem->moving.place[layout->index[e]];
        layout->slope[count] = layout->slope[e];
        count += layout->index[count] >= 0;
    }
    return count;
}

/* Returns the term's width. */
static int mark_pattern(const InteriorProblem *problem, const Term *term, Layout *layout) {
    int width = 0;
    for (int c = term->first; c < term->first + term->count; c++) {
        for (int e = 0, count = find_slope(problem, c, layout); e < count; e++) {
            width += layout->place[layout->index[e]] == 0;
            layout->place[layout->index[e]] = 1;
        }
        if (width > WIDE_SHARE * problem->n)
            return problem->n;
    }
    return width;
}

static int fill_term(InteriorProblem *problem, Term *term, Layout *layout) {
    const CutPool *cuts = problem->subproblem->master->cuts;
    term->width = mark_pattern(problem, term, layout);
    term->pattern = ARENA_NEW(&problem->arena, int, term->width);
    term->slopes = ARENA_NEW(&problem->arena, double, (ptrdiff_t)term->count * term->width);
    TRY(arena_check(cuts->context, &problem->arena));
    for (int j = 0, width = 0; width < term->width; j++) {
        if (term->width == problem->n || layout->place[j]) {
            term->pattern[width++] = j;
            layout->place[j] = width;
        }
    }
    for (int c = term->first; c < term->first + term->count; c++) {
        const Cut *cut = &cuts->items[problem->cut[c]];
        double *row = term->slopes + (ptrdiff_t)(c - term->first) * term->width;
        for (int e = 0, count = find_slope(problem, c, layout); e < count; e++)
            row[layout->place[layout->index[e]] - 1] = layout->slope[e];
        problem->offset[c] = cut->value - cuts->items[cuts->highest[cut->group]].value;
    }
    for (int e = 0; e < term->width; e++)
        layout->place[term->pattern[e]] = 0;
    return RAVINE_OK;
}

static int add_group(InteriorProblem *problem, int group, Layout *layout) {
    CutPool *cuts = problem->subproblem->master->cuts;
    if (cuts->highest[group] < 0)
        return RAVINE_OK;
    cut_add_slope(cuts, &cuts->items[cuts->highest[group]], 1, problem->linear);
    cuts->items[cuts->highest[group]].weight = 1;
    Term term = {.first = problem->cut_count};
    for (int k = cuts->newest[group]; k >= 0; k = cuts->items[k].older)
        if (is_taken(cuts, k, layout->since))
            problem->cut[term.first + term.count++] = k;
    if (term.count < 2)
        return RAVINE_OK;
    problem->cut_count += term.count;
    problem->terms[problem->term_count] = term;
    return fill_term(problem, &problem->terms[problem->term_count++], layout);
}

static void add_sides(InteriorProblem *problem, Constraint side, double at, double lower,
                      double upper) {
    side.equality = lower == upper;
    double bounds[] = {lower, upper};
    for (int end = 0; end < (side.equality ? 1 : 2); end++) {
        if (!isfinite(bounds[end]))
            continue;
        side.sign = end == 0 ? 1 : -1;
        problem->offset[problem->cut_count + problem->side_count] = side.sign * (bounds[end] - at);
        problem->sides[problem->side_count++] = side;
    }
}

static void add_region(InteriorProblem *problem) {
    const Region *region = &problem->subproblem->master->region;
    const Program *program = &region->program;
    const double *base = problem->moving.base;
    for (int k = 0; k < problem->n; k++) {
        int j = problem->moving.variable[k];
        add_sides(problem, (Constraint){.row = -1, .variable = k}, base[j], program->lower[j],
                  program->upper[j]);
    }
    for (int i = 0; i < program->matrix.rows; i++)
        if (problem->rows.start[i] < problem->rows.start[i + 1])
            add_sides(problem, (Constraint){.row = i, .variable = -1},
                      sparse_column_dot(&region->by_rows, i, base), program->row_lower[i],
                      program->row_upper[i]);
}

static int restrict_region(InteriorProblem *problem, const double *reduced_gradient) {
    MasterProblem *master = problem->subproblem->master;
    const Region *region = &master->region;
    const Sparse *hessian = &region->program.hessian;
    Moving *moving = &problem->moving;
    TRY(moving_choose(problem->subproblem, reduced_gradient, &problem->arena, moving));
    problem->n = moving->count;
    TRY(moving_restrict(master->context, moving, &region->by_rows, region->by_rows.columns, NULL,
                        &problem->arena, &problem->rows));
    int columns = region->has_callback || hessian->columns == 0 ? 0 : moving->count;
    return moving_restrict(master->context, moving, hessian, columns, moving->variable,
                           &problem->arena, &problem->hessian);
}

/* Leaves the cuts evaluated at the base. */
static int move_to_base(InteriorProblem *problem) {
    MasterProblem *master = problem->subproblem->master;
    double at_centre = 0, at_base = 0;
    if (problem->n == master->n) {
        cuts_evaluate(master->cuts, problem->moving.base);
        return RAVINE_OK;
    }
    TRY(master_value(master, problem->subproblem->centre, &at_centre));
    TRY(master_value(master, problem->moving.base, &at_base));
    problem->decrease = at_centre - at_base;
    return RAVINE_OK;
}

static int add_groups(InteriorProblem *problem, Layout *layout) {
    MasterProblem *master = problem->subproblem->master;
    const Region *region = &master->region;
    CutPool *cuts = master->cuts;
    for (int k = 0; k < cuts->count; k++)
        cuts->items[k].weight = 0;
    vector_copy(master->n, region->program.cost, problem->linear);
    if (!region->has_callback)
        sparse_add_product(&region->program.hessian, 1, problem->moving.base, problem->linear);
    for (int group = 0; group < cuts->group_count + region->has_callback; group++)
        TRY(add_group(problem, group, layout));
    for (int k = 0; k < problem->n; k++)
        problem->linear[k] = problem->linear[problem->moving.variable[k]];
    return RAVINE_OK;
}

int interior_problem_create(const Subproblem *subproblem, Scope scope, InteriorProblem *problem) {
    const MasterProblem *master = subproblem->master;
    const CutPool *cuts = master->cuts;
    int n = master->n;
    *problem = (InteriorProblem){.subproblem = subproblem};
    Arena *arena = &problem->arena;
    ptrdiff_t sides = 2 * ((ptrdiff_t)n + master->region.program.matrix.rows);
    problem->linear = ARENA_NEW(arena, double, n);
    problem->terms = ARENA_NEW(arena, Term, (ptrdiff_t)cuts->group_count + 1);
    problem->sides = ARENA_NEW(arena, Constraint, sides);
    problem->cut = ARENA_NEW(arena, int, cuts->count);
    problem->offset = ARENA_NEW(arena, double, cuts->count + sides);
    Layout layout = {scope.since, ARENA_NEW(arena, int, n), ARENA_NEW(arena, int, n),
                     ARENA_NEW(arena, double, n)};
    TRY(arena_check(master->context, arena));
    TRY(restrict_region(problem, scope.reduced_gradient));
    TRY(move_to_base(problem));
    TRY(add_groups(problem, &layout));
    add_region(problem);
    return RAVINE_OK;
}

void interior_multiply(const InteriorProblem *problem, const double *d, double *work,
                       double *product) {
    for (int t = 0; t < problem->term_count; t++) {
        const Term *term = &problem->terms[t];
        for (int e = 0; e < term->width; e++)
            work[e] = d[term->pattern[e]];
        for (ptrdiff_t c = 0; c < term->count; c++)
            product[term->first + c] =
                -vector_dot(term->width, term->slopes + c * term->width, work);
    }
    const Sparse *rows = &problem->rows;
    for (int s = 0; s < problem->side_count; s++) {
        const Constraint *side = &problem->sides[s];
        product[problem->cut_count + s] =
            side->sign *
            (side->row < 0 ? d[side->variable] : sparse_column_dot(rows, side->row, d));
    }
}

void interior_add_normals(const InteriorProblem *problem, const double *factors, double *work,
                          double *sum) {
    for (int t = 0; t < problem->term_count; t++) {
        const Term *term = &problem->terms[t];
        vector_fill(term->width, 0, work);
        for (ptrdiff_t c = 0; c < term->count; c++)
            vector_add(term->width, factors[term->first + c], term->slopes + c * term->width, work);
        for (int e = 0; e < term->width; e++)
            sum[term->pattern[e]] -= work[e];
    }
    for (int s = 0; s < problem->side_count; s++) {
        const Constraint *side = &problem->sides[s];
        double factor = side->sign * factors[problem->cut_count + s];
        if (side->row < 0)
            sum[side->variable] += factor;
        else
            sparse_add_column(&problem->rows, side->row, factor, sum);
    }
}
