/* What the readers of a decision share. */
#ifndef COORDINATOR_SOLUTION_DECISION_H
#define COORDINATOR_SOLUTION_DECISION_H

#include "blocks/formats/text/sheet.h"

typedef struct {
    const Names *names;   /* of the linking variables */
    double *x;            /* NaN until it is given */
    long long first_line; /* that gave a value, or 0 */
} Decision;

/* Gives a variable the value of a text. Messages point at the line of `text`. */
int decision_take(Decision *decision, const Text *text, const char *name, const char *value);
int decision_refuse_name(const Text *text, const char *name);

/* Lines of a name and a value, of which `line` is the first. */
int decision_read_pairs(Decision *decision, Text *text, char *line);

/* A SheetTest for the heading or the first row of a table. Its data are the names. */
bool decision_opens_table(const Sheet *sheet, const void *data);
int decision_read_table(Decision *decision, Sheet *sheet);

int decision_read_json(Decision *decision, Text *text);

#endif
