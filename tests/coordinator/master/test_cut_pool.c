/* The pool of cuts on its own. */
#include "coordinator/master/cuts/cut_pool.h"

#include <criterion/criterion.h>
#include <math.h>

static bool add(CutPool *cuts, int group, double constant, double first, double second) {
    bool added = false;
    Cut cut = {.group = group, .sweep = 1, .count = 2, .constant = constant};
    cr_assert_eq(cuts_add(cuts, cut, (int[]){0, 1}, (double[]){first, second}, &added), RAVINE_OK);
    return added;
}

Test(cuts, sums_the_highest_cut_of_each_group) {
    Context context = {0};
    CutPool cuts;
    cr_assert_eq(cuts_create(&context, 2, 2, &cuts), RAVINE_OK);
    add(&cuts, 0, 0, 1, 1);
    add(&cuts, 0, 4, -1, 1);
    add(&cuts, 1, 1, 2, -3);
    cr_assert(cuts_evaluate(&cuts, (double[]){1, 1}) == 4 + 0);
    cr_assert(cuts_evaluate(&cuts, (double[]){3, 0}) == 3 + 7);
    cuts_free(&cuts);
}

Test(cuts, stores_parallel_cuts_once_and_refuses_broken_ones) {
    Context context = {0};
    CutPool cuts;
    cr_assert_eq(cuts_create(&context, 2, 1, &cuts), RAVINE_OK);
    cr_assert(add(&cuts, 0, 1, 2, 3));
    cr_assert_not(add(&cuts, 0, 1, 2, 3));
    cr_assert_not(add(&cuts, 0, 0.5, 2, 3));
    cr_assert(add(&cuts, 0, 2, 2, 3));
    cr_assert_not(add(&cuts, 0, -INFINITY, 1, 1));
    cr_assert_not(add(&cuts, 0, 0, NAN, 1));
    cr_assert_eq(cuts.count, 1);
    cr_assert(cuts_evaluate(&cuts, (double[]){0, 0}) == 2);
    cuts_free(&cuts);
}

Test(cuts, pruning_keeps_the_centre_and_the_proof_within_the_budget) {
    Context context = {0};
    CutPool cuts;
    cr_assert_eq(cuts_create(&context, 2, 1, &cuts), RAVINE_OK);
    for (int k = 1; k <= 200; k++, cuts.clock++)
        add(&cuts, 0, -k * k, 2 * k, 1); /* the tangent of t^2 at k */
    cuts.items[50].weight = 1;
    double budget = 20 * (sizeof(Cut) + 2 * (sizeof(int) + sizeof(double)));
    cuts_prune(&cuts, (double[]){3, 0}, budget);
    cr_assert(cuts.count > 2 && cuts.count <= 20);
    cr_assert(cuts_evaluate(&cuts, (double[]){3, 0}) == 9);
    cr_assert(cuts_evaluate(&cuts, (double[]){51, 0}) == 51 * 51);
    cr_assert(cuts_evaluate(&cuts, (double[]){200, 0}) == 200 * 200);
    cuts_free(&cuts);
}
