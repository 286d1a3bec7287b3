/* Builds the dual of one shape. */
#include "coordinator/rows/dual_shape.h"

#include "core/base/order.h"
#include "core/base/tolerances.h"

#include <math.h>
#include <stdlib.h>

/* A multiplier of one or both of a pair of bounds. */
typedef struct {
    double cost, lower, upper;
} Multiplier;

typedef struct {
    Context *context;
    const DualPiece *piece;
    Shape *shape;
    Origins *origins;
    Entries entries, hessian;
    Multiplier *columns; /* the shape's own */
    int column_count;
    int *row_start; /* the y of row i are the own columns row_start[i] .. row_start[i + 1] */
} DualShapeBuilder;

static int position_in(const int *sorted, int count, int value) {
    const int *found = bsearch(&value, sorted, (size_t)count, sizeof(int), compare_ints);
    return (int)(found - sorted);
}

static int link_prices(Context *context, const DualPiece *piece, Shape *shape) {
    const Sparse *priced = piece->priced;
    int count = 0;
    for (int k = 0; k < piece->column_count; k++)
        count += priced->start[piece->columns[k] + 1] - priced->start[piece->columns[k]];
    shape->link = NEW(int, count);
    if (!shape->link)
        return FAIL_MEMORY(context);
    count = 0;
    for (int k = 0; k < piece->column_count; k++)
        for (int e = priced->start[piece->columns[k]]; e < priced->start[piece->columns[k] + 1];
             e++)
            shape->link[count++] = priced->index[e];
    qsort(shape->link, (size_t)count, sizeof(int), compare_ints);
    for (int k = 0; k < count; k++)
        if (shape->linked == 0 || shape->link[k] != shape->link[shape->linked - 1])
            shape->link[shape->linked++] = shape->link[k];
    return RAVINE_OK;
}

/* `unit` is 0 where all bounds count. */
static void add_multipliers(DualShapeBuilder *builder, double lower, double upper, double unit) {
    bool remote_below = is_remote(-lower / unit), remote_above = is_remote(upper / unit);
    builder->origins->remote_count += remote_below + remote_above;
    lower = remote_below ? -INFINITY : lower;
    upper = remote_above ? INFINITY : upper;
    if (lower == upper) {
        builder->columns[builder->column_count++] = (Multiplier){-lower, -INFINITY, INFINITY};
        return;
    }
    if (lower > -INFINITY)
        builder->columns[builder->column_count++] = (Multiplier){-lower, 0, INFINITY};
    if (upper < INFINITY)
        builder->columns[builder->column_count++] = (Multiplier){-upper, -INFINITY, 0};
}

static int add_entry(DualShapeBuilder *builder, int row, int own_column, double value) {
    return entries_add(builder->context, &builder->entries, row,
                       builder->shape->linked + own_column, value);
}

static void add_row_multipliers(DualShapeBuilder *builder) {
    const Program *program = builder->piece->program;
    const Units *units = builder->piece->units;
    for (int i = 0; builder->piece->with_rows && i < program->matrix.rows; i++) {
        add_multipliers(builder, program->row_lower[i], program->row_upper[i],
                        units ? units->row[i] : 0);
        builder->row_start[i + 1] = builder->column_count;
        for (int c = builder->row_start[i]; c < builder->column_count; c++)
            builder->origins->source[c] = i;
    }
    builder->origins->multiplier_count = builder->column_count;
}

static int add_point(DualShapeBuilder *builder) {
    const DualPiece *piece = builder->piece;
    const Sparse *hessian = &piece->program->hessian;
    if (piece->costless || !program_is_quadratic(piece->program))
        return RAVINE_OK;
    int first = builder->column_count, offset = builder->shape->linked + first, count = 0;
    int *curved = builder->origins->source + first;
    for (int k = 0; k < piece->column_count; k++)
        if (hessian->start[piece->columns[k] + 1] > hessian->start[piece->columns[k]])
            curved[count++] = piece->columns[k];
    builder->origins->point_count = count;
    for (int v = 0; v < count; v++) {
        builder->columns[builder->column_count++] = (Multiplier){0, -INFINITY, INFINITY};
        for (int e = hessian->start[curved[v]]; e < hessian->start[curved[v] + 1]; e++) {
            int j = hessian->index[e];
            TRY(add_entry(builder, position_in(piece->columns, piece->column_count, j), first + v,
                          -hessian->value[e]));
            TRY(entries_add(builder->context, &builder->hessian,
                            offset + position_in(curved, count, j), offset + v, hessian->value[e]));
        }
    }
    return RAVINE_OK;
}

/* A bound of zero needs no r: it opens that side of the row. */
static int add_row(DualShapeBuilder *builder, int row) {
    const DualPiece *piece = builder->piece;
    const Sparse *priced = piece->priced, *matrix = &piece->program->matrix;
    int j = piece->columns[row], first = builder->column_count;
    for (int e = priced->start[j]; e < priced->start[j + 1]; e++)
        TRY(entries_add(builder->context, &builder->entries, row,
                        position_in(builder->shape->link, builder->shape->linked, priced->index[e]),
                        piece->price_factor * priced->value[e]));
    for (int e = matrix->start[j]; e < matrix->start[j + 1]; e++)
        for (int c = builder->row_start[matrix->index[e]];
             c < builder->row_start[matrix->index[e] + 1]; c++)
            TRY(add_entry(builder, row, c, matrix->value[e]));
    add_multipliers(builder, piece->lower[j] != 0 ? piece->lower[j] : -INFINITY,
                    piece->upper[j] != 0 ? piece->upper[j] : INFINITY,
                    piece->units ? piece->units->column[j] : 0);
    for (int c = first; c < builder->column_count; c++)
        TRY(add_entry(builder, row, c, 1));
    return RAVINE_OK;
}

static int assemble(DualShapeBuilder *builder) {
    const DualPiece *piece = builder->piece;
    Shape *shape = builder->shape;
    Program *dual = &shape->program;
    int columns = shape->linked + builder->column_count;
    TRY(program_create(builder->context, piece->column_count, columns, &builder->entries, dual));
    for (int c = 0; c < builder->column_count; c++) {
        dual->cost[shape->linked + c] = builder->columns[c].cost;
        dual->lower[shape->linked + c] = builder->columns[c].lower;
        dual->upper[shape->linked + c] = builder->columns[c].upper;
    }
    for (int k = 0; k < piece->column_count; k++) {
        int j = piece->columns[k];
        double cost = piece->costless ? 0 : piece->program->cost[j];
        dual->row_lower[k] = piece->lower[j] == 0 ? -INFINITY : cost;
        dual->row_upper[k] = piece->upper[j] == 0 ? INFINITY : cost;
    }
    dual->constant = piece->with_rows && !piece->costless ? -piece->program->constant : 0;
    if (builder->hessian.count == 0)
        return RAVINE_OK;
    shape->kind = KIND_QUADRATIC;
    return sparse_from_entries(builder->context, columns, columns, &builder->hessian,
                               &dual->hessian);
}

static int build(DualShapeBuilder *builder) {
    TRY(link_prices(builder->context, builder->piece, builder->shape));
    add_row_multipliers(builder);
    TRY(add_point(builder));
    for (int row = 0; row < builder->piece->column_count; row++)
        TRY(add_row(builder, row));
    return assemble(builder);
}

int dual_shape_build(Context *context, const DualPiece *piece, Shape *shape, Arena *arena,
                     Origins *origins) {
    ptrdiff_t rows = piece->with_rows ? piece->program->matrix.rows : 0;
    ptrdiff_t columns = piece->column_count;
    *origins = (Origins){.source = ARENA_NEW(arena, int, 2 * rows + columns)};
    DualShapeBuilder builder = {.context = context,
                                .piece = piece,
                                .shape = shape,
                                .origins = origins,
                                .columns = NEW(Multiplier, 2 * rows + 3 * columns),
                                .row_start = NEW(int, rows + 1)};
    int code = origins->source && builder.columns && builder.row_start ? build(&builder)
                                                                       : FAIL_MEMORY(context);
    entries_free(&builder.entries);
    entries_free(&builder.hessian);
    free(builder.columns);
    free(builder.row_start);
    return code;
}
