/* Lines and encodings of text files. */
#include "blocks/formats/text/paths.h"
#include "blocks/formats/text/text.h"
#include "core/base/random.h"
#include "tests/blocks/formats/reading.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

static Reading reading;
static Bytes lines; /* of the last file read, each ended by "|" */

static void set_up(void) {
    reading_open(&reading);
}

static void tear_down(void) {
    bytes_free(&lines);
    scratch_remove(&reading.folder);
}

TestSuite(text, .init = set_up, .fini = tear_down);

/* `mode` is zlib's: "wT" writes plain bytes, "w" gzip, and "a" one more gzip member. */
static Path save(const char *mode, const void *bytes, size_t size, int times) {
    Path path = scratch_path(&reading.folder, "file");
    gzFile file = gzopen(path.text, mode);
    cr_assert(file);
    while (times-- > 0)
        gzwrite(file, bytes, (unsigned)size);
    cr_assert_eq(gzclose(file), Z_OK);
    return path;
}

#define SAVE(mode, literal) save(mode, literal, sizeof(literal) - 1, 1)

static int read_lines(Path path) {
    Text text;
    bytes_clear(&lines);
    int code = text_open(&reading.context, path.text, &text);
    for (char *line; code == RAVINE_OK && (code = text_next(&text, &line)) == RAVINE_OK && line;) {
        bytes_put(&lines, line, text.length);
        bytes_put(&lines, "|", 1);
    }
    bytes_put_text(&lines, "");
    text_close(&text);
    return code;
}

static void expect_lines(Path path, const char *expected) {
    cr_assert_eq(read_lines(path), RAVINE_OK, "%s", reading.context.message);
    cr_assert_str_eq((char *)lines.data, expected);
}

Test(text, every_line_end) {
    expect_lines(SAVE("wT", "a\nb\r\nc\rd\r\r\n\ne"), "a|b|c|d|||e|");
    expect_lines(SAVE("wT", "a\r\n"), "a|");
    expect_lines(SAVE("wT", ""), "");
}

Test(text, every_encoding_gives_utf8) {
    const char *expected = "\xC3\xA9\xE2\x82\xAC|b|";
    expect_lines(SAVE("wT", "\xEF\xBB\xBF\xC3\xA9\xE2\x82\xAC\nb"), expected);
    expect_lines(SAVE("wT", "\xE9\x80\nb"), expected);
    expect_lines(SAVE("wT", "\xFF\xFE\xE9\0\xAC\x20\r\0\n\0b\0"), expected);
    expect_lines(SAVE("w", "\xFE\xFF\0\xE9\x20\xAC\0\n\0b"), expected);
    expect_lines(SAVE("wT", "a\0\x3D\xD8\x00\xDE"), "a\xF0\x9F\x98\x80|");
    expect_lines(SAVE("wT", "\xED\xA0\x80"), "\xC3\xAD \xE2\x82\xAC|"); /* no surrogates */
    expect_lines(SAVE("wT", "x\xC2\xA0y"), "x y|");
}

/* The period of 7 or 14 bytes puts each part of a line on a chunk's edge. */
Test(text, lines_span_chunks) {
    enum { COUNT = 40000 };
    cr_assert_eq(read_lines(save("wT", "ab\xE2\x82\xAC\r\n", 7, COUNT)), RAVINE_OK);
    for (size_t k = 0; k < COUNT; k++)
        if (memcmp(lines.data + 6 * k, "ab\xE2\x82\xAC|", 6) != 0)
            cr_assert_fail("line %zu", k + 1);
    cr_assert_eq(read_lines(save("w", "a\0b\0c\0\x3D\xD8\x00\xDE\r\0\n\0", 14, COUNT)), RAVINE_OK);
    cr_assert_eq(lines.size, 8 * COUNT + 1);
}

Test(text, gzip_members_join) {
    SAVE("w", "a\nb");
    expect_lines(SAVE("a", "c\n"), "a|bc|");
}

Test(text, a_preview_leaves_the_text_unread) {
    Text text, preview;
    char *line;
    cr_assert_eq(text_open(&reading.context, save("w", "ab\r\n", 4, 50000).text, &text), RAVINE_OK);
    cr_assert_eq(text_next(&text, &line), RAVINE_OK);
    cr_assert_eq(text_preview(&text, 100, &preview), RAVINE_OK);
    cr_assert_not(text_is_buffered(&text));
    cr_assert(text_next(&preview, &line) == RAVINE_OK && preview.line == 2);
    cr_assert_str_eq(line, "ab");
    text_close(&preview);
    while (text_next(&text, &line) == RAVINE_OK && line)
        if (text.length != 2)
            cr_assert_fail("line %lld", text.line);
    cr_assert(text.line == 50000 && text_is_buffered(&text));
    text_close(&text);
}

Test(text, damage_is_refused) {
    Path path = save("w", "some line\n", 10, 100);
    cr_assert_eq(truncate(path.text, 30), 0);
    expect_refusal(&reading, read_lines(path), "the gzip data was cut short");
    expect_refusal(&reading, read_lines(SAVE("wT", "\x1F\x8B\x08\0\0\0\0\0\0\3\xFF\xFF")),
                   "file:1: the gzip data is damaged");
    expect_refusal(&reading, read_lines(SAVE("wT", "ab\nc\0d")), "file:2: a zero byte");
    expect_refusal(&reading, read_lines(SAVE("wT", "\xFF\xFEx\0y")), "UTF-16 text was cut short");
    expect_refusal(&reading, read_lines(SAVE("wT", "\xFF\xFE\0\xDC")), "UTF-16 text is damaged");
    expect_refusal(&reading, read_lines(SAVE("wT", "PK\3\4")), "packed with zip");
    expect_refusal(&reading, read_lines(scratch_path(&reading.folder, "no")), "no: cannot read");
    expect_refusal(&reading, read_lines(reading.folder), "cannot read");
}

Test(text, endless_input_is_refused) {
    static char chunk[1 << 20];
    memset(chunk, 'x', sizeof chunk);
    expect_refusal(&reading, read_lines(save("wT", chunk, sizeof chunk, 17)),
                   "file:1: the line is over the limit of 16 MB");
    for (size_t at = 0; at < sizeof chunk; at += 4096)
        chunk[at] = '\n';
    expect_refusal(&reading, read_lines(save("w4", chunk, sizeof chunk, 33)),
                   "grows over 200-fold");
}

static void expect_as_strtod(const char *number) {
    double value = NAN;
    if (text_scan_number(number, &value) != strlen(number) || value != strtod(number, NULL))
        cr_assert_fail("%s gives %.17g", number, value);
}

Test(text, numbers_round_as_strtod_does) {
    static const char *const HARD[] = {"9007199254740993",
                                       "9007199254740993.0000000000000000000000001",
                                       "4503599627370497.5",
                                       "2.4703282292062328e-324",
                                       "1.7976931348623159e308",
                                       "1e99999999999999999999",
                                       "0e999",
                                       "-.150000E+02",
                                       "+5.",
                                       "0.000000000000000000000000000001",
                                       "18446744073709551616"};
    for (int k = 0; k < COUNT_OF(HARD); k++)
        expect_as_strtod(HARD[k]);
    char number[1024];
    snprintf(number, sizeof number, "9007199254740993.%0900d", 1);
    expect_as_strtod(number);
    Random random = random_stream(1, 0);
    for (int k = 0; k < 100000; k++) {
        snprintf(number, sizeof number, "%llue%d",
                 (unsigned long long)(random_bits(&random) >> random_below(&random, 24)),
                 random_below(&random, 60) - 30);
        expect_as_strtod(number);
    }
}

Test(text, faults_in_numbers_are_named) {
    Text text = {.context = &reading.context, .path = "f", .line = 7};
    double value;
    int whole;
    cr_assert(text_number(&text, "1D3", &value) == RAVINE_OK && value == 1000);
    cr_assert(text_bound(&text, "-1e20", &value) == RAVINE_OK && value == -INFINITY);
    cr_assert(text_bound(&text, "Infinity", &value) == RAVINE_OK && value == INFINITY);
    cr_assert_eq(text_scan_number("2e+x", &value), 1);
    expect_refusal(&reading, text_bound(&text, "NaN", &value), "f:7: NaN");
    expect_refusal(&reading, text_number(&text, "-1,5", &value), "has a decimal comma");
    expect_refusal(&reading, text_number(&text, "1e999", &value), "not a finite number");
    expect_refusal(&reading, text_coefficient(&text, "1e20", &value), "is infinite");
    expect_refusal(&reading, text_number(&text, "0x10", &value), "is not a number");
    expect_refusal(&reading, text_number(&text, ".", &value), "is not a number");
    expect_refusal(&reading, text_integer(&text, "2.5", 0, 9, &whole), "not a whole number");
}

Test(text, warnings_are_capped) {
    Text text = {.context = &reading.context, .path = "f"};
    for (text.line = 1; text.line < 99; text.line++)
        text_warn(&text, "odd");
    expect_warning(&reading, "f:10: odd\nf:11: further warnings");
    cr_assert_null(strstr(reading.warnings, "f:12"));
}

Test(text, companions_match_in_any_case) {
    static const char *const ENDINGS[] = {"sto", "stoch", NULL};
    Path origin = scratch_write(&reading.folder, "a.b.COR.gz", "");
    Path wanted = scratch_write(&reading.folder, "a.b.Stoch.GZ", "");
    scratch_write(&reading.folder, "A.B.sto", "");
    scratch_write(&reading.folder, "a.sto", "");
    char *found;
    cr_assert_eq(path_companion(&reading.context, origin.text, ENDINGS, &found), RAVINE_OK);
    cr_assert_str_eq(found, wanted.text);
    free(found);
    cr_assert_eq(path_find(&reading.context, NULL, origin.text, "a.b.stoch", &found), RAVINE_OK);
    cr_assert_str_eq(found, wanted.text);
    free(found);
    cr_assert(path_find(&reading.context, NULL, reading.folder.text, "b", &found) == RAVINE_OK &&
              !found);
}

Test(text, a_listing_reads_each_folder_once) {
    Listing listing = {0};
    char *found;
    Path first = scratch_write(&reading.folder, "a.MPS.xz", "");
    cr_assert_eq(path_find(&reading.context, &listing, first.text, "a.mps", &found), RAVINE_OK);
    cr_assert_str_eq(found, first.text);
    free(found);
    scratch_write(&reading.folder, "b.mps.gz", "");
    cr_assert_eq(path_find(&reading.context, &listing, first.text, "b.mps", &found), RAVINE_OK);
    cr_assert_null(found);
    listing_free(&listing);
}
