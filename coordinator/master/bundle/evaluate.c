/* An evaluation as the bundle method sees it: f0 and X join the oracle's answer, and the points and
 * coefficients that follow from it are kept. */
#include "blocks/model/subgradients.h"
#include "coordinator/master/bundle/bundle.h"
#include "coordinator/master/parameters.h"
#include "core/base/tolerances.h"

static const BundleState STATE_AFTER[] = {[OUTCOME_STOPPED] = BUNDLE_STOPPED,
                                          [OUTCOME_EMPTY_BLOCK] = BUNDLE_EMPTY_BLOCK,
                                          [OUTCOME_UNBOUNDED_BLOCK] = BUNDLE_UNBOUNDED_BLOCK};

static void copy_point(int n, const Point *from, Point *to) {
    vector_copy(n, from->z, to->z);
    to->at = from->at;
}

/* Also leaves the gradient of f0 in the evaluation. */
static int value_in_region(Bundle *bundle, const double *z, Valuation *own) {
    Region *region = &bundle->master->region;
    *own = (Valuation){0};
    region_judge(region, z, &own->violation, &own->miss);
    own->violated = own->miss > NOISE_TOLERANCE;
    if (region->has_callback && bundle->task->options->check_subgradients && !own->violated)
        TRY(check_objective(region->model, region->x));
    TRY(region_cost(region, z, &own->cost, bundle->evaluation.gradient));
    return master_add_tangent(bundle->master, z);
}

static Valuation join(Valuation own, Valuation blocks) {
    blocks.value += own.cost;
    blocks.cost += own.cost;
    blocks.violation = larger(blocks.violation, own.violation);
    blocks.miss = larger(blocks.miss, own.miss);
    blocks.violated |= own.violated;
    return blocks;
}

static int keep_if_best(Bundle *bundle) {
    const Point *last = &bundle->last;
    if (!(last->at.value < bundle->best.at.value) || !bundle->aim->accepts(bundle, last))
        return RAVINE_OK;
    copy_point(bundle->master->n, last, &bundle->best);
    return bundle->oracle->keep(bundle->oracle, KEEP_AS_BEST);
}

int bundle_evaluate(Bundle *bundle, const double *z, double ceiling, double retreat) {
    MasterProblem *master = bundle->master;
    Evaluation *evaluation = &bundle->evaluation;
    double tolerance = bundle->aim->tolerance(bundle);
    Valuation own;
    vector_copy(master->n, z, bundle->last.z);
    TRY(value_in_region(bundle, z, &own));
    OracleRequest request = {.z = bundle->last.z,
                             .accuracy = larger(ACCURACY_OF_TOLERANCE * tolerance,
                                                ACCURACY_OF_DECREASE * bundle->trial.decrease),
                             .ceiling = ceiling - own.cost,
                             .slack = own.violated ? INFINITY : tolerance,
                             .retreat = retreat};
    master->cuts->clock++;
    TRY(bundle->oracle->evaluate(bundle->oracle, &request, master->cuts, evaluation));
    bundle->last.at = join(own, evaluation->at);
    bundle->state = STATE_AFTER[evaluation->outcome];
    if (evaluation->dropped_cuts)
        bundle->bound.value = -INFINITY;
    TRY(keep_if_best(bundle));
    bool ended = evaluation->outcome != OUTCOME_GAVE_UP && evaluation->outcome != OUTCOME_STOPPED;
    return ended && retreat == 0 ? bundle->aim->observe(bundle) : RAVINE_OK;
}

int bundle_move_centre(Bundle *bundle) {
    bool matters = bundle->centre.at.violated || bundle->last.at.violated;
    copy_point(bundle->master->n, &bundle->last, &bundle->centre);
    return matters ? bundle->oracle->keep(bundle->oracle, KEEP_AS_CENTRE) : RAVINE_OK;
}

int bundle_raise(Bundle *bundle, Evidence evidence, bool at_centre) {
    Valuation *centre = &bundle->centre.at;
    Rise rise;
    TRY(bundle->oracle->raise(bundle->oracle, evidence, at_centre, &rise));
    bundle->penalty.raises_within += at_centre && centre->miss <= FEASIBILITY_TOLERANCE;
    if (rise.count == 0)
        return RAVINE_OK;
    bundle->penalty.raises++;
    centre->penalty_term += rise.at_centre;
    centre->value += rise.at_centre;
    bundle->trial.decrease += rise.at_centre;
    return RAVINE_OK;
}

int bundle_review_step(Bundle *bundle, const Valuation *before, double ratio) {
    const PenaltyControl *penalty = &bundle->penalty;
    Evidence evidence;
    if (before &&
        penalty_judge_step(penalty, bundle->oracle, *before, bundle->centre.at, ratio, &evidence))
        return bundle_raise(bundle, evidence, true);
    if (penalty_judge_slope(penalty, bundle->oracle, bundle->master->n, bundle->last.z,
                            &bundle->evaluation, &evidence))
        return bundle_raise(bundle, evidence, false);
    return RAVINE_OK;
}
