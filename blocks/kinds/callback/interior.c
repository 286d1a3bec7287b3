/* Minimises the violation of the tightened block, with ever smaller margins. */
#include "blocks/kinds/callback/interior.h"

#include "blocks/kinds/callback/descent.h"
#include "core/linalg/vector.h"

#include <math.h>

/* The search tightens the inequalities by each of these margins in turn, and stops at a point
 * that has a good share of one. Below the last, a slack is hard to tell from rounding. */
static const double FIRST_MARGIN = 1, MARGIN_FALL = 4, LAST_MARGIN = 1e-8;
static const double GOOD_SHARE = 0.5;

/* A point this near the start is near enough. */
static const double LEAST_RADIUS = 1;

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
            *slack = smaller(*slack, anchor->side_slack[i] - side_rounding(calls, i, anchor->z));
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

typedef struct {
    Calls *calls;
    Calls narrow; /* the same, with tighter bounds */
    Linearisations linearisations;
    int fixed;
    Anchor *anchor;
    double *start, *kept;
    Arena arena;
} InteriorSearch;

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
static void narrow_bounds(InteriorSearch *search, double margin, double radius) {
    const Calls *calls = search->calls;
    for (int j = 0; j < calls->size; j++) {
        double room = j >= calls->linked && margin > LAST_MARGIN
                          ? margin * smaller(1, calls->upper[j] - calls->lower[j]) / MARGIN_FALL
                          : 0;
        double lower = calls->lower[j] + room, upper = calls->upper[j] - room;
        search->narrow.lower[j] = clamp(search->start[j] - radius, lower, upper);
        search->narrow.upper[j] = clamp(search->start[j] + radius, lower, upper);
    }
}

/* Looks within `radius` of the start for a point that has a good share of the margin. */
static int seek(InteriorSearch *search, double margin, double radius, bool *found) {
    Calls *calls = search->calls;
    narrow_bounds(search, margin, radius);
    Survey survey = {
        .treated = {&search->narrow, TREATMENT_SUM, 1, .costless = true, .margin = margin},
        .linearisations = &search->linearisations,
        .fixed = search->fixed,
        .accuracy = LAST_MARGIN / 10,
        .share = GOOD_SHARE};
    int code = approach(&survey, search->anchor->z);
    survey_close(&survey);
    TRY(code);
    double slack;
    TRY(measure_slacks(calls, search->anchor, &slack));
    *found = slack >= GOOD_SHARE * margin &&
             program_violation(calls->program, search->anchor->z, calls->scratch) <= LAST_MARGIN;
    return RAVINE_OK;
}

static double way_from_start(const InteriorSearch *search) {
    double way = 0;
    for (int j = search->fixed; j < search->calls->size; j++)
        way = larger(way, fabs(search->anchor->z[j] - search->start[j]));
    return way;
}

/* In an unbounded set the search may end anywhere, and far out the objective may be enormous. So
 * the box about the start is halved for as long as it holds such a point. While it is larger than
 * the start itself, the next margin will do. */
static int draw_in(InteriorSearch *search, double margin) {
    int size = search->calls->size;
    double *z = search->anchor->z, radius = way_from_start(search) / 2;
    double size_of_start = 1 + vector_max_norm(size, search->start);
    while (radius >= LEAST_RADIUS && !calls_are_overdue(search->calls)) {
        bool found;
        vector_copy(size, z, search->kept);
        TRY(seek(search, margin, radius, &found));
        if (!found && radius > size_of_start && margin > LAST_MARGIN) {
            margin /= MARGIN_FALL;
            TRY(seek(search, margin, radius, &found));
        }
        if (!found) {
            vector_copy(size, search->kept, z);
            break;
        }
        radius = smaller(radius, way_from_start(search)) / 2;
    }
    return RAVINE_OK;
}

/* A margin beyond a constraint's own value and slope would lie far out. */
static int find_first_margin(Calls *calls, const double *z, double *margin) {
    *margin = FIRST_MARGIN;
    for (int i = 0; i < calls->constraint_count; i++) {
        double value;
        TRY(calls_evaluate(calls, i, z, &value, calls->scratch));
        double size = larger(fabs(value), vector_max_norm(calls->size, calls->scratch));
        while (size > 0 && *margin > MARGIN_FALL * size && *margin > LAST_MARGIN)
            *margin /= MARGIN_FALL;
    }
    return RAVINE_OK;
}

static int try_margins(InteriorSearch *search) {
    vector_copy(search->calls->size, search->anchor->z, search->start);
    double margin;
    bool found;
    TRY(find_first_margin(search->calls, search->start, &margin));
    TRY(seek(search, margin, INFINITY, &found));
    while (!found && margin > LAST_MARGIN && !calls_are_overdue(search->calls)) {
        margin /= MARGIN_FALL;
        TRY(seek(search, margin, INFINITY, &found));
    }
    return found ? draw_in(search, margin) : RAVINE_OK;
}

int anchor_search(Calls *calls, int fixed, Anchor *anchor, double *slack) {
    InteriorSearch search = {calls, *calls, .fixed = fixed, .anchor = anchor};
    Arena *arena = &search.arena;
    linearisations_allocate(calls, arena, &search.linearisations);
    search.narrow.lower = ARENA_NEW(arena, double, calls->size);
    search.narrow.upper = ARENA_NEW(arena, double, calls->size);
    search.start = ARENA_NEW(arena, double, calls->size);
    search.kept = ARENA_NEW(arena, double, calls->size);
    int code = arena_check(calls->model->context, arena);
    if (code == RAVINE_OK)
        code = try_margins(&search);
    arena_free(arena);
    return code == RAVINE_OK ? anchor_measure(calls, anchor, slack) : code;
}
