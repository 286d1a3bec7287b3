/* Parses a JSON file, and says where it is at fault. */
#include "blocks/formats/text/json_text.h"

#include <string.h>

static int load_source(JsonText *json, int megabytes) {
    Text *text = json->text;
    text->line_limit = (size_t)megabytes << 20;
    for (;;) {
        char *line;
        TRY(text_next(text, &line));
        if (!line)
            break;
        if (json->source.size + text->length > text->line_limit)
            return TEXT_FAIL(text, "the JSON is over the limit of %d MB", megabytes);
        bytes_put(&json->source, "\n", text->line > 1);
        bytes_put(&json->source, line, text->length);
    }
    bytes_put_text(&json->source, "");
    return bytes_check(text->context, &json->source);
}

int json_text_read(Text *text, int megabytes, JsonText *json) {
    json_error_t error;
    *json = (JsonText){.text = text};
    TRY(load_source(json, megabytes));
    json->object = json_loads((const char *)json->source.data,
                              JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &error);
    if (json_is_object(json->object))
        return RAVINE_OK;
    if (!json->object && (!error.text[0] || json_error_code(&error) == json_error_out_of_memory))
        return FAIL_MEMORY(text->context);
    text->line = json->object || error.line < 1 ? 1 : error.line;
    return TEXT_FAIL(text, "%s", json->object ? "expected a JSON object" : error.text);
}

void json_text_free(JsonText *json) {
    json_decref(json->object);
    bytes_free(&json->source);
    *json = (JsonText){0};
}

void json_text_point(JsonText *json, const char *key) {
    size_t length = strlen(key);
    long long line = 1;
    json->text->line = 1;
    for (const char *next = (const char *)json->source.data; *next; next++) {
        line += *next == '\n';
        if (*next == '"' && strncmp(next + 1, key, length) == 0 && next[length + 1] == '"') {
            json->text->line = line;
            return;
        }
    }
}
