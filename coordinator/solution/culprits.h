/* A list of rows, variables or blocks that the ranks put together, for the log and the JSON. */
#ifndef COORDINATOR_SOLUTION_CULPRITS_H
#define COORDINATOR_SOLUTION_CULPRITS_H

#include "coordinator/handle/handle.h"

/* All zeros is empty. Add the master's first, on rank 0 alone, and then the blocks' by index. */
typedef struct {
    Bytes bytes; /* the first few */
    long count, block_count;
    const Block *last;
} Culprits;

/* `block` is NULL for the master. `kind` is as in "row". */
void culprits_add(Culprits *culprits, const Block *block, const char *kind, const char *name,
                  double value);

/* Collective, and agrees on `code`. Frees the list. Unless it is empty, rank 0 logs it under
 * `heading`, and stores it as the member `key` of *object, which is made if it is NULL. */
int culprits_report(Solver *solver, int code, Culprits *culprits, const char *heading,
                    struct json_t **object, const char *key);

#endif
