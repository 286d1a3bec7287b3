/* Building a model through the public functions. */
#include "tests/coordinator/library/solving.h"
#include "tests/support/files.h"

/* Buy x at 1. In block b a demand of 10 (b + 1) is met from it, or else at 4 a unit. */
static ravine_solver *newsvendor(int blocks) {
    ravine_solver *solver = ravine_create();
    ravine_model *model = ravine_get_model(solver);
    ravine_add_variables(model, RAVINE_MASTER, 1, (double[]){1}, (double[]){0}, NULL,
                         (const char *[]){"stock"});
    ravine_add_block(model, 0, 1.0 / blocks, "first");
    ravine_add_variables(model, 0, 1, (double[]){4}, (double[]){0}, (double[]){1e20}, NULL);
    ravine_add_row(model, 0, 10, INFINITY, 2, (int[]){0, RAVINE_LINKING(0)}, (double[]){1, 1},
                   "demand");
    for (int b = blocks - 1; b > 0; b--) {
        ravine_add_scenario(model, b, 0, 1.0 / blocks, NULL);
        ravine_set_row_bounds(model, b, 0, 10 * (b + 1), INFINITY);
    }
    return solver;
}

static void refused(ravine_solver *solver, int code, const char *words) {
    expect_failure(solver, code, RAVINE_BAD_INPUT, words);
    ravine_dismiss_error(ravine_get_model(solver));
}

Test(builder, bad_input_is_refused_and_changes_nothing) {
    ravine_solver *s = newsvendor(2);
    ravine_model *m = ravine_get_model(s);
    const double one = 1, two = 2, not_a_number = NAN;
    const int first = 0, second = 1;
    refused(s, ravine_set_maximize(m), "sense");
    refused(s, ravine_add_block(m, 1, 1, NULL), "index 1 is taken");
    refused(s, ravine_add_block(m, -1, 1, NULL), "negative");
    refused(s, ravine_add_block(m, 2, -1, NULL), "weight");
    refused(s, ravine_add_block(m, 2, NAN, NULL), "weight");
    refused(s, ravine_add_block(m, 2, 1, "first"), "first is taken");
    refused(s, ravine_add_scenario(m, 2, 7, 1, NULL), "no block of index 7");
    refused(s, ravine_add_variables(m, 0, -1, NULL, NULL, NULL, NULL), "first: the count");
    refused(s, ravine_add_variables(m, 0, 1, &not_a_number, NULL, NULL, NULL), "cost");
    refused(s, ravine_add_variables(m, 0, 1, NULL, &two, &one, NULL), "between");
    refused(s, ravine_add_variables(m, 0, 1, NULL, &not_a_number, NULL, NULL), "between");
    refused(s, ravine_add_variables(m, 0, 2, NULL, NULL, NULL, (const char *[]){"a", "a"}),
            "taken");
    refused(s, ravine_add_variables(m, 0, 1, NULL, NULL, NULL, (const char *[]){"stock"}), "taken");
    refused(s, ravine_add_variables(m, 0, 1, NULL, NULL, NULL, (const char *[]){"a\n"}), "control");
    refused(s, ravine_add_variables(m, RAVINE_LINKING_ROWS, 1, NULL, NULL, NULL, NULL), "belong");
    refused(s, ravine_add_row(m, 0, 0, 1, 1, &second, &one, NULL), "no variable 1");
    refused(s, ravine_add_row(m, 0, 0, 1, 1, &(int){RAVINE_LINKING(1)}, &one, NULL), "no linking");
    refused(s, ravine_add_row(m, 0, 0, 1, 1, &first, &(double){INFINITY}, NULL), "coefficient");
    refused(s, ravine_add_row(m, 0, 0, 1, 1, NULL, &one, NULL), "NULL");
    refused(s, ravine_add_row(m, 1, 0, 1, 1, &first, &one, "demand"), "block2: the name demand");
    refused(s, ravine_add_to_linking_row(m, 0, 0, 1, &first, &one), "no row 0");
    refused(s, ravine_set_cost(m, 0, ravine_find_variable(m, 0, "typo"), 1), "no variable -1");
    refused(s, ravine_set_bounds(m, 0, RAVINE_LINKING(0), 0, 1), "belong to the master");
    refused(s, ravine_set_row_bounds(m, 0, 1, 0, 1), "no row 1");
    refused(s, ravine_set_callbacks(m, 0, 2, NULL, NULL, 0, NULL, NULL), "2 links");
    refused(s, ravine_set_callbacks(m, 0, 1, NULL, NULL, 1, NULL, NULL), "NULL");
    refused(s, ravine_set_interior(m, RAVINE_MASTER, 2, (double[]){1, 1}), "2 numbers for 1");
    solve_to_value(s, 20);
    ravine_destroy(s);
}

Test(builder, the_first_failure_reaches_the_solve) {
    ravine_solver *solver = newsvendor(2);
    ravine_model *model = ravine_get_model(solver);
    ravine_set_cost(model, 1, 0, NAN);
    expect_failure(solver, ravine_set_cost(model, 1, 0, 1), RAVINE_BAD_INPUT, "block2: a cost is");
    expect_failure(solver, ravine_solve(solver), RAVINE_BAD_INPUT, "block2: a cost is");
    ravine_destroy(solver);
}

Test(builder, the_solve_refuses_what_only_the_whole_shows) {
    for (int fault = 0; fault < 3; fault++) {
        ravine_solver *solver = newsvendor(2);
        ravine_model *model = ravine_get_model(solver);
        if (fault == 0)
            ravine_add_block(model, 3, 1, NULL);
        if (fault == 1)
            ravine_add_quadratic(model, 0, 1, (int[]){0}, (int[]){RAVINE_LINKING(0)},
                                 (double[]){1});
        if (fault == 2)
            ravine_set_callbacks(model, 0, 0, NULL, NULL, 0, NULL, NULL);
        const char *words[] = {"block", "first: the quadratic objective is not convex", "links"};
        expect_failure(solver, ravine_solve(solver), RAVINE_BAD_INPUT, words[fault]);
        ravine_destroy(solver);
    }
}

Test(builder, sizes_and_names_are_the_same_before_and_after_a_solve) {
    ravine_solver *solver = newsvendor(3);
    ravine_model *model = ravine_get_model(solver);
    ravine_add_variables(model, 1, 2, NULL, NULL, NULL, (const char *[]){NULL, "y2"});
    for (int solved = 0; solved <= 1; solved++) {
        cr_assert_eq(ravine_held_count(model), 3);
        cr_assert_eq(ravine_variable_count(model, 0), 1);
        cr_assert_eq(ravine_variable_count(model, 1), 3);
        cr_assert_eq(ravine_variable_count(model, 3), -1);
        cr_assert_eq(ravine_row_count(model, RAVINE_MASTER), 0);
        cr_assert_str_eq(ravine_variable_name(model, 1, 1), "y2_2");
        cr_assert_eq(ravine_find_variable(model, 1, "y2"), 2);
        cr_assert_eq(ravine_find_variable(model, 1, "stock"), -1);
        cr_assert_eq(ravine_find_row(model, 2, "demand"), 0);
        cr_assert_null(ravine_row_name(model, 2, 1));
        cr_assert_str_eq(ravine_block_name(model, 0), "first");
        solve_to_value(solver, 30);
    }
    cr_assert_eq(ravine_block_count(model), 3);
    cr_assert_eq(ravine_held_block(model, 1), 1);
    ravine_destroy(solver);
}

/* Each optimum is worked out by hand, for the demands 10, 20, .., 50 at weights of 1/5. */
Test(builder, every_kind_of_change_between_solves) {
    ravine_solver *solver = newsvendor(5);
    ravine_model *model = ravine_get_model(solver);
    solve_to_value(solver, 40 + 0.8 * 10);
    ravine_set_cost(model, RAVINE_MASTER, 0, 2);
    solve_to_value(solver, 60 + 0.8 * 30);
    ravine_set_bounds(model, RAVINE_MASTER, 0, 0, 20);
    solve_to_value(solver, 40 + 0.8 * 60);
    ravine_set_cost(model, 4, 0, 1);
    solve_to_value(solver, 40 + 0.8 * 30 + 0.2 * 30);
    ravine_set_bounds(model, RAVINE_MASTER, 0, 0, 100);
    ravine_set_bounds(model, 4, 0, 0, 5);
    solve_to_value(solver, 90 + 0.2 * 5);
    ravine_set_coefficient(model, 4, 0, RAVINE_LINKING(0), 2);
    solve_to_value(solver, 45 + 0.8 * (7.5 + 17.5) + 0.2 * 5);
    ravine_set_row_bounds(model, 4, 0, 0, INFINITY);
    ravine_set_weight(model, 3, 1);
    ravine_set_constant(model, 2, 5);
    solve_to_value(solver, 80 + 1);
    ravine_set_cost(model, 1, RAVINE_LINKING(0), 5);
    solve_to_value(solver, 120 + 1);
    ravine_add_row(model, RAVINE_MASTER, 41, INFINITY, 1, (int[]){0}, (double[]){1}, NULL);
    ravine_add_scenario(model, 5, 2, 1, NULL);
    solve_to_value(solver, 123 + 1 + 5);
    ravine_add_row(model, 0, -INFINITY, 3, 1, (int[]){RAVINE_LINKING(0)}, (double[]){1}, NULL);
    solve_to(solver, "infeasible");
    ravine_set_row_bounds(model, 0, 1, -INFINITY, 41);
    solve_to_value(solver, 123 + 1 + 5);
    ravine_destroy(solver);
}

Test(builder, a_linking_row_shares_a_resource_between_blocks) {
    ravine_solver *solver = newsvendor(2);
    ravine_model *model = ravine_get_model(solver);
    ravine_set_cost(model, RAVINE_MASTER, 0, 5);
    ravine_add_row(model, RAVINE_LINKING_ROWS, -INFINITY, 16, 0, NULL, NULL, "supplier");
    for (int b = 0; b < 2; b++)
        ravine_add_to_linking_row(model, b, 0, 1, (int[]){0}, (double[]){1});
    solve_to_value(solver, 5 * 7 + 2 * 16);
    ravine_set_row_bounds(model, RAVINE_LINKING_ROWS, 0, -INFINITY, 20);
    solve_to_value(solver, 5 * 5 + 2 * 20);
    ravine_destroy(solver);
}

/* A generator makes this model's scenarios. The judge is its extensive form, read as one block. */
Test(builder, a_model_from_a_file_can_be_changed) {
    Path path = project_path("examples/grid/grid.cor"), folder = scratch_folder();
    Path extensive = scratch_path(&folder, "whole.mps");
    ravine_solver *solver = ravine_create(), *judge = ravine_create();
    set_option(solver, "scenarios", "6");
    set_option(judge, "detect", "off");
    cr_assert_eq(ravine_read(solver, path.text), RAVINE_OK);
    ravine_model *model = ravine_get_model(solver);
    solve_to(solver, "optimal");
    for (int change = 0; change < 3; change++) {
        double before = ravine_result(solver, "objective");
        for (int i = 0; change == 0 && i < ravine_row_count(model, 1); i++)
            ravine_set_row_bounds(model, 1, i, -INFINITY, INFINITY);
        for (int j = 0; change == 1 && j < ravine_variable_count(model, 2); j++)
            ravine_set_cost(model, 2, j, 100);
        if (change == 2)
            ravine_add_scenario(model, 6, 3, 0.5, NULL);
        solve_to(solver, "optimal");
        cr_assert(fabs(ravine_result(solver, "objective") - before) > 1e-3 * before);
        cr_assert_eq(ravine_write_mps(solver, extensive.text), RAVINE_OK);
        cr_assert_eq(ravine_read(judge, extensive.text), RAVINE_OK);
        solve_to_value(judge, ravine_result(solver, "objective"));
    }
    ravine_destroy(solver);
    ravine_destroy(judge);
    scratch_remove(&folder);
}
