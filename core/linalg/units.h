/* The units of a program's columns, rows and objective, and the program restated in them. All are
 * powers of two, so a restatement adds no rounding. */
#ifndef CORE_LINALG_UNITS_H
#define CORE_LINALG_UNITS_H

#include "core/linalg/program.h"

/* All zeros is none. */
typedef struct {
    int columns, rows;
    double *column, *row; /* the two halves of one array */
    double cost;
} Units;

/* Replaces `units` with ones. */
int units_create(Context *context, int columns, int rows, Units *units);
void units_free(Units *units);

/* Restates the program in place: its column j becomes z_j / column[j], and so on. */
void program_equilibrate(Program *program, const Units *units);

#endif
