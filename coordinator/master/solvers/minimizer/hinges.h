/* The proximal problem as the minimisers see it, in the step d from the centre along a face of X:
 *     F(d) = model(centre + d) - model(centre) + (u/2)|d|^2 + M (the violation of X).
 * Each group's highest cut at the centre is folded into one linear term, and its other cuts become
 * hinges. Along lines only the hinges near their kinks are followed. */
#ifndef COORDINATOR_MASTER_SOLVERS_MINIMIZER_HINGES_H
#define COORDINATOR_MASTER_SOLVERS_MINIMIZER_HINGES_H

#include "coordinator/master/problem/subproblem.h"
#include "coordinator/master/solvers/minimizer/bands.h"
#include "coordinator/master/solvers/minimizer/slopes.h"
#include "core/minimize/minimizer.h"

/* The nonlinear part of f0, in the linking variables. */
typedef struct {
    double at_centre;
    double *point, *gradient;
    double *on_face; /* the gradient there */
} Curve;

/* Sums over the points so far, in which later ones weigh more. */
typedef struct {
    double points, weight;
    double *d, *curve_gradient;
    double *share; /* each hinge's weight while highest, less `weight` if it still is */
} History;

typedef struct {
    const Subproblem *subproblem;
    MasterProblem *master;
    const Face *face;
    int size;                 /* of the face; vectors are in its coordinates */
    double weight, steepness; /* u and M */
    Arena arena;

    /* Each term is the highest of its hinges, the first of which is zero. */
    int term_count, count;
    int *term_start, *term, *top;
    double *offset;
    Slopes slopes;
    double *linear, *whole_linear; /* the second in the linking variables */
    Curve curve;

    /* A refresh evaluates every hinge, and follows those within reach of their top. */
    double *value, *gap;
    double *motion; /* how far the gap to the top has lately moved between refreshes */
    int lines_since_refresh;
    Bands followed;
    int *from, *to; /* tops that changed */

    /* The linear term with the tops of the last refresh: its value at d, slope in t and gradient.
     */
    double base, base_rate, *base_gradient;
    double *d, *direction, *trial;
    double t, smooth_at_t;
    History history;

    double *best, best_value; /* of the steps at which every hinge was evaluated */
} Hinges;

/* From the cuts, and the inequalities that the face does not hold. Both must stay as they are. The
 * caller frees the hinges, after a failure too. */
int hinges_create(const Subproblem *subproblem, double steepness, const Face *face, Hinges *hinges);
void hinges_free(Hinges *hinges);

/* An oracle of F, with `hinges` as its data. */
int hinges_evaluate(void *data, const double *d, double *value, double *subgradient);
const LineOracle *hinges_line_oracle(void);

/* The mean subgradient of the later points, in the linking variables. Near the minimum on the face,
 * it is what presses against the face. */
void hinges_mean_subgradient(const Hinges *hinges, double *mean);

#endif
