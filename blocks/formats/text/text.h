/* The one place that reads input: a file as lines of valid UTF-8, whether it is packed or not, in
 * UTF-8, UTF-16 or Windows-1252, with any kind of line end. */
#ifndef BLOCKS_FORMATS_TEXT_TEXT_H
#define BLOCKS_FORMATS_TEXT_TEXT_H

#include "core/base/names.h"

enum {
    /* In bytes. Modelling languages spell indices out in names, which reach a few hundred. */
    TEXT_NAME_LIMIT = 4096,
    TEXT_LINE_LIMIT = 16 << 20
};

/* All zeros is a closed file. */
typedef struct {
    Context *context;
    char *path;
    long long line;    /* the number of the last line read, from 1 */
    size_t length;     /* of that line */
    bool ascii;        /* whether that line is */
    size_t line_limit; /* TEXT_LINE_LIMIT, unless a format with longer lines raises it */
    int warnings;
    struct TextBuffer *buffer;
} Text;

/* "-" is standard input. A file that cannot be opened is bad input. `text` is closed after a
 * failure. */
int text_open(Context *context, const char *path, Text *text);

/* Opens `preview` on a copy of the next `size` bytes or a few more, and leaves them unread in
 * `text`, which may be a pipe. The copy may end inside a line. Close it after a failure too. */
int text_preview(Text *text, size_t size, Text *preview);

/* Whether the end of the file has been seen, so that a preview holds all that is left. */
bool text_is_buffered(const Text *text);

/* The next line without its end, or NULL after the last. The caller may overwrite it, and it lasts
 * until the next call. Logs the progress of a long read. */
int text_next(Text *text, char **line);
void text_close(Text *text);

/* Hands an open file on, and leaves `text` closed. */
static inline Text text_take(Text *text) {
    Text taken = *text;
    *text = (Text){0};
    return taken;
}

/* Stores "FILE:LINE: cause" and has the value RAVINE_BAD_INPUT: return TEXT_FAIL(text, "..."). */
#define TEXT_FAIL(text, ...) (text_set_message(text, __VA_ARGS__), RAVINE_BAD_INPUT)
void text_set_message(const Text *text, const char *format, ...) PRINTF_LIKE(2);

/* Logs "FILE:LINE: cause", for a file's first few warnings. */
#define text_warn(text, ...) text_warn_at(text, (text)->line, __VA_ARGS__)
void text_warn_at(Text *text, long long line, const char *format, ...) PRINTF_LIKE(3);

/* Whether a further warning would still be logged. */
bool text_may_warn(const Text *text);

/* The names from position `first` on, for a message: "a", "b" and 7 more. */
typedef struct {
    char text[MESSAGE_SIZE / 2];
} NameList;
NameList text_list_names(const Names *names, int first);

/* A space, a tab or another control character. */
static inline bool text_is_blank(char c) {
    return (unsigned char)(c - 1) < ' ';
}

static inline bool text_is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* Of an ASCII letter, in any locale. */
static inline char text_upper(char c) {
    return (char)(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
}

/* Cuts the blanks off both ends, in place. */
char *text_trim(char *line);

/* Ends the next word of *rest in place, steps over it and returns it; NULL if there is none. */
char *text_word(char **rest);

/* Splits a line in place at blanks. Returns the number of fields, or most + 1 if there are more. */
int text_split(char *line, char **fields, int most);

/* Equality that ignores the case of ASCII letters, in any locale. */
bool text_same(const char *word, const char *keyword);

/* The position of `word` in a list that ends with NULL, by text_same, or -1. */
int text_choose(const char *word, const char *const *keywords);

/* Converts the decimal number that `start` begins with, correctly rounded and in any locale, and
 * returns its length, or 0 if there is none. The exponent's letter is E or D, and is not taken
 * unless digits follow. Too large a number becomes infinite. */
size_t text_scan_number(const char *start, double *value);
bool text_is_number(const char *field);

/* The value, or infinity of its sign from a size of 1e20. */
double text_as_bound(double value);

/* Each converts a whole field, or says what is wrong with it: NaN, a decimal comma, a size out of
 * range. A number is finite. A bound may be "inf" or "infinity", and is infinite from 1e20, and a
 * coefficient is below that size. */
int text_number(const Text *text, const char *field, double *value);
int text_bound(const Text *text, const char *field, double *value);
int text_coefficient(const Text *text, const char *field, double *value);
int text_integer(const Text *text, const char *field, int least, int most, int *value);

/* Appends a name, unless it is too long or repeats one. `what` is as in "row". */
int text_add_name(const Text *text, Names *names, const char *what, const char *name);

#endif
