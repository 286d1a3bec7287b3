/* Penalty control: what counts as evidence that the coefficients are too low. At a point that
 * misses its rows by e, an exact coefficient s has  cost + s e >= optimum.  So where a bound on the
 * optimum takes up most of the penalty term, the present coefficient is no more than is needed. */
#ifndef COORDINATOR_MASTER_BUNDLE_PENALTY_H
#define COORDINATOR_MASTER_BUNDLE_PENALTY_H

#include "coordinator/master/oracle/oracle.h"
#include "core/base/options.h"

typedef struct {
    PenaltyRule rule;
    int raises;
    int raises_within; /* those asked for at a miss within the tolerance, even in vain */
} PenaltyControl;

/* Whether so small a predicted decrease calls for the model's minimum, which settles the doubt. */
bool penalty_is_in_doubt(const PenaltyControl *control, Valuation centre, double decrease);

/* Each sets *evidence if it has any. */

/* From the decrease to the model's minimum. */
bool penalty_judge_minimum(const PenaltyControl *control, const BlockOracle *oracle,
                           Valuation centre, double decrease, Evidence *evidence);

/* From a step that the model predicted to this ratio, and that may lead away without end. */
bool penalty_judge_step(const PenaltyControl *control, const BlockOracle *oracle, Valuation before,
                        Valuation after, double ratio, Evidence *evidence);

/* Laptin's test: at an infeasible z the function must rise away from the interior point. */
bool penalty_judge_slope(const PenaltyControl *control, const BlockOracle *oracle, int n,
                         const double *z, const Evaluation *evaluation, Evidence *evidence);

#endif
