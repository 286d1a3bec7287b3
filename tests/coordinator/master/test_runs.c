/* Whole runs of the master under each of its options. */
#include "coordinator/handle/handle.h"
#include "tests/support/newsvendor.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

#define OPTIONS(...) ((const char *[]){__VA_ARGS__, NULL})

/* Solves to the optimum, and returns a figure of the result. */
static double solve(Newsvendor vendor, const char *const *options, const char *figure) {
    ravine_solver *solver = newsvendor_create(vendor, options);
    cr_assert_eq(ravine_solve(solver), RAVINE_OK, "%s", ravine_error(solver));
    cr_assert(newsvendor_is_solved(vendor, solver), "%s with seed %d and %s %s",
              ravine_status(solver), vendor.seed, options[0], options[1]);
    double value = ravine_result(solver, figure);
    ravine_destroy(solver);
    return value;
}

Test(runs, every_method_reaches_the_optimum) {
    const char *methods[] = {"ralg", "ralg-direct", "spm", "spaclip", "lshaped", "interior"};
    for (int k = 0; k < 12; k++)
        cr_assert(
            solve((Newsvendor){2 + k / 3, 15, k}, OPTIONS("method", methods[k % 6]), "sweeps") > 1);
}

Test(runs, any_grouping_reaches_the_optimum_and_fewer_groups_cost_sweeps) {
    Newsvendor vendor = {4, 60, 1};
    double apart = solve(vendor, OPTIONS("groups", "1000"), "sweeps");
    solve(vendor, OPTIONS("groups", "7"), "sweeps");
    cr_assert(solve(vendor, OPTIONS("groups", "1"), "sweeps") > apart);
}

Test(runs, a_tiny_budget_for_cuts_keeps_the_proof) {
    cr_assert(solve((Newsvendor){4, 40, 2}, OPTIONS("cut-memory", "0.01"), "gap") <= 1e-6);
}

Test(runs, a_warm_up_counts_its_solves_but_not_its_sweeps) {
    Newsvendor vendor = {3, 90, 3};
    ravine_solver *solver = newsvendor_create(vendor, OPTIONS("warm-up", "on", "sweep-limit", "1"));
    cr_assert_eq(ravine_solve(solver), RAVINE_OK);
    cr_assert(ravine_result(solver, "sweeps") == 1);
    cr_assert(ravine_result(solver, "block_solves") > vendor.scenarios + 10);
    ravine_destroy(solver);
    solve(vendor, OPTIONS("warm-up", "on"), "sweeps");
}

Test(runs, blocks_are_sampled_only_if_a_sample_has_several) {
    const int scenarios[] = {31, 32};
    for (int k = 0; k < 2; k++) {
        Newsvendor vendor = {20, scenarios[k], 3};
        ravine_solver *solver = newsvendor_create(vendor, OPTIONS("sweep-limit", "1"));
        cr_assert_eq(ravine_solve(solver), RAVINE_OK);
        cr_assert_eq(ravine_result(solver, "block_solves") > vendor.scenarios + 1, k == 1);
        ravine_destroy(solver);
    }
}

Test(runs, many_scenarios_are_summed_sampled_and_swept_in_parts) {
    cr_assert(solve((Newsvendor){2, 1500, 4}, OPTIONS("recover", "off"), "sweeps") < 40);
}

Test(runs, a_sample_that_is_unbounded_does_not_lead_the_run_astray) {
    enum { BLOCKS = 64 };
    ravine_solver *solver = ravine_create();
    ravine_model *model = ravine_get_model(solver);
    ravine_options_set(ravine_get_options(solver), "warm-up", "on");
    ravine_add_variables(model, RAVINE_MASTER, 1, &(double){-1}, &(double){0}, NULL, NULL);
    ravine_add_block(model, 0, 1e-6, NULL); /* too light to be drawn, and alone in bounding x */
    ravine_add_row(model, 0, -INFINITY, 7, 1, (int[]){RAVINE_LINKING(0)}, &(double){1}, NULL);
    for (int i = 1; i < BLOCKS; i++) {
        ravine_add_scenario(model, i, 0, 1.0 / BLOCKS, NULL);
        ravine_set_row_bounds(model, i, 0, -INFINITY, INFINITY);
    }
    cr_assert_eq(ravine_solve(solver), RAVINE_OK, "%s", ravine_error(solver));
    cr_assert_str_eq(ravine_status(solver), "optimal");
    cr_assert_float_eq(ravine_result(solver, "objective"), -7, 1e-5);
    ravine_destroy(solver);
}

Test(runs, a_block_without_weight_bounds_the_directions_but_not_their_cost) {
    const double slopes[] = {-1, 1};
    const char *statuses[] = {"unbounded", "optimal"};
    for (int k = 0; k < 2; k++) {
        ravine_solver *solver = ravine_create();
        ravine_model *model = ravine_get_model(solver);
        ravine_add_variables(model, RAVINE_MASTER, 2, (double[]){-1, 0.5}, (double[]){0, 0}, NULL,
                             NULL);
        ravine_add_block(model, 0, 0,
                         NULL); /* x0 + y + slope x1 <= 3, at a price that is ignored */
        ravine_add_variables(model, 0, 2, (double[]){1, -1}, (double[]){0, 0}, NULL, NULL);
        ravine_add_row(model, 0, -INFINITY, 3, 3, (int[]){RAVINE_LINKING(0), 0, RAVINE_LINKING(1)},
                       (double[]){1, 1, slopes[k]}, NULL);
        cr_assert_eq(ravine_solve(solver), RAVINE_OK, "%s", ravine_error(solver));
        cr_assert_str_eq(ravine_status(solver), statuses[k]);
        ravine_destroy(solver);
    }
}

Test(runs, only_the_default_method_switches_on_a_wide_model) {
    const char *asked[] = {"", "ralg"}, *used[] = {"interior", "ralg"};
    for (int k = 0; k < 2; k++) {
        ravine_solver *solver = newsvendor_create((Newsvendor){200, 3, 5},
                                                  OPTIONS("method", asked[k], "sweep-limit", "1"));
        cr_assert_eq(ravine_solve(solver), RAVINE_OK);
        cr_assert_str_eq(solver->result.method, used[k]);
        ravine_destroy(solver);
    }
}

Test(runs, a_step_on_a_face_of_many_variables_reaches_the_optimum) {
    solve((Newsvendor){30, 12, 6}, OPTIONS("method", "ralg"), "sweeps");
}

Test(runs, a_stopped_run_goes_on_where_it_was) {
    Newsvendor vendor = {5, 30, 7};
    double whole = solve(vendor, OPTIONS("gap", "1e-6"), "sweeps");
    ravine_solver *solver = newsvendor_create(vendor, OPTIONS("sweep-limit", "5"));
    cr_assert_eq(ravine_solve(solver), RAVINE_OK);
    cr_assert(ravine_result(solver, "bound") <= newsvendor_optimum(vendor));
    cr_assert_eq(ravine_options_set(ravine_get_options(solver), "sweep-limit", "none"), RAVINE_OK);
    cr_assert_eq(ravine_solve(solver), RAVINE_OK);
    cr_assert(newsvendor_is_solved(vendor, solver));
    cr_assert(ravine_result(solver, "sweeps") <= whole);
    ravine_destroy(solver);
}

static int propose_nothing(void *data, int dimension, ravine_oracle *model, void *model_data,
                           double length) {
    (void)dimension, (void)model, (void)model_data, (void)length;
    return --*(int *)data < 0;
}

Test(runs, a_method_that_proposes_nothing_still_gives_a_true_result) {
    Newsvendor vendor = {3, 10, 8};
    int calls_left = 1000;
    ravine_solver *solver = newsvendor_create(vendor, OPTIONS("method", "idle"));
    cr_assert_eq(ravine_solve(solver), RAVINE_BAD_INPUT);
    cr_assert_eq(ravine_register_method(solver, "idle", propose_nothing, &calls_left), RAVINE_OK);
    cr_assert_eq(ravine_solve(solver), RAVINE_OK);
    cr_assert(calls_left < 1000 && newsvendor_is_solved(vendor, solver));
    calls_left = 0;
    cr_assert_eq(ravine_set_cost(ravine_get_model(solver), RAVINE_MASTER, 0, 2), RAVINE_OK);
    cr_assert_eq(ravine_solve(solver), RAVINE_CALLBACK_ERROR);
    cr_assert(strstr(ravine_error(solver), "'idle'"));
    ravine_destroy(solver);
}
