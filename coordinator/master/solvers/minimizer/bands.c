/* Packs hinges into vector lanes, and evaluates them along a line. */
#include "coordinator/master/solvers/minimizer/bands.h"

#include "core/linalg/vector.h"

#include <string.h>

Bands bands_new(Arena *arena, int terms, int hinges, int longest) {
    /* Terms are sorted by length, so the padding adds up to less than two bands of the longest. */
    ptrdiff_t chunks = chunk_count(hinges) + 2 * (ptrdiff_t)longest;
    return (Bands){.term_start = ARENA_NEW(arena, int, (ptrdiff_t)terms + 1),
                   .listed = ARENA_NEW(arena, int, (ptrdiff_t)hinges + 1),
                   .order = ARENA_NEW(arena, int, terms),
                   .totals = ARENA_NEW(arena, int, (ptrdiff_t)longest + 1),
                   .longest = longest,
                   .start = ARENA_NEW(arena, int, chunk_count(terms) + 1),
                   .hinge = ARENA_NEW(arena, int, chunks *LANES),
                   .height = ARENA_NEW(arena, Chunk, chunks),
                   .rate = ARENA_NEW(arena, Chunk, chunks),
                   .top = ARENA_NEW(arena, Bits, chunk_count(terms))};
}

static int length_of(const Bands *bands, int term) {
    return bands->term_start[term + 1] - bands->term_start[term];
}

/* The longest first. */
static void sort_terms(Bands *bands) {
    memset(bands->totals, 0, ((size_t)bands->longest + 1) * sizeof(int));
    for (int term = 0; term < bands->term_count; term++)
        bands->totals[length_of(bands, term)]++;
    for (int length = bands->longest, before = 0; length >= 0; length--) {
        int count = bands->totals[length];
        bands->totals[length] = before;
        before += count;
    }
    for (int term = 0; term < bands->term_count; term++)
        bands->order[bands->totals[length_of(bands, term)]++] = term;
}

/* A lane past the last term repeats that term's first hinge, and so stays at zero. */
static void fill_lane(Bands *bands, int place, const double *value) {
    int band = place / LANES, term = bands->order[smaller_int(place, bands->term_count - 1)];
    int length = place < bands->term_count ? length_of(bands, term) : 0;
    const int *listed = bands->listed + bands->term_start[term];
    for (int c = bands->start[band], i = 0; c < bands->start[band + 1]; c++, i++) {
        int k = bands->hinge[c * LANES + place % LANES] = listed[i < length ? i : 0];
        bands->height[c][place % LANES] = value[k] - value[listed[0]];
    }
}

void bands_arrange(Bands *bands, const double *value) {
    sort_terms(bands);
    bands->count = chunk_count(bands->term_count);
    for (int band = 0; band < bands->count; band++) {
        int first = band * LANES;
        bands->start[band + 1] = bands->start[band] + length_of(bands, bands->order[first]);
        bands->top[band] = (Bits){0} + bands->start[band];
        for (int place = first; place < first + LANES; place++)
            fill_lane(bands, place, value);
    }
}

VECTORISED void bands_aim(Bands *bands) {
    for (int band = 0; band < bands->count; band++) {
        Chunk first = bands->rate[bands->start[band]];
        for (int c = bands->start[band]; c < bands->start[band + 1]; c++)
            bands->rate[c] -= first;
    }
}

VECTORISED void bands_probe(const Bands *bands, double t, double *value, double *slope) {
    Chunk values = {0}, slopes = {0};
    for (int band = 0; band < bands->count; band++) {
        Chunk highest = {0}, its_rate = {0};
        for (int c = bands->start[band] + 1; c < bands->start[band + 1]; c++) {
            Chunk height = bands->height[c] + t * bands->rate[c];
            Bits higher = NEGATIVE(highest - height);
            highest = (Chunk)BLEND(higher, height, highest);
            its_rate = (Chunk)BLEND(higher, bands->rate[c], its_rate);
        }
        values += highest;
        slopes += its_rate;
    }
    *value += chunk_sum(&values);
    *slope += chunk_sum(&slopes);
}

VECTORISED int bands_advance(Bands *bands, double t, int *from, int *to) {
    int count = 0;
    for (int band = 0; band < bands->count; band++) {
        Chunk highest = {0};
        Bits top = (Bits){0} + bands->start[band], old = bands->top[band];
        for (int c = bands->start[band] + 1; c < bands->start[band + 1]; c++) {
            Chunk height = bands->height[c] += t * bands->rate[c];
            Bits higher = NEGATIVE(highest - height);
            highest = (Chunk)BLEND(higher, height, highest);
            top = BLEND(higher, (Bits){0} + c, top);
        }
        bands->top[band] = top;
        Bits changed = NEGATIVE(-(top ^ old));
        for (uint64_t lanes = lanes_of(&changed); lanes; count++) {
            int lane = pop_bit(&lanes);
            from[count] = bands->hinge[old[lane] * LANES + lane];
            to[count] = bands->hinge[top[lane] * LANES + lane];
        }
    }
    return count;
}
