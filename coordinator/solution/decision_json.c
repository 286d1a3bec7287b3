/* A decision in JSON: the result of a solve, or an object of names and values. */
#include "coordinator/solution/decision.h"

#include "blocks/formats/text/json_text.h"

/* A result has two numbers for each block. */
enum { RESULT_MEGABYTES = 1024 };

/* pandas wraps the values of a data frame in an object of its columns. */
static json_t *find_values(JsonText *json) {
    json_t *linking = json_object_get(json->object, "linking");
    json_t *first = json_object_iter_value(json_object_iter(json->object));
    if (linking && !json_is_number(linking))
        return linking;
    return json_object_size(json->object) == 1 && json_is_object(first) ? first : json->object;
}

static int take_values(Decision *decision, JsonText *json) {
    json_t *values = find_values(json);
    for (void *item = json_object_iter(values); item; item = json_object_iter_next(values, item)) {
        const char *name = json_object_iter_key(item);
        json_t *value = json_object_iter_value(item);
        int j = names_find(decision->names, name);
        if (j < 0 || !(json_is_number(value) || json_is_null(value))) {
            json_text_point(json, name);
            return j < 0 ? decision_refuse_name(json->text, name)
                         : TEXT_FAIL(json->text, "the value of '%s' is not a number", name);
        }
        if (json_is_number(value)) {
            decision->x[j] = json_number_value(value);
            decision->first_line = 1;
        }
    }
    return RAVINE_OK;
}

int decision_read_json(Decision *decision, Text *text) {
    JsonText json;
    int code = json_text_read(text, RESULT_MEGABYTES, &json);
    if (code == RAVINE_OK)
        code = take_values(decision, &json);
    json_text_free(&json);
    return code;
}
