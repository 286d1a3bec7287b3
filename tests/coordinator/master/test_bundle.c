#include "coordinator/master/cuts/cut_pool.h"

#include <criterion/criterion.h>
#include <math.h>

static bool add(Bundle *bundle, int group, double constant, double first, double second) {
    bool added = false;
    Cut cut = {.group = group, .sweep = 1, .count = 2, .constant = constant};
    cr_assert_eq(bundle_add(bundle, cut, (int[]){0, 1}, (double[]){first, second}, &added),
                 RAVINE_OK);
    return added;
}

Test(bundle, sums_the_highest_cut_of_each_group) {
    Context context = {0};
    Bundle bundle;
    cr_assert_eq(bundle_create(&context, 2, 2, &bundle), RAVINE_OK);
    add(&bundle, 0, 0, 1, 1);
    add(&bundle, 0, 4, -1, 1);
    add(&bundle, 1, 1, 2, -3);
    cr_assert(bundle_evaluate(&bundle, (double[]){1, 1}) == 4 + 0);
    cr_assert(bundle_evaluate(&bundle, (double[]){3, 0}) == 3 + 7);
    bundle_free(&bundle);
}

Test(bundle, stores_parallel_cuts_once_and_refuses_broken_ones) {
    Context context = {0};
    Bundle bundle;
    cr_assert_eq(bundle_create(&context, 2, 1, &bundle), RAVINE_OK);
    cr_assert(add(&bundle, 0, 1, 2, 3));
    cr_assert_not(add(&bundle, 0, 1, 2, 3));
    cr_assert_not(add(&bundle, 0, 0.5, 2, 3));
    cr_assert(add(&bundle, 0, 2, 2, 3));
    cr_assert_not(add(&bundle, 0, -INFINITY, 1, 1));
    cr_assert_not(add(&bundle, 0, 0, NAN, 1));
    cr_assert_eq(bundle.count, 1);
    cr_assert(bundle_evaluate(&bundle, (double[]){0, 0}) == 2);
    bundle_free(&bundle);
}

Test(bundle, pruning_keeps_the_centre_and_the_proof_within_the_budget) {
    Context context = {0};
    Bundle bundle;
    cr_assert_eq(bundle_create(&context, 2, 1, &bundle), RAVINE_OK);
    for (int k = 1; k <= 200; k++, bundle.clock++)
        add(&bundle, 0, -k * k, 2 * k, 1); /* the tangent of t^2 at k */
    bundle.cuts[50].weight = 1;
    double budget = 20 * (sizeof(Cut) + 2 * (sizeof(int) + sizeof(double)));
    bundle_prune(&bundle, (double[]){3, 0}, budget);
    cr_assert(bundle.count > 2 && bundle.count <= 20);
    cr_assert(bundle_evaluate(&bundle, (double[]){3, 0}) == 9);
    cr_assert(bundle_evaluate(&bundle, (double[]){51, 0}) == 51 * 51);
    cr_assert(bundle_evaluate(&bundle, (double[]){200, 0}) == 200 * 200);
    bundle_free(&bundle);
}
