/* The reader of Antares-Xpansion studies. */
#include "blocks/formats/read.h"
#include "tests/blocks/formats/reading.h"

#include <math.h>

static Reading reading;
static Model model = {.context = &reading.context};

static void put(const char *name, const char *text) {
    scratch_write(&reading.folder, name, text);
}

static void put_week(const char *name, int demand) {
    char text[512];
    snprintf(text, sizeof text,
             "NAME\nROWS\n N cost\n G load\nCOLUMNS\n shed cost 100 load 1\n sun cost 2 load 1\n"
             " gas load 3\nRHS\n rhs load %d cost -4\nBOUNDS\n UP b sun 1\nENDATA\n",
             demand);
    put(name, text);
}

static void put_study(void) {
    put("master.mps", "NAME\nROWS\n N cost\nCOLUMNS\n gas cost 5\n units cost 1\n sun cost 3\n"
                      "BOUNDS\n UP b sun 8\nENDATA\n");
    put_week("w1.mps", 10);
    put_week("w2.MPS", 20);
    put("structure.txt", "w1.mps sun 1\nmaster gas 0\r\n\nw2\tsun\t1\nmaster sun 2\nw1 gas 2");
    put("options.json", "{\n\"SLAVE_WEIGHT\": \"weights.txt\",\n\"OTHER\": [1]\n}");
    put("weights.txt", "w2.mps 3\n./w1 1\nWEIGHT_SUM 4\n");
}

static void set_up(void) {
    reading_open(&reading);
    put_study();
}

static void tear_down(void) {
    model_clear(&model);
    scratch_remove(&reading.folder);
}

TestSuite(xpansion, .init = set_up, .fini = tear_down);

static int try_share(const char *name, Share share) {
    model_clear(&model);
    return read_model(&model, scratch_path(&reading.folder, name).text, &reading.options, share);
}

static void expect_weights(const char *name, double first, double second) {
    cr_assert_eq(try_share(name, (Share){0, 1}), RAVINE_OK, "%s", reading.context.message);
    cr_assert_eq(model.held_count, 2);
    cr_expect(model.held[0].weight == first && model.held[1].weight == second);
}

Test(xpansion, copies_lose_their_bounds_and_keep_their_costs) {
    expect_weights("options.json", 0.25, 0.75);
    const Shape *shape = model.held[0].shape;
    cr_expect_str_eq(model.held[0].name, "w1");
    cr_expect_eq(model.master.matrix.columns, 3);
    cr_expect_eq(model.master.upper[2], 8);
    cr_assert_eq(shape->linked, 2);
    cr_expect_arr_eq(shape->link, ((int[]){0, 2}), 2 * sizeof(int));
    cr_expect_arr_eq(shape->program.cost, ((double[]){0, 2, 100}), 3 * sizeof(double));
    cr_expect_arr_eq(shape->program.matrix.value, ((double[]){3, 1, 1}), 3 * sizeof(double));
    cr_expect(shape->program.lower[1] == -INFINITY && shape->program.upper[1] == INFINITY);
    cr_expect_eq(shape->program.constant, 4);
    cr_expect_eq(model.held[1].shape->linked, 1);
    cr_expect_str_empty(reading.warnings);
}

Test(xpansion, takes_each_rule_for_weights) {
    expect_weights("", 0.25, 0.75);
    expect_weights("structure.txt", 1, 1);
    expect_warning(&reading, "every weight is 1");
    put("options.json", "\xEF\xBB\xBF{\"SLAVE_WEIGHT\": \"UNIFORM\"}");
    expect_weights("options.json", 0.5, 0.5);
    put("options.json", "{\"SLAVE_WEIGHT\": \"CONSTANT\", \"SLAVE_WEIGHT_VALUE\": 8}");
    expect_weights("options.json", 0.125, 0.125);
}

Test(xpansion, follows_the_names_in_the_options) {
    put("top.mps", "NAME\nROWS\n N cost\nCOLUMNS\n sun cost 3\nENDATA\n");
    put("links", "top sun 0\nw1 sun 1\nw2 sun 1\n");
    put("o.json", "{\"MASTER_NAME\": \"top\", \"STRUCTURE_FILE\": \"links\",\n"
                  "\"INPUTROOT\": \"moved/away\"}");
    expect_weights("o.json", 1, 1);
    cr_expect_eq(model.master.matrix.columns, 1);
    expect_warning(&reading, "o.json:2: there is no folder");
}

Test(xpansion, prefers_a_columns_name_to_its_number) {
    put("structure.txt", "master sun 2\nw1 sun 0\nw2 sun 1\n");
    expect_weights("", 0.25, 0.75);
    cr_expect_eq(model.held[0].shape->program.cost[0], 2);
    expect_warning(&reading, "structure.txt:2: \"sun\" is column 1 of w1, not 0");
    put("structure.txt", "master units 1\nw1 units 0\nw2 sun 1\n");
    expect_weights("", 0.25, 0.75);
    cr_expect_eq(model.held[0].shape->program.cost[0], 100);
    expect_warning(&reading, "structure.txt:2: w1 has no column \"units\"");
}

/* As Xpansion saves it, but for the lower bound of alpha, and with the shared columns last. */
static void put_saved_master(const char *floor) {
    char text[512];
    snprintf(text, sizeof text,
             "NAME\nROWS\n N cost\n E sum\n L budget\n L cut\nCOLUMNS\n alpha cost 1 sum 1\n"
             " alpha_0 sum -1 cut -1\n alpha_1 sum -1\n gas cost 5 budget 1\n sun cost 3 cut -7\n"
             "RHS\n budget 6 cut -9\n cost -2\nBOUNDS\n LO alpha %s\n LO alpha_0 -1e10\n"
             " LO alpha_1 -1e10\nENDATA\n",
             floor);
    put("master.mps", text);
    put("structure.txt", "master gas 3\nmaster sun 4\nw1 sun 1\nw2 sun 1\n");
}

static void expect_master_without_cuts(void) {
    expect_weights("options.json", 1, 1);
    const Program *master = &model.master;
    cr_assert(master->matrix.columns == 2 && master->matrix.rows == 1);
    cr_expect(master->cost[0] == 5 && master->row_upper[0] == 6 && master->constant == 2);
    cr_expect_eq(model.held[0].shape->link[0], 1);
}

Test(xpansion, a_resumed_master_loses_its_cuts) {
    put_saved_master("0");
    put("options.json", "{\"RESUME\": 1}");
    expect_master_without_cuts();
    put("options.json", "{\"RESUME\": false}");
    expect_weights("options.json", 1, 1);
    cr_expect_eq(model.master.matrix.columns, 5, "these are the user's own");
    cr_expect_str_empty(reading.warnings);
    put_saved_master("-1e10");
    expect_master_without_cuts();
    expect_warning(&reading, "saved for a restart: Xpansion's 3 alpha columns and their 2 rows");
}

Test(xpansion, a_key_that_nearly_counts_gets_a_warning) {
    put("options.json", "{\"OUTPUTROOT\": \".\", \"LAST_MASTER_MPS\": \"m\", \"TRACE\": true,\n"
                        "\"DO_OUTER_LOOP\": false, \"SLAVE_NUMBER\": -1, \"AREA_FILE\": \"a\"}");
    expect_weights("options.json", 1, 1);
    cr_expect_str_empty(reading.warnings);
    put("options.json", "{\"slave weight\": \"UNIFORM\",\n\"SLAVE_WIEGHT_VALUES\": 4, "
                        "\"RESUMED\": true}");
    expect_weights("options.json", 1, 1);
    expect_warning(&reading, "\"slave weight\" is ignored: is it meant to be SLAVE_WEIGHT?");
    expect_warning(&reading, "json:2: the key \"SLAVE_WIEGHT_VALUES\" is ignored");
    expect_warning(&reading, "meant to be SLAVE_WEIGHT_VALUE?");
    expect_warning(&reading, "meant to be RESUME?");
}

Test(xpansion, the_options_may_relax_the_master) {
    put("master.mps", "ROWS\n N c\nCOLUMNS\n gas c 5\n n c 1\n sun c 3\nBOUNDS\n UI n 8\nENDATA\n");
    expect_refusal(&reading, try_share("", (Share){0, 1}), "is integer");
    put("options.json", "{\"MASTER_FORMULATION\": \"relaxed\"}");
    expect_weights("", 1, 1);
    cr_expect_eq(model.master.upper[1], 8);
}

Test(xpansion, a_rank_opens_only_its_own_subproblems) {
    put("w1.mps", "not a model");
    cr_assert_eq(try_share("", (Share){1, 2}), RAVINE_OK, "%s", reading.context.message);
    cr_expect(model.block_count == 2 && model.held_count == 1 && model.held[0].index == 1);
    cr_expect_eq(try_share("", (Share){0, 2}), RAVINE_BAD_INPUT);
}

Test(xpansion, refuses_with_the_line_and_the_cause) {
    static const char *const CASES[][3] = {
        {"options.json", "{\n\"A\": 1,\n\"B\"", "options.json:3: "},
        {"options.json", "[]", "options.json:1: expected a JSON object"},
        {"options.json", "{\n\"MASTER_NAME\": 1}", "options.json:2: MASTER_NAME must be a string"},
        {"options.json", "{\n\n\"SLAVE_WEIGHT_VALUE\": 0}", "options.json:3: SLAVE_WEIGHT_VALUE"},
        {"options.json", "{\n\"SLAVE_WEIGHT\": \"w\"}", "options.json:2: cannot find the file"},
        {"options.json", "{\n\"MASTER_NAME\": \"m\"}", "json:2: cannot find the file \"m.mps\""},
        {"options.json", "{\n\"MASTER_NAME\": \"a\\nb\"}", "json:2: MASTER_NAME must be one line"},
        {"options.json", "{\n\"DO_OUTER_LOOP\": true}", "json:2: DO_OUTER_LOOP is not supported"},
        {"options.json", "{\"MICRO_ITERATIONS\": 1}", "json:1: MICRO_ITERATIONS is not supported"},
        {"options.json", "{\"RESUME\": \"yes\"}", "json:1: RESUME must be true or false"},
        {"options.json", "{\"SLAVE_NUMBER\": 1}", "SLAVE_NUMBER is not supported"},
        {"options.json", "{\"MASTER_NAME\": \"m\", \"PROBLEMS_FORMAT\": \"SAVED\"}",
         "PROBLEMS_FORMAT is SAVED"},
        {"structure.txt", "master sun 2\nw1 sun", "structure.txt:2: expected a problem"},
        {"structure.txt", "master sun 2\n", "structure.txt:1: the file names no subproblem"},
        {"structure.txt", "w1 sun 1\nw1.mps sun 1", "structure.txt:2: variable \"sun\" is listed"},
        {"structure.txt", "w1 sun 1\nw2 wind 1", "structure.txt:2: \"wind\" is not a variable"},
        {"structure.txt", "w1 sun 1\nw2 units 3", "structure.txt:2: w2 has no column \"units\""},
        {"structure.txt", "w1 sun 1\nw1 units 1", "structure.txt:2: column \"sun\" of w1 stands"},
        {"weights.txt", "w1 1\nw2 1\n", "weights.txt:2: the file has no WEIGHT_SUM"},
        {"weights.txt", "w1 1\nWEIGHT_SUM 1\n", "weights.txt:2: the file gives no finite weight"},
        {"weights.txt", "w1 -1\n", "weights.txt:1: the weight -1 is negative"},
        {"weights.txt", "w1 0,5\n", "decimal comma"},
        {"weights.txt", "w1 1\nw1.mps 1\n", "weights.txt:2: \"w1\" is listed twice"},
        {"weights.txt", "WEIGHT_SUM 0\n", "weights.txt:1: WEIGHT_SUM is zero"},
        {"w1.mps", "NAME\nOBJSENSE MAX\nROWS\n N c\nCOLUMNS\nENDATA\n", "opposite senses"},
    };
    for (int k = 0; k < COUNT_OF(CASES); k++) {
        put_study();
        put(CASES[k][0], CASES[k][1]);
        expect_refusal(&reading, try_share("", (Share){0, 1}), CASES[k][2]);
    }
    put("structure.txt", "master sun 2\nw3 sun 1");
    expect_refusal(&reading, try_share("structure.txt", (Share){0, 1}),
                   "structure.txt:2: cannot find the file \"w3.mps\"");
}
