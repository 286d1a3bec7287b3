/* The solver as a program that embeds it uses it. */
#include "tests/coordinator/library/solving.h"
#include "tests/support/mixed.h"

static ravine_solver *create_mixed(Mixed *mixed) {
    ravine_solver *solver = ravine_create();
    mixed_build(solver, mixed);
    return solver;
}

static void solve_mixed(ravine_solver *solver, const Mixed *mixed) {
    solve_to(solver, "optimal");
    cr_assert(mixed_is_solved(solver, mixed), "%.9g and %.9g for %.9g",
              ravine_result(solver, "objective"), ravine_result(solver, "bound"),
              mixed_optimum(mixed));
}

Test(embedding, kinds_mix_under_each_treatment_and_sense) {
    const char *treatments[] = {"sum", "max", "conic"};
    for (int i = 0; i < 12; i++) {
        Mixed mixed = {.maximize = i % 2, .price = 1, .demand = 3, .least_x = i % 4 < 2 ? 1 : 6.5};
        ravine_solver *solver = create_mixed(&mixed);
        set_option(solver, "treatment", treatments[i / 4]);
        set_option(solver, "check-subgradients", i % 3 ? "off" : "on");
        solve_mixed(solver, &mixed);
        double y;
        cr_assert_eq(ravine_get_values(solver, MIXED_CALLBACK, &y), RAVINE_OK);
        cr_assert(fabs(y - 3) <= 1e-4, "%g", y);
        ravine_destroy(solver);
    }
}

Test(embedding, every_master_method_takes_callbacks) {
    const char *methods[] = {"ralg-direct", "spm", "spaclip", "lshaped", "interior"};
    for (int i = 0; i < 5; i++) {
        Mixed mixed = {.price = 1, .least_x = 1};
        ravine_solver *solver = create_mixed(&mixed);
        set_option(solver, "method", methods[i]);
        solve_mixed(solver, &mixed);
        ravine_destroy(solver);
    }
}

Test(embedding, changed_data_is_solved_again) {
    Mixed mixed = {.price = 1, .least_x = 6.5};
    ravine_solver *solver = create_mixed(&mixed);
    ravine_model *model = ravine_get_model(solver);
    solve_mixed(solver, &mixed);
    mixed.least_x = 1; /* behind the callback, which the library cannot see */
    solve_mixed(solver, &mixed);
    mixed.demand = 9;
    ravine_set_row_bounds(model, MIXED_SCENARIO, 0, mixed.demand, INFINITY);
    solve_mixed(solver, &mixed);
    mixed.price = 8;
    ravine_set_cost(model, RAVINE_MASTER, 0, mixed.price);
    solve_mixed(solver, &mixed);
    ravine_destroy(solver);
}

Test(embedding, callbacks_prove_infeasibility) {
    for (int by_callback = 0; by_callback <= 1; by_callback++) {
        Mixed mixed = {.least_x = by_callback ? 1 : 11};
        ravine_solver *solver = create_mixed(&mixed);
        if (by_callback)
            ravine_set_bounds(ravine_get_model(solver), MIXED_CALLBACK, 0, 4, INFINITY);
        solve_to(solver, "infeasible");
        ravine_destroy(solver);
    }
}

Test(embedding, a_failing_callback_is_named_and_the_solver_recovers) {
    const int parts[] = {MIXED_CALLBACK, MIXED_VALUE, RAVINE_MASTER};
    const char *names[] = {"kinked: ", "legacy: ", "f0"};
    for (int i = 0; i < 12; i++) {
        Mixed mixed = {.failing = parts[i % 3], .gives_nan = i % 2, .patience = i < 6 ? 0 : 3};
        ravine_solver *solver = create_mixed(&mixed);
        expect_failure(solver, ravine_solve(solver), RAVINE_CALLBACK_ERROR, names[i % 3]);
        cr_assert_str_eq(ravine_status(solver), "unsolved");
        mixed.failing = 0;
        solve_mixed(solver, &mixed);
        ravine_destroy(solver);
    }
}

static int stop_at_a_feasible_point(void *data, const ravine_solver *solver) {
    ++*(int *)data;
    return isfinite(ravine_result(solver, "objective"));
}

Test(embedding, a_monitor_stops_the_run) {
    Mixed mixed = {.price = 1};
    ravine_solver *solver = create_mixed(&mixed);
    int calls = 0;
    ravine_set_monitor(solver, stop_at_a_feasible_point, &calls);
    solve_to(solver, "interrupted");
    cr_assert_eq(calls, ravine_result(solver, "sweeps"));
    cr_assert(ravine_result(solver, "bound") <= mixed_optimum(&mixed));
    cr_assert(ravine_result(solver, "objective") >= mixed_optimum(&mixed));
    ravine_set_monitor(solver, NULL, NULL);
    solve_mixed(solver, &mixed);
    ravine_destroy(solver);
}

static int solve_another(void *data, const ravine_solver *outer) {
    (void)outer;
    Mixed mixed = {.price = ++*(int *)data, .maximize = true};
    ravine_solver *solver = create_mixed(&mixed);
    set_option(solver, "treatment", "max");
    solve_mixed(solver, &mixed);
    ravine_destroy(solver);
    return 0;
}

Test(embedding, a_second_solver_does_not_disturb_the_first) {
    Mixed mixed = {.price = 1};
    ravine_solver *alone = create_mixed(&mixed), *disturbed = create_mixed(&mixed);
    int others = 0;
    ravine_set_monitor(disturbed, solve_another, &others);
    solve_mixed(alone, &mixed);
    solve_mixed(disturbed, &mixed);
    cr_assert(others > 0);
    cr_assert_eq(ravine_result(alone, "objective"), ravine_result(disturbed, "objective"));
    cr_assert_eq(ravine_result(alone, "bound"), ravine_result(disturbed, "bound"));
    ravine_destroy(alone);
    ravine_destroy(disturbed);
}
