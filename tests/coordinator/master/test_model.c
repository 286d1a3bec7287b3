/* The solvers of the cut model, on the cuts that a few sweeps leave. */
#include "coordinator/master/bound.h"
#include "coordinator/master/hinges/hinges.h"
#include "coordinator/master/interior/interior.h"
#include "coordinator/master/state.h"
#include "coordinator/solver/solver.h"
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

Test(model, the_hinges_add_up_to_the_model) {
    ravine_solver *solver = solve_in_part();
    Search *search = &solver->run->search;
    Face face;
    Hinges hinges;
    cr_assert_eq(face_create(&search->region, NULL, &face), RAVINE_OK);
    cr_assert_eq(hinges_create(search, &face, &hinges), RAVINE_OK);
    Random random = random_stream(2, 0);
    double at_centre, model, value, d[N], z[N], subgradient[N];
    cr_assert_eq(search_model_value(search, search->centre.z, &at_centre), RAVINE_OK);
    for (int trial = 0; trial < 50; trial++) {
        for (int j = 0; j < N; j++) {
            d[j] = random_between(&random, -10, 10);
            z[j] = search->centre.z[j] + d[j];
        }
        cr_assert_eq(hinges_evaluate(&hinges, d, &value, subgradient), RAVINE_OK);
        cr_assert_eq(search_model_value(search, z, &model), RAVINE_OK);
        double expected = model - at_centre + search->pace.weight / 2 * vector_dot(N, d, d);
        cr_assert_float_eq(value, expected, 1e-5 * (10 + fabs(expected)));
    }
    hinges_free(&hinges);
    face_free(&face);
    ravine_destroy(solver);
}
