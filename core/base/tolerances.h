/* The tolerances that decide what a result may claim. Those that only steer an algorithm are named
 * beside it. Each is a share of a quantity's own terms, and any floor is in natural units (see
 * coordinator/units), so none depends on the units of a file. */
#ifndef CORE_BASE_TOLERANCES_H
#define CORE_BASE_TOLERANCES_H

#include <math.h>
#include <stdbool.h>

/* A bound of this size or more is infinite, as power-system files spell it. */
#define INFINITE_BOUND 1e20

/* The most that a row of a point called optimal may miss by, over its largest term. */
#define FEASIBILITY_TOLERANCE 1e-6

/* A miss on that scale below this is rounding noise, and never raises a penalty. */
#define NOISE_TOLERANCE 1e-9

/* A reduced cost is only rounding below the first share of the terms that were added to get it, or
 * below the second of the largest dual. */
#define DUAL_TOLERANCE 1e-9
#define DUAL_ROUNDING 1e-13

/* Huge duals make rounding huge. A bound is void if the charges for reduced costs that were taken
 * for rounding exceed this share of it. */
#define CHARGE_TOLERANCE 1e-6

/* A sum that proves something is lowered by this share of its terms, for its own rounding. */
#define SUM_ROUNDING 4e-16

/* A Farkas ray proves nothing unless its contradiction is this share of its terms. */
#define CONFLICT_TOLERANCE 1e-9

/* A direction of unboundedness may miss a row by this share of the row's terms, and must lower the
 * cost by this share of the cost's. */
#define RAY_TOLERANCE 1e-9

/* A cut that exceeds a feasible value by this share of the terms of both is false, not rounded. */
#define FALSE_CUT_TOLERANCE 1e-7

/* The least relative gap or miss that doubles can show. */
#define LEAST_SHARE 1e-13

/* A bound that leaves this many natural units of room is solved as no bound until it is passed. */
#define REMOTE_BOUND 1e6

/* The floor of a row's terms: its natural unit, but never so much that a miss which is noise could
 * be reported as a violation. `one` is 1 in the model's units. */
static inline double miss_floor(double unit, double one) {
    return unit < 100 * one ? unit : 100 * one;
}

static inline bool is_remote(double room) {
    return room > REMOTE_BOUND && room < INFINITY;
}

/* Where a Lagrangian bound takes a variable whose reduced cost points to `side`. One that is only
 * rounding is followed a unit and as far again as the value is large, however remote that side is.
 */
static inline double charged_side(double reduced, bool is_rounding, double value, double side,
                                  double unit) {
    double way = unit + fabs(value);
    return is_rounding && fabs(side - value) > way ? value - copysign(way, reduced) : side;
}

/* `unit` is the natural unit of the bound. */
static inline bool is_overcharged(double charges, double bound, double unit) {
    return charges > CHARGE_TOLERANCE * fmax(fabs(bound), unit);
}

#endif
