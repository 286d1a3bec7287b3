/* Stores the hinges' slopes densely or sparsely, and multiplies by them. */
#include "coordinator/master/solvers/minimizer/slopes.h"

#include "core/linalg/chunk.h"
#include "core/linalg/vector.h"

#include <math.h>

/* A cache line of floats, and its parts. */
enum { FLOATS = 16 };
typedef float Floats __attribute__((vector_size(64), may_alias));
typedef float Eight __attribute__((vector_size(32), may_alias));
typedef float Four __attribute__((vector_size(16), may_alias));

/* Rows whose last sums are taken together, and how far ahead a row is fetched. */
enum { BATCH = 64, AHEAD = 6 };

/* A sparse entry takes as long as this many dense ones, and starting a sparse row as this many. */
enum { ENTRY_WORK = 8, ROW_WORK = 64 };

/* Smaller entries of a vector are lost in a float's sum, and their products could be subnormal. */
static const double LEAST_SLOPE = 1e-10;

static const Floats *row_of(const Slopes *slopes, int k) {
    return (const Floats *)(slopes->dense + (ptrdiff_t)k * slopes->stride);
}

/* `images` has a row of `stride` for each variable, or is NULL if the face is the whole space. */
VECTORISED static void map_slope(const Slope *slope, const double *images, int stride,
                                 double *row) {
    if (!images) {
        vector_fill(stride, 0, row);
        slope_add(slope, 1, row);
        return;
    }
    for (int first = 0; first < stride; first += FLOATS) {
        Chunk low = {0}, high = {0};
        for (int e = 0; e < slope->count; e++) {
            const Chunk *image =
                (const Chunk *)(images + (ptrdiff_t)slope->index[e] * stride + first);
            low += slope->value[e] * image[0];
            high += slope->value[e] * image[1];
        }
        ((Chunk *)(row + first))[0] = slope->factor * low;
        ((Chunk *)(row + first))[1] = slope->factor * high;
    }
}

/* Returns the norm. */
VECTORISED static double store_difference(int stride, const double *row, const double *first,
                                          float *difference) {
    double squares = 0;
#pragma omp simd reduction(+ : squares)
    for (int c = 0; c < stride; c++) {
        difference[c] = (float)(row[c] - first[c]);
        squares += (row[c] - first[c]) * (row[c] - first[c]);
    }
    return sqrt(squares);
}

static int make_dense(Slopes *slopes, int term_count, const int *term_start, Arena *arena,
                      double *norm) {
    const Face *face = slopes->face;
    ptrdiff_t n = face->region->dimension, stride = slopes->stride;
    double *images = face->basis ? ARENA_NEW(arena, double, n *stride) : NULL;
    double *first = ARENA_NEW(arena, double, stride), *row = ARENA_NEW(arena, double, stride);
    slopes->dense = ARENA_NEW(arena, float, term_start[term_count] * stride);
    slopes->vector = ARENA_NEW(arena, float, stride);
    TRY(arena_check(face->region->context, arena));
    for (ptrdiff_t c = 0; images && c < face->size; c++)
        for (ptrdiff_t j = 0; j < n; j++)
            images[j * stride + c] = face->basis[c * n + j];
    for (int term = 0; term < term_count; term++) {
        map_slope(&slopes->list[term_start[term]], images, slopes->stride, first);
        for (int k = term_start[term] + 1; k < term_start[term + 1]; k++) {
            map_slope(&slopes->list[k], images, slopes->stride, row);
            norm[k] = store_difference(slopes->stride, row, first, slopes->dense + k * stride);
        }
    }
    return RAVINE_OK;
}

/* Sums the squares at the slope's places in `wide`, and clears them. */
static double take_squares(const Slope *slope, double *wide) {
    double squares = 0;
    for (int e = 0; e < slope->count; e++) {
        squares += wide[slope->index[e]] * wide[slope->index[e]];
        wide[slope->index[e]] = 0;
    }
    return squares;
}

static double sparse_distance(const Slope *a, const Slope *b, double *wide) {
    slope_add(a, 1, wide);
    slope_add(b, -1, wide);
    double squares = take_squares(a, wide);
    return sqrt(squares + take_squares(b, wide));
}

int slopes_prepare(Slopes *slopes, int term_count, const int *term_start, Arena *arena,
                   double *norm) {
    const Region *region = slopes->face->region;
    int count = term_start[term_count];
    slopes->stride = (slopes->face->size + FLOATS - 1) / FLOATS * FLOATS;
    slopes->sum = ARENA_NEW(arena, double, (ptrdiff_t)region->dimension + FLOATS);
    slopes->wide = ARENA_NEW(arena, double, region->dimension);
    TRY(arena_check(region->context, arena));
    double work = 0;
    for (int k = 0; k < count; k++)
        work += (double)ENTRY_WORK * slopes->list[k].count + ROW_WORK;
    if (work >= (double)count * slopes->stride)
        return make_dense(slopes, term_count, term_start, arena, norm);
    for (int term = 0; term < term_count; term++)
        for (int first = term_start[term], k = first + 1; k < term_start[term + 1]; k++)
            norm[k] = sparse_distance(&slopes->list[k], &slopes->list[first], slopes->wide);
    return RAVINE_OK;
}

VECTORISED static void multiply_batch(const Slopes *slopes, int first, int count, const int *rows,
                                      double scale, double *product) {
    const Floats *vector = (const Floats *)slopes->vector;
    int lines = slopes->stride / FLOATS;
    Four sums[BATCH];
    for (int i = 0; i < count; i++) {
        const Floats *row = row_of(slopes, rows ? rows[first + i] : first + i);
        const Floats *later =
            rows && i + AHEAD < count ? row_of(slopes, rows[first + i + AHEAD]) : row;
        union {
            Floats whole;
            Eight half[2];
        } sum = {{0}};
        for (int c = 0; c < lines; c++) {
            __builtin_prefetch(later + c);
            sum.whole += row[c] * vector[c];
        }
        union {
            Eight whole;
            Four half[2];
        } folded = {sum.half[0] + sum.half[1]};
        sums[i] = folded.half[0] + folded.half[1];
    }
    const float *part = (const float *)sums;
#pragma omp simd
    for (ptrdiff_t i = 0; i < count; i++)
        product[first + i] =
            scale * ((part[4 * i] + part[4 * i + 1]) + (part[4 * i + 2] + part[4 * i + 3]));
}

static void multiply_dense(Slopes *slopes, int count, const int *rows, const double *vector,
                           double *product) {
    int size = slopes->face->size;
    double scale = vector_max_norm(size, vector);
    for (int c = 0; c < size; c++)
        slopes->vector[c] = fabs(vector[c]) > LEAST_SLOPE * scale ? (float)(vector[c] / scale) : 0;
    for (int first = 0; first < count; first += BATCH)
        multiply_batch(slopes, first, smaller_int(count - first, BATCH), rows, scale, product);
}

void slopes_multiply(Slopes *slopes, int count, const int *rows, const double *vector,
                     double *product) {
    if (slopes->dense) {
        multiply_dense(slopes, count, rows, vector, product);
        return;
    }
    face_to_space(slopes->face, vector, slopes->wide);
    for (int i = 0; i < count; i++) {
        const Slope *slope = &slopes->list[rows ? rows[i] : i];
        double sum = 0;
        for (int e = 0; e < slope->count; e++)
            sum += slope->value[e] * slopes->wide[slope->index[e]];
        product[i] = slope->factor * sum;
    }
}

/* In doubles, so that a slope that comes and goes leaves nothing behind. */
VECTORISED static void exchange_dense(Slopes *slopes, int count, const int *from, const int *to) {
    double *sum = slopes->sum;
    for (int i = 0; i < count; i++) {
        const float *old = (const float *)row_of(slopes, from[i]);
        const float *next = (const float *)row_of(slopes, to[i]);
        for (int first = 0; first < slopes->stride; first += FLOATS) {
#pragma omp simd
            for (int c = first; c < first + FLOATS; c++)
                sum[c] += (double)next[c] - (double)old[c];
        }
    }
}

void slopes_exchange(Slopes *slopes, int count, const int *from, const int *to) {
    if (slopes->dense) {
        exchange_dense(slopes, count, from, to);
        return;
    }
    for (int i = 0; i < count; i++) {
        slope_add(&slopes->list[from[i]], -1, slopes->sum);
        slope_add(&slopes->list[to[i]], 1, slopes->sum);
    }
}

void slopes_add_sum(Slopes *slopes, const double *linear, double *gradient) {
    if (slopes->dense)
        vector_copy(slopes->face->size, slopes->sum, gradient);
    else
        face_from_space(slopes->face, slopes->sum, gradient);
    vector_add(slopes->face->size, 1, linear, gradient);
}
