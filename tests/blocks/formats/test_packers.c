/* Compressed files, whole and damaged. */
#include "blocks/formats/text/text.h"
#include "core/base/random.h"
#include "tests/blocks/formats/reading.h"

#include <bzlib.h>
#include <lzma.h>
#include <zstd.h>

/* Enough text, and random enough, for several chunks on either side of a packer. */
enum { LINES = 9000, LINE_SIZE = 17, TEXT_SIZE = LINES * LINE_SIZE };

static Reading reading;
static char plain[TEXT_SIZE + 1], packed[2 * TEXT_SIZE];

static void set_up(void) {
    reading_open(&reading);
    Random random = random_stream(1, 0);
    for (size_t k = 0; k < LINES; k++)
        snprintf(plain + k * LINE_SIZE, LINE_SIZE + 1, "%016llx\n",
                 (unsigned long long)random_bits(&random));
}

static void tear_down(void) {
    scratch_remove(&reading.folder);
}

TestSuite(packers, .init = set_up, .fini = tear_down);

static size_t pack_bzip2(char *text, size_t size, char *out) {
    unsigned room = TEXT_SIZE;
    cr_assert_eq(BZ2_bzBuffToBuffCompress(out, &room, text, (unsigned)size, 1, 0, 0), BZ_OK);
    return room;
}

static size_t pack_xz(char *text, size_t size, char *out) {
    size_t used = 0;
    cr_assert_eq(lzma_easy_buffer_encode(0, LZMA_CHECK_CRC32, NULL, (uint8_t *)text, size,
                                         (uint8_t *)out, &used, TEXT_SIZE),
                 LZMA_OK);
    return used;
}

static size_t pack_zstd(char *text, size_t size, char *out) {
    ZSTD_CCtx *packer = ZSTD_createCCtx();
    ZSTD_CCtx_setParameter(packer, ZSTD_c_checksumFlag, 1);
    size_t used = ZSTD_compress2(packer, out, TEXT_SIZE, text, size);
    ZSTD_freeCCtx(packer);
    cr_assert_not(ZSTD_isError(used));
    return used;
}

static const struct {
    const char *name;
    size_t (*pack)(char *text, size_t size, char *out);
} PACKERS[] = {{"bzip2", pack_bzip2}, {"xz", pack_xz}, {"zstd", pack_zstd}};

/* Reads the first `size` bytes of `packed` as a file, and counts its lines that are as in `plain`.
 */
static int read_packed(size_t size, size_t *same) {
    Path path = scratch_path(&reading.folder, "file");
    FILE *file = fopen(path.text, "wb");
    cr_assert(file && fwrite(packed, 1, size, file) == size && fclose(file) == 0);
    Text text;
    int code = text_open(&reading.context, path.text, &text);
    *same = 0;
    for (char *line; code == RAVINE_OK && (code = text_next(&text, &line)) == RAVINE_OK && line;)
        *same += *same < LINES && strncmp(line, plain + *same * LINE_SIZE, LINE_SIZE - 1) == 0;
    text_close(&text);
    return code;
}

static void expect_text(size_t size) {
    size_t same;
    cr_assert_eq(read_packed(size, &same), RAVINE_OK, "%s", reading.context.message);
    cr_assert_eq(same, LINES);
}

Test(packers, members_join_even_inside_a_line) {
    enum { SPLIT = 1000, PADDING = 4 };
    for (int k = 0; k < COUNT_OF(PACKERS); k++) {
        expect_text(PACKERS[k].pack(plain, TEXT_SIZE, packed));
        size_t size = PACKERS[k].pack(plain, 0, packed);
        size += PACKERS[k].pack(plain, SPLIT, packed + size);
        memset(packed + size, 0, PADDING);
        size += PADDING;
        expect_text(size + PACKERS[k].pack(plain + SPLIT, TEXT_SIZE - SPLIT, packed + size));
    }
}

Test(packers, a_skippable_frame_may_open_zstd) {
    static const char FRAME[] = "\x50\x2A\x4D\x18\2\0\0\0x";
    memcpy(packed, FRAME, sizeof FRAME);
    expect_text(sizeof FRAME + pack_zstd(plain, TEXT_SIZE, packed + sizeof FRAME));
}

Test(packers, damage_is_refused_by_name) {
    for (int k = 0; k < COUNT_OF(PACKERS); k++) {
        size_t size = PACKERS[k].pack(plain, TEXT_SIZE, packed), same;
        expect_refusal(&reading, read_packed(size - 1, &same), "data was cut short");
        expect_refusal(&reading, read_packed(size / 2, &same), "data was cut short");
        packed[size - 3] ^= 1;
        expect_refusal(&reading, read_packed(size, &same), "data is damaged");
        cr_assert(strstr(reading.context.message, PACKERS[k].name));
    }
}

Test(packers, a_header_cannot_ask_for_vast_memory) {
    static const char WINDOW_OF_2_GB[] = "\x28\xB5\x2F\xFD\0\xA8\1\0\0";
    size_t same;
    memcpy(packed, WINDOW_OF_2_GB, sizeof WINDOW_OF_2_GB);
    expect_refusal(&reading, read_packed(sizeof WINDOW_OF_2_GB, &same), "a window of over 1024 MB");
}
