/* The lines of a solution file. Each is a kind, a name and a value; CSV adds the block's name. */
#ifndef COORDINATOR_SOLUTION_RECORD_H
#define COORDINATOR_SOLUTION_RECORD_H

#include "blocks/formats/text/text.h"
#include "core/base/options.h"

#include <stdio.h>

#define SOLUTION_FORMAT "ravine-solution"
enum { SOLUTION_VERSION = 1 };

typedef enum {
    RECORD_FORMAT,
    RECORD_MODEL,
    RECORD_RESULT,
    RECORD_BLOCK,
    RECORD_END,
    RECORD_VARIABLE,
    RECORD_DUAL,
    RECORD_POINT,
    RECORD_DIRECTION,
    RECORD_RAY
} RecordKind;

const char *record_word(RecordKind kind);

typedef struct {
    FILE *file;
    bool csv;
    const char *block; /* "" outside the blocks */
} RecordWriter;

/* The first line, after the heading of a CSV file. */
void record_write_format(const RecordWriter *writer);
void record_write_word(const RecordWriter *writer, RecordKind kind, const char *name,
                       const char *word);
void record_write_number(const RecordWriter *writer, RecordKind kind, const char *name,
                         double value);

/* The fields are those of the last record, and last until the next. */
typedef struct {
    Text text;
    char separator; /* ' ', or that of a CSV file */
    RecordKind kind;
    const char *block; /* NULL unless the file is CSV */
    const char *name, *value;
} RecordReader;

/* Refuses the file if the option "json" names it too. Unlike the model's files, it may be written
 * again afterwards. */
int record_open(const Options *options, const char *path, Text *text);

/* The next line that is neither blank nor a comment, without its outer blanks; or NULL. */
int record_next_line(Text *text, char **line);

/* Whether a file that has this first line is meant to be a solution file. */
bool record_opens_solution(const char *line);

/* Takes the first line, and leaves the reader on the format's record. */
int record_begin(RecordReader *reader, char *line);

/* The end of the file is an error, as it comes after the record "end". */
int record_next(RecordReader *reader);

/* Ends the next field of *rest in place, without its quotes, and steps over it. A separator of ' '
 * stands for any run of blanks. NULL if there is none, or if its quote is not closed. */
char *record_field(char **rest, char separator);

#endif
