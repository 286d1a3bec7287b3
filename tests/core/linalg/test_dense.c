/* Null spaces, judged by their products with the normals and with themselves. */
#include "core/base/random.h"
#include "core/linalg/dense.h"
#include "core/linalg/vector.h"

#include <criterion/criterion.h>
#include <math.h>

/* The first `rank` are independent, and each later one is the mean of two before it. */
static double *draw_normals(Random *random, int n, int count, int rank, Arena *arena) {
    double *normals = ARENA_NEW(arena, double, (ptrdiff_t)n *count);
    cr_assert_not(arena->failed);
    for (ptrdiff_t e = 0; e < (ptrdiff_t)n * rank; e++)
        normals[e] = random_normal(random) / sqrt(n);
    for (ptrdiff_t c = rank; c < count && rank > 0; c++)
        for (int half = 0; half < 2; half++)
            vector_add(n, 0.5, normals + (ptrdiff_t)random_below(random, (int)c) * n,
                       normals + c * n);
    return normals;
}

Test(dense, a_null_space_is_whole_orthonormal_and_orthogonal_to_the_normals) {
    for (int seed = 0; seed < 40; seed++) {
        Random random = random_stream(seed, 0);
        Context context = {0};
        Arena arena = {0};
        int n = 1 + random_below(&random, 90), rank = random_below(&random, n + 1), size;
        int count = rank + random_below(&random, 30);
        Random again = random;
        const double *normals = draw_normals(&random, n, count, rank, &arena);
        double *basis, *spent = draw_normals(&again, n, count, rank, &arena);
        cr_assert_eq(dense_null_space(&context, n, count, spent, &arena, &basis, &size), RAVINE_OK);
        cr_assert_eq(size, n - rank);
        for (ptrdiff_t k = 0; k < size; k++) {
            for (ptrdiff_t c = 0; c < count; c++)
                cr_assert_float_eq(vector_dot(n, basis + k * n, normals + c * n), 0, 1e-12);
            for (ptrdiff_t l = 0; l <= k; l++)
                cr_assert_float_eq(vector_dot(n, basis + k * n, basis + l * n), k == l, 1e-12);
        }
        arena_free(&arena);
    }
}
