/* Solves a block, with higher coefficients until no violation is left. */
#include "coordinator/solution/pricer.h"

#include "blocks/engine/coefficient.h"
#include "coordinator/worker/inherit.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <math.h>

/* How closely an iterative kind is to find a block's cost, in natural units. */
#define ACCURACY 1e-8

/* A miss that no point avoids may grow by this factor in the point that is priced. */
#define MISS_GROWTH 10

static void reset_penalty(Pricer *pricer) {
    const Model *model = pricer->worker->task.model;
    pricer->state->penalty = model->units.cost / model->linking_unit;
}

/* The coefficient starts at a natural unit, and stays for the next block of the shape. */
static int take_block(Pricer *pricer, int position) {
    Worker *worker = pricer->worker;
    const Block *block = &worker->task.model->held[position];
    const BlockState *earlier =
        pricer->block && pricer->block->shape == block->shape ? pricer->state : NULL;
    pricer->block = block;
    pricer->state = &worker->blocks[position].state;
    if (earlier)
        pricer->state->penalty = earlier->penalty;
    else
        reset_penalty(pricer);
    TRY(worker_ready_block(worker, position, &pricer->engine));
    const double *interior = worker->task.model->interior;
    if (!block->shape->functions || !interior)
        return RAVINE_OK;
    bool is_interior;
    int flat_rows;
    return engine_anchor(pricer->engine, block, pricer->state, interior, &is_interior, &flat_rows);
}

static int ask(Pricer *pricer, Goal goal, Answer *answer) {
    pricer->goal_changes += goal != pricer->goal;
    pricer->goal = goal;
    Query query = {.goal = goal,
                   .x = pricer->x,
                   .point = pricer->goal_changes + 1,
                   .accuracy = ACCURACY * pricer->worker->task.model->units.cost,
                   .detail = goal == GOAL_FEASIBILITY};
    return engine_solve(pricer->engine, pricer->block, pricer->state, &query, answer);
}

/* Finds the least violation. A positive cut at x proves that no point does without one. */
static int test_feasibility(Pricer *pricer, Price *price) {
    const Shape *shape = pricer->block->shape;
    Answer answer;
    TRY(ask(pricer, GOAL_FEASIBILITY, &answer));
    *price = (Price){.status = PRICE_UNKNOWN, .cost = NAN, .violation = NAN};
    if (answer.status == ANSWER_EMPTY)
        *price = (Price){PRICE_INFEASIBLE, NAN, NAN, .ray = answer.dual};
    if (answer.status != ANSWER_SOLVED)
        return RAVINE_OK;
    double cut = answer.constant;
    for (int j = 0; isfinite(cut) && j < shape->linked; j++)
        cut += answer.slope[j] * pricer->x[shape->link[j]];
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

int pricer_price(Pricer *pricer, int position, Price *price) {
    TRY(take_block(pricer, position));
    Answer answer;
    TRY(ask(pricer, GOAL_COST, &answer));
    double allowed = pricer->block->shape->functions ? FEASIBILITY_TOLERANCE : NOISE_TOLERANCE;
    if (!settles(&answer, allowed)) {
        TRY(test_feasibility(pricer, price));
        if (price->status != PRICE_FOUND)
            return RAVINE_OK;
        /* Where x is feasible only within the tolerance, no coefficient removes the violation. */
        allowed = clamp(MISS_GROWTH * price->violation, allowed, FEASIBILITY_TOLERANCE);
    }
    while (!settles(&answer, allowed) && answer.status == ANSWER_SOLVED &&
           coefficient_raise(pricer->worker->task.model, EVIDENCE_AT_MINIMUM, 0,
                             &pricer->state->penalty))
        TRY(ask(pricer, GOAL_COST, &answer));
    if (settles(&answer, FEASIBILITY_TOLERANCE))
        *price = (Price){PRICE_FOUND, answer.cost, .violation = answer.violation};
    else
        price->status = answer.status == ANSWER_UNBOUNDED ? PRICE_UNBOUNDED : PRICE_UNKNOWN;
    if (!settles(&answer, allowed))
        reset_penalty(pricer);
    return RAVINE_OK;
}
