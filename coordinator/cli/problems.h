/* The test problems of `ravine minimize`: the convex ones of Luksan and Vlcek's collection, and
 * Norkin and Kozyriev's ravine function. */
#ifndef COORDINATOR_CLI_PROBLEMS_H
#define COORDINATOR_CLI_PROBLEMS_H

enum { MOST_TABLES = 3 };

/* A file of numbers. */
typedef struct {
    const char *file;
    int count;
} DataTable;

typedef struct {
    const struct Problem *problem;
    int dimension;
    double *tables[MOST_TABLES];
} Instance;

typedef struct Problem {
    const char *name;
    int dimension; /* 0 for any */
    double optimum;
    /* Returns the value, and adds a subgradient to `g`. */
    double (*function)(const Instance *instance, const double *x, double *g);
    double (*start_at)(int i); /* if NULL, the start is `start` and then zeros */
    double start[5];
    DataTable tables[MOST_TABLES];
} Problem;

/* The table ends with a row whose name is NULL. */
const Problem *problem_table(void);

void problem_start(const Instance *instance, double *x);

/* The ravine function's minimum on the unit box with sum x <= dimension / 2. */
double problem_row_optimum(int dimension);

/* A ravine_oracle whose data is an Instance. */
int problem_evaluate(void *data, const double *x, double *value, double *subgradient);

#endif
