/* The words and signs of a CPLEX LP file. */
#ifndef BLOCKS_FORMATS_PROGRAM_LP_TOKENS_H
#define BLOCKS_FORMATS_PROGRAM_LP_TOKENS_H

#include "blocks/formats/text/text.h"

typedef enum {
    TOKEN_NAME,
    TOKEN_LABEL,  /* a name and its colon */
    TOKEN_NUMBER, /* without a sign; perhaps infinite */
    TOKEN_SIGN,   /* the number is 1 or -1 */
    TOKEN_LESS,
    TOKEN_EQUAL,
    TOKEN_GREATER,
    TOKEN_MARK, /* one of [ ] ^ * / */
    TOKEN_SECTION,
    TOKEN_END_OF_FILE
} TokenKind;

typedef enum {
    LP_START,
    LP_MINIMIZE,
    LP_MAXIMIZE,
    LP_ROWS,
    LP_BOUNDS,
    LP_INTEGERS,
    LP_BINARIES,
    LP_UNSUPPORTED,
    LP_END
} LpSection;

/* A file and its current token. Open `text`, then call lp_advance for the first. */
typedef struct {
    Text text;
    Names columns;     /* the variables met so far */
    char *rest;        /* of the line; NULL before the first */
    LpSection section; /* the last one met */
    TokenKind kind;
    bool starts_line, indented;
    long long line_behind; /* of the token before */
    double number;
    char word[TEXT_NAME_LIMIT + 1]; /* as the file spells it */
} LpTokens;

int lp_advance(LpTokens *tokens);

/* Whether a file is meant as LP, if this is its first line without blanks and comments. */
bool lp_opens_model(const char *line);

/* Fails, saying that `wanted` should stand where the current token does. */
int lp_expected(const LpTokens *tokens, const char *wanted);

/* Fails at the line of the token before the current one. */
int lp_fail_behind(LpTokens *tokens, const char *cause);

static inline bool lp_at_mark(const LpTokens *tokens, char mark) {
    return tokens->kind == TOKEN_MARK && tokens->word[0] == mark;
}

static inline bool lp_at_comparison(const LpTokens *tokens) {
    return tokens->kind >= TOKEN_LESS && tokens->kind <= TOKEN_GREATER;
}

static inline bool lp_at_section_end(const LpTokens *tokens) {
    return tokens->kind == TOKEN_SECTION || tokens->kind == TOKEN_END_OF_FILE;
}

#endif
