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
} Bench;

static void bench_open(Bench *bench, Treatment treatment, double penalty) {
    options_init(&bench->options, &bench->context);
    bench->options.treatment = treatment;
    bench->setting = (Setting){&bench->context, &bench->model, &bench->options};
    give_units(&bench->context, &bench->model, &bench->shape);
    cr_assert_eq(program_create(&bench->context, 0, LINKED, NULL, &bench->model.master), RAVINE_OK);
    bench->shape.link = bench->link;
    bench->shape.slots = bench->slots;
    for (int j = 0; j < bench->shape.linked; j++) {
        bench->link[j] = j;
        bench->shape.program.lower[j] = -INFINITY;
        bench->shape.program.upper[j] = INFINITY;
    }
    for (int b = 0; b < BLOCKS; b++) {
        bench->blocks[b] = (Block){.shape = &bench->shape, .values = bench->values[b]};
        bench->states[b].penalty = penalty;
    }
    cr_assert_eq(program_copy(&bench->context, &bench->shape.program, &bench->copy), RAVINE_OK);
    cr_assert_eq(engine_open(&bench->setting, &bench->shape, &bench->engine), RAVINE_OK);
}

static void bench_close(Bench *bench) {
    engine_close(bench->engine);
    units_free(&bench->shape.units);
    program_free(&bench->model.master);
    for (int b = 0; b < BLOCKS; b++)
        linear_kind()->forget(bench->states[b].memory);
    program_free(&bench->shape.program);
    program_free(&bench->copy);
}

/* A random shape in which a number of each kind differs between the blocks. */
static void draw_shape(Bench *bench, Random *random, bool unsolvable) {
    Recipe recipe = {1 + random_below(random, MOST_ROWS),
                     LINKED + random_below(random, 20),
                     random_between(random, 0.1, 0.5),
                     0,
                     random_below(random, 2),
                     unsolvable};
    Program *program = &bench->shape.program;
    *program = random_linear_program(random, recipe);
    bench->shape.linked = LINKED;
    int own = recipe.columns - LINKED, count = sparse_count(&program->matrix);
    int limits[SLOTS] = {recipe.columns, own, own, recipe.rows, recipe.rows, count};
    for (int kind = 0; kind < SLOTS; kind++) {
        if (limits[kind] == 0 || random_below(random, 3) == 0)
            continue;
        bool is_bound = kind == SLOT_LOWER || kind == SLOT_UPPER;
        int s = bench->shape.slot_count++;
        bench->slots[s] =
            (Slot){kind, random_below(random, limits[kind]) + (is_bound ? LINKED : 0)};
        double sign = kind == SLOT_LOWER || kind == SLOT_ROW_LOWER ? -1 : 1;
        for (int b = 0; b < BLOCKS; b++)
            bench->values[b][s] = *slot_address(program, bench->slots[s]) + sign * 0.25 * b;
    }
}

static Answer ask(Bench *bench, int b, Goal goal, const double *x, double margin) {
    Query query = {.goal = goal,
                   .x = x,
                   .point = bench->point += !bench->same_point,
                   .detail = true,
                   .margin = margin};
    Answer answer;
    if (engine_solve(bench->engine, &bench->blocks[b], &bench->states[b], &query, &answer))
        cr_assert_fail("%s", bench->context.message);
    shape_load(&bench->shape, bench->values[b], &bench->copy);
    return answer;
}

/* The least of the last block's true value minus the cut, over a box of x. */
static double least_room(Bench *bench, const Answer *answer) {
    Program *copy = &bench->copy;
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
static double excess_of(const Bench *bench, const double *z, bool largest) {
    const Sparse *shared = &bench->shape.program.matrix;
    double activity[MOST_ROWS] = {0}, squares[MOST_ROWS] = {0}, excess = 0;
    sparse_add_product(&bench->copy.matrix, 1, z, activity);
    for (int j = 0; j < LINKED; j++)
        for (int k = shared->start[j]; k < shared->start[j + 1]; k++)
            squares[shared->index[k]] += pow(shared->value[k] * bench->shape.units.column[j], 2);
    for (int i = 0; i < shared->rows; i++) {
        double miss =
            fmax(bench->copy.row_lower[i] - activity[i], activity[i] - bench->copy.row_upper[i]);
        miss = fmax(0, miss) / (squares[i] > 0 ? sqrt(squares[i]) : 1);
        excess = largest ? fmax(excess, miss) : excess + miss;
    }
    return excess;
}

static const char *judge_solved(Bench *bench, const Answer *answer, const double *x,
                                double penalty) {
    double work[2 * MOST_ROWS], value = answer->cost + penalty * answer->excess;
    double size = 1 + fabs(answer->cost) + vector_norm(LINKED, answer->slope);
    int treatment = bench->options.treatment;
    if (!(fabs(answer->cost - program_objective(&bench->copy, answer->primal)) <= 1e-9 * size))
        return "the cost is not the point's";
    if (!(fabs(answer->violation - program_violation(&bench->copy, answer->primal, work)) <= 1e-9))
        return "the violation is not the point's";
    if (treatment != TREATMENT_CONIC &&
        !(fabs(answer->excess - excess_of(bench, answer->primal, treatment == TREATMENT_MAX)) <=
          1e-7))
        return "the excess is not the point's";
    if (!(fabs(value - answer->constant - vector_dot(LINKED, answer->slope, x)) <=
          1e-8 * size + 1e-11 * penalty * (1 + answer->excess)))
        return "the cut does not touch the value";
    if (!(answer->multiplier <= penalty * (1 + 1e-7) + 1e-12))
        return "the multiplier exceeds the penalty";
    return least_room(bench, answer) >= -1e-8 - 1e-12 * size ? NULL : "the cut is false";
}

static const char *judge(Bench *bench, const Answer *answer, const double *x, double penalty) {
    switch (answer->status) {
    case ANSWER_SOLVED:
        return judge_solved(bench, answer, x, penalty);
    case ANSWER_EMPTY:
        return lagrangian_bound(&bench->copy, NULL, answer->dual) > 0 ? NULL : "no Farkas ray";
    case ANSWER_UNBOUNDED:
        return is_unbounded_ray(&bench->copy, answer->primal) &&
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
        Bench bench = {0};
        double x[LINKED] = {0};
        bool interior;
        draw_shape(&bench, &random, seed % 3 == 0);
        bench_open(&bench, treatment, pow(10, 2 * random_below(&random, 9) - 6));
        for (int b = 0, flat; b < BLOCKS && treatment == TREATMENT_CONIC; b++, anchored += interior)
            cr_assert_eq(engine_anchor(bench.engine, &bench.blocks[b], &bench.states[b], x,
                                       &interior, &flat),
                         RAVINE_OK);
        for (int solve = 0; solve < (seed % 4 ? 4 : 40) * BLOCKS; solve++) {
            int b = solve % BLOCKS;
            bench.same_point = solve > 4 * BLOCKS && solve % 41 > 0;
            if (!bench.same_point)
                x[solve % LINKED] = random_below(&random, 9) / 2.0 - 2;
            if (solve % 5 == 0 && !bench.same_point)
                ask(&bench, b, solve % 2 ? GOAL_FEASIBILITY : GOAL_RECESSION, x, 0.1);
            Answer answer = ask(&bench, b, GOAL_COST, x, 0);
            const char *fault = judge(&bench, &answer, x, bench.states[b].penalty);
            if (fault)
                cr_expect_fail("seed %d, solve %d, penalty %g: %s", seed, solve,
                               bench.states[b].penalty, fault);
            seen[answer.status]++;
        }
        bench_close(&bench);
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
static void open_small(Bench *bench, Treatment treatment, double penalty) {
    Entry items[] = {{0, 0, -1}, {0, 1, 1}, {1, 0, -1}, {1, 2, 1}, {2, 0, 2}, {2, 2, -2}};
    Program *program = &bench->shape.program;
    cr_assert_eq(
        program_create(&bench->context, 3, 3, &(Entries){COUNT_OF(items), 0, items}, program),
        RAVINE_OK);
    vector_fill(3, 0, program->row_upper);
    program->cost[1] = -2;
    program->cost[2] = program->lower[1] = 1;
    bench->shape.linked = 1;
    bench_open(bench, treatment, penalty);
}

#define NEAR(a, b) (fabs((a) - (b)) < 1e-9)

Test(linear, an_unbounded_block_is_raised_within_the_call) {
    Bench bench = {0};
    open_small(&bench, TREATMENT_SUM, 1e-6);
    Answer answer = ask(&bench, 0, GOAL_COST, (double[]){3}, 0);
    cr_assert(answer.status == ANSWER_SOLVED && NEAR(answer.cost, -3) && NEAR(answer.slope[0], -1));
    cr_assert(bench.states[0].penalty >= 2 && bench.states[0].penalty <= 40);
    bench_close(&bench);
}

Test(linear, each_goal_has_its_own_value) {
    Bench bench = {0};
    open_small(&bench, TREATMENT_MAX, 10);
    Answer answer = ask(&bench, 0, GOAL_FEASIBILITY, (double[]){0.25}, 0.5);
    cr_assert(answer.cost == 0 && NEAR(answer.excess, 1.25), "opposed rows get no margin");
    cr_assert(NEAR(answer.constant, 1.5) && NEAR(answer.slope[0], -1));
    answer = ask(&bench, 0, GOAL_RECESSION, (double[]){-1}, 0);
    cr_assert(NEAR(answer.cost, -1) && NEAR(answer.excess, 1) && NEAR(answer.constant, 0));
    bench_close(&bench);
}

Test(linear, the_conic_excess_is_the_gauge_less_one_and_survives_a_move) {
    Bench bench = {0};
    bool interior;
    int flat;
    open_small(&bench, TREATMENT_CONIC, 10);
    cr_assert_eq(
        engine_anchor(bench.engine, bench.blocks, bench.states, (double[]){1}, &interior, &flat),
        RAVINE_OK);
    cr_assert(!interior && flat == 3);
    cr_assert_eq(
        engine_anchor(bench.engine, bench.blocks, bench.states, (double[]){1.25}, &interior, &flat),
        RAVINE_OK);
    cr_assert(interior && flat == 2);
    Bytes bytes = {0};
    engine_pack(bench.engine, bench.states[0].memory, &bytes);
    Cursor cursor = cursor_open(&bytes);
    cr_assert_eq(engine_unpack(bench.engine, &cursor, &bench.states[1].memory), RAVINE_OK);
    Answer answer = ask(&bench, 1, GOAL_COST, (double[]){0.5}, 0);
    cr_assert(NEAR(answer.excess, 2) && NEAR(answer.retreat, 1.0 / 3));
    bytes.size--;
    cursor = cursor_open(&bytes);
    cr_assert_eq(engine_unpack(bench.engine, &cursor, &bench.states[2].memory), RAVINE_BAD_INPUT);
    bytes_free(&bytes);
    bench_close(&bench);
}

Test(linear, crossed_bounds_prove_a_block_empty) {
    for (int treatment = TREATMENT_SUM; treatment <= TREATMENT_CONIC; treatment++) {
        Bench bench = {.shape.slot_count = 2,
                       .slots = {{SLOT_UPPER, 1}, {SLOT_ROW_LOWER, 0}},
                       .values = {{0, -1}, {5, 1}, {5, -1}}};
        open_small(&bench, treatment, 10);
        for (int b = 0; b < 3; b++)
            cr_assert_eq(ask(&bench, b, GOAL_COST, (double[]){2}, 0).status,
                         b < 2 ? ANSWER_EMPTY : ANSWER_SOLVED);
        bench_close(&bench);
    }
}

Test(linear, the_floor_is_the_least_cost_within_bounds) {
    Bench bench = {.shape.slot_count = 2,
                   .slots = {{SLOT_UPPER, 1}, {SLOT_LOWER, 2}},
                   .values = {{4, 3}, {INFINITY, 3}}};
    open_small(&bench, TREATMENT_SUM, 10);
    cr_assert(engine_floor(bench.engine, &bench.blocks[0]) == -5);
    cr_assert(engine_floor(bench.engine, &bench.blocks[1]) == -INFINITY);
    bench_close(&bench);
}
