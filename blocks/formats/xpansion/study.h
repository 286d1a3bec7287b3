/* What the small files of an Antares-Xpansion study say: its options, structure and weights. */
#ifndef BLOCKS_FORMATS_XPANSION_STUDY_H
#define BLOCKS_FORMATS_XPANSION_STUDY_H

#include "core/base/names.h"

/* The options, with the files that they name found. All zeros is empty. */
typedef struct {
    char *root; /* the folder of the problems, or a file in it */
    char *master, *structure;
    char *weights; /* NULL unless the weights come from a file */
    bool uniform;
    double weight;         /* of each subproblem, unless uniform or from a file */
    double most_used;      /* the subproblems that Xpansion would use, if positive */
    bool resumed, relaxed; /* the master holds Xpansion's cuts; its integers are continuous */
} StudyOptions;

/* A line of the structure file. */
typedef struct {
    int problem, variable, column;
    long long line;
} Coupling;

/* The master is problem 0, and block i is problem i + 1. All zeros is empty. */
typedef struct {
    StudyOptions options;
    Names problems; /* without ".mps" */
    Names variables;
    Coupling *couplings; /* by problem, then by variable */
    int coupling_count, coupling_capacity;
    double *weights; /* of each problem */
} Study;

/* `path` is an options file, a structure file or a folder. The caller frees the result, also after
 * a failure. */
int study_read_options(Context *context, const char *path, StudyOptions *options);
int study_read(Context *context, const char *path, Study *study);
void study_free(Study *study);

#endif
