/* Writes and verifies files with a tag and a checksum. */
#include "core/base/sealed.h"

#include "core/base/output.h"
#include "core/base/random.h"

#include <errno.h>
#include <string.h>

int sealed_write(Context *context, const char *path, const Bytes *bytes) {
    uint64_t checksum = hash_bytes(0, bytes->data, bytes->size);
    Output output;
    TRY(output_open(context, path, &output));
    output.durable = true;
    fwrite(bytes->data, 1, bytes->size, output.file);
    fwrite(&checksum, sizeof checksum, 1, output.file);
    return output_commit(context, &output);
}

static bool has_tag(const Bytes *bytes, const char *tag) {
    return bytes->size >= SEALED_TAG_SIZE && memcmp(bytes->data, tag, SEALED_TAG_SIZE) == 0;
}

/* A foreign file may be endless, so its first piece is enough. */
static int read_tagged(Context *context, const char *path, const char *tag, Bytes *bytes) {
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return FAIL(context, RAVINE_BAD_INPUT, "%s: %s", path, strerror(errno));
    unsigned char piece[1 << 14];
    size_t size;
    do {
        size = fread(piece, 1, sizeof piece, stream);
        bytes_put(bytes, piece, size);
    } while (size == sizeof piece && has_tag(bytes, tag) && !bytes->failed);
    int cause = ferror(stream) ? errno : 0;
    fclose(stream);
    return cause ? FAIL(context, RAVINE_BAD_INPUT, "%s: %s", path, strerror(cause))
                 : bytes_check(context, bytes);
}

int sealed_read(Context *context, const char *path, const char *tag, const char *kind,
                Bytes *bytes) {
    TRY(read_tagged(context, path, tag, bytes));
    if (!has_tag(bytes, tag))
        return FAIL(context, RAVINE_BAD_INPUT, "%s: not a Ravine %s", path, kind);
    uint64_t checksum;
    bytes->size -= sizeof checksum;
    memcpy(&checksum, bytes->data + bytes->size, sizeof checksum);
    if (checksum != hash_bytes(0, bytes->data, bytes->size))
        return FAIL(context, RAVINE_BAD_INPUT,
                    "%s: the %s is damaged or cut short: its checksum is wrong", path, kind);
    return RAVINE_OK;
}
