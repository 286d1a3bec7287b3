/* Reads the expressions of a CPLEX LP file, and numbers its columns. */
#include "blocks/formats/program/lp_terms.h"

#include "core/base/memory.h"
#include "core/base/tolerances.h"

#include <math.h>
#include <string.h>

/* Names may hold parentheses, so "2 (x + y)" is legal, but seldom means what it says. */
static bool looks_like_grouping(const char *name) {
    return *name == '(' || !strchr(name, '(') != !strchr(name, ')');
}

int lp_read_column(LpTerms *terms, int *column) {
    LpTokens *tokens = &terms->tokens;
    *column = 0;
    if (tokens->kind != TOKEN_NAME)
        return lp_expected(tokens, "a variable");
    *column = names_find(&tokens->columns, tokens->word);
    if (*column < 0) {
        *column = tokens->columns.count;
        TRY(RESERVE(tokens->text.context, terms->columns, terms->capacity, (ptrdiff_t)*column + 1));
        TRY(text_add_name(&tokens->text, &tokens->columns, "column", tokens->word));
        terms->columns[*column] = (LpColumn){.upper = INFINITY};
        if (looks_like_grouping(tokens->word))
            text_warn(&tokens->text,
                      "\"%.200s\" is read as one variable: parentheses belong to names, and "
                      "group nothing",
                      tokens->word);
    }
    return lp_advance(tokens);
}

static int read_signs(LpTokens *tokens, double *sign) {
    *sign = 1;
    while (tokens->kind == TOKEN_SIGN) {
        *sign *= tokens->number;
        TRY(lp_advance(tokens));
    }
    return RAVINE_OK;
}

int lp_read_bound(LpTerms *terms, double *bound) {
    LpTokens *tokens = &terms->tokens;
    TRY(read_signs(tokens, bound));
    if (tokens->kind != TOKEN_NUMBER)
        return lp_expected(tokens, "a number");
    *bound = text_as_bound(*bound * tokens->number);
    return lp_advance(tokens);
}

/* Signs, and a number if there is one. */
static int read_coefficient(LpTokens *tokens, double *value, bool *has_number) {
    TRY(read_signs(tokens, value));
    *has_number = tokens->kind == TOKEN_NUMBER;
    if (!*has_number)
        return RAVINE_OK;
    *value *= tokens->number;
    TRY(lp_advance(tokens));
    if (!lp_at_mark(tokens, '*'))
        return RAVINE_OK;
    *has_number = false; /* so a variable must follow */
    return lp_advance(tokens);
}

static int check_finite(LpTokens *tokens, double value) {
    if (fabs(value) < INFINITE_BOUND)
        return RAVINE_OK;
    return lp_fail_behind(tokens, "a coefficient must be below 1e20 in size");
}

/* "a x ^ 2" or "a x * y", as its share of z'Hz/2. */
static int read_product(LpTerms *terms) {
    LpTokens *tokens = &terms->tokens;
    double value;
    bool has_number;
    int first, second;
    TRY(read_coefficient(tokens, &value, &has_number));
    TRY(check_finite(tokens, value));
    TRY(lp_read_column(terms, &first));
    bool square = lp_at_mark(tokens, '^');
    if (!square && !lp_at_mark(tokens, '*'))
        return lp_expected(tokens, "^ 2 or * in a quadratic term");
    TRY(lp_advance(tokens));
    if (square && (tokens->kind != TOKEN_NUMBER || tokens->number != 2))
        return lp_expected(tokens, "the exponent 2");
    second = first;
    TRY(square ? lp_advance(tokens) : lp_read_column(terms, &second));
    TRY(entries_add(tokens->text.context, &terms->hessian, first, second, value));
    return entries_add(tokens->text.context, &terms->hessian, second, first, value);
}

/* "[ products ]", and "/ 2" if it follows. */
static int read_bracket(LpTerms *terms, double factor) {
    LpTokens *tokens = &terms->tokens;
    int first = terms->hessian.count;
    TRY(lp_advance(tokens));
    while (!lp_at_mark(tokens, ']')) {
        if (terms->hessian.count > first && tokens->kind != TOKEN_SIGN)
            return lp_expected(tokens, "+, - or ]");
        TRY(read_product(terms));
    }
    TRY(lp_advance(tokens));
    if (lp_at_mark(tokens, '/')) {
        TRY(lp_advance(tokens));
        if (tokens->kind != TOKEN_NUMBER || tokens->number != 2)
            return lp_expected(tokens, "the divisor 2");
        factor /= 2;
        TRY(lp_advance(tokens));
    }
    for (int k = first; k < terms->hessian.count; k++)
        terms->hessian.items[k].value *= factor;
    return RAVINE_OK;
}

static int read_variable(LpTerms *terms, int row, double value) {
    int column;
    TRY(lp_read_column(terms, &column));
    if (row != LP_OBJECTIVE_ROW)
        return entries_add(terms->tokens.text.context, &terms->matrix, row, column, value);
    terms->columns[column].cost += value;
    return RAVINE_OK;
}

static int read_term(LpTerms *terms, int row, bool side, LpSum *sum) {
    LpTokens *tokens = &terms->tokens;
    double value;
    bool has_number;
    TRY(read_coefficient(tokens, &value, &has_number));
    bool ended = side && tokens->starts_line && !sum->has_variables;
    if (has_number && (ended || (tokens->kind != TOKEN_NAME && !lp_at_mark(tokens, '[')))) {
        sum->constant += value;
        return RAVINE_OK;
    }
    sum->has_variables = true;
    TRY(check_finite(tokens, value));
    if (!lp_at_mark(tokens, '['))
        return read_variable(terms, row, value);
    if (row != LP_OBJECTIVE_ROW)
        return TEXT_FAIL(&tokens->text, "quadratic constraints are not supported");
    return read_bracket(terms, value);
}

int lp_read_sum(LpTerms *terms, int row, bool side, LpSum *sum) {
    LpTokens *tokens = &terms->tokens;
    *sum = (LpSum){0};
    if (!side &&
        (lp_at_section_end(tokens) || lp_at_comparison(tokens) || tokens->kind == TOKEN_LABEL))
        return RAVINE_OK;
    do {
        TRY(read_term(terms, row, side, sum));
    } while (tokens->kind == TOKEN_SIGN && !(side && tokens->starts_line && !sum->has_variables));
    if (isnan(sum->constant))
        return lp_fail_behind(tokens, "infinite constants cancel");
    return sum->has_variables || row == LP_OBJECTIVE_ROW ? check_finite(tokens, sum->constant)
                                                         : RAVINE_OK;
}
