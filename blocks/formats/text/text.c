/* Lines, and the messages that point at them. */
#include "blocks/formats/text/text.h"

#include "blocks/formats/text/paths.h"
#include "blocks/formats/text/stream.h"
#include "core/base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WARNING_LIMIT = 10, WORD = sizeof(uint64_t) };

/* data[start .. end) is unread, and a word of newlines follows it to stop the scan. */
typedef struct TextBuffer {
    Stream *stream;
    char *data;
    int capacity;
    size_t start, end;
    bool exhausted, after_return;
    long long total;
    Bytes repaired;
} TextBuffer;

static void prefix_message(const Text *text, long long line) {
    context_set_message(text->context, "%s:%lld: %s", text->path, line, text->context->message);
}

int text_open(Context *context, const char *path, Text *text) {
    *text = (Text){.context = context,
                   .path = strdup(path_is_stdin(path) ? "standard input" : path),
                   .line_limit = TEXT_LINE_LIMIT,
                   .buffer = NEW(TextBuffer, 1)};
    int code = text->path && text->buffer ? stream_open(context, path, &text->buffer->stream)
                                          : FAIL_MEMORY(context);
    if (code != RAVINE_OK && code != RAVINE_NO_MEMORY)
        context_set_message(context, "%s: %s", text->path, context->message);
    if (code != RAVINE_OK)
        text_close(text);
    else
        context_note_input(context, path_is_stdin(path) ? "/dev/stdin" : path);
    return code;
}

void text_close(Text *text) {
    if (text->buffer) {
        stream_close(text->buffer->stream);
        bytes_free(&text->buffer->repaired);
        free(text->buffer->data);
    }
    free(text->buffer);
    free(text->path);
    *text = (Text){0};
}

/* Moves the unread text to the front and appends a chunk. */
static int refill(Text *text) {
    TextBuffer *buffer = text->buffer;
    if (buffer->start > 0)
        memmove(buffer->data, buffer->data + buffer->start, buffer->end - buffer->start);
    buffer->end -= buffer->start;
    buffer->start = 0;
    TRY(RESERVE(text->context, buffer->data, buffer->capacity,
                (ptrdiff_t)buffer->end + STREAM_CHUNK + WORD));
    size_t size = 0;
    int code = stream_read(buffer->stream, buffer->data + buffer->end, &size);
    if (code != RAVINE_OK && code != RAVINE_NO_MEMORY)
        prefix_message(text, text->line + 1);
    buffer->end += size;
    buffer->total += (long long)size;
    buffer->exhausted = size == 0;
    memset(buffer->data + buffer->end, '\n', WORD);
    log_progress(text->context, "reading %s: %lld MB", text->path, buffer->total >> 20);
    return code == RAVINE_OK ? context_heed_deadline(text->context) : code;
}

int text_preview(Text *text, size_t size, Text *preview) {
    TextBuffer *buffer = text->buffer;
    *preview = (Text){0};
    while (!buffer->exhausted && buffer->end - buffer->start <= size)
        TRY(refill(text));
    size_t unread = buffer->end - buffer->start;
    *preview = *text;
    preview->path = strdup(text->path);
    if (!(preview->buffer = NEW(TextBuffer, 1)))
        return FAIL_MEMORY(text->context);
    *preview->buffer =
        (TextBuffer){.data = duplicate(buffer->data + buffer->start, (ptrdiff_t)unread + WORD, 1),
                     .end = unread,
                     .exhausted = true,
                     .after_return = buffer->after_return};
    return preview->path && preview->buffer->data ? RAVINE_OK : FAIL_MEMORY(text->context);
}

bool text_is_buffered(const Text *text) {
    return text->buffer->exhausted;
}

/* The first line end or zero byte. Sets *foreign if a byte before it is not ASCII. */
static char *find_stop(char *next, bool *foreign) {
    const uint64_t ones = UINT64_MAX / 255;
    for (;; next++) {
        uint64_t word;
        for (;; next += WORD) {
            memcpy(&word, next, WORD);
            if (((word - ones * ('\r' + 1)) | word) & ones * 0x80)
                break;
        }
        while ((signed char)*next > '\r')
            next++;
        if (*next == '\n' || *next == '\r' || *next == '\0')
            return next;
        *foreign |= (signed char)*next < 0;
    }
}

/* The length of the valid UTF-8 sequence at `start`, or 0. */
static int utf8_length(const unsigned char *start) {
    unsigned lead = start[0];
    int length = lead < 0x80 ? 1 : lead < 0xC2 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    unsigned least = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    unsigned most = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    for (int i = 1; i < length; i++, least = 0x80, most = 0xBF)
        if (start[i] < least || start[i] > most)
            return 0;
    return lead <= 0xF4 ? length : 0;
}

static unsigned from_windows_1252(unsigned char byte) {
    static const unsigned short FROM_0X80[] = {
        0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? FROM_0X80[byte - 0x80] : byte;
}

/* Drops a byte-order mark, reads each byte that is not UTF-8 as Windows-1252, and makes a plain
 * space of the no-break one that text copied from a web page has. */
static int repair(Text *text, char **line) {
    Bytes *repaired = &text->buffer->repaired;
    bytes_clear(repaired);
    char *out = bytes_extend(repaired, 3 * text->length + 1);
    if (!out)
        return FAIL_MEMORY(text->context);
    const unsigned char *next = (const unsigned char *)*line;
    if (strncmp(*line, "\xEF\xBB\xBF", 3) == 0)
        next += 3;
    for (*line = out; *next;) {
        int length = utf8_length(next);
        if (length == 0)
            out += utf8_encode(from_windows_1252(*next++), out);
        while (length-- > 0)
            *out++ = (char)*next++;
        if (out - *line >= 2 && memcmp(out - 2, "\xC2\xA0", 2) == 0) {
            out--;
            out[-1] = ' ';
        }
    }
    *out = '\0';
    text->length = (size_t)(out - *line);
    return RAVINE_OK;
}

/* Reads on until the buffer holds the whole next line, and finds its length. */
static int measure_line(Text *text, size_t *length, bool *foreign) {
    TextBuffer *buffer = text->buffer;
    for (*length = 0;;) {
        if (buffer->start + *length == buffer->end && !buffer->exhausted)
            TRY(refill(text));
        if (buffer->after_return && buffer->start < buffer->end)
            buffer->start += buffer->data[buffer->start] == '\n';
        buffer->after_return = false;
        char *start = buffer->data + buffer->start;
        *length = (size_t)(find_stop(start + *length, foreign) - start);
        if (*length > text->line_limit) {
            text->line++;
            return TEXT_FAIL(text, "the line is over the limit of %zu MB", text->line_limit >> 20);
        }
        if (buffer->start + *length < buffer->end || buffer->exhausted)
            return RAVINE_OK;
    }
}

int text_next(Text *text, char **line) {
    TextBuffer *buffer = text->buffer;
    bool foreign = false;
    *line = NULL;
    TRY(measure_line(text, &text->length, &foreign));
    if (buffer->start == buffer->end)
        return RAVINE_OK;
    text->line++;
    char *start = buffer->data + buffer->start, *stop = start + text->length;
    if (*stop == '\0')
        return TEXT_FAIL(text, "a zero byte: this is not a text file");
    buffer->after_return = *stop == '\r';
    buffer->start += text->length + (buffer->start + text->length < buffer->end);
    *stop = '\0';
    *line = start;
    text->ascii = !foreign;
    return foreign ? repair(text, line) : RAVINE_OK;
}

void text_set_message(const Text *text, const char *format, ...) {
    char cause[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    context_set_message(text->context, "%s", cause);
    prefix_message(text, text->line > 0 ? text->line : 1);
}

bool text_may_warn(const Text *text) {
    return text->warnings <= WARNING_LIMIT;
}

void text_warn_at(Text *text, long long line, const char *format, ...) {
    if (!text_may_warn(text))
        return;
    char cause[MESSAGE_SIZE] = "further warnings about this file are not shown";
    va_list arguments;
    va_start(arguments, format);
    if (text->warnings++ < WARNING_LIMIT)
        vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    log_warning(text->context, "%s:%lld: %s", text->path, line > 0 ? line : 1, cause);
}
