/* Turns numbers and names into JSON values, and writes a document. */
#include "core/base/document.h"

#include "core/base/memory.h"
#include "core/base/output.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

json_t *document_number(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

static json_t *from_latin1(const char *text) {
    char *wide = allocate((ptrdiff_t)strlen(text) + 1, 2), *end = wide;
    if (!wide)
        return NULL;
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        if (*at >= 0x80)
            *end++ = (char)(0xC0 | *at >> 6);
        *end++ = (char)(*at >= 0x80 ? 0x80 | (*at & 0x3F) : *at);
    }
    json_t *string = json_string(wide);
    free(wide);
    return string;
}

json_t *document_text(const char *text) {
    if (!text)
        return json_null();
    json_error_t error;
    json_t *string = json_pack_ex(&error, 0, "s", text);
    if (!string && json_error_code(&error) == json_error_invalid_utf8)
        return from_latin1(text);
    return string;
}

bool document_set(json_t *object, const char *key, json_t *value) {
    json_t *name = document_text(key);
    bool stored = json_object_set_new(object, json_string_value(name), value) == 0;
    json_decref(name);
    return stored;
}

int document_write(Context *context, const char *path, json_t *document) {
    Output output;
    int code = document ? output_open(context, path, &output) : FAIL_MEMORY(context);
    if (code == RAVINE_OK) {
        /* A failed write is left for output_finish, which knows its cause. */
        if (json_dumpf(document, output.file, JSON_INDENT(2)) != 0 && !ferror(output.file))
            code = FAIL_MEMORY(context);
        fputc('\n', output.file);
        code = output_finish(context, &output, code);
    }
    json_decref(document);
    return code;
}
