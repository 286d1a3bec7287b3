/* The corral's nearest point, as its points, heights and radius change. */
#include "core/base/random.h"
#include "core/linalg/vector.h"
#include "core/minimize/corral.h"

#include <criterion/criterion.h>
#include <math.h>

enum { ROOM = 10, POINTS = 60 };

/* The answer must be a convex combination of the points, and have them all beyond its plane. */
static void judge(const Corral *corral, double radius) {
    const Hull *hull = corral->hull;
    int n = hull->dimension;
    double sum[ROOM] = {0}, height = 0, total = 0;
    for (int j = 0; j < corral->qr.columns; j++)
        total += corral->weights[j];
    for (int j = 0; j < corral->qr.columns; j++) {
        cr_assert(corral->weights[j] > 0);
        vector_add(n, corral->weights[j] / total, hull_slope(hull, corral->members[j]), sum);
        height += corral->weights[j] / total * hull->heights[corral->members[j]];
    }
    cr_assert(vector_distance(n, sum, corral->slope) < 1e-10);
    cr_assert(fabs(height - corral->height) < 1e-10 * radius);
    double squared = vector_dot(n, sum, sum) + height * height / radius / radius;
    for (int point = 0; point < hull->count; point++)
        cr_assert(vector_dot(n, sum, hull_slope(hull, point)) +
                      height * hull->heights[point] / radius / radius >
                  squared * (1 - 1e-8) - 1e-10);
}

/* Every fifth slope repeats one, and every seventh lies midway between two. */
static void add_point(Hull *hull, Random *random) {
    int n = hull->dimension, point = hull->count++;
    double *slope = hull_slope(hull, point);
    for (int i = 0; i < n; i++)
        slope[i] = point % 5 == 4   ? slope[i - n]
                   : point % 7 == 6 ? (slope[i - n] + slope[i - 2 * n]) / 2
                                    : random_normal(random) + 0.3;
    hull->norms[point] = vector_norm(n, slope);
    hull->heights[point] = random_uniform(random);
}

Test(corral, follows_new_points_heights_and_radii) {
    for (int seed = 0; seed < 40; seed++) {
        Random random = random_stream(seed, 0);
        double slopes[POINTS * ROOM], heights[POINTS], norms[POINTS], radius = 1;
        Hull hull = {1 + seed % ROOM, 0, POINTS, slopes, heights, norms};
        Arena arena = {0};
        Corral corral;
        corral_allocate(&corral, &arena, &hull);
        cr_assert_not(arena.failed);
        while (hull.count < POINTS) {
            add_point(&hull, &random);
            if (hull.count % 3 == 0)
                for (int point = 0; point < hull.count; point++)
                    heights[point] = larger(heights[point] + 0.2 * random_normal(&random), 0);
            if (hull.count % 4 == 0)
                radius = pow(10, random_between(&random, -1, 2));
            for (int solves = 0; corral_solve(&corral, radius); solves++)
                cr_assert_lt(solves, 5);
            judge(&corral, radius);
        }
        arena_free(&arena);
    }
}
