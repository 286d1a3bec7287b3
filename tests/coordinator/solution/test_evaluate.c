/* The cost of a given decision. */
#include "core/base/memory.h"
#include "tests/support/bakery.h"

#include <criterion/criterion.h>
#include <jansson.h>
#include <math.h>
#include <string.h>

static Path folder, report;
static ravine_solver *solver;
static ravine_model *model;
static double cost, standard_error;

static void set_up(void) {
    folder = scratch_folder();
    report = scratch_path(&folder, "report.json");
    solver = bakery_create(false);
    model = ravine_get_model(solver);
    ravine_options_set(ravine_get_options(solver), "json", report.text);
}

static void tear_down(void) {
    ravine_destroy(solver);
    scratch_remove(&folder);
}

TestSuite(evaluate, .init = set_up, .fini = tear_down);

static double cost_at(double x) {
    cr_assert_eq(ravine_evaluate(solver, &x, &cost, &standard_error), RAVINE_OK, "%s",
                 ravine_error(solver));
    return cost;
}

static int evaluate_text(const char *text) {
    return ravine_evaluate_file(solver, scratch_write(&folder, "x.txt", text).text, &cost,
                                &standard_error);
}

static void expect_failure(const char *block, const char *kind, const char *name, double miss) {
    json_t *root = json_load_file(report.text, 0, NULL), *found_block;
    const char *found_name;
    double value;
    cr_assert_eq(json_unpack(root, "{s{s[{so ss sF}!]}}", "failures", "entries", "block",
                             &found_block, kind, &found_name, "value", &value),
                 0, "%s", page_read(report.text).text);
    cr_assert(block ? strcmp(json_string_value(found_block), block) == 0
                    : json_is_null(found_block));
    cr_assert_str_eq(found_name, name);
    cr_assert_float_eq(value, miss, 1e-9);
    json_decref(root);
}

Test(evaluate, prices_a_decision) {
    cr_assert_float_eq(cost_at(6), -9, 1e-9);
    cr_assert_float_eq(cost_at(4), 4 - 1.5 - 9, 1e-9);
    cr_assert(isnan(standard_error));
}

Test(evaluate, hides_no_penalty_in_the_price) {
    ravine_set_cost(model, 1, 0, -3e7);
    cr_assert_float_eq(cost_at(4), 4 - 1.5 - 9e7, 1e-3);
}

Test(evaluate, names_what_is_infeasible) {
    cr_assert_eq(cost_at(2.5), INFINITY);
    expect_failure("dry, \"hot\"", "row", "capacity", 0.5);
    cr_assert_eq(cost_at(9), INFINITY);
    expect_failure(NULL, "row", "=budget", 1);
    cr_assert_float_eq(cost_at(3 - 1e-7), 3 - 1.5 - 6.75, 1e-5, "feasible within the tolerance");
}

Test(evaluate, tells_an_unbounded_block) {
    ravine_add_variables(model, 0, 1, (double[]){-1}, NULL, NULL, NULL);
    cr_assert_eq(cost_at(6), -INFINITY);
    cr_assert_eq(cost_at(0.5), INFINITY);
}

Test(evaluate, keeps_the_users_sense) {
    ravine_destroy(solver);
    solver = bakery_create(true);
    cr_assert_float_eq(cost_at(6), 9, 1e-9);
    cr_assert_eq(cost_at(1), -INFINITY);
}

Test(evaluate, refuses_linking_rows_and_nan) {
    cr_assert_eq(ravine_evaluate(solver, &(double){NAN}, &cost, &standard_error), RAVINE_BAD_INPUT);
    ravine_add_row(model, RAVINE_LINKING_ROWS, 0, 1, 0, NULL, NULL, NULL);
    cr_assert_eq(evaluate_text("oven size 6"), RAVINE_BAD_INPUT);
    cr_assert(strstr(ravine_error(solver), "linking rows"));
}

Test(evaluate, refuses_the_point_of_a_solve_that_has_none) {
    cr_assert_eq(ravine_evaluate(solver, ravine_linking_values(solver), &cost, &standard_error),
                 RAVINE_BAD_INPUT);
    cr_assert(strstr(ravine_error(solver), "'oven size' has no finite value"));
}

Test(evaluate, gives_the_same_price_under_every_treatment) {
    const char *const treatments[] = {"max", "conic", "distance"};
    for (int k = 0; k < COUNT_OF(treatments); k++) {
        ravine_options_set(ravine_get_options(solver), "treatment", treatments[k]);
        cr_assert_float_eq(cost_at(4), 4 - 1.5 - 9, 1e-6, "%s", treatments[k]);
        cr_assert_eq(cost_at(2.5), INFINITY, "%s", treatments[k]);
    }
}

Test(evaluate, reads_decisions_as_people_type_them) {
    const char *const texts[] = {
        "oven size 6",
        "# plan\r\n\r\n\toven size\t6.0  # big\r\n",
        "oven size = 6\n",
        "oven size=+6e0\n",
        "oven size: 6\n",
        "\xEF\xBB\xBFname,value\n\"oven size\",\"6\"\n",
        "variable;value\noven size;6\n",
        "\"oven size\" 6\n",
    };
    for (int k = 0; k < COUNT_OF(texts); k++) {
        cr_assert_eq(evaluate_text(texts[k]), RAVINE_OK, "%d: %s", k, ravine_error(solver));
        cr_assert_float_eq(cost, -9, 1e-9);
    }
    const char *const samples[] = {"tests/coordinator/solution/data/bakery-1.txt",
                                   "tests/coordinator/solution/data/bakery-1.csv"};
    for (int k = 0; k < COUNT_OF(samples); k++) {
        cr_assert_eq(evaluate_text(page_read(project_path(samples[k]).text).text), RAVINE_OK);
        cr_assert_float_eq(cost, -9, 1e-9);
    }
}

Test(evaluate, refuses_a_faulty_decision_by_its_line) {
    ravine_add_variables(model, RAVINE_MASTER, 1, NULL, NULL, NULL, (const char *[]){"y #2"});
    cr_assert_eq(evaluate_text("y #2 1 # a note\noven size 6"), RAVINE_OK);
    const char *const cases[][2] = {
        {"", "gives no value"},
        {"oven size 6\n", "no value of 'y #2'"},
        {"oven 6\n", "x.txt:1: 'oven' is not a linking variable"},
        {"oven size 6\noven size 7\n", "x.txt:2: 'oven size' is given twice"},
        {"oven size six\n", "x.txt:1:"},
        {"oven size nan\n", "x.txt:1:"},
        {"oven size 6,5\n", "x.txt:1:"},
        {"\n6\n", "x.txt:2: expected a name and a value"},
    };
    for (int k = 0; k < COUNT_OF(cases); k++) {
        cr_assert_eq(evaluate_text(cases[k][0]), RAVINE_BAD_INPUT, "%d", k);
        cr_assert(strstr(ravine_error(solver), cases[k][1]), "%s", ravine_error(solver));
    }
}

/* The block costs 0 or 1, so the share p of ones gives the error sqrt(p (1 - p) / (N - 1)). */
Test(evaluate, gives_a_samples_standard_error) {
    Path core = scratch_write(&folder, "coin.cor",
                              "NAME coin\nROWS\n N cost\n G first\n G need\nCOLUMNS\n x first 1\n"
                              " x need 1\n y cost 1\n y need 1\nRHS\n rhs need 1\nENDATA\n");
    scratch_write(&folder, "coin.tim", "TIME coin\nPERIODS\n x first one\n y need two\nENDATA\n");
    scratch_write(&folder, "coin.sto",
                  "STOCH coin\nINDEP DISCRETE\n rhs need 0 0.5\n rhs need 1 0.5\nENDATA\n");
    ravine_options_set(ravine_get_options(solver), "scenarios", "401");
    cr_assert_eq(ravine_read(solver, core.text), RAVINE_OK, "%s", ravine_error(solver));
    double share = cost_at(0);
    cr_assert_float_eq(share, 0.5, 0.1);
    cr_assert_float_eq(standard_error, sqrt(share * (1 - share) / 400), 1e-12);
}
