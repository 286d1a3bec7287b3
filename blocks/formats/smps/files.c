/* Finds the three files from any one of them, or from a list. */
#include "blocks/formats/smps/smps.h"

#include "blocks/formats/smps/problem.h"
#include "blocks/formats/text/paths.h"
#include "blocks/formats/text/text.h"

#include <stdlib.h>
#include <string.h>

enum { CORE, TIME, STOCH, PARTS };

static const char *const LIST_ENDINGS[] = {"smps", NULL};
static const char *const SHARED_ENDINGS[] = {"mps", "qps", NULL};
static const char *const OWN_CORE_ENDINGS[] = {"cor", "core", NULL};
static const char *const ENDINGS[PARTS][5] = {
    {"cor", "core", "mps", "qps", NULL}, {"tim", "time", NULL}, {"sto", "stoc", "stoch", NULL}};
static const char *const PART_NAMES[PARTS] = {"core", "time", "stoch"};

static int part_by_ending(const char *path) {
    for (int part = CORE; part < PARTS; part++)
        if (path_has_ending(path, ENDINGS[part]))
            return part;
    return -1;
}

static int has_companion(Context *context, const char *path, const char *const *endings,
                         bool *has) {
    char *found;
    TRY(path_companion(context, path, endings, &found));
    *has = found != NULL;
    free(found);
    return RAVINE_OK;
}

int recognise_smps(Context *context, const char *path, bool *recognised) {
    *recognised = path_has_ending(path, LIST_ENDINGS) || part_by_ending(path) >= 0;
    if (!path_has_ending(path, SHARED_ENDINGS))
        return RAVINE_OK;
    bool other_core = false;
    TRY(has_companion(context, path, ENDINGS[TIME], recognised));
    if (!*recognised)
        TRY(has_companion(context, path, ENDINGS[STOCH], recognised));
    if (*recognised)
        TRY(has_companion(context, path, OWN_CORE_ENDINGS, &other_core));
    *recognised &= !other_core;
    return RAVINE_OK;
}

/* A name with another ending stands for the first part that is still missing. */
static int take_listed(Text *text, const char *name, char **paths[PARTS]) {
    int part = part_by_ending(name);
    for (int missing = CORE; missing < PARTS && part < 0; missing++)
        part = *paths[missing] ? -1 : missing;
    if (part < 0 || *paths[part])
        return TEXT_FAIL(text, "\"%s\" is one file too many: list a core, a time and a stoch file",
                         name);
    TRY(path_find(text->context, NULL, text->path, name, paths[part]));
    return *paths[part] ? RAVINE_OK
                        : TEXT_FAIL(text, "the %s file \"%s\" is missing", PART_NAMES[part], name);
}

static int read_list(Text *text, char **paths[PARTS]) {
    for (char *line;;) {
        TRY(text_next(text, &line));
        if (!line)
            break;
        line = text_trim(line);
        if (*line && *line != '*' && *line != '#')
            TRY(take_listed(text, line, paths));
    }
    for (int part = CORE; part < PARTS; part++)
        if (!*paths[part])
            return TEXT_FAIL(text, "the list names no %s file", PART_NAMES[part]);
    return RAVINE_OK;
}

static int find_beside(const Text *text, char **paths[PARTS]) {
    for (int part = CORE; part < PARTS; part++) {
        if (part != part_by_ending(text->path))
            TRY(path_companion(text->context, text->path, ENDINGS[part], paths[part]));
        else if (!(*paths[part] = strdup(text->path)))
            return FAIL_MEMORY(text->context);
        if (!*paths[part])
            return TEXT_FAIL(text, "the %s file is missing: none of this name ends in .%s",
                             PART_NAMES[part], ENDINGS[part][0]);
    }
    return RAVINE_OK;
}

int smps_find_files(SmpsProblem *problem, const char *path) {
    char **paths[PARTS] = {&problem->core_path, &problem->time_path, &problem->stoch_path};
    Text text;
    TRY(text_open(problem->context, path, &text));
    int code =
        path_has_ending(path, LIST_ENDINGS) ? read_list(&text, paths) : find_beside(&text, paths);
    text_close(&text);
    return code;
}
