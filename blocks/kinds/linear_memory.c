/* Allocates a linear block's basis and slacks, and packs them for another rank. */
#include "blocks/kinds/linear_memory.h"

#include "core/base/memory.h"

#include <limits.h>
#include <stdlib.h>

static int packed_size(int variables) {
    return linear_basis_room(variables) / 4;
}

static int resize(Context *context, void **memory, int variables) {
    LinearMemory *old = *memory;
    if (old && old->variables == variables)
        return RAVINE_OK;
    LinearMemory *made = allocate(1, sizeof *made + (size_t)packed_size(variables));
    if (!made)
        return FAIL_MEMORY(context);
    if (old)
        *made = *old;
    made->variables = variables;
    free(old);
    *memory = made;
    return RAVINE_OK;
}

/* A byte holds one status from each quarter of the basis, so that both loops vectorise. */
int linear_memory_keep_basis(Context *context, void **memory, int variables,
                             const unsigned char *basis) {
    TRY(resize(context, memory, variables));
    unsigned char *packed = ((LinearMemory *)*memory)->basis;
    ptrdiff_t size = packed_size(variables);
#pragma omp simd
    for (ptrdiff_t k = 0; k < size; k++)
        packed[k] = (unsigned char)(basis[k] | basis[size + k] << 2 | basis[2 * size + k] << 4 |
                                    basis[3 * size + k] << 6);
    return RAVINE_OK;
}

void linear_memory_basis(const LinearMemory *memory, unsigned char *basis) {
    ptrdiff_t size = packed_size(memory->variables);
    for (int quarter = 0; quarter < 4; quarter++) {
#pragma omp simd
        for (ptrdiff_t k = 0; k < size; k++)
            basis[quarter * size + k] = memory->basis[k] >> 2 * quarter & 3;
    }
}

int linear_memory_keep_slacks(Context *context, void **memory, int count, const double *slacks) {
    if (!*memory)
        TRY(resize(context, memory, 0));
    LinearMemory *kept = *memory;
    free(kept->slacks);
    kept->slacks = slacks ? duplicate(slacks, count, sizeof *slacks) : NULL;
    kept->slack_count = kept->slacks ? count : 0;
    return slacks && !kept->slacks ? FAIL_MEMORY(context) : RAVINE_OK;
}

const double *linear_memory_slacks(const LinearMemory *memory, int count) {
    return memory && memory->slack_count == count ? memory->slacks : NULL;
}

void linear_memory_free(void *memory) {
    if (memory)
        free(((LinearMemory *)memory)->slacks);
    free(memory);
}

void linear_memory_pack(const LinearMemory *memory, Bytes *bytes) {
    bytes_put_int(bytes, memory ? memory->variables : 0);
    if (memory)
        BYTES_PUT_ARRAY(bytes, memory->basis, packed_size(memory->variables));
    bytes_put_int(bytes, memory && memory->slacks);
    if (memory && memory->slacks) {
        bytes_put_int(bytes, memory->slack_count);
        BYTES_PUT_ARRAY(bytes, memory->slacks, memory->slack_count);
    }
}

static int unpack_into(Context *context, Cursor *cursor, void **memory) {
    int variables = cursor_int(cursor);
    if (variables < 0 || variables > INT_MAX / 2 || (size_t)packed_size(variables) > cursor->left)
        cursor->failed = true;
    TRY(resize(context, memory, cursor->failed ? 0 : variables));
    LinearMemory *kept = *memory;
    CURSOR_GET_ARRAY(cursor, kept->basis, packed_size(kept->variables));
    if (cursor_int(cursor)) {
        kept->slack_count = cursor_count(cursor, sizeof(double));
        kept->slacks = NEW(double, kept->slack_count);
        if (!kept->slacks)
            return FAIL_MEMORY(context);
        CURSOR_GET_ARRAY(cursor, kept->slacks, kept->slack_count);
    }
    return cursor->failed ? FAIL(context, RAVINE_BAD_INPUT, "a block's stored basis is damaged")
                          : RAVINE_OK;
}

int linear_memory_unpack(Context *context, Cursor *cursor, void **memory) {
    *memory = NULL;
    int code = unpack_into(context, cursor, memory);
    if (code != RAVINE_OK) {
        linear_memory_free(*memory);
        *memory = NULL;
    }
    return code;
}
