/* The oracle of the bundle method: at a point it gives the blocks' penalised value, and adds their
 * cuts to a pool. All is in natural units. */
#ifndef COORDINATOR_MASTER_ORACLE_ORACLE_H
#define COORDINATOR_MASTER_ORACLE_ORACLE_H

#include "blocks/engine/coefficient.h"
#include "coordinator/master/cuts/cut_pool.h"

/* The penalised function at a point. */
typedef struct {
    double value; /* cost + penalty_term; INFINITY if it is not known */
    double cost, penalty_term;
    double excess;                /* the penalty term for each unit of the coefficients */
    double debt, violation, miss; /* as in a block's Answer */
    bool violated;                /* by more than noise */
} Valuation;

typedef enum {
    OUTCOME_WHOLE,
    OUTCOME_GAVE_UP, /* a part showed the value to be above the ceiling */
    OUTCOME_FAILED,  /* some block was not solved */
    OUTCOME_STOPPED, /* by a limit or a request */
    OUTCOME_EMPTY_BLOCK,
    OUTCOME_UNBOUNDED_BLOCK
} SweepOutcome;

typedef struct {
    const double *z;
    double accuracy; /* to which iterative blocks are solved, all together */
    double ceiling;  /* above this the value is of no interest; may be INFINITY */
    double slack;    /* by more than this no true cut exceeds a value; INFINITY outside X */
    double retreat;  /* as in a block's Query */
} OracleRequest;

typedef struct {
    SweepOutcome outcome;
    Valuation at;
    double *gradient; /* the caller's; the new cuts' slopes are added to it */
    int new_cuts;
    bool dropped_cuts; /* some were false, and so may be any bound */
    double retreat;    /* the share of the way from the interior point that is feasible, or 0 */
    double largest_coefficient;
} Evaluation;

/* A rise of coefficients. */
typedef struct {
    int count;        /* of blocks */
    double at_centre; /* the most that the value there rose by */
} Rise;

typedef enum { KEEP_AS_CENTRE, KEEP_AS_BEST } Keep;

typedef struct BlockOracle BlockOracle;

struct BlockOracle {
    int (*evaluate)(BlockOracle *oracle, const OracleRequest *request, CutPool *cuts,
                    Evaluation *evaluation);
    /* Adds the cuts that are known without solving anything. */
    int (*add_floors)(BlockOracle *oracle, CutPool *cuts);
    /* Tells the blocks what has become of the last point. */
    int (*keep)(BlockOracle *oracle, Keep keep);
    /* Raises the coefficients of the blocks that are violated at the centre or the last point. */
    int (*raise)(BlockOracle *oracle, Evidence evidence, bool at_centre, Rise *rise);
    /* Lowers those that are far above their group's multiplier. */
    int (*lower)(BlockOracle *oracle, const double *multipliers);

    bool is_curved;         /* no finite number of its cuts is exact */
    bool keeps_bases;       /* so a short step is cheaper than a long one */
    const double *interior; /* a point at which every block is strictly feasible, or NULL */
    bool has_flat_rows;     /* there, but for some rows that have no interior */
};

#endif
