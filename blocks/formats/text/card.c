/* Splits a line of MPS or SMPS into its fields. */
#include "blocks/formats/text/card.h"

#include <string.h>

/* The six areas of the fixed layout by character position, with "." where it has a blank. Numbers
 * may run on into the gap after them. */
static const char LAYOUT[] =
    ".00.11111111..22222222..33333333333333.44444444..55555555555555555555";
enum { CODE, FIRST_NAME, SECOND_NAME, FIRST_NUMBER, THIRD_NAME, SECOND_NUMBER };

/* Whether the eight bytes from `start` hold more than one word. */
static bool has_two_words(const char *line, size_t length, size_t start) {
    const uint64_t ones = UINT64_MAX / 255;
    uint64_t bytes = 0;
    if (start + sizeof bytes <= length)
        memcpy(&bytes, line + start, sizeof bytes);
    else if (start < length)
        memcpy(&bytes, line + start, length - start);
    uint64_t letters = (bytes + ones * (0x7F - ' ')) & ones * 0x80;
    uint64_t edges = letters & ~(letters << 8);
    return (edges & (edges - 1)) != 0;
}

/* A quick test that spares most lines the next one. */
static bool may_have_fixed_blanks(const Text *text, const char *line) {
    enum { FIRST_NAME_START = 4, SECOND_NAME_START = 14, THIRD_NAME_START = 39 };
    return !text->ascii || has_two_words(line, text->length, FIRST_NAME_START) ||
           has_two_words(line, text->length, SECOND_NAME_START) ||
           has_two_words(line, text->length, THIRD_NAME_START);
}

/* Whether the line fits the fixed layout and has a blank inside a name, and nowhere else. */
static bool has_fixed_blanks(const char *line) {
    bool found = false;
    char last_area = '.';
    for (int position = 0; *line; line++) {
        if ((*line & 0xC0) == 0x80)
            continue; /* the rest of a UTF-8 character */
        char area = LAYOUT[position];
        position += area != '\0';
        if (*line == ' ')
            continue;
        if (area == '.' || area == '\0' || text_is_blank(*line))
            return false;
        if (area == last_area && line[-1] == ' ') {
            if (area == '0' + FIRST_NUMBER || area == '0' + SECOND_NUMBER)
                return false;
            found = true;
        }
        last_area = area;
    }
    return found;
}

static void cut_areas(const char *line, Card *card) {
    int length[CARD_AREAS] = {0}, used[CARD_AREAS] = {0};
    for (int position = -1; *line; line++) {
        position += (*line & 0xC0) != 0x80;
        if (position < 0 || !LAYOUT[position])
            break;
        int area = LAYOUT[position] - '0';
        if (area < 0 || (*line == ' ' && length[area] == 0) || length[area] + 1 == CARD_AREA_SIZE)
            continue;
        card->area[area][length[area]++] = *line;
        if (*line != ' ')
            used[area] = length[area];
    }
    for (int area = 0; area < CARD_AREAS; area++)
        card->area[area][used[area]] = '\0';
}

/* A short line in free layout can fit inside one area, but then leaves needed ones empty. */
static bool areas_suit(const Card *card, CardForm form, const Names *columns) {
    static const char *const WITHOUT_VALUE[] = {"FR", "MI", "PL", "BV", NULL};
    const char *second = card->area[SECOND_NAME], *number = card->area[FIRST_NUMBER];
    if (form == CARD_NAME)
        return *card->area[CODE] && !*second && !*number;
    if (form == CARD_NAMES)
        return *second && names_find(columns, card->area[FIRST_NAME]) >= 0;
    if (form == CARD_CHANCE && !*card->area[THIRD_NAME] && !*card->area[SECOND_NUMBER])
        return false;
    if (text_choose(card->area[CODE], WITHOUT_VALUE) >= 0)
        return names_find(columns, second) >= 0;
    return *second && text_is_number(number);
}

static bool split_fixed(const char *line, CardForm form, const Names *columns, Card *card) {
    if (!has_fixed_blanks(line))
        return false;
    cut_areas(line, card);
    if (!areas_suit(card, form, columns))
        return false;
    for (int area = 0; area < CARD_AREAS; area++)
        if (*card->area[area])
            card->field[card->count++] = card->area[area];
    return true;
}

/* A "$" on its own starts a comment. */
static void split_free(char *line, Card *card) {
    card->count = text_split(line, card->field, CARD_FIELDS);
    for (int i = 0; i < card->count && i < CARD_FIELDS; i++)
        if (card->field[i][0] == '$' && !card->field[i][1])
            card->count = i;
}

void card_split(const Text *text, char *line, CardForm form, const Names *columns, Card *card) {
    card->count = 0;
    card->indented = text_is_blank(*line);
    if (*line == '*')
        return;
    if (form == CARD_FREE || !may_have_fixed_blanks(text, line) ||
        !split_fixed(line, form, columns, card))
        split_free(line, card);
    if (card->count > 0 && card->field[0][0] == '*' && !card->field[0][1])
        card->count = 0; /* an indented comment */
}

int card_next(Text *text, CardForm form, const Names *columns, Card *card) {
    for (card->count = 0; card->count == 0;) {
        char *line;
        TRY(text_next(text, &line));
        if (!line)
            break;
        if (text->line == 1 && text_same(line, "*SENSE:Maximize")) /* as PuLP writes it */
            text_warn(text, "a comment does not set the sense: use OBJSENSE or --maximize");
        card_split(text, line, form, columns, card);
    }
    return RAVINE_OK;
}

int card_finish(Text *text, const char *const *sections) {
    for (bool warned = false;;) {
        Card card;
        TRY(card_next(text, CARD_FREE, NULL, &card));
        if (card.count == 0)
            return RAVINE_OK;
        if (text_same(card.field[0], "ENDATA"))
            continue;
        if (sections && text_choose(card.field[0], sections) >= 0)
            return TEXT_FAIL(text, "%s comes after ENDATA", card.field[0]);
        if (!warned)
            text_warn(text, "the text after ENDATA is ignored");
        warned = true;
    }
}
