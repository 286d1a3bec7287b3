/* The hinges' slopes, as they act on the coordinates of a face. Sparse cuts are used where they
 * lie. Others are mapped to the face once and kept as floats, less their term's first slope. So
 * only differences within a term mean anything. */
#ifndef COORDINATOR_MASTER_SOLVERS_MINIMIZER_SLOPES_H
#define COORDINATOR_MASTER_SOLVERS_MINIMIZER_SLOPES_H

#include "coordinator/master/solvers/minimizer/face.h"

/* `factor` times a sparse vector in the linking variables, which belongs to a cut or to X. */
typedef struct {
    const int *index;
    const double *value;
    double factor;
    int count;
} Slope;

typedef struct {
    const Face *face;
    Slope *list;
    int stride;
    float *dense;  /* rows of `stride`, or NULL */
    float *vector; /* the last that they were multiplied by */
    double *sum;   /* of the exchanges: on the face if `dense`, else in the linking variables */
    double *wide;  /* scratch */
} Slopes;

static inline void slope_add(const Slope *slope, double factor, double *sum) {
    for (int e = 0; e < slope->count; e++)
        sum[slope->index[e]] += factor * slope->factor * slope->value[e];
}

/* Completes `slopes`, whose face and list are set, and gives the norm of each difference. */
int slopes_prepare(Slopes *slopes, int term_count, const int *term_start, Arena *arena,
                   double *norm);

/* The listed slopes, or the first `count` if `rows` is NULL, times `vector`. */
void slopes_multiply(Slopes *slopes, int count, const int *rows, const double *vector,
                     double *product);

/* Adds each slope `to` less the slope `from` to the sum. */
void slopes_exchange(Slopes *slopes, int count, const int *from, const int *to);

/* gradient = linear + the sum */
void slopes_add_sum(Slopes *slopes, const double *linear, double *gradient);

#endif
