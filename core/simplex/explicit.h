/* The explicit-inverse simplex method: plain dual simplex steps on an explicit inverse, for a small
 * program that is re-solved many times from dual feasible bases. It has no remedies. At any
 * difficulty it leaves the basis that it has reached to the general method. */
#ifndef CORE_SIMPLEX_EXPLICIT_H
#define CORE_SIMPLEX_EXPLICIT_H

#include "core/linalg/inverse.h"
#include "core/simplex/state.h"

/* An entry of the inverse or of a pivot row below this is too small to pivot on here. */
#define EXPRESS_PIVOT 1e-6

/* Duals are refined while about one answer in this many would fall short. */
enum { DOUBT_PER_FAULT = 100 };

/* What `held` says of a variable. A stale one is in the inverse with old entries or an old cost. */
enum { NOT_HELD = 0, HELD = 1, HELD_STALE = 2 };

struct ExplicitSimplex {
    Arena arena;
    Inverse inverse;
    unsigned char *held;
    int *basic;    /* the variable of each row of the inverse */
    int *position; /* a held variable's row */

    /* By row of the inverse. The bounds include the leeway. */
    Chunk *value, *lower, *upper, *cost, *leaving;
    Support suspects;

    Chunk *dual, *right;
    double dual_travel; /* the sum of the dual steps, whose rounding errors `dual` carries */
    bool priced;

    int exchanges; /* since the inverse was built */
    bool worn;
    int doubt; /* rises with each answer that fell short, and falls by 1 with each solve */
};

/* explicit_basis.c */

/* Brings the inverse and the duals to the simplex's statuses. False if these are no good basis. */
bool explicit_follow(Simplex *simplex);

/* Puts `entering` in `row` of the inverse, which has that row and that column at hand. */
void explicit_exchange(Simplex *simplex, int row, int entering);

/* Rids the duals of rounding errors, if these have added up or have spoilt answers of late. */
void explicit_refresh_duals(Simplex *simplex);

static inline void explicit_load_bounds(const Simplex *simplex, int variable) {
    ExplicitSimplex *explicit = simplex->explicit;
    int row = explicit->position[variable];
    ((double *)explicit->lower)[row] = simplex->lower[variable] - simplex->leeway[variable];
    ((double *)explicit->upper)[row] = simplex->upper[variable] + simplex->leeway[variable];
}

/* For a change of the variable's cost or entries. */
static inline void explicit_note_change(ExplicitSimplex *explicit, int variable) {
    explicit->priced = false;
    if (explicit->held[variable])
        explicit->held[variable] = HELD_STALE;
}

void explicit_destroy(ExplicitSimplex *explicit);

/* explicit.c: whether it reached a primal feasible basis. */
bool explicit_solve(Simplex *simplex);

#endif
