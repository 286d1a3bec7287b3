/* Binary files that begin with a tag and end with a checksum, so that a foreign or damaged one is
 * known before it is parsed. */
#ifndef CORE_BASE_SEALED_H
#define CORE_BASE_SEALED_H

#include "core/base/bytes.h"

enum { SEALED_TAG_SIZE = 8 };

/* Writes `bytes`, which begin with the tag, and their checksum, by rename and to the disk. */
int sealed_write(Context *context, const char *path, const Bytes *bytes);

/* Reads and verifies the file, and leaves it in `bytes` without its checksum. `kind` names such a
 * file in messages. The caller frees the bytes, after a failure too. */
int sealed_read(Context *context, const char *path, const char *tag, const char *kind,
                Bytes *bytes);

#endif
