/* What is asked of a block, and the table of functions with which each kind answers (see
 * blocks/engine). Values, cuts, duals and penalties here are the block's own, before its weight. */
#ifndef BLOCKS_MODEL_KIND_H
#define BLOCKS_MODEL_KIND_H

#include "blocks/model/model.h"
#include "core/base/options.h"

typedef enum {
    /* Minimise the cost plus the penalty. */
    GOAL_COST,
    /* Minimise the sum penalty alone, with a coefficient of 1, whatever the treatment. */
    GOAL_FEASIBILITY,
    /* As GOAL_COST under the sum penalty, for the recession problem: x is a direction, every finite
     * bound is 0, and a quadratic block has the penalised rows Hz = 0 in place of its Hessian. */
    GOAL_RECESSION,
    /* As GOAL_FEASIBILITY for the recession problem, which then lacks the rows Hz = 0. */
    GOAL_FEASIBLE_RAY
} Goal;

static inline bool goal_has_costs(Goal goal) {
    return goal == GOAL_COST || goal == GOAL_RECESSION;
}

static inline bool goal_is_ray(Goal goal) {
    return goal == GOAL_RECESSION || goal == GOAL_FEASIBLE_RAY;
}

typedef struct {
    Goal goal;
    const double *x; /* the block's linking variables */
    int point;       /* differs whenever x, the goal or the margin differs from the last query's */
    double penalty;  /* the coefficient; a goal without costs takes 1 instead */
    double accuracy; /* the value may be this far from the cut at x, or from the truth */
    bool detail;     /* asks for `primal` and `dual` */
    /* With GOAL_FEASIBILITY: penalised inequalities must hold with this much to spare. */
    double margin;
    /* If positive, x is x0 + retreat (the last query's x - x0). A kind that answered a `retreat`
     * prices the same share of its way from y0 instead of solving, and need not give a cut. */
    double retreat;
} Query;

typedef enum {
    ANSWER_SOLVED,
    ANSWER_EMPTY,       /* proved infeasible at every x; `dual` is the Farkas ray */
    ANSWER_UNBOUNDED,   /* proved unbounded wherever it is feasible; `primal` is the direction */
    ANSWER_UNDERPRICED, /* the coefficient is too low, as is any up to `multiplier` */
    ANSWER_FAILED       /* nothing is known, perhaps as the context's deadline has passed */
} AnswerStatus;

/* The arrays belong to the engine, and last until its next call. */
typedef struct {
    AnswerStatus status;
    double cost;      /* of the block's point, without the penalty */
    double excess;    /* what is penalised: the block's value is cost + penalty excess */
    double violation; /* of that point, as program_violation measures it in the model's units */
    double miss;      /* the same with its floors in natural units, by which the point is judged */
    double debt;      /* what the unpenalised rows and bounds that it misses may be worth */
    /* The cut, constant + slope.x, is at most the block's true value (under this
     * goal) at every x in X. A constant of -INFINITY means that there is no cut. */
    double constant;
    const double *slope;
    double multiplier; /* the least coefficient that would allow the cut's multipliers */
    /* The share of the way from (x0, y0) to the point that is feasible; 0 if it is not known. */
    double retreat;
    double work;          /* counted, in units of about one multiplication */
    const double *primal; /* each column of the shape's program, with the linked ones */
    const double *dual;   /* each row of the shape's program, or NULL if the kind has none */
    /* Where the cut touches a quadratic cost, laid out as `primal`; NULL if that is the place. */
    const double *tangent;
} Answer;

typedef struct {
    Context *context;
    const Model *model;
    const Options *options;
} Setting;

/* An engine serves all blocks of one shape on one rank. A block's `memory` is the kind's own, such
 * as a basis, and is NULL at first. */
typedef struct {
    const char *name;
    bool polyhedral;   /* it is given its shape, blocks and queries in natural units */
    bool iterative;    /* its solves are inexact, and no number of its cuts is exact */
    bool shares_bases; /* a block's memory is a good start for another of its pattern */
    /* `setting` outlives the engine. A treatment that the kind lacks is bad input. */
    int (*open)(const Setting *setting, const Shape *shape, void **engine);
    void (*close)(void *engine);
    int (*solve)(void *engine, const Block *block, void **memory, const Query *query,
                 Answer *answer);
    /* Frees a block's memory, which may outlive its engine and serve the next one. */
    void (*forget)(void *memory);

    /* Finds and keeps a y0 that is strictly feasible at `x0`, for the conic extension and Laptin's
     * rule. *slack is its least margin, and is not positive if there is none. *flat_rows counts
     * the penalised rows that keep the sum penalty because they have no interior. */
    int (*anchor)(void *engine, const Block *block, void **memory, const double *x0, double *slack,
                  int *flat_rows);

    /* The rest may be NULL. */

    /* A number that the block's value exceeds at every x within the bounds, or -INFINITY. Solves
     * nothing. */
    double (*floor)(void *engine, const Block *block, const double *lower, const double *upper);
    /* The largest slope of the user's objective at a few points, or 0 if it may be called at none.
     * It needs no units, and serves to find them. */
    int (*steepness)(void *engine, const Block *block, double *steepness);
    /* A block's memory on its way to another rank. Without these it starts cold there. */
    void (*pack)(void *engine, const void *memory, Bytes *bytes);
    int (*unpack)(void *engine, Cursor *cursor, void **memory);
} Kind;

#endif
