#include "coordinator/master/penalty_rules.h"

#include "coordinator/master/state.h"
#include "coordinator/pool/penalties.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <math.h>

/* The residual rule raises tenfold when the predicted fall is under a tenth of the penalty paid, or
 * a good step keeps nine tenths of the violation. */
static const double FALL_OVER_PAID = 0.1;
static const double KEPT_VIOLATION = 0.9;
static const double SLIGHT_VIOLATION = 1e-3;

static PenaltyRule rule_of(const Search *search) {
    if (search->goal == GOAL_FEASIBILITY)
        return RULE_FIXED;
    PenaltyRule rule = run_options(search->run)->penalty_rule;
    bool has_interior = search->goal == GOAL_COST && search->run->interior_is_strict;
    return rule == RULE_FIXED || has_interior ? rule : RULE_RESIDUAL;
}

static int raise_penalties(Search *search, Evidence evidence, bool at_centre) {
    Raise raise;
    TRY(pool_raise(&search->run->pool, evidence, at_centre, &raise));
    if (raise.count == 0)
        return RAVINE_OK;
    run_setup(search->run)->result->penalty_increases += raise.count;
    search->raises++;
    search->raises_within += at_centre && search->centre.miss <= FEASIBILITY_TOLERANCE;
    search->centre.paid += raise.at_centre;
    search->centre.value += raise.at_centre;
    search->first_value += raise.at_centre;
    /* The function has changed, so steps must not stay as short as they had become. */
    if (raise.at_centre > search->fall)
        search->pace.weight = smaller(search->pace.weight, search->pace.first_weight / 3);
    search->fall += raise.at_centre;
    return RAVINE_OK;
}

int raise_before_sweep(Search *search, bool exact) {
    PenaltyRule rule = rule_of(search);
    double owed = search->centre.paid;
    /* Retreats keep a feasible value at hand, which tells what the violation is worth. */
    if (search->run->has_callback_blocks && isfinite(search->best.value))
        owed = larger(owed, search->best.value - search->centre.value);
    if (rule == RULE_FIXED || !search->centre.violated || search->fall >= FALL_OVER_PAID * owed)
        return RAVINE_OK;
    if (search->pace.confined && !exact)
        return RAVINE_OK;
    if (rule != RULE_LAPTIN)
        return raise_penalties(search, EVIDENCE_AT_MINIMUM, true);
    /* At a minimum of the penalised function zero is a subgradient, and fails Laptin's test. */
    return exact ? raise_penalties(search, EVIDENCE_BY_LAPTIN, true) : RAVINE_OK;
}

/* At an infeasible point the penalised function must rise away from the interior point. */
int raise_by_laptin(Search *search) {
    PenaltyRule rule = rule_of(search);
    if (rule == RULE_FIXED || rule == RULE_RESIDUAL || search->tally.violated == 0)
        return RAVINE_OK;
    double slope = 0;
    for (int j = 0; j < search->n; j++)
        slope += search->gradient[j] * (search->last.z[j] - search->run->interior[j]);
    return slope < 0 ? raise_penalties(search, EVIDENCE_BY_LAPTIN, false) : RAVINE_OK;
}

int raise_after_sweep(Search *search, const Point *before) {
    PenaltyRule rule = rule_of(search);
    const Point *centre = &search->centre;
    bool residual = rule == RULE_RESIDUAL || rule == RULE_AUTO;
    /* An inexact step leaves a slight violation that no coefficient would remove. */
    bool violated = centre->violated && (centre->miss > SLIGHT_VIOLATION ||
                                         centre->paid > FALL_OVER_PAID * search->fall);
    if (residual && search->pace.ratio > GOOD_RATIO && before->violated && violated &&
        centre->paid >= KEPT_VIOLATION * before->paid)
        return raise_penalties(search, EVIDENCE_AT_MINIMUM, true);
    return raise_by_laptin(search);
}
