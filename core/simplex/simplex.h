/* A bounded dual simplex method that re-solves warm after any change of data. */
#ifndef CORE_SIMPLEX_SIMPLEX_H
#define CORE_SIMPLEX_SIMPLEX_H

#include "core/linalg/program.h"

typedef struct Simplex Simplex;

typedef enum {
    LP_OPTIMAL,
    LP_INFEASIBLE, /* simplex_dual holds a Farkas ray */
    LP_UNBOUNDED,  /* simplex_primal holds a feasible point and simplex_ray a direction */
    LP_STOPPED     /* by the work limit, the deadline, a request or numerical trouble */
} LpStatus;

/* Where a variable stands. A basis has one byte for each column, then one for each row. */
enum { AT_LOWER, AT_UPPER, AT_ZERO, BASIC };

/* Copies and scales the linear part of `program`. All data and answers here are unscaled. */
int simplex_create(Context *context, const Program *program, Simplex **simplex);
void simplex_destroy(Simplex *simplex);

void simplex_set_cost(Simplex *simplex, int column, double cost);
void simplex_set_bounds(Simplex *simplex, int column, double lower, double upper);
void simplex_set_row_bounds(Simplex *simplex, int row, double lower, double upper);

/* A variable may pass its bounds by 1e-9 of this size, which is 1 at first. The rows follow the
 * columns. */
void simplex_set_size(Simplex *simplex, int variable, double size);

/* `offset` is the entry's place in the program's matrix. */
void simplex_set_entry(Simplex *simplex, int offset, double value);

/* Any statuses are accepted: a basis that is singular or of the wrong size is repaired. */
void simplex_set_basis(Simplex *simplex, const unsigned char *basis);
void simplex_get_basis(const Simplex *simplex, unsigned char *basis);

/* Later solves stop once they have done `work`, as they do at the context's deadline. */
void simplex_limit_work(Simplex *simplex, double work);

/* Starts from the current basis. The answer is computed afresh from the last basis, refined, and
 * tested in the program's units. Crossed bounds give LP_INFEASIBLE with a ray of zeros. */
int simplex_solve(Simplex *simplex, LpStatus *status);

/* The same without that last step, for a caller that checks the answer itself and calls
 * simplex_solve if it falls short. */
int simplex_solve_unchecked(Simplex *simplex, LpStatus *status);

/* Whether simplex_solve_unchecked first tries an explicit inverse, which takes up to 8 MB. It is
 * the faster where a small program goes through many bases that differ little. */
int simplex_use_inverse(Simplex *simplex, bool wanted);

/* Returns to the basis of all rows. */
void simplex_reset_basis(Simplex *simplex);

/* Valid until the next change or solve. */
const double *simplex_primal(Simplex *simplex);
const double *simplex_dual(Simplex *simplex);
const double *simplex_ray(Simplex *simplex);

/* The last solve's counted work, in units of about one multiplication. */
double simplex_work(const Simplex *simplex);
int simplex_pivots(const Simplex *simplex);

#endif
