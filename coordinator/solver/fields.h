/* The result's numbers by name, for ravine_result and the JSON. */
#ifndef COORDINATOR_SOLVER_FIELDS_H
#define COORDINATOR_SOLVER_FIELDS_H

#include "coordinator/handle/handle.h"

typedef enum { FIELD_DOUBLE, FIELD_INT, FIELD_LONG } FieldType;

typedef struct {
    const char *name;
    FieldType type;
    size_t offset; /* in the Solver */
} Field;

/* The table ends with a row whose name is NULL. */
const Field *field_table(void);

/* NaN if it is not known. */
double field_value(const Solver *solver, const Field *field);

#endif
