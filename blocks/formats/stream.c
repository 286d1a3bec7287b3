#include "blocks/formats/stream.h"

#include "core/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

enum {
    /* Two bytes of UTF-16 become at most three of UTF-8; one unit may be left from before. */
    PIECE = STREAM_CHUNK / 3 * 2 - 8,
    /* Models shrink 5 to 50 times under gzip, and text that repeats one line 300 to 1,000 times. */
    EXPANSION_LIMIT = 200,
    EXPANSION_GRACE = 32 << 20,
    SIZE_LIMIT_GB = 64,
    GZIP_WINDOW = 16 + MAX_WBITS
};

typedef enum { UNITS_UNKNOWN, UNITS_BYTES, UNITS_LITTLE_ENDIAN, UNITS_BIG_ENDIAN } Units;

struct Stream {
    Context *context;
    int descriptor;
    bool packed, within_member;
    z_stream zip; /* its next_in and avail_in serve a plain file too */
    long long stored_bytes, unpacked_bytes;
    Units units;
    unsigned high_surrogate;
    unsigned char stored[PIECE], wide[PIECE];
};

/* Reads until `size` bytes have come or the file ends, as a pipe gives them in bits. */
static int read_stored(Stream *stream, unsigned char *out, size_t size, size_t *count) {
    for (*count = 0; *count < size;) {
        ssize_t got = read(stream->descriptor, out + *count, size - *count);
        if (got == 0)
            break;
        if (got < 0 && errno != EINTR)
            return FAIL(stream->context, errno == EISDIR ? RAVINE_BAD_INPUT : RAVINE_SYSTEM_ERROR,
                        "cannot read: %s", strerror(errno));
        *count += got > 0 ? (size_t)got : 0;
    }
    stream->stored_bytes += (long long)*count;
    return RAVINE_OK;
}

static int refill(Stream *stream) {
    size_t count;
    TRY(read_stored(stream, stream->stored, PIECE, &count));
    stream->zip.next_in = stream->stored;
    stream->zip.avail_in = (uInt)count;
    return RAVINE_OK;
}

static const char *other_packer(const unsigned char *start) {
    static const struct {
        int offset;
        const char *magic, *name;
    } PACKERS[] = {{4, "1AY&SY", "bzip2"}, /* after "BZh" and the level */
                   {0, "\xFD\x37zXZ", "xz"},
                   {0, "PK\x03\x04", "zip"},
                   {0, "\x28\xB5\x2F\xFD", "zstd"}};
    for (int i = 0; i < COUNT_OF(PACKERS); i++)
        if (memcmp(start + PACKERS[i].offset, PACKERS[i].magic, strlen(PACKERS[i].magic)) == 0)
            return PACKERS[i].name;
    return NULL;
}

int stream_open(Context *context, const char *path, Stream **opened) {
    Stream *stream = *opened = NEW(Stream, 1);
    if (!stream)
        return FAIL_MEMORY(context);
    stream->context = context;
    stream->descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (stream->descriptor < 0)
        return FAIL(context, RAVINE_BAD_INPUT, "cannot read: %s", strerror(errno));
    TRY(refill(stream));
    const char *packer = other_packer(stream->stored);
    if (packer)
        return FAIL(context, RAVINE_BAD_INPUT, "packed with %s: unpack it, or use gzip", packer);
    if (stream->stored[0] != 0x1F || stream->stored[1] != 0x8B)
        return RAVINE_OK;
    stream->packed = inflateInit2(&stream->zip, GZIP_WINDOW) == Z_OK;
    return stream->packed ? RAVINE_OK : FAIL_MEMORY(context);
}

void stream_close(Stream *stream) {
    if (!stream)
        return;
    if (stream->packed)
        inflateEnd(&stream->zip);
    if (stream->descriptor >= 0)
        close(stream->descriptor);
    free(stream);
}

/* A gzip file is a series of members, which tape archivers pad with zeros. */
static int inflate_some(Stream *stream) {
    z_stream *zip = &stream->zip;
    for (; !stream->within_member && zip->avail_in > 0 && *zip->next_in == 0; zip->avail_in--)
        zip->next_in++;
    if (zip->avail_in == 0)
        return RAVINE_OK;
    int outcome = inflate(zip, Z_NO_FLUSH);
    stream->within_member = outcome != Z_STREAM_END;
    if (outcome == Z_STREAM_END)
        outcome = inflateReset(zip);
    if (outcome == Z_MEM_ERROR)
        return FAIL_MEMORY(stream->context);
    if (outcome != Z_OK)
        return FAIL(stream->context, RAVINE_BAD_INPUT, "the gzip data is damaged (%s)",
                    zip->msg ? zip->msg : "no cause given");
    return RAVINE_OK;
}

static int read_packed(Stream *stream, unsigned char *out, size_t *count) {
    z_stream *zip = &stream->zip;
    zip->next_out = out;
    zip->avail_out = PIECE;
    while (zip->avail_out > 0) {
        if (zip->avail_in == 0)
            TRY(refill(stream));
        if (zip->avail_in == 0)
            break;
        if (stream->stored_bytes > stream->unpacked_bytes * 2 + EXPANSION_GRACE)
            return FAIL(stream->context, RAVINE_BAD_INPUT, "the gzip data goes on without text");
        TRY(inflate_some(stream));
    }
    *count = PIECE - zip->avail_out;
    if (*count == 0 && stream->within_member)
        return FAIL(stream->context, RAVINE_BAD_INPUT, "the gzip data was cut short");
    if (stream->unpacked_bytes > EXPANSION_GRACE &&
        stream->unpacked_bytes / EXPANSION_LIMIT > stream->stored_bytes)
        return FAIL(stream->context, RAVINE_BAD_INPUT,
                    "the gzip data grows over %d-fold; if it is a real model, unpack it first",
                    EXPANSION_LIMIT);
    return RAVINE_OK;
}

/* Gives PIECE bytes, or fewer at the end of the file. */
static int read_unpacked(Stream *stream, unsigned char *out, size_t *count) {
    if (stream->packed) {
        TRY(read_packed(stream, out, count));
    } else if (stream->zip.avail_in > 0) {
        *count = stream->zip.avail_in;
        memcpy(out, stream->stored, *count);
        stream->zip.avail_in = 0;
    } else {
        TRY(read_stored(stream, out, PIECE, count));
    }
    stream->unpacked_bytes += (long long)*count;
    if (stream->unpacked_bytes >> 30 >= SIZE_LIMIT_GB)
        return FAIL(stream->context, RAVINE_BAD_INPUT, "the text is over the limit of %d GB",
                    SIZE_LIMIT_GB);
    return RAVINE_OK;
}

int utf8_encode(unsigned code_point, char *out) {
    static const unsigned char LEAD[] = {0, 0, 0xC0, 0xE0, 0xF0};
    int length = code_point < 0x80 ? 1 : code_point < 0x800 ? 2 : code_point < 0x10000 ? 3 : 4;
    for (int i = length - 1; i > 0; i--, code_point >>= 6)
        out[i] = (char)(0x80 | (code_point & 0x3F));
    out[0] = (char)(LEAD[length] | code_point);
    return length;
}

/* Without a byte-order mark, UTF-16 shows in the zero half of its first, ASCII, character. */
static Units detect_units(const unsigned char *start, size_t count) {
    if (count < 2)
        return UNITS_BYTES;
    if ((start[0] == 0xFF && start[1] == 0xFE) || (start[0] != 0 && start[1] == 0))
        return UNITS_LITTLE_ENDIAN;
    if ((start[0] == 0xFE && start[1] == 0xFF) || (start[0] == 0 && start[1] != 0))
        return UNITS_BIG_ENDIAN;
    return UNITS_BYTES;
}

static int recode_wide(Stream *stream, size_t count, char *out, size_t *size) {
    int high_byte = stream->units == UNITS_LITTLE_ENDIAN;
    *size = 0;
    for (size_t at = 0; at + 1 < count; at += 2) {
        unsigned unit = (unsigned)stream->wide[at + high_byte] << 8 | stream->wide[at + !high_byte];
        if (((unit & 0xFC00) == 0xDC00) != (stream->high_surrogate != 0))
            return FAIL(stream->context, RAVINE_BAD_INPUT, "the UTF-16 text is damaged");
        if (stream->high_surrogate)
            unit = 0x10000 + ((stream->high_surrogate & 0x3FF) << 10 | (unit & 0x3FF));
        stream->high_surrogate = unit >> 10 == 0xD800 >> 10 ? unit : 0;
        if (!stream->high_surrogate)
            *size += (size_t)utf8_encode(unit, out + *size);
    }
    if (count % 2 != 0 || (count < PIECE && stream->high_surrogate))
        return FAIL(stream->context, RAVINE_BAD_INPUT, "the UTF-16 text was cut short");
    return RAVINE_OK;
}

int stream_read(Stream *stream, char *out, size_t *size) {
    TRY(read_unpacked(stream, (unsigned char *)out, size));
    if (stream->units == UNITS_UNKNOWN)
        stream->units = detect_units((unsigned char *)out, *size);
    if (stream->units == UNITS_BYTES)
        return RAVINE_OK;
    memcpy(stream->wide, out, *size);
    return recode_wide(stream, *size, out, size);
}
