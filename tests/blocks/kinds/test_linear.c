/* Values, cuts and proofs of linear blocks, under each treatment and goal. */
#include "blocks/engine/engine.h"
#include "blocks/kinds/linear.h"

#include "core/base/memory.h"
#include "core/linalg/vector.h"
#include "tests/support/linear.h"
#include "tests/support/units.h"

#include <criterion/criterion.h>
#include <math.h>

#ifndef SEEDS
#define SEEDS 60
#endif

enum { LINKED = 3, BLOCKS = 4, SLOTS = 6, MOST_ROWS = 16 };

/* A few blocks of one shape with an engine, and a copy of the program for the judge. */
typedef struct {
    Context context;
    Options options;
    Model model;
    Setting setting;
    Shape shape;
    int link[LINKED], point;
    bool same_point; /* as the last query */
    double values[BLOCKS][SLOTS];
    Slot slots[SLOTS];
    Block blocks[BLOCKS];
    BlockState states[BLOCKS];
    Program copy;
    Engine *engine;
} LinearRig;

static void bench_open(LinearRig *rig, Treatment treatment, double penalty) {
    options_init(&rig->options, &rig->context);
    rig->options.treatment = treatment;
    rig->setting = (Setting){&rig->context, &rig->model, &rig->options};
    give_units(&rig->context, &rig->model, &rig->shape);
    cr_assert_eq(program_create(&rig->context, 0, LINKED, NULL, &rig->model.master), RAVINE_OK);
    rig->shape.link = rig->link;
    rig->shape.slots = rig->slots;
    for (int j = 0; j < rig->shape.linked; j++) {
        rig->link[j] = j;
        rig->shape.program.lower[j] = -INFINITY;
        rig->shape.program.upper[j] = INFINITY;
    }
    for (int b = 0; b < BLOCKS; b++) {
        rig->blocks[b] = (Block){.shape = &rig->shape, .values = rig->values[b]};
        rig->states[b].penalty = penalty;
    }
    cr_assert_eq(program_copy(&rig->context, &rig->shape.program, &rig->copy), RAVINE_OK);
    cr_assert_eq(engine_open(&rig->setting, &rig->shape, &rig->engine), RAVINE_OK);
}

static void bench_close(LinearRig *rig) {
    engine_close(rig->engine);
    units_free(&rig->shape.units);
    program_free(&rig->model.master);
    for (int b = 0; b < BLOCKS; b++)
        linear_kind()->forget(rig->states[b].memory);
    program_free(&rig->shape.program);
    program_free(&rig->copy);
}

/* A random shape in which a number of each kind differs between the blocks. */
static void draw_shape(LinearRig *rig, Random *random, bool unsolvable) {
    Recipe recipe = {1 + random_below(random, MOST_ROWS),
                     LINKED + random_below(random, 20),
                     random_between(random, 0.1, 0.5),
                     0,
                     random_below(random, 2),
                     unsolvable};
    Program *program = &rig->shape.program;
    *program = random_linear_program(random, recipe);
    rig->shape.linked = LINKED;
    int own = recipe.columns - LINKED, count = sparse_count(&program->matrix);
    int limits[SLOTS] = {recipe.columns, own, own, recipe.rows, recipe.rows, count};
    for (int kind = 0; kind < SLOTS; kind++) {
        if (limits[kind] == 0 || random_below(random, 3) == 0)
            continue;
        bool is_bound = kind == SLOT_LOWER || kind == SLOT_UPPER;
        int s = rig->shape.slot_count++;
        rig->slots[s] = (Slot){kind, random_below(random, limits[kind]) + (is_bound ? LINKED : 0)};
        double sign = kind == SLOT_LOWER || kind == SLOT_ROW_LOWER ? -1 : 1;
        for (int b = 0; b < BLOCKS; b++)
            rig->values[b][s] = *slot_address(program, rig->slots[s]) + sign * 0.25 * b;
    }
}

static Answer ask(LinearRig *rig, int b, Goal goal, const double *x, double margin) {
    Query query = {.goal = goal,
                   .x = x,
                   .point = rig->point += !rig->same_point,
                   .detail = true,
                   .margin = margin};
    Answer answer;
    if (engine_solve(rig->engine, &rig->blocks[b], &rig->states[b], &query, &answer))
        cr_assert_fail("%s", rig->context.message);
    shape_load(&rig->shape, rig->values[b], &rig->copy);
    return answer;
}

/* The least of the last block's true value minus the cut, over a box of x. */
static double least_room(LinearRig *rig, const Answer *answer) {
    Program *copy = &rig->copy;
    double cost[LINKED];
    for (int j = 0; j < LINKED; j++) {
        cost[j] = copy->cost[j];
        copy->cost[j] -= answer->slope[j];
        copy->lower[j] = -(copy->upper[j] = 10);
    }
    double room = linear_optimum(copy) - answer->constant;
    vector_copy(LINKED, cost, copy->cost);
    vector_fill(LINKED, -INFINITY, copy->lower);
    vector_fill(LINKED, INFINITY, copy->upper);
    return room;
}

/* The sum or the largest of the rows' misses over the norms of their scaled x parts. */
static double excess_of(const LinearRig *rig, const double *z, bool largest) {
    const Sparse *shared = &rig->shape.program.matrix;
    double activity[MOST_ROWS] = {0}, squares[MOST_ROWS] = {0}, excess = 0;
    sparse_add_product(&rig->copy.matrix, 1, z, activity);
    for (int j = 0; j < LINKED; j++)
        for (int k = shared->start[j]; k < shared->start[j + 1]; k++)
            squares[shared->index[k]] += pow(shared->value[k] * rig->shape.units.column[j], 2);
    for (int i = 0; i < shared->rows; i++) {
        double miss =
            fmax(rig->copy.row_lower[i] - activity[i], activity[i] - rig->copy.row_upper[i]);
        miss = fmax(0, miss) / (squares[i] > 0 ? sqrt(squares[i]) : 1);
        excess = largest ? fmax(excess, miss) : excess + miss;
    }
    return excess;
}

static const char *judge_solved(LinearRig *rig, const Answer *answer, const double *x,
                                double penalty) {
    double work[2 * MOST_ROWS], value = answer->cost + penalty * answer->excess;
    double size = 1 + fabs(answer->cost) + vector_norm(LINKED, answer->slope);
    int treatment = rig->options.treatment;
    if (!(fabs(answer->cost - program_objective(&rig->copy, answer->primal)) <= 1e-9 * size))
        return "the cost is not the point's";
    if (!(fabs(answer->violation - program_violation(&rig->copy, answer->primal, work)) <= 1e-9))
        return "the violation is not the point's";
    if (treatment != TREATMENT_CONIC &&
        !(fabs(answer->excess - excess_of(rig, answer->primal, treatment == TREATMENT_MAX)) <=
          1e-7))
        return "the excess is not the point's";
    if (!(fabs(value - answer->constant - vector_dot(LINKED, answer->slope, x)) <=
          1e-8 * size + 1e-11 * penalty * (1 + answer->excess)))
        return "the cut does not touch the value";
    if (!(answer->multiplier <= penalty * (1 + 1e-7) + 1e-12))
        return "the multiplier exceeds the penalty";
    return least_room(rig, answer) >= -1e-8 - 1e-12 * size ? NULL : "the cut is false";
}

static const char *judge(LinearRig *rig, const Answer *answer, const double *x, double penalty) {
    switch (answer->status) {
    case ANSWER_SOLVED:
        return judge_solved(rig, answer, x, penalty);
    case ANSWER_EMPTY:
        return lagrangian_bound(&rig->copy, NULL, answer->dual) > 0 ? NULL : "no Farkas ray";
    case ANSWER_UNBOUNDED:
        return is_unbounded_ray(&rig->copy, answer->primal) &&
                       vector_max_norm(LINKED, answer->primal) == 0
                   ? NULL
                   : "no unbounded ray";
    default:
        return "the solve failed";
    }
}

static void try_random_blocks(Treatment treatment) {
    int seen[ANSWER_FAILED + 1] = {0}, anchored = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
        Random random = random_stream(treatment, seed);
        LinearRig rig = {0};
        double x[LINKED] = {0};
        bool interior;
        draw_shape(&rig, &random, seed % 3 == 0);
        bench_open(&rig, treatment, pow(10, 2 * random_below(&random, 9) - 6));
        for (int b = 0, flat; b < BLOCKS && treatment == TREATMENT_CONIC; b++, anchored += interior)
            cr_assert_eq(
                engine_anchor(rig.engine, &rig.blocks[b], &rig.states[b], x, &interior, &flat),
                RAVINE_OK);
        for (int solve = 0; solve < (seed % 4 ? 4 : 40) * BLOCKS; solve++) {
            int b = solve % BLOCKS;
            rig.same_point = solve > 4 * BLOCKS && solve % 41 > 0;
            if (!rig.same_point)
                x[solve % LINKED] = random_below(&random, 9) / 2.0 - 2;
            if (solve % 5 == 0 && !rig.same_point)
                ask(&rig, b, solve % 2 ? GOAL_FEASIBILITY : GOAL_RECESSION, x, 0.1);
            Answer answer = ask(&rig, b, GOAL_COST, x, 0);
            const char *fault = judge(&rig, &answer, x, rig.states[b].penalty);
            if (fault)
                cr_expect_fail("seed %d, solve %d, penalty %g: %s", seed, solve,
                               rig.states[b].penalty, fault);
            seen[answer.status]++;
        }
        bench_close(&rig);
    }
    cr_assert(seen[ANSWER_SOLVED] > 0 && seen[ANSWER_EMPTY] > 0 && seen[ANSWER_UNBOUNDED] > 0);
    cr_assert(treatment != TREATMENT_CONIC || anchored > 0);
}

Test(linear, random_blocks_give_true_cuts_under_sum) {
    try_random_blocks(TREATMENT_SUM);
}

Test(linear, random_blocks_give_true_cuts_under_max) {
    try_random_blocks(TREATMENT_MAX);
}

Test(linear, random_blocks_give_true_cuts_under_conic) {
    try_random_blocks(TREATMENT_CONIC);
}

/* Minimise -2 y + w with y <= x, y >= 1 and w = x, the last as two opposed rows. */
static void open_small(LinearRig *rig, Treatment treatment, double penalty) {
    Entry items[] = {{0, 0, -1}, {0, 1, 1}, {1, 0, -1}, {1, 2, 1}, {2, 0, 2}, {2, 2, -2}};
    Program *program = &rig->shape.program;
    cr_assert_eq(
        program_create(&rig->context, 3, 3, &(Entries){COUNT_OF(items), 0, items}, program),
        RAVINE_OK);
    vector_fill(3, 0, program->row_upper);
    program->cost[1] = -2;
    program->cost[2] = program->lower[1] = 1;
    rig->shape.linked = 1;
    bench_open(rig, treatment, penalty);
}

#define NEAR(a, b) (fabs((a) - (b)) < 1e-9)

Test(linear, an_unbounded_block_is_raised_within_the_call) {
    LinearRig rig = {0};
    open_small(&rig, TREATMENT_SUM, 1e-6);
    Answer answer = ask(&rig, 0, GOAL_COST, (double[]){3}, 0);
    cr_assert(answer.status == ANSWER_SOLVED && NEAR(answer.cost, -3) && NEAR(answer.slope[0], -1));
    cr_assert(rig.states[0].penalty >= 2 && rig.states[0].penalty <= 40);
    bench_close(&rig);
}

Test(linear, each_goal_has_its_own_value) {
    LinearRig rig = {0};
    open_small(&rig, TREATMENT_MAX, 10);
    Answer answer = ask(&rig, 0, GOAL_FEASIBILITY, (double[]){0.25}, 0.5);
    cr_assert(answer.cost == 0 && NEAR(answer.excess, 1.25), "opposed rows get no margin");
    cr_assert(NEAR(answer.constant, 1.5) && NEAR(answer.slope[0], -1));
    answer = ask(&rig, 0, GOAL_RECESSION, (double[]){-1}, 0);
    cr_assert(NEAR(answer.cost, -1) && NEAR(answer.excess, 1) && NEAR(answer.constant, 0));
    bench_close(&rig);
}

Test(linear, the_conic_excess_is_the_gauge_less_one_and_survives_a_move) {
    LinearRig rig = {0};
    bool interior;
    int flat;
    open_small(&rig, TREATMENT_CONIC, 10);
    cr_assert_eq(engine_anchor(rig.engine, rig.blocks, rig.states, (double[]){1}, &interior, &flat),
                 RAVINE_OK);
    cr_assert(!interior && flat == 3);
    cr_assert_eq(
        engine_anchor(rig.engine, rig.blocks, rig.states, (double[]){1.25}, &interior, &flat),
        RAVINE_OK);
    cr_assert(interior && flat == 2);
    Bytes bytes = {0};
    engine_pack(rig.engine, rig.states[0].memory, &bytes);
    Cursor cursor = cursor_open(&bytes);
    cr_assert_eq(engine_unpack(rig.engine, &cursor, &rig.states[1].memory), RAVINE_OK);
    Answer answer = ask(&rig, 1, GOAL_COST, (double[]){0.5}, 0);
    cr_assert(NEAR(answer.excess, 2) && NEAR(answer.retreat, 1.0 / 3));
    bytes.size--;
    cursor = cursor_open(&bytes);
    cr_assert_eq(engine_unpack(rig.engine, &cursor, &rig.states[2].memory), RAVINE_BAD_INPUT);
    bytes_free(&bytes);
    bench_close(&rig);
}

Test(linear, crossed_bounds_prove_a_block_empty) {
    for (int treatment = TREATMENT_SUM; treatment <= TREATMENT_CONIC; treatment++) {
        LinearRig rig = {.shape.slot_count = 2,
                         .slots = {{SLOT_UPPER, 1}, {SLOT_ROW_LOWER, 0}},
                         .values = {{0, -1}, {5, 1}, {5, -1}}};
        open_small(&rig, treatment, 10);
        for (int b = 0; b < 3; b++)
            cr_assert_eq(ask(&rig, b, GOAL_COST, (double[]){2}, 0).status,
                         b < 2 ? ANSWER_EMPTY : ANSWER_SOLVED);
        bench_close(&rig);
    }
}

Test(linear, the_floor_is_the_least_cost_within_bounds) {
    LinearRig rig = {.shape.slot_count = 2,
                     .slots = {{SLOT_UPPER, 1}, {SLOT_LOWER, 2}},
                     .values = {{4, 3}, {INFINITY, 3}}};
    open_small(&rig, TREATMENT_SUM, 10);
    cr_assert(engine_floor(rig.engine, &rig.blocks[0]) == -5);
    cr_assert(engine_floor(rig.engine, &rig.blocks[1]) == -INFINITY);
    bench_close(&rig);
}
