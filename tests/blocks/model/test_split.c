/* Splitting a flat program into blocks. */
#include "blocks/model/split.h"
#include "core/base/random.h"
#include "core/project/convexity.h"
#include "tests/support/planted.h"

#include <criterion/criterion.h>
#include <math.h>

enum { MOST_RANKS = 5 };

typedef struct {
    Context context;
    Program program;
    Partition partition;
    Model models[MOST_RANKS];
} Case;

static void split(Case *c, int ranks) {
    cr_assert_eq(partition_settle(&c->context, &c->program, &c->partition), RAVINE_OK);
    for (int rank = 0; rank < ranks; rank++) {
        c->models[rank].context = &c->context;
        cr_assert_eq(
            split_program(&c->program, &c->partition, (Share){rank, ranks}, &c->models[rank]),
            RAVINE_OK);
    }
    cr_assert(models_match_program(c->models, ranks, &c->program));
}

static void finish(Case *c) {
    for (int rank = 0; rank < MOST_RANKS; rank++)
        model_clear(&c->models[rank]);
    partition_free(&c->partition);
    program_free(&c->program);
}

static void assert_pieces_convex(Case *c, int ranks) {
    cr_assert_eq(hessian_check_convex(&c->context, &c->models[0].master, "master"), RAVINE_OK);
    for (const Model *model = c->models; model < c->models + ranks; model++)
        for (int s = 0; s < model->shape_count; s++) {
            const Shape *shape = model->shapes[s];
            cr_assert_eq(hessian_check_convex(&c->context, &shape->program, "block"), RAVINE_OK);
            cr_assert_eq(shape->kind == KIND_QUADRATIC, program_is_quadratic(&shape->program));
        }
}

Test(split, any_partition_keeps_the_program_and_convex_pieces) {
    for (int seed = 0; seed < 300; seed++) {
        Random random = random_stream(seed, 1);
        Case c = {0};
        Plan plan = {1 + random_below(&random, 4),
                     1 + random_below(&random, 4),
                     random_below(&random, 4),
                     random_below(&random, 2),
                     random_below(&random, 3),
                     seed % 2 * random_below(&random, 9),
                     0};
        planted_program(seed, plan, &c.program, &c.partition);
        c.partition.labels += 2;
        for (int moved = seed % 3; moved > 0; moved--) {
            c.partition.row[random_below(&random, c.program.matrix.rows)] =
                random_below(&random, c.partition.labels + 1) - 1;
            c.partition.column[random_below(&random, c.program.matrix.columns)] =
                random_below(&random, c.partition.labels + 2) - 2;
        }
        split(&c, 1 + seed % MOST_RANKS);
        assert_pieces_convex(&c, 1 + seed % MOST_RANKS);
        finish(&c);
    }
}

Test(split, master_columns_link_where_no_row_does) {
    Case c = {0};
    planted_program(1, (Plan){3, 4, .linking_columns = 2, .lone_columns = 3}, &c.program,
                    &c.partition);
    split(&c, 1);
    cr_expect_eq(c.models[0].block_count, 3);
    cr_expect_eq(c.models[0].master.matrix.columns, 5);
    cr_expect_eq(c.models[0].master.matrix.rows, 1);
    cr_expect_eq(c.models[0].border.matrix.rows, 0);
    cr_expect_eq(c.models[0].held[2].shape->linked, 2);
    cr_expect_str_eq(c.models[0].held[2].name, "block2");
    finish(&c);
}

Test(split, master_columns_are_blocks_beside_linking_rows) {
    Case c = {0};
    planted_program(1, (Plan){3, 4, .linking_rows = 2, .lone_columns = 3}, &c.program,
                    &c.partition);
    split(&c, 1);
    cr_expect_eq(c.models[0].block_count, 6);
    cr_expect_eq(c.models[0].master.matrix.columns, 0);
    cr_expect_eq(c.models[0].border.matrix.rows, 3);
    const Block *last = &c.models[0].held[5];
    cr_expect_eq(last->shape->program.matrix.rows, 0);
    cr_expect_str_eq(last->name, names_get(&last->shape->program.column_names, 0));
    finish(&c);
}

Test(split, a_free_row_links_nothing) {
    Case c = {0};
    planted_program(1, (Plan){3, 4, .linking_rows = 1}, &c.program, &c.partition);
    for (int i = 0; i < c.program.matrix.rows; i++)
        if (c.partition.row[i] == PLACE_MASTER)
            c.program.row_upper[i] = INFINITY;
    split(&c, 2);
    cr_expect_eq(c.models[0].border.matrix.rows, 0);
    finish(&c);
}
