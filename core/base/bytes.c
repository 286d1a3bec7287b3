/* Appends to byte strings, and reads them back through a cursor. */
#include "core/base/bytes.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

void *bytes_extend(Bytes *bytes, size_t size) {
    if (size > PTRDIFF_MAX / 2 - bytes->size)
        bytes->failed = true;
    if (bytes->failed)
        return NULL;
    size_t needed = bytes->size + size;
    if (needed > bytes->capacity || !bytes->data) {
        size_t capacity = needed + bytes->capacity / 2 + 1;
        unsigned char *data = realloc(bytes->data, capacity);
        if (!data) {
            bytes->failed = true;
            return NULL;
        }
        bytes->data = data;
        bytes->capacity = capacity;
    }
    bytes->size = needed;
    return bytes->data + needed - size;
}

void bytes_put(Bytes *bytes, const void *data, size_t size) {
    void *room = size > 0 ? bytes_extend(bytes, size) : NULL;
    if (room)
        memcpy(room, data, size);
}

void bytes_put_int(Bytes *bytes, int value) {
    bytes_put(bytes, &value, sizeof value);
}

void bytes_put_double(Bytes *bytes, double value) {
    bytes_put(bytes, &value, sizeof value);
}

void bytes_put_text(Bytes *bytes, const char *text) {
    bytes_put(bytes, text, strlen(text) + 1);
}

int bytes_check(Context *context, const Bytes *bytes) {
    return bytes->failed ? FAIL_MEMORY(context) : RAVINE_OK;
}

void bytes_clear(Bytes *bytes) {
    bytes->size = 0;
    bytes->failed = false;
}

void bytes_free(Bytes *bytes) {
    free(bytes->data);
    *bytes = (Bytes){0};
}

Cursor cursor_open(const Bytes *bytes) {
    return (Cursor){.next = bytes->data, .left = bytes->size};
}

const void *cursor_skip(Cursor *cursor, size_t size) {
    if (size > cursor->left)
        cursor->failed = true;
    if (cursor->failed || !cursor->next)
        return NULL;
    cursor->next += size;
    cursor->left -= size;
    return cursor->next - size;
}

void cursor_get(Cursor *cursor, void *data, size_t size) {
    if (size == 0)
        return;
    const void *source = cursor_skip(cursor, size);
    if (source)
        memcpy(data, source, size);
    else
        memset(data, 0, size);
}

int cursor_int(Cursor *cursor) {
    int value;
    cursor_get(cursor, &value, sizeof value);
    return value;
}

double cursor_double(Cursor *cursor) {
    double value;
    cursor_get(cursor, &value, sizeof value);
    return value;
}

const char *cursor_text(Cursor *cursor) {
    size_t length = cursor->left > 0 ? strnlen((const char *)cursor->next, cursor->left) : 0;
    const char *text = cursor_skip(cursor, length + 1);
    return text ? text : "";
}

int cursor_count(Cursor *cursor, size_t item_size) {
    int count = cursor_int(cursor);
    if (count < 0 || (size_t)count > cursor->left / item_size)
        cursor->failed = true;
    return cursor->failed ? 0 : count;
}
