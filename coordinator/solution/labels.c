/* Looks up or makes up the name of a column or a row. */
#include "coordinator/solution/labels.h"

#include <stdio.h>

static const char *label(const Names *names, int position, const char *stem,
                         char scratch[BLOCK_NAME_SIZE]) {
    if (names && position < names->count)
        return names_get(names, position);
    snprintf(scratch, BLOCK_NAME_SIZE, "%s%d", stem, position + 1);
    return scratch;
}

const char *column_label(const Model *model, const Shape *shape, int column,
                         char scratch[BLOCK_NAME_SIZE]) {
    if (!shape || column < shape->linked)
        return label(&model->master.column_names, shape ? shape->link[column] : column, "x",
                     scratch);
    if (shape->program.column_names.count > 0)
        return names_get(&shape->program.column_names, column);
    return label(NULL, column - shape->linked, "y", scratch);
}

const char *row_label(const Model *model, const Shape *shape, int row,
                      char scratch[BLOCK_NAME_SIZE]) {
    const Program *program = shape ? &shape->program : &model->master;
    if (row < program->matrix.rows)
        return label(&program->row_names, row, "row", scratch);
    return label(&model->border.row_names, row - program->matrix.rows, "link", scratch);
}
