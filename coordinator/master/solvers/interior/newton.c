/* The first point, the residuals and the steps of the interior-point method. */
#include "coordinator/master/solvers/interior/newton.h"

#include "coordinator/master/parameters.h"
#include "core/linalg/vector.h"

#include <math.h>

static bool is_equality(const Newton *newton, int i) {
    const InteriorProblem *problem = &newton->problem;
    return i >= problem->cut_count && problem->sides[i - problem->cut_count].equality;
}

/* Theta starts mu above the highest cut, and the multipliers, as mu over slack, sum to 1. */
static void start_term(Newton *newton, const Term *term, double mu) {
    double total = 0, *offset = newton->problem.offset + term->first;
    for (int c = 0; c < term->count; c++)
        total += 1 / (newton->slack[term->first + c] = mu - offset[c]);
    for (int c = 0; c < term->count; c++)
        newton->multiplier[term->first + c] = 1 / (newton->slack[term->first + c] * total);
}

static void choose_first_point(Newton *newton) {
    const InteriorProblem *problem = &newton->problem;
    int n = problem->n;
    double length = problem->subproblem->length / sqrt(n), spread = 0;
    for (int t = 0; t < problem->term_count; t++) {
        const Term *term = &problem->terms[t];
        spread += vector_norm(term->count * term->width, term->slopes) / sqrt(term->count);
    }
    newton->slope = larger(vector_norm(n, problem->linear) / sqrt(n),
                           larger(spread / n, newton->proximal_weight * length));
    double mu = length * newton->slope * n / (n + problem->term_count);
    for (int t = 0; t < problem->term_count; t++)
        start_term(newton, &problem->terms[t], mu);
    for (int i = problem->cut_count; i < newton->count; i++) {
        if (is_equality(newton, i))
            continue;
        newton->slack[i] = larger(-problem->offset[i], mu / newton->slope);
        newton->multiplier[i] = mu / newton->slack[i];
    }
    newton->complementarity = mu * newton->count;
}

static void measure(Newton *newton) {
    const InteriorProblem *problem = &newton->problem;
    int n = problem->n;
    interior_multiply(problem, newton->d, newton->work, newton->product);
    vector_fill(n, 0, newton->residual);
    sparse_add_product(&problem->hessian, -1, newton->d, newton->residual);
    newton->decrease = problem->decrease + vector_dot(n, newton->residual, newton->d) / 2 -
                       vector_dot(n, problem->linear, newton->d);
    vector_add(n, -1, problem->linear, newton->residual);
    vector_add(n, -newton->proximal_weight, newton->d, newton->residual);
    interior_add_normals(problem, newton->multiplier, newton->work, newton->residual);
    for (int t = 0; t < problem->term_count; t++) {
        double highest = -INFINITY;
        for (int c = 0, i = problem->terms[t].first; c < problem->terms[t].count; c++, i++)
            highest = larger(highest, problem->offset[i] - newton->product[i]);
        newton->decrease -= highest;
    }
    for (int i = problem->cut_count; i < newton->count; i++)
        newton->side_residual[i] = newton->product[i] - problem->offset[i] - newton->slack[i];
}

int newton_start(const Subproblem *subproblem, Scope scope, double proximal_weight,
                 Newton *newton) {
    *newton = (Newton){.proximal_weight = proximal_weight, .infeasibility = 1};
    TRY(interior_problem_create(subproblem, scope, &newton->problem));
    const MasterProblem *master = subproblem->master;
    Arena *arena = &newton->problem.arena;
    newton->count = newton->problem.cut_count + newton->problem.side_count;
    newton->normal = normal_allocate(&newton->problem, arena);
    double **by_variable[] = {&newton->d, &newton->d_step, &newton->residual, &newton->work};
    double **by_constraint[] = {
        &newton->slack,  &newton->multiplier, &newton->slack_step, &newton->multiplier_step,
        &newton->weight, &newton->target,     &newton->product,    &newton->side_residual};
    for (int i = 0; i < COUNT_OF(by_variable); i++)
        *by_variable[i] = ARENA_NEW(arena, double, master->n);
    for (int i = 0; i < COUNT_OF(by_constraint); i++)
        *by_constraint[i] = ARENA_NEW(arena, double, newton->count);
    TRY(arena_check(master->context, arena));
    choose_first_point(newton);
    measure(newton);
    return RAVINE_OK;
}

/* With `product` as the constraints' change in d alone, finds the steps of slacks and multipliers:
 * multiplier step = target - weight (slack step), and those of one group sum to zero. */
static void complete_step(Newton *newton) {
    const double *weight = newton->weight, *product = newton->product;
    for (int i = newton->problem.cut_count; i < newton->count; i++)
        newton->slack_step[i] = product[i] + newton->side_residual[i];
    for (int t = 0; t < newton->problem.term_count; t++) {
        int first = newton->problem.terms[t].first, end = first + newton->problem.terms[t].count;
        int heaviest = first; /* differences from it keep the digits that its weight magnifies */
        double total = 0, rise = 0;
        for (int i = first; i < end; i++)
            heaviest = weight[i] > weight[heaviest] ? i : heaviest;
        for (int i = first; i < end; i++) {
            total += weight[i];
            rise += newton->target[i] - weight[i] * (product[i] - product[heaviest]);
        }
        for (int i = first; i < end; i++)
            newton->slack_step[i] = product[i] - product[heaviest] + rise / total;
    }
    for (int i = 0; i < newton->count; i++) {
        newton->multiplier_step[i] = newton->target[i] - weight[i] * newton->slack_step[i];
        if (is_equality(newton, i))
            newton->slack_step[i] = 0;
    }
}

/* Aims at slack times multiplier = mu, less the product of the steps that are stored. */
static void find_step(Newton *newton, double mu) {
    for (int i = 0; i < newton->count; i++) {
        double second_order = newton->slack_step[i] * newton->multiplier_step[i];
        newton->target[i] = is_equality(newton, i)
                                ? 0
                                : (mu - second_order) / newton->slack[i] - newton->multiplier[i];
    }
    vector_fill(newton->count, 0, newton->product);
    complete_step(newton);
    vector_copy(newton->problem.n, newton->residual, newton->d_step);
    interior_add_normals(&newton->problem, newton->multiplier_step, newton->work, newton->d_step);
    normal_solve(&newton->normal, newton->d_step);
    interior_multiply(&newton->problem, newton->d_step, newton->work, newton->product);
    complete_step(newton);
}

static double longest_step(const Newton *newton) {
    double steepest = TO_BOUNDARY;
    for (int i = 0; i < newton->count; i++)
        if (!is_equality(newton, i))
            steepest =
                larger(steepest, larger(-newton->slack_step[i] / newton->slack[i],
                                        -newton->multiplier_step[i] / newton->multiplier[i]));
    return TO_BOUNDARY / steepest;
}

static double complementarity_after(const Newton *newton, double step) {
    double sum = 0;
    for (int i = 0; i < newton->count; i++)
        sum += (newton->slack[i] + step * newton->slack_step[i]) *
               (newton->multiplier[i] + step * newton->multiplier_step[i]);
    return sum;
}

static void set_weights(Newton *newton, double mu) {
    double pull = EQUALITY_MULTIPLIER * newton->slope;
    double stiffness =
        smaller(pull * pull / mu, STIFFEST * pull / newton->problem.subproblem->length);
    for (int i = 0; i < newton->count; i++) {
        newton->weight[i] =
            is_equality(newton, i) ? stiffness : newton->multiplier[i] / newton->slack[i];
        newton->slack_step[i] = 0;
    }
}

bool newton_step(Newton *newton) {
    double mu = newton->complementarity / larger_int(newton->count, 1);
    set_weights(newton, mu);
    if (!normal_factorise(&newton->normal, newton->proximal_weight, newton->weight))
        return false;
    find_step(newton, 0);
    double step = longest_step(newton);
    double left = mu > 0 ? complementarity_after(newton, step) / newton->complementarity : 0;
    /* After a short predictor step its second-order term is no guide. */
    vector_scale(newton->count, step, newton->slack_step);
    find_step(newton, mu * pow(smaller(left, 1), 3));
    step = longest_step(newton);
    if (!(step > LEAST_NEWTON_STEP) || !isfinite(vector_norm(newton->problem.n, newton->d_step)))
        return false;
    newton->complementarity = complementarity_after(newton, step);
    newton->infeasibility *= 1 - step;
    vector_add(newton->problem.n, step, newton->d_step, newton->d);
    vector_add(newton->count, step, newton->slack_step, newton->slack);
    vector_add(newton->count, step, newton->multiplier_step, newton->multiplier);
    measure(newton);
    return true;
}
