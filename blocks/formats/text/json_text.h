/* A JSON file, read through the one reader of text. */
#ifndef BLOCKS_FORMATS_TEXT_JSON_TEXT_H
#define BLOCKS_FORMATS_TEXT_JSON_TEXT_H

#include "blocks/formats/text/text.h"

#include <jansson.h>

typedef struct {
    Text *text;
    Bytes source; /* the file as UTF-8 */
    json_t *object;
} JsonText;

/* Reads all of `text`, which must be one object of at most `megabytes`. Whole numbers become reals.
 * The caller frees `json`, after a failure too. */
int json_text_read(Text *text, int megabytes, JsonText *json);
void json_text_free(JsonText *json);

/* Points the next message at the first line that has this key, as Jansson keeps no positions. It
 * searches the whole text. */
void json_text_point(JsonText *json, const char *key);

#endif
