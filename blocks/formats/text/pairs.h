/* Numbers pairs of integers, such as a row and a column, in the order in which they first come. */
#ifndef BLOCKS_FORMATS_TEXT_PAIRS_H
#define BLOCKS_FORMATS_TEXT_PAIRS_H

#include "core/base/context.h"

#include <stddef.h>

/* All zeros is empty. */
typedef struct {
    int count;
    size_t bucket_count; /* a power of two, or 0 */
    struct PairBucket *buckets;
} Pairs;

/* The pair's number, or -1. */
int pairs_find(const Pairs *pairs, int first, int second);

/* Gives the number `count` to a pair that has none. */
int pairs_add(Context *context, Pairs *pairs, int first, int second);
void pairs_free(Pairs *pairs);

#endif
