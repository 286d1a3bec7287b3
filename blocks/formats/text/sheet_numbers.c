/* Numbers as a spreadsheet shows them: 1,250.5 and 1.250,5 and 1 250,5 and $1250.50. */
#include "blocks/formats/text/sheet.h"

#include "core/base/memory.h"

#include <stdio.h>
#include <string.h>

enum { GROUP = 3 };

typedef struct {
    const char *from, *to;
} Respelling;

/* Currency signs go, the minus sign is made plain, and any kind of space or apostrophe becomes _.
 */
static const Respelling SPELLINGS[] = {
    {"$", ""},         {"\xE2\x82\xAC", ""},  {"\xC2\xA3", ""}, {"\xE2\x88\x92", "-"}, {" ", "_"},
    {"\xC2\xA0", "_"}, {"\xE2\x80\xAF", "_"}, {"'", "_"},       {"\xE2\x80\x99", "_"}};

static size_t count_digits(const char *text) {
    return strspn(text, "0123456789");
}

/* False if the cell is too long for a number. */
static bool respell(const char *cell, char plain[SHEET_NUMBER_SIZE]) {
    int length = 0;
    while (*cell && length < SHEET_NUMBER_SIZE - 1) {
        char letter = *cell;
        size_t taken = 1;
        for (int k = 0; k < COUNT_OF(SPELLINGS) && !(letter >= ',' && letter <= '9'); k++) {
            if (strncmp(cell, SPELLINGS[k].from, strlen(SPELLINGS[k].from)) == 0) {
                letter = *SPELLINGS[k].to;
                taken = strlen(SPELLINGS[k].from);
                break;
            }
        }
        if (letter && (letter != '_' || length > 0))
            plain[length++] = letter;
        cell += taken;
    }
    while (length > 0 && plain[length - 1] == '_')
        length--;
    plain[length] = '\0';
    return !*cell;
}

/* Where the whole part ends if it is in groups, as in 12,345,678; otherwise NULL. */
static char *pass_groups(char *digits) {
    size_t first = count_digits(digits);
    char *end = digits + first, joint = *end;
    if (first == 0 || first > GROUP || *digits == '0' || !joint || !strchr(",._", joint))
        return NULL;
    while (*end == joint && count_digits(end + 1) == GROUP)
        end += GROUP + 1;
    return end > digits + first && (!*end || (*end != joint && strchr(",.", *end))) ? end : NULL;
}

static char *after_sign(char *plain) {
    return plain + (*plain == '-' || *plain == '+');
}

/* Whether the groups are one mark and three digits, which could as well be decimals. */
static bool in_doubt(const char *digits, const char *end) {
    const char *joint = digits + count_digits(digits);
    return !*end && *joint != '_' && end == joint + GROUP + 1;
}

bool sheet_is_number(const char *cell) {
    char plain[SHEET_NUMBER_SIZE] = "";
    if (!respell(cell, plain))
        return false;
    char *digits = after_sign(plain), *mark = digits + count_digits(digits);
    const char *end = pass_groups(digits);
    if (end)
        return !*end || !end[1 + count_digits(end + 1)];
    if (*mark == ',')
        *mark = '.';
    return text_is_number(plain);
}

char sheet_shown_mark(const char *cell) {
    char plain[SHEET_NUMBER_SIZE] = "";
    if (!strpbrk(cell, ",.") || !respell(cell, plain))
        return '\0';
    char *digits = after_sign(plain), *end = pass_groups(digits);
    const char *mark = digits + count_digits(digits);
    if (!end)
        return (*mark == '.' || *mark == ',') && count_digits(mark + 1) > 0 ? *mark : '\0';
    if (*end || *mark == '_' || in_doubt(digits, end))
        return *end;
    return *mark == '.' ? ',' : '.';
}

/* Where the numbers do not tell, a semicolon goes with a comma and any other with a point. The
 * opposite mark could be either, and gives 0. */
static char decide_mark(const Sheet *sheet, char joint) {
    char usual = sheet->separator == ';' ? ',' : '.';
    return sheet->mark ? sheet->mark : joint == usual ? usual : '\0';
}

int sheet_plain_number(const Sheet *sheet, const char *cell, char plain[SHEET_NUMBER_SIZE]) {
    if (!respell(cell, plain))
        return TEXT_FAIL(&sheet->text, "\"%.40s...\" is too long for a number", cell);
    char *digits = after_sign(plain), *end = pass_groups(digits);
    char *mark = digits + count_digits(digits), joint = *mark;
    if (end && in_doubt(digits, end)) {
        if (!decide_mark(sheet, joint))
            return TEXT_FAIL(&sheet->text,
                             "\"%s\" could have decimals or thousands: add a 0 to decimals, or "
                             "leave out the mark of thousands",
                             cell);
        end = decide_mark(sheet, joint) == joint ? NULL : end;
    }
    for (; end && mark < end; mark += GROUP, end--)
        memmove(mark, mark + 1, strlen(mark));
    if (*mark == ',')
        *mark = '.';
    if (!text_is_number(plain))
        snprintf(plain, SHEET_NUMBER_SIZE, "%s", cell);
    return RAVINE_OK;
}
