/* Parses the data files of the test problems. */
#include "coordinator/cli/problem_data.h"

#include "ravine/base.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define REFUSE(message, ...) \
    (snprintf(message, PROBLEM_MESSAGE_SIZE, __VA_ARGS__), RAVINE_BAD_INPUT)

enum { WORD_SIZE = 64 };

typedef struct {
    FILE *file;
    char path[PATH_MAX];
    int line;
} DataFile;

/* Empty at the file's end. A word that is too long, or not plain text, has a '?' in it. */
static void read_word(DataFile *source, char word[WORD_SIZE]) {
    int c, length = 0, line = source->line;
    while (isspace(c = getc(source->file)))
        line += c == '\n';
    if (c != EOF)
        source->line = line;
    for (; c != EOF && !isspace(c) && length < WORD_SIZE - 1; c = getc(source->file)) {
        word[length] = isgraph(c) && length < WORD_SIZE - 2 ? (char)c : '?';
        length++;
    }
    ungetc(c, source->file);
    word[length] = '\0';
}

static void skip_byte_order_mark(FILE *file) {
    int c = getc(file);
    for (const char *mark = "\xEF\xBB\xBF"; *mark && c == (unsigned char)*mark; mark++)
        c = getc(file);
    ungetc(c, file);
}

static int read_numbers(DataFile *source, int count, double *numbers, char *message) {
    char word[WORD_SIZE], *end;
    skip_byte_order_mark(source->file);
    for (int k = 0; k < count; k++) {
        read_word(source, word);
        if (!*word)
            return REFUSE(message, "%s:%d: the file ends after %d of its %d numbers", source->path,
                          source->line, k, count);
        numbers[k] = strtod(word, &end);
        if (*end || !isfinite(numbers[k]))
            return REFUSE(message, "%s:%d: '%s' is not a finite number", source->path, source->line,
                          word);
    }
    read_word(source, word);
    return *word ? REFUSE(message, "%s:%d: more than the %d numbers expected", source->path,
                          source->line, count)
                 : RAVINE_OK;
}

static void locate(const char *place, const char *name, char path[PATH_MAX]) {
    struct stat status;
    if (stat(place, &status) == 0 && !S_ISDIR(status.st_mode)) {
        const char *slash = strrchr(place, '/');
        snprintf(path, PATH_MAX, "%.*s%s", slash ? (int)(slash + 1 - place) : 0, place, name);
        return;
    }
    snprintf(path, PATH_MAX, "%s/nonsmooth/%s", place, name);
    if (stat(path, &status) != 0)
        snprintf(path, PATH_MAX, "%s/%s", place, name);
}

static bool is_output(const char *path, const char *const *outputs) {
    struct stat input, output;
    for (; *outputs; outputs++)
        if (stat(path, &input) == 0 && stat(*outputs, &output) == 0 &&
            input.st_dev == output.st_dev && input.st_ino == output.st_ino)
            return true;
    return false;
}

static int ask_for_data(const Problem *problem, char *message) {
    char files[200] = "";
    for (int k = 0; k < MOST_TABLES && problem->tables[k].file; k++)
        snprintf(files + strlen(files), sizeof files - strlen(files), "%s%s (%d numbers)",
                 k > 0 ? ", " : "", problem->tables[k].file, problem->tables[k].count);
    return REFUSE(
        message,
        "%s needs data that Ravine does not ship: give --data FOLDER, or set RAVINE_DATA, "
        "where the folder holds %s",
        problem->name, files);
}

int problem_read_tables(Instance *instance, const char *place, const char *const *outputs,
                        char message[PROBLEM_MESSAGE_SIZE]) {
    const DataTable *tables = instance->problem->tables;
    int code = RAVINE_OK;
    for (int k = 0; code == RAVINE_OK && k < MOST_TABLES && tables[k].file; k++) {
        if (!place || !*place)
            return ask_for_data(instance->problem, message);
        if (!(instance->tables[k] = calloc((size_t)tables[k].count, sizeof(double)))) {
            snprintf(message, PROBLEM_MESSAGE_SIZE, "out of memory");
            return RAVINE_NO_MEMORY;
        }
        DataFile source = {.line = 1};
        locate(place, tables[k].file, source.path);
        if (is_output(source.path, outputs))
            return REFUSE(message, "%s: this input is also named as an output", source.path);
        if (!(source.file = fopen(source.path, "r")))
            return REFUSE(message, "%s: cannot open: %s", source.path, strerror(errno));
        code = read_numbers(&source, tables[k].count, instance->tables[k], message);
        fclose(source.file);
    }
    return code;
}
