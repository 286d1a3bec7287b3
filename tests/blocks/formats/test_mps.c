/* The reader of MPS files. */
#include "blocks/formats/program/mps.h"
#include "blocks/formats/text/text.h"
#include "tests/blocks/formats/reading.h"

#include <math.h>

static Reading reading;
static Flat flat;
static const Program *const program = &flat.program;

static void set_up(void) {
    reading_open(&reading);
}

static void tear_down(void) {
    flat_free(&flat);
    scratch_remove(&reading.folder);
}

TestSuite(mps, .init = set_up, .fini = tear_down);

static int try_text(const char *text) {
    flat_free(&flat);
    return read_mps(&reading.context, scratch_write(&reading.folder, "m.mps", text).text,
                    &reading.options, &flat);
}

static void read_text(const char *text) {
    cr_assert_eq(try_text(text), RAVINE_OK, "%s", reading.context.message);
}

static double entry(const Sparse *matrix, int row, int column) {
    int at = sparse_find(matrix, row, column);
    return at >= 0 ? matrix->value[at] : 0;
}

/* Seven lines. */
#define HEAD "ROWS\n N c\n L r\n E s\nCOLUMNS\n x c 1 r 2\n y s 3\n"

Test(mps, fixed_layout_allows_blanks_in_names) {
    read_text("NAME          TWO WORDS\nROWS\n N  THE COST\n G  ROW 1\n L  CAF\xC9 2\nCOLUMNS\n"
              "    X 1       THE COST          1D1    ROW 1              .5\n"
              "    X 2       CAF\xC9 2    .150000E+02\n"
              "RHS\n              ROW 1               4\n"
              "BOUNDS\n UP MY SET    X 1                 7\n FR           X 2\nENDATA");
    cr_assert_str_eq(flat.objective_name, "THE COST");
    cr_assert_str_eq(names_get(&program->row_names, 1), "CAF\xC3\x89 2");
    cr_assert_str_eq(names_get(&program->column_names, 1), "X 2");
    cr_assert(program->cost[0] == 10 && entry(&program->matrix, 0, 0) == 0.5);
    cr_assert(entry(&program->matrix, 1, 1) == 15 && program->row_lower[0] == 4);
    cr_assert(program->upper[0] == 7 && program->lower[1] == -INFINITY);
}

Test(mps, short_free_lines_are_not_taken_for_fixed) {
    read_text("ROWS\n N  c\n L  r\nCOLUMNS\n    x r 2\n    4  r      3\n"
              "BOUNDS\n UP BND x     4\n FR BND 4     0.0\nENDATA\n");
    cr_assert(entry(&program->matrix, 0, 0) == 2 && entry(&program->matrix, 0, 1) == 3);
    cr_assert(program->upper[0] == 4 && program->lower[1] == -INFINITY);
}

Test(mps, headers_are_told_from_data_whatever_the_indentation) {
    read_text("* note\nname Pb FREE\n  objsense\n\tmax\n rows\nn c\nl r\nn free\n\ncolumns\n"
              "RHS c 1 r 2 $ a column\nx*y\tr\t3\nRHS free 4\nRHS RIGHT\nRHS r 5\nc -6\n"
              "  ranges\n RHS r 1\nendata\n\x1A");
    cr_assert(flat.maximize && program->constant == 6);
    cr_assert_str_eq(flat.name, "Pb");
    cr_assert(program->matrix.columns == 2 && entry(&program->matrix, 1, 0) == 4);
    cr_assert(program->row_lower[0] == 4 && program->row_upper[0] == 5);
    cr_assert(program->row_lower[1] == -INFINITY && program->row_upper[1] == INFINITY);
    cr_assert_str_empty(reading.warnings);
}

Test(mps, objname_chooses_the_objective) {
    read_text("OBJSENSE MAXIMIZE\nOBJNAME b\nROWS\n N a\n N b\nCOLUMNS\n x a 1 b 2\nENDATA\n");
    cr_assert(flat.maximize && program->cost[0] == 2 && entry(&program->matrix, 0, 0) == 1);
}

Test(mps, ranges_follow_type_and_sign) {
    read_text("ROWS\n N c\n L a\n G b\n E up\n E down\n L open\nCOLUMNS\nRHS\n u a 9 b 9\n"
              " v up 9 down 9\n open 1e20\nRANGES\n a -2 b -2\n w up 2 down -2\nENDATA\n");
    cr_assert_arr_eq(program->row_lower, ((double[]){7, 9, 9, 7, -INFINITY}), 5 * sizeof(double));
    cr_assert_arr_eq(program->row_upper, ((double[]){9, 11, 11, 9, INFINITY}), 5 * sizeof(double));
}

Test(mps, every_type_of_bound) {
    static const struct {
        const char *lines;
        double lower, upper;
    } CASES[] = {{"UP b 1 4", 0, 4},
                 {"LO 1 -4", -4, INFINITY},
                 {"FX b 1 4", 4, 4},
                 {"FR 0 1", -INFINITY, INFINITY},
                 {"FR 1 0.0", -INFINITY, INFINITY},
                 {"UP 1 4\n MI 1", -INFINITY, 4},
                 {"UP 1 4\n PL b 1", 0, INFINITY},
                 {"BV b 1 1.0", 0, 1},
                 {"LI b 1 2\n UI 1 5", 2, 5},
                 {"UP b 1 -4\n LO b 1 0", 0, -4},
                 {"lo b 1 -1e20\n up b 1 1e30", -INFINITY, INFINITY}};
    reading.options.relax = true;
    for (int k = 0; k < COUNT_OF(CASES); k++) {
        char text[200];
        snprintf(text, sizeof text, "ROWS\n N c\nCOLUMNS\n 1 c 1\nBOUNDS\n %s\nENDATA\n",
                 CASES[k].lines);
        read_text(text);
        cr_assert(program->lower[0] == CASES[k].lower && program->upper[0] == CASES[k].upper, "%s",
                  CASES[k].lines);
    }
    cr_assert_str_empty(reading.warnings);
}

Test(mps, the_first_set_to_give_a_side_or_range_holds) {
    read_text(HEAD "RHS\n LOW r 2 c 1\n HIGH r 5 s 7\n HIGH c 9\nRANGES\n A r 1\n B s 4 r 8\n"
                   " A s 3\nENDATA\n");
    cr_assert(program->row_lower[0] == 1 && program->row_upper[0] == 2 && program->constant == -1);
    cr_assert(program->row_lower[1] == 7 && program->row_upper[1] == 10);
    expect_warning(&reading, "m.mps:10: RHS has the sets \"LOW\" and \"HIGH\"");
    expect_warning(&reading, "m.mps:14: RANGES has the sets \"A\" and \"B\"");
    cr_assert_null(strstr(reading.warnings, "replaces"));
}

Test(mps, the_first_set_to_give_a_bound_holds) {
    static const struct {
        const char *lines;
        double lower, upper;
    } CASES[] = {{"UP A x 3\n UP B x 8", 0, 3},
                 {"UP A x 3\n LO B x 1", 1, 3},
                 {"UP A x 3\n FX B x 8", 0, 3},
                 {"FR A x\n UP B x 8", -INFINITY, INFINITY},
                 {"UP A x 3\n UP B x -1", 0, 3},
                 {"UP A y 1\n FX B x 8\n UP A x 3", 0, 3},
                 {"FR A x\n UP B y 1\n UP A x 3", -INFINITY, 3}};
    for (int k = 0; k < COUNT_OF(CASES); k++) {
        char text[200];
        snprintf(text, sizeof text, HEAD "BOUNDS\n %s\nENDATA\n", CASES[k].lines);
        *reading.warnings = '\0';
        read_text(text);
        cr_assert(program->lower[0] == CASES[k].lower && program->upper[0] == CASES[k].upper, "%s",
                  CASES[k].lines);
        expect_warning(&reading, "BOUNDS has the sets \"A\" and \"B\"");
    }
}

Test(mps, a_marked_column_is_binary_only_without_any_bound) {
    reading.options.relax = true;
    read_text("ROWS\n N c\nCOLUMNS\n M 'MARKER' 'INTORG'\n a c 1\n b c 1\n d c 1\n"
              " M 'MARKER' 'INTEND'\n e c 1\nBOUNDS\n LO B b 0\n UP B d 7\nENDATA\n");
    cr_assert_arr_eq(program->upper, ((double[]){1, INFINITY, 7, INFINITY}), 4 * sizeof(double));
}

Test(mps, bounds_may_add_columns) {
    read_text(HEAD "BOUNDS\n UP B idle 4\n FR B 7\n LO B idle 1\nQUADOBJ\n idle idle 2\nENDATA\n");
    cr_assert(program->matrix.columns == 4 && program->lower[2] == 1 && program->upper[2] == 4);
    cr_assert(program->lower[3] == -INFINITY && entry(&program->hessian, 2, 2) == 2);
    expect_warning(&reading, "m.mps:9: BOUNDS adds columns that COLUMNS lacks");
    expect_warning(&reading, "\"idle\" and \"7\"\n");
}

Test(mps, doubtful_forms_get_warnings) {
    reading.options.relax = true;
    read_text("*SENSE:Maximize\n" HEAD " M 'MARKER' 'INTORG'\n z r 1\n M 'MARKER' 'INTEND'\n"
              "RHS\n r 1 s 1\n r 2 s 1\nBOUNDS\n UP y -1\nENDATA\nSaved on Monday\n");
    cr_assert(program->row_upper[0] == 2 && program->lower[1] == -INFINITY);
    cr_assert(program->upper[2] == 1);
    expect_warning(&reading, "m.mps:1: a comment does not set the sense");
    expect_warning(&reading, "m.mps:14: row \"r\" gets a second right-hand side, 2");
    expect_warning(&reading, "m.mps:16: column \"y\" has a negative upper bound");
    expect_warning(&reading, "integer columns without any bound, such as \"z\", are binary");
    expect_warning(&reading, "m.mps:18: the text after ENDATA is ignored");
    cr_assert_null(strstr(reading.warnings, "\"s\""));
}

Test(mps, all_quadratic_sections_give_one_matrix) {
    static const char *const FILES[] = {
        HEAD "QUADOBJ\n x x 4\n y x 1\nENDATA", HEAD "QMATRIX\n x x 4\n x y 1\n y x 1\nENDATA",
        HEAD "QSECTION c\n x x 4\n x y 1\nENDATA", HEAD "QSECTION\n x x 4\n y x 1\nENDATA",
        "ROWS\n N 0\nCOLUMNS\n x 0 1\n y 0 0\nQSECTION 0\n x x 4\n x y 1\nENDATA"};
    for (int k = 0; k < COUNT_OF(FILES); k++) {
        read_text(FILES[k]);
        cr_assert_eq(program_objective(program, (double[]){3, 5}), 3 + 2 * 9 + 15);
    }
}

Test(mps, each_fault_is_named_with_its_line) {
    static const char *const CASES[][2] = {
        {"", "1: the file is empty"},
        {"<html>", "1: expected a section of MPS"},
        {HEAD, "7: no ENDATA: the file was cut short"},
        {"ROWS\n N c\nENDATA", "3: the section COLUMNS is missing"},
        {"COLUMNS\n", "1: COLUMNS comes before ROWS"},
        {"OBJSENSE UP\n", "1: OBJSENSE must be MIN or MAX"},
        {"OBJNAME z\n" HEAD "ENDATA", "9: OBJNAME names the unknown row"},
        {"ROWS\n X r\n", "2: expected a row's type"},
        {"ROWS\n L r\n G r\n", "3: the row name \"r\" is repeated"},
        {"ROWS\n N r\n G r\n", "3: the row name \"r\" is repeated"},
        {"ROWS\n G r\n N r\n", "3: the row name \"r\" is repeated"},
        {HEAD " y q 1\n", "8: unknown row \"q\""},
        {HEAD " y r\n", "8: expected a column, then"},
        {HEAD " y r nan\n", "8: NaN"},
        {HEAD " y r 1,5\n", "8: \"1,5\" has a decimal comma"},
        {HEAD " y r 1e20\n", "8: \"1e20\" is infinite"},
        {HEAD " y s 3\n", "8: the entry of column \"y\" in row \"s\" is repeated"},
        {HEAD " y r 1\n x r 2\n", "9: the entry of column \"x\" in row \"r\" is repeated"},
        {HEAD " x c 2\n", "8: the entry of column \"x\" in row \"c\" is repeated"},
        {HEAD " M 'MARKER' 'INTORG'\n z r 1\n", "9: column \"z\" is integer; --relax"},
        {HEAD " M 'MARKER' 'SOSORG'\n", "8: the marker 'SOSORG' is not supported"},
        {HEAD "RHS\n RHS r 1,5\n", "9: \"1,5\" has a decimal comma"},
        {HEAD "RHS\n RHS r\n", "9: unknown row \"RHS\""},
        {HEAD "RHS\n s 1e30\n", "9: row \"s\" cannot reach"},
        {HEAD "RHS\nRANGES\nRHS\n", "10: the section RHS is repeated"},
        {HEAD "BOUNDS\n BV b x\n", "9: column \"x\" is integer"},
        {HEAD "BOUNDS\n UI b x 3\n", "9: column \"x\" is integer"},
        {HEAD "BOUNDS\n SC b x 3\n", "9: the bound type \"SC\" is not supported"},
        {HEAD "BOUNDS\n UP b x 3\n UP b 3\n", "10: expected a column after the set \"b\""},
        {HEAD "QUADOBJ\n x z 3\n", "9: unknown column \"z\""},
        {HEAD "QSECTION c\nQSECTION r\n", "9: QSECTION is for \"r\", which is not the objective"},
        {HEAD "BOUNDS\n LO b x 1e30\n", "9: column \"x\" cannot reach"},
        {HEAD "SOS\n", "8: the section SOS is not supported"},
        {HEAD "QCMATRIX r\n", "8: the section QCMATRIX is not supported"},
        {HEAD "CSECTION k 0.0 QUAD\n", "8: the section CSECTION is not supported"},
        {HEAD "BRANCH\n", "8: unknown section \"BRANCH\""},
        {HEAD "QUADOBJ\n x y 1\n y x 1\n", "10: the term of \"y\" and \"x\" is repeated"},
        {HEAD "QMATRIX\n x y 1\nENDATA", "10: QMATRIX is not symmetric"},
        {HEAD "ENDATA\nQUADOBJ\n x x 1\n", "9: QUADOBJ comes after ENDATA"}};
    for (int k = 0; k < COUNT_OF(CASES); k++) {
        char message[200];
        snprintf(message, sizeof message, "m.mps:%s", CASES[k][1]);
        expect_refusal(&reading, try_text(CASES[k][0]), message);
        cr_assert_null(program->cost);
    }
}

Test(mps, long_names_are_refused) {
    char text[TEXT_NAME_LIMIT + 100];
    snprintf(text, sizeof text, "ROWS\n L %0*d\n", TEXT_NAME_LIMIT + 1, 1);
    expect_refusal(&reading, try_text(text), "m.mps:2: a row name is over the limit");
}
