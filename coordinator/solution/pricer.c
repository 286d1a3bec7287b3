#include "coordinator/solution/pricer.h"

#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <math.h>

/* The coefficient starts at 1 and stays for the next block of the shape. Beyond the last, the
 * block's costs are lost in rounding. */
#define PENALTY_GROWTH 10.0
#define LAST_PENALTY 1e15

/* How closely an iterative kind is to find a block's cost. */
#define ACCURACY 1e-8

static void forget_block(Pricer *pricer) {
    if (pricer->state.memory)
        pricer->kind->forget(pricer->state.memory);
    pricer->state.memory = NULL;
}

void pricer_close(Pricer *pricer) {
    forget_block(pricer);
    if (pricer->engine)
        pricer->kind->close(pricer->engine);
    pricer->engine = NULL;
    pricer->shape = NULL;
}

/* A linear block starts from the basis of the one before it. */
static int prepare(Pricer *pricer, const Block *block) {
    const Shape *shape = block->shape;
    if (shape != pricer->shape) {
        pricer_close(pricer);
        pricer->kind = kind_of(shape, (Treatment)pricer->setting.options->treatment);
        TRY(pricer->kind->open(&pricer->setting, shape, &pricer->engine));
        pricer->shape = shape;
        pricer->state.penalty = 1;
    } else if (shape->kind != KIND_LINEAR) {
        forget_block(pricer);
    }
    const double *interior = pricer->setting.model->interior;
    if (!shape->functions || !interior || !pricer->kind->anchor)
        return RAVINE_OK;
    double slack;
    int flat_rows;
    return pricer->kind->anchor(pricer->engine, block, &pricer->state, interior, &slack,
                                &flat_rows);
}

static int ask(Pricer *pricer, const Block *block, Goal goal, Answer *answer) {
    pricer->goal_changes += goal != pricer->goal;
    pricer->goal = goal;
    Query query = {.goal = goal,
                   .x = pricer->x,
                   .point = pricer->goal_changes + 1,
                   .accuracy = ACCURACY,
                   .deadline = INFINITY,
                   .detail = goal == GOAL_FEASIBILITY};
    return pricer->kind->solve(pricer->engine, block, &pricer->state, &query, answer);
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
    if (answer.violation <= FEASIBILITY_TOLERANCE)
        *price = (Price){PRICE_FOUND, NAN, .violation = answer.violation};
    else if (cut > 0)
        *price = (Price){PRICE_INFEASIBLE, NAN, answer.violation, .primal = answer.primal};
    return RAVINE_OK;
}

static bool settles(const Answer *answer, double allowed) {
    return answer->status == ANSWER_SOLVED && answer->violation <= allowed;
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
        allowed = clamp(PENALTY_GROWTH * price->violation, allowed, FEASIBILITY_TOLERANCE);
    }
    while (!settles(&answer, allowed) && answer.status == ANSWER_SOLVED &&
           pricer->state.penalty < LAST_PENALTY) {
        pricer->state.penalty *= PENALTY_GROWTH;
        TRY(ask(pricer, block, GOAL_COST, &answer));
    }
    if (settles(&answer, FEASIBILITY_TOLERANCE))
        *price = (Price){PRICE_FOUND, answer.cost, .violation = answer.violation};
    else
        price->status = answer.status == ANSWER_UNBOUNDED ? PRICE_UNBOUNDED : PRICE_UNKNOWN;
    if (pricer->state.penalty >= LAST_PENALTY)
        pricer->state.penalty = 1;
    return RAVINE_OK;
}
