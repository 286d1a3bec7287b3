/* Finding blocks in a flat program. */
#include "blocks/model/detect.h"
#include "blocks/model/split.h"
#include "tests/support/planted.h"

#include <criterion/criterion.h>
#include <signal.h>
#include <stdlib.h>

typedef struct {
    int blocks, linking_columns, linking_rows;
} Found;

/* Also checks that the blocks found, if any, are the program. */
static Found detect(uint64_t seed, Plan plan, Choice choice) {
    Context context = {0};
    Program program;
    Partition partition;
    planted_program(seed, plan, &program, &partition);
    partition_free(&partition);
    cr_assert_eq(partition_create(&context, &program, &partition), RAVINE_OK);
    cr_assert_eq(detect_blocks(&context, &program, choice, &partition), RAVINE_OK);
    Found found = {partition.labels > 0 ? partition.labels - 1 : 1, partition.linking_columns,
                   partition.linking_rows};
    if (found.blocks > 1) {
        Model model = {.context = &context};
        cr_assert_eq(split_program(&program, &partition, (Share){0, 1}, &model), RAVINE_OK);
        cr_assert(models_match_program(&model, 1, &program));
        model_clear(&model);
    }
    partition_free(&partition);
    program_free(&program);
    return found;
}

static void expect_found(Found found, int blocks, int linking_columns, int linking_rows) {
    cr_expect(found.blocks == blocks && found.linking_columns == linking_columns &&
                  found.linking_rows == linking_rows,
              "%d blocks, %d linking columns, %d linking rows", found.blocks, found.linking_columns,
              found.linking_rows);
}

Test(detect, finds_dense_borders) {
    expect_found(detect(1, (Plan){20, 15, .linking_columns = 4}, CHOICE_ON), 20, 4, 0);
    expect_found(detect(2, (Plan){20, 15, .linking_rows = 4}, CHOICE_ON), 20, 0, 4);
}

Test(detect, finds_borders_that_degrees_do_not_show) {
    expect_found(detect(3, (Plan){2, 60, .linking_columns = 3}, CHOICE_ON), 2, 3, 0);
    expect_found(detect(4, (Plan){4, 60, .linking_rows = 3}, CHOICE_ON), 4, 0, 3);
}

Test(detect, finds_rows_and_columns_together) {
    expect_found(
        detect(5, (Plan){8, 60, .linking_columns = 2, .linking_rows = 3, .depth = 5}, CHOICE_ON), 8,
        2, 3);
}

Test(detect, gives_a_quadratic_program_no_linking_rows) {
    Found found = detect(6, (Plan){8, 30, .linking_rows = 1, .squares = 5}, CHOICE_ON);
    cr_expect_geq(found.blocks, 2);
    cr_expect_eq(found.linking_rows, 0);
}

Test(detect, takes_blocks_unasked_only_where_they_pay) {
    expect_found(detect(7, (Plan){200, 30, .linking_columns = 4}, CHOICE_AUTO), 200, 4, 0);
    cr_expect_eq(detect(7, (Plan){200, 30, .linking_columns = 4}, CHOICE_OFF).blocks, 1);
    cr_expect_eq(detect(7, (Plan){10, 10, .linking_columns = 4}, CHOICE_AUTO).blocks, 1);
    cr_expect_eq(detect(7, (Plan){1, 6000, .linking_columns = 4}, CHOICE_AUTO).blocks, 1);
}

Test(detect, copes_with_tiny_programs) {
    for (int size = 0; size < 8; size++)
        cr_expect_leq(detect(size, (Plan){1, size, .lone_columns = size % 2}, CHOICE_ON).blocks,
                      size + 1);
}

static void ignore(int number, siginfo_t *information, void *data) {
    (void)number, (void)information, (void)data;
}

Test(detect, leaves_the_callers_signals_and_generator_alone) {
    struct sigaction action = {.sa_sigaction = ignore, .sa_flags = SA_SIGINFO};
    sigaction(SIGTERM, &action, NULL);
    srandom(5);
    long first = random();
    srandom(5);
    detect(3, (Plan){2, 60, .linking_columns = 3}, CHOICE_ON);
    cr_expect_eq(random(), first);
    sigaction(SIGTERM, NULL, &action);
    cr_expect(action.sa_sigaction == ignore && (action.sa_flags & SA_SIGINFO));
}
