/* ravine_minimize through its public functions: penalties, endings and bad input. */
#include "core/base/memory.h"
#include "core/linalg/vector.h"
#include "core/minimize/penalty.h"
#include "core/simplex/simplex.h"
#include "ravine/minimize.h"
#include "tests/support/convex.h"
#include "tests/support/nonsmooth.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

enum { COLUMNS = 10, ROWS = 6 };

static ravine_minimizer *minimizer;

static void create(void) {
    minimizer = ravine_minimizer_create();
    cr_assert_not_null(minimizer);
}

static void destroy(void) {
    ravine_minimizer_destroy(minimizer);
}

TestSuite(api, .init = create, .fini = destroy);

static void must(int code) {
    cr_assert_eq(code, RAVINE_OK, "%s", ravine_minimizer_error(minimizer));
}

static void refused(int code, int expected, const char *cause) {
    cr_assert_eq(code, expected, "%s", cause);
    const char *message = ravine_minimizer_error(minimizer);
    cr_assert_not_null(strstr(message, cause), "%s", message);
}

static void set(const char *name, const char *value) {
    must(ravine_options_set(ravine_minimizer_options(minimizer), name, value));
}

static void expect(double *x, const char *status) {
    must(ravine_minimize(minimizer, x));
    cr_assert_str_eq(ravine_minimizer_status(minimizer), status);
}

static double result(const char *name) {
    return ravine_minimizer_result(minimizer, name);
}

static int linear(void *data, const double *x, double *value, double *subgradient) {
    const Program *program = data;
    *value = program_objective(program, x);
    vector_copy(COLUMNS, program->cost, subgradient);
    return 0;
}

static Program random_program(int seed) {
    Random random = random_stream(seed, 0);
    Recipe recipe = {ROWS, COLUMNS, .row_length = 4, .repeated_rows = 1, .row_spread = 2};
    return random_convex_program(&random, recipe);
}

static void pose(Program *program) {
    Sparse rows;
    must(sparse_transpose(&(Context){0}, &program->matrix, &rows));
    must(ravine_minimizer_set_function(minimizer, COLUMNS, linear, program));
    must(ravine_minimizer_set_bounds(minimizer, program->lower, program->upper));
    for (int i = 0; i < ROWS; i++)
        must(ravine_minimizer_add_row(minimizer, rows.start[i + 1] - rows.start[i],
                                      rows.index + rows.start[i], rows.value + rows.start[i],
                                      program->row_lower[i], program->row_upper[i]));
    sparse_free(&rows);
}

static double simplex_optimum(const Program *program) {
    Context context = {0};
    Simplex *simplex;
    LpStatus status;
    must(simplex_create(&context, program, &simplex));
    must(simplex_solve(simplex, &status));
    cr_assert_eq(status, LP_OPTIMAL);
    double optimum = program_objective(program, simplex_primal(simplex));
    simplex_destroy(simplex);
    return optimum;
}

Test(api, every_penalty_solves_random_lps_from_any_coefficient) {
    static const char *const WAYS[][2] = {
        {"ralg", "classical"}, {"ralg", "distance"},     {"ralg", "projective"}, {"spm", "auto"},
        {"spm", "distance"},   {"spaclip", "classical"}, {"spaclip", "distance"}};
    static const char *const STARTS[] = {"auto", "1e-3", "1e3"};
    /* Every way, then runs that go very far or graze dependent rows. */
    static const int HARD[] = {11, 25, 43, 97, 109};
    const int plain = COUNT_OF(WAYS);
    for (int k = 0; k < plain + COUNT_OF(HARD); k++) {
        int seed = k < plain ? k : HARD[k - plain];
        Program program = random_program(seed);
        pose(&program);
        set("method", WAYS[seed % COUNT_OF(WAYS)][0]);
        set("penalty-function", WAYS[seed % COUNT_OF(WAYS)][1]);
        set("penalty", STARTS[seed % COUNT_OF(STARTS)]);
        double x[COLUMNS] = {0}, work[2 * ROWS], optimum = simplex_optimum(&program);
        expect(x, "converged");
        cr_assert(program_violation(&program, x, work) < 1e-9, "seed %d", seed);
        cr_assert(result("objective") == program_objective(&program, x));
        cr_assert(fabs(result("objective") - optimum) < 1e-6 * fmax(1, fabs(optimum)),
                  "seed %d: %.9g against %.9g", seed, result("objective"), optimum);
        program_free(&program);
    }
}

Test(api, exact_subgradients_agree_with_central_differences) {
    for (int seed = 0; seed < 30; seed++) {
        Program program = random_program(seed);
        Kinked f = kinked_function(seed, COLUMNS, 1, 3);
        Context context = {0};
        PenaltyFunction penalised = {&context,        COLUMNS,
                                     kinked_evaluate, &f,
                                     &program,        .kind = PENALTY_CLASSICAL + seed % 3,
                                     .coefficient = 2};
        must(penalty_function_open(&penalised));
        Random random = random_stream(seed, 1);
        double x[COLUMNS], value, exact[COLUMNS], unused[COLUMNS];
        for (int j = 0; j < COLUMNS; j++)
            x[j] = 3 * random_normal(&random);
        must(penalty_function_evaluate(&penalised, x, &value, exact));
        for (int j = 0; j < COLUMNS; j++) {
            double step = 1e-5, ahead;
            x[j] += step;
            must(penalty_function_evaluate(&penalised, x, &ahead, unused));
            x[j] -= 2 * step;
            must(penalty_function_evaluate(&penalised, x, &value, unused));
            x[j] += step;
            cr_assert(fabs((ahead - value) / (2 * step) - exact[j]) < 1e-5, "seed %d", seed);
        }
        penalty_function_close(&penalised);
        program_free(&program);
    }
}

/* (x - 3)^2 + |y|. With data, it insists on the unit box. */
static int bowl(void *data, const double *x, double *value, double *subgradient) {
    cr_assert(!data || (x[0] >= 0 && x[0] <= 1 && x[1] >= 0 && x[1] <= 1));
    *value = (x[0] - 3) * (x[0] - 3) + fabs(x[1]);
    subgradient[0] = 2 * (x[0] - 3);
    subgradient[1] = copysign(1, x[1]);
    return 0;
}

static void pose_bowl_in_box(void *data) {
    must(ravine_minimizer_set_function(minimizer, 2, bowl, data));
    must(ravine_minimizer_set_bounds(minimizer, (double[]){0, 0}, (double[]){1, 1}));
}

Test(api, the_projective_penalty_never_calls_outside_the_set) {
    pose_bowl_in_box(minimizer);
    set("penalty-function", "projective");
    expect((double[]){-7, 9}, "converged");
    cr_assert(fabs(result("objective") - 4) < 1e-8);
}

static int value_alone(void *data, const double *x, double *value, double *subgradient) {
    bowl(data, x, value, subgradient);
    vector_fill(2, 0, subgradient);
    return 0;
}

Test(api, finite_differences_need_no_subgradient) {
    must(ravine_minimizer_set_function(minimizer, 2, value_alone, NULL));
    must(ravine_minimizer_add_row(minimizer, 2, (int[]){0, 1}, (double[]){1, 1}, -INFINITY, 1));
    set("penalty-function", "projective");
    set("finite-differences", "on");
    must(ravine_minimize(minimizer, (double[]){0, 0}));
    cr_assert(fabs(result("objective") - 1.75) < 1e-6, "%g", result("objective"));
}

Test(api, a_fixed_coefficient_that_is_too_small_stalls) {
    pose_bowl_in_box(NULL);
    set("penalty", "1");
    expect((double[]){0, 1}, "converged");
    cr_assert(result("penalty") == 10 && result("penalty_increases") == 1);
    set("penalty-rule", "fixed");
    expect((double[]){0, 1}, "stalled");
    cr_assert(result("value") < result("objective") - 1 && result("max_violation") == 0);
}

/* Lower by 1 in each run than in the last, so that no run confirms another. */
static int sinking(void *data, const double *x, double *value, double *subgradient) {
    (void)data;
    *value = fabs(x[0]) - result("restarts");
    subgradient[0] = copysign(1, x[0]);
    return 0;
}

static void count_warning(void *data, int level, const char *line) {
    (void)line;
    *(int *)data += level == RAVINE_LOG_WARNING;
}

Test(api, runs_that_never_agree_stall_with_a_warning) {
    int warnings = 0;
    ravine_minimizer_set_log(minimizer, count_warning, &warnings);
    must(ravine_minimizer_set_function(minimizer, 1, sinking, NULL));
    set("iteration-limit", "1000000");
    expect((double[]){1}, "stalled");
    cr_assert(result("restarts") == 60);
    cr_assert_eq(warnings, 1);
}

Test(api, an_empty_set_is_infeasible_and_a_new_function_clears_it) {
    double x[] = {5, 5};
    pose_bowl_in_box(NULL);
    must(ravine_minimizer_add_row(minimizer, 2, (int[]){0, 1}, (double[]){1, 1}, 3, 1e30));
    expect(x, "infeasible");
    cr_assert(isnan(result("objective")) && x[0] == 5);
    must(ravine_minimizer_set_function(minimizer, 2, bowl, NULL));
    expect(x, "converged");
    cr_assert(result("objective") < 1e-8 && isnan(result("penalty")));
}

Test(api, an_unbounded_problem_is_never_called_converged) {
    static const char *const METHODS[] = {"ralg", "spm", "spaclip"};
    double cost[COLUMNS] = {-1, 1, 1}, lower[COLUMNS] = {0};
    Program program = {.matrix.columns = COLUMNS, .cost = cost};
    must(ravine_minimizer_set_function(minimizer, COLUMNS, linear, &program));
    must(ravine_minimizer_set_bounds(minimizer, lower, NULL));
    for (int k = 0; k < COUNT_OF(METHODS); k++) {
        set("method", METHODS[k]);
        expect((double[COLUMNS]){0}, "stalled");
        cr_assert(result("objective") < -1e6);
    }
}

static int stop_at_three(void *data, const ravine_minimizer *running) {
    ++*(int *)data;
    return ravine_minimizer_result(running, "iterations") == 3;
}

Test(api, limits_and_the_monitor_end_a_run) {
    pose_bowl_in_box(NULL);
    set("iteration-limit", "7");
    expect((double[]){0, 1}, "limit");
    cr_assert(result("iterations") == 7 && result("objective") < 10);
    int calls = 0;
    ravine_minimizer_set_monitor(minimizer, stop_at_three, &calls);
    expect((double[]){0, 1}, "interrupted");
    cr_assert_eq(calls, 3);
    set("time-limit", "0");
    expect((double[]){0, 1}, "limit");
    cr_assert(result("iterations") == 1);
}

static int broken(void *data, const double *x, double *value, double *subgradient) {
    bowl(NULL, x, value, subgradient);
    int fault = x[0] > 2 ? *(int *)data : 0;
    *value = fault == 1 ? NAN : *value;
    subgradient[1] = fault == 2 ? NAN : subgradient[1];
    return fault == 3 ? 17 : 0;
}

Test(api, a_faulty_function_is_named) {
    static const char *const CAUSES[] = {"value is NaN", "subgradient has a NaN", "returned 17"};
    for (int fault = 1; fault <= 3; fault++) {
        double x[] = {0, 0};
        must(ravine_minimizer_set_function(minimizer, 2, broken, &fault));
        refused(ravine_minimize(minimizer, x), RAVINE_CALLBACK_ERROR, CAUSES[fault - 1]);
        cr_assert_str_eq(ravine_minimizer_status(minimizer), "unsolved");
        cr_assert(x[0] > 0 && x[0] <= 2);
    }
}

Test(api, bad_input_is_refused_and_changes_nothing) {
    const int bad = RAVINE_BAD_INPUT, both[] = {0, 1};
    double x[] = {0, 0}, ones[] = {1, 1}, nans[] = {1, NAN};
    refused(ravine_minimize(minimizer, x), bad, "needs a function");
    refused(ravine_minimizer_set_bounds(minimizer, x, x), bad, "set the function");
    pose_bowl_in_box(NULL);
    refused(ravine_minimizer_set_function(minimizer, 0, bowl, NULL), bad, "dimension");
    refused(ravine_minimizer_set_function(minimizer, 2, NULL, NULL), bad, "NULL");
    refused(ravine_minimizer_set_bounds(minimizer, nans, NULL), bad, "variable 1");
    refused(ravine_minimizer_add_row(minimizer, 2, (int[]){0, 2}, ones, 9, 9), bad, "variable 2");
    refused(ravine_minimizer_add_row(minimizer, 2, both, nans, 9, 9), bad, "coefficient");
    refused(ravine_minimizer_add_row(minimizer, 2, both, ones, INFINITY, 9), bad, "row 0");
    refused(ravine_minimizer_add_row(minimizer, 2, NULL, ones, 9, 9), bad, "NULL");
    refused(ravine_minimize(minimizer, nans), bad, "not finite");
    refused(ravine_minimize(minimizer, NULL), bad, "starting point");
    must(ravine_minimizer_add_row(minimizer, 1, both, ones, -INFINITY, 0.5));
    expect(x, "converged");
    cr_assert(fabs(result("objective") - 6.25) < 1e-7 && isnan(result("no such figure")));
    set("method", "spm");
    set("penalty-function", "projective");
    refused(ravine_minimize(minimizer, x), bad, "needs true cuts");
}
