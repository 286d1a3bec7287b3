/* A polyhedral block at a given x as a program in y that is feasible wherever its rows without x
 * are. Each row with x is soft: it may miss its bounds at a price.
 *     sum    pays for each row's miss over its norm, through an elastic column for each side;
 *     max    pays for the largest of those, through one common column;
 *     conic  does the same, but divides each miss by the slack that the block's anchor has there.
 * A Hessian is left to the caller. */
#ifndef BLOCKS_TREATMENTS_PENALISED_H
#define BLOCKS_TREATMENTS_PENALISED_H

#include "blocks/model/kind.h"
#include "core/base/memory.h"

enum { BELOW, ABOVE, SIDES };

typedef struct {
    int row;
    int twin;           /* holds the upper bound if the common column needs a row for each side */
    int elastic[SIDES]; /* a column, or -1 for a side that no block has */
    int common[SIDES];  /* the offset of the common column's entry, or -1 */
    double norm;        /* of its part in x */
    int leader;         /* the first soft row that is parallel to it, */
    double multiple;    /* and its first nonzero, by which it is compared */
    double margin;      /* what it must have to spare, in its own units */
    bool summed;        /* pays through its elastic columns */
} SoftRow;

typedef struct {
    const Setting *setting;
    const Shape *shape;
    Treatment treatment;
    Arena arena;

    /* The shape's program with the last block's values, as the goal sees it. */
    Program block;
    Sparse by_rows; /* its matrix's transpose */
    /* Columns: y, the elastic ones, the common one. Rows: the block's, then the twins. */
    Program program;
    int own, common_column; /* how many y there are; -1 under the sum treatment */
    int soft_count;
    SoftRow *soft;
    int *soft_of; /* each row's place in `soft`, or -1 */

    /* What changed in `program` since penalised_forget_changes. SLOT_LOWER and SLOT_ROW_LOWER stand
     * for both bounds. */
    int change_count;
    Slot *changes;
    bool *listed[SLOT_ENTRY + 1];

    /* What is loaded. */
    Goal goal;
    double penalty, margin;
    int point;
    bool has_point;
    int *slot_mirror;               /* where an entry's slot is in `by_rows` */
    double *point_activity;         /* of x in each row, */
    double *point_term;             /* and its largest term there */
    double *room[SIDES];            /* of each soft row's parallel rows together */
    double *row_size, *column_size; /* for judging what is rounding noise */
    double *model_one; /* what 1 in the model's units is in each column, then in each row */

    double dual_tolerance; /* at most DUAL_TOLERANCE, as at first */

    /* Of the last answer, in the block's columns and rows. */
    double *primal, *dual, *reduced, *activity, *largest_term;
    double *doubt; /* scratch, as is `list` */
    int *list;
} Penalised;

/* Any other treatment counts as sum. penalised_free is safe after a failure. */
int penalised_create(const Setting *setting, const Shape *shape, Treatment treatment,
                     Penalised *penalised);
void penalised_free(Penalised *penalised);

/* Loads the shape's own numbers as `goal` sees them. penalised_load_block does so when it must. */
void penalised_load_goal(Penalised *penalised, Goal goal);

/* Loading: first the block, then the point. `slacks` holds SIDES numbers for each soft row, from
 * penalised_slacks, or is NULL for a block with no anchor. */
void penalised_load_block(Penalised *penalised, const Block *block, Goal goal);
void penalised_load_point(Penalised *penalised, const Query *query, const double *slacks);

/* A goal without costs ignores `penalty` and takes 1. */
void penalised_load_penalty(Penalised *penalised, double penalty);
void penalised_forget_changes(Penalised *penalised);

/* Fills the answer's linear cost, excess, violation, miss and primal from a point of `program`.
 * Returns the miss that the excess does not pay for, which is rounding if the point is right. */
double penalised_read_point(Penalised *penalised, const double *point, Answer *answer);

/* Then fills the cut, multiplier, debt and dual from duals of `program`. The cut is the Lagrangian
 * of the block itself, for the objective constant + cost.(x, y): the block's own, or a tangent to
 * it. Returns false, and gives no cut, if the duals are not feasible. */
bool penalised_read_cut(Penalised *penalised, const double *duals, const double *cost,
                        double constant, Answer *answer);

/* Whether the block has crossed bounds, or `ray` is a Farkas ray of the rows without x. */
bool penalised_proves_empty(Penalised *penalised, const double *ray, Answer *answer);

/* Sets the answer's status if a direction of `program` shows the block unbounded or underpriced. */
void penalised_read_ray(Penalised *penalised, const double *ray, Answer *answer);

/* interior.c */

/* Sets each soft row's `leader` and `multiple`. */
int penalised_find_parallel_rows(Penalised *penalised);

/* Sets each soft row's margin for the loaded block: none for equalities and opposed pairs. */
void penalised_set_margins(Penalised *penalised, double margin);

/* Stores the slacks of the last point that was read, 0 for a row with no margin. Returns the least
 * over its row's norm, and counts the rows with no margin. */
double penalised_slacks(const Penalised *penalised, double *slacks, int *flat_rows);

/* The share of the way from an anchor to the last point that was read that is feasible. */
double penalised_feasible_share(const Penalised *penalised, const double *slacks);

#endif
