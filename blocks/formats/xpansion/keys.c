/* Reads the keys of an Xpansion options file. */
#include "blocks/formats/xpansion/keys.h"

#include "core/base/memory.h"
#include "core/linalg/vector.h"

#include <string.h>

/* One slip of the pen is allowed in every so many letters. */
enum { LETTERS_A_SLIP = 5, KEY_SIZE = 32 };

static const struct {
    const char *key;
    const char *refusal; /* what the key does when it is true; NULL if it is obeyed */
} KEYS[] = {{"INPUTROOT", NULL},
            {"MASTER_NAME", NULL},
            {"MASTER_FORMULATION", NULL},
            {"PROBLEMS_FORMAT", NULL},
            {"RESUME", NULL},
            {"SLAVE_NUMBER", NULL},
            {"SLAVE_WEIGHT", NULL},
            {"SLAVE_WEIGHT_VALUE", NULL},
            {"STRUCTURE_FILE", NULL},
            {"DO_OUTER_LOOP", "adds an adequacy criterion"},
            {"MICRO_ITERATIONS", "adds rows to the subproblems"},
            {"MEMORY_OPTIMIZATION", "takes numbers for the subproblems"}};

json_t *key_value(JsonText *json, const char *key) {
    json_text_point(json, key);
    return json_object_get(json->object, key);
}

int key_text(JsonText *json, const char *key, const char *preset, const char **text) {
    json_t *value = key_value(json, key);
    *text = json_is_string(value) ? json_string_value(value) : preset;
    if (value && !json_is_string(value))
        return TEXT_FAIL(json->text, "%s must be a string", key);
    if (strpbrk(*text, "\r\n") || strlen(*text) > TEXT_NAME_LIMIT)
        return TEXT_FAIL(json->text, "%s must be one line of at most %d bytes", key,
                         TEXT_NAME_LIMIT);
    return RAVINE_OK;
}

/* Studies write 0 and 1 as well. */
int key_flag(JsonText *json, const char *key, bool *flag) {
    json_t *value = key_value(json, key);
    const char *word = json_is_string(value) ? json_string_value(value) : "";
    *flag = json_is_true(value) || json_number_value(value) != 0 || text_same(word, "true");
    if (!value || *flag || json_is_false(value) || json_is_null(value) || json_is_number(value) ||
        text_same(word, "false"))
        return RAVINE_OK;
    return TEXT_FAIL(json->text, "%s must be true or false", key);
}

/* Keeps a key's letters and digits, as capitals, and returns their number. */
static int bare_letters(const char *key, char letters[KEY_SIZE]) {
    int count = 0;
    for (; *key && count < KEY_SIZE; key++)
        if (text_is_digit(*key) || (text_upper(*key) >= 'A' && text_upper(*key) <= 'Z'))
            letters[count++] = text_upper(*key);
    return count;
}

/* The letters to add, drop, change or swap (the distance of Damerau and Levenshtein). */
static int count_slips(const char *key, const char *known) {
    char a[KEY_SIZE], b[KEY_SIZE];
    int m = bare_letters(key, a), n = bare_letters(known, b), slips[KEY_SIZE + 1][KEY_SIZE + 1];
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            int least = i + j;
            if (i > 0 && j > 0)
                least = smaller_int(slips[i - 1][j - 1] + (a[i - 1] != b[j - 1]),
                                    smaller_int(slips[i - 1][j], slips[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                least = smaller_int(least, slips[i - 2][j - 2] + 1);
            slips[i][j] = least;
        }
    return slips[m][n];
}

/* The known key that `key` is, or nearly is; or NULL. */
static const char *nearest_key(const char *key) {
    const char *nearest = NULL;
    for (int k = 0, least = KEY_SIZE; k < COUNT_OF(KEYS); k++) {
        int slips = count_slips(key, KEYS[k].key);
        if (slips < least && slips <= (int)strlen(KEYS[k].key) / LETTERS_A_SLIP) {
            least = slips;
            nearest = KEYS[k].key;
        }
    }
    return nearest;
}

static void warn_of_slips(JsonText *json) {
    for (void *item = json_object_iter(json->object); item && text_may_warn(json->text);
         item = json_object_iter_next(json->object, item)) {
        const char *key = json_object_iter_key(item), *nearest = nearest_key(key);
        if (!nearest || strcmp(key, nearest) == 0)
            continue;
        json_text_point(json, key);
        text_warn(json->text, "the key \"%.60s\" is ignored: is it meant to be %s?", key, nearest);
    }
}

int keys_check(JsonText *json) {
    warn_of_slips(json);
    for (int k = 0; k < COUNT_OF(KEYS); k++) {
        bool set = false;
        if (KEYS[k].refusal)
            TRY(key_flag(json, KEYS[k].key, &set));
        if (set)
            return TEXT_FAIL(json->text,
                             "%s is not supported: it %s from outside the MPS files; set it to "
                             "false to solve those alone",
                             KEYS[k].key, KEYS[k].refusal);
    }
    return RAVINE_OK;
}
