/* The columns and the expressions of a CPLEX LP file. */
#ifndef BLOCKS_FORMATS_PROGRAM_LP_TERMS_H
#define BLOCKS_FORMATS_PROGRAM_LP_TERMS_H

#include "blocks/formats/program/lp_tokens.h"
#include "core/linalg/sparse.h"

typedef struct {
    double cost, lower, upper;
    long long bound_line; /* the last line that gave it a bound, or 0 */
    bool binary;
} LpColumn;

typedef struct {
    LpTokens tokens;
    LpColumn *columns;
    int capacity;
    Entries matrix, hessian;
} LpTerms;

/* What an expression holds besides its entries. */
typedef struct {
    double constant;
    bool has_variables;
} LpSum;

enum { LP_OBJECTIVE_ROW = -1 };

/* Each of these steps over what it reads. */

/* A variable's name, which makes a column if it is new. */
int lp_read_column(LpTerms *terms, int *column);

/* A number with any signs; infinite from 1e20. */
int lp_read_bound(LpTerms *terms, double *bound);

/* A sum of terms, perhaps of none, which it adds to a row or to the objective. With `side`, a
 * constant that ends its line is all of it. */
int lp_read_sum(LpTerms *terms, int row, bool side, LpSum *sum);

#endif
