/* Reading and writing .dec files. */
#include "blocks/formats/dec.h"
#include "blocks/formats/read.h"
#include "tests/blocks/formats/reading.h"

static const char LP[] = "min x + y + z + s + t\nst\n a: x + s >= 1\n b: y + s >= 1\n"
                         " Block: z >= 1\n own: s + t <= 9\nend\n";

static Reading reading;
static Model model = {.context = &reading.context};

static void set_up(void) {
    reading_open(&reading);
}

static void tear_down(void) {
    model_clear(&model);
    options_free(&reading.options);
    scratch_remove(&reading.folder);
}

TestSuite(dec, .init = set_up, .fini = tear_down);

static int try_files(const char *lp, const char *dec) {
    model_clear(&model);
    scratch_write(&reading.folder, "m.DEC", dec);
    return read_model(&model, scratch_write(&reading.folder, "m.lp", lp).text, &reading.options,
                      (Share){0, 1});
}

static void expect_sizes(const char *dec, int blocks, int linking_columns, int linking_rows) {
    cr_assert_eq(try_files(LP, dec), RAVINE_OK, "%s", reading.context.message);
    cr_expect_eq(model.block_count, blocks, "%s", dec);
    cr_expect_eq(model.master.matrix.columns, linking_columns, "%s", dec);
    cr_expect_eq(model.border.matrix.rows, linking_rows, "%s", dec);
}

Test(dec, counts_blocks_from_either_end) {
    expect_sizes("PRESOLVED\n0\nNBLOCKS\n2\nBLOCK 1\na\nBLOCK 2\nb\nBlock\nMASTERCONSS\nown\n", 2,
                 2, 0);
    cr_expect_str_eq(model.held[0].name, "block1");
    expect_sizes("\\ made by hand\r\nnblocks 2 block 0 a \\ one\r\n\r\nBlock 1\r\n\tb Block", 2, 2,
                 0);
    cr_expect_str_eq(model.held[0].name, "block0");
    cr_expect_eq(model.held[1].shape->program.matrix.rows, 2);
}

Test(dec, sends_unlisted_rows_to_the_master) {
    expect_sizes("CONSDEFAULTMASTER 1 INCOMPLETE NBLOCKS 2 BLOCK 1 a BLOCK 2 b", 2, 3, 0);
    cr_expect_eq(model.master.matrix.rows, 2);
    expect_sizes("NBLOCKS 1 BLOCK 1 a", 4, 0, 3);
}

Test(dec, places_listed_columns) {
    expect_sizes("NBLOCKS 2 BLOCK 1 a BLOCK 2 b Block LINKINGVARS x MASTERVARS t", 2, 3, 0);
    expect_sizes("NBLOCKS 3 BLOCK 1 a BLOCK 2 b Block BLOCKVARS 3 t", 3, 1, 1);
}

Test(dec, takes_free_text_and_static_columns_as_gcg_does) {
    expect_sizes("Block structure of m, not presolved\nIncomplete draft: block 1 is small\n"
                 "NBLOCKS\n2\nBLOCK 1 a BLOCK 2 b Block\nSTATICVARS\nt\n",
                 2, 2, 0);
    expect_sizes("by hand: NBLOCKS 2 BLOCK 1 a BLOCK 2 b Block", 2, 2, 0);
}

/* Writes the blocks that `dec` gives, and reads them back. */
static void expect_written(const char *model_text, const char *dec, const char *expected) {
    for (int pass = 0; pass < 2; pass++, dec = expected) {
        char written[512] = "";
        cr_assert_eq(try_files(model_text, dec), RAVINE_OK, "%s", reading.context.message);
        FILE *file = fmemopen(written, sizeof written, "w");
        cr_assert(file && write_dec(&model, file) == RAVINE_OK && fclose(file) == 0);
        cr_assert_str_eq(written, expected);
    }
}

Test(dec, writes_only_what_scip_takes) {
    expect_written("min x + y + s + idle\nst\n BLOCK_a: x + s >= 1\n b: y >= 1\nend",
                   "NBLOCKS 2 BLOCK 0 BLOCK_a BLOCK 1 b BLOCKVARS 1 idle LINKINGVARS s",
                   "\\ravine block 2 idle\n\\ravine linking s\nPRESOLVED\n0\nNBLOCKS\n2\n"
                   "BLOCK 1\n BLOCK_a\nBLOCK 2\nb\nMASTERCONSS\n");
    cr_expect_str_empty(reading.warnings);
    expect_written("ROWS\n N  c\n G  ROW 1\n G  2\nCOLUMNS\n x 2 1\nENDATA",
                   "NBLOCKS 2 BLOCK 1\nROW 1\nBLOCK 2\n2\n",
                   "PRESOLVED\n0\nNBLOCKS\n2\nBLOCK 1\nROW_1\nBLOCK 2\n2\nMASTERCONSS\n");
    expect_warning(&reading, "GCG cannot read this .dec");
}

Test(dec, drops_empty_blocks) {
    expect_sizes("NBLOCKS 3 BLOCK 1 a BLOCK 2 BLOCK 3 b Block", 2, 2, 0);
    cr_expect_str_eq(model.held[1].name, "block3");
    expect_sizes("NBLOCKS 0 MASTERCONSS a b", 1, 0, 0);
}

Test(dec, prefers_the_option_to_the_file_beside) {
    Path other =
        scratch_write(&reading.folder, "other.dec", "NBLOCKS 3 BLOCK 1 a BLOCK 2 b BLOCK 3 Block");
    cr_assert_eq(ravine_options_set(&reading.options, "dec", other.text), RAVINE_OK);
    expect_sizes("not read", 3, 2, 0);
}

Test(dec, links_columns_whose_quadratic_terms_cross_blocks) {
    cr_assert_eq(try_files("min [ x^2 + x*y + y^2 + u^2 + u*s + s^2 + v^2 ]\nst\n"
                           " a: x + u + s >= 1\n b: y + v + s >= 1\nend",
                           "NBLOCKS 2 BLOCK 1 a BLOCK 2 b"),
                 RAVINE_OK);
    cr_expect_eq(model.master.matrix.columns, 3);
    cr_expect_eq(sparse_count(&model.master.hessian), 4);
    cr_expect_eq(sparse_count(&model.held[0].shape->program.hessian), 4);
    cr_expect_eq(sparse_count(&model.held[1].shape->program.hessian), 1);
}

Test(dec, refuses_with_the_line_and_the_cause) {
    static const char *const CASES[][2] = {
        {"PRESOLVED\n1\n", "m.DEC:2: PRESOLVED 1"},
        {"NBLOCKS 1\nBLOCK 1\nc", "m.DEC:3: \"c\" is neither a row"},
        {"NBLOCKS 1\nBLOCKVARS 1\na", "m.DEC:3: \"a\" is neither a column"},
        {"NBLOCKS 2\nBLOCK 1 a\nBLOCK 2 a", "m.DEC:3: row \"a\" is listed twice"},
        {"NBLOCKS 2\nBLOCK 1\na\n", "m.DEC:3: the file ends after 1 of its 2 blocks"},
        {"NBLOCKS 2\nBLOCK", "m.DEC:2: the file ends before a keyword's number"},
        {"NBLOCKS 2\nBLOCK 3", "m.DEC:2: block 3 does not fit NBLOCKS 2"},
        {"NBLOCKS 2\nBLOCK 0\nBLOCK 2", "m.DEC:3: block 2 does not fit"},
        {"NBLOCKS 2000000000", "m.DEC:1: 2000000000 blocks are more than"},
        {"NBLOCKS 1\nNBLOCKS 1", "m.DEC:2: NBLOCKS is given twice"},
        {"NBLOCKS\n-1", "m.DEC:2: "},
        {"\\ravine linking q", "m.DEC:1: \"q\" is no column"},
        {"\\ravine block 2 x\nNBLOCKS 1 BLOCK 1", "block 2 of a note does not fit"},
        {"BLOCK 1", "m.DEC:1: a block comes before NBLOCKS"},
        {"MASTERCONSS a", "m.DEC:1: the file has no NBLOCKS"},
        {"NBLOCKS 1\nSTAIRS", "m.DEC:2: \"STAIRS\" is not a keyword"},
    };
    for (int k = 0; k < COUNT_OF(CASES); k++) {
        expect_refusal(&reading, try_files(LP, CASES[k][0]), CASES[k][1]);
    }
}
