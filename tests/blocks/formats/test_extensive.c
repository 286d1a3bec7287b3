/* The extensive form, written and read back. */
#include "blocks/formats/program/mps.h"
#include "ravine/ravine.h"
#include "tests/blocks/formats/reading.h"

#include <math.h>
#include <unistd.h>

static Reading reading;
static ravine_solver *solver;
static ravine_model *model;
static Flat flat;
static const Program *const program = &flat.program;

static void set_up(void) {
    reading_open(&reading);
    solver = ravine_create();
    model = ravine_get_model(solver);
}

static void tear_down(void) {
    flat_free(&flat);
    ravine_destroy(solver);
    scratch_remove(&reading.folder);
}

TestSuite(extensive, .init = set_up, .fini = tear_down);

static void write_and_read(const char *name) {
    Path path = scratch_path(&reading.folder, name);
    cr_assert_eq(ravine_write_mps(solver, path.text), RAVINE_OK, "%s", ravine_error(solver));
    cr_assert_eq(read_mps(&reading.context, path.text, &reading.options, &flat), RAVINE_OK, "%s",
                 reading.context.message);
    cr_assert_str_empty(reading.warnings);
}

static void expect_names(const Names *names, const char *expected) {
    char joined[1000] = "";
    for (int k = 0; k < names->count; k++)
        snprintf(joined + strlen(joined), 200, "%s%s", k > 0 ? " " : "", names_get(names, k));
    cr_assert_str_eq(joined, expected);
}

Test(extensive, bounds_and_numbers_read_back_exactly) {
    const double lower[] = {0, -INFINITY, -INFINITY, 0.1 + 0.2, 0, 1.0 / 3, -1e15};
    const double upper[] = {INFINITY, INFINITY, -1, INFINITY, 1e-300, 1.0 / 3, 0.125};
    ravine_add_variables(model, RAVINE_MASTER, COUNT_OF(lower), NULL, lower, upper, NULL);
    for (int i = 0; i < COUNT_OF(lower); i++)
        ravine_add_row(model, RAVINE_MASTER, lower[i], upper[i], 0, NULL, NULL, NULL);
    write_and_read("m.mps.gz");
    cr_assert_arr_eq(program->lower, lower, sizeof lower);
    cr_assert_arr_eq(program->upper, upper, sizeof upper);
    cr_assert_arr_eq(program->row_lower, lower, sizeof lower);
    cr_assert_arr_eq(program->row_upper, upper, sizeof upper);
}

/* Maximises 7 + x - x^2 + the weighted sum of 1 + c y + xy - x^2 - y^2, with rows a x + y <= 8. */
Test(extensive, weights_squares_and_linking_rows_add_up) {
    const int x = RAVINE_LINKING(0), y = 0;
    ravine_set_maximize(model);
    ravine_add_variables(model, RAVINE_MASTER, 1, (double[]){1}, NULL, NULL, (const char *[]){"x"});
    ravine_add_quadratic(model, RAVINE_MASTER, 1, &y, &y, (double[]){-1});
    ravine_set_constant(model, RAVINE_MASTER, 7);
    ravine_add_row(model, RAVINE_LINKING_ROWS, 1, 2, 1, &x, (double[]){6}, "shared");
    ravine_add_block(model, 0, 0.25, NULL);
    ravine_add_variables(model, 0, 1, (double[]){2}, NULL, NULL, (const char *[]){"y"});
    ravine_add_row(model, 0, -INFINITY, 8, 2, (int[]){x, y}, (double[]){3, 1}, "r");
    ravine_add_quadratic(model, 0, 3, (int[]){x, x, y}, (int[]){y, x, y}, (double[]){1, -1, -1});
    ravine_add_to_linking_row(model, 0, 0, 1, &y, (double[]){9});
    ravine_set_constant(model, 0, 1);
    ravine_add_scenario(model, 1, 0, 0.5, NULL);
    ravine_set_cost(model, 1, y, 4);
    ravine_set_coefficient(model, 1, 0, x, 5);
    write_and_read("m.mps");
    expect_names(&program->column_names, "x y@1 y@2");
    expect_names(&program->row_names, "shared r@1 r@2");
    double point[] = {2, 3, 5}, activity[3] = {0};
    sparse_add_product(&program->matrix, 1, point, activity);
    cr_assert_arr_eq(activity, ((double[]){12 + 27 + 45, 6 + 3, 10 + 5}), sizeof activity);
    cr_assert(flat.maximize && program->row_lower[0] == 1 && program->row_upper[0] == 2);
    cr_assert_eq(program_objective(program, point),
                 (7 + 2 - 4) + 0.25 * (1 + 6 + 6 - 4 - 9) + 0.5 * (1 + 20 + 10 - 4 - 25));
}

Test(extensive, awkward_names_become_unique) {
    const char *linking[] = {"y@1", "a b", "a_b~2", "$", "OBJECTIVE"};
    ravine_add_variables(model, RAVINE_MASTER, COUNT_OF(linking), NULL, NULL, NULL, linking);
    for (int block = 0; block < 2; block++) {
        ravine_add_block(model, block, 1, NULL);
        ravine_add_variables(model, block, 1, NULL, NULL, NULL, (const char *[]){"y"});
    }
    write_and_read("m.mps");
    expect_names(&program->column_names, "y@1~1 a_b~2 a_b_2~3 _~4 OBJECTIVE~5 y@1 y@2");
}

Test(extensive, unique_names_stay) {
    cr_assert_eq(ravine_read(solver, project_path("tests/models/formats/portfolio.qps").text),
                 RAVINE_OK);
    write_and_read("m.mps");
    expect_names(&program->column_names, "bonds stocks");
    cr_assert_eq(program_objective(program, (double[]){1, 2}), 1 + 2 + 16);
}

Test(extensive, a_failure_leaves_files_as_they_were) {
    const char *text = "ROWS\n N c\nCOLUMNS\n x c 1\nENDATA\n";
    Path input = scratch_write(&reading.folder, "in.mps", text);
    cr_assert_eq(ravine_read(solver, input.text), RAVINE_OK);
    cr_assert_eq(ravine_write_mps(solver, input.text), RAVINE_BAD_INPUT);
    if (access("/dev/full", W_OK) == 0) {
        cr_assert_eq(ravine_write_mps(solver, "/dev/full"), RAVINE_SYSTEM_ERROR);
        cr_assert(strstr(ravine_error(solver), "No space left"), "%s", ravine_error(solver));
    }
    cr_assert_eq(read_mps(&reading.context, input.text, &reading.options, &flat), RAVINE_OK);
    cr_assert_str_eq(flat.objective_name, "c");
}

static int constant_function(void *data, const double *x, double *value, double *subgradient) {
    (void)data, (void)x;
    *value = *subgradient = 0;
    return 0;
}

Test(extensive, callbacks_are_refused) {
    ravine_add_variables(model, RAVINE_MASTER, 1, NULL, NULL, NULL, NULL);
    ravine_set_objective(model, constant_function, NULL);
    Path path = scratch_path(&reading.folder, "m.mps");
    cr_assert_eq(ravine_write_mps(solver, path.text), RAVINE_BAD_INPUT);
    cr_assert(strstr(ravine_error(solver), "callbacks") && access(path.text, F_OK) != 0);
}
