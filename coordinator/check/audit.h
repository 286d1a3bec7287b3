/* The arithmetic of a check: cost, violation and dual bound from a model and given numbers, one
 * block at a time. It shares no code with the solver. */
#ifndef COORDINATOR_CHECK_AUDIT_H
#define COORDINATOR_CHECK_AUDIT_H

#include "blocks/model/model.h"
#include "core/base/memory.h"

/* The most that a row or a bound may miss by, over its largest term. */
#define CHECK_TOLERANCE 1e-6

/* A reduced cost is only rounding below the first share of its terms, or below the second of its
 * part's largest dual. A file's duals are means of many, so these are wider than the solver's. */
#define CHECK_DUAL_TOLERANCE 1e-8
#define CHECK_DUAL_ROUNDING 1e-11

/* What such reduced costs may take from a bound, as a share of it. */
#define CHECK_CHARGES 1e-5

typedef enum {
    AUDIT_POINT,    /* values and duals */
    AUDIT_RAY,      /* duals, for the model without its objective */
    AUDIT_DIRECTION /* values, for the model with every finite bound at zero */
} AuditMode;

/* One part's numbers, for the minimised model. What a file lacks is zero. */
typedef struct {
    double *values; /* each column; a block's linked ones are filled in from x */
    double *duals;  /* of the whole problem: each row, and for the master each linking row */
    double *point;  /* each column of a quadratic part */
} Numbers;

typedef struct {
    double miss;
    const Block *block; /* NULL for the master and the linking rows */
    bool is_row;
    int position; /* as row_label and column_label count */
} Worst;

/* Terms that are added up, with the largest of their sizes and the sum of those. */
typedef struct {
    double sum, largest, size;
} Terms;

typedef struct {
    const Model *model; /* with its units */
    AuditMode mode;
    Numbers master;
    Terms *reduced_costs; /* of x */
    Terms *linking_rows, *rows;

    long double cost, bound;
    double cost_terms, bound_terms; /* the sums of the terms' sizes */
    double charges;                 /* for reduced costs that are taken for rounding */
    double debt;                    /* what the misses are worth at the duals */
    double
        drift; /* the sum of a direction's misses that are more than rounding, in natural units */
    double largest_value, largest_dual;
    double linking_price,
        highest_price; /* the largest dual for a natural unit: of a linking row, and of any */
    Worst primal;      /* over max(1, its largest term), as it is reported */
    Worst natural;     /* the same with a natural unit in place of the 1 */
    Worst dual;        /* beyond rounding, and pointing to no bound */
    Worst charged;     /* the largest of the charges */
    Worst crossed;     /* a lower bound above its upper one */
} Audit;

/* `master` must last until the end. `size` is the largest number of rows of any part. */
int audit_begin(Audit *audit, const Model *model, AuditMode mode, Numbers master, int size,
                Arena *arena);
void audit_block(Audit *audit, const Block *block, const Program *program, Numbers numbers);
void audit_end(Audit *audit);

#endif
