/* The minimisers' oracle, against the model as the cuts give it. */
#include "coordinator/master/solvers/minimizer/hinges.h"
#include "core/base/random.h"
#include "tests/coordinator/master/rig.h"

#include <math.h>

enum { FEW = 7, MANY = 120, GROUPS = 150, CUTS = 3, LINES = 30 };

typedef struct {
    Rig rig;
    Face face;
    Hinges hinges;
    Random random;
} Fixture;

/* Each group's cuts have two of the free variables. With a `budget` their sum is fixed, which makes
 * a face. */
static void set_up(Fixture *f, int n, bool budget) {
    f->random = random_stream(2, 0);
    ravine_model *model = rig_start(&f->rig);
    int index[MANY];
    double ones[MANY];
    for (int j = 0; j < n; j++) {
        index[j] = j;
        ones[j] = 1;
        ravine_add_variables(model, RAVINE_MASTER, 1, &(double){1.0 / n}, NULL, NULL, NULL);
    }
    if (budget)
        ravine_add_row(model, RAVINE_MASTER, 0, 0, n, index, ones, NULL);
    rig_open(&f->rig, GROUPS);
    for (int k = 0; k < GROUPS * CUTS; k++) {
        double slope[] = {random_between(&f->random, -1, 1) / GROUPS,
                          random_between(&f->random, -1, 1) / GROUPS};
        rig_add_cut(&f->rig, k % GROUPS, random_uniform(&f->random) / GROUPS, 2,
                    index + k % GROUPS % (n - 1), slope);
    }
    rig_pose(&f->rig, 0.1);
    cr_assert_eq(face_create(&f->rig.master.region, NULL, &f->face), RAVINE_OK);
    cr_assert_eq(face_find_basis(&f->face), RAVINE_OK);
    cr_assert_eq(hinges_create(&f->rig.subproblem, 2, &f->face, &f->hinges), RAVINE_OK);
    cr_assert_eq(f->face.size, n - budget);
    cr_assert_eq(f->hinges.slopes.dense != NULL, n == FEW);
    cr_assert(f->hinges.term_count > LANES);
}

static void tear_down(Fixture *f) {
    hinges_free(&f->hinges);
    face_free(&f->face);
    rig_close(&f->rig);
}

static void draw(Fixture *f, double *d) {
    for (int c = 0; c < f->face.size; c++)
        d[c] = random_between(&f->random, -1, 1);
}

/* Also gives the slope of the highest cuts, in the linking variables. */
static double proximal_value(Fixture *f, const double *d, double *slope) {
    MasterProblem *master = &f->rig.master;
    const Subproblem *subproblem = &f->rig.subproblem;
    double step[MANY], model;
    face_to_space(&f->face, d, step);
    cr_assert_eq(master_value(master, step, &model), RAVINE_OK);
    vector_copy(master->n, master->region.program.cost, slope);
    vector_add(master->n, subproblem->weight, step, slope);
    for (int group = 0; group < GROUPS; group++)
        cut_add_slope(master->cuts, &master->cuts->items[master->cuts->highest[group]], 1, slope);
    return model - subproblem->value + subproblem->weight / 2 * vector_dot(master->n, step, step);
}

static void check_point(Fixture *f, const double *d, double value, const double *subgradient) {
    double slope[MANY], on_face[MANY], expected = proximal_value(f, d, slope);
    face_from_space(&f->face, slope, on_face);
    cr_assert_float_eq(value, expected, 1e-6 * (1 + fabs(expected)));
    cr_assert(vector_distance(f->face.size, subgradient, on_face) < 1e-6);
}

Test(hinges, add_up_to_the_model) {
    for (int variant = 0; variant < 4; variant++) {
        Fixture f;
        set_up(&f, variant < 2 ? FEW : MANY, variant % 2);
        for (int trial = 0; trial < LINES; trial++) {
            double d[MANY], subgradient[MANY], value;
            draw(&f, d);
            cr_assert_eq(hinges_evaluate(&f.hinges, d, &value, subgradient), RAVINE_OK);
            check_point(&f, d, value, subgradient);
        }
        tear_down(&f);
    }
}

Test(hinges, are_exact_along_lines_if_all_are_followed) {
    const LineOracle *line = hinges_line_oracle();
    for (int variant = 0; variant < 4; variant++) {
        Fixture f;
        set_up(&f, variant < 2 ? FEW : MANY, variant % 2);
        vector_fill(f.hinges.count, INFINITY, f.hinges.motion);
        double d[MANY], direction[MANY], subgradient[MANY], value, slope;
        draw(&f, d);
        cr_assert_eq(hinges_evaluate(&f.hinges, d, &value, subgradient), RAVINE_OK);
        for (int trial = 0; trial < LINES; trial++) {
            draw(&f, direction);
            cr_assert_eq(line->aim(&f.hinges, d, direction), RAVINE_OK);
            cr_assert_eq(line->probe(&f.hinges, 2, &value, &slope), RAVINE_OK);
            cr_assert_eq(line->probe(&f.hinges, 0.3, &value, &slope), RAVINE_OK);
            cr_assert_eq(line->settle(&f.hinges, subgradient), RAVINE_OK);
            vector_add(f.face.size, 0.3, direction, d);
            check_point(&f, d, value, subgradient);
            cr_assert_float_eq(slope, vector_dot(f.face.size, subgradient, direction), 1e-6);
        }
        tear_down(&f);
    }
}

Test(hinges, weigh_later_subgradients_more_and_keep_their_part_across_the_face) {
    Fixture f;
    set_up(&f, FEW, true);
    double d[MANY], subgradient[MANY], slope[MANY], expected[MANY] = {0}, value, total = 0;
    for (int point = 1; point <= 5; point++) {
        draw(&f, d);
        cr_assert_eq(hinges_evaluate(&f.hinges, d, &value, subgradient), RAVINE_OK);
        proximal_value(&f, d, slope);
        vector_add(FEW, pow(point, 3), slope, expected);
        total += pow(point, 3);
    }
    vector_scale(FEW, 1 / total, expected);
    hinges_mean_subgradient(&f.hinges, slope);
    cr_assert(vector_distance(FEW, slope, expected) < 1e-12);
    tear_down(&f);
}
