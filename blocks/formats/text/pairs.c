/* A hash table of pairs of integers. */
#include "blocks/formats/text/pairs.h"

#include "core/base/memory.h"

#include <limits.h>
#include <stdint.h>
#include <stdlib.h>

typedef struct PairBucket {
    int first, second;
    int number; /* plus one; 0 in an empty bucket */
} PairBucket;

/* The bucket that holds the pair, or the empty one where it belongs. */
static PairBucket *locate(const Pairs *pairs, int first, int second) {
    const uint64_t golden_ratio = 0x9E3779B97F4A7C15U;
    uint64_t hash = ((uint32_t)first * golden_ratio + (uint32_t)second) * golden_ratio;
    size_t mask = pairs->bucket_count - 1;
    for (size_t at = (hash >> 32) & mask;; at = (at + 1) & mask) {
        PairBucket *bucket = &pairs->buckets[at];
        if (bucket->number == 0 || (bucket->first == first && bucket->second == second))
            return bucket;
    }
}

static int grow(Context *context, Pairs *pairs) {
    Pairs grown = {pairs->count, pairs->bucket_count > 0 ? 2 * pairs->bucket_count : 16, NULL};
    if (pairs->count > INT_MAX / 2 ||
        !(grown.buckets = NEW(PairBucket, (ptrdiff_t)grown.bucket_count)))
        return FAIL_MEMORY(context);
    for (size_t at = 0; at < pairs->bucket_count; at++) {
        PairBucket old = pairs->buckets[at];
        if (old.number > 0)
            *locate(&grown, old.first, old.second) = old;
    }
    free(pairs->buckets);
    pairs->buckets = grown.buckets;
    pairs->bucket_count = grown.bucket_count;
    return RAVINE_OK;
}

int pairs_find(const Pairs *pairs, int first, int second) {
    return pairs->count > 0 ? locate(pairs, first, second)->number - 1 : -1;
}

int pairs_add(Context *context, Pairs *pairs, int first, int second) {
    if (2 * (size_t)pairs->count >= pairs->bucket_count)
        TRY(grow(context, pairs));
    PairBucket *bucket = locate(pairs, first, second);
    if (bucket->number == 0)
        *bucket = (PairBucket){first, second, ++pairs->count};
    return RAVINE_OK;
}

void pairs_free(Pairs *pairs) {
    free(pairs->buckets);
    *pairs = (Pairs){0};
}
