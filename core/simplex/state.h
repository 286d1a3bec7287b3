/* The simplex method's state. It works on the scaled program
 *     minimise cost.z,  [A, -I] z = 0,  lower <= z <= upper,
 * whose last variables are the rows' activities. Their reduced costs are the rows' duals. */
#ifndef CORE_SIMPLEX_STATE_H
#define CORE_SIMPLEX_STATE_H

#include "core/base/adaptive_choice.h"
#include "core/base/random.h"
#include "core/linalg/chunk.h"
#include "core/linalg/factor.h"
#include "core/linalg/vector.h"
#include "core/simplex/simplex.h"

#include <math.h>

/* How far a basic variable may pass a bound, both scaled and in the program's units. */
#define PRIMAL_LEEWAY 1e-9

/* How far the ratio test lets a reduced cost take the wrong sign, over the typical cost. */
#define DUAL_LEEWAY 1e-9

/* What rounding leaves in a reduced cost, over the largest dual or the typical cost. */
#define DUAL_NOISE 1e-14

/* Ratio tests ignore entries below the first, or below the second before they claim a ray. */
#define SMALL_PIVOT 1e-9
#define SMALLEST_PIVOT 1e-12

/* The pivot from the row and from the column may differ by this share before a new factor. */
#define PIVOT_DISAGREEMENT 1e-8

/* Duals are computed afresh once their steps add up to this multiple of their size. */
#define DUAL_TRAVEL 1e3

/* The clock is read about once a millisecond. */
#define WORK_BETWEEN_CLOCKS 1e6

/* The work of a chunk and of starting a sparse line, against one multiplication in such a line. */
enum { CHUNK_WORK = 4, LINE_WORK = 8 };

/* The ratio test looks at this many nonbasic free variables one by one, to keep its fast path. */
enum { FEW_FREE = 32 };

/* The ways in which a nonbasic variable can leave its place. */
enum { CAN_RISE = 1, CAN_FALL = 2 };

/* A point of the dual ratio test at which a reduced cost changes sign: at the step room / rate. */
typedef struct {
    int variable;
    double rate, room;
} Breakpoint;

typedef struct ExplicitSimplex ExplicitSimplex;

struct Simplex {
    Context *context;
    Arena arena;
    int rows, columns, variables;
    Sparse matrix;  /* [A, -I] */
    Sparse by_rows; /* the transpose of A */
    double *scale;  /* a power of two: the program's variable over ours */
    double *inverse_scale;

    /* Costs and bounds are shifted during a solve, and restored before it ends. */
    double *cost, *lower, *upper, *leeway;
    double *true_leeway;
    double *true_cost, *true_lower, *true_upper; /* the bounds only while they are shifted */
    bool costs_shifted, bounds_shifted, leeways_widened;
    bool costs_perturbed; /* at any time in this solve */
    int crossed;          /* variables whose lower bound exceeds their upper */
    double cost_count, exponent_sum, exponent_squares; /* of the nonzero costs */

    unsigned char *status, *moves;
    double *value;       /* 0 for a basic variable */
    double *reduced;     /* meaningless for a basic variable */
    double *weight;      /* the squared norm of a basic variable's row of the inverse, or a guess */
    double *direction;   /* 1 if it can rise, -1 if it can only fall, else 0 */
    int unbounded_count; /* nonbasic variables with no bound */
    int few_free[FEW_FREE], few_free_count; /* in the dual method, those; or a count of -1 */
    int displaced;                          /* nonbasic columns that are not at 0 */
    ExplicitSimplex *explicit;              /* or NULL */
    bool explicit_wanted;
    bool costs_changed; /* or entries, since the last solve */
    bool by_inverse;    /* the last answer is its own */
    Factor factor;
    bool factored, priced; /* the factor and the reduced costs fit the basis and the data */
    bool weighted;         /* the weights belong to this basis */
    bool steepest;         /* weights are updated exactly, not by Devex's rule */
    double weight_work;    /* what that took in this solve */
    AdaptiveChoice partly; /* whether their solve finds only the entries that they need */

    /* By pivot row. The bounds include the leeway. */
    double *basic_value, *basic_lower, *basic_upper;
    int *suspects, suspect_count; /* includes each row that is out of bounds, */
    double least_score;           /* unless this is positive: then only the best of them */
    unsigned char *suspected;

    double *pivot_row;
    int row_chunk_count, *row_chunks;
    unsigned char *touched; /* a byte for each chunk, 0 between uses */
    Scattered inverse_row, pivot_column, spare_column, flip_column;
    Breakpoint *breakpoints;
    int *list;
    double *dense, *primal, *dual, *ray, *devex;
    long double *residual;

    double typical_cost; /* 0 if it is not known */
    double dual_tolerance, looseness;
    double dual_travel; /* the sum of the dual steps, whose rounding errors the duals carry */
    Random random;
    LpStatus outcome;
    int pivots, steps, ties;
    double work_limit, next_clock_work;
};

/* scaling.c: fills `scale` for the unscaled matrix. */
void simplex_find_scales(Simplex *simplex, const Sparse *matrix);

/* basis.c */

/* Moves a nonbasic variable to a bound that it has, the one that its status names if it can. */
void simplex_place(Simplex *simplex, int variable);
int simplex_factorise(Simplex *simplex);
/* What the nonbasic variables leave for the basic ones to make up. */
void simplex_compute_right_side(Simplex *simplex, double *right);
void simplex_compute_primal(Simplex *simplex);
void simplex_compute_duals(Simplex *simplex);

/* `y` has one spare place. */
void simplex_compute_row_duals(Simplex *simplex, double *y);

/* reduced = cost - [A, -I]'y */
void simplex_price(Simplex *simplex, const double *y);

/* One step of iterative refinement for both. Returns the largest dual. */
double simplex_refine(Simplex *simplex);

/* Reloads the basic variables' bounds and lists those that break them. */
void simplex_list_suspects(Simplex *simplex);

/* How many reduced costs have the wrong sign by more than `tolerance`. */
int simplex_count_wrong_signs(const Simplex *simplex, double tolerance);

/* pivot_row.c */

/* pivot_row = inverse_row [A, -I] */
void simplex_form_pivot_row(Simplex *simplex, const Scattered *inverse_row);

/* In a dual step with the `sign` of simplex_dual_ratio_test, the first variable whose reduced cost
 * passes the leeway, which among ties has the largest pivot; or -1. Sees no free variable fall. */
int simplex_first_breakpoint(const Simplex *simplex, double sign);

/* Puts the variables whose entries exceed `least` in size in `list`, and counts them. */
int simplex_list_pivot_row(Simplex *simplex, double least);

/* The same for those that bound a dual step with this `sign`. Sees no free variable fall. */
int simplex_list_breakpoints(Simplex *simplex, double sign, double least);

/* reduced -= step pivot_row, which is then cleared. */
void simplex_move_duals(Simplex *simplex, double step);

/* pivot.c: the steps that both methods share. */
int simplex_compute_pivot_row(Simplex *simplex, int row);
void simplex_compute_pivot_column(Simplex *simplex, int variable);

/* basic_value -= step column */
void simplex_move_basics(Simplex *simplex, const Scattered *column, double step);

/* Moves `entering` by `step` and swaps it for the variable of `row`, which gets `status`. */
int simplex_exchange(Simplex *simplex, int row, int entering, double step, int status);
bool simplex_pivots_agree(const Simplex *simplex, int row, int entering);
bool simplex_is_worn(const Simplex *simplex);
bool simplex_must_stop(Simplex *simplex);

/* shift.c */
void simplex_perturb_costs(Simplex *simplex);
void simplex_perturb_bounds(Simplex *simplex);

/* Mends each wrong sign by a flip to the other bound or, where there is none, by a shift. */
void simplex_force_dual_feasibility(Simplex *simplex);

/* Must come before a bound is shifted. */
void simplex_save_bounds(Simplex *simplex);
void simplex_restore_bounds(Simplex *simplex);
void simplex_restore_costs(Simplex *simplex);

/* ratio.c */

/* Must come before a ratio test whenever a free variable may have left the basis. */
void simplex_list_free(Simplex *simplex);

/* Returns the entering variable, or -1 if the dual step has no end. `sign` is 1 if the
 * leaving variable is above its bound by `excess`, and -1 if below. The first *flips breakpoints
 * go to their other bounds. */
int simplex_dual_ratio_test(Simplex *simplex, double sign, double excess, double least_pivot,
                            int *flips);

/* dual.c and primal.c: each keeps its kind of feasibility, and sets `outcome`. */
int simplex_run_dual(Simplex *simplex);
int simplex_run_primal(Simplex *simplex);

/* Turns a word of eight statuses into bytes that are 1 for BASIC and else 0. */
static inline uint64_t basic_bytes(uint64_t statuses) {
    _Static_assert(BASIC == 3, "only a basic status has both bits");
    return statuses & statuses >> 1 & EACH_BYTE;
}

static inline bool has_wrong_sign(int moves, double reduced, double tolerance) {
    return moves & ((reduced < -tolerance) * CAN_RISE | (reduced > tolerance) * CAN_FALL);
}

static inline double simplex_excess(const Simplex *simplex, int row) {
    double value = simplex->basic_value[row];
    return larger(simplex->basic_lower[row] - value, value - simplex->basic_upper[row]);
}

static inline void simplex_load_bounds(Simplex *simplex, int row) {
    int j = simplex->factor.basic[row];
    double leeway = simplex->leeway[j] * simplex->looseness;
    simplex->basic_lower[row] = simplex->lower[j] - leeway;
    simplex->basic_upper[row] = simplex->upper[j] + leeway;
}

static inline void simplex_flip(Simplex *simplex, int variable) {
    simplex->status[variable] = simplex->status[variable] == AT_LOWER ? AT_UPPER : AT_LOWER;
    simplex_place(simplex, variable);
}

#endif
