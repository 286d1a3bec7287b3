/* Eight numbers, one cache line, worked on at once. In a VECTORISED function these operations
 * become one AVX-512 instruction or two AVX2 ones. They are macros, as a function that passes a
 * chunk by value would have a different calling convention in each clone. */
#ifndef CORE_LINALG_CHUNK_H
#define CORE_LINALG_CHUNK_H

#include <stdint.h>

enum { LANES = 8 };

#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* Arrays of chunks must be aligned to a cache line, as an Arena's are. */
typedef double Chunk __attribute__((vector_size(64), may_alias));
typedef int64_t Bits __attribute__((vector_size(64), may_alias));

static inline int chunk_count(int size) {
    return (size + LANES - 1) / LANES;
}

/* All ones in each negative lane. Compilers split a shift well, and a comparison badly. */
#define NEGATIVE(chunk) ((Bits)(chunk) >> 63)
#define ABSOLUTE(chunk) ((Chunk)((Bits)(chunk)&INT64_MAX))
#define KEEP(mask, chunk) ((Chunk)((mask) & (Bits)(chunk)))
#define BLEND(mask, yes, no) (((mask) & (Bits)(yes)) | (~(mask) & (Bits)(no)))

/* All ones in each lane whose size exceeds `limit`. */
#define EXCEEDS(chunk, limit) NEGATIVE((limit)-ABSOLUTE(chunk))

ALWAYS_INLINE uint64_t bits_union(const Bits *bits) {
    typedef int64_t Half __attribute__((vector_size(32)));
    typedef int64_t Quarter __attribute__((vector_size(16)));
    union {
        Bits whole;
        Half half[2];
    } all = {*bits};
    union {
        Half whole;
        Quarter quarter[2];
    } half = {all.half[0] | all.half[1]};
    Quarter quarter = half.quarter[0] | half.quarter[1];
    return (uint64_t)(quarter[0] | quarter[1]);
}

/* One bit for each lane of a mask. */
ALWAYS_INLINE unsigned lanes_of(const Bits *mask) {
    Bits bits = *mask & (Bits){1, 2, 4, 8, 16, 32, 64, 128};
    return (unsigned)bits_union(&bits);
}

ALWAYS_INLINE double chunk_sum(const Chunk *chunk) {
    const double *x = (const double *)chunk;
    return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
}

/* The bit that stands for `place` in its word of a bit set. */
ALWAYS_INLINE uint64_t bit_of(int place) {
    return (uint64_t)1 << (unsigned)place % 64;
}

/* Takes the lowest bit out of a word that has one, and returns its place. */
ALWAYS_INLINE int pop_bit(uint64_t *bits) {
    int place = __builtin_ctzll(*bits);
    *bits &= *bits - 1;
    return place;
}

/* Lists the places of the nonzeros, which spares a later loop its mispredicted branches. */
int list_nonzeros(int size, const double *x, int *list);

/* Eight bytes of an array are compared at once as a word. */
#define EACH_BYTE UINT64_C(0x0101010101010101)

/* The top bit of each byte that is not zero. */
ALWAYS_INLINE uint64_t nonzero_bytes(uint64_t word) {
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    uint64_t low = EACH_BYTE * 0x7f;
    return (((word & low) + low) | word) & ~low;
}

ALWAYS_INLINE int pop_byte(uint64_t *bytes) {
    return pop_bit(bytes) / 8;
}

/* The search for the largest positive top / bottom, in each lane and without a division. */
typedef struct {
    Chunk top, bottom;
    Bits chunk;
} Contest;

ALWAYS_INLINE void contest_open(Contest *contest) {
    *contest = (Contest){.bottom = (Chunk){0} + 1};
}

ALWAYS_INLINE void contest_enter(Contest *contest, int chunk, const Chunk *top,
                                 const Chunk *bottom) {
    Bits wins = NEGATIVE(contest->top * *bottom - *top * contest->bottom);
    contest->top = (Chunk)BLEND(wins, *top, contest->top);
    contest->bottom = (Chunk)BLEND(wins, *bottom, contest->bottom);
    contest->chunk = BLEND(wins, (Bits){0} + chunk, contest->chunk);
}

/* The winner's index, or -1. */
ALWAYS_INLINE int contest_winner(const Contest *contest) {
    Chunk scores = contest->top / contest->bottom;
    double best = 0;
    for (int lane = 0; lane < LANES; lane++)
        best = scores[lane] > best ? scores[lane] : best;
    Bits level = ~NEGATIVE(scores - best), chunks = contest->chunk;
    int lane = __builtin_ctz(lanes_of(&level) | 1U << (LANES - 1));
    return best > 0 ? (int)chunks[lane] * LANES + lane : -1;
}

#endif
