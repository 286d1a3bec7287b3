/* Units for a shape that is solved without a whole model. */
#ifndef TESTS_SUPPORT_UNITS_H
#define TESTS_SUPPORT_UNITS_H

#include "blocks/model/model.h"

#include <stdlib.h>

/* Linking variable j has the unit 2^j, and all else has 1. */
static inline void give_units(Context *context, Model *model, Shape *shape) {
    const Sparse *matrix = &shape->program.matrix;
    model->context = context;
    model->units.cost = model->linking_unit = 1;
    if (units_create(context, matrix->columns, matrix->rows, &shape->units) != RAVINE_OK)
        abort();
    for (int j = 0; j < shape->linked; j++)
        shape->units.column[j] = 1 << j;
}

#endif
