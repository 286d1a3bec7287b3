/* Reads the sections of a CPLEX LP file. */
#include "blocks/formats/program/lp.h"

#include "blocks/formats/program/lp_terms.h"
#include "core/base/memory.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Some writers put a whole objective on one line. */
enum { LP_LINE_LIMIT = 256 << 20 };

typedef struct {
    double lower, upper;
    int label;          /* its position in `labels`, or -1 */
    long long repeated; /* its line if an earlier row has that label, or 0 */
} Row;

typedef struct {
    LpTerms terms;
    LpTokens *tokens;
    const Options *options;
    Flat *flat;
    double constant;
    Names labels;
    Row *rows;
    int row_count, row_capacity;
} Lp;

static TokenKind mirror(TokenKind comparison) {
    return comparison == TOKEN_EQUAL ? TOKEN_EQUAL
                                     : (comparison == TOKEN_LESS ? TOKEN_GREATER : TOKEN_LESS);
}

/* Applies "... comparison bound". */
static int set_bound(Lp *lp, TokenKind comparison, double bound, double *lower, double *upper) {
    if (comparison != TOKEN_LESS)
        *lower = bound;
    if (comparison != TOKEN_GREATER)
        *upper = bound;
    if ((*lower < INFINITY) && (*upper > -INFINITY))
        return RAVINE_OK;
    return lp_fail_behind(lp->tokens, "a bound is infinite on the wrong side");
}

static int read_comparison(Lp *lp, TokenKind *comparison) {
    *comparison = lp->tokens->kind;
    if (!lp_at_comparison(lp->tokens))
        return lp_expected(lp->tokens, "<=, = or >=");
    return lp_advance(lp->tokens);
}

/* Reads "comparison number" for an expression whose constant is `shift`. */
static int read_right_side(Lp *lp, double shift, double *lower, double *upper) {
    TokenKind comparison;
    double bound;
    TRY(read_comparison(lp, &comparison));
    TRY(lp_read_bound(&lp->terms, &bound));
    return set_bound(lp, comparison, bound - shift, lower, upper);
}

/* The second comparison of "1 <= x <= 2", if there is one. */
static int read_range_end(Lp *lp, TokenKind first, double shift, double *lower, double *upper) {
    if (!lp_at_comparison(lp->tokens))
        return RAVINE_OK;
    if (lp->tokens->kind != first || first == TOKEN_EQUAL)
        return TEXT_FAIL(&lp->tokens->text, "a range needs <= twice or >= twice");
    return read_right_side(lp, shift, lower, upper);
}

static int read_objective(Lp *lp) {
    LpSum sum;
    if (lp->tokens->kind == TOKEN_NAME && text_same(lp->tokens->word, "multi") &&
        lp->tokens->rest[0] == '-' && !lp->tokens->starts_line)
        return TEXT_FAIL(&lp->tokens->text, "multi-objectives are not supported");
    if (lp->tokens->kind == TOKEN_LABEL) {
        lp->flat->objective_name = strdup(lp->tokens->word);
        if (!lp->flat->objective_name)
            return FAIL_MEMORY(lp->tokens->text.context);
        TRY(lp_advance(lp->tokens));
    }
    TRY(lp_read_sum(&lp->terms, LP_OBJECTIVE_ROW, false, &sum));
    lp->constant = sum.constant;
    return lp_at_section_end(lp->tokens) ? RAVINE_OK : lp_expected(lp->tokens, "+, - or a section");
}

/* After a left side that is a constant: "2 <= x + y", "2 <= x + y <= 5", or the empty "0 <= 5". */
static int read_turned_row(Lp *lp, double left, Row *row) {
    TokenKind comparison;
    LpSum sum;
    TRY(read_comparison(lp, &comparison));
    TRY(lp_read_sum(&lp->terms, lp->row_count, true, &sum));
    if (isinf(left) && isinf(sum.constant))
        return lp_fail_behind(lp->tokens, "both sides of a row are infinite");
    if (!sum.has_variables)
        return set_bound(lp, comparison, text_as_bound(sum.constant - left), &row->lower,
                         &row->upper);
    TRY(set_bound(lp, mirror(comparison), text_as_bound(left) - sum.constant, &row->lower,
                  &row->upper));
    return read_range_end(lp, comparison, sum.constant, &row->lower, &row->upper);
}

static int read_label(Lp *lp, Row *row) {
    LpTokens *tokens = lp->tokens;
    row->label = names_find(&lp->labels, tokens->word);
    if (row->label >= 0) {
        row->repeated = tokens->text.line;
    } else {
        row->label = lp->labels.count;
        TRY(names_add(tokens->text.context, &lp->labels, tokens->word));
    }
    return lp_advance(tokens);
}

static int read_row(Lp *lp) {
    LpTokens *tokens = lp->tokens;
    Row row = {-INFINITY, INFINITY, -1, 0};
    LpSum sum;
    if (tokens->kind == TOKEN_LABEL)
        TRY(read_label(lp, &row));
    TRY(lp_read_sum(&lp->terms, lp->row_count, false, &sum));
    TRY(sum.has_variables ? read_right_side(lp, sum.constant, &row.lower, &row.upper)
                          : read_turned_row(lp, sum.constant, &row));
    /* Otherwise "x >= 2 y" would pass as "x >= 2" and the start of another row. */
    if (!tokens->starts_line && tokens->kind != TOKEN_LABEL)
        return lp_expected(tokens, "the end of the row after its right-hand side");
    TRY(RESERVE(tokens->text.context, lp->rows, lp->row_capacity, (ptrdiff_t)lp->row_count + 1));
    lp->rows[lp->row_count++] = row;
    return RAVINE_OK;
}

static int read_column_bound(Lp *lp) {
    LpTokens *tokens = lp->tokens;
    long long line = tokens->text.line;
    bool turned = tokens->kind != TOKEN_NAME;
    TokenKind comparison = TOKEN_EQUAL;
    double bound = 0;
    int position;
    if (turned) {
        TRY(lp_read_bound(&lp->terms, &bound));
        TRY(read_comparison(lp, &comparison));
    }
    TRY(lp_read_column(&lp->terms, &position));
    LpColumn *column = &lp->terms.columns[position];
    column->bound_line = line;
    if (turned) {
        TRY(set_bound(lp, mirror(comparison), bound, &column->lower, &column->upper));
        return read_range_end(lp, comparison, 0, &column->lower, &column->upper);
    }
    if (tokens->kind != TOKEN_NAME || !text_same(tokens->word, "free"))
        return read_right_side(lp, 0, &column->lower, &column->upper);
    column->lower = -INFINITY;
    column->upper = INFINITY;
    return lp_advance(tokens);
}

static int read_integer(Lp *lp, bool binary) {
    int column;
    if (lp->tokens->kind == TOKEN_NAME && !lp->options->relax)
        return TEXT_FAIL(&lp->tokens->text,
                         "column \"%s\" is integer; --relax solves the continuous relaxation",
                         lp->tokens->word);
    TRY(lp_read_column(&lp->terms, &column));
    lp->terms.columns[column].binary |= binary;
    return RAVINE_OK;
}

/* HiGHS writes the heading of such a section even when it has nothing to put there. */
static int skip_unsupported(Lp *lp) {
    text_set_message(&lp->tokens->text, "the section \"%s\" is not supported", lp->tokens->word);
    Context refusal = *lp->tokens->text.context;
    if (lp_advance(lp->tokens) == RAVINE_OK && lp_at_section_end(lp->tokens))
        return RAVINE_OK;
    return FAIL(lp->tokens->text.context, RAVINE_BAD_INPUT, "%s", refusal.message);
}

static int read_section(Lp *lp) {
    LpSection section = lp->tokens->section;
    if (section == LP_UNSUPPORTED)
        return skip_unsupported(lp);
    TRY(lp_advance(lp->tokens));
    if (section == LP_MINIMIZE || section == LP_MAXIMIZE)
        return read_objective(lp);
    while (!lp_at_section_end(lp->tokens))
        TRY(section == LP_ROWS     ? read_row(lp)
            : section == LP_BOUNDS ? read_column_bound(lp)
                                   : read_integer(lp, section == LP_BINARIES));
    return RAVINE_OK;
}

static int read_sections(Lp *lp) {
    LpTokens *tokens = lp->tokens;
    TRY(lp_advance(tokens));
    if (tokens->section != LP_MINIMIZE && tokens->section != LP_MAXIMIZE)
        return lp_expected(tokens, "Minimize or Maximize");
    lp->flat->maximize = tokens->section == LP_MAXIMIZE || lp->options->maximize;
    while (tokens->section != LP_END) {
        if (tokens->kind == TOKEN_END_OF_FILE)
            return lp_expected(tokens, "End");
        TRY(read_section(lp));
    }
    TRY(lp_advance(tokens));
    return tokens->kind == TOKEN_END_OF_FILE ? RAVINE_OK : lp_expected(tokens, "nothing after End");
}

/* Adds the stem and the row's number, with more digits if that name is taken. */
static int add_made_name(Lp *lp, const char *stem, const char *joint, Names *names) {
    char made[TEXT_NAME_LIMIT + 32];
    int length = snprintf(made, sizeof made, "%s%s%d", stem, joint, names->count + 1);
    for (int copy = 1; names_find(&lp->labels, made) >= 0 || names_find(names, made) >= 0; copy++)
        snprintf(made + length, sizeof made - (size_t)length, "_%d", copy);
    return names_add(lp->tokens->text.context, names, made);
}

static int name_rows(Lp *lp, Names *names) {
    Text *text = &lp->tokens->text;
    bool warned = false;
    for (int i = 0; i < lp->row_count; i++) {
        const Row *row = &lp->rows[i];
        const char *label = row->label >= 0 ? names_get(&lp->labels, row->label) : NULL;
        TRY(!label          ? add_made_name(lp, "c", "", names)
            : row->repeated ? add_made_name(lp, label, "_", names)
                            : names_add(text->context, names, label));
        if (row->repeated && !warned)
            text_warn_at(text, row->repeated,
                         "the label \"%.200s\" is repeated; each such row gets its number added, "
                         "as in \"%.200s\"",
                         label, names_get(names, i));
        warned |= row->repeated > 0;
    }
    return RAVINE_OK;
}

static void copy_columns(Lp *lp, Program *program) {
    for (int j = 0; j < program->matrix.columns; j++) {
        const LpColumn *column = &lp->terms.columns[j];
        program->cost[j] = column->cost;
        program->lower[j] = column->binary ? larger(column->lower, 0) : column->lower;
        program->upper[j] = column->binary ? smaller(column->upper, 1) : column->upper;
        if (program->lower[j] <= program->upper[j])
            continue;
        text_warn_at(&lp->tokens->text, column->bound_line,
                     "the upper bound %g of \"%s\" is below its lower bound %g", program->upper[j],
                     names_get(&lp->tokens->columns, j), program->lower[j]);
    }
}

static int build_program(Lp *lp, Program *program) {
    Context *context = lp->tokens->text.context;
    int columns = lp->tokens->columns.count;
    TRY(program_create(context, lp->row_count, columns, &lp->terms.matrix, program));
    if (lp->terms.hessian.count > 0)
        TRY(sparse_from_entries(context, columns, columns, &lp->terms.hessian, &program->hessian));
    program->constant = lp->constant;
    copy_columns(lp, program);
    for (int i = 0; i < lp->row_count; i++) {
        program->row_lower[i] = lp->rows[i].lower;
        program->row_upper[i] = lp->rows[i].upper;
    }
    program->column_names = lp->tokens->columns;
    lp->tokens->columns = (Names){0};
    return name_rows(lp, &program->row_names);
}

int read_lp_text(Text *text, const Options *options, Flat *flat) {
    *flat = (Flat){0};
    Lp lp = {.tokens = &lp.terms.tokens, .options = options, .flat = flat};
    lp.tokens->text = text_take(text);
    lp.tokens->text.line_limit = LP_LINE_LIMIT;
    int code = read_sections(&lp);
    if (code == RAVINE_OK)
        code = build_program(&lp, &flat->program);
    if (code != RAVINE_OK)
        flat_free(flat);
    text_close(&lp.tokens->text);
    names_free(&lp.tokens->columns);
    names_free(&lp.labels);
    entries_free(&lp.terms.matrix);
    entries_free(&lp.terms.hessian);
    free(lp.terms.columns);
    free(lp.rows);
    return code;
}
