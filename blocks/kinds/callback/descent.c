/* Runs the r-algorithm in y, and decides when to try for a proof, restart or give up. */
#include "blocks/kinds/callback/descent.h"

#include "core/base/tolerances.h"
#include "core/linalg/vector.h"
#include "core/minimize/ralg.h"

#include <math.h>

enum {
    FAILURES_PER_RUN = 3, /* of the LP, after which B starts afresh */
    MOST_RUNS = 8,
    FRUITLESS_RUNS = 2, /* in a row that do not halve the gap */
    ITERATIONS_PER_VARIABLE = 100
};

/* Nothing is evaluated farther out than this many times the start's size. A record that gets
 * within LOST of there is taken to have no end. */
static const double HORIZON = 1e12;
static const double LOST = 1e-3;

/* Along a flat ray rounding may leave a slope, which a line search would follow until no digits are
 * left. This slope, in natural units, leads back to where the run began. No cut depends on it. */
static const double PULL = 1e-12;

/* Laptin's test asks for a slope of this share of its terms. */
static const double LAPTIN_SLOPE = 1e-3;

/* A violation is gross at this share of a constraint's terms, and needless if another y has this
 * share of the excess. */
static const double GROSS = 0.5;

/* It is judged once recent values are within this share of the record's penalty term. */
static const double NEAR_MINIMUM = 1e-3;

/* The first LP is due when recent values are within this many targets of the record. */
static const double FIRST_SPREAD = 10;

/* A run that ends without a proof has seen too little around the record, so the next starts with a
 * step of this share of its size. */
static const double RESTART_STEP = 0.1;

static const double LEAST_STEP = 1e-14;
static const double SURROUNDING_STEP = 1e-5;

typedef struct {
    Survey *survey;
    const DescentRules *rules;
    int unknowns;
    double *y, *start;
    double horizon, pull;
    double wall; /* the least slope outside the bounds of y */

    double spread;     /* the mean height above the record of this window's iterates */
    double due_spread; /* in targets */
    double window_record;
    int failures;
    bool settled;
    double too_low; /* a penalty that is, or 0 */
    int code;
} BlockDescent;

/* Outside the bounds of y the function rises from its value at the nearest point within. */
static int evaluate(void *data, const double *y, double *value, double *slope) {
    BlockDescent *descent = data;
    Survey *survey = descent->survey;
    *value = INFINITY;
    if (!(vector_max_norm(descent->unknowns, y) <= descent->horizon))
        return RAVINE_OK;
    TRY(survey_visit(survey, y));
    const TreatedPoint *at = survey->latest;
    *value = at->value;
    for (int j = 0; j < descent->unknowns; j++) {
        double beyond = y[j] - at->z[survey->fixed + j];
        slope[j] = at->slope[survey->fixed + j];
        if (beyond != 0) {
            slope[j] =
                beyond > 0 ? larger(slope[j], descent->wall) : smaller(slope[j], -descent->wall);
            *value += slope[j] * beyond;
        }
        double way = y[j] - descent->start[j];
        *value += descent->pull * fabs(way);
        slope[j] += descent->pull * ((way > 0) - (way < 0));
    }
    return RAVINE_OK;
}

/* Laptin's test (6) at the record: outside the set, the function must rise away from z0. */
static int apply_laptin(BlockDescent *descent) {
    Survey *survey = descent->survey;
    const Treated *treated = &survey->treated;
    const TreatedPoint *record = &survey->record;
    if (!descent->rules->laptin || record->excess == 0)
        return RAVINE_OK;
    double rise = 0, objective_rise = 0;
    for (int j = 0; j < treated->calls->size; j++) {
        rise += record->slope[j] * (record->z[j] - treated->anchor->z[j]);
        objective_rise += record->objective_plane[j] * (record->z[j] - treated->anchor->z[j]);
    }
    double required = LAPTIN_SLOPE * fabs(objective_rise);
    if (rise >= required)
        return RAVINE_OK;
    Violation violation;
    TRY(calls_violation(treated->calls, record->z, &violation));
    if (violation.miss <= NOISE_TOLERANCE)
        return RAVINE_OK;
    double needed = treated->treatment == TREATMENT_CONIC
                        ? record->shortfall + (required - objective_rise) / (1 + record->excess)
                        : treated->penalty * (required - objective_rise) / (rise - objective_rise);
    descent->too_low = larger(isfinite(needed) ? needed : 0, treated->penalty);
    return RAVINE_OK;
}

/* A minimiser with a gross and needless violation shows that the penalty is not exact at this x.
 * Its cut would lead the master far astray. */
static int judge_violation(BlockDescent *descent) {
    const Survey *survey = descent->survey;
    Violation violation;
    if (!descent->rules->raises || descent->too_low > 0 ||
        calls_are_overdue(survey->treated.calls) ||
        survey->least_excess >= GROSS * survey->record.excess)
        return RAVINE_OK;
    TRY(calls_violation(survey->treated.calls, survey->record.z, &violation));
    descent->too_low = violation.miss > GROSS ? survey->treated.penalty : 0;
    return RAVINE_OK;
}

static int certify(BlockDescent *descent) {
    TRY(survey_certify(descent->survey));
    return survey_is_settled(descent->survey, &descent->settled);
}

static double gap_of(const Survey *survey) {
    return survey->record.value - survey->cut.bound;
}

/* The LP costs as much as many iterations, so it waits until they have nearly stopped moving. */
static int end_window(BlockDescent *descent) {
    Survey *survey = descent->survey;
    double target = survey_target(survey);
    double spread = (descent->spread + descent->window_record - survey->record.value) / target;
    descent->spread = 0;
    descent->window_record = survey->record.value;
    TRY(apply_laptin(descent));
    if (spread * target < NEAR_MINIMUM * survey->treated.penalty * survey->record.excess)
        TRY(judge_violation(descent));
    TRY(survey_is_settled(survey, &descent->settled));
    if (!descent->settled && descent->too_low == 0 && spread <= descent->due_spread) {
        TRY(certify(descent));
        descent->failures++;
        descent->due_spread = spread * clamp(target / gap_of(survey), 0.01, 0.5) / 2;
    }
    survey->least_shortfall = INFINITY;
    return RAVINE_OK;
}

static bool watch(void *data, int iteration, const double *best, double best_value) {
    (void)best;
    (void)best_value;
    BlockDescent *descent = data;
    Survey *survey = descent->survey;
    int window = descent->unknowns / 2 + 3;
    descent->spread += (survey->latest->value - survey->record.value) / window;
    survey->least_shortfall = smaller(survey->least_shortfall, survey->latest->shortfall);
    if (iteration % window != 0)
        return false;
    descent->code = end_window(descent);
    return descent->code != RAVINE_OK || descent->settled || descent->too_low > 0 ||
           descent->failures == FAILURES_PER_RUN || calls_are_overdue(survey->treated.calls);
}

static int run_ralg(BlockDescent *descent, double first_step) {
    Survey *survey = descent->survey;
    int unknowns = descent->unknowns;
    vector_copy(unknowns, survey->record.z + survey->fixed, descent->y);
    vector_copy(unknowns, descent->y, descent->start);
    descent->wall = vector_max_norm(unknowns, survey->record.slope + survey->fixed);
    if (descent->wall == 0)
        return RAVINE_OK;
    descent->spread = 0;
    descent->due_spread = FIRST_SPREAD;
    descent->window_record = survey->record.value;
    descent->failures = 0;
    MinimizerSettings settings = minimizer_defaults();
    settings.first_step = first_step;
    settings.iteration_limit = ITERATIONS_PER_VARIABLE * (unknowns + 2);
    settings.step_tolerance = LEAST_STEP * vector_max_norm(unknowns, descent->y);
    Oracle oracle = {.dimension = unknowns, .evaluate = evaluate, .watch = watch, .data = descent};
    Minimum minimum;
    TRY(ralg_minimize(survey->treated.calls->model->context, &oracle, &settings, descent->y,
                      &minimum));
    survey->treated.calls->work += 3.0 * unknowns * unknowns * minimum.iterations;
    return descent->code;
}

/* A run that lands right on a smooth minimum leaves no planes about it to bound the LP. */
static int surround(BlockDescent *descent) {
    Survey *survey = descent->survey;
    double *y = descent->y;
    vector_copy(descent->unknowns, survey->record.z + survey->fixed, y);
    for (int j = 0; j < descent->unknowns && !calls_are_overdue(survey->treated.calls); j++) {
        double centre = y[j];
        for (int side = -1; side <= 1; side += 2) {
            y[j] = centre + side * SURROUNDING_STEP * (1 + fabs(centre));
            TRY(survey_visit(survey, y));
        }
        y[j] = centre;
    }
    return certify(descent);
}

static bool is_lost(const BlockDescent *descent) {
    const Survey *survey = descent->survey;
    return vector_max_norm(descent->unknowns, survey->record.z + survey->fixed) >
           LOST * descent->horizon;
}

static int run_to_an_end(BlockDescent *descent, double first_step) {
    Survey *survey = descent->survey;
    if (!descent->settled)
        TRY(run_ralg(descent, first_step));
    if (is_lost(descent)) {
        if (survey->record.excess > 0 && !survey->treated.costless)
            descent->too_low = survey->treated.penalty;
        return RAVINE_OK;
    }
    if (descent->too_low == 0 && !descent->settled)
        TRY(certify(descent));
    return descent->too_low == 0 ? apply_laptin(descent) : RAVINE_OK;
}

static int run_all(BlockDescent *descent) {
    Survey *survey = descent->survey;
    const Linearisations *linearisations = survey->linearisations;
    TRY(survey_is_settled(survey, &descent->settled));
    if (!descent->settled &&
        linearisations->objective.carrier_count + linearisations->constraints.carrier_count > 0)
        TRY(certify(descent));
    double first_step = descent->rules->first_step;
    for (int run = 0, fruitless = 0; run < MOST_RUNS && fruitless < FRUITLESS_RUNS; run++) {
        double gap = gap_of(survey);
        TRY(run_to_an_end(descent, first_step));
        if (is_lost(descent) || descent->too_low > 0 || calls_are_overdue(survey->treated.calls))
            break;
        if (!descent->settled && !(gap_of(survey) < INFINITY))
            TRY(surround(descent));
        if (descent->settled)
            break;
        fruitless = gap_of(survey) < gap / 2 ? 0 : fruitless + 1;
        first_step = RESTART_STEP *
                     (1 + vector_max_norm(descent->unknowns, survey->record.z + survey->fixed));
    }
    return RAVINE_OK;
}

int descend(Survey *survey, const DescentRules *rules, bool *lost, double *too_low) {
    const Calls *calls = survey->treated.calls;
    int unknowns = survey_unknowns(survey);
    double slope_unit = calls->model->units.cost / calls->model->linking_unit;
    BlockDescent descent = {.survey = survey,
                            .rules = rules,
                            .unknowns = unknowns,
                            .y = ARENA_NEW(&survey->arena, double, unknowns),
                            .start = ARENA_NEW(&survey->arena, double, unknowns),
                            .pull = survey->treated.costless ? 0 : PULL * slope_unit,
                            .horizon =
                                HORIZON * (1 + vector_max_norm(calls->size, survey->record.z))};
    TRY(arena_check(calls->model->context, &survey->arena));
    TRY(run_all(&descent));
    TRY(judge_violation(&descent));
    *lost = is_lost(&descent);
    *too_low = descent.too_low;
    return RAVINE_OK;
}
