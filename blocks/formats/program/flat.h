/* A program as one file states it, before it is split into blocks. */
#ifndef BLOCKS_FORMATS_PROGRAM_FLAT_H
#define BLOCKS_FORMATS_PROGRAM_FLAT_H

#include "blocks/model/model.h"

/* What MPS says of a row, from which its bounds follow. SMPS varies these numbers. */
typedef struct {
    char type;    /* N, E, L or G */
    double side;  /* the right-hand side */
    double range; /* NaN if there is none */
} RowForm;

/* The bounds that the form gives its row. False if an infinite side leaves it no value. */
bool row_form_bounds(RowForm form, double *lower, double *upper);

/* All zeros is empty. */
typedef struct {
    Program program;             /* named; the objective is as written, and is not a row */
    bool maximize;               /* by the file or by the option */
    char *name, *objective_name; /* either may be NULL */

    /* Only MPS files fill the rest. */
    RowForm *row_forms;
    Names side_sets, range_sets; /* the set names used in RHS and RANGES */
} Flat;

void flat_free(Flat *flat);

/* Negates the costs, the constant and the Hessian. */
void negate_objective(Program *program);

/* Gives the model the file's name, or else the stem of `path`, and its sense; and negates the
 * objective of a program that maximises. Call it once, before building blocks. */
int flat_begin_model(Flat *flat, const char *path, Model *model);

/* After flat_begin_model: moves the program into the model as its only block. */
int flat_to_block(Flat *flat, Share share, Model *model);

#endif
