/* The files here are written on paper, so no solver has a part in these tests. */
#include "core/base/memory.h"
#include "tests/support/bakery.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

typedef enum { ACCEPTED, REJECTED, REFUSED } Outcome;

typedef struct {
    const char *old, *replacement;
    Outcome outcome;
    const char *cause;
} Edit;

static Path folder;
static ravine_solver *solver;
static ravine_model *model;
static Page sample;

static void set_up(void) {
    folder = scratch_folder();
    solver = bakery_create(false);
    model = ravine_get_model(solver);
    sample = page_read(project_path("tests/coordinator/solution/data/bakery-1.txt").text);
}

static void tear_down(void) {
    ravine_destroy(solver);
    scratch_remove(&folder);
}

TestSuite(check, .init = set_up, .fini = tear_down);

static Outcome outcome_of(const char *text) {
    int accepted;
    int code = ravine_check(solver, scratch_write(&folder, "a.sol", text).text, &accepted);
    cr_assert(code == RAVINE_OK || (code == RAVINE_BAD_INPUT && !accepted));
    return code != RAVINE_OK ? REFUSED : accepted ? ACCEPTED : REJECTED;
}

static void expect_edits(const char *text, const Edit *edits, int count) {
    cr_assert_eq(outcome_of(text), ACCEPTED, "%s", ravine_error(solver));
    for (const Edit *edit = edits; edit < edits + count; edit++) {
        Outcome outcome = outcome_of(page_replace(text, edit->old, edit->replacement).text);
        cr_expect(outcome == edit->outcome && strstr(ravine_error(solver), edit->cause),
                  "'%s' gave %d: %s", edit->replacement, outcome, ravine_error(solver));
    }
}

Test(check, rejects_a_changed_value_dual_or_figure) {
    const Edit edits[] = {
        {"size\" 6", "size\" 5.999", REJECTED, "row capacity of dry, \"hot\" is violated"},
        {"size\" 6", "size\" 6.001", REJECTED, "the values cost -8.999"},
        {"size\" 6", "size\" 9", REJECTED, "row =budget is violated"},
        {"sold 2", "sold 2.001", REJECTED, "row demand of wet is violated"},
        {"sold 2", "sold 1e308", REJECTED, "violated"},
        {"sold 2", "sold 1.999", REJECTED, "the values cost"},
        {"=budget 0", "=budget 0.001", REJECTED, "dual of row =budget has the wrong sign"},
        {"=budget 0", "=budget -0.001", REJECTED, "the duals prove the bound -9.008"},
        {"-0.75", "-0.749", REJECTED, "reduced cost of variable sold of wet"},
        {"-0.75", "-0.751", REJECTED, "the duals prove"},
        {"-0.75", "-1e308", REJECTED, "the duals prove"},
        {"objective -9", "objective -9.00001", REJECTED, "the file claims -9.00001"},
        {"result objective -9\n", "", REJECTED, "the values cost -9"},
        {"bound -9", "bound -8.99999", REJECTED, "the file claims -8.99999"},
        {"bound -9", "bound -9.1", REJECTED, "more than --gap"},
        {"duals yes", "duals no", REJECTED, "no duals"},
        {"sold 6", "sold 6.0000001", ACCEPTED, ""},
    };
    expect_edits(sample.text, edits, COUNT_OF(edits));
}

Test(check, a_point_that_is_not_the_best_may_not_claim_to_be) {
    Page page = page_replace(sample.text, "size\" 6", "size\" 7");
    page = page_replace(page.text, "objective -9", "objective -8");
    cr_assert_eq(outcome_of(page.text), REJECTED);
    cr_assert_eq(outcome_of(page_replace(page.text, "optimal", "limit").text), ACCEPTED);
    ravine_options_set(ravine_get_options(solver), "gap", "0.2");
    cr_assert_eq(outcome_of(page.text), ACCEPTED);
}

Test(check, refuses_a_file_that_is_not_whole_or_not_this_models) {
    const Edit edits[] = {
        {"solution 1", "solution 2", REFUSED, "a.sol:1: the file has format 2"},
        {"format ", "", REFUSED, "a.sol:1: not a solution file"},
        {"sense min", "sense max", REFUSED, "a.sol:2: the model's sense"},
        {"blocks 2", "blocks 3", REFUSED, "is 3 in the file and 2 in the model"},
        {"model blocks 2", "model scenarios 2", REFUSED, "give --scenarios 2"},
        {"result status optimal\n", "", REFUSED, "lack 'status'"},
        {"optimal", "splendid", REFUSED, "a.sol:4:"},
        {"optimal", "infeasible", REFUSED, "does not belong"},
        {"result bound", "result objective", REFUSED, "'objective' is given twice"},
        {"variable sold 2\n", "", REFUSED, "wet lacks the line 'variable sold'"},
        {"dual =budget 0\n", "", REFUSED, "lacks the line 'dual =budget'"},
        {"capacity 0", "demand 0", REFUSED, "a.sol:14: the row 'demand' of wet is given twice"},
        {"sold 2", "bought 2", REFUSED, "wet has no variable 'bought'"},
        {"sold 2", "sold nan", REFUSED, "a.sol:12:"},
        {"sold 2", "sold 2,0", REFUSED, "a.sol:12:"},
        {"sold 2", "sold 2 3", REFUSED, "a.sol:12: expected"},
        {"size\" 6", "size 6", REFUSED, "a.sol:9: expected"},
        {"wet 1", "damp 1", REFUSED, "expected block 1, 'wet'"},
        {"wet 1", "wet 2", REFUSED, "number is 2"},
        {"end blocks 2", "block third 3", REFUSED, "no more blocks"},
        {"end blocks 2", "end blocks 2\nend blocks 2", REFUSED, "text after"},
        {"dual capacity 0\ndual demand -0.75\n",
         "# a note\r\n\r\n dual\tdemand  -0.75 \r\ndual capacity 0\n", ACCEPTED, ""},
        {"result values", "result later 1\nresult values", ACCEPTED, ""},
    };
    expect_edits(sample.text, edits, COUNT_OF(edits));
}

Test(check, refuses_a_file_that_is_cut_anywhere) {
    for (size_t length = strlen(sample.text) - 1; length-- > 0;) {
        sample.text[length] = '\0';
        cr_assert_eq(outcome_of(sample.text), REFUSED, "at %zu", length);
    }
}

Test(check, reads_csv) {
    const Edit edits[] = {
        {"kind,block", "\xEF\xBB\xBF\"kind\",block", ACCEPTED, ""},
        {"wet,sold,2", "wet,sold,2.1", REJECTED, "row demand of wet"},
        {"wet,sold,2", "dry,sold,2", REFUSED, "a line of 'dry' stands in wet"},
        {"wet,sold,2", "wet,sold,2,1", REFUSED, "a.sol:13: expected"},
        {"wet,sold,2", "\"wet\"x,sold,2", REFUSED, "a.sol:13: expected"},
    };
    Page csv = page_read(project_path("tests/coordinator/solution/data/bakery-1.csv").text);
    expect_edits(csv.text, edits, COUNT_OF(edits));
}

Test(check, takes_duals_in_the_users_sense) {
    ravine_destroy(solver);
    solver = bakery_create(true);
    Page page = page_replace(sample.text, "min", "max");
    while (strstr(page.text, " -"))
        page = page_replace(page.text, " -", " ");
    expect_edits(page.text, &(Edit){"capacity 1", "capacity -1", REJECTED, "wrong sign"}, 1);
}

/* x^2/8 moves the optimum to x = 5, where the slope is 1 + 5/4 - 9/4. */
Test(check, bounds_a_quadratic_cost_from_its_tangent) {
    ravine_add_quadratic(model, RAVINE_MASTER, 1, (int[]){0}, (int[]){0}, (double[]){0.125});
    Page page = page_replace(sample.text, "-9\nresult bound -9\nvariable \"oven size\" 6",
                             "-4.625\nresult bound -4.625\nvariable \"oven size\" 5\n"
                             "point \"oven size\" 5");
    page = page_replace(page.text, "6\ndual capacity -1\ndual demand -1.25",
                        "5\ndual capacity -2.25\ndual demand 0");
    const Edit edits[] = {{"point \"oven size\" 5", "point \"oven size\" 5.1", REJECTED, "prove"},
                          {"point \"oven size\" 5", "", REFUSED, "lacks the line 'point"}};
    expect_edits(page.text, edits, COUNT_OF(edits));
}

/* (a + b)^2 / 2 - a falls without end along a + b = 0. */
Test(check, a_remote_point_on_a_ray_is_no_optimum) {
    ravine_destroy(solver);
    solver = ravine_create();
    model = ravine_get_model(solver);
    ravine_add_variables(model, RAVINE_MASTER, 2, (double[]){-1, 0},
                         (double[]){-INFINITY, -INFINITY}, NULL, (const char *[]){"a", "b"});
    ravine_add_quadratic(model, RAVINE_MASTER, 3, (int[]){0, 0, 1}, (int[]){0, 1, 1},
                         (double[]){0.5, 1, 0.5});
    cr_assert_eq(outcome_of("format ravine-solution 1\nmodel sense min\nmodel blocks 0\n"
                            "result status optimal\nresult values yes\nresult duals yes\n"
                            "result objective -1e10\nresult bound -1e10\n"
                            "variable a 1e10\nvariable b -1e10\npoint a 1e10\npoint b -1e10\n"
                            "end blocks 0\n"),
                 REJECTED, "%s", ravine_error(solver));
    cr_assert(strstr(ravine_error(solver), "the duals prove the bound"));
}

Test(check, holds_linking_rows) {
    ravine_add_row(model, RAVINE_LINKING_ROWS, -INFINITY, 8, 0, NULL, NULL, "flour");
    for (int block = 0; block < 2; block++)
        ravine_add_to_linking_row(model, block, 0, 1, (int[]){0}, (double[]){1});
    Page page = page_replace(sample.text, "block wet", "dual flour 0\nblock wet");
    expect_edits(page.text, &(Edit){"flour 0", "flour -1", REJECTED, "the duals prove"}, 1);
    ravine_set_row_bounds(model, RAVINE_LINKING_ROWS, 0, -INFINITY, 7.9);
    cr_assert_eq(outcome_of(page.text), REJECTED);
    cr_assert(strstr(ravine_error(solver), "row flour is violated"));
}

#define OPENING "format ravine-solution 1\nmodel sense min\nmodel blocks 2\nresult status "
#define SECOND_BLOCK "block \"dry, \"\"hot\"\"\" 2\n"

Test(check, verifies_a_farkas_ray) {
    const char *text = OPENING "infeasible\nresult values no\nresult duals yes\nray =budget -1\n"
                               "block wet 1\nray capacity 0\nray demand 0\n" SECOND_BLOCK
                               "ray capacity -1\nray demand 1\nend blocks 2\n";
    cr_assert_eq(outcome_of(text), REJECTED, "the model is feasible");
    ravine_set_row_bounds(model, RAVINE_MASTER, 0, -INFINITY, 2.5);
    const Edit edits[] = {{"=budget -1", "=budget 0", REJECTED, "do not conflict"},
                          {"capacity -1", "capacity -0.9", REJECTED, "variable sold"},
                          {"demand 1", "demand 2", REJECTED, "must be 1"}};
    expect_edits(text, edits, COUNT_OF(edits));
}

Test(check, verifies_a_direction) {
    const char *text =
        OPENING "unbounded\nresult values yes\nresult duals no\n"
                "direction \"oven size\" 1\nblock wet 1\ndirection sold 0\n" SECOND_BLOCK
                "direction sold 1\nend blocks 2\n";
    cr_assert_eq(outcome_of(text), REJECTED, "the model is bounded");
    ravine_set_bounds(model, RAVINE_MASTER, 0, 0, INFINITY);
    ravine_set_row_bounds(model, RAVINE_MASTER, 0, 0, INFINITY);
    ravine_set_row_bounds(model, 1, BAKERY_DEMAND, 3, INFINITY);
    const Edit edits[] = {{"sold 1", "sold 0.4", REJECTED, "does not improve"},
                          {"sold 0", "sold 0.001", REJECTED, "row demand of wet"},
                          {"size\" 1", "size\" 0.99", REJECTED, "row capacity"}};
    expect_edits(text, edits, COUNT_OF(edits));
    ravine_add_quadratic(model, RAVINE_MASTER, 1, (int[]){0}, (int[]){0}, (double[]){1});
    cr_assert_eq(outcome_of(text), REJECTED, "the cost curves up along it");
}
