/* Reading linking values from users' files. */
#include "coordinator/solution/solution.h"
#include "ravine/ravine.h"
#include "tests/support/files.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

enum { VARIABLES = 3 };

static Path folder;
static ravine_solver *solver;
static double x[VARIABLES];
static int warnings;

static void count_warning(void *data, int level, const char *line) {
    (void)data;
    (void)line;
    warnings += level == RAVINE_LOG_WARNING;
}

static void set_up(void) {
    folder = scratch_folder();
    solver = ravine_create();
    ravine_set_log(solver, count_warning, NULL);
    ravine_add_variables(ravine_get_model(solver), RAVINE_MASTER, VARIABLES, NULL, NULL, NULL,
                         (const char *[]){"cap", "f(1,a)", "=idle"});
    cr_assert_eq(model_finish(&solver->model), RAVINE_OK);
}

static void tear_down(void) {
    ravine_destroy(solver);
    scratch_remove(&folder);
}

TestSuite(decision, .init = set_up, .fini = tear_down);

static int try_text(const char *text) {
    warnings = 0;
    ravine_options_set(ravine_get_options(solver), "start", scratch_write(&folder, "x", text).text);
    return start_read(solver, x);
}

static void expect_values(const char *text, double cap, int expected_warnings) {
    cr_assert_eq(try_text(text), RAVINE_OK, "%s: %s", text, ravine_error(solver));
    cr_assert(x[0] == cap && x[1] == 3 && isnan(x[2]), "%s", text);
    cr_assert_eq(warnings, expected_warnings, "%s", text);
}

Test(decision, reads_what_pandas_writes) {
    static const char *const TEXTS[] = {
        ",0\ncap,4.5\n\"f(1,a)\",3.0\n",
        "name,0\ncap,4.5\n\"f(1,a)\",3.0\n",
        ",name,p_nom\n0,cap,4.5\n1,\"f(1,a)\",3\n",
        ",value,name,upper\n0,4.5,cap,9\n1,3,\"f(1,a)\",9\n",
        ",cap,\"f(1,a)\"\n0,4.5,3\n",
        "kind,block,name,value\nvariable,,cap,4.5\nvariable,,\"f(1,a)\",3\nvariable,wet,y,1\n",
        ",kind,block,name,value\n0,dual,,cap,1\n1,variable,,cap,4.5\n2,variable,,\"f(1,a)\",3\n",
        "{\"cap\":4.5,\"f(1,a)\":3,\"=idle\":null}",
        "{\"value\":{\"cap\":4.5,\"f(1,a)\":3}}"};
    for (int k = 0; k < COUNT_OF(TEXTS); k++)
        expect_values(TEXTS[k], 4.5, 0);
    expect_values("Generator,0\ncap,4.5\n\"f(1,a)\",3\n", 4.5, 1);
    expect_values("cap,4.5\n\"f(1,a)\",3\n\"'=idle\",\n", 4.5, 1);
}

Test(decision, reads_what_spreadsheets_save) {
    static const char *const TEXTS[] = {
        "name;value\ncap;1250,5\nf(1,a);3\n",
        "sep=;\nPlan;2030\n;;\nName;MW;Note\ncap;1.250,5;was 7\n;;\nf(1,a);3;\n",
        "name,value,\ncap,1250.5,\n\"f(1,a)\",3,\n",
        "\tcap\t1 250,5\n\tf(1,a)\t3\n",
        "# plan\ncap,MW,\"1,250.50\"\n# old,MW,7\n\"f(1,a)\",t,3\n",
        "case;cap;f(1,a)\nbase;1250,5;3\n",
        ("kind;block;name;value;\nformat;;ravine-solution;1;\n;;;;\nvariable;;cap;1250,5;\n"
         "variable;;f(1,a);3;\nend;;blocks;0;\n")};
    for (int k = 0; k < COUNT_OF(TEXTS); k++)
        expect_values(TEXTS[k], 1250.5, 0);
}

Test(decision, takes_a_doubtful_point_as_the_file_shows_it) {
    expect_values("cap;1.250\nf(1,a);3,0\n", 1250, 0);
    expect_values("cap;1.250\nf(1,a);3.0\n", 1.25, 0);
    expect_values("cap;1.250\nf(1,a);3\n", 1.25, 1);
    expect_values("cap,1.250\nf(1,a),3\n", 1.25, 0);
}

Test(decision, refuses_with_the_line_and_the_cause) {
    static const char *const CASES[][2] = {
        {"cpa;4,5\nf(1,a);3\n", "x:1: 'cpa' is not a linking variable"},
        {"name;value\ncap;4,5\ng;3\n", "x:3: 'g' is not a linking variable"},
        {"cap,4,5\n", "x:1: several columns hold numbers"},
        {"name,value\ncap,4,5\n", "x:2: several columns hold numbers"},
        {"name,low,high\ncap,4,5\n", "x:2: several columns hold numbers"},
        {"cap,\"1,250\"\n", "x:1: \"1,250\" could have decimals or thousands"},
        {"cap = 4,5\n", "write a decimal comma as a point"},
        {"f(1,a) 3\ncap,4,note\n", "x:2: 'cap,4' is not a linking variable"},
        {"cap;4,5\ncap;1\n", "x:2: 'cap' is given twice"},
        {"cap;4,5\n;1\n", "x:2: a value has no name"},
        {",cap\n0,1\n1,2\n", "x:3: expected one row of values"},
        {"cap,cpa\n1,2\n", "x:2: 'cpa' is not a linking variable"},
        {"kind,block,name,value\nformat,,ravine-solution,1\nvariable,,cap,4", "was cut short"},
        {"{\"status\": \"infeasible\", \"linking\": null}", "gives no value"},
        {"{\n\"linking\": {\n\"g\": 1}}", "x:3: 'g' is not a linking variable"},
        {"{\n\"cap\": \"4\"}", "x:2: the value of 'cap' is not a number"},
        {"[{\"name\": \"cap\", \"value\": 4}]", "x:1: expected a JSON object"},
        {"{\n\"cap\": 4", "x:2: "}};
    for (int k = 0; k < COUNT_OF(CASES); k++) {
        cr_assert_eq(try_text(CASES[k][0]), RAVINE_BAD_INPUT, "%s", CASES[k][0]);
        cr_assert(strstr(ravine_error(solver), CASES[k][1]), "%s", ravine_error(solver));
    }
}
