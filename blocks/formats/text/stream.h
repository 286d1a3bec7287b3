/* The bytes of a file, unpacked if it is packed, and recoded to UTF-8 if it is in UTF-16. */
#ifndef BLOCKS_FORMATS_TEXT_STREAM_H
#define BLOCKS_FORMATS_TEXT_STREAM_H

#include "core/base/context.h"

#include <stddef.h>

/* The room that stream_read needs. */
enum { STREAM_CHUNK = 48 << 10 };

typedef struct Stream Stream;

/* "-" is standard input. The messages of these two name no file. Close the stream even after a
 * failure. */
int stream_open(Context *context, const char *path, Stream **opened);

/* *size is 0 only at the end. */
int stream_read(Stream *stream, char *out, size_t *size);
void stream_close(Stream *stream);

/* Writes at most four bytes, and returns their number. */
int utf8_encode(unsigned code_point, char *out);

#endif
