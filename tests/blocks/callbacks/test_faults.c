/* Callbacks that fail, and subgradients that are wrong. */
#include "blocks/model/subgradients.h"
#include "tests/blocks/callbacks/rig.h"

typedef enum { SOUND, FAILS, GIVES_NAN, NAN_SLOPE, HALF_SLOPE, WRONG_X_SLOPE, CONCAVE } Fault;

/* (y - 3)^2 + |x - y|, which has a kink where a solve at x = 0 starts. */
static int faulty(void *data, const double *x, const double *y, double *value, double *x_slope,
                  double *y_slope) {
    Fault fault = *(Fault *)data;
    double bend = fault == CONCAVE ? -1 : 1, sign = copysign(1, *x - *y);
    *value = fault == GIVES_NAN ? NAN : bend * pow(*y - 3, 2) + fabs(*x - *y);
    *x_slope = fault == WRONG_X_SLOPE ? 1.01 * sign : sign;
    *y_slope = fault == NAN_SLOPE ? NAN : (fault == HALF_SLOPE ? 1 : 2) * bend * (*y - 3) - sign;
    return fault == FAILS ? 7 : 0;
}

static int faulty_constraint(void *data, int which, const double *x, const double *y, double *value,
                             double *x_slope, double *y_slope) {
    return faulty(which == 1 ? data : &(Fault){SOUND}, x, y, value, x_slope, y_slope);
}

static void expect(Fault fault, bool as_constraint, bool checked, const char *words) {
    CallbackRig rig;
    ravine_model *model = rig_start(&rig, 1, TREATMENT_SUM, 1);
    rig.options.check_subgradients = checked;
    ravine_add_variables(model, 0, 1, NULL, (double[]){-9}, (double[]){9}, NULL);
    ravine_set_callbacks(model, 0, 1, NULL, as_constraint ? NULL : faulty, as_constraint ? 2 : 0,
                         faulty_constraint, &fault);
    rig_expect_error(&rig, &(double){0}, words ? RAVINE_CALLBACK_ERROR : RAVINE_OK,
                     words ? words : "");
    rig_stop(&rig);
}

Test(faults, a_failure_or_nan_names_the_block) {
    expect(FAILS, false, false, "plant: the objective returned 7");
    expect(FAILS, true, false, "plant: constraint 1 returned 7");
    expect(GIVES_NAN, false, false, "plant: the objective gave NaN");
    expect(GIVES_NAN, true, false, "plant: constraint 1 gave NaN");
    expect(NAN_SLOPE, false, false, "plant: the objective gave a subgradient with NaN");
}

Test(faults, contradictions_of_convexity_name_the_block) {
    expect(CONCAVE, false, false, "plant: the subgradients of the objective contradict convexity");
    expect(HALF_SLOPE, false, false, "plant: the subgradients of the objective contradict");
    expect(HALF_SLOPE, true, false, "plant: the subgradients of the constraints contradict");
}

Test(faults, finite_differences_find_a_wrong_slope_and_accept_a_kink) {
    expect(SOUND, false, true, NULL);
    expect(SOUND, true, true, NULL);
    expect(HALF_SLOPE, false, true,
           "plant: the objective has a wrong subgradient: its slope in y1");
    expect(WRONG_X_SLOPE, true, true, "constraint 1 has a wrong subgradient: its slope in x1");
}

static int scaled_norm(void *data, const double *x, double *value, double *slope) {
    *value = fabs(x[0]) + x[1] * x[1];
    slope[0] = x[0] == 0 ? 0.3 : copysign(1, x[0]);
    slope[1] = *(double *)data * x[1];
    return 0;
}

Test(faults, finite_differences_check_the_masters_objective) {
    CallbackRig rig;
    double factor = 2;
    ravine_set_objective(rig_start(&rig, 2, TREATMENT_SUM, 1), scaled_norm, &factor);
    cr_assert_eq(model_finish(&rig.model), RAVINE_OK);
    cr_assert_eq(check_objective(&rig.model, (double[]){0, 5}), RAVINE_OK);
    factor = 2.001;
    cr_assert_eq(check_objective(&rig.model, (double[]){0, 5}), RAVINE_CALLBACK_ERROR);
    cr_assert(strstr(rig.context.message, "slope in x2"));
    rig_stop(&rig);
}

Test(faults, distance_is_refused_with_the_reason) {
    CallbackRig rig;
    ravine_set_callbacks(rig_start(&rig, 1, TREATMENT_DISTANCE, 1), 0, 1, NULL, NULL, 0, NULL,
                         NULL);
    rig_expect_error(&rig, &(double){0}, RAVINE_BAD_INPUT, "polyhedron");
    rig_stop(&rig);
}

Test(faults, conic_without_an_interior_is_refused) {
    CallbackRig rig;
    ravine_model *model = rig_start(&rig, 1, TREATMENT_CONIC, 1);
    ravine_add_variables(model, 0, 1, NULL, NULL, NULL, NULL);
    ravine_add_row(model, 0, 1, INFINITY, 1, (int[]){0}, (double[]){1}, NULL);
    ravine_add_row(model, 0, -INFINITY, 1, 1, (int[]){0}, (double[]){1}, NULL);
    ravine_set_callbacks(model, 0, 1, NULL, faulty, 0, NULL, &(Fault){FAILS});
    rig_expect_error(&rig, &(double){0}, RAVINE_BAD_INPUT, "plant: the treatment conic needs");
    rig_stop(&rig);
}

/* x^2 for x >= 1, known to within 0.01. */
static int parabola(void *data, const double *x, double *value, double *slope, double *error,
                    int *infeasible) {
    Fault fault = *(Fault *)data;
    *infeasible = *x < 1;
    *value = *infeasible ? 1 - *x : fault == GIVES_NAN ? NAN : *x * *x;
    *slope = *infeasible ? -1 : (fault == HALF_SLOPE ? 1 : 2) * *x;
    *error = *infeasible ? 0 : 0.01;
    return fault == FAILS;
}

static void start_parabola(CallbackRig *rig, Fault *fault, double limit) {
    ravine_set_value_function(rig_start(rig, 1, TREATMENT_SUM, 10), 0, 1, NULL, parabola, limit,
                              fault);
}

Test(value_function, cuts_hold_where_it_is_feasible) {
    CallbackRig rig;
    start_parabola(&rig, &(Fault){SOUND}, -3);
    const double points[] = {0, 2, 1 - 1e-9, -4, 1};
    for (int i = 0; i < 5; i++) {
        Answer answer = rig_ask(&rig, (Query){.x = &points[i]});
        cr_assert_eq(answer.violation > 1e-6, points[i] < 1);
        double gap = value_of(&rig, &answer) - cut_at(&rig, &answer, &points[i]);
        cr_assert(fabs(gap - (points[i] < 1 ? 0 : 0.01)) <= 1e-12);
        for (int x = 1; x < 5; x++)
            cr_assert(cut_at(&rig, &answer, &(double){x}) <= x * x);
    }
    rig_stop(&rig);
}

Test(value_function, faults_name_the_block) {
    const struct {
        Fault fault;
        double limit, x;
        const char *words;
    } cases[] = {{FAILS, 0, 2, "plant: the value function returned 1"},
                 {GIVES_NAN, 0, 2, "plant: the value function gave a value that is NaN"},
                 {SOUND, 5, 2, "passed its limit"},
                 {SOUND, -INFINITY, 0, "needs a finite limit"}};
    CallbackRig rig;
    for (int i = 0; i < 4; i++) {
        Fault fault = cases[i].fault;
        start_parabola(&rig, &fault, cases[i].limit);
        rig_expect_error(&rig, &cases[i].x, RAVINE_CALLBACK_ERROR, cases[i].words);
        rig_stop(&rig);
    }
    start_parabola(&rig, &(Fault){HALF_SLOPE}, 0);
    rig_ask(&rig, (Query){.x = &(double){5}});
    rig_expect_error(&rig, &(double){4}, RAVINE_CALLBACK_ERROR, "contradict convexity");
    rig_stop(&rig);
}
