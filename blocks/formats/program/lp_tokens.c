/* Splits a CPLEX LP file into words and signs. */
#include "blocks/formats/program/lp_tokens.h"

#include "core/base/memory.h"

#include <math.h>
#include <string.h>

/* In lower case, and each before any that it begins with. A blank stands for any run of blanks. */
static const struct {
    const char *words;
    LpSection section;
} HEADINGS[] = {{"minimize", LP_MINIMIZE},
                {"minimise", LP_MINIMIZE},
                {"minimum", LP_MINIMIZE},
                {"min", LP_MINIMIZE},
                {"maximize", LP_MAXIMIZE},
                {"maximise", LP_MAXIMIZE},
                {"maximum", LP_MAXIMIZE},
                {"max", LP_MAXIMIZE},
                {"subject to", LP_ROWS},
                {"such that", LP_ROWS},
                {"s.t.", LP_ROWS},
                {"st.", LP_ROWS},
                {"st", LP_ROWS},
                {"bounds", LP_BOUNDS},
                {"bound", LP_BOUNDS},
                {"general constraints", LP_UNSUPPORTED},
                {"generals", LP_INTEGERS},
                {"general", LP_INTEGERS},
                {"gen", LP_INTEGERS},
                {"integers", LP_INTEGERS},
                {"integer", LP_INTEGERS},
                {"binaries", LP_BINARIES},
                {"binary", LP_BINARIES},
                {"bin", LP_BINARIES},
                {"semi-continuous", LP_UNSUPPORTED},
                {"semis", LP_UNSUPPORTED},
                {"semi", LP_UNSUPPORTED},
                {"sos", LP_UNSUPPORTED},
                {"lazy constraints", LP_UNSUPPORTED},
                {"user cuts", LP_UNSUPPORTED},
                {"pwlobj", LP_UNSUPPORTED},
                {"pwl", LP_UNSUPPORTED},
                {"end", LP_END}};

static bool is_comparison(char c) {
    return c == '<' || c == '=' || c == '>';
}

static bool ends_word(char c) {
    return c == '\0' || text_is_blank(c);
}

static bool ends_name(char c) {
    return ends_word(c) || is_comparison(c) || c == '+' || c == '-' || c == ':' || c == '*' ||
           c == '^' || c == ']';
}

static const char *skip_blanks(const char *text) {
    while (text_is_blank(*text))
        text++;
    return text;
}

/* The length of `words` at the start of `text`, or 0. */
static size_t match(const char *text, const char *words) {
    const char *next = text;
    for (; *words; words++) {
        if (*words == ' ' && text_is_blank(*next))
            next = skip_blanks(next);
        else if (*next == *words || (*next >= 'A' && *next <= 'Z' && *next - 'A' + 'a' == *words))
            next++;
        else
            return 0;
    }
    return ends_name(*next) ? (size_t)(next - text) : 0;
}

/* Short headings such as "min", "st" and "gen" are also names of variables. A word is a heading
 * only where that section can start, and where what follows does not show it to be a name. */
static bool can_start(const LpTokens *tokens, LpSection section, const char *after) {
    if (section == LP_MINIMIZE || section == LP_MAXIMIZE)
        return tokens->section == LP_START && *after != ':';
    if (tokens->kind == TOKEN_SIGN || *after == ':' || is_comparison(*after))
        return false;
    if (section == LP_ROWS)
        return tokens->section < LP_ROWS;
    if (section != LP_BOUNDS && (*after == '+' || *after == '-'))
        return false;
    return tokens->section != LP_BOUNDS || !match(after, "free");
}

/* In a list of names nothing else tells "gen" the variable from "gen" the heading. */
static bool is_listed_column(LpTokens *tokens, size_t length) {
    if (!tokens->indented || (tokens->section != LP_INTEGERS && tokens->section != LP_BINARIES))
        return false;
    char after = tokens->rest[length];
    tokens->rest[length] = '\0';
    bool known = names_find(&tokens->columns, tokens->rest) >= 0;
    tokens->rest[length] = after;
    return known;
}

static size_t scan_heading(LpTokens *tokens) {
    for (int h = 0; h < COUNT_OF(HEADINGS); h++) {
        size_t length = match(tokens->rest, HEADINGS[h].words);
        if (length > 0 && !is_listed_column(tokens, length) &&
            can_start(tokens, HEADINGS[h].section, skip_blanks(tokens->rest + length))) {
            tokens->section = HEADINGS[h].section;
            return length;
        }
    }
    return 0;
}

/* The length of the brackets that `text` opens, with all that they hold; 0 if it opens none, or if
 * they are not closed within a name's length of the same word. */
static inline size_t group_length(const char *text) {
    if (*text != '(' && *text != '[')
        return 0;
    char close = *text == '(' ? ')' : ']';
    int depth = 0;
    for (size_t at = 0; !ends_word(text[at]) && at < TEXT_NAME_LIMIT; at++) {
        depth += (text[at] == *text) - (text[at] == close);
        if (depth == 0)
            return at + 1;
    }
    return 0;
}

/* Modelling tools write indices in brackets, within which a name may hold any sign. A square one
 * that is not closed, as in a name that was cut short, reaches to the end of the word. */
static size_t name_length(const char *text) {
    size_t length = 0;
    for (bool open = false; open ? !ends_word(text[length]) : !ends_name(text[length]);) {
        size_t group = open ? 0 : group_length(text + length);
        open |= group == 0 && text[length] == '[';
        length += group > 0 ? group : 1;
    }
    return length;
}

/* A label that starts its line may also begin with a digit, or hold signs. */
static size_t loose_label_length(const char *text) {
    size_t length = 0;
    while (!ends_word(text[length]) && !is_comparison(text[length]) && text[length] != ':') {
        size_t group = group_length(text + length);
        length += group > 0 ? group : 1;
    }
    return *skip_blanks(text + length) == ':' ? length : 0;
}

static bool is_sense(const char *text) {
    for (int h = 0; h < COUNT_OF(HEADINGS); h++)
        if ((HEADINGS[h].section == LP_MINIMIZE || HEADINGS[h].section == LP_MAXIMIZE) &&
            match(text, HEADINGS[h].words))
            return true;
    return false;
}

static bool is_c_comment(const char *text) {
    return text[0] == '/' && (text[1] == '*' || text[1] == '/');
}

bool lp_opens_model(const char *line) {
    return is_sense(line) || is_c_comment(line);
}

/* It starts with a comment of C, with "max:", or with a statement that ends in a semicolon. */
static bool opens_lp_solve(const char *line) {
    const char *semicolon = strrchr(line, ';');
    if (is_sense(line))
        return loose_label_length(line) > 0;
    return is_c_comment(line) || (semicolon && !*skip_blanks(semicolon + 1));
}

static int take(LpTokens *tokens, TokenKind kind, size_t length) {
    if (length > TEXT_NAME_LIMIT)
        return TEXT_FAIL(&tokens->text, "a word is longer than %d bytes", TEXT_NAME_LIMIT);
    memcpy(tokens->word, tokens->rest, length);
    tokens->word[length] = '\0';
    tokens->rest += length;
    tokens->kind = kind;
    if (kind == TOKEN_LABEL)
        tokens->rest = strchr(tokens->rest, ':') + 1;
    return RAVINE_OK;
}

static int take_number(LpTokens *tokens) {
    size_t length = text_scan_number(tokens->rest, &tokens->number);
    if (length == 0)
        return take(tokens, TOKEN_NAME, name_length(tokens->rest));
    for (size_t k = 0; k < length; k++)
        if (tokens->rest[k] == 'd' || tokens->rest[k] == 'D') { /* "2d1" is twice d1 */
            TRY(take(tokens, TOKEN_NUMBER, k));
            text_scan_number(tokens->word, &tokens->number);
            return RAVINE_OK;
        }
    TRY(take(tokens, TOKEN_NUMBER, length));
    char next = tokens->rest[0];
    if (next == ',' && text_is_digit(tokens->rest[1]))
        return TEXT_FAIL(&tokens->text, "the number %s,%c has a decimal comma; use a point",
                         tokens->word, tokens->rest[1]);
    if (next == '.' || next == ',')
        return TEXT_FAIL(&tokens->text, "\"%c\" cannot follow the number %s", next, tokens->word);
    return RAVINE_OK;
}

static int take_name(LpTokens *tokens) {
    size_t length = name_length(tokens->rest);
    if (length == 0)
        return TEXT_FAIL(&tokens->text, "a colon has no name before it");
    if (*skip_blanks(tokens->rest + length) == ':')
        return take(tokens, TOKEN_LABEL, length);
    TRY(take(tokens, TOKEN_NAME, length));
    if (text_same(tokens->word, "nan"))
        return TEXT_FAIL(&tokens->text, "NaN is not a number");
    if (text_same(tokens->word, "inf") || text_same(tokens->word, "infinity")) {
        tokens->kind = TOKEN_NUMBER;
        tokens->number = INFINITY;
    }
    return RAVINE_OK;
}

static int take_comparison(LpTokens *tokens) {
    char first = tokens->rest[0], second = tokens->rest[1];
    bool pair = first == '=' ? is_comparison(second) : second == '=';
    char sign = first == '=' && pair ? second : first;
    return take(tokens,
                sign == '<'   ? TOKEN_LESS
                : sign == '>' ? TOKEN_GREATER
                              : TOKEN_EQUAL,
                1 + (size_t)pair);
}

static int take_token(LpTokens *tokens) {
    char c = tokens->rest[0];
    size_t length;
    if (tokens->section == LP_START && opens_lp_solve(tokens->rest))
        return TEXT_FAIL(&tokens->text,
                         "this is the language of lp_solve, not CPLEX LP; 'lp_solve -parse FILE "
                         "-wfmps OUT.mps' converts it");
    if (tokens->starts_line && (length = scan_heading(tokens)) > 0)
        return take(tokens, TOKEN_SECTION, length);
    if (tokens->starts_line && (length = loose_label_length(tokens->rest)) > 0)
        return take(tokens, TOKEN_LABEL, length);
    if (c == '-' && tokens->rest[1] == '>')
        return TEXT_FAIL(&tokens->text, "indicator constraints are not supported");
    if (c == '+' || c == '-') {
        tokens->number = c == '+' ? 1 : -1;
        return take(tokens, TOKEN_SIGN, 1);
    }
    if (is_comparison(c))
        return take_comparison(tokens);
    if (c == '[' || c == ']' || c == '^' || c == '*' || c == '/')
        return take(tokens, TOKEN_MARK, 1);
    return text_is_digit(c) || c == '.' ? take_number(tokens) : take_name(tokens);
}

/* glpsol writes "\* constant term = 5 *\" under the objective. */
static void cut_comment(LpTokens *tokens) {
    char *comment = strchr(tokens->rest, '\\');
    if (!comment)
        return;
    size_t length = match(comment, "\\* constant term");
    const char *equals = skip_blanks(comment + length);
    double constant;
    if (length > 0 && *equals == '=' && text_scan_number(skip_blanks(equals + 1), &constant) > 0 &&
        constant != 0)
        text_warn(&tokens->text,
                  "the objective's constant %.12g is only in a comment, and is left out; add it "
                  "to the objective to count it",
                  constant);
    *comment = '\0';
}

int lp_advance(LpTokens *tokens) {
    tokens->starts_line = false;
    tokens->line_behind = tokens->text.line;
    for (;;) {
        if (tokens->rest) {
            tokens->rest += skip_blanks(tokens->rest) - tokens->rest;
            if (*tokens->rest)
                return take_token(tokens);
        }
        tokens->starts_line = true;
        TRY(text_next(&tokens->text, &tokens->rest));
        if (!tokens->rest) {
            tokens->kind = TOKEN_END_OF_FILE;
            return RAVINE_OK;
        }
        tokens->indented = text_is_blank(tokens->rest[0]);
        cut_comment(tokens);
    }
}

int lp_expected(const LpTokens *tokens, const char *wanted) {
    if (tokens->kind == TOKEN_END_OF_FILE)
        return TEXT_FAIL(&tokens->text, "the file ends where %s should be: it was cut short",
                         wanted);
    if (tokens->kind == TOKEN_NUMBER)
        return TEXT_FAIL(&tokens->text,
                         "expected %s, not the number %s (a name cannot start with a digit)",
                         wanted, tokens->word);
    return TEXT_FAIL(&tokens->text, "expected %s, not \"%s%s\"", wanted, tokens->word,
                     tokens->kind == TOKEN_LABEL ? ":" : "");
}

int lp_fail_behind(LpTokens *tokens, const char *cause) {
    tokens->text.line = tokens->line_behind;
    return TEXT_FAIL(&tokens->text, "%s", cause);
}
