/* Files written by rename: a reader sees the old file or the whole new one. */
#ifndef CORE_BASE_OUTPUT_H
#define CORE_BASE_OUTPUT_H

#include "core/base/context.h"

#include <stdbool.h>
#include <stdio.h>

typedef struct {
    FILE *file;
    char *path, *temporary; /* `temporary` is NULL for a descriptor, a device or a pipe */
    bool durable;           /* set to have output_commit wait for the disk */
} Output;

/* Opens a file beside `path`, or beside its target if it is a link. "-" is standard output, and a
 * name such as /dev/stderr is that descriptor. An unusable path is bad input. */
int output_open(Context *context, const char *path, Output *output);

/* Closes the file and puts it in place, or reports any write that failed and removes it. */
int output_commit(Context *context, Output *output);

/* Closes and removes the new file. Does nothing to a zeroed or committed Output. */
void output_discard(Output *output);

/* Commits if `code` is RAVINE_OK; otherwise discards and returns `code`. */
int output_finish(Context *context, Output *output, int code);

/* Tests that `path` can be written, and leaves it as it is. */
int output_probe(Context *context, const char *path);

/* Writes a name as one CSV field that a spreadsheet shows as text, never as a formula. */
void output_csv_text(FILE *file, const char *text);

#endif
