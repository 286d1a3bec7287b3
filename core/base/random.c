/* The mixer behind the random numbers and the hash. */
#include "core/base/random.h"

#include <math.h>
#include <string.h>

static const uint64_t GOLDEN_RATIO = 0x9e3779b97f4a7c15U;

static uint64_t mix(uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

Random random_stream(uint64_t seed, uint64_t stream) {
    return (Random){mix(mix(seed + GOLDEN_RATIO) + stream)};
}

uint64_t random_bits(Random *random) {
    random->state += GOLDEN_RATIO;
    return mix(random->state);
}

double random_uniform(Random *random) {
    return ((double)(random_bits(random) >> 12) + 0.5) * 0x1p-52;
}

double random_between(Random *random, double low, double high) {
    return low + (high - low) * random_uniform(random);
}

int random_below(Random *random, int count) {
    return (int)(((random_bits(random) >> 32) * (uint64_t)count) >> 32);
}

double random_normal(Random *random) {
    double radius = sqrt(-2 * log(random_uniform(random))); /* Box and Muller */
    return radius * cos(2 * acos(-1.0) * random_uniform(random));
}

uint64_t hash_bytes(uint64_t hash, const void *data, size_t size) {
    const unsigned char *next = data;
    uint64_t word;
    for (; size >= sizeof word; size -= sizeof word, next += sizeof word) {
        memcpy(&word, next, sizeof word);
        hash = mix(hash + GOLDEN_RATIO + word);
    }
    word = size;
    for (size_t i = 0; i < size; i++)
        word = word << 8 | next[i];
    return mix(hash + GOLDEN_RATIO + word);
}
