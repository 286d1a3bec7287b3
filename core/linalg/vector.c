/* The loops of the dense vector kernels. */
#include "core/linalg/vector.h"

#include <math.h>
#include <string.h>

VECTORISED double vector_dot(int n, const double *x, const double *y) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < n; i++)
        sum += x[i] * y[i];
    return sum;
}

double vector_norm(int n, const double *x) {
    return sqrt(vector_dot(n, x, x));
}

double vector_max_norm(int n, const double *x) {
    double largest = 0;
    for (int i = 0; i < n; i++)
        largest = larger(largest, fabs(x[i]));
    return largest;
}

double vector_distance(int n, const double *x, const double *y) {
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += (x[i] - y[i]) * (x[i] - y[i]);
    return sqrt(sum);
}

VECTORISED void vector_add(int n, double factor, const double *x, double *y) {
#pragma omp simd
    for (int i = 0; i < n; i++)
        y[i] += factor * x[i];
}

void vector_scale(int n, double factor, double *x) {
    for (int i = 0; i < n; i++)
        x[i] *= factor;
}

void vector_fill(int n, double value, double *x) {
    for (int i = 0; i < n; i++)
        x[i] = value;
}

void vector_copy(int n, const double *from, double *to) {
    if (n > 0)
        memmove(to, from, (size_t)n * sizeof *to);
}

double vector_typical_size(int n, const double *x) {
    double sum = 0;
    int terms = 0;
    for (int i = 0; i < n; i++) {
        if (x[i] != 0) {
            sum += ilogb(x[i]);
            terms++;
        }
    }
    return terms > 0 ? ldexp(1, (int)lround(sum / terms)) : 1;
}
