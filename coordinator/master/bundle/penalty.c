/* The three tests for coefficients that are too low. */
#include "coordinator/master/bundle/penalty.h"

#include "coordinator/master/parameters.h"

/* Laptin's test need not ever pass while rows without an interior are violated. */
static PenaltyRule rule_of(const PenaltyControl *control, const BlockOracle *oracle) {
    bool has_interior = oracle->interior && !oracle->has_flat_rows;
    return control->rule == RULE_FIXED || has_interior ? control->rule : RULE_RESIDUAL;
}

bool penalty_is_in_doubt(const PenaltyControl *control, Valuation centre, double decrease) {
    return control->rule != RULE_FIXED && centre.violated &&
           decrease < DOUBTFUL_DECREASE * centre.penalty_term;
}

/* At a minimum zero is a subgradient, and fails Laptin's test. */
bool penalty_judge_minimum(const PenaltyControl *control, const BlockOracle *oracle,
                           Valuation centre, double decrease, Evidence *evidence) {
    PenaltyRule rule = rule_of(control, oracle);
    *evidence = rule == RULE_LAPTIN ? EVIDENCE_BY_LAPTIN : EVIDENCE_AT_MINIMUM;
    return rule != RULE_FIXED && centre.violated &&
           decrease < PROVING_DECREASE * centre.penalty_term;
}

/* With too low a coefficient there may be no minimum at all. */
bool penalty_judge_step(const PenaltyControl *control, const BlockOracle *oracle, Valuation before,
                        Valuation after, double ratio, Evidence *evidence) {
    PenaltyRule rule = rule_of(control, oracle);
    *evidence = EVIDENCE_AT_MINIMUM;
    return (rule == RULE_RESIDUAL || rule == RULE_AUTO) && ratio > GOOD_RATIO && before.violated &&
           after.violated && after.penalty_term >= KEPT_PENALTY * before.penalty_term &&
           after.miss > SLIGHT_MISS;
}

bool penalty_judge_slope(const PenaltyControl *control, const BlockOracle *oracle, int n,
                         const double *z, const Evaluation *evaluation, Evidence *evidence) {
    if (rule_of(control, oracle) != RULE_LAPTIN || !evaluation->at.violated)
        return false;
    double slope = 0;
    for (int j = 0; j < n; j++)
        slope += evaluation->gradient[j] * (z[j] - oracle->interior[j]);
    *evidence = EVIDENCE_BY_LAPTIN;
    return slope < 0;
}
