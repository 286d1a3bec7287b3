/* Formats the lines of free MPS, and sends them to a plain or packed file. */
#include "blocks/formats/text/card_writer.h"

#include "blocks/formats/text/packers.h"
#include "blocks/formats/text/text.h"
#include "core/base/memory.h"
#include "core/base/output.h"
#include "core/base/random.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

enum { NUMBER_SIZE = 32, REMEMBERED = 1 << 14, BUFFER_SIZE = 1 << 16 };

typedef struct {
    double value;
    char text[NUMBER_SIZE];
} Spelling;

struct CardWriter {
    Context *context;
    Output output;
    gzFile file;
    int failure; /* the errno of the first failed write, or 0 */
    const char *offered;
    size_t used;
    char buffer[BUFFER_SIZE];
    Spelling spellings[REMEMBERED]; /* blocks repeat their numbers, which are slow to print */
};

int card_writer_open(Context *context, const char *path, CardWriter **opened) {
    CardWriter *writer = NEW(CardWriter, 1);
    if (!writer)
        return FAIL_MEMORY(context);
    writer->context = context;
    int code = output_open(context, path, &writer->output);
    if (code != RAVINE_OK)
        return card_writer_finish(writer, code);
    const Packer *packer = packer_by_ending(path);
    bool gzipped = packer && strcmp(packer->name, "gzip") == 0;
    if (packer && !gzipped)
        log_warning(context, "%s is written as plain text: only the ending .gz packs it", path);
    int descriptor = dup(fileno(writer->output.file));
    if (descriptor < 0)
        return card_writer_finish(writer, FAIL(context, RAVINE_SYSTEM_ERROR, "%s: cannot write: %s",
                                               path, strerror(errno)));
    writer->file = gzdopen(descriptor, gzipped ? "wb1" : "wbT");
    if (!writer->file) {
        close(descriptor);
        return card_writer_finish(writer, FAIL_MEMORY(context));
    }
    *opened = writer;
    return RAVINE_OK;
}

static void note_failure(CardWriter *writer, int zlib_code) {
    if (zlib_code != Z_OK && writer->failure == 0)
        writer->failure = zlib_code == Z_MEM_ERROR ? ENOMEM : errno != 0 ? errno : EIO;
}

static void flush(CardWriter *writer) {
    int zlib_code = Z_OK;
    if (writer->failure == 0 && gzwrite(writer->file, writer->buffer, (unsigned)writer->used) == 0)
        gzerror(writer->file, &zlib_code);
    note_failure(writer, zlib_code);
    writer->used = 0;
}

int card_writer_finish(CardWriter *writer, int code) {
    if (writer->file) {
        flush(writer);
        note_failure(writer, gzclose(writer->file));
    }
    if (code == RAVINE_OK && writer->failure != 0)
        code = writer->failure == ENOMEM
                   ? FAIL_MEMORY(writer->context)
                   : FAIL(writer->context, RAVINE_SYSTEM_ERROR, "%s: cannot write: %s",
                          writer->output.path, strerror(writer->failure));
    code = output_finish(writer->context, &writer->output, code);
    free(writer);
    return code;
}

static void put(CardWriter *writer, const char *text) {
    for (; *text; text++) {
        if (writer->used == BUFFER_SIZE)
            flush(writer);
        writer->buffer[writer->used++] = *text;
    }
}

/* The locale may have any bytes for a decimal point. */
static void print_number(char *text, int digits, double value) {
    char local[NUMBER_SIZE];
    snprintf(local, sizeof local, "%.*g", digits, value);
    for (const char *next = local; *next; next++)
        if (strchr("0123456789+-e", *next))
            *text++ = *next;
        else if (next > local && text[-1] != '.')
            *text++ = '.';
    *text = '\0';
}

static const char *spell(CardWriter *writer, double value) {
    if (isinf(value))
        return value > 0 ? "1e30" : "-1e30";
    Spelling *spelling = &writer->spellings[hash_bytes(0, &value, sizeof value) % REMEMBERED];
    if (spelling->value == value && spelling->text[0])
        return spelling->text;
    print_number(spelling->text, 15, value);
    text_scan_number(spelling->text, &spelling->value);
    if (spelling->value != value)
        print_number(spelling->text, 17, value);
    spelling->value = value;
    return spelling->text;
}

void card_write_header(CardWriter *writer, const char *header) {
    writer->offered = NULL;
    put(writer, header);
    put(writer, "\n");
}

void card_offer_header(CardWriter *writer, const char *header) {
    writer->offered = header;
}

void card_write(CardWriter *writer, const char *code, const char *first, const char *second,
                double value) {
    if (writer->offered)
        card_write_header(writer, writer->offered);
    const char *fields[] = {code, first, second, isnan(value) ? NULL : spell(writer, value)};
    for (int i = 0; i < COUNT_OF(fields); i++)
        if (fields[i]) {
            put(writer, " ");
            put(writer, fields[i]);
        }
    put(writer, "\n");
}
