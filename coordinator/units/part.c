/* Infers the sizes of a part's rows and columns from one another. */
#include "coordinator/units/part.h"

#include "core/linalg/vector.h"

#include <math.h>

Sizes sizes_new(Arena *arena, int count) {
    Sizes sizes = {ARENA_NEW(arena, double, count), ARENA_NEW(arena, double, 2 * (ptrdiff_t)count),
                   NULL};
    if (arena->failed)
        return sizes;
    sizes.count = sizes.sum + count;
    vector_fill(count, NAN, sizes.size);
    return sizes;
}

static float *take_logarithms(const Sparse *matrix, Arena *arena) {
    float *logarithm = ARENA_NEW(arena, float, sparse_count(matrix));
    for (int k = 0; logarithm && k < sparse_count(matrix); k++)
        logarithm[k] = (float)log2(fabs(matrix->value[k]));
    return logarithm;
}

void part_prepare(ScaledPart *part, Arena *arena) {
    part->logarithm = take_logarithms(&part->program.matrix, arena);
    part->border_logarithm = take_logarithms(part->border, arena);
    part->columns = sizes_new(arena, part->program.matrix.columns);
    part->rows = sizes_new(arena, part->program.matrix.rows);
}

double demanded_size(double lower, double upper) {
    double least = larger(lower, -upper);
    return least > 0 && least < INFINITY ? log2(least) : NAN;
}

double limited_size(double lower, double upper) {
    double least =
        smaller(lower != 0 ? fabs(lower) : INFINITY, upper != 0 ? fabs(upper) : INFINITY);
    return least < INFINITY ? log2(least) : NAN;
}

static void add_estimate(Sizes sizes, int position, double estimate) {
    if (isfinite(estimate)) {
        sizes.sum[position] += estimate;
        sizes.count[position]++;
    }
}

int sizes_settle(Sizes sizes, int first, int end, bool revise) {
    int found = 0;
    for (int k = first; k < end; k++) {
        bool is_new = isnan(sizes.size[k]);
        if (sizes.count[k] > 0 && (is_new || revise)) {
            sizes.size[k] = sizes.sum[k] / sizes.count[k];
            found += is_new;
        }
        sizes.sum[k] = sizes.count[k] = 0;
    }
    return found;
}

int part_estimate_rows(ScaledPart *part, Common *common, bool revise) {
    const Program *program = &part->program;
    const Sparse *matrix = &program->matrix, *border = part->border;
    for (int j = 0; j < matrix->columns; j++) {
        if (j < part->linked)
            part->columns.size[j] = common->sizes.size[part_common_column(part, j)];
        double size = part->columns.size[j];
        if (isnan(size))
            continue;
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++)
            add_estimate(part->rows, matrix->index[k], size + part->logarithm[k]);
        for (int k = j < border->columns ? border->start[j] : 0;
             j < border->columns && k < border->start[j + 1]; k++)
            add_estimate(common->sizes, common->columns + border->index[k],
                         size + part->border_logarithm[k]);
    }
    for (int i = 0; i < matrix->rows; i++)
        if (revise || isnan(part->rows.size[i]))
            add_estimate(part->rows, i,
                         demanded_size(program->row_lower[i], program->row_upper[i]));
    return sizes_settle(part->rows, 0, matrix->rows, revise);
}

static void estimate_column(ScaledPart *part, const Common *common, int j, Sizes sizes,
                            int position) {
    const Sparse *matrix = &part->program.matrix, *border = part->border;
    const double *linking_row = common->sizes.size + common->columns;
    for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++)
        add_estimate(sizes, position, part->rows.size[matrix->index[k]] - part->logarithm[k]);
    for (int k = j < border->columns ? border->start[j] : 0;
         j < border->columns && k < border->start[j + 1]; k++)
        add_estimate(sizes, position, linking_row[border->index[k]] - part->border_logarithm[k]);
}

int part_estimate_columns(ScaledPart *part, Common *common, bool revise) {
    const Program *program = &part->program;
    int columns = program->matrix.columns;
    for (int j = 0; j < columns; j++) {
        bool own = j >= part->linked;
        Sizes sizes = own ? part->columns : common->sizes;
        int position = own ? j : part_common_column(part, j);
        if (revise || isnan(sizes.size[position]))
            estimate_column(part, common, j, sizes, position);
    }
    return sizes_settle(part->columns, part->linked, columns, revise);
}
