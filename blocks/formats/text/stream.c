/* Delivers a file's bytes, unpacked and in UTF-8. */
#include "blocks/formats/text/stream.h"

#include "blocks/formats/text/packers.h"
#include "blocks/formats/text/paths.h"
#include "core/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    /* Two bytes of UTF-16 become at most three of UTF-8; one unit may be left from before. */
    PIECE = STREAM_CHUNK / 3 * 2 - 8,
    EXPANSION_GRACE = 32 << 20,
    SIZE_LIMIT_GB = 64
};

typedef enum { UNITS_UNKNOWN, UNITS_BYTES, UNITS_LITTLE_ENDIAN, UNITS_BIG_ENDIAN } CodeUnits;

struct Stream {
    Context *context;
    int descriptor;
    const Packer *packer; /* NULL for a plain file */
    Member *member;
    Transfer transfer; /* its input serves a plain file too */
    long long stored_bytes, unpacked_bytes;
    CodeUnits units;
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
    stream->transfer.in = stream->stored;
    stream->transfer.in_left = count;
    return RAVINE_OK;
}

int stream_open(Context *context, const char *path, Stream **opened) {
    Stream *stream = *opened = NEW(Stream, 1);
    if (!stream)
        return FAIL_MEMORY(context);
    stream->context = context;
    stream->descriptor = path_is_stdin(path) ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                             : open(path, O_RDONLY | O_CLOEXEC);
    if (stream->descriptor < 0)
        return FAIL(context, RAVINE_BAD_INPUT, "cannot read: %s", strerror(errno));
    TRY(refill(stream));
    if (memcmp(stream->stored, "PK\x03\x04", 4) == 0)
        return FAIL(context, RAVINE_BAD_INPUT,
                    "packed with zip: unpack it, or if it is a workbook, save it as CSV");
    stream->packer = packer_recognise(stream->stored);
    return RAVINE_OK;
}

void stream_close(Stream *stream) {
    if (!stream)
        return;
    member_close(stream->member);
    if (stream->descriptor >= 0)
        close(stream->descriptor);
    free(stream);
}

/* Zeros may pad a member, as tape archivers and xz do. */
static int unpack_some(Stream *stream) {
    Transfer *transfer = &stream->transfer;
    for (; !stream->member && transfer->in_left > 0 && *transfer->in == 0; transfer->in_left--)
        transfer->in++;
    if (!stream->member && transfer->in_left == 0)
        return RAVINE_OK;
    return member_unpack(stream->context, stream->packer, &stream->member, transfer);
}

/* A member may still hold text when the file has ended. */
static int fill_piece(Stream *stream) {
    Transfer *transfer = &stream->transfer;
    for (bool dry = false; transfer->out_left > 0 && !dry;) {
        if (transfer->in_left == 0)
            TRY(refill(stream));
        if (stream->stored_bytes > stream->unpacked_bytes * 2 + EXPANSION_GRACE)
            return FAIL(stream->context, RAVINE_BAD_INPUT, "the %s data goes on without text",
                        stream->packer->name);
        Transfer before = *transfer;
        TRY(unpack_some(stream));
        dry = before.in_left == 0 && transfer->out_left == before.out_left;
    }
    return RAVINE_OK;
}

static int read_packed(Stream *stream, unsigned char *out, size_t *count) {
    const Packer *packer = stream->packer;
    stream->transfer.out = out;
    stream->transfer.out_left = PIECE;
    TRY(fill_piece(stream));
    *count = PIECE - stream->transfer.out_left;
    if (*count == 0 && stream->member)
        return FAIL(stream->context, RAVINE_BAD_INPUT, "the %s data was cut short", packer->name);
    if (stream->unpacked_bytes > EXPANSION_GRACE &&
        stream->unpacked_bytes / packer->growth_limit > stream->stored_bytes)
        return FAIL(stream->context, RAVINE_BAD_INPUT,
                    "the %s data grows over %d-fold; if it is a real model, unpack it first",
                    packer->name, packer->growth_limit);
    return RAVINE_OK;
}

/* Gives PIECE bytes, or fewer at the end of the file. */
static int read_unpacked(Stream *stream, unsigned char *out, size_t *count) {
    if (stream->packer) {
        TRY(read_packed(stream, out, count));
    } else if (stream->transfer.in_left > 0) {
        *count = stream->transfer.in_left;
        memcpy(out, stream->stored, *count);
        stream->transfer.in_left = 0;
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
static CodeUnits detect_units(const unsigned char *start, size_t count) {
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
