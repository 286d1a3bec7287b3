/* Builds, applies and updates an explicit inverse. */
#include "core/linalg/inverse.h"

#include "core/linalg/vector.h"

#include <string.h>

/* A sum below this share of a term is what rounding left of a zero. Left in, such entries spread
 * until the inverse is dense. */
#define CANCELLATION 1e-9

/* Keeps a weight positive when its update cancels. */
#define LEAST_WEIGHT 1e-6

/* Work, against one multiplication in a sparse loop. */
enum { CHUNK_WORK = 2, LINE_WORK = 6 };

Inverse inverse_new(Arena *arena, int size) {
    int chunks = chunk_count(size), words = (size + 63) / 64;
    return (Inverse){.size = size,
                     .chunks = chunks,
                     .words = words,
                     .entries = ARENA_NEW(arena, Chunk, (ptrdiff_t)size * chunks),
                     .supports = ARENA_NEW(arena, Support, size),
                     .row_patterns = ARENA_NEW(arena, uint64_t, (ptrdiff_t)size * words),
                     .weights = ARENA_NEW(arena, Chunk, chunks),
                     .row = scattered_new(arena, size),
                     .column = ARENA_NEW(arena, Chunk, chunks),
                     .column_chunks = ARENA_NEW(arena, int, chunks + 1),
                     .column_lanes = ARENA_NEW(arena, unsigned, chunks + 1),
                     .ratios = ARENA_NEW(arena, Chunk, chunks),
                     .products = ARENA_NEW(arena, Chunk, chunks)};
}

ALWAYS_INLINE Chunk *column_of(const Inverse *inverse, int k) {
    return inverse->entries + (ptrdiff_t)k * inverse->chunks;
}

ALWAYS_INLINE uint64_t *pattern_of(const Inverse *inverse, int row) {
    return inverse->row_patterns + (ptrdiff_t)row * inverse->words;
}

void inverse_reset(Inverse *inverse) {
    memset(inverse->row_patterns, 0, (size_t)inverse->size * inverse->words * sizeof(uint64_t));
    vector_fill(inverse->chunks * LANES, 1, (double *)inverse->weights);
    for (int k = 0; k < inverse->size; k++) {
        Chunk *column = column_of(inverse, k);
        while (inverse->supports[k])
            for (int c = pop_bit(&inverse->supports[k]); c < inverse->chunks; c += 64)
                column[c] = (Chunk){0};
        ((double *)column)[k] = -1;
        inverse->supports[k] = bit_of(k / LANES);
        pattern_of(inverse, k)[k / 64] = bit_of(k);
    }
}

/* Also clears the row's pattern of entries that have become zero. */
VECTORISED void inverse_read_row(Inverse *inverse, int row) {
    const double *entries = (const double *)inverse->entries + row;
    uint64_t *pattern = pattern_of(inverse, row);
    ptrdiff_t stride = (ptrdiff_t)inverse->chunks * LANES;
    int count = 0, *index = inverse->row.index;
    double *value = inverse->row.value;
    for (int w = 0, words = inverse->words; w < words; w++) {
        uint64_t kept = 0;
        for (uint64_t bits = pattern[w]; bits;) {
            int place = pop_bit(&bits);
            uint64_t entry;
            memcpy(&entry, &entries[(w * 64 + place) * stride], sizeof entry);
            memcpy(&value[w * 64 + place], &entry, sizeof entry);
            index[count] = w * 64 + place;
            count += entry != 0;
            kept |= (uint64_t)(entry != 0) << place;
        }
        pattern[w] = kept;
    }
    inverse->row.count = count;
    inverse->work += LINE_WORK * (count + inverse->words);
}

/* Returns the chunks visited. */
ALWAYS_INLINE int add_column(const Inverse *inverse, int k, double factor, Chunk *x, bool clean) {
    const Chunk *column = column_of(inverse, k);
    int chunks = inverse->chunks;
    for (Support support = inverse->supports[k]; support;) {
        int c = pop_bit(&support);
        do {
            Chunk sum = x[c] + factor * column[c];
            x[c] = clean ? KEEP(EXCEEDS(sum, CANCELLATION * ABSOLUTE(x[c])), sum) : sum;
        } while ((c += 64) < chunks);
    }
    return __builtin_popcountll(inverse->supports[k]);
}

VECTORISED void inverse_solve_column(Inverse *inverse, const Sparse *matrix, int column) {
    Chunk *x = inverse->column;
    int *list = inverse->column_chunks, count = 0, visited = 0, chunks = inverse->chunks;
    unsigned *lanes = inverse->column_lanes;
    Support reached = 0, support = 0;
    for (int c = 0, old = inverse->column_count; c < old; c++)
        x[list[c]] = (Chunk){0};
    for (int k = matrix->start[column], end = matrix->start[column + 1]; k < end; k++) {
        visited += add_column(inverse, matrix->index[k], matrix->value[k], x, true);
        reached |= inverse->supports[matrix->index[k]];
    }
    while (reached) {
        int first = pop_bit(&reached), taken = 0;
        unsigned any = 0;
        for (int c = first; c < chunks; c += 64, taken++) {
            Bits real = EXCEEDS(x[c], 0.0);
            list[count + taken] = c;
            any |= lanes[count + taken] = lanes_of(&real);
        }
        count += any ? taken : 0;
        support |= (Support)(any != 0) << first;
    }
    inverse->column_count = count;
    inverse->column_support = support;
    inverse->work += 2 * CHUNK_WORK * visited + LINE_WORK * count;
}

ALWAYS_INLINE void spread_pattern(Inverse *inverse, int row) {
    const uint64_t *pattern = pattern_of(inverse, row);
    int words = inverse->words;
    for (int c = 0, count = inverse->column_count; c < count; c++) {
        for (uint64_t lanes = inverse->column_lanes[c]; lanes;) {
            uint64_t *other =
                pattern_of(inverse, inverse->column_chunks[c] * LANES + pop_bit(&lanes));
#pragma omp simd
            for (int w = 0; w < words; w++)
                other[w] |= pattern[w];
        }
    }
}

/* Each row i loses ratio_i times the pivot's row r, so its squared norm gains
 * ratio_i (ratio_i |r|^2 - 2 row_i.r). The pivot's row is divided by the pivot. */
VECTORISED void inverse_exchange(Inverse *inverse, int row) {
    const int *list = inverse->column_chunks, count = inverse->column_count;
    Chunk *ratios = inverse->ratios, *products = inverse->products;
    double inverse_pivot = 1 / ((double *)inverse->column)[row], norm = 0;
    for (int c = 0; c < count; c++) {
        ratios[c] = inverse->column[list[c]] * inverse_pivot;
        products[c] = (Chunk){0};
    }
    Support untouched = ~inverse->column_support, own = bit_of(row / LANES);
    for (int e = 0, length = inverse->row.count; e < length; e++) {
        int k = inverse->row.index[e];
        double entry = inverse->row.value[k];
        Chunk *column = column_of(inverse, k);
        Bits support = {0};
        for (int c = 0; c < count; c++) {
            Chunk old = column[list[c]], next = old - entry * ratios[c];
            Bits real = EXCEEDS(next, CANCELLATION * ABSOLUTE(old));
            products[c] += entry * old;
            column[list[c]] = KEEP(real, next);
            support |= real & (int64_t)bit_of(list[c]);
        }
        ((double *)column)[row] = entry * inverse_pivot;
        inverse->supports[k] = (inverse->supports[k] & untouched) | bits_union(&support) | own;
        norm += entry * entry;
    }
    double pivot_weight = norm * inverse_pivot * inverse_pivot;
    for (int c = 0; c < count; c++) {
        Chunk weight = inverse->weights[list[c]] + ratios[c] * (ratios[c] * norm - 2 * products[c]);
        inverse->weights[list[c]] = ABSOLUTE(weight - LEAST_WEIGHT) + LEAST_WEIGHT;
    }
    ((double *)inverse->weights)[row] = pivot_weight;
    spread_pattern(inverse, row);
    inverse->work += (CHUNK_WORK * count + LINE_WORK) * (inverse->row.count + 2);
}

VECTORISED void inverse_multiply(Inverse *inverse, const Chunk *right, Chunk *x) {
    int visited = 0;
    for (int c = 0; c < inverse->chunks; c++)
        x[c] = (Chunk){0};
    int count = list_nonzeros(inverse->size, (const double *)right, inverse->row.index);
    for (int e = 0; e < count; e++) {
        int k = inverse->row.index[e];
        visited +=
            add_column(inverse, k, ((const double *)right)[k], x, false) + LINE_WORK / CHUNK_WORK;
    }
    inverse->work += CHUNK_WORK * (visited + inverse->chunks);
}

VECTORISED void inverse_multiply_transposed(Inverse *inverse, const Chunk *right, double *y) {
    int visited = 0;
    for (int k = 0; k < inverse->size; k++) {
        const Chunk *column = column_of(inverse, k);
        Chunk sum = {0};
        for (Support support = inverse->supports[k]; support; visited++)
            for (int c = pop_bit(&support); c < inverse->chunks; c += 64)
                sum += right[c] * column[c];
        y[k] = chunk_sum(&sum);
    }
    inverse->work += CHUNK_WORK * visited + LINE_WORK * inverse->size;
}
