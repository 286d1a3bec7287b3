/* Sets and reads options by name, as the option table describes them. */
#include "core/base/options.h"

#include <ctype.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char SOLVE_GROUPS[] = "model method stopping output restart ralg";

/* The position of the first `length` characters of `word` in a list, or -1. */
static int find_word(const char *list, const char *word, size_t length) {
    for (int position = 0; *list; position++) {
        size_t size = strcspn(list, "| ");
        if (size == length && strncmp(list, word, length) == 0)
            return position;
        list += size + (list[size] != '\0');
    }
    return -1;
}

/* The position in `groups` of the first one that `row` belongs to, or -1. */
static int find_group(const OptionRow *row, const char *groups) {
    for (int position = 0; *groups; position++) {
        size_t size = strcspn(groups, " ");
        if (find_word(row->groups, groups, size) >= 0)
            return position;
        groups += size + (groups[size] != '\0');
    }
    return -1;
}

static const OptionRow *find_row(const char *name, size_t length) {
    for (const OptionRow *row = option_table(); row->name; row++)
        if (find_word(row->name, name, length) == 0)
            return row;
    return NULL;
}

static void *field(Options *options, const OptionRow *row) {
    return (char *)options + row->offset;
}

/* Options have a decimal point, whatever the caller's locale. Returns that locale, or 0 if the C
 * locale cannot be had, which leaves it in force. */
static locale_t enter_c_locale(void) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : plain;
}

static void leave_c_locale(locale_t callers) {
    if (callers)
        freelocale(uselocale(callers));
}

static int set_number(Options *options, const OptionRow *row, const char *value) {
    bool integer = row->type == OPTION_INTEGER;
    double number = integer ? -1 : NAN;
    if (!isalpha((unsigned char)*value) || strcmp(value, row->preset) != 0) {
        char *end;
        locale_t callers = enter_c_locale();
        number = strtod(value, &end);
        leave_c_locale(callers);
        if (end == value || *end || !(number >= row->least && number <= row->most) ||
            (integer && number != floor(number)))
            return FAIL(options->context, RAVINE_BAD_INPUT,
                        "--%s takes %s from %.10g to %.10g, not '%s'", row->name,
                        integer ? "a whole number" : "a number", row->least, row->most, value);
    }
    if (integer)
        *(int *)field(options, row) = (int)number;
    else
        *(double *)field(options, row) = number;
    return RAVINE_OK;
}

static int set_choice(Options *options, const OptionRow *row, const char *value) {
    const char *choices = row->type == OPTION_SWITCH ? "off|on" : row->argument;
    int position = find_word(choices, value, strlen(value));
    if (position < 0)
        return FAIL(options->context, RAVINE_BAD_INPUT, "--%s takes %s, not '%s'", row->name,
                    choices, value);
    if (row->type == OPTION_SWITCH)
        *(bool *)field(options, row) = position == 1;
    else
        *(int *)field(options, row) = position;
    return RAVINE_OK;
}

/* The empty text unsets the option. */
static int set_text(Options *options, const OptionRow *row, const char *value) {
    char **text = field(options, row), *copy = *value ? strdup(value) : NULL;
    if (*value && !copy)
        return FAIL_MEMORY(options->context);
    free(*text);
    *text = copy;
    return RAVINE_OK;
}

static int set_value(Options *options, const OptionRow *row, const char *value) {
    if (row->type == OPTION_TEXT)
        return set_text(options, row, value);
    if (row->type == OPTION_SWITCH || row->type == OPTION_CHOICE)
        return set_choice(options, row, value);
    return set_number(options, row, value);
}

static const char *show_number(Options *options, const OptionRow *row, double number) {
    if (isnan(number))
        return row->preset;
    locale_t callers = enter_c_locale();
    snprintf(options->shown, sizeof options->shown, "%.15g", number);
    leave_c_locale(callers);
    return options->shown;
}

static const char *show_value(Options *options, const OptionRow *row) {
    const void *value = field(options, row);
    if (row->type == OPTION_TEXT)
        return *(char *const *)value ? *(char *const *)value : "";
    if (row->type == OPTION_SWITCH)
        return *(const bool *)value ? "on" : "off";
    if (row->type == OPTION_NUMBER)
        return show_number(options, row, *(const double *)value);
    int number = *(const int *)value;
    if (row->type == OPTION_INTEGER)
        return show_number(options, row, number < 0 ? NAN : (double)number);
    const char *choice = row->argument;
    for (; number > 0; number--)
        choice += strcspn(choice, "|") + 1;
    snprintf(options->shown, sizeof options->shown, "%.*s", (int)strcspn(choice, "|"), choice);
    return options->shown;
}

void options_init(Options *options, Context *context) {
    *options = (Options){.context = context};
    for (const OptionRow *row = option_table(); row->name; row++)
        if (row->preset)
            set_value(options, row, row->preset);
}

void options_free(Options *options) {
    for (const OptionRow *row = option_table(); row->name; row++)
        if (row->type == OPTION_TEXT)
            set_text(options, row, "");
}

int ravine_options_set(ravine_options *options, const char *name, const char *value) {
    const OptionRow *row = name ? find_row(name, strlen(name)) : NULL;
    if (!row)
        return FAIL(options->context, RAVINE_BAD_INPUT, "unknown option '%s'", name ? name : "");
    return set_value(options, row, value ? value : "");
}

const char *ravine_options_get(ravine_options *options, const char *name) {
    const OptionRow *row = name ? find_row(name, strlen(name)) : NULL;
    return row ? show_value(options, row) : NULL;
}

/* Sets the option at argv[*at], and moves *at to the last word that it used. */
static int parse_flag(Options *options, const char *groups, int argc, char **argv, int *at) {
    const char *name = argv[*at] + 2;
    size_t length = strcspn(name, "=");
    const OptionRow *row = find_row(name, length);
    if (!row || find_group(row, groups) < 0)
        return FAIL(options->context, RAVINE_BAD_INPUT, "%s --%.*s; --help lists the options",
                    row ? "this command does not take" : "unknown option", (int)length, name);
    if (name[length] == '=')
        return set_value(options, row, name + length + 1);
    if (row->type == OPTION_SWITCH)
        return set_value(options, row, "on");
    if (*at + 1 == argc || strncmp(argv[*at + 1], "--", 2) == 0)
        return FAIL(options->context, RAVINE_BAD_INPUT, "--%s needs a value: %s", row->name,
                    row->argument);
    return set_value(options, row, argv[++*at]);
}

int ravine_options_parse(ravine_options *options, const char *groups, int *argc, char **argv) {
    int kept = *argc > 0 ? 1 : 0;
    bool flags = true;
    for (int at = 1; at < *argc; at++) {
        if (!flags || strncmp(argv[at], "--", 2) != 0)
            argv[kept++] = argv[at];
        else if (argv[at][2] == '\0')
            flags = false;
        else
            TRY(parse_flag(options, groups ? groups : SOLVE_GROUPS, *argc, argv, &at));
    }
    if (kept < *argc)
        argv[kept] = NULL;
    *argc = kept;
    return RAVINE_OK;
}

static void print_row(const OptionRow *row, ravine_log_function *print, void *data) {
    char flag[80], preset[40] = "", line[MESSAGE_SIZE];
    snprintf(flag, sizeof flag, "--%s %s", row->name, row->argument);
    if (row->preset && row->type != OPTION_SWITCH && strcmp(row->preset, "none") != 0)
        snprintf(preset, sizeof preset, " (default %s)", row->preset);
    snprintf(line, sizeof line, "  %-30s %s%s", flag, row->help, preset);
    print(data, RAVINE_LOG_INFO, line);
}

void ravine_options_help(const char *groups, ravine_log_function *print, void *data) {
    groups = groups ? groups : SOLVE_GROUPS;
    const char *group = groups;
    for (int position = 0; *group; position++) {
        char title[80];
        size_t size = strcspn(group, " ");
        snprintf(title, sizeof title, "Options (%.*s):", (int)size, group);
        print(data, RAVINE_LOG_INFO, "");
        print(data, RAVINE_LOG_INFO, title);
        for (const OptionRow *row = option_table(); row->name; row++)
            if (find_group(row, groups) == position)
                print_row(row, print, data);
        group += size + (group[size] != '\0');
    }
}

void options_log_changes(Options *options, const char *groups) {
    Options defaults;
    options_init(&defaults, options->context);
    char line[MESSAGE_SIZE] = "";
    for (const OptionRow *row = option_table(); row->name; row++) {
        const char *value = show_value(options, row);
        size_t used = strlen(line);
        if (find_group(row, groups) >= 0 && strcmp(value, show_value(&defaults, row)) != 0)
            snprintf(line + used, sizeof line - used, "%s%s %s", used ? ", " : "", row->name,
                     value);
    }
    if (*line)
        log_info(options->context, "Options: %s", line);
}
