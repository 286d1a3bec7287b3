/* Makes room for the lines of a sparse matrix as they grow. */
#include "core/linalg/lines.h"

#include <stdlib.h>
#include <string.h>

int lines_grow(Context *context, Lines *lines, ptrdiff_t extra) {
    int index_capacity = lines->capacity;
    TRY(RESERVE(context, lines->index, index_capacity, lines->used + extra + 1));
    return RESERVE(context, lines->value, lines->capacity, lines->used + extra + 1);
}

void lines_free(Lines *lines) {
    free(lines->index);
    free(lines->value);
    *lines = (Lines){0};
}

int lines_move(Context *context, Lines *lines, int line, int extra) {
    Span *span = &lines->span[line];
    int count = span->end - span->start;
    ptrdiff_t room = (ptrdiff_t)count + count / 2 + extra + 4;
    TRY(lines_reserve(context, lines, room));
    memcpy(lines->index + lines->used, lines->index + span->start, (size_t)count * sizeof(int));
    memcpy(lines->value + lines->used, lines->value + span->start, (size_t)count * sizeof(double));
    *span = (Span){lines->used, lines->used + count, lines->used + (int)room};
    lines->used = span->limit;
    return RAVINE_OK;
}

int lines_transpose(Context *context, const Lines *lines, int size, int spare, Lines *transpose) {
    transpose->used = 0;
    TRY(lines_reserve(context, transpose, lines->used + (ptrdiff_t)size * spare));
    Span *span = transpose->span;
    memset(span, 0, (size_t)size * sizeof *span);
    for (int k = 0, count = lines->used; k < count; k++)
        span[lines->index[k]].limit++;
    int used = 0;
    for (int i = 0; i < size; i++) {
        span[i].start = span[i].end = used;
        span[i].limit = used += span[i].limit + spare;
    }
    transpose->used = used;
    for (int j = 0; j < size && lines->used > 0; j++)
        for (int k = lines->span[j].start, end = lines->span[j].end; k < end; k++)
            lines_append(transpose, lines->index[k], j, lines->value[k]);
    return RAVINE_OK;
}
