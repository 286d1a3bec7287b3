/* A decision as people type it: lines of a name and a value. */
#include "coordinator/solution/decision.h"

#include "coordinator/solution/record.h"

#include <string.h>

static const char SEPARATORS[] = "=:,;";

static bool separates(char c) {
    return c && (text_is_blank(c) || strchr(SEPARATORS, c));
}

/* As "size;30" does, which is what a decimal comma leaves of the name in "size;30,5". */
static bool ends_in_number(const char *name) {
    const char *word = name + strlen(name);
    while (word > name && !separates(word[-1]))
        word--;
    return word > name && text_is_number(word);
}

static char *trim_end(const char *start, char *end) {
    while (end > start && text_is_blank(end[-1]))
        end--;
    return end;
}

/* A quoted field is read as CSV has it. */
static const char *unquoted(char *field) {
    return *field == '"' ? record_field(&field, ',') : field;
}

/* The value is the last word, so a name may hold blanks and separators. False without two parts. */
static bool split_pair(char *line, const char **name, const char **value) {
    char *word = line + strlen(line);
    while (word > line && !separates(word[-1]))
        word--;
    char *end = trim_end(line, word);
    if (end > line && separates(end[-1]))
        end = trim_end(line, end - 1);
    if (end == line || !*word)
        return false;
    *end = '\0';
    *name = unquoted(line);
    *value = unquoted(word);
    return *name && *value;
}

/* A comment may follow the value, after a blank. Names hold '#' too, so one is tried first. */
static void drop_comment(const Names *names, char *line) {
    for (char *mark = strchr(line, '#'); mark; mark = strchr(mark + 1, '#')) {
        char *end = trim_end(line, mark);
        if (end == mark || *line == '"')
            continue;
        bool in_name = false;
        for (int j = 0; j < names->count && !in_name; j++)
            in_name = strncmp(names_get(names, j), line, (size_t)(mark - line) + 1) == 0;
        if (!in_name) {
            *end = '\0';
            return;
        }
    }
}

static int take_pair(Decision *decision, const Text *text, const char *name, const char *value) {
    if (names_find(decision->names, name) < 0 && ends_in_number(name))
        return TEXT_FAIL(text,
                         "'%s' is not a linking variable of this model; write a decimal comma "
                         "as a point",
                         name);
    return decision_take(decision, text, name, value);
}

int decision_read_pairs(Decision *decision, Text *text, char *line) {
    long long doubtful_line = 0; /* has 1.250 after a semicolon, which may mean thousands */
    bool point_shown = false;
    for (bool first = true; line; first = false) {
        const char *name, *value;
        double number;
        drop_comment(decision->names, line);
        bool semicolon = strchr(line, ';');
        if (!split_pair(line, &name, &value))
            return TEXT_FAIL(text, "expected a name and a value");
        bool heading =
            first && names_find(decision->names, name) < 0 && text_scan_number(value, &number) == 0;
        if (!heading)
            TRY(take_pair(decision, text, name, value));
        point_shown |= sheet_shown_mark(value) == '.';
        if (!heading && semicolon && strchr(value, '.') && !strchr(name, ';'))
            doubtful_line = text->line;
        TRY(record_next_line(text, &line));
    }
    if (doubtful_line > 0 && !point_shown)
        text_warn_at(text, doubtful_line, "the point is read as a decimal one, not as thousands");
    return RAVINE_OK;
}
