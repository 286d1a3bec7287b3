/* A solver's log, and its record of the files that were read. Rank 0 speaks for all ranks: the
 * others keep their warnings until journal_collect. */
#ifndef COORDINATOR_HANDLE_JOURNAL_H
#define COORDINATOR_HANDLE_JOURNAL_H

#include "coordinator/ranks/ranks.h"
#include "core/base/names.h"
#include "core/base/options.h"

#include <stdio.h>

typedef struct {
    const Options *options;
    Ranks *ranks;
    ravine_log_function *log;
    void *log_data;
    FILE *progress_file, *warning_file; /* used while `log` is NULL */
    Names warnings;                     /* since the last journal_collect */
    Names inputs;                       /* on rank 0, after journal_collect: those of every rank */
    bool incomplete;                    /* one of the two lists ran out of memory */
} Journal;

/* Routes the context's log through the journal. Neither may move afterwards. */
void journal_open(Journal *journal, Context *context, const Options *options, Ranks *ranks);
void journal_free(Journal *journal);

/* Collective. Logs each warning that only other ranks have seen, and agrees on `code`. */
int journal_collect(Journal *journal, int code);

/* Local. Fails if `path` is a file that was read, or cannot be written. */
int journal_probe_output(const Journal *journal, const char *path);

#endif
