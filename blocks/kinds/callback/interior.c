#include "blocks/kinds/callback/interior.h"

#include "blocks/kinds/callback/descent.h"
#include "core/linalg/vector.h"

#include <math.h>

/* The search tightens the inequalities by each of these margins in turn, and stops at a point
 * that has a good share of one. Below the last, a slack is hard to tell from rounding. */
static const double FIRST_MARGIN = 1, MARGIN_FALL = 4, LAST_MARGIN = 1e-8;
static const double GOOD_SHARE = 0.5;

void anchor_allocate(const Calls *calls, Arena *arena, Anchor *anchor) {
    *anchor = (Anchor){.z = ARENA_NEW(arena, double, calls->size),
                       .side_slack = ARENA_NEW(arena, double, calls->sides.columns),
                       .constraint_slack = ARENA_NEW(arena, double, calls->constraint_count)};
}

static int measure_slacks(Calls *calls, Anchor *anchor, double *slack) {
    *slack = INFINITY;
    for (int i = 0; i < calls->sides.columns; i++) {
        anchor->side_slack[i] = -calls_side(calls, i, anchor->z);
        if (!calls->flat[i])
            *slack = smaller(*slack, anchor->side_slack[i]);
    }
    for (int i = 0; i < calls->constraint_count; i++) {
        double value;
        TRY(calls_evaluate(calls, i, anchor->z, &value, calls->scratch));
        anchor->constraint_slack[i] = -value;
        *slack = smaller(*slack, -value);
    }
    if (*slack == INFINITY)
        *slack = FIRST_MARGIN;
    return RAVINE_OK;
}

int anchor_measure(Calls *calls, Anchor *anchor, double *slack) {
    TRY(measure_slacks(calls, anchor, slack));
    if (*slack <= 0)
        return RAVINE_OK;
    TRY(calls_evaluate(calls, THE_OBJECTIVE, anchor->z, &anchor->objective, calls->scratch));
    if (!isfinite(anchor->objective)) /* then nothing can be extended from here */
        *slack = 0;
    return RAVINE_OK;
}

/* Minimises the violation of the tightened block, starting at `z` and ending there. */
static int approach(Survey *survey, double *z) {
    bool lost;
    double too_low;
    linearisations_forget(survey->linearisations);
    TRY(survey_open(survey, z));
    TRY(survey_visit(survey, z + survey->fixed));
    if (!isfinite(survey->record.value))
        return RAVINE_OK;
    TRY(descend(survey, &(DescentRules){.first_step = 1}, &lost, &too_low));
    if (!lost)
        vector_copy(survey->treated.calls->size, survey->record.z, z);
    return RAVINE_OK;
}

/* The bounds of y are tightened too, as the objective may be steep on them, like y log y. */
static void narrow_bounds(const Calls *calls, double margin, Calls *narrow) {
    for (int j = 0; j < calls->size; j++) {
        double room = j >= calls->linked && margin > LAST_MARGIN
                          ? margin * smaller(1, calls->upper[j] - calls->lower[j]) / MARGIN_FALL
                          : 0;
        narrow->lower[j] = calls->lower[j] + room;
        narrow->upper[j] = calls->upper[j] - room;
    }
}

static int try_margins(Calls *calls, Calls *narrow, int fixed, Linearisations *linearisations, Anchor *anchor) {
    double margin = FIRST_MARGIN * MARGIN_FALL, slack, miss;
    do {
        margin /= MARGIN_FALL;
        narrow_bounds(calls, margin, narrow);
        Survey survey = {.treated = {narrow, TREATMENT_SUM, 1, .costless = true, .margin = margin},
                         .linearisations = linearisations,
                         .fixed = fixed,
                         .accuracy = LAST_MARGIN / 10,
                         .share = GOOD_SHARE};
        int code = approach(&survey, anchor->z);
        survey_close(&survey);
        TRY(code);
        TRY(measure_slacks(calls, anchor, &slack));
        miss = program_violation(calls->program, anchor->z, calls->scratch);
    } while (margin > LAST_MARGIN && (slack < GOOD_SHARE * margin || miss > LAST_MARGIN));
    return RAVINE_OK;
}

int anchor_search(Calls *calls, int fixed, Anchor *anchor, double *slack) {
    Arena arena = {0};
    Linearisations linearisations;
    linearisations_allocate(calls, &arena, &linearisations);
    Calls narrow = *calls;
    narrow.lower = ARENA_NEW(&arena, double, calls->size);
    narrow.upper = ARENA_NEW(&arena, double, calls->size);
    int code = arena_check(calls->model->context, &arena);
    if (code == RAVINE_OK)
        code = try_margins(calls, &narrow, fixed, &linearisations, anchor);
    arena_free(&arena);
    return code == RAVINE_OK ? anchor_measure(calls, anchor, slack) : code;
}
