/* Keeps a block solve's best point and cut, and tests each new plane for convexity. */
#include "blocks/kinds/callback/survey.h"

#include "blocks/model/subgradients.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <math.h>

/* No gap below this share of the objective's terms can be proved. */
static const double LEAST_GAP = 1e-12;

/* A solve to a gap below this share of its value may end the run, so its point has to count as
 * feasible wherever the penalty is exact. */
static const double FINAL_GAP = 1e-5;
static const double FINAL_VIOLATION = FEASIBILITY_TOLERANCE / 10;

/* Any other solve goes on until the violation is this slight, or the multiplier shows its cause. */
static const double SLIGHT_VIOLATION = 1e-3;

/* A multiplier above this share of the penalty says that the penalty is not exact here. */
static const double SATURATED = 0.999;

int survey_open(Survey *survey, const double *z) {
    const Calls *calls = survey->treated.calls;
    Arena *arena = &survey->arena;
    Linearisations *linearisations = survey->linearisations;
    linearisations_start(linearisations, survey_unknowns(survey), arena);
    treated_point_allocate(calls, arena, &survey->record);
    treated_point_allocate(calls, arena, &survey->trial);
    certificate_allocate(calls, arena, &survey->cut);
    certificate_allocate(calls, arena, &survey->candidate);
    survey->weights = ARENA_NEW(arena, double,
                                2 * ((ptrdiff_t)linearisations->objective.most_carriers +
                                     linearisations->objective.most_recent) +
                                    calls->sides.columns);
    survey->point = ARENA_NEW(arena, double, calls->size);
    TRY(arena_check(calls->model->context, arena));
    vector_copy(calls->size, z, survey->record.z);
    vector_copy(calls->size, z, survey->trial.z);
    survey->least_shortfall = survey->least_excess = INFINITY;
    if (survey->treated.costless) /* no violation is negative */
        survey->cut.constant = survey->cut.bound = 0;
    return RAVINE_OK;
}

void survey_close(Survey *survey) {
    arena_free(&survey->arena);
}

/* Tests a plane of the objective, or of the constraints, against what is known at a point. */
static int test_plane(const Survey *survey, const double *plane, bool of_objective,
                      const TreatedPoint *at) {
    const Calls *calls = survey->treated.calls;
    if (!of_objective && survey->treated.treatment == TREATMENT_CONIC)
        return RAVINE_OK; /* these were tested at the anchor */
    const double *z = of_objective ? at->called_at : at->z;
    double value = of_objective ? at->objective : at->excess;
    double height = plane_value(calls->size, plane, z);
    if (height <= value ||
        !contradicts_convexity(height, value, plane_terms(calls->size, plane, z)))
        return RAVINE_OK;
    return FAIL_CALLBACK(calls,
                         "the subgradients of the %s contradict convexity: a linearisation is off "
                         "by %.3g on the wrong side; try the option check-subgradients",
                         of_objective ? "objective" : "constraints", height - value);
}

static int test_planes_of(const Survey *survey, const TreatedPoint *from, const TreatedPoint *at) {
    if (!survey->treated.costless)
        TRY(test_plane(survey, from->objective_plane, true, at));
    return from->constrained ? test_plane(survey, from->constraint_plane, false, at) : RAVINE_OK;
}

static int test_kept_planes(const Survey *survey) {
    const Linearisations *linearisations = survey->linearisations;
    for (int i = 0; i < planes_count(&linearisations->objective); i++)
        TRY(test_plane(survey, planes_get(&linearisations->objective, i), true, &survey->record));
    for (int i = 0; i < planes_count(&linearisations->constraints); i++)
        TRY(test_plane(survey, planes_get(&linearisations->constraints, i), false,
                       &survey->record));
    return RAVINE_OK;
}

static int learn(Survey *survey) {
    TreatedPoint *trial = &survey->trial;
    if (survey->checks > 0) {
        survey->checks--;
        TRY(calls_check(survey->treated.calls, trial->called_at,
                        survey->treated.treatment == TREATMENT_CONIC));
    }
    if (isfinite(survey->record.value)) {
        TRY(test_planes_of(survey, trial, &survey->record));
        TRY(test_planes_of(survey, &survey->record, trial));
    }
    if (!survey->treated.costless)
        planes_add(&survey->linearisations->objective, trial->objective_plane);
    if (trial->constrained)
        planes_add(&survey->linearisations->constraints, trial->constraint_plane);
    return RAVINE_OK;
}

int survey_visit(Survey *survey, const double *unknowns) {
    const Calls *calls = survey->treated.calls;
    TreatedPoint *trial = &survey->trial;
    for (int j = survey->fixed; j < calls->size; j++)
        trial->z[j] = clamp(unknowns[j - survey->fixed], calls->lower[j], calls->upper[j]);
    TRY(evaluate_treated(&survey->treated, trial));
    survey->latest = trial;
    if (!isfinite(trial->value))
        return RAVINE_OK;
    TRY(learn(survey));
    survey->least_excess = smaller(survey->least_excess, trial->excess);
    if (trial->value < survey->record.value) {
        TreatedPoint old = survey->record;
        survey->record = *trial;
        *trial = old;
        survey->latest = &survey->record;
    }
    return RAVINE_OK;
}

double survey_target(const Survey *survey) {
    const TreatedPoint *record = &survey->record;
    double terms = plane_terms(survey->treated.calls->size, record->objective_plane, record->z);
    return larger(larger(survey->accuracy, survey->share * fabs(record->value)),
                  LEAST_GAP * (terms + fabs(record->value)));
}

int survey_certify(Survey *survey) {
    Linearisations *linearisations = survey->linearisations;
    if (calls_are_overdue(survey->treated.calls))
        return RAVINE_OK;
    TRY(test_kept_planes(survey));
    Relaxation relaxation = {.treated = &survey->treated,
                             .linearisations = linearisations,
                             .fixed = survey->fixed,
                             .centre = &survey->record,
                             .shortfall =
                                 smaller(survey->least_shortfall, survey->record.shortfall),
                             .accuracy = survey_target(survey)};
    TRY(relaxation_solve(&relaxation, survey->weights, survey->point));
    certificate_make(&relaxation, survey->weights, &survey->candidate);
    if (survey->candidate.bound >= survey->cut.bound) {
        Certificate old = survey->cut;
        survey->cut = survey->candidate;
        survey->candidate = old;
        planes_keep(&linearisations->constraints,
                    survey->weights + planes_count(&linearisations->objective));
        planes_keep(&linearisations->objective, survey->weights);
    }
    return survey_visit(survey, survey->point + survey->fixed);
}

int survey_is_settled(Survey *survey, bool *settled) {
    const TreatedPoint *record = &survey->record;
    double target = survey_target(survey);
    *settled = record->value - survey->cut.bound <= target;
    if (!*settled || record->excess == 0 || survey->treated.costless ||
        survey->cut.multiplier >= SATURATED * survey->treated.penalty)
        return RAVINE_OK;
    Violation violation;
    TRY(calls_violation(survey->treated.calls, record->z, &violation));
    double unit = survey->treated.calls->model->units.cost;
    bool is_final = target <= FINAL_GAP * (unit + fabs(record->value));
    *settled = violation.miss <= (is_final ? FINAL_VIOLATION : SLIGHT_VIOLATION);
    return RAVINE_OK;
}
