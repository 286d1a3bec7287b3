/* The simplex method, judged by its certificates. */
#include "tests/support/linear.h"

#include "core/base/memory.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

#ifndef SEEDS
#define SEEDS 400
#endif

static Recipe small_recipe(Random *random) {
    return (Recipe){.rows = random_below(random, 25),
                    .columns = random_below(random, 30),
                    .density = random_between(random, 0.05, 0.7),
                    .whole = random_below(random, 2),
                    .spread = random_below(random, 3) == 0 ? 3 : 0};
}

static Simplex *create(Context *context, const Program *program) {
    Simplex *simplex;
    cr_assert_eq(simplex_create(context, program, &simplex), RAVINE_OK);
    return simplex;
}

static LpStatus solve_and_judge(const Program *program, Simplex *simplex, int seed) {
    LpStatus status;
    if (simplex_solve(simplex, &status) != RAVINE_OK)
        cr_assert_fail("seed %d: an error", seed);
    const char *fault = judge_simplex(program, simplex, status);
    if (fault)
        cr_expect_fail("seed %d, status %d: %s", seed, status, fault);
    return status;
}

Test(simplex, proves_each_outcome_of_random_programs) {
    int seen[LP_STOPPED + 1] = {0};
    for (int seed = 0; seed < 4 * SEEDS; seed++) {
        Context context = {0};
        Random random = random_stream(1, seed);
        Recipe recipe = small_recipe(&random);
        recipe.unsolvable = seed % 2;
        Program program = random_linear_program(&random, recipe);
        Simplex *simplex = create(&context, &program);
        LpStatus status = solve_and_judge(&program, simplex, seed);
        if (!recipe.unsolvable && status != LP_OPTIMAL)
            cr_expect_fail("seed %d has an optimum", seed);
        seen[status]++;
        simplex_destroy(simplex);
        program_free(&program);
    }
    cr_assert(seen[LP_INFEASIBLE] > 50 && seen[LP_UNBOUNDED] > 50);
}

Test(simplex, solves_programs_that_outlast_a_factor) {
    const Recipe recipes[] = {{300, 500, 0.01, 0, true, false},
                              {300, 400, 0.015, 2, false, false},
                              {400, 40, 0.5, 0, false, false},
                              {20, 800, 0.5, 1, true, false}};
    for (int seed = 0; seed < SEEDS / 100; seed++) {
        Context context = {0};
        Random random = random_stream(2, seed);
        Program program = random_linear_program(&random, recipes[seed % COUNT_OF(recipes)]);
        Simplex *simplex = create(&context, &program);
        cr_expect_eq(solve_and_judge(&program, simplex, seed), LP_OPTIMAL);
        simplex_destroy(simplex);
        program_free(&program);
    }
}

static void change_something(Random *random, Program *program, Simplex *simplex) {
    int i = random_below(random, program->matrix.rows);
    int j = random_below(random, program->matrix.columns), count = sparse_count(&program->matrix);
    double shift = random_below(random, 5) - 2;
    int what = random_below(random, count > 0 ? 5 : 4);
    if (what == 0) {
        simplex_set_cost(simplex, j, program->cost[j] += shift);
    } else if (what == 1) {
        simplex_set_row_bounds(simplex, i, program->row_lower[i] += shift,
                               program->row_upper[i] += shift);
    } else if (what == 2) {
        simplex_set_bounds(simplex, j, program->lower[j] = shift - 1, program->upper[j] = 1);
    } else if (what == 3) {
        simplex_set_bounds(simplex, j, program->lower[j] = -INFINITY, program->upper[j]);
    } else {
        int offset = random_below(random, count);
        simplex_set_entry(simplex, offset, program->matrix.value[offset] = shift);
    }
}

Test(simplex, follows_changes_and_repairs_any_basis) {
    for (int seed = 0; seed < SEEDS; seed++) {
        Context context = {0};
        Random random = random_stream(3, seed);
        Recipe recipe = small_recipe(&random);
        recipe.rows++, recipe.columns++, recipe.spread = 0;
        Program program = random_linear_program(&random, recipe);
        Simplex *simplex = create(&context, &program);
        unsigned char basis[64];
        for (int round = 0; round < 12; round++) {
            solve_and_judge(&program, simplex, seed);
            change_something(&random, &program, simplex);
            for (int j = 0; j < COUNT_OF(basis); j++)
                basis[j] = (unsigned char)random_below(&random, BASIC + 1 + round % 2 * 250);
            if (round % 3 == 0)
                simplex_set_basis(simplex, basis);
        }
        simplex_destroy(simplex);
        program_free(&program);
    }
}

Test(simplex, an_optimal_basis_needs_no_pivot_and_limits_stop_a_solve) {
    Context context = {0};
    Random random = random_stream(4, 0);
    Program program = random_linear_program(&random, (Recipe){100, 150, 0.1, 0, false, false});
    Simplex *first = create(&context, &program), *second = create(&context, &program);
    unsigned char basis[250];
    LpStatus status;
    simplex_limit_work(first, 1000);
    cr_assert(simplex_solve(first, &status) == RAVINE_OK && status == LP_STOPPED);
    simplex_limit_work(first, INFINITY);
    cr_assert_eq(solve_and_judge(&program, first, 0), LP_OPTIMAL);
    simplex_get_basis(first, basis);
    simplex_set_basis(second, basis);
    cr_assert_eq(solve_and_judge(&program, second, 0), LP_OPTIMAL);
    cr_assert(simplex_pivots(first) > 50 && simplex_pivots(second) == 0);
    simplex_set_bounds(second, 0, 1, 0);
    cr_assert(simplex_solve(second, &status) == RAVINE_OK && status == LP_INFEASIBLE);
    simplex_destroy(first);
    simplex_destroy(second);
    program_free(&program);
}

/* Moves a few rows' bounds, which keeps every optimal basis dual feasible. */
static void move_rows(Random *random, const Program *source, Program *program, Simplex *simplex) {
    for (int change = 0; change < 4; change++) {
        int i = random_below(random, program->matrix.rows);
        double room = random_below(random, 3);
        simplex_set_row_bounds(simplex, i, program->row_lower[i] = source->row_lower[i] - room,
                               program->row_upper[i] = source->row_upper[i] + room);
    }
}

Test(simplex, unchecked_solves_seldom_need_refining_with_either_factor) {
    int pivots = 0;
    const Recipe recipes[] = {{7, 12, 0.4, 0, true, false},
                              {40, 90, 0.1, 1, false, false},
                              {70, 150, 0.04, 0, true, false},
                              {530, 700, 0.003, 0, false, false}};
    for (int seed = 0; seed < SEEDS / 50; seed++) {
        Context context = {0};
        Random random = random_stream(5, seed);
        Program source = random_linear_program(&random, recipes[seed % COUNT_OF(recipes)]), program;
        cr_assert_eq(program_copy(&context, &source, &program), RAVINE_OK);
        Simplex *simplex = create(&context, &program);
        unsigned char kept[1230];
        int faults = 0;
        for (int round = 0; round < 100; round++) {
            LpStatus status;
            int code = simplex_use_inverse(simplex, round % 25 > 4);
            if ((code | simplex_solve_unchecked(simplex, &status)) != RAVINE_OK)
                cr_assert_fail("seed %d: an error", seed);
            pivots += round > 0 ? simplex_pivots(simplex) : 0;
            if (judge_simplex(&program, simplex, status) && ++faults)
                solve_and_judge(&program, simplex, seed);
            if (round % 10 == 0)
                simplex_get_basis(simplex, kept);
            if (round % 10 == 7)
                simplex_set_basis(simplex, kept);
            move_rows(&random, &source, &program, simplex);
        }
        cr_expect(faults <= 3, "seed %d: %d faults", seed, faults);
        simplex_destroy(simplex);
        program_free(&program);
        program_free(&source);
    }
    cr_assert(pivots > 500);
}

Test(simplex, a_request_or_a_deadline_stops_a_long_solve) {
    Context context = {0};
    Random random = random_stream(6, 0);
    Program program = random_linear_program(&random, (Recipe){150, 200, 0.2, 0, false, false});
    Simplex *simplex = create(&context, &program);
    atomic_int requests = REQUEST_STOP;
    LpStatus status;
    context.deadline.requests = &requests;
    cr_assert(simplex_solve(simplex, &status) == RAVINE_OK && status == LP_STOPPED);
    requests = REQUEST_CHECKPOINT;
    context.deadline.time = clock_seconds() - 1;
    cr_assert(simplex_solve(simplex, &status) == RAVINE_OK && status == LP_STOPPED);
    context.deadline.time = 0;
    cr_assert_eq(solve_and_judge(&program, simplex, 0), LP_OPTIMAL);
    simplex_destroy(simplex);
    program_free(&program);
}
