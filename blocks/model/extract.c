/* Copies chosen rows and columns of a program. */
#include "blocks/model/extract.h"

#include "core/base/memory.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

int extractor_open(Context *context, const Program *whole, Extractor *extractor) {
    int columns = whole->matrix.columns;
    *extractor = (Extractor){.context = context, .whole = whole, .position = NEW(int, columns)};
    if (!extractor->position)
        return FAIL_MEMORY(context);
    for (int j = 0; j < columns; j++)
        extractor->position[j] = -1;
    return sparse_transpose(context, &whole->matrix, &extractor->by_rows);
}

void extractor_close(Extractor *extractor) {
    sparse_free(&extractor->by_rows);
    entries_free(&extractor->entries);
    free(extractor->position);
    *extractor = (Extractor){0};
}

/* Adds the chosen entries of one column of `source`, as the row `row`. */
static int collect_row(Extractor *extractor, const Sparse *source, int column, int row) {
    for (int k = source->start[column]; k < source->start[column + 1]; k++) {
        int position = extractor->position[source->index[k]];
        if (position >= 0)
            TRY(entries_add(extractor->context, &extractor->entries, row, position,
                            source->value[k]));
    }
    return RAVINE_OK;
}

static int copy_matrix(Extractor *extractor, Indices rows, int columns, Program *part) {
    extractor->entries.count = 0;
    for (int i = 0; i < rows.count; i++)
        TRY(collect_row(extractor, &extractor->by_rows, rows.items[i], i));
    return program_create(extractor->context, rows.count, columns, &extractor->entries, part);
}

static int copy_hessian(Extractor *extractor, Indices columns, int owner, Program *part) {
    if (!program_is_quadratic(extractor->whole))
        return RAVINE_OK;
    extractor->entries.count = 0;
    for (int j = 0; j < columns.count; j++)
        if (!extractor->hessian_owner || extractor->hessian_owner[columns.items[j]] == owner)
            TRY(collect_row(extractor, &extractor->whole->hessian, columns.items[j], j));
    if (extractor->entries.count == 0)
        return RAVINE_OK;
    return sparse_from_entries(extractor->context, columns.count, columns.count,
                               &extractor->entries, &part->hessian);
}

static int copy_lines(const Extractor *extractor, Indices rows, Indices columns, Program *part) {
    const Program *whole = extractor->whole;
    for (int i = 0; i < rows.count; i++) {
        int row = rows.items[i];
        part->row_lower[i] = whole->row_lower[row];
        part->row_upper[i] = whole->row_upper[row];
        TRY(names_add(extractor->context, &part->row_names, names_get(&whole->row_names, row)));
    }
    for (int j = 0; j < columns.count; j++) {
        int column = columns.items[j];
        part->cost[j] = whole->cost[column];
        part->lower[j] = whole->lower[column];
        part->upper[j] = whole->upper[column];
        TRY(names_add(extractor->context, &part->column_names,
                      names_get(&whole->column_names, column)));
    }
    return RAVINE_OK;
}

int extract_program(Extractor *extractor, Indices rows, Indices columns, int owner, Program *part) {
    for (int j = 0; j < columns.count; j++)
        extractor->position[columns.items[j]] = j;
    int code = copy_matrix(extractor, rows, columns.count, part);
    if (code == RAVINE_OK)
        code = copy_hessian(extractor, columns, owner, part);
    for (int j = 0; j < columns.count; j++)
        extractor->position[columns.items[j]] = -1;
    TRY(code);
    return copy_lines(extractor, rows, columns, part);
}

int extract_shape(Extractor *extractor, Indices rows, Indices columns, int owner, Indices link,
                  Shape *shape) {
    shape->link = duplicate(link.items, link.count, sizeof(int));
    if (!shape->link)
        return FAIL_MEMORY(extractor->context);
    shape->linked = link.count;
    TRY(extract_program(extractor, rows, columns, owner, &shape->program));
    vector_fill(link.count, -INFINITY, shape->program.lower);
    vector_fill(link.count, INFINITY, shape->program.upper);
    shape->kind = kind_of_program(&shape->program);
    return RAVINE_OK;
}
