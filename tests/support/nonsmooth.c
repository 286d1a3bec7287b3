/* Nonsmooth test functions. */
#include "tests/support/nonsmooth.h"

#include "core/base/random.h"
#include "core/linalg/vector.h"

#include <math.h>

Kinked kinked_function(uint64_t seed, int dimension, double curvature, double wall) {
    Kinked f = {.dimension = dimension, .curvature = curvature, .wall = wall};
    Random random = random_stream(seed, (uint64_t)dimension);
    for (int i = 0; i < dimension; i++) {
        f.minimiser[i] = random_normal(&random);
        for (int k = 0; k < dimension / 2; k++)
            f.kinks[k][i] = random_normal(&random);
    }
    return f;
}

int kinked_evaluate(void *data, const double *x, double *value, double *subgradient) {
    Kinked *f = data;
    double y[KINKED_ROOM];
    f->calls++;
    *value = 0;
    for (int i = 0; i < f->dimension; i++) {
        y[i] = x[i] - f->minimiser[i];
        double slope = i % 3 != 0 ? 0 : y[i] < 0 ? 1 - f->wall : 1;
        *value += (slope + f->curvature * y[i] / 2) * y[i];
        subgradient[i] = slope + f->curvature * y[i];
    }
    for (int k = 0; k < f->dimension / 2; k++) {
        double level = vector_dot(f->dimension, f->kinks[k], y);
        *value += fabs(level);
        vector_add(f->dimension, copysign(1, level), f->kinks[k], subgradient);
    }
    return 0;
}
