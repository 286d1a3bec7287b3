/* Writes the lines of free MPS, gzipped if the path ends in ".gz". Failures stick until the end. */
#ifndef BLOCKS_FORMATS_TEXT_CARD_WRITER_H
#define BLOCKS_FORMATS_TEXT_CARD_WRITER_H

#include "core/base/context.h"

typedef struct CardWriter CardWriter;

int card_writer_open(Context *context, const char *path, CardWriter **opened);

/* Puts the file in place if `code` is RAVINE_OK, and otherwise drops it. Frees the writer. */
int card_writer_finish(CardWriter *writer, int code);

void card_write_header(CardWriter *writer, const char *header);

/* The header goes out before the next data line, if one comes before another header. */
void card_offer_header(CardWriter *writer, const char *header);

/* `code` and `second` may be NULL, and `value` NaN, to leave them out. Numbers read back exactly.
 */
void card_write(CardWriter *writer, const char *code, const char *first, const char *second,
                double value);

#endif
