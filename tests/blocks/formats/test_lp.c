/* The reader of LP files. */
#include "blocks/formats/program/lp.h"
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

TestSuite(lp, .init = set_up, .fini = tear_down);

static int try_text(const char *text) {
    flat_free(&flat);
    Text file;
    TRY(text_open(&reading.context, scratch_write(&reading.folder, "m.lp", text).text, &file));
    return read_lp_text(&file, &reading.options, &flat);
}

static void read_text(const char *text) {
    cr_assert_eq(try_text(text), RAVINE_OK, "%s", reading.context.message);
}

static int position(const Names *names, const char *name) {
    cr_assert_geq(names_find(names, name), 0, "no %s", name);
    return names_find(names, name);
}

static int column(const char *name) {
    return position(&program->column_names, name);
}

static double entry(const Sparse *matrix, int row, const char *column_name) {
    int offset = sparse_find(matrix, row, column(column_name));
    return offset < 0 ? 0 : matrix->value[offset];
}

static void expect_row(const char *name, double lower, double x, double y, double upper) {
    int row = position(&program->row_names, name);
    cr_expect(program->row_lower[row] == lower && program->row_upper[row] == upper, "%s", name);
    cr_expect(entry(&program->matrix, row, "x") == x && entry(&program->matrix, row, "y") == y,
              "%s", name);
}

static void expect_column(const char *name, double cost, double lower, double upper) {
    int j = column(name);
    cr_expect(program->cost[j] == cost && program->lower[j] == lower && program->upper[j] == upper,
              "%s", name);
}

Test(lp, reads_every_form_of_row) {
    read_text("\\ a comment\nMAXIMIZE\n gain: 3x - y + 5\nsubject   TO\n"
              " plain: x + 2 y <= 4 \\ another\n"
              " alone:\n  - x\n  +1.5e1 y\n  >=\n  -2\n"
              " tight:2x-3y=1 next : x =< 7\n"
              " range: -1 <= x - y + 1 <= 3\n"
              " turned: 2 >= x + x\n"
              " moved: 4 + 2 * y + - x => 6\n"
              " empty: >= -1\n"
              " -y > -1e30\n"
              " 12: x < 8\n"
              " a-b: y == 9\n"
              " 0 <= 5\n -x <= 3\n"
              " c9: x >= 0\nend\n");
    cr_expect(flat.maximize);
    cr_expect_str_eq(flat.objective_name, "gain");
    cr_expect_eq(program->constant, 5);
    cr_expect_eq(program->matrix.rows, 14);
    expect_column("x", 3, 0, INFINITY);
    expect_row("plain", -INFINITY, 1, 2, 4);
    expect_row("alone", -2, -1, 15, INFINITY);
    expect_row("tight", 1, 2, -3, 1);
    expect_row("next", -INFINITY, 1, 0, 7);
    expect_row("range", -2, 1, -1, 2);
    expect_row("turned", -INFINITY, 2, 0, 2);
    expect_row("moved", 2, -1, 2, INFINITY);
    expect_row("empty", -1, 0, 0, INFINITY);
    expect_row("c9_1", -INFINITY, 0, -1, INFINITY);
    expect_row("12", -INFINITY, 1, 0, 8);
    expect_row("a-b", 9, 0, 1, 9);
    expect_row("c12", -INFINITY, 0, 0, 5);
    expect_row("c13", -INFINITY, -1, 0, 3);
}

Test(lp, reads_every_form_of_bound) {
    reading.options.relax = true;
    read_text("min\nst\nBounds\n a <= 4\n -2 <= b\n -INF <= c <= +infinity\n d Free\n e = 3\n"
              " 5 >= f >= 1\n g >= -1e20\n -3 <= i <= 7\n fixed >= 1\n wide <= 9\n"
              "Generals\n i\nBinary\n on fixed\n wide\nsemi-continuous\nEnd");
    expect_column("a", 0, 0, 4);
    expect_column("b", 0, -2, INFINITY);
    expect_column("c", 0, -INFINITY, INFINITY);
    expect_column("d", 0, -INFINITY, INFINITY);
    expect_column("e", 0, 3, 3);
    expect_column("f", 0, 1, 5);
    expect_column("g", 0, -INFINITY, INFINITY);
    expect_column("i", 0, -3, 7);
    expect_column("on", 0, 0, 1);
    expect_column("fixed", 0, 1, 1);
    expect_column("wide", 0, 0, 1);
}

Test(lp, tells_names_from_numbers_and_headings) {
    read_text("Minimise 2d1 + 3 e5 + 4 x#1;(a,b).c + 5 f[-1,2] + 6 a/b +\n st\ns.t.\n"
              " bin + max >= 1\n end: gen >= 0\nbounds\n end <= 2\n gen free\nEND\n");
    expect_column("d1", 2, 0, INFINITY);
    expect_column("e5", 3, 0, INFINITY);
    expect_column("x#1;(a,b).c", 4, 0, INFINITY);
    expect_column("f[-1,2]", 5, 0, INFINITY);
    expect_column("a/b", 6, 0, INFINITY);
    expect_column("st", 1, 0, INFINITY);
    expect_column("end", 0, 0, 2);
    expect_column("gen", 0, -INFINITY, INFINITY);
    cr_expect_eq(program->matrix.rows, 2);
    reading.options.relax = true;
    read_text("min gen + x + y\nbin\n gen\n x\ngen\n y\nend");
    expect_column("gen", 1, 0, 1);
    expect_column("x", 1, 0, 1);
    expect_column("y", 1, 0, INFINITY);
}

Test(lp, keeps_signs_and_colons_inside_brackets) {
    read_text("min\n5 x(-1)-2 x(-2)+3f(2030-01-0100:00:00)#0 + 4 g((a,-1),b<=c)+[x(-1)^2]/2\n"
              "s.t.\nc(00:00,DE-FR)#0:\n+1 f(2030-01-0100:00:00)#0\n>= 2\nh[0:1]+x(-1)>=4\n"
              "bounds\nf(2030-01-0100:00:00)#0 <= 9\nh[0:1] free\nend\n");
    cr_expect(program->matrix.columns == 5 && program->matrix.rows == 2);
    expect_column("x(-1)", 5, 0, INFINITY);
    expect_column("x(-2)", -2, 0, INFINITY);
    expect_column("f(2030-01-0100:00:00)#0", 3, 0, 9);
    expect_column("g((a,-1),b<=c)", 4, 0, INFINITY);
    expect_column("h[0:1]", 0, -INFINITY, INFINITY);
    cr_expect_eq(position(&program->row_names, "c(00:00,DE-FR)#0"), 0);
    cr_expect(entry(&program->matrix, 1, "x(-1)") == 1 && program->row_lower[1] == 4);
    cr_expect_eq(entry(&program->hessian, 0, "x(-1)"), 1);
    cr_expect_str_empty(reading.warnings);
}

Test(lp, warns_where_a_file_may_not_say_what_it_means) {
    read_text("Minimize\n o: 2 (x+y) + a(+b\n\\* constant term = -5 *\\\nEnd\n");
    expect_column("a(", 1, 0, INFINITY);
    cr_expect_eq(program->constant, 0);
    expect_warning(&reading, "m.lp:2: \"(x+y)\" is read as one variable");
    expect_warning(&reading, "m.lp:2: \"a(\" is read as one variable");
    expect_warning(&reading, "m.lp:3: the objective's constant -5 is only in a comment");
}

Test(lp, numbers_the_rows_that_repeat_a_label) {
    read_text("min x + y\nst\n c: x >= 1\n c: y >= 2\n c: x >= 3\n c_3: y >= 4\nend\n");
    expect_row("c", 1, 1, 0, INFINITY);
    expect_row("c_2", 2, 0, 1, INFINITY);
    expect_row("c_3_1", 3, 1, 0, INFINITY);
    expect_row("c_3", 4, 0, 1, INFINITY);
    expect_warning(&reading, "m.lp:4: the label \"c\" is repeated");
}

Test(lp, reads_a_quadratic_objective) {
    read_text("min\n x + [ 4 x ^ 2 - 2 x * y\n + y^2 ]/2 + [ 3 z ^2 ] - [ x*z ] / 2\nEnd\n");
    cr_expect_eq(program_objective(program, (double[]){2, 3, 5}),
                 2 + (16 - 12 + 9) / 2.0 + 75 - 10 / 2.0);
    cr_expect_eq(entry(&program->hessian, column("x"), "y"), -1);
    cr_expect_eq(entry(&program->hessian, column("y"), "x"), -1);
}

Test(lp, reads_files_as_windows_saves_them) {
    read_text("\xEF\xBB\xBFMinimize\r\n\tcaf\xC3\xA9\t+ 2 y\r\n\r\nEnd\r\n");
    expect_column("caf\xC3\xA9", 1, 0, INFINITY);
    read_text("Minimize\r\n caf\xE9\r\nEnd");
    expect_column("caf\xC3\xA9", 1, 0, INFINITY);
}

Test(lp, refuses_with_the_line_and_the_cause) {
    static const char *const CASES[][2] = {
        {"st\n x >= 1\n", "m.lp:1: expected Minimize or Maximize"},
        {"max: 3 x;\n", "m.lp:1: this is the language of lp_solve"},
        {"\n/* Objective function */\nmin: ;\n", "m.lp:2: this is the language of lp_solve"},
        {"// cost\nmin: x;\n", "m.lp:1: this is the language of lp_solve"},
        {"3 x + 2 y;\n", "m.lp:1: this is the language of lp_solve"},
        {"min x\nst\n x >= 1\n", "m.lp:3: the file ends where End should be: it was cut short"},
        {"min x\nst\n x +", "m.lp:3: the file ends where a variable should be"},
        {"min x y\nend", "m.lp:1: expected +, - or a section, not \"y\""},
        {"min x\nst\n a: x >= 2 y\n b: x <= 3\nend", "m.lp:3: expected the end of the row"},
        {"min x\nst\n a: x >= y\nend", "m.lp:3: expected a number, not \"y\""},
        {"min x\nst\n a: x + y\n b: x <= 3\nend", "m.lp:4: expected <=, = or >=, not \"b:\""},
        {"min x\nst\n 1 <= x >= 0\nend", "m.lp:3: a range needs"},
        {"min x\nst\n x >= 1,5\nend", "m.lp:3: the number 1,5 has a decimal comma"},
        {"min 1.2.3 x\nend", "m.lp:1: \".\" cannot follow the number 1.2"},
        {"min 2 10x\nend", "not the number 10 (a name cannot start with a digit)"},
        {"min x + NaN\nend", "m.lp:1: NaN"},
        {"min 1e999 x\nend", "m.lp:1: a coefficient must be below"},
        {"min x\nbounds\n x >= inf\n\nend", "m.lp:3: a bound is infinite on the wrong side"},
        {"min x\nst\n [ x^2 ] <= 1\nend", "m.lp:3: quadratic constraints are not supported"},
        {"min [ x^3 ]\nend", "m.lp:1: expected the exponent 2"},
        {"min [ x^2 ] / 3\nend", "m.lp:1: expected the divisor 2"},
        {"min x\nst\n b = 1 -> x <= 0\nend", "m.lp:3: indicator constraints"},
        {"min x\nSOS\n s: S1:: x:1\nend", "m.lp:2: the section \"SOS\" is not supported"},
        {"min x\nLazy Constraints\n x <= 1\nend", "m.lp:2: the section \"Lazy Constraints\""},
        {"Minimize multi-objectives\n a: x\nend", "m.lp:1: multi-objectives"},
        {"min x\nbinaries\n x\nend", "m.lp:3: column \"x\" is integer; --relax"},
        {"min x\nend\nmin y\nend", "m.lp:3: expected nothing after End"},
    };
    for (int k = 0; k < COUNT_OF(CASES); k++) {
        expect_refusal(&reading, try_text(CASES[k][0]), CASES[k][1]);
        cr_expect_null(program->cost);
    }
}
