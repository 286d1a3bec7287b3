/* Laptin's conic extension (13)-(15) of a callback block. With F and H the linearisations of the
 * objective and the crossed constraint where the segment from z0 to z leaves the set,
 *     psi(z) = F(z) + max(0, F(z0) - E) H(z) / -H(z0),
 * and the last factor is R - 1. Equalities have no interior, and keep the sum penalty. */
#include "blocks/model/subgradients.h"
#include "blocks/treatments/callback/treated.h"
#include "core/linalg/vector.h"

#include <math.h>

/* The boundary is taken this share of the way too early, so that rounding keeps it inside. */
static const double INWARD = 1e-12;

enum { NEWTON_STEPS = 8, SEARCH_STEPS = 200 };

static void move_to(const Treated *treated, double share, TreatedPoint *at) {
    const Calls *calls = treated->calls;
    const double *z0 = treated->anchor->z;
    for (int j = 0; j < calls->size; j++) /* the clamp keeps y within its bounds */
        at->called_at[j] = clamp(z0[j] + share * (at->z[j] - z0[j]), smaller(z0[j], at->z[j]),
                                 larger(z0[j], at->z[j]));
}

/* The first side that the segment crosses, or -1, and the share of the way to it. A point on the
 * way inherits rounding from both ends, and must keep that much slack. */
static int cross_rows(const Treated *treated, const double *z, double *share) {
    const Calls *calls = treated->calls;
    const Anchor *anchor = treated->anchor;
    int crossed = -1;
    *share = 1;
    for (int i = 0; i < calls->sides.columns; i++) {
        if (calls->flat[i])
            continue;
        double room = anchor->side_slack[i] - side_rounding(calls, i, anchor->z);
        double rise = anchor->side_slack[i] + calls_side(calls, i, z) + side_rounding(calls, i, z);
        if (room < *share * rise) {
            *share = room / rise;
            crossed = i;
        }
    }
    return crossed;
}

static double slope_along(const Treated *treated, const double *slope, const double *z) {
    double sum = 0;
    for (int j = 0; j < treated->calls->size; j++)
        sum += slope[j] * (z[j] - treated->anchor->z[j]);
    return sum;
}

/* Lowers `share`, at which a constraint has the given positive value, to just inside its root.
 * Newton's steps stay outside a convex function's root, so one that lands inside has found it. */
static int find_root(const Treated *treated, int which, TreatedPoint *at, double *share,
                     double *value) {
    Calls *calls = treated->calls;
    double inside = 0, outside = *share;
    double newton = outside - *value / slope_along(treated, calls->scratch, at->z);
    for (int step = 0; step < SEARCH_STEPS && outside - inside > INWARD * outside; step++) {
        bool bisect = !(newton > 0 && newton <= outside) || (step >= NEWTON_STEPS && step % 2 == 0);
        *share = bisect ? (inside + outside) / 2 : newton * (1 - INWARD);
        move_to(treated, *share, at);
        TRY(calls_evaluate(calls, which, at->called_at, value, calls->scratch));
        if (*value <= 0 && !bisect)
            return RAVINE_OK;
        if (*value <= 0) {
            inside = *share;
        } else {
            outside = *share;
            newton = outside - *value / slope_along(treated, calls->scratch, at->z);
        }
    }
    *share = inside;
    move_to(treated, inside, at);
    return calls_evaluate(calls, which, at->called_at, value, calls->scratch);
}

/* Stores H / -H(z0), from the constraint's value and slope at the boundary. */
static int keep_gauge(const Treated *treated, int which, double value, TreatedPoint *at) {
    Calls *calls = treated->calls;
    const Anchor *anchor = treated->anchor;
    double *plane = at->constraint_plane;
    vector_fill(constraint_plane_length(calls), 0, plane);
    vector_copy(calls->size, calls->scratch, plane);
    plane_through(calls->size, at->called_at, value, plane);
    double at_anchor = plane_value(calls->size, plane, anchor->z);
    if (!(at_anchor < 0) || contradicts_convexity(at_anchor, -anchor->constraint_slack[which],
                                                  plane_terms(calls->size, plane, anchor->z)))
        return FAIL_CALLBACK(calls, "the subgradients of constraint %d contradict convexity",
                             which);
    vector_scale(calls->size + 1, -1 / at_anchor, plane);
    plane[calls->size + 1 + which] = 1;
    at->constrained = true;
    return RAVINE_OK;
}

/* Leaves in at->called_at a point of the set. A constraint that held farther out still holds. */
static int cross_constraints(const Treated *treated, double share, TreatedPoint *at) {
    Calls *calls = treated->calls;
    if (share < 1)
        move_to(treated, share, at);
    else
        vector_copy(calls->size, at->z, at->called_at);
    at->constrained = false;
    for (int i = 0; i < calls->constraint_count; i++) {
        double value;
        TRY(calls_evaluate(calls, i, at->called_at, &value, calls->scratch));
        if (value <= 0)
            continue;
        TRY(find_root(treated, i, at, &share, &value));
        TRY(keep_gauge(treated, i, value, at));
    }
    return RAVINE_OK;
}

static void add_gauge(const Treated *treated, int side, TreatedPoint *at) {
    const Calls *calls = treated->calls;
    at->excess = 0;
    if (at->constrained)
        at->excess = larger(0, plane_value(calls->size, at->constraint_plane, at->z));
    else if (side >= 0)
        at->excess = larger(0, calls_side(calls, side, at->z) * side_weight(treated, side));
    if (at->excess == 0)
        return;
    /* Where E is too high the plane alone is used: lowering E would overshoot for a steep f. */
    double height = larger(0, treated->penalty - at->shortfall);
    at->value += height * at->excess;
    if (at->constrained)
        vector_add(calls->size, height, at->constraint_plane, at->slope);
    else
        sparse_add_column(&calls->sides, side, height * side_weight(treated, side), at->slope);
}

static void add_equalities(const Treated *treated, TreatedPoint *at) {
    const Calls *calls = treated->calls;
    for (int i = 0; i < calls->sides.columns; i++) {
        double value = calls->flat[i] ? calls_side(calls, i, at->z) : 0;
        if (value > 0) {
            at->excess += value;
            at->value += treated->penalty * value;
            sparse_add_column(&calls->sides, i, treated->penalty, at->slope);
        }
    }
}

int evaluate_extended(const Treated *treated, TreatedPoint *at) {
    Calls *calls = treated->calls;
    double share, *plane = at->objective_plane;
    int side = cross_rows(treated, at->z, &share);
    TRY(cross_constraints(treated, share, at));
    TRY(calls_evaluate(calls, THE_OBJECTIVE, at->called_at, &at->objective, plane));
    at->value = at->objective;
    if (!isfinite(at->value))
        return RAVINE_OK;
    plane_through(calls->size, at->called_at, at->objective, plane);
    at->shortfall =
        larger(0, treated->anchor->objective - plane_value(calls->size, plane, treated->anchor->z));
    for (int j = 0; j < calls->size; j++)
        at->value += plane[j] * (at->z[j] - at->called_at[j]);
    vector_copy(calls->size, plane, at->slope);
    add_gauge(treated, side, at);
    add_equalities(treated, at);
    at->cost = at->value - treated->penalty * at->excess;
    return RAVINE_OK;
}
