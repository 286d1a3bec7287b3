/* The master solvers and the bound, on a handful of cuts. */
#include "coordinator/master/solvers/exact.h"
#include "coordinator/master/solvers/interior/moving.h"
#include "coordinator/master/solvers/methods.h"
#include "core/base/random.h"
#include "tests/coordinator/master/rig.h"

#include <math.h>

/* Adds |z_j - at| to group j. */
static void add_kink(Rig *rig, int j, double at) {
    rig_add_cut(rig, j, -at, 1, &j, &(double){1});
    rig_add_cut(rig, j, at, 1, &j, &(double){-1});
}

/* |a - 3| + |b + 2| + b / 2 over a + b <= 0.5 and 0 <= a <= 1e9. Its minimum is -0.75. */
static void open_kinks(Rig *rig, double weight) {
    ravine_model *model = rig_start(rig);
    ravine_add_variables(model, RAVINE_MASTER, 2, (double[]){0, 0.5}, (double[]){0, -INFINITY},
                         (double[]){1e9, INFINITY}, NULL);
    ravine_add_row(model, RAVINE_MASTER, -INFINITY, 0.5, 2, (int[]){0, 1}, (double[]){1, 1}, NULL);
    rig_open(rig, 2);
    add_kink(rig, 0, 3);
    add_kink(rig, 1, -2);
    rig_pose(rig, weight);
}

static Method method_named(Rig *rig, char *name) {
    Method method;
    rig->options.method = name;
    Task task = {&rig->context, &rig->options, .model = &rig->model};
    cr_assert_eq(method_choose(&task, &method), RAVINE_OK);
    return method;
}

/* With a weight of 1 the step is to (1, -1.5), which gains 3.25, or 1.625 beside the proximal term.
 */
Test(solvers, each_finds_the_proximal_step) {
    char *names[] = {"ralg", "spm", "spaclip", "interior"};
    for (int k = 0; k < COUNT_OF(names); k++) {
        Rig rig;
        open_kinks(&rig, 1);
        Method method = method_named(&rig, names[k]);
        cr_assert_eq(method_propose(&method, &rig.subproblem, &rig.memory, &rig.trial), RAVINE_OK);
        const double *z = rig.trial.z;
        cr_assert_float_eq(rig.trial.decrease, 5 - fabs(z[0] - 3) - fabs(z[1] + 2) - z[1] / 2,
                           1e-12);
        double gain = rig.trial.decrease - vector_dot(2, z, z) / 2;
        cr_assert(gain > 0.8 * 1.625 && gain <= 1.625 + 1e-12, "%s gains %g", names[k], gain);
        rig_close(&rig);
    }
}

Test(solvers, the_trust_region_step_ends_on_its_box) {
    Rig rig;
    open_kinks(&rig, 1);
    Method method = method_named(&rig, "lshaped");
    cr_assert_eq(method_propose(&method, &rig.subproblem, &rig.memory, &rig.trial), RAVINE_OK);
    cr_assert_float_eq(rig.trial.z[0], rig.memory.radius, 1e-12);
    cr_assert_float_eq(rig.trial.z[1], -rig.memory.radius, 1e-12);
    rig_close(&rig);
}

Test(solvers, each_exact_one_proves_the_minimum) {
    for (ExactSolver solver = EXACT_ANY; solver <= EXACT_VERTEX; solver++) {
        Rig rig;
        open_kinks(&rig, 1);
        rig.subproblem.value = -0.75;
        ExactRequest request = {solver, 0.1, INFINITY, INFINITY};
        cr_assert_eq(solve_exactly(&rig.subproblem, request, &rig.memory, &rig.trial, &rig.bound),
                     0);
        cr_assert(rig.bound.value <= -0.75 && rig.bound.value > -0.77, "%g", rig.bound.value);
        rig_close(&rig);
    }
}

Test(solvers, no_multipliers_prove_a_false_bound) {
    Rig rig;
    open_kinks(&rig, 1);
    Random random = random_stream(1, 0);
    int finite = 0;
    for (int trial = 0; trial < 300; trial++) {
        double dual = rig.master.row_dual[0] = random_between(&random, -1, 0.2);
        for (int k = 0; k < rig.cuts.count; k++)
            rig.cuts.items[k].weight = random_between(&random, -0.2, 1);
        if (trial % 2) { /* the free variable's slope cancels */
            double slope = -0.5 + smaller(dual, 0) * rig.master.region.row_factor[0];
            rig.cuts.items[2].weight = 1 + slope;
            rig.cuts.items[3].weight = 1 - slope;
        }
        rig.bound.value = -INFINITY;
        cr_assert_eq(lower_bound_offer(&rig.master, rig.centre, &rig.bound), RAVINE_OK);
        cr_assert(rig.bound.value <= -0.75);
        finite += rig.bound.value > -10;
    }
    cr_assert(finite > 0);
    rig_close(&rig);
}

Test(solvers, variables_that_are_fixed_at_the_wrong_bound_come_back) {
    enum { N = 100 };
    Rig rig;
    ravine_model *model = rig_start(&rig);
    for (int j = 0; j < N; j++)
        ravine_add_variables(model, RAVINE_MASTER, 1, NULL, &(double){0}, &(double){9}, NULL);
    rig_open(&rig, N);
    for (int j = 0; j < N; j++)
        add_kink(&rig, j, j % 2 ? 1 : -1);
    rig_pose(&rig, 1);
    vector_fill(N, 1, rig.memory.reduced_gradient);
    Moving moving;
    cr_assert_eq(moving_choose(&rig.subproblem, rig.memory.reduced_gradient, &rig.arena, &moving),
                 0);
    cr_assert_eq(moving.count, 1);
    ExactRequest request = {EXACT_INTERIOR, 1, INFINITY, INFINITY};
    cr_assert_eq(solve_exactly(&rig.subproblem, request, &rig.memory, &rig.trial, &rig.bound), 0);
    cr_assert(rig.bound.value <= N / 2.0 && rig.bound.value > 0.95 * N / 2, "%g", rig.bound.value);
    rig_close(&rig);
}
