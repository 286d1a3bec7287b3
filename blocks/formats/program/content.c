/* Tells the formats apart by their first lines. */
#include "blocks/formats/program/content.h"

#include "blocks/formats/program/lp_tokens.h"
#include "blocks/formats/text/paths.h"
#include "core/base/memory.h"

#include <string.h>

/* Leaves room for long opening comments. */
enum { HEAD_SIZE = 256 << 10 };

static const struct {
    Content content;
    const char *first_words[5], *endings[2];
} SIGNS[] = {{CONTENT_MPS, {"NAME", "ROWS", "OBJSENSE", "OBJNAME"}, {"mps"}},
             {CONTENT_LP, {NULL}, {"lp"}},
             {CONTENT_JSON, {NULL}, {"json"}},
             {CONTENT_STRUCTURE, {NULL}, {"txt"}},
             {CONTENT_DEC, {"NBLOCKS", "PRESOLVED", "CONSDEFAULTMASTER", "INCOMPLETE"}, {"dec"}},
             {CONTENT_TIME_OR_STOCH, {"TIME", "STOCH"}, {NULL}},
             {CONTENT_CSV, {NULL}, {"csv"}}};

static Content content_by_ending(const char *path) {
    for (int k = 0; k < COUNT_OF(SIGNS); k++)
        if (path_has_ending(path, SIGNS[k].endings))
            return SIGNS[k].content;
    return CONTENT_MPS;
}

/* The next line that is neither blank nor a comment of MPS or LP; or NULL. */
static int next_statement(Text *head, char **line) {
    do {
        TRY(text_next(head, line));
        if (*line)
            *line = text_trim(*line);
    } while (*line && (!**line || **line == '*' || **line == '\\'));
    return RAVINE_OK;
}

/* "problem variable column". Leaves only the first word in `line`. */
static bool is_coupling(char *line) {
    char *fields[3];
    return text_split(line, fields, 3) == 3 && !fields[2][strspn(fields[2], "0123456789")];
}

static int recognise_head(Text *head, Content *content) {
    char *line;
    TRY(next_statement(head, &line));
    if (!line)
        return RAVINE_OK;
    if (*line == '{') {
        *content = CONTENT_JSON;
        return RAVINE_OK;
    }
    if (lp_opens_model(line))
        *content = CONTENT_LP;
    bool coupling = is_coupling(line);
    for (int k = 0; k < COUNT_OF(SIGNS); k++)
        if (text_choose(line, SIGNS[k].first_words) >= 0)
            *content = SIGNS[k].content;
    /* A subproblem may be named like a keyword, but no model starts with two such lines. */
    TRY(next_statement(head, &line));
    if (coupling && line && is_coupling(line))
        *content = CONTENT_STRUCTURE;
    return RAVINE_OK;
}

int content_recognise(Text *text, Content *content) {
    Text head;
    *content = content_by_ending(text->path);
    int code = text_preview(text, HEAD_SIZE, &head);
    if (code == RAVINE_OK)
        code = recognise_head(&head, content);
    text_close(&head);
    return code;
}
