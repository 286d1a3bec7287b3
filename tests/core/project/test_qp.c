/* The solver of convex quadratic programs. */
#include "core/base/memory.h"
#include "core/linalg/vector.h"
#include "core/project/convexity.h"
#include "core/project/qp.h"
#include "tests/support/convex.h"

#include <criterion/criterion.h>
#include <math.h>

enum { MOST = 400 };

static QpResult solve(Qp *qp, const double *start) {
    QpResult result;
    cr_assert_eq(qp_solve(qp, start, &result), RAVINE_OK);
    return result;
}

static void expect_optimal(const Program *program, const QpResult *result, int seed) {
    double gradient[MOST], work[2 * MOST];
    cr_assert_eq(result->status, QP_OPTIMAL, "seed %d: status %d", seed, result->status);
    vector_copy(program->matrix.columns, program->cost, gradient);
    sparse_add_product(&program->hessian, 1, result->primal, gradient);
    double violation = program_violation(program, result->primal, work);
    double error = optimality_error(program, result->primal, gradient, result->dual);
    cr_assert(violation <= 1e-9 && error <= 1e-6, "seed %d: %g, %g", seed, violation, error);
    double objective = program_objective(program, result->primal);
    cr_assert_leq(fabs(objective - result->bound), 1e-9 * fmax(1, fabs(objective)));
}

/* Moves the whole feasible set a little, which keeps it feasible and the minimum finite. */
static void translate(Random *random, Program *program) {
    for (int j = 0; j < program->matrix.columns; j++) {
        double move = 0.01 * random_normal(random);
        program->lower[j] += move;
        program->upper[j] += move;
        sparse_add_column(&program->matrix, j, move, program->row_lower);
        sparse_add_column(&program->matrix, j, move, program->row_upper);
    }
}

/* Solves each program cold, then warm after a change; the warm solves must be much cheaper. */
static void solve_random(Recipe recipe, int seeds) {
    double cold = 0, warm = 0;
    for (int seed = 0; seed < seeds; seed++) {
        Context context = {0};
        Random random = random_stream((uint64_t)seed, 3);
        Program program = random_convex_program(&random, recipe);
        Qp *qp;
        double start[3 * MOST];
        cr_assert_eq(hessian_check_convex(&context, &program, "H"), RAVINE_OK, "seed %d", seed);
        cr_assert_eq(qp_create(&context, &program, &qp), RAVINE_OK);
        QpResult result = solve(qp, NULL);
        expect_optimal(&program, &result, seed);
        cold += result.work;
        qp_save_start(qp, start);
        translate(&random, &program);
        result = solve(qp, start);
        expect_optimal(&program, &result, seed);
        warm += result.work;
        qp_destroy(qp);
        program_free(&program);
    }
    cr_assert_leq(2 * warm, cold, "work of %g warm and %g cold", warm, cold);
}

Test(qp, without_rows) {
    solve_random((Recipe){.columns = 20, .rank = 12}, 30);
}

Test(qp, linear) {
    solve_random((Recipe){.rows = 30, .columns = 40, .row_length = 4}, 30);
}

Test(qp, definite) {
    solve_random((Recipe){.rows = 30, .columns = 40, .row_length = 4, .rank = 120}, 30);
}

Test(qp, singular_with_dependent_rows) {
    solve_random(
        (Recipe){.rows = 40, .columns = 50, .row_length = 4, .repeated_rows = 12, .rank = 15}, 40);
}

Test(qp, badly_scaled_rows) {
    solve_random((Recipe){.rows = 30, .columns = 50, .row_length = 4, .row_spread = 4, .rank = 20},
                 40);
}

Test(qp, dense_column) {
    solve_random(
        (Recipe){.rows = 150, .columns = 300, .row_length = 3, .dense_column = true, .rank = 100},
        3);
}

static void expect_descent(const Program *program, const QpResult *result) {
    double far[MOST], work[2 * MOST];
    cr_assert_leq(program_violation(program, result->primal, work), 1e-9);
    vector_copy(program->matrix.columns, result->primal, far);
    vector_add(program->matrix.columns, 1e6, result->ray, far);
    cr_assert_leq(program_violation(program, far, work), 1e-8);
    cr_assert_lt(program_objective(program, far), program_objective(program, result->primal) - 1);
}

Test(qp, proves_that_there_is_no_optimum) {
    Recipe recipe = {.rows = 15, .columns = 25, .row_length = 4, .repeated_rows = 3, .rank = 6};
    int count[QP_STOPPED + 1] = {0};
    for (int seed = 0; seed < 60; seed++) {
        Context context = {0};
        Random random = random_stream((uint64_t)seed, 4);
        Program program = random_convex_program(&random, recipe);
        for (int i = 0; i < recipe.rows; i++) {
            double shift = random_normal(&random);
            program.row_lower[i] += shift;
            program.row_upper[i] += shift;
            program.cost[i] += 0.3 * random_normal(&random);
        }
        Qp *qp;
        cr_assert_eq(qp_create(&context, &program, &qp), RAVINE_OK);
        QpResult result = solve(qp, NULL);
        if (result.status == QP_INFEASIBLE)
            cr_assert_gt(farkas_value(&program, result.dual), 0);
        else if (result.status == QP_UNBOUNDED)
            expect_descent(&program, &result);
        else
            expect_optimal(&program, &result, seed);
        count[result.status]++;
        qp_destroy(qp);
        program_free(&program);
    }
    cr_assert(count[QP_INFEASIBLE] >= 5 && count[QP_UNBOUNDED] >= 5);
}

/* (a + b)^2 / 2 - slope a falls without end along a + b = 0, where the slope is soon tiny beside
 * the Hessian's terms. */
Test(qp, a_remote_point_on_a_ray_is_no_optimum) {
    for (int power = 0; power < 16; power++) {
        Context context = {0};
        Program program;
        Entries entries = {0};
        cr_assert_eq(program_create(&context, 0, 2, NULL, &program), RAVINE_OK);
        for (int k = 0; k < 4; k++)
            cr_assert_eq(entries_add(&context, &entries, k / 2, k % 2, 1), RAVINE_OK);
        cr_assert_eq(sparse_from_entries(&context, 2, 2, &entries, &program.hessian), RAVINE_OK);
        vector_fill(2, -INFINITY, program.lower);
        program.cost[0] = -1.625;
        Qp *qp;
        cr_assert_eq(qp_create(&context, &program, &qp), RAVINE_OK);
        QpResult result =
            solve(qp, power ? (double[]){pow(10, power), -pow(10, power), 0, 0} : NULL);
        cr_assert_eq(result.status, QP_UNBOUNDED, "from 1e%d", power);
        expect_descent(&program, &result);
        qp_destroy(qp);
        entries_free(&entries);
        program_free(&program);
    }
}

static void expect_check(const double hessian[3][3], const char *message) {
    Context context = {0};
    Program program;
    Entries entries = {0};
    cr_assert_eq(program_create(&context, 0, 3, NULL, &program), RAVINE_OK);
    for (int j = 0; j < 3; j++) {
        cr_assert_eq(names_add(&context, &program.column_names, (char[]){(char)('a' + j), 0}), 0);
        for (int i = 0; i < 3; i++)
            cr_assert_eq(entries_add(&context, &entries, i, j, hessian[i][j]), RAVINE_OK);
    }
    cr_assert_eq(sparse_from_entries(&context, 3, 3, &entries, &program.hessian), RAVINE_OK);
    cr_assert_eq(hessian_check_convex(&context, &program, "Q"),
                 *message ? RAVINE_BAD_INPUT : RAVINE_OK);
    cr_assert_str_eq(context.message, message);
    entries_free(&entries);
    program_free(&program);
}

Test(convexity, accepts_singular_and_badly_scaled_matrices) {
    expect_check((const double[3][3]){{1, -1, 0}, {-1, 1, 0}, {0, 0, 0}}, "");
    expect_check((const double[3][3]){{1e12, 1, 0}, {1, 1e-12, 0}, {0, 0, 1}}, "");
}

Test(convexity, names_the_matrix_and_a_column) {
    expect_check((const double[3][3]){{1e9, 0, 0}, {0, -1e-9, 0}, {0, 0, 1}},
                 "Q is not convex at column b");
    expect_check((const double[3][3]){{1, 0, 1e-6}, {0, 1, 0}, {1e-6, 0, 0}},
                 "Q is not convex at column c");
    expect_check((const double[3][3]){{1, -0.6, -0.6}, {-0.6, 1, -0.6}, {-0.6, -0.6, 1}},
                 "Q is not convex at column c");
    expect_check((const double[3][3]){{1, 0.5, 0}, {0, 1, 0}, {0, 0, 1}},
                 "Q is not symmetric at column a");
}
