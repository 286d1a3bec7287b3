/* Adapts each compression library to the packers' interface. */
#include "blocks/formats/text/packers.h"

#include "blocks/formats/text/text.h"
#include "core/base/memory.h"

#include <bzlib.h>
#include <lzma.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

/* A header may ask for any amount of memory. The strongest presets of xz and zstd take 2^27. */
enum { WINDOW_BITS_LIMIT = 30 };

enum { UNPACK_MORE, UNPACK_ENDED, UNPACK_DAMAGED, UNPACK_NO_MEMORY, UNPACK_TOO_WIDE };

struct Member {
    const Packer *packer;
    union {
        z_stream gzip;
        bz_stream bzip2;
        lzma_stream xz;
        ZSTD_DCtx *zstd;
    };
};

static void advance(Transfer *transfer, size_t in_left, size_t out_left) {
    *transfer = (Transfer){transfer->in + (transfer->in_left - in_left),
                           transfer->out + (transfer->out_left - out_left), in_left, out_left};
}

static bool is_gzip(const unsigned char *start) {
    return start[0] == 0x1F && start[1] == 0x8B;
}

static bool open_gzip(Member *member) {
    enum { WITH_GZIP_HEADER = 16 };
    return inflateInit2(&member->gzip, WITH_GZIP_HEADER + MAX_WBITS) == Z_OK;
}

static int unpack_gzip(Member *member, Transfer *transfer) {
    z_stream *stream = &member->gzip;
    stream->next_in = transfer->in;
    stream->avail_in = (uInt)transfer->in_left;
    stream->next_out = transfer->out;
    stream->avail_out = (uInt)transfer->out_left;
    int code = inflate(stream, Z_NO_FLUSH);
    advance(transfer, stream->avail_in, stream->avail_out);
    if (code == Z_OK || code == Z_BUF_ERROR)
        return UNPACK_MORE;
    return code == Z_STREAM_END  ? UNPACK_ENDED
           : code == Z_MEM_ERROR ? UNPACK_NO_MEMORY
                                 : UNPACK_DAMAGED;
}

static void close_gzip(Member *member) {
    inflateEnd(&member->gzip);
}

/* "BZh" and the level could be text, so the mark of a block, or of the end, must follow. */
static bool is_bzip2(const unsigned char *start) {
    return memcmp(start, "BZh", 3) == 0 && (memcmp(start + 4, "1AY&SY", 6) == 0 ||
                                            memcmp(start + 4, "\x17\x72\x45\x38\x50\x90", 6) == 0);
}

static bool open_bzip2(Member *member) {
    return BZ2_bzDecompressInit(&member->bzip2, 0, 0) == BZ_OK;
}

static int unpack_bzip2(Member *member, Transfer *transfer) {
    bz_stream *stream = &member->bzip2;
    stream->next_in = (char *)transfer->in;
    stream->avail_in = (unsigned)transfer->in_left;
    stream->next_out = (char *)transfer->out;
    stream->avail_out = (unsigned)transfer->out_left;
    int code = BZ2_bzDecompress(stream);
    advance(transfer, stream->avail_in, stream->avail_out);
    if (code == BZ_OK)
        return UNPACK_MORE;
    return code == BZ_STREAM_END  ? UNPACK_ENDED
           : code == BZ_MEM_ERROR ? UNPACK_NO_MEMORY
                                  : UNPACK_DAMAGED;
}

static void close_bzip2(Member *member) {
    BZ2_bzDecompressEnd(&member->bzip2);
}

static bool is_xz(const unsigned char *start) {
    return memcmp(start, "\xFD\x37zXZ", 5) == 0;
}

static bool open_xz(Member *member) {
    enum { BESIDE_WINDOW = 1 << 20 };
    return lzma_stream_decoder(&member->xz, (1 << WINDOW_BITS_LIMIT) + BESIDE_WINDOW, 0) == LZMA_OK;
}

static int unpack_xz(Member *member, Transfer *transfer) {
    lzma_stream *stream = &member->xz;
    stream->next_in = transfer->in;
    stream->avail_in = transfer->in_left;
    stream->next_out = transfer->out;
    stream->avail_out = transfer->out_left;
    lzma_ret code = lzma_code(stream, LZMA_RUN);
    advance(transfer, stream->avail_in, stream->avail_out);
    if (code == LZMA_OK || code == LZMA_BUF_ERROR)
        return UNPACK_MORE;
    return code == LZMA_STREAM_END       ? UNPACK_ENDED
           : code == LZMA_MEM_ERROR      ? UNPACK_NO_MEMORY
           : code == LZMA_MEMLIMIT_ERROR ? UNPACK_TOO_WIDE
                                         : UNPACK_DAMAGED;
}

static void close_xz(Member *member) {
    lzma_end(&member->xz);
}

/* pzstd starts with a frame to be skipped. */
static bool is_zstd(const unsigned char *start) {
    return memcmp(start, "\x28\xB5\x2F\xFD", 4) == 0 ||
           (start[0] >> 4 == 5 && memcmp(start + 1, "\x2A\x4D\x18", 3) == 0);
}

static bool open_zstd(Member *member) {
    member->zstd = ZSTD_createDCtx();
    if (member->zstd)
        ZSTD_DCtx_setParameter(member->zstd, ZSTD_d_windowLogMax, WINDOW_BITS_LIMIT);
    return member->zstd != NULL;
}

static int unpack_zstd(Member *member, Transfer *transfer) {
    ZSTD_inBuffer in = {transfer->in, transfer->in_left, 0};
    ZSTD_outBuffer out = {transfer->out, transfer->out_left, 0};
    size_t outcome = ZSTD_decompressStream(member->zstd, &out, &in);
    advance(transfer, in.size - in.pos, out.size - out.pos);
    if (!ZSTD_isError(outcome))
        return outcome == 0 ? UNPACK_ENDED : UNPACK_MORE;
    ZSTD_ErrorCode code = ZSTD_getErrorCode(outcome);
    return code == ZSTD_error_memory_allocation               ? UNPACK_NO_MEMORY
           : code == ZSTD_error_frameParameter_windowTooLarge ? UNPACK_TOO_WIDE
                                                              : UNPACK_DAMAGED;
}

static void close_zstd(Member *member) {
    ZSTD_freeDCtx(member->zstd);
}

/* Models shrink 5 to 50 times under gzip, and text that repeats one line 300 to 1,000 times. The
 * others see further back, and shrink such text over 5,000 times. */
static const Packer PACKERS[] = {
    {"gzip", ".gz", 200, is_gzip, open_gzip, unpack_gzip, close_gzip},
    {"bzip2", ".bz2", 2000, is_bzip2, open_bzip2, unpack_bzip2, close_bzip2},
    {"xz", ".xz", 2000, is_xz, open_xz, unpack_xz, close_xz},
    {"zstd", ".zst", 2000, is_zstd, open_zstd, unpack_zstd, close_zstd}};

const Packer *packer_recognise(const unsigned char start[PACKER_MAGIC_SIZE]) {
    for (int k = 0; k < COUNT_OF(PACKERS); k++)
        if (PACKERS[k].recognise(start))
            return &PACKERS[k];
    return NULL;
}

const Packer *packer_by_ending(const char *path) {
    const char *ending = strrchr(path, '.');
    for (int k = 0; ending && ending > path && k < COUNT_OF(PACKERS); k++)
        if (text_same(ending, PACKERS[k].ending))
            return &PACKERS[k];
    return NULL;
}

static Member *member_open(const Packer *packer) {
    Member *member = NEW(Member, 1);
    if (member && packer->open(member)) {
        member->packer = packer;
        return member;
    }
    free(member);
    return NULL;
}

void member_close(Member *member) {
    if (member)
        member->packer->close(member);
    free(member);
}

int member_unpack(Context *context, const Packer *packer, Member **member, Transfer *transfer) {
    if (!*member && !(*member = member_open(packer)))
        return FAIL_MEMORY(context);
    int outcome = packer->unpack(*member, transfer);
    if (outcome == UNPACK_NO_MEMORY)
        return FAIL_MEMORY(context);
    if (outcome == UNPACK_DAMAGED)
        return FAIL(context, RAVINE_BAD_INPUT, "the %s data is damaged", packer->name);
    if (outcome == UNPACK_TOO_WIDE)
        return FAIL(context, RAVINE_BAD_INPUT,
                    "the %s data needs a window of over %d MB: unpack it first", packer->name,
                    1 << (WINDOW_BITS_LIMIT - 20));
    if (outcome == UNPACK_ENDED) {
        member_close(*member);
        *member = NULL;
    }
    return RAVINE_OK;
}
