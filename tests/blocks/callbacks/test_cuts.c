/* Cuts of callback blocks, judged by value functions that are known in closed form or by an LP. */
#include "tests/blocks/callbacks/rig.h"
#include "tests/support/linear.h"

#include <stdlib.h>

#ifndef SEEDS
#define SEEDS 6
#endif

static int kinked(void *data, const double *x, const double *y, double *value, double *x_slope,
                  double *y_slope) {
    (void)data;
    *value = fabs(*x - *y) + fabs(*y) / 2;
    *x_slope = copysign(1, *x - *y);
    *y_slope = copysign(0.5, *y) - *x_slope;
    return 0;
}

/* Every subgradient that `kinked` gives has the slope 1 or -1 in x. */
Test(cuts, slope_is_the_value_functions_and_not_the_objectives) {
    CallbackRig rig;
    ravine_model *model = rig_start(&rig, 1, TREATMENT_SUM, 1);
    ravine_add_variables(model, 0, 1, NULL, NULL, NULL, NULL);
    ravine_set_callbacks(model, 0, 1, NULL, kinked, 0, NULL, NULL);
    const double points[] = {3, -2, 0, 1e4, 1e-3};
    for (int i = 0; i < 5; i++) {
        Answer answer = rig_ask(&rig, (Query){.x = &points[i]});
        cr_assert(fabs(answer.cost - fabs(points[i]) / 2) <= ACCURACY);
        cr_assert(fabs(answer.constant) <= ACCURACY);
        cr_assert(fabs(answer.slope[0]) <= 0.5 + 1e-12);
        cr_assert(cut_at(&rig, &answer, &points[i]) >= answer.cost - ACCURACY);
    }
    rig_stop(&rig);
}

enum { SIZE = 6 };

/* sum_j weight_j (y_j - aim_j)^2 subject to y_j^2 <= x_j, with y free. */
typedef struct {
    double weight[SIZE], aim[SIZE];
    bool fenced;
} Bowl;

static int bowl_objective(void *data, const double *x, const double *y, double *value,
                          double *x_slope, double *y_slope) {
    (void)x_slope;
    const Bowl *bowl = data;
    *value = 0;
    for (int j = 0; j < SIZE; j++) {
        if (bowl->fenced && y[j] * y[j] - x[j] > 0)
            abort();
        *value += bowl->weight[j] * pow(y[j] - bowl->aim[j], 2);
        y_slope[j] = 2 * bowl->weight[j] * (y[j] - bowl->aim[j]);
    }
    return 0;
}

static int bowl_constraint(void *data, int j, const double *x, const double *y, double *value,
                           double *x_slope, double *y_slope) {
    (void)data;
    *value = fabs(y[j]) > 50 ? INFINITY : y[j] * y[j] - x[j];
    x_slope[j] = -1;
    y_slope[j] = 2 * y[j];
    return 0;
}

static double bowl_value(const Bowl *bowl, const double *x) {
    double value = 0;
    for (int j = 0; j < SIZE; j++)
        value += bowl->weight[j] * pow(fmax(0, fabs(bowl->aim[j]) - sqrt(x[j])), 2);
    return value;
}

static void draw(Random *random, double low, double high, double *array) {
    for (int j = 0; j < SIZE; j++)
        array[j] = random_between(random, low, high);
}

static void start_bowl(CallbackRig *rig, Bowl *bowl, Random *random, Treatment treatment,
                       double penalty) {
    draw(random, 0.1, 3, bowl->weight);
    draw(random, -3, 3, bowl->aim);
    bowl->fenced = treatment == TREATMENT_CONIC;
    ravine_model *model = rig_start(rig, SIZE, treatment, penalty);
    ravine_add_variables(model, 0, SIZE, NULL, NULL, NULL, NULL);
    ravine_set_callbacks(model, 0, SIZE, NULL, bowl_objective, SIZE, bowl_constraint, bowl);
}

static void judge_bowl_cut(const CallbackRig *rig, const Answer *answer, const Bowl *bowl,
                           Random *random) {
    for (int probe = 0; probe < 20; probe++) {
        double x[SIZE];
        draw(random, 0, 10, x);
        cr_assert(cut_at(rig, answer, x) <= bowl_value(bowl, x) + 1e-10);
    }
}

static void check_bowls(Treatment treatment) {
    for (int seed = 0; seed < SEEDS; seed++) {
        Random random = random_stream(1, seed);
        CallbackRig rig;
        Bowl bowl;
        start_bowl(&rig, &bowl, &random, treatment, seed % 2 ? 1e6 : 1e3);
        rig.options.check_subgradients = seed % 3 == 0;
        for (int sweep = 0; sweep < 4; sweep++) {
            double x[SIZE];
            draw(&random, 0.2, 6, x);
            Answer answer = rig_ask(&rig, (Query){.x = x});
            double truth = bowl_value(&bowl, x), cut = cut_at(&rig, &answer, x);
            cr_assert(cut <= truth + 1e-10 && cut >= truth - 10 * ACCURACY, "seed %d: %g", seed,
                      cut - truth);
            cr_assert(fabs(value_of(&rig, &answer) - truth) <= 10 * ACCURACY, "seed %d", seed);
            cr_assert(answer.violation <= 1e-7);
            judge_bowl_cut(&rig, &answer, &bowl, &random);
        }
        rig_stop(&rig);
    }
}

Test(cuts, curved_under_sum) {
    check_bowls(TREATMENT_SUM);
}

Test(cuts, curved_under_max) {
    check_bowls(TREATMENT_MAX);
}

Test(cuts, conic_never_calls_the_objective_outside_its_set) {
    check_bowls(TREATMENT_CONIC);
}

Test(cuts, a_retreat_is_exactly_feasible) {
    for (int treatment = TREATMENT_SUM; treatment <= TREATMENT_CONIC; treatment++) {
        Random random = random_stream(2, treatment);
        CallbackRig rig;
        Bowl bowl;
        start_bowl(&rig, &bowl, &random, treatment, 100);
        rig.options.penalty_rule = RULE_FIXED;
        double x0[SIZE], x[SIZE];
        draw(&random, 2, 3, x0);
        draw(&random, -1, 1, x);
        cr_assert(rig_anchor(&rig, x0));
        Answer answer = rig_ask(&rig, (Query){.x = x});
        judge_bowl_cut(&rig, &answer, &bowl, &random);
        double share = answer.retreat;
        cr_assert(answer.violation > 0 && share > 0 && share < 1);
        cr_assert_eq(rig.state.penalty, 100);
        for (int j = 0; j < SIZE; j++)
            x[j] = x0[j] + share * (x[j] - x0[j]);
        answer = rig_ask(&rig, (Query){.x = x, .retreat = share});
        cr_assert(answer.violation == 0 && answer.cost >= bowl_value(&bowl, x));
        rig_stop(&rig);
    }
}

Test(cuts, laptins_test_raises_a_penalty_that_lets_the_point_rest_outside) {
    for (int treatment = TREATMENT_SUM; treatment <= TREATMENT_CONIC; treatment++) {
        Random random = random_stream(3, 0);
        CallbackRig rig;
        Bowl bowl;
        start_bowl(&rig, &bowl, &random, treatment, 1e-4);
        double x[SIZE];
        draw(&random, 0.5, 1, x);
        rig.options.penalty_rule = RULE_LAPTIN;
        cr_assert(rig_anchor(&rig, x));
        Answer answer = rig_ask(&rig, (Query){.x = x});
        cr_assert(answer.violation <= 1e-7);
        cr_assert(fabs(answer.cost - bowl_value(&bowl, x)) <= 1e-5);
        cr_assert(rig.state.penalty >= answer.multiplier &&
                      rig.state.penalty <= 20 * answer.multiplier,
                  "%g for %g", rig.state.penalty, answer.multiplier);
        rig_stop(&rig);
    }
}

Test(cuts, feasibility_counts_the_margin) {
    Random random = random_stream(4, 0);
    CallbackRig rig;
    Bowl bowl;
    start_bowl(&rig, &bowl, &random, TREATMENT_CONIC, 7);
    const double x[SIZE] = {-1, 0.25, 2, -3, 1, 1};
    Answer answer = rig_ask(&rig, (Query){.goal = GOAL_FEASIBILITY, .x = x, .margin = 0.5});
    cr_assert(fabs(answer.excess - 5.25) <= ACCURACY && answer.cost == 0);
    cr_assert(fabs(cut_at(&rig, &answer, x) - 5.25) <= ACCURACY);
    cr_assert(fabs(answer.slope[0] + 1) <= 1e-6 && fabs(answer.slope[2]) <= 1e-6);
    cr_assert_eq(rig_ask(&rig, (Query){.goal = GOAL_RECESSION, .x = x}).status, ANSWER_FAILED);
    cr_assert(!rig_anchor(&rig, x));
    rig_stop(&rig);
}

enum { LINKED = 3, COLUMNS = 11, ROWS = 7 };

/* Constraints 2i and 2i + 1 are the sides of the program's row i. */
static int side_of_row(void *data, int which, const double *x, const double *y, double *value,
                       double *x_slope, double *y_slope) {
    const Program *program = data;
    int row = which / 2;
    double sign = which % 2 ? 1 : -1;
    double bound = which % 2 ? program->row_upper[row] : program->row_lower[row];
    *value = isfinite(bound) ? -sign * bound : -1;
    for (int j = 0; j < COLUMNS && isfinite(bound); j++) {
        int at = sparse_find(&program->matrix, row, j);
        double entry = at < 0 ? 0 : sign * program->matrix.value[at];
        *value += entry * (j < LINKED ? x[j] : y[j - LINKED]);
        *(j < LINKED ? &x_slope[j] : &y_slope[j - LINKED]) = entry;
    }
    return 0;
}

static void add_rows(ravine_model *model, const Program *program) {
    for (int i = 0; i < ROWS; i++) {
        ravine_add_row(model, 0, program->row_lower[i], program->row_upper[i], 0, NULL, NULL, NULL);
        for (int j = 0; j < COLUMNS; j++) {
            int at = sparse_find(&program->matrix, i, j);
            if (at >= 0)
                ravine_set_coefficient(model, 0, i, j < LINKED ? RAVINE_LINKING(j) : j - LINKED,
                                       program->matrix.value[at]);
        }
    }
}

static double optimum_at(Program *program, const double *x) {
    for (int j = 0; j < LINKED; j++) {
        program->lower[j] = program->upper[j] = x[j];
        program->cost[j] = 0;
    }
    return linear_optimum(program) - program->constant;
}

/* These have equalities, missing bounds, and x at which they are infeasible. */
Test(cuts, linear_programs_as_callbacks_match_the_simplex_method) {
    int compared = 0;
    for (int seed = 0; seed < 8 * SEEDS; seed++) {
        Random random = random_stream(5, seed);
        Program program = random_linear_program(
            &random, (Recipe){.rows = ROWS, .columns = COLUMNS, .density = 0.5, .whole = seed % 2});
        CallbackRig rig;
        ravine_model *model = rig_start(&rig, LINKED, seed / 2 % 2, 1e4);
        ravine_add_variables(model, 0, COLUMNS - LINKED, program.cost + LINKED,
                             program.lower + LINKED, program.upper + LINKED, NULL);
        bool as_rows = seed / 4 % 2;
        if (as_rows)
            add_rows(model, &program);
        ravine_set_callbacks(model, 0, LINKED, NULL, NULL, as_rows ? 0 : 2 * ROWS, side_of_row,
                             &program);
        double x[5][SIZE], truth[5];
        for (int i = 0; i < 5; i++) {
            draw(&random, -2, 2, x[i]);
            truth[i] = optimum_at(&program, x[i]);
        }
        for (int i = 0; i < 5; i++) {
            Answer answer = rig_ask(&rig, (Query){.x = x[i]});
            cr_assert_eq(answer.status, ANSWER_SOLVED, "seed %d", seed);
            double value = value_of(&rig, &answer), slack = 1e-7 * (1 + fabs(value));
            cr_assert(value - cut_at(&rig, &answer, x[i]) <= slack, "seed %d: gap %g", seed,
                      value - cut_at(&rig, &answer, x[i]));
            for (int other = 0; other < 5; other++)
                cr_assert(cut_at(&rig, &answer, x[other]) <= truth[other] + 1e-8, "seed %d", seed);
            if (answer.violation <= 1e-7) {
                cr_assert(fabs(value - truth[i]) <= slack, "seed %d", seed);
                compared++;
            }
        }
        rig_stop(&rig);
        program_free(&program);
    }
    cr_assert(compared >= SEEDS);
}

/* A gentle fall that ends far away: |y - 1e7 x| / 1e9. */
static int gentle(void *data, const double *x, const double *y, double *value, double *x_slope,
                  double *y_slope) {
    (void)data;
    *value = fabs(*y - 1e7 * *x) / 1e9;
    *y_slope = copysign(1e-9, *y - 1e7 * *x);
    *x_slope = -1e7 * *y_slope;
    return 0;
}

Test(cuts, a_remote_minimum_gives_no_false_cut) {
    CallbackRig rig;
    ravine_model *model = rig_start(&rig, 1, TREATMENT_SUM, 1);
    ravine_add_variables(model, 0, 1, NULL, NULL, NULL, NULL);
    ravine_set_callbacks(model, 0, 1, NULL, gentle, 0, NULL, NULL);
    for (int i = -3; i <= 3; i += 2) {
        Answer answer = rig_ask(&rig, (Query){.x = &(double){i}});
        cr_assert(answer.cost <= ACCURACY, "%g", answer.cost);
        cr_assert(answer.constant <= 1e-15 && answer.constant >= -ACCURACY);
        cr_assert(fabs(answer.slope[0]) <= 1e-15);
    }
    rig_stop(&rig);
}

/* max(0, y - x), with a slope left over on the flat side, as if by rounding. */
static int ramp(void *data, const double *x, const double *y, double *value, double *x_slope,
                double *y_slope) {
    double *farthest = data;
    *farthest = fmax(*farthest, fabs(*y));
    *value = fmax(0, *y - *x) + 1e-15 * *y;
    *x_slope = *y > *x ? -1 : 0;
    *y_slope = 1e-15 - *x_slope;
    return 0;
}

Test(cuts, rounding_is_not_followed_along_a_flat_ray) {
    CallbackRig rig;
    double farthest = 0;
    ravine_model *model = rig_start(&rig, 1, TREATMENT_SUM, 1);
    ravine_add_variables(model, 0, 1, NULL, NULL, NULL, NULL);
    ravine_set_callbacks(model, 0, 1, NULL, ramp, 0, NULL, &farthest);
    Answer answer = rig_ask(&rig, (Query){.x = &(double){-3}});
    cr_assert_eq(answer.status, ANSWER_SOLVED);
    cr_assert(fabs(answer.cost) <= ACCURACY && farthest <= 1e3, "%g", farthest);
    rig_stop(&rig);
}

/* The least of -5 y over y <= x and y <= 1000 is at 1000 for any penalty below 5. */
Test(cuts, a_gross_and_needless_violation_raises_the_penalty_unless_it_is_fixed) {
    for (int fixed = 0; fixed <= 1; fixed++) {
        CallbackRig rig;
        ravine_model *model = rig_start(&rig, 1, TREATMENT_SUM, 1e-6);
        rig.options.penalty_rule = fixed ? RULE_FIXED : RULE_AUTO;
        ravine_add_variables(model, 0, 1, (double[]){-5}, NULL, (double[]){1000}, NULL);
        ravine_add_row(model, 0, -INFINITY, 0, 2, (int[]){0, RAVINE_LINKING(0)}, (double[]){1, -1},
                       NULL);
        ravine_set_callbacks(model, 0, 1, NULL, NULL, 0, NULL, NULL);
        Answer answer = rig_ask(&rig, (Query){.x = &(double){2}});
        cr_assert(fabs(answer.cost - (fixed ? -5000 : -10)) <= 1e-7, "%g", answer.cost);
        cr_assert(fixed ? rig.state.penalty == 1e-6 : rig.state.penalty <= 20);
        rig_stop(&rig);
    }
}

Test(cuts, a_start_on_a_smooth_minimum_is_proved) {
    CallbackRig rig;
    ravine_model *model = rig_start(&rig, 1, TREATMENT_SUM, 1);
    ravine_add_variables(model, 0, 2, (double[]){1e-17, -1e-18}, NULL, NULL, NULL);
    ravine_add_quadratic(model, 0, 2, (int[]){0, 1}, (int[]){0, 1}, (double[]){1, 1});
    ravine_set_callbacks(model, 0, 1, NULL, NULL, 0, NULL, NULL);
    Answer answer = rig_ask(&rig, (Query){.x = &(double){0}});
    cr_assert(answer.constant <= 0 && answer.constant >= -ACCURACY, "%g", answer.constant);
    rig_stop(&rig);
}

Test(cuts, a_block_that_is_unbounded_outside_its_set_is_raised) {
    for (int bounded = 0; bounded <= 1; bounded++) {
        CallbackRig rig;
        ravine_model *model = rig_start(&rig, 1, TREATMENT_SUM, 1e-3);
        ravine_add_variables(model, 0, 1, (double[]){-5}, NULL, NULL, NULL);
        ravine_add_row(model, 0, -INFINITY, bounded ? 0 : INFINITY, 2,
                       (int[]){0, RAVINE_LINKING(0)}, (double[]){1, -1}, NULL);
        ravine_set_callbacks(model, 0, 1, NULL, NULL, 0, NULL, NULL);
        Answer answer = rig_ask(&rig, (Query){.x = &(double){2}});
        cr_assert_eq(answer.status, bounded ? ANSWER_SOLVED : ANSWER_FAILED);
        cr_assert(!bounded || (fabs(answer.cost + 10) <= 1e-7 && rig.state.penalty <= 50));
        rig_stop(&rig);
    }
}
