/* Solves a block, with higher coefficients until no violation is left. */
#include "coordinator/solution/pricer.h"

#include "blocks/engine/coefficient.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <math.h>

/* How closely an iterative kind is to find a block's cost, in natural units. */
#define ACCURACY 1e-8

/* A miss that no point avoids may grow by this factor in the point that is priced. */
#define MISS_GROWTH 10

static void forget_block(Pricer *pricer) {
    if (pricer->state.memory)
        kind_of(pricer->shape, pricer->setting.options->treatment)->forget(pricer->state.memory);
    pricer->state.memory = NULL;
}

void pricer_close(Pricer *pricer) {
    forget_block(pricer);
    engine_close(pricer->engine);
    pricer->engine = NULL;
    pricer->shape = NULL;
}

/* The coefficient starts at a natural unit, and stays for the next block of the shape. */
static void reset_penalty(Pricer *pricer) {
    const Model *model = pricer->setting.model;
    pricer->state.penalty = model->units.cost / model->linking_unit;
}

/* A linear block starts from the basis of the one before it. */
static int prepare(Pricer *pricer, const Block *block) {
    const Shape *shape = block->shape;
    if (shape != pricer->shape) {
        pricer_close(pricer);
        TRY(engine_open(&pricer->setting, shape, &pricer->engine));
        pricer->shape = shape;
        reset_penalty(pricer);
    } else if (shape->kind != KIND_LINEAR) {
        forget_block(pricer);
    }
    const double *interior = pricer->setting.model->interior;
    if (!shape->functions || !interior)
        return RAVINE_OK;
    bool is_interior;
    int flat_rows;
    return engine_anchor(pricer->engine, block, &pricer->state, interior, &is_interior, &flat_rows);
}

static int ask(Pricer *pricer, const Block *block, Goal goal, Answer *answer) {
    pricer->goal_changes += goal != pricer->goal;
    pricer->goal = goal;
    Query query = {.goal = goal,
                   .x = pricer->x,
                   .point = pricer->goal_changes + 1,
                   .accuracy = ACCURACY * pricer->setting.model->units.cost,
                   .detail = goal == GOAL_FEASIBILITY};
    return engine_solve(pricer->engine, block, &pricer->state, &query, answer);
}

/* Finds the least violation. A positive cut at x proves that no point does without one. */
static int test_feasibility(Pricer *pricer, const Block *block, Price *price) {
    Answer answer;
    TRY(ask(pricer, block, GOAL_FEASIBILITY, &answer));
    *price = (Price){.status = PRICE_UNKNOWN, .cost = NAN, .violation = NAN};
    if (answer.status == ANSWER_EMPTY)
        *price = (Price){PRICE_INFEASIBLE, NAN, NAN, .ray = answer.dual};
    if (answer.status != ANSWER_SOLVED)
        return RAVINE_OK;
    double cut = answer.constant;
    for (int j = 0; isfinite(cut) && j < block->shape->linked; j++)
        cut += answer.slope[j] * pricer->x[block->shape->link[j]];
    if (larger(answer.miss, answer.violation) <= FEASIBILITY_TOLERANCE)
        *price = (Price){PRICE_FOUND, NAN, .violation = answer.miss};
    else if (cut > 0)
        *price = (Price){PRICE_INFEASIBLE, NAN, answer.violation, .primal = answer.primal};
    return RAVINE_OK;
}

static bool settles(const Answer *answer, double allowed) {
    return answer->status == ANSWER_SOLVED && answer->miss <= allowed &&
           answer->violation <= FEASIBILITY_TOLERANCE;
}

int pricer_price(Pricer *pricer, const Block *block, Price *price) {
    TRY(prepare(pricer, block));
    Answer answer;
    TRY(ask(pricer, block, GOAL_COST, &answer));
    double allowed = block->shape->functions ? FEASIBILITY_TOLERANCE : NOISE_TOLERANCE;
    if (!settles(&answer, allowed)) {
        TRY(test_feasibility(pricer, block, price));
        if (price->status != PRICE_FOUND)
            return RAVINE_OK;
        /* Where x is feasible only within the tolerance, no coefficient removes the violation. */
        allowed = clamp(MISS_GROWTH * price->violation, allowed, FEASIBILITY_TOLERANCE);
    }
    while (!settles(&answer, allowed) && answer.status == ANSWER_SOLVED &&
           coefficient_raise(pricer->setting.model, EVIDENCE_AT_MINIMUM, 0, &pricer->state.penalty))
        TRY(ask(pricer, block, GOAL_COST, &answer));
    if (settles(&answer, FEASIBILITY_TOLERANCE))
        *price = (Price){PRICE_FOUND, answer.cost, .violation = answer.violation};
    else
        price->status = answer.status == ANSWER_UNBOUNDED ? PRICE_UNBOUNDED : PRICE_UNKNOWN;
    if (!settles(&answer, allowed))
        reset_penalty(pricer);
    return RAVINE_OK;
}
