/* Words, keywords and names. */
#include "blocks/formats/text/text.h"

#include <stdio.h>
#include <string.h>

char *text_trim(char *line) {
    for (size_t end = strlen(line); end > 0 && text_is_blank(line[end - 1]); end--)
        line[end - 1] = '\0';
    while (text_is_blank(*line))
        line++;
    return line;
}

char *text_word(char **rest) {
    char *next = *rest;
    while (text_is_blank(*next))
        next++;
    char *word = *next ? next : NULL;
    while ((unsigned char)*next > ' ')
        next++;
    if (*next)
        *next++ = '\0';
    *rest = next;
    return word;
}

int text_split(char *line, char **fields, int most) {
    for (int count = 0;; count++) {
        char *word = text_word(&line);
        if (!word || count == most)
            return count + (word != NULL);
        fields[count] = word;
    }
}

bool text_same(const char *word, const char *keyword) {
    for (; text_upper(*word) == text_upper(*keyword); word++, keyword++)
        if (!*word)
            return true;
    return false;
}

int text_choose(const char *word, const char *const *keywords) {
    const int case_bit = 'a' - 'A', first = *word | case_bit;
    for (int i = 0; keywords[i]; i++)
        if ((*keywords[i] | case_bit) == first && text_same(word, keywords[i]))
            return i;
    return -1;
}

int text_add_name(const Text *text, Names *names, const char *what, const char *name) {
    if (strlen(name) > TEXT_NAME_LIMIT)
        return TEXT_FAIL(text, "a %s name is over the limit of %d bytes", what, TEXT_NAME_LIMIT);
    if (names_find(names, name) >= 0)
        return TEXT_FAIL(text, "the %s name \"%s\" is repeated", what, name);
    return names_add(text->context, names, name);
}

NameList text_list_names(const Names *names, int first) {
    enum { MOST_SHOWN = 6, LONGEST_SHOWN = 70 };
    NameList list = {""};
    int length = 0, k = first;
    for (; k < names->count && k < first + MOST_SHOWN; k++) {
        const char *joint = k == first ? "" : k == names->count - 1 ? " and " : ", ";
        length += snprintf(list.text + length, sizeof list.text - (size_t)length, "%s\"%.*s\"",
                           joint, LONGEST_SHOWN, names_get(names, k));
    }
    if (k < names->count)
        snprintf(list.text + length, sizeof list.text - (size_t)length, " and %d more",
                 names->count - k);
    return list;
}
