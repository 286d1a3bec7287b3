/* How a file's format is told from its content. */
#include "blocks/formats/read.h"
#include "tests/blocks/formats/reading.h"

/* Both have one row, and the columns x and y. */
#define MPS "* made today\n\nNAME T 1\nROWS\n N c\n G r\nCOLUMNS\n x c 1 r 1\n y r 1\nENDATA\n"
#define LP "\xEF\xBB\xBF\\ made today\n\n  MINIMIZE x\nst\n r: x + y >= 0\nend\n"

static Reading reading;
static Model model = {.context = &reading.context};

static void set_up(void) {
    reading_open(&reading);
}

static void tear_down(void) {
    model_clear(&model);
    scratch_remove(&reading.folder);
}

TestSuite(content, .init = set_up, .fini = tear_down);

static int try_file(const char *name, const char *text) {
    model_clear(&model);
    return read_model(&model, scratch_write(&reading.folder, name, text).text, &reading.options,
                      (Share){0, 1});
}

static void expect_blocks(const char *name, const char *text, int blocks, int linking) {
    cr_assert_eq(try_file(name, text), RAVINE_OK, "%s", reading.context.message);
    cr_assert(model.block_count == blocks && model.master.matrix.columns == linking, "%s", name);
}

Test(content, outranks_the_ending) {
    static const char *const NAMES[] = {"a",     "b.mps", "c.lp",      "d.txt",   "e.json",
                                        "f.csv", "g.gz",  "h.mps.txt", "i.lp.bak"};
    for (int k = 0; k < COUNT_OF(NAMES); k++) {
        expect_blocks(NAMES[k], MPS, 1, 0);
        cr_assert_eq(model.held[0].shape->program.matrix.columns, 2);
        expect_blocks(NAMES[k], LP, 1, 0);
        cr_assert_eq(model.held[0].shape->program.matrix.columns, 2);
    }
}

Test(content, an_added_txt_hides_no_companion) {
    scratch_write(&reading.folder, "m.dec.txt", "NBLOCKS 1 BLOCK 1 r LINKINGVARS x");
    expect_blocks("m.lp.txt", LP, 1, 1);
    scratch_write(&reading.folder, "s.tim.txt", "TIME\nPERIODS\n x c A\n y r B\nENDATA\n");
    scratch_write(&reading.folder, "s.sto", "STOCH\nINDEP\n RHS r 1 .5\n RHS r 2 .5\nENDATA\n");
    expect_blocks("s.mps.TXT", MPS, 2, 1);
    expect_blocks("s.cor.txt", MPS, 2, 1);
}

Test(content, finds_a_study_under_any_ending) {
    scratch_write(&reading.folder, "master.mps", MPS);
    scratch_write(&reading.folder, "max.mps", MPS);
    expect_blocks("links", "max x 0\nmaster x 0\n", 1, 2);
    expect_blocks("options.txt", "\n {\"STRUCTURE_FILE\": \"links\"}", 1, 2);
}

Test(content, names_what_is_no_model) {
    expect_refusal(&reading, try_file("a", "\\ blocks\nNBLOCKS 2"), "a .dec only lists blocks");
    expect_refusal(&reading, try_file("b.txt", "STOCH x\nINDEP\n"), "the three files of SMPS");
    expect_refusal(&reading, try_file("c.csv", ",A,supply\n"), "'ravine transport' reads");
    expect_refusal(&reading, try_file("d", "/* a */\nmax: 2 a;\n"), "d:1: this is the language");
    expect_refusal(&reading, try_file("e.lp", "Minimze x\n"), "expected Minimize or Maximize");
    expect_refusal(&reading, try_file("f", ""), "f:1: the file is empty");
}
