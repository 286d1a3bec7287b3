/* The dense LP solver of callback blocks. */
#include "blocks/kinds/callback/dense_lp.h"
#include "core/linalg/vector.h"
#include "tests/support/linear.h"

#include <criterion/criterion.h>
#include <math.h>

enum { ROWS = 40, COLUMNS = 7 };

/* The origin meets the rows that must hold. Whole numbers make ties. */
static void draw_lp(Random *random, bool whole, DenseLp *lp) {
    for (int i = 0; i < ROWS; i++) {
        for (int j = 0; j < COLUMNS; j++)
            dense_lp_row(lp, i)[j] = whole ? random_below(random, 3) - 1 : random_normal(random);
        lp->price[i] = i % 3 ? INFINITY : random_between(random, 0.1, 2);
        lp->least[i] = i % 3 ? -random_below(random, 4) : random_below(random, 5) - 2;
        lp->tolerance[i] = 1e-11;
    }
    for (int j = 0; j < COLUMNS; j++) {
        lp->cost[j] = random_below(random, 7) - 3;
        lp->lower[j] = -random_below(random, 3);
        lp->upper[j] = random_below(random, 3);
    }
}

/* The same LP, with a column for what each row may be missed by. */
static Program sparse_form(Context *context, const DenseLp *lp) {
    Entries entries = {0};
    for (int i = 0; i < ROWS; i++)
        for (int j = 0; j <= COLUMNS; j++)
            cr_assert_eq(entries_add(context, &entries, i, j < COLUMNS ? j : COLUMNS + i,
                                     j < COLUMNS ? dense_lp_row(lp, i)[j] : 1),
                         RAVINE_OK);
    Program program;
    cr_assert_eq(program_create(context, ROWS, COLUMNS + ROWS, &entries, &program), RAVINE_OK);
    entries_free(&entries);
    vector_copy(COLUMNS, lp->cost, program.cost);
    vector_copy(COLUMNS, lp->lower, program.lower);
    vector_copy(COLUMNS, lp->upper, program.upper);
    vector_copy(ROWS, lp->least, program.row_lower);
    for (int i = 0; i < ROWS; i++) {
        program.cost[COLUMNS + i] = isfinite(lp->price[i]) ? lp->price[i] : 0;
        program.lower[COLUMNS + i] = 0;
        program.upper[COLUMNS + i] = isfinite(lp->price[i]) ? 1000 : 0;
    }
    return program;
}

Test(dense_lp, multipliers_prove_the_optimum_of_the_sparse_method) {
    for (int seed = 0; seed < 200; seed++) {
        Context context = {0};
        Random random = random_stream(6, seed);
        DenseLp lp;
        cr_assert_eq(dense_lp_create(&context, ROWS, COLUMNS, &lp), RAVINE_OK);
        draw_lp(&random, seed % 2, &lp);
        Program program = sparse_form(&context, &lp);
        double multipliers[ROWS], point[COLUMNS], work = 0;
        cr_assert_eq(dense_lp_solve(&context, &lp, multipliers, point, &work), RAVINE_OK);
        double bound = lagrangian_bound(&program, program.cost, multipliers);
        cr_assert(fabs(bound - linear_optimum(&program)) <= 1e-8, "seed %d", seed);
        program_free(&program);
        arena_free(&lp.arena);
    }
}

/* The least t above v, -v and 1e40 (v - 5). */
Test(dense_lp, a_steep_row_does_not_hide_the_others) {
    Context context = {0};
    DenseLp lp;
    cr_assert_eq(dense_lp_create(&context, 3, 2, &lp), RAVINE_OK);
    const double slopes[] = {1, -1, 1e40};
    for (int i = 0; i < 3; i++) {
        dense_lp_row(&lp, i)[0] = -slopes[i];
        dense_lp_row(&lp, i)[1] = 1;
        lp.price[i] = INFINITY;
    }
    lp.least[2] = -5e40;
    lp.cost[1] = 1;
    lp.lower[0] = lp.lower[1] = -100;
    lp.upper[0] = lp.upper[1] = 100;
    double multipliers[3], point[2], work = 0;
    cr_assert_eq(dense_lp_solve(&context, &lp, multipliers, point, &work), RAVINE_OK);
    cr_assert(fabs(multipliers[0] - 0.5) <= 1e-12 && fabs(multipliers[1] - 0.5) <= 1e-12);
    cr_assert(fabs(point[0]) <= 1e-12 && fabs(point[1]) <= 1e-12);
    arena_free(&lp.arena);
}
