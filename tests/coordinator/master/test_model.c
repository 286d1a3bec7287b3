/* The solvers of the cut model, on the cuts that a few sweeps leave. */
#include "coordinator/master/solvers/exact.h"
#include "coordinator/master/solvers/interior/interior.h"
#include "coordinator/master/solvers/interior/moving.h"
#include "coordinator/master/state.h"
#include "coordinator/handle/handle.h"
#include "core/base/random.h"
#include "core/linalg/vector.h"
#include "tests/support/newsvendor.h"

#include <criterion/criterion.h>
#include <math.h>

enum { N = 6 };
static const Newsvendor VENDOR = {N, 30, 5};

static ravine_solver *solve_in_part(void) {
    ravine_solver *solver = newsvendor_create(VENDOR, (const char *[]){"sweep-limit", "4", NULL});
    cr_assert_eq(ravine_solve(solver), RAVINE_OK);
    cr_assert_str_eq(ravine_status(solver), "limit");
    return solver;
}

static double proximal_value(Search *search) {
    return search->pace.weight / 2 *
               pow(vector_distance(N, search->candidate, search->centre.z), 2) -
           search->fall;
}

Test(model, no_multipliers_prove_a_false_bound) {
    ravine_solver *solver = solve_in_part();
    Search *search = &solver->run->search;
    Random random = random_stream(1, 0);
    int finite = 0;
    for (int trial = 0; trial < 300; trial++) {
        for (int k = 0; k < search->bundle.count; k++)
            search->bundle.cuts[k].weight =
                pow(random_between(&random, -0.5, 1), 3) / (1e-3 + search->bundle.cuts[k].norm);
        search->proof.bound = -INFINITY;
        cr_assert_eq(certify(search, search->centre.z), RAVINE_OK);
        cr_assert(search->proof.bound <= newsvendor_optimum(VENDOR));
        finite += isfinite(search->proof.bound) != 0;
    }
    cr_assert(finite > 0);
    ravine_destroy(solver);
}

Test(model, the_r_algorithm_and_the_interior_method_agree_on_a_step) {
    ravine_solver *solver = solve_in_part();
    Search *search = &solver->run->search;
    cr_assert_eq(propose_by_minimizer(search), RAVINE_OK);
    double by_ralg = proximal_value(search);
    cr_assert_eq(propose_from_interior(search), RAVINE_OK);
    cr_assert(by_ralg < 0);
    cr_assert_float_eq(proximal_value(search), by_ralg, -0.1 * by_ralg);
    ravine_destroy(solver);
}

/* The newsvendors' cost is convex and separable, so thirds of each range can be cut off in turn. */
static double optimum_within(Newsvendor vendor, double lower, double upper, double *x) {
    vector_fill(vendor.products, upper, x);
    for (int j = 0; j < vendor.products; j++) {
        for (double low = lower, high = upper; high - low > 1e-7;) {
            double third = (high - low) / 3;
            x[j] = low + third;
            double left = newsvendor_cost(vendor, x);
            x[j] = high - third;
            if (left < newsvendor_cost(vendor, x))
                high -= third;
            else
                low += third;
        }
    }
    return newsvendor_cost(vendor, x);
}

Test(model, variables_that_rest_on_the_wrong_bound_come_back) {
    enum { PRODUCTS = 100, LOWER = 55, UPPER = 70 };
    Newsvendor vendor = {PRODUCTS, 2, 9};
    double x[PRODUCTS], optimum = optimum_within(vendor, LOWER, UPPER, x);
    ravine_solver *solver = newsvendor_create(vendor, (const char *[]){"method", "interior", NULL});
    for (int j = 0; j < PRODUCTS; j++)
        ravine_set_bounds(ravine_get_model(solver), RAVINE_MASTER, j, LOWER, UPPER);
    cr_assert_eq(ravine_solve(solver), RAVINE_OK);
    cr_assert_str_eq(ravine_status(solver), "optimal");
    cr_assert_float_eq(ravine_result(solver, "objective"), optimum, 1e-6 * fabs(optimum));

    Search *search = &solver->run->search;
    Arena arena = {0};
    Moving moving;
    cr_assert_eq(moving_choose(search, true, &arena, &moving), RAVINE_OK);
    cr_assert(moving.count < PRODUCTS / 2);
    arena_free(&arena);

    for (int j = 0; j < PRODUCTS; j++) {
        search->centre.z[j] = search->region.program.lower[j];
        search->pace.pressure[j] = 1;
    }
    search->proof.bound = -INFINITY;
    bool decided;
    cr_assert_eq(bound_from_interior(search, INFINITY, &decided), RAVINE_OK);
    cr_assert(decided && search->proof.bound <= optimum);
    vector_fill(PRODUCTS, LOWER, x);
    cr_assert(optimum - search->proof.bound < 0.05 * (newsvendor_cost(vendor, x) - optimum));
    ravine_destroy(solver);
}
