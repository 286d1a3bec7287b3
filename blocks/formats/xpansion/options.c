/* Finds a study's files, and reads its options file. */
#include "blocks/formats/program/content.h"
#include "blocks/formats/text/paths.h"
#include "blocks/formats/xpansion/keys.h"
#include "blocks/formats/xpansion/study.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Real options files have under a thousand bytes. */
enum { OPTIONS_MEGABYTES = 1 };

static const char MASTER[] = "master", STRUCTURE[] = "structure.txt";

static int copy_text(Context *context, const char *text, char **copy) {
    *copy = strdup(text);
    return *copy ? RAVINE_OK : FAIL_MEMORY(context);
}

static int find_file(JsonText *json, const char *root, const char *name, char **found) {
    TRY(path_find(json->text->context, NULL, root, name, found));
    return *found ? RAVINE_OK : TEXT_FAIL(json->text, "cannot find the file \"%s\"", name);
}

/* Xpansion writes an absolute path here, which is wrong once the study has been copied. */
static int find_root(JsonText *json, StudyOptions *options) {
    const char *name;
    TRY(key_text(json, "INPUTROOT", ".", &name));
    if (*name && strcmp(name, ".") != 0) {
        TRY(path_find(json->text->context, NULL, json->text->path, name, &options->root));
        if (options->root)
            return RAVINE_OK;
        text_warn(json->text, "there is no folder \"%s\"; looking beside this file", name);
    }
    return copy_text(json->text->context, json->text->path, &options->root);
}

static int find_weights(JsonText *json, const char *name, StudyOptions *options) {
    TRY(path_find(json->text->context, NULL, options->root, name, &options->weights));
    if (options->weights)
        return RAVINE_OK;
    return TEXT_FAIL(json->text,
                     "cannot find the file \"%s\"; SLAVE_WEIGHT is CONSTANT, UNIFORM or a file",
                     name);
}

static int read_weight(JsonText *json, StudyOptions *options) {
    const char *rule;
    TRY(key_text(json, "SLAVE_WEIGHT", "CONSTANT", &rule));
    options->uniform = text_same(rule, "UNIFORM");
    if (options->uniform)
        return RAVINE_OK;
    if (!text_same(rule, "CONSTANT"))
        return find_weights(json, rule, options);
    json_t *value = key_value(json, "SLAVE_WEIGHT_VALUE");
    double divisor = value ? json_number_value(value) : 1;
    if (!(divisor > 0) || !isfinite(1 / divisor))
        return TEXT_FAIL(json->text, "SLAVE_WEIGHT_VALUE must be a positive number");
    options->weight = 1 / divisor;
    return RAVINE_OK;
}

/* Xpansion's other formats are a solver's own, and it falls back on MPS for solvers with none. */
static int refuse_missing_master(JsonText *json, const char *file) {
    const char *format;
    TRY(key_text(json, "PROBLEMS_FORMAT", "MPS", &format));
    if (!text_same(format, "MPS"))
        return TEXT_FAIL(json->text,
                         "PROBLEMS_FORMAT is %s, and there is no \"%s\": only MPS is read", format,
                         file);
    json_text_point(json, "MASTER_NAME");
    return TEXT_FAIL(json->text, "cannot find the file \"%s\"", file);
}

/* Looks for the file now, while a message can point at the key. */
static int read_master(JsonText *json, StudyOptions *options) {
    const char *name;
    char file[TEXT_NAME_LIMIT + sizeof ".mps"], *found;
    TRY(key_text(json, "MASTER_NAME", MASTER, &name));
    snprintf(file, sizeof file, "%s%s", name,
             path_has_ending(name, (const char *const[]){"mps", NULL}) ? "" : ".mps");
    TRY(path_find(json->text->context, NULL, options->root, file, &found));
    if (!found)
        return refuse_missing_master(json, file);
    free(found);
    return copy_text(json->text->context, name, &options->master);
}

static int read_variant(JsonText *json, StudyOptions *options) {
    const char *formulation;
    TRY(key_text(json, "MASTER_FORMULATION", "integer", &formulation));
    options->relaxed = text_same(formulation, "relaxed");
    if (!options->relaxed && !text_same(formulation, "integer"))
        return TEXT_FAIL(json->text, "MASTER_FORMULATION must be integer or relaxed");
    if (options->relaxed)
        log_info(json->text->context, "MASTER_FORMULATION relaxes any integers of the master");
    json_t *used = key_value(json, "SLAVE_NUMBER");
    if (used && !json_is_number(used))
        return TEXT_FAIL(json->text, "SLAVE_NUMBER must be a number");
    options->most_used = json_number_value(used);
    return key_flag(json, "RESUME", &options->resumed);
}

static int read_keys(JsonText *json, StudyOptions *options) {
    const char *name;
    TRY(keys_check(json));
    TRY(read_variant(json, options));
    TRY(find_root(json, options));
    TRY(read_master(json, options));
    TRY(key_text(json, "STRUCTURE_FILE", STRUCTURE, &name));
    TRY(find_file(json, options->root, name, &options->structure));
    return read_weight(json, options);
}

static int read_options_file(Text *text, StudyOptions *options) {
    JsonText json;
    int code = json_text_read(text, OPTIONS_MEGABYTES, &json);
    if (code == RAVINE_OK)
        code = read_keys(&json, options);
    json_text_free(&json);
    return code;
}

static int find_first(Context *context, const char *origin, const char *const *names,
                      char **found) {
    for (*found = NULL; *names && !*found; names++)
        TRY(path_find(context, NULL, origin, *names, found));
    return RAVINE_OK;
}

static int take_defaults(Context *context, const char *structure, StudyOptions *options) {
    char *unused;
    TRY(find_first(context, structure,
                   (const char *const[]){"options.json", "options_default.json", NULL}, &unused));
    if (unused)
        log_warning(context, "%s:1: every weight is 1; name %s to use the study's own", structure,
                    unused);
    else
        log_info(context, "No options file: every weight is 1");
    free(unused);
    options->weight = 1;
    TRY(copy_text(context, structure, &options->root));
    TRY(copy_text(context, structure, &options->structure));
    return copy_text(context, MASTER, &options->master);
}

static int read_file(Context *context, const char *path, StudyOptions *options) {
    Text text;
    Content content;
    TRY(text_open(context, path, &text));
    int code = content_recognise(&text, &content);
    if (code == RAVINE_OK)
        code = content == CONTENT_JSON ? read_options_file(&text, options)
                                       : take_defaults(context, path, options);
    text_close(&text);
    return code;
}

int study_read_options(Context *context, const char *path, StudyOptions *options) {
    static const char *const ENTRIES[] = {"options.json",    "options_default.json", STRUCTURE,
                                          "lp/options.json", "lp/structure.txt",     NULL};
    if (!path_is_folder(path))
        return read_file(context, path, options);
    char *file;
    TRY(find_first(context, path, ENTRIES, &file));
    if (!file)
        return FAIL(context, RAVINE_BAD_INPUT,
                    "%s: the folder has neither the options.json nor the %s of an Xpansion study; "
                    "for any other format, name the model's file",
                    path, STRUCTURE);
    log_info(context, "Study from %s", file);
    int code = read_file(context, file, options);
    free(file);
    return code;
}
