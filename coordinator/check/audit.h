/* The arithmetic of a check: cost, violation and dual bound from a model and given numbers, one
 * block at a time. It shares no code with the solver. */
#ifndef COORDINATOR_CHECK_AUDIT_H
#define COORDINATOR_CHECK_AUDIT_H

#include "blocks/model/model.h"
#include "core/base/memory.h"

/* The most that a row, a bound or a reduced cost may miss by, over max(1, its largest term). */
#define CHECK_TOLERANCE 1e-6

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

/* Terms that are added up, and the largest of them. */
typedef struct {
    double sum, largest;
} Terms;

typedef struct {
    const Model *model;
    AuditMode mode;
    Numbers master;
    Terms *reduced_costs; /* of x */
    Terms *linking_rows, *rows;

    long double cost, bound;
    double cost_terms, bound_terms; /* the sums of the terms' sizes */
    double leak;                    /* the sum of the reduced costs that point to no bound */
    double leaked_cost;             /* the same, each times its variable's value */
    double largest_value, largest_dual;
    Worst primal, dual, crossed; /* `crossed` is a lower bound above its upper one */
} Audit;

/* `master` must last until the end. `size` is the largest number of rows of any part. */
int audit_begin(Audit *audit, const Model *model, AuditMode mode, Numbers master, int size,
                Arena *arena);
void audit_block(Audit *audit, const Block *block, const Program *program, Numbers numbers);
void audit_end(Audit *audit);

#endif
