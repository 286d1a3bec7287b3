/* Quadratic blocks under each treatment, and the distance treatment of both polyhedral kinds. */
#include "blocks/engine/engine.h"
#include "core/base/memory.h"
#include "core/linalg/vector.h"
#include "core/project/qp.h"
#include "tests/support/convex.h"
#include "tests/support/units.h"

#include <criterion/criterion.h>
#include <math.h>

enum { LINKED = 2, MOST = 32 };

typedef struct {
    Context context;
    Options options;
    Model model;
    Setting setting;
    Shape shape;
    Block block;
    BlockState state;
    Engine *engine;
    int link[LINKED], point;
} ConvexRig;

/* Takes over `program`, whose first columns become the linking ones. */
static void rig_open(ConvexRig *rig, Program program, Treatment treatment, double penalty) {
    *rig = (ConvexRig){.state.penalty = penalty, .link = {0, 1}};
    options_init(&rig->options, &rig->context);
    rig->options.treatment = treatment;
    vector_fill(LINKED, -INFINITY, program.lower);
    vector_fill(LINKED, INFINITY, program.upper);
    rig->shape = (Shape){.kind = program_is_quadratic(&program) ? KIND_QUADRATIC : KIND_LINEAR,
                         .program = program,
                         .linked = LINKED,
                         .link = rig->link};
    rig->block.shape = &rig->shape;
    rig->setting = (Setting){&rig->context, &rig->model, &rig->options};
    give_units(&rig->context, &rig->model, &rig->shape);
    cr_assert_eq(program_create(&rig->context, 0, LINKED, NULL, &rig->model.master), RAVINE_OK);
    cr_assert_eq(engine_open(&rig->setting, &rig->shape, &rig->engine), RAVINE_OK);
}

static void rig_close(ConvexRig *rig) {
    engine_close(rig->engine);
    kind_of(&rig->shape, rig->options.treatment)->forget(rig->state.memory);
    units_free(&rig->shape.units);
    program_free(&rig->shape.program);
    program_free(&rig->model.master);
}

static Answer rig_ask(ConvexRig *rig, Goal goal, const double *x) {
    Query query = {.goal = goal, .x = x, .point = ++rig->point, .detail = true};
    Answer answer;
    cr_assert_eq(engine_solve(rig->engine, &rig->block, &rig->state, &query, &answer), 0);
    return answer;
}

static double value_of(const ConvexRig *rig, const Answer *answer) {
    cr_assert_eq(answer->status, ANSWER_SOLVED);
    return answer->cost + rig->state.penalty * answer->excess;
}

/* min cost y + curve (y - x1)^2 / 2 with x1 + x2 <= y, 0 <= y <= most. */
static Program small_block(double cost, double curve, double most) {
    Context context = {0};
    Program program;
    Entries matrix = {3, 3, (Entry[]){{0, 0, -1}, {0, 1, -1}, {0, 2, 1}}};
    Entries hessian = {4, 4,
                       (Entry[]){{0, 0, curve}, {0, 2, -curve}, {2, 0, -curve}, {2, 2, curve}}};
    cr_assert_eq(program_create(&context, 1, 3, &matrix, &program), RAVINE_OK);
    if (curve > 0)
        cr_assert_eq(sparse_from_entries(&context, 3, 3, &hessian, &program.hessian), RAVINE_OK);
    program.cost[2] = cost;
    program.row_lower[0] = program.lower[2] = 0;
    program.upper[2] = most;
    return program;
}

static void expect_near(double value, double expected) {
    cr_assert_leq(fabs(value - expected), 1e-9, "%.12g, not %.12g", value, expected);
}

Test(quadratic, slope_has_the_cross_terms) {
    ConvexRig rig;
    rig_open(&rig, small_block(1, 2, INFINITY), TREATMENT_SUM, 100);
    /* With y = x1 + x2 the value is x1 + x2 + x2^2. */
    Answer answer = rig_ask(&rig, GOAL_COST, (double[]){1, 3});
    expect_near(value_of(&rig, &answer), 13);
    expect_near(answer.slope[0], 1);
    expect_near(answer.slope[1], 7);
    expect_near(answer.constant, -9);
    rig_close(&rig);
}

Test(quadratic, optimum_at_the_origin_under_a_high_penalty) {
    ConvexRig rig;
    Program program = small_block(0, 1e-3, INFINITY);
    program.lower[2] = -INFINITY;
    rig_open(&rig, program, TREATMENT_SUM, 1e4);
    Answer answer = rig_ask(&rig, GOAL_COST, (double[]){0, -0.01});
    expect_near(value_of(&rig, &answer), 0);
    expect_near(answer.constant, 0);
    rig_close(&rig);
}

Test(quadratic, recession_keeps_to_the_null_space_of_the_hessian) {
    ConvexRig rig;
    rig_open(&rig, small_block(-1, 2, INFINITY), TREATMENT_SUM, 100);
    Answer answer = rig_ask(&rig, GOAL_RECESSION, (double[]){1, -1});
    expect_near(value_of(&rig, &answer), -1);
    answer = rig_ask(&rig, GOAL_RECESSION, (double[]){0, 1});
    cr_assert_gt(answer.excess, 0.1);
    rig_close(&rig);
}

Test(quadratic, memory_survives_a_move) {
    ConvexRig rig;
    Bytes bytes = {0};
    rig_open(&rig, small_block(1, 2, 5), TREATMENT_SUM, 100);
    double cold = rig_ask(&rig, GOAL_COST, (double[]){1, 3}).work;
    engine_pack(rig.engine, rig.state.memory, &bytes);
    kind_of(&rig.shape, TREATMENT_SUM)->forget(rig.state.memory);
    engine_close(rig.engine);
    cr_assert_eq(engine_open(&rig.setting, &rig.shape, &rig.engine), RAVINE_OK);
    Cursor cursor = cursor_open(&bytes);
    cr_assert_eq(engine_unpack(rig.engine, &cursor, &rig.state.memory), RAVINE_OK);
    Answer answer = rig_ask(&rig, GOAL_COST, (double[]){1, 2});
    expect_near(value_of(&rig, &answer), 7);
    cr_assert_lt(answer.work, cold / 2);
    bytes_free(&bytes);
    rig_close(&rig);
}

Test(distance, is_measured_in_scaled_variables) {
    ConvexRig rig;
    rig_open(&rig, small_block(0, 0, 2), TREATMENT_DISTANCE, 10);
    /* In x / scale the domain is u1 + 2 u2 <= 2. */
    Answer answer = rig_ask(&rig, GOAL_COST, (double[]){3, 4});
    expect_near(answer.multiplier, 10);
    expect_near(answer.slope[0], answer.slope[1]);
    expect_near(answer.constant, -2 * answer.slope[0]);
    /* On the boundary, the block's own slope may add to the normal. */
    cr_assert_geq(value_of(&rig, &answer), 10 * 5 / sqrt(5) - 1e-9);
    expect_near(answer.tangent[0], 2);
    expect_near(answer.tangent[1], 0);
    rig_close(&rig);
}

Test(distance, charges_nothing_inside_the_domain_however_low_the_penalty) {
    ConvexRig rig;
    rig_open(&rig, small_block(50, 0, 2), TREATMENT_DISTANCE, 1e-6);
    Answer answer = rig_ask(&rig, GOAL_COST, (double[]){0.5, 1});
    expect_near(value_of(&rig, &answer), 75);
    expect_near(answer.violation, 0);
    cr_assert_eq(rig.state.penalty, 1e-6);
    rig_close(&rig);
}

Test(distance, coefficient_rises_to_the_multipliers_on_the_boundary) {
    ConvexRig rig;
    rig_open(&rig, small_block(50, 0, 2), TREATMENT_DISTANCE, 1e-6);
    Answer answer = rig_ask(&rig, GOAL_COST, (double[]){3, 4});
    expect_near(answer.cost, 100);
    /* So the excess stays near the distance, as the penalty rules expect. */
    cr_assert(answer.excess >= sqrt(5) && answer.excess <= 2 * sqrt(5) + 1e-9);
    rig_close(&rig);
}

Test(distance, proves_an_empty_domain) {
    ConvexRig rig;
    Program program;
    Entries rows = {4, 4, (Entry[]){{0, 0, 1}, {0, 2, 1}, {1, 0, 2}, {1, 2, 2}}};
    cr_assert_eq(program_create(&(Context){0}, 2, 3, &rows, &program), RAVINE_OK);
    program.row_lower[0] = program.row_upper[1] = 1;
    rig_open(&rig, program, TREATMENT_DISTANCE, 1);
    Answer answer = rig_ask(&rig, GOAL_COST, (double[]){0, 0});
    cr_assert_eq(answer.status, ANSWER_EMPTY);
    cr_assert_gt(farkas_value(&rig.shape.program, answer.dual), 0);
    rig_close(&rig);
}

/* The least of the block's cost minus the cut, over x in a box and y: no less than 0 if it is true.
 */
static double least_slack(ConvexRig *rig, const Answer *answer) {
    Program program;
    Qp *qp;
    QpResult result;
    cr_assert_eq(program_copy(&rig->context, &rig->shape.program, &program), RAVINE_OK);
    vector_add(LINKED, -1, answer->slope, program.cost);
    vector_fill(LINKED, -100, program.lower);
    vector_fill(LINKED, 100, program.upper);
    cr_assert_eq(qp_create(&rig->context, &program, &qp), RAVINE_OK);
    cr_assert_eq(qp_solve(qp, NULL, &result), RAVINE_OK);
    cr_assert_leq(result.violation, 1e-9);
    qp_destroy(qp);
    program_free(&program);
    return result.objective - answer->constant;
}

static void check_random_blocks(Treatment treatment, int rank) {
    int violated = 0;
    for (int seed = 0; seed < 24; seed++) {
        ConvexRig rig;
        Random random = random_stream((uint64_t)seed, 5);
        Recipe recipe = {.rows = 12, .columns = 10, .row_length = 4, .rank = rank};
        rig_open(&rig, random_convex_program(&random, recipe), treatment, pow(10, seed % 6 - 3));
        for (int query = 0; query < 4; query++) {
            double x[] = {5 * random_normal(&random), 5 * random_normal(&random)}, work[MOST];
            Answer answer = rig_ask(&rig, GOAL_COST, x);
            double value = value_of(&rig, &answer), size = 1 + fabs(value) + fabs(answer.constant);
            const Program *program = &rig.shape.program;
            expect_near(vector_distance(LINKED, x, answer.primal), 0);
            expect_near((answer.cost - program_objective(program, answer.primal)) / size, 0);
            expect_near(answer.violation, program_violation(program, answer.primal, work));
            expect_near((value - answer.constant - vector_dot(LINKED, answer.slope, x)) / size, 0);
            cr_assert_geq(least_slack(&rig, &answer), -1e-8 * size, "seed %d", seed);
            violated += answer.violation > 1e-6;
        }
        rig_close(&rig);
    }
    cr_assert_geq(violated, 30);
}

Test(quadratic, cuts_are_true_and_touch) {
    check_random_blocks(TREATMENT_SUM, 4);
    check_random_blocks(TREATMENT_MAX, 4);
}

Test(distance, cuts_are_true_and_touch) {
    check_random_blocks(TREATMENT_DISTANCE, 0);
    check_random_blocks(TREATMENT_DISTANCE, 4);
}
