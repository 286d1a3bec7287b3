/* The reader of SMPS files, and its samples. */
#include "blocks/formats/extensive.h"
#include "blocks/formats/program/mps.h"
#include "blocks/formats/read.h"
#include "tests/blocks/formats/reading.h"
#include "tests/support/linear.h"

#include <math.h>
#include <sys/resource.h>
#include <unistd.h>

enum { MOST_SLOTS = 64 };

static Reading reading;
static Model model;
static Program view; /* of the block last looked at */

/* Its second stage has the columns a (linked), y and z, and the rows r, s and t. */
#define CORE                                                                           \
    "ROWS\n N c\n L first\n G r\n E s\n L t\nCOLUMNS\n idle c 1 first 1\n a c 2 r 1\n" \
    " y c 3 r 1\n z s 1 t 1\nRHS\n B first 9 r 4\n B s 5 t 6\nRANGES\n R t 2\n"
#define TIME "TIME\nPERIODS\n idle first P1\n y r P2\nENDATA\n"
enum { A, Y, Z };
enum { R, S, T };

static void save(const char *name, const char *text) {
    scratch_write(&reading.folder, name, text);
}

static void set_up(void) {
    reading_open(&reading);
    model.context = &reading.context;
    save("m.cor", CORE "ENDATA\n");
    save("m.tim", TIME);
}

static void tear_down(void) {
    model_clear(&model);
    program_free(&view);
    scratch_remove(&reading.folder);
}

TestSuite(smps, .init = set_up, .fini = tear_down);

static int try_path(Path path, Share share) {
    model_clear(&model);
    return read_model(&model, path.text, &reading.options, share);
}

static int try_file(const char *name) {
    return try_path(scratch_path(&reading.folder, name), (Share){0, 1});
}

static int try_stoch(const char *body) {
    char text[2000];
    snprintf(text, sizeof text, "STOCH\n%sENDATA\n", body);
    save("m.sto", text);
    return try_file("m.cor");
}

static void read_stoch(const char *body) {
    cr_assert_eq(try_stoch(body), RAVINE_OK, "%s", reading.context.message);
}

static const Program *look(int held) {
    double scratch[MOST_SLOTS];
    const Block *block = &model.held[held];
    program_free(&view);
    if (program_copy(&reading.context, &block->shape->program, &view) != RAVINE_OK)
        cr_assert_fail();
    shape_load(block->shape, model_block_values(&model, block, scratch), &view);
    return &view;
}

static double entry(const Program *program, int row, int column) {
    return program->matrix.value[sparse_find(&program->matrix, row, column)];
}

/* Of the extensive form, solved as one program. */
static double optimum(void) {
    Flat flat;
    Path path = scratch_path(&reading.folder, "whole.mps");
    cr_assert_eq(write_extensive_form(&model, path.text), RAVINE_OK);
    cr_assert_eq(read_mps(&reading.context, path.text, &reading.options, &flat), RAVINE_OK);
    if (flat.maximize)
        negate_objective(&flat.program);
    double value = linear_optimum(&flat.program) * (flat.maximize ? -1 : 1);
    flat_free(&flat);
    return value;
}

Test(smps, scenarios_share_a_shape_and_store_what_differs) {
    read_stoch("SCENARIOS\n SC one 'ROOT' 0.25 P1 -7\n a c 2\n rhs r 7 t 6\n z r 8\n"
               " SC two one 0.75 P2\n y c 1\n SC never ROOT 0 P2\n");
    const Shape *shape = model.shapes[0];
    cr_assert(model.shape_count == 1 && shape->shared && shape->slot_count == 3);
    cr_assert(shape->linked == 1 && shape->link[0] == 1 && model.master.matrix.rows == 1);
    cr_assert(model.master.cost[1] == 2 && look(0)->cost[A] == 0 && view.lower[A] == -INFINITY);
    cr_assert(view.row_lower[R] == 7 && entry(&view, R, Z) == 8 && view.cost[Y] == 3);
    cr_assert(look(1)->row_lower[R] == 7 && view.cost[Y] == 1 && model.held[1].weight == 0.75);
    cr_assert(look(2)->row_lower[R] == 4 && entry(&view, R, Z) == 0 && model.held[2].weight == 0);
    cr_assert_str_eq(model.held[1].name, "two");
    cr_assert_str_empty(reading.warnings);
}

Test(smps, sides_ranges_and_bounds_vary) {
    read_stoch("SCENARIOS DISCRETE\n SC one ROOT .5 P2\n B s 1 t 10\n FX BND y 2\n MI z\n B c 3\n"
               " SC two ROOT .5 P2\n R s -1 t 5\n RANGES r 3\n UP y 1e30\n FR BND z\n");
    cr_assert(look(0)->row_lower[S] == 1 && view.row_upper[S] == 1 && view.constant == -3);
    cr_assert(view.row_lower[T] == 8 && view.row_upper[T] == 10 && view.row_upper[R] == INFINITY);
    cr_assert(view.lower[Y] == 2 && view.upper[Y] == 2 && view.lower[Z] == -INFINITY);
    cr_assert(look(1)->row_lower[S] == 4 && view.row_upper[S] == 5 && view.row_lower[T] == 1);
    cr_assert(view.row_upper[R] == 7 && view.upper[Y] == INFINITY && view.constant == 0);
}

Test(smps, products_list_every_combination_with_near_neighbours) {
    read_stoch("  indep discrete\nRIGHT r 1 0.5\n    y r 10    0.25\n RIGHT r 2 P7 0.5\n"
               "    y r       20        0.75\n"
               "BLOCKS DISCRETE MULTIPLY\n BL b P2 0.5\n y c 2\n B s 2\n BL b P2 0.25\n y c 3\n"
               " BL b 0.25\n B s 3\n");
    cr_assert(model.block_count == 12 && !model.held[0].values);
    double mean[4] = {0}, last[3] = {0};
    for (int b = 0; b < model.block_count; b++) {
        look(b);
        double now[] = {view.row_lower[R], entry(&view, R, Y), view.cost[Y] + view.row_lower[S]};
        cr_assert(b == 0 || (now[0] != last[0]) + (now[1] != last[1]) + (now[2] != last[2]) == 1);
        for (int k = 0; k < 3; k++)
            mean[k] += model.held[b].weight * (last[k] = now[k]);
        mean[3] += model.held[b].weight * now[0] * now[1] * now[2];
    }
    cr_assert_arr_eq(mean, ((double[]){1.5, 17.5, 18, 1.5 * 17.5 * 18}), sizeof mean);
}

Test(smps, an_empty_section_is_one_scenario) {
    read_stoch("BLOCKS DISCRETE\n");
    cr_assert(model.block_count == 1 && model.held[0].weight == 1);
    cr_assert_float_eq(optimum(), 8, 1e-9);
}

Test(smps, random_first_stage_costs_count_by_their_mean) {
    read_stoch("INDEP DISCRETE\n a c 1 0.5\n a c 4 0.5\n B first 9 1\n");
    cr_assert_float_eq(optimum(), 4 * 2.5, 1e-9);
    read_stoch("SCENARIOS\n SC one ROOT .5 P1\n a c 1\n B first 3\n SC two ROOT .5 P2\n");
    cr_assert(model.master.cost[1] == 1 && model.master.row_upper[0] == 3);
    expect_warning(&reading, "m.sto:4: the first scenario changes the first period");
}

Test(smps, maximising_negates_random_costs) {
    reading.options.maximize = true;
    read_stoch("INDEP DISCRETE ADD\n y c 1 1\n B c 5 1\nINDEP REPLACE\n z c 7 1\n");
    cr_assert(model.maximize && model.master.cost[1] == -2);
    cr_assert(look(0)->cost[Y] == -4 && view.cost[Z] == -7 && view.constant == 5);
}

Test(smps, probabilities_are_used_as_written_unless_normalised) {
    read_stoch("INDEP\n B r 1 0.25\n B r 2 0.25\n");
    cr_assert_eq(model.held[0].weight, 0.25);
    expect_warning(&reading, "m.sto:3: the probabilities sum to 0.5");
    reading.options.normalize = true;
    read_stoch("INDEP\n B r 1 6\n B r 2 2\n");
    cr_assert_eq(model.held[0].weight, 0.75);
}

Test(smps, samples_follow_their_distributions) {
    reading.options.scenarios = 10000;
    read_stoch("INDEP NORMAL ADD\n B r 1 P2 9\nINDEP UNIFORM\n y c 2 8\n"
               "INDEP\n B s 0 0.75\n B s 99 0\n B s 4 0.25\n");
    double normal = 0, variance = 0, uniform = 0, discrete = 0;
    for (int b = 0; b < model.block_count; b++) {
        double weight = model.held[b].weight;
        normal += weight * look(b)->row_lower[R];
        variance += weight * pow(view.row_lower[R] - 5, 2);
        uniform += weight * (view.cost[Y] > 2 && view.cost[Y] < 3.5);
        discrete += weight * view.row_lower[S];
    }
    /* Four standard errors each. */
    cr_assert(fabs(normal - 5) < 0.12 && fabs(variance - 9) < 0.51);
    cr_assert(fabs(uniform - 0.25) < 0.018 && fabs(discrete - 1) < 0.07);
}

/* Tells apart the blocks of the models that the next test reads. */
static double signature(int held) {
    return look(held)->row_lower[R] + 100 * view.cost[Y] + 1e4 * model.held[held].weight;
}

static void expect_same_on_three_ranks(const char *body) {
    double alone[MOST_SLOTS] = {0};
    read_stoch(body);
    int count = model.block_count, seen = 0;
    for (int b = 0; b < count; b++)
        alone[b] = signature(b);
    for (int rank = 0; rank < 3; rank++) {
        cr_assert_eq(try_path(scratch_path(&reading.folder, "m.sto"), (Share){rank, 3}), RAVINE_OK);
        cr_assert(model.block_count == count && model.shapes[0]->slot_count == 2);
        for (int b = 0; b < model.held_count; b++, seen++)
            cr_assert(model.held[b].index == seen && signature(b) == alone[seen]);
    }
    cr_assert_eq(seen, count);
}

Test(smps, ranks_hold_their_shares_of_the_same_blocks) {
    const char *listed = "SCENARIOS\n SC a ROOT .125\n B r 1\n sc b a .125\n SC c ROOT .25\n"
                         " SC d b .25\n y c 9\n SC e d .25\n";
    const char *product = "INDEP\n B r 1 .5\n B r 2 .5\n y c 1 1\n";
    for (int scenarios = -1; scenarios < 50; scenarios += 41) {
        reading.options.scenarios = scenarios;
        expect_same_on_three_ranks(listed);
        expect_same_on_three_ranks(product);
    }
}

Test(smps, the_seed_chooses_the_sample) {
    reading.options.scenarios = 1;
    read_stoch("INDEP UNIFORM\n B r 0 1\n");
    double first = look(0)->row_lower[R];
    reading.options.seed = 2;
    read_stoch("INDEP UNIFORM\n B r 0 1\n");
    cr_assert_neq(look(0)->row_lower[R], first);
}

Test(smps, too_many_scenarios_ask_for_a_sample) {
    char body[1900] = "INDEP\n";
    static const char *const TARGETS[] = {"B r", "B s", "B t", "y c", "z c", "y r", "z r", "a r"};
    for (int k = 0; k < 80; k++)
        snprintf(body + strlen(body), 20, " %s %d 0.1\n", TARGETS[k / 10], k);
    expect_refusal(&reading, try_stoch(body), "m.sto:3: too many scenarios to list (about 1.0e8");
    expect_refusal(&reading, try_stoch("INDEP NORMAL\n B r 0 1\n"), "--scenarios N --seed S");
}

Test(smps, squares_tied_to_the_second_stage_move_into_its_blocks) {
    save("m.cor", CORE "QUADOBJ\n idle idle 6\n a a 2\n a y 1\n y y 2\nENDATA\n");
    read_stoch("INDEP\n B r 1 0.25\n B r 2 0.25\n");
    cr_assert_eq(model.shapes[0]->kind, KIND_QUADRATIC);
    double total = program_objective(&model.master, (double[]){1, 3}) +
                   0.5 * program_objective(look(0), (double[]){3, 5, 0});
    cr_assert_eq(total, (1 + 3) + (6 + 9) + 0.5 * (15 + 15 + 25));
    cr_assert_eq(sparse_count(&model.master.hessian), 1);
    save("m.cor", CORE "QUADOBJ\n a y 1\n y y 2\nENDATA\n");
    expect_refusal(&reading, try_file("m.cor"), "is not convex");
}

Test(smps, any_file_names_the_triple) {
    save("m.sto", "SCENARIOS\n SC one ROOT 1\n B r 5");
    cr_assert(try_file("m.tim") == RAVINE_OK && look(0)->row_lower[R] == 5);
    expect_warning(&reading, "m.sto:3: neither STOCH nor ENDATA");
    save("list.SMPS", "\r\n  M.STO \r\nm.cor\r\nm.tim");
    cr_assert(try_file("list.SMPS") == RAVINE_OK && look(0)->row_lower[R] == 5);
    save("m.mps", CORE "ENDATA\n");
    cr_assert(try_file("m.mps") == RAVINE_OK && model.master.matrix.columns == 0);
    cr_assert_eq(unlink(scratch_path(&reading.folder, "m.cor").text), 0);
    cr_assert(try_file("m.mps") == RAVINE_OK && model.master.matrix.columns == 2);
    expect_refusal(&reading, try_file("list.SMPS"), "list.SMPS:3: the core file \"m.cor\" is miss");
    cr_assert_eq(unlink(scratch_path(&reading.folder, "m.sto").text), 0);
    expect_refusal(&reading, try_file("m.mps"), "m.mps:1: the stoch file is missing");
}

Test(smps, a_period_may_have_no_rows) {
    static const char *const TIMES[] = {"PERIODS LP\n idle c P1\n y r P2\nENDATA",
                                        "TIME x\nPERIODS 2\n idle r P1\n y r P2\nENDATA",
                                        " PERIODS EXPLICIT\nidle none P1\ny r P2\nENDATA"};
    save("m.cor", "ROWS\n N c\n G r\nCOLUMNS\n idle r 1\n y r 1\nENDATA\n");
    for (int k = 0; k < COUNT_OF(TIMES); k++) {
        save("m.tim", TIMES[k]);
        read_stoch("");
        cr_assert(model.master.matrix.rows == 0 && look(0)->matrix.rows == 1);
    }
}

Test(smps, each_fault_of_a_time_file_is_named) {
    static const char *const CASES[][2] = {
        {"TIME\nPERIODS\n idle first P1\n", "m.tim:3: no ENDATA"},
        {"TIME\n idle first P1\n", "m.tim:2: expected PERIODS"},
        {"PERIODS\n idle first P1\nENDATA", "m.tim:3: a stochastic program needs at least two"},
        {"PERIODS\n w first P1\n", "m.tim:2: unknown column \"w\""},
        {"PERIODS\n idle first P\n y r P\n", "m.tim:3: the period name \"P\" is repeated"},
        {"PERIODS\n y r P2\n idle first P1\n", "m.tim:3: period \"P1\" starts before"},
        {"PERIODS\n idle first P1\n y s P2\nENDATA", "m.tim:3: column \"y\" of period \"P2\""},
        {"PERIODS\n P1\n P2\nROWS\n r P3\n", "m.tim:5: unknown period \"P3\""},
        {"PERIODS\n P1\n P2\nROWS\n r P2\nENDATA", "m.tim:6: the row \"first\" has no period"}};
    for (int k = 0; k < COUNT_OF(CASES); k++) {
        save("m.tim", CASES[k][0]);
        expect_refusal(&reading, try_stoch(""), CASES[k][1]);
    }
}

Test(smps, each_fault_of_a_stoch_file_is_named) {
    static const char *const CASES[][2] = {
        {" B r 1 1\n", "m.sto:2: expected INDEP, BLOCKS or SCENARIOS"},
        {"INDEP GAMMA\n", "m.sto:2: INDEP GAMMA is not supported"},
        {"BLOCKS LINTR\n", "m.sto:2: BLOCKS LINTR is not supported"},
        {"CHANCE\n", "m.sto:2: the section CHANCE is not supported"},
        {"INDEP\n B q 1 1\n", "m.sto:3: unknown row \"q\""},
        {"INDEP\n w r 1 1\n", "m.sto:3: unknown column or right-hand side \"w\""},
        {"INDEP\n B r 1\n", "m.sto:3: expected a value, perhaps a period, and a probability"},
        {"INDEP\n B r 1 -0.5\n", "m.sto:3: the probability -0.5 is negative"},
        {"INDEP\n B r 1 50\n", "m.sto:3: the probability 50 is above 1"},
        {"INDEP\n B r 1 0\n", "m.sto:3: the probabilities of this distribution are all zero"},
        {"INDEP\n B r 1 0,5\n", "m.sto:3: \"0,5\" has a decimal comma"},
        {"INDEP\n B r NaN 1\n", "m.sto:3: NaN"},
        {"INDEP\n B s 1e30 1\n", "m.sto:3: this number cannot be infinite"},
        {"INDEP\n B first 1 1\n", "m.sto:3: this number belongs to the first period"},
        {"INDEP\n y first 1 1\n", "m.sto:3: this number belongs to the first period"},
        {"INDEP NORMAL\n B r 1 -1\n", "m.sto:3: the variance is negative"},
        {"INDEP UNIFORM\n B r 2 1\n", "m.sto:3: the upper end is below the lower one"},
        {"INDEP\n B r 1 1\nBLOCKS\n BL b P2 1\n B r 2\n", "m.sto:6: this number already has a"},
        {"INDEP\n B r 1 1\nSCENARIOS\n SC a ROOT 1\n", "m.sto:5: SCENARIOS cannot be mixed"},
        {"BLOCKS\n B r 1\n", "m.sto:3: expected a line that starts with BL"},
        {"SCENARIOS\n SC a b 1 P2\n", "m.sto:3: unknown parent scenario \"b\""},
        {"SCENARIOS\n SC a ROOT .5\n SC a ROOT .5\n", "m.sto:4: the scenario name \"a\" is rep"},
        {"SCENARIOS\n SC a ROOT 1\n B r 1 r 2\n", "m.sto:4: this entry is repeated"},
        {"SCENARIOS\n SC a ROOT 1\n B r 1 s\n", "m.sto:4: expected a column, then"},
        {"SCENARIOS\n SC a ROOT 1\nENDATA\n SC b ROOT 1\n", "m.sto:5: SC comes after ENDATA"}};
    for (int k = 0; k < COUNT_OF(CASES); k++) {
        expect_refusal(&reading, try_stoch(CASES[k][0]), CASES[k][1]);
        expect_refusal(&reading, try_path(scratch_path(&reading.folder, "m.sto"), (Share){1, 2}),
                       CASES[k][1]);
    }
    save("m.sto", "STOCH\nINDEP\n B r 1 1\n");
    expect_refusal(&reading, try_file("m.sto"), "m.sto:3: no ENDATA: the file was cut short");
}

/* The optima are those that HiGHS and Clp find for the extensive forms. */
Test(smps, the_samples_of_the_manual_have_their_optima) {
    static const struct {
        const char *path;
        int blocks;
        double optimum;
    } CASES[] = {{"tests/models/formats/bakery.mps", 1, 130},
                 {"tests/models/formats/kiosk.sto", 3, -115},
                 {"tests/models/formats/reservoir.smps", 2, 19.75},
                 {"tests/models/formats/tree.smps", 2, 19.75}};
    for (int k = 0; k < COUNT_OF(CASES); k++) {
        cr_assert_eq(try_path(project_path(CASES[k].path), (Share){0, 1}), RAVINE_OK);
        cr_assert(model.block_count == CASES[k].blocks && model.shape_count == 1);
        cr_assert_float_eq(optimum(), CASES[k].optimum, 1e-9, "%s", CASES[k].path);
    }
    cr_assert_str_eq(names_get(&model.shapes[0]->program.column_names, 6), "bought@2");
    cr_assert_str_eq(model.held[1].name, "wet");
}

/* Buy x now at 3, y next at 4, or z last at 10, to meet a demand that is known last. */
static void save_three_stages(void) {
    save("m.cor", "ROWS\n N c\n L cap\n G need\nCOLUMNS\n x c 3 need 1\n y c 4 cap 1\n y need 1\n"
                  " z c 10 need 1\nRHS\n cap 9 need 1\nENDATA\n");
    save("m.tim", "PERIODS\n x c P1\n y cap P2\n z need P3\nENDATA\n");
}

Test(smps, subtrees_of_one_form_share_a_shape_whatever_their_weights) {
    save_three_stages();
    read_stoch("SCENARIOS\n SC a ROOT .3 P1\n SC b a .1 P3\n RHS need 3\n"
               " SC c ROOT .1 P2\n SC d c .3 P3\n RHS need 3\n SC e ROOT .2 P2\n");
    cr_assert(model.block_count == 3 && model.shape_count == 2 && !model.shapes[1]->shared);
    cr_assert_eq(model.held[0].shape, model.held[1].shape);
    /* x = 1; b waits for z, and the node of c and d buys y. */
    cr_assert_float_eq(optimum(), 3 + 0.1 * 20 + 0.4 * 8, 1e-9);
    cr_assert_eq(try_path(scratch_path(&reading.folder, "m.sto"), (Share){0, 2}), RAVINE_OK);
    cr_assert_eq(model.shape_count, 1);
}

Test(smps, the_entries_say_where_a_scenario_branches) {
    save_three_stages();
    read_stoch("SCENARIOS\n SC a ROOT .25 P3\n SC b ROOT .25 unknown\n RHS cap 9 need 2\n"
               " SC c b .5 P3\n RHS cap 0\n");
    cr_assert(model.block_count == 2 && model.held[0].weight == 0.5);
    cr_assert(look(0)->matrix.rows == 3 && look(1)->row_upper[0] == 0 && view.row_lower[1] == 2);
}

Test(smps, a_sample_draws_later_stages_only_where_they_are_larger) {
    save_three_stages();
    reading.options.scenarios = 3;
    read_stoch("INDEP\n RHS need 1 0.5\n RHS need 2 0.5\n");
    cr_assert(model.block_count == 3 && look(0)->matrix.rows == 1 + 2);
    read_stoch("INDEP UNIFORM\n RHS need 1 2\n");
    cr_assert(look(0)->matrix.rows == 1 + 3 && view.row_lower[1] != view.row_lower[2]);
    reading.options.scenarios = 100000000;
    expect_refusal(&reading, try_file("m.cor"), "a subtree is over the limit");
}

Test(smps, a_small_file_cannot_ask_for_vast_storage) {
    enum { COUNT = 32000 };
    FILE *core = fopen(scratch_path(&reading.folder, "m.cor").text, "w");
    FILE *stoch = fopen(scratch_path(&reading.folder, "m.sto").text, "w");
    fputs("ROWS\n N c\nCOLUMNS\n idle c 1\n y c 1\n", core);
    fputs("SCENARIOS\n", stoch);
    for (int k = 0; k < COUNT; k++) {
        fprintf(core, " y%d c 1\n", k);
        fprintf(stoch, " SC s%d ROOT 1\n", k);
    }
    for (int k = 0; k < COUNT; k++)
        fprintf(stoch, " y%d c 2\n", k);
    fputs("ENDATA\n", core);
    fclose(core);
    fclose(stoch);
    expect_refusal(&reading, try_file("m.cor"), "m.sto:2: the scenarios hold over");
}

/* Each scenario but the first leaves it at `branch`, and `tail` follows them. */
static int try_deep_tree(int scenarios, int branch, int random_periods, const char *tail) {
    enum { PERIODS = 10000 };
    FILE *core = fopen(scratch_path(&reading.folder, "m.cor").text, "w");
    FILE *time = fopen(scratch_path(&reading.folder, "m.tim").text, "w");
    FILE *stoch = fopen(scratch_path(&reading.folder, "m.sto").text, "w");
    fputs("ROWS\n N c\nCOLUMNS\n", core);
    fputs("PERIODS\n", time);
    fputs("STOCH\nSCENARIOS\n SC s0 ROOT 1 P1\n", stoch);
    for (int k = 0; k < 10 * PERIODS; k++)
        fprintf(core, " y%d c 1\n", k);
    for (int t = 0; t < PERIODS; t++)
        fprintf(time, " y%d c P%d\n", 10 * t, t);
    for (int t = 1; t <= random_periods; t++)
        fprintf(stoch, " y%d c 2\n", 10 * t);
    for (int s = 1; s < scenarios; s++)
        fprintf(stoch, " SC s%d s0 0 P%d\n", s, branch);
    fputs("ENDATA\n", core);
    fputs("ENDATA\n", time);
    fputs(tail, stoch);
    fclose(core);
    fclose(time);
    fclose(stoch);
    return try_file("m.cor");
}

Test(smps, a_deep_tree_is_refused_before_it_takes_memory) {
    enum { MOST_KILOBYTES = 400 << 10 }; /* its nodes would take six times that */
    struct rusage usage;
    expect_refusal(&reading, try_deep_tree(4500, 2, 0, "ENDATA\n"), "m.sto:3: a subtree is over");
    expect_refusal(&reading, try_deep_tree(6000, 1, 0, "ENDATA\n"), "the tree is over the limit");
    expect_refusal(&reading, try_deep_tree(4500, 2, 9000, "not reached\n"), "a subtree is over");
    cr_assert(getrusage(RUSAGE_SELF, &usage) == 0 && usage.ru_maxrss < MOST_KILOBYTES);
}

Test(smps, options_of_other_formats_are_refused) {
    reading.options.scenarios = 3;
    save("plain.mps", CORE "ENDATA\n");
    expect_refusal(&reading, try_file("plain.mps"), "--scenarios is for SMPS files");
    reading.options.dec = "m.dec";
    expect_refusal(&reading, try_stoch(""), "--dec is for MPS and LP files");
}
