/* A callback block made finite outside its set, by a penalty or by the conic extension. */
#ifndef BLOCKS_TREATMENTS_CALLBACK_TREATED_H
#define BLOCKS_TREATMENTS_CALLBACK_TREATED_H

#include "blocks/model/calls.h"
#include "core/base/options.h"

/* A plane is an affine function of z, stored as its slopes and then its constant. A plane of the
 * constraints goes on with the weight that each constraint has in it. */
double plane_value(int size, const double *plane, const double *z);

/* The sum of the sizes of its terms, which sets the scale of its rounding. */
double plane_terms(int size, const double *plane, const double *z);

/* Sets the constant of a linearisation at z, lowered by what rounding may have added. */
void plane_through(int size, const double *z, double value, double *plane);

static inline int constraint_plane_length(const Calls *calls) {
    return calls->size + 1 + calls->constraint_count;
}

/* Laptin's z0, at which every inequality is strict. */
typedef struct {
    double *z;
    double objective;
    double *side_slack, *constraint_slack;
} Anchor;

typedef struct {
    Calls *calls;
    Treatment treatment;
    double penalty;       /* under TREATMENT_CONIC the depth f(z0) - E */
    bool costless;        /* leaves out the objective; for TREATMENT_SUM */
    double margin;        /* tightens every inequality; for TREATMENT_SUM */
    const Anchor *anchor; /* needed by TREATMENT_CONIC */
} Treated;

typedef struct {
    double *z;
    double value; /* cost + penalty excess, or INFINITY, and then the rest is not set */
    double cost, excess;
    double *slope; /* of the value */

    double *called_at; /* where the objective was called: z, or the boundary on the way to it */
    double objective;
    double *objective_plane;
    /* How far that plane is below f(z0), which the conic extension takes from its depth. */
    double shortfall;

    bool constrained;         /* whether there is a plane of the constraints */
    double *constraint_plane; /* a minorant of the excess that leaves out the rows */
} TreatedPoint;

void treated_point_allocate(const Calls *calls, Arena *arena, TreatedPoint *at);

/* Each fills in the rest of `at` from its z: f + s sum h+ or f + s max h+, and the conic extension.
 */
int evaluate_penalised(const Treated *treated, TreatedPoint *at);
int evaluate_extended(const Treated *treated, TreatedPoint *at);

static inline int evaluate_treated(const Treated *treated, TreatedPoint *at) {
    return treated->treatment == TREATMENT_CONIC ? evaluate_extended(treated, at)
                                                 : evaluate_penalised(treated, at);
}

/* Whether a side is penalised on its own, or only where it is the largest of its like. */
static inline bool side_is_summed(const Treated *treated, int side) {
    return treated->treatment == TREATMENT_SUM ||
           (treated->treatment == TREATMENT_CONIC && treated->calls->flat[side]);
}

/* A side as it is penalised: weight (side + margin). */
static inline double side_weight(const Treated *treated, int side) {
    return treated->treatment == TREATMENT_CONIC && !treated->calls->flat[side]
               ? 1 / treated->anchor->side_slack[side]
               : 1;
}

static inline double side_margin(const Treated *treated, int side) {
    return treated->calls->flat[side] ? 0 : treated->margin;
}

#endif
