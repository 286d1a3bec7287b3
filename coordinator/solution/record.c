/* Reads and writes the records of a solution file. */
#include "coordinator/solution/record.h"

#include "blocks/formats/text/paths.h"
#include "core/base/output.h"
#include "core/base/paths.h"

#include <string.h>

static const char *const WORDS[] = {"format", "model", "result",    "block", "end", "variable",
                                    "dual",   "point", "direction", "ray",   NULL};
static const char HEADING[] = "kind,block,name,value";

const char *record_word(RecordKind kind) {
    return WORDS[kind];
}

static bool needs_quotes(const char *name) {
    for (const char *c = name; *c; c++)
        if (text_is_blank(*c) || *c == '"')
            return true;
    return !*name;
}

/* A line break, which only a name given in code can hold, becomes a space. */
static void write_name(FILE *file, const char *name) {
    if (!needs_quotes(name)) {
        fputs(name, file);
        return;
    }
    fputc('"', file);
    for (; *name; name++) {
        if (*name == '"')
            fputc('"', file);
        fputc(*name == '\n' || *name == '\r' ? ' ' : *name, file);
    }
    fputc('"', file);
}

void record_write_word(const RecordWriter *writer, RecordKind kind, const char *name,
                       const char *word) {
    FILE *file = writer->file;
    char separator = writer->csv ? ',' : ' ';
    fputs(WORDS[kind], file);
    fputc(separator, file);
    if (writer->csv) {
        output_csv_text(file, writer->block);
        fputc(separator, file);
        output_csv_text(file, name);
    } else {
        write_name(file, name);
    }
    fputc(separator, file);
    fputs(word, file);
    fputc('\n', file);
}

/* 17 digits always give the number back. A run of zeros or nines in them, as 0.1 has, hints that 15
 * may do so too. */
void record_write_number(const RecordWriter *writer, RecordKind kind, const char *name,
                         double value) {
    char word[32] = "0", shorter[32];
    double back = 0;
    if (value != 0)
        snprintf(word, sizeof word, "%.17g", value);
    bool shorten = strstr(word, "00000") || strstr(word, "99999");
    if (shorten) {
        snprintf(shorter, sizeof shorter, "%.15g", value);
        text_scan_number(shorter, &back);
    }
    record_write_word(writer, kind, name, shorten && back == value ? shorter : word);
}

void record_write_format(const RecordWriter *writer) {
    if (writer->csv)
        fprintf(writer->file, "%s\n", HEADING);
    record_write_number(writer, RECORD_FORMAT, SOLUTION_FORMAT, SOLUTION_VERSION);
}

int record_open(const Options *options, const char *path, Text *text) {
    Context *context = options->context;
    if (!path_is_stdin(path) && paths_collide(path, options->json))
        return FAIL(context, RAVINE_BAD_INPUT, "%s: cannot write: it is an input", options->json);
    Context callers = *context;
    context->note_input = NULL;
    int code = text_open(context, path, text);
    context->note_input = callers.note_input;
    return code;
}

int record_next_line(Text *text, char **line) {
    for (;;) {
        TRY(text_next(text, line));
        if (!*line)
            return RAVINE_OK;
        char *end = *line + text->length;
        while (end > *line && text_is_blank(end[-1]))
            *--end = '\0';
        while (text_is_blank(**line))
            ++*line;
        if (**line && **line != '#')
            return RAVINE_OK;
    }
}

static bool ends_field(char c, char separator) {
    return !c || (separator == ' ' ? text_is_blank(c) : c == separator);
}

/* Moves the text between the quotes to the field's start, and returns what follows, or NULL. */
static char *unquote(char *field) {
    char *from = field + 1, *to = field;
    for (; *from; from++) {
        if (*from == '"' && *++from != '"') {
            *to = '\0';
            return from;
        }
        *to++ = *from;
    }
    return NULL;
}

char *record_field(char **rest, char separator) {
    char *field = *rest;
    while (field && separator == ' ' && text_is_blank(*field))
        field++;
    if (!field || (separator == ' ' && !*field))
        return NULL;
    char *end = *field == '"' ? unquote(field) : field;
    if (!end || (end != field && !ends_field(*end, separator)))
        return NULL;
    while (!ends_field(*end, separator))
        end++;
    *rest = *end ? end + 1 : NULL;
    *end = '\0';
    /* The apostrophe that keeps a spreadsheet from taking a name for a formula. */
    return separator != ' ' && *field == '\'' ? field + 1 : field;
}

/* A spreadsheet may pad a row with empty cells. */
static bool is_padding(const char *rest, char separator) {
    while (separator != ' ' && *rest == separator)
        rest++;
    return !*rest;
}

static int parse(RecordReader *reader, char *line) {
    char separator = reader->separator;
    const char *word = record_field(&line, separator);
    reader->block = separator == ' ' ? NULL : record_field(&line, separator);
    reader->name = record_field(&line, separator);
    char *value = record_field(&line, separator), *comma = value ? strchr(value, ',') : NULL;
    if (comma && separator == ';' && !strchr(value, '.'))
        *comma = '.';
    reader->value = value;
    if (!word || !reader->name || !value || (line && !is_padding(line, separator)))
        return TEXT_FAIL(&reader->text, "expected a kind, %sa name and a value",
                         separator == ' ' ? "" : "a block, ");
    int kind = text_choose(word, WORDS);
    if (kind < 0)
        return TEXT_FAIL(&reader->text, "unknown kind of line '%s'", word);
    reader->kind = (RecordKind)kind;
    return RAVINE_OK;
}

int record_next(RecordReader *reader) {
    char *line;
    do {
        TRY(record_next_line(&reader->text, &line));
    } while (line && is_padding(line, reader->separator));
    if (!line)
        return TEXT_FAIL(&reader->text, "the file was cut short: its last line is not 'end'");
    return parse(reader, line);
}

/* The separator of a CSV heading, which a spreadsheet may have quoted or changed; or 0. */
static char heading_separator(const char *line) {
    char separator = strchr(line, ';') ? ';' : ',';
    for (const char *wanted = HEADING; *wanted || !is_padding(line, separator); line++) {
        if (*line == '"')
            continue;
        if (*line != (*wanted == ',' ? separator : *wanted))
            return 0;
        wanted++;
    }
    return separator;
}

bool record_opens_solution(const char *line) {
    return heading_separator(line) ||
           (strncmp(line, "format", strlen("format")) == 0 && strstr(line, SOLUTION_FORMAT));
}

int record_begin(RecordReader *reader, char *line) {
    if (!line || !record_opens_solution(line))
        return TEXT_FAIL(&reader->text, "not a solution file: it does not begin with 'format %s'",
                         SOLUTION_FORMAT);
    char separator = heading_separator(line);
    reader->separator = separator ? separator : ' ';
    TRY(separator ? record_next(reader) : parse(reader, line));
    if (reader->kind != RECORD_FORMAT || strcmp(reader->name, SOLUTION_FORMAT) != 0)
        return TEXT_FAIL(&reader->text, "expected the format '%s'", SOLUTION_FORMAT);
    double version;
    TRY(text_number(&reader->text, reader->value, &version));
    if (version != SOLUTION_VERSION)
        return TEXT_FAIL(&reader->text, "the file has format %s, and this release reads %d",
                         reader->value, SOLUTION_VERSION);
    return RAVINE_OK;
}
