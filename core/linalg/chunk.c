/* The operations on chunks that are not inline. */
#include "core/linalg/chunk.h"

#include "core/linalg/vector.h"

#include <string.h>

VECTORISED int list_nonzeros(int size, const double *x, int *list) {
    enum { WORD_LANES = 48 }; /* so that no shift overflows */
    int count = 0, i = 0;
    while (i + LANES <= size) {
        Bits word = {0}, places = {1, 2, 4, 8, 16, 32, 64, 128};
        int first = i;
        for (; i + LANES <= smaller_int(size, first + WORD_LANES); i += LANES, places <<= LANES) {
            Chunk chunk;
            memcpy(&chunk, x + i, sizeof chunk);
            word |= NEGATIVE(-(Bits)ABSOLUTE(chunk)) & places;
        }
        for (uint64_t bits = bits_union(&word); bits;)
            list[count++] = first + pop_bit(&bits);
    }
    for (; i < size; i++) {
        list[count] = i;
        count += x[i] != 0;
    }
    return count;
}
