/* Projection onto a polyhedron. */
#include "core/base/memory.h"
#include "core/linalg/vector.h"
#include "core/project/projection.h"
#include "tests/support/convex.h"

#include <criterion/criterion.h>
#include <math.h>

enum { MOST = 3000 };

static void expect_nearest(Projection *projection, const Program *set, const double *point,
                           double *nearest, int seed) {
    double gradient[MOST], work[2 * MOST];
    ProjectionStatus status;
    cr_assert_eq(projection_apply(projection, point, nearest, &status), RAVINE_OK);
    cr_assert_eq(status, PROJECTION_FOUND, "seed %d: status %d", seed, status);
    for (int j = 0; j < set->matrix.columns; j++)
        gradient[j] = nearest[j] - point[j];
    double violation = program_violation(set, nearest, work);
    double error = optimality_error(set, nearest, gradient, projection_multipliers(projection));
    cr_assert(violation <= 1e-11 && error <= 1e-9, "seed %d: %g, %g", seed, violation, error);
}

/* Projects the origin, a point, a close one and a remote one, each from the last one's active set.
 */
static void project_random(Recipe recipe, int seeds) {
    const double moves[] = {0, 5, 0.01, 1e4};
    for (int seed = 0; seed < seeds; seed++) {
        Context context = {0};
        Random random = random_stream((uint64_t)seed, 0);
        Program set = random_convex_program(&random, recipe);
        Projection *projection;
        double point[MOST] = {0}, nearest[MOST];
        cr_assert_eq(projection_create(&context, &set, &projection), RAVINE_OK);
        for (int k = 0; k < COUNT_OF(moves); k++) {
            for (int j = 0; j < recipe.columns; j++)
                point[j] += moves[k] * random_normal(&random);
            expect_nearest(projection, &set, point, nearest, seed);
        }
        projection_destroy(projection);
        program_free(&set);
    }
}

Test(projection, without_rows) {
    project_random((Recipe){.columns = 10}, 3);
}

Test(projection, origin_onto_a_simplex) {
    Context context = {0};
    Program set;
    Projection *projection;
    Entries entries = {2, 2, (Entry[]){{0, 0, 1}, {0, 1, 1}}};
    double point[MOST] = {0}, nearest[MOST];
    cr_assert_eq(program_create(&context, 1, 2, &entries, &set), RAVINE_OK);
    set.lower[0] = set.lower[1] = 0;
    set.row_lower[0] = set.row_upper[0] = 1;
    cr_assert_eq(projection_create(&context, &set, &projection), RAVINE_OK);
    expect_nearest(projection, &set, point, nearest, 0);
    cr_assert_leq(vector_distance(2, nearest, (double[]){0.5, 0.5}), 1e-13);
    projection_destroy(projection);
    program_free(&set);
}

Test(projection, sparse_rows) {
    project_random((Recipe){.rows = 30, .columns = 60, .row_length = 4}, 60);
}

Test(projection, more_rows_than_columns) {
    project_random((Recipe){.rows = 60, .columns = 40, .row_length = 5}, 60);
}

Test(projection, dependent_rows) {
    project_random((Recipe){.rows = 40, .columns = 50, .row_length = 4, .repeated_rows = 15}, 60);
}

Test(projection, badly_scaled_rows) {
    project_random(
        (Recipe){.rows = 40, .columns = 60, .row_length = 4, .repeated_rows = 5, .row_spread = 7},
        60);
}

Test(projection, dense_column) {
    project_random((Recipe){.rows = 600, .columns = 1500, .row_length = 3, .dense_column = true},
                   1);
}

Test(projection, proves_a_set_empty_and_recovers) {
    Recipe recipe = {.rows = 25, .columns = 30, .row_length = 4, .repeated_rows = 8};
    int empty = 0;
    for (int seed = 0; seed < 60; seed++) {
        Context context = {0};
        Random random = random_stream((uint64_t)seed, 1);
        Program set = random_convex_program(&random, recipe), moved;
        Projection *projection;
        ProjectionStatus status;
        double point[MOST] = {0}, nearest[MOST];
        cr_assert_eq(projection_create(&context, &set, &projection), RAVINE_OK);
        cr_assert_eq(program_copy(&context, &set, &moved), RAVINE_OK);
        for (int i = 0; i < recipe.rows; i++) {
            double shift = random_normal(&random);
            projection_set_row_bounds(projection, i, moved.row_lower[i] += shift,
                                      moved.row_upper[i] += shift);
        }
        cr_assert_eq(projection_apply(projection, point, nearest, &status), RAVINE_OK);
        if (status == PROJECTION_EMPTY)
            cr_assert_gt(farkas_value(&moved, projection_multipliers(projection)), 0);
        else
            expect_nearest(projection, &moved, point, nearest, seed);
        empty += status == PROJECTION_EMPTY;
        for (int i = 0; i < recipe.rows; i++)
            projection_set_row_bounds(projection, i, set.row_lower[i], set.row_upper[i]);
        expect_nearest(projection, &set, point, nearest, seed);
        projection_destroy(projection);
        program_free(&set);
        program_free(&moved);
    }
    cr_assert_geq(empty, 20);
}

Test(projection, tangent_is_the_derivative) {
    enum { COLUMNS = 40 };
    const double step = 1e-6;
    for (int seed = 0; seed < 20; seed++) {
        Context context = {0};
        Random random = random_stream((uint64_t)seed, 2);
        Program set = random_convex_program(
            &random, (Recipe){.rows = 15, .columns = COLUMNS, .row_length = 4, .repeated_rows = 3});
        Projection *projection;
        double point[COLUMNS], way[COLUMNS], nearest[COLUMNS], next[COLUMNS];
        for (int j = 0; j < COLUMNS; j++) {
            point[j] = 4 * random_normal(&random);
            way[j] = random_normal(&random);
        }
        cr_assert_eq(projection_create(&context, &set, &projection), RAVINE_OK);
        expect_nearest(projection, &set, point, nearest, seed);
        vector_add(COLUMNS, step, way, point);
        cr_assert_eq(projection_tangent(projection, way), RAVINE_OK);
        expect_nearest(projection, &set, point, next, seed);
        vector_add(COLUMNS, step, way, nearest);
        cr_assert_leq(vector_distance(COLUMNS, nearest, next), 1e-4 * step, "seed %d", seed);
        projection_destroy(projection);
        program_free(&set);
    }
}
