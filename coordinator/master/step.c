#include "coordinator/master/step.h"

#include "coordinator/master/penalty_rules.h"
#include "coordinator/master/state.h"
#include "core/linalg/vector.h"

#include <math.h>

/* A step is judged by the share of the predicted fall that came true. */
static const double EXACT_RATIO = 0.9, BAD_RATIO = -0.5, AWFUL_RATIO = -7;
static const double WEIGHT_AFTER_GOOD = 1.0 / 3, WEIGHT_AFTER_BAD = 1.5;
static const double REACH_AFTER_GOOD = 4, REACH_AFTER_FAIR = 1.5, REACH_AFTER_AWFUL = 0.5;
static const double MOST_WEIGHT_OVER_FIRST = 1e6;

/* No number of cuts makes the model of a curved function exact, so there the weight has to stand
 * for the curvature, and rises after every poor step. */
static const double CURVED_BAD_RATIO = 0.1, CURVED_FACTOR = 2;

/* A step under this share of the reach is cramped. If it is one of the first, or came true, the
 * weight is to blame: it was guessed from a gradient that may belong to a steep wall. */
static const double CRAMPED_SHARE = 0.05, LEAST_WEIGHT_FACTOR = 0.01;
enum { FIRST_STEPS = 4 };

/* One short step, as to a kink, says little about the length of the next. */
static const double LENGTH_DROP = 3;

static int shorten(Search *search) {
    const double *centre = search->centre.z;
    double share = search->pace.reach / vector_distance(search->n, search->candidate, centre);
    if (!(share < 1))
        return RAVINE_OK;
    for (int j = 0; j < search->n; j++)
        search->candidate[j] = centre[j] + share * (search->candidate[j] - centre[j]);
    return search_measure_fall(search);
}

static double weight_factor(const Search *search) {
    bool curved = search->run->has_callback_blocks && search->goal == GOAL_COST;
    if (search->pace.ratio > GOOD_RATIO)
        return curved ? 1 / CURVED_FACTOR : WEIGHT_AFTER_GOOD;
    if (search->pace.ratio < (curved ? CURVED_BAD_RATIO : BAD_RATIO))
        return curved ? CURVED_FACTOR : WEIGHT_AFTER_BAD;
    return 1;
}

static void adapt_weight(Search *search, double length) {
    Pace *pace = &search->pace;
    pace->good_steps = pace->ratio > GOOD_RATIO ? pace->good_steps + 1 : 0;
    double factor = weight_factor(search), share = length / (CRAMPED_SHARE * pace->reach);
    pace->cramped = share < 1 && isfinite(pace->reach) && !search->run->has_functions;
    if (pace->cramped && (search->steps <= FIRST_STEPS || pace->ratio > EXACT_RATIO))
        factor = smaller(factor, larger(share, LEAST_WEIGHT_FACTOR));
    pace->weight = smaller(pace->weight * factor, MOST_WEIGHT_OVER_FIRST * pace->first_weight);
}

/* The weight alone does not keep steps short while the model lacks its kinks, and a remote sweep
 * takes many pivots, there and back. Where a penalty was met, its cuts will hold the next step. */
static void adapt_reach(Search *search, double length) {
    Pace *pace = &search->pace;
    double ratio = pace->ratio;
    if (ratio > 0)
        pace->reach = larger(pace->reach,
                             length * (ratio > GOOD_RATIO ? REACH_AFTER_GOOD : REACH_AFTER_FAIR));
    if (ratio >= BAD_RATIO || search->tally.violated > 0 || length == 0 ||
        search->run->has_functions)
        return;
    double least = isfinite(pace->reach) ? pace->reach / LENGTH_DROP : 0;
    pace->reach = larger(least, ratio < AWFUL_RATIO ? REACH_AFTER_AWFUL * length : length);
}

/* Blocks of callbacks near a curved boundary are never quite feasible. Every block steps back
 * towards its interior point by the same share, which makes them all so. */
static int retreat_to_feasibility(Search *search) {
    const Run *run = search->run;
    double share = search->tally.retreat;
    if (!run->has_interior || search->goal != GOAL_COST || search->sample ||
        search->tally.violated == 0 || !(share > 0) || search->last.cost >= search->best.value)
        return RAVINE_OK;
    for (int j = 0; j < search->n; j++)
        search->candidate[j] = run->interior[j] + share * (search->last.z[j] - run->interior[j]);
    TRY(search_visit(search, search->candidate, (Visit){.retreat = share}));
    return search->last.value < search->centre.value ? search_move_centre(search) : RAVINE_OK;
}

static int judge(Search *search, const Point *before, double length) {
    double fall = search->fall;
    if (length > 0 && (search->last.value < before->value || length < search->pace.move))
        search->pace.move = larger(length, search->pace.move / LENGTH_DROP);
    search->pace.ratio = fall > 0 ? (before->value - search->last.value) / fall : 0;
    if (search->last.value < before->value)
        TRY(search_move_centre(search));
    if (search->state != SEARCH_RUNNING || search->last.value == INFINITY)
        return RAVINE_OK;
    TRY(raise_after_sweep(search, before));
    TRY(retreat_to_feasibility(search));
    /* A high penalty spoils every step along a curved boundary, but not its retreat. */
    if (fall > 0)
        search->pace.ratio =
            larger(search->pace.ratio, (before->value - search->last.value) / fall);
    return RAVINE_OK;
}

int take_step(Search *search, bool exact, bool raised) {
    /* Any other step is there for its cuts, or to reach the feasible set. */
    bool descends = search->fall > search_tolerance(search) && !(exact && search->centre.violated);
    if (descends)
        TRY(shorten(search));
    Point before = search->centre;
    double length = vector_distance(search->n, search->candidate, before.z);
    search->new_cuts = 0;
    search->steps++;
    TRY(search_visit(search, search->candidate, (Visit){.may_give_up = descends && !raised}));
    TRY(judge(search, &before, length));
    if (raised) {
        search->pace.reach = INFINITY;
    } else {
        adapt_weight(search, length);
        adapt_reach(search, length);
    }
    return RAVINE_OK;
}
