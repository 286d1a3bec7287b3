/* Reads the structure and the weights of an Xpansion study. */
#include "blocks/formats/xpansion/study.h"

#include "blocks/formats/text/packers.h"
#include "blocks/formats/text/paths.h"
#include "blocks/formats/text/text.h"
#include "core/base/memory.h"
#include "core/linalg/vector.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_FIELDS = 3 };

typedef int LineReader(Study *study, Text *text, char **fields, int count);

static void strip_ending(char *name, const char *ending) {
    size_t length = strlen(name), cut = strlen(ending);
    if (length > cut && text_same(name + length - cut, ending))
        name[length - cut] = '\0';
}

static char *problem_name(char *field) {
    const Packer *packer = packer_by_ending(field);
    if (packer)
        strip_ending(field, packer->ending);
    strip_ending(field, ".mps");
    return strncmp(field, "./", 2) == 0 ? field + 2 : field;
}

static int find_or_add(const Text *text, Names *names, const char *what, const char *name,
                       int *position) {
    *position = names_find(names, name);
    if (*position >= 0)
        return RAVINE_OK;
    *position = names->count;
    return text_add_name(text, names, what, name);
}

static int read_lines(Study *study, Text *text, LineReader *read_line) {
    for (;;) {
        char *line, *fields[MOST_FIELDS];
        TRY(text_next(text, &line));
        if (!line)
            return RAVINE_OK;
        int count = text_split(line, fields, MOST_FIELDS);
        if (count > 0)
            TRY(read_line(study, text, fields, count));
    }
}

static int read_coupling(Study *study, Text *text, char **fields, int count) {
    if (count != 3)
        return TEXT_FAIL(text, "expected a problem, a variable and a column number");
    Coupling coupling = {.line = text->line};
    const char *problem = problem_name(fields[0]);
    if (strcmp(problem, "master") != 0)
        TRY(find_or_add(text, &study->problems, "problem", problem, &coupling.problem));
    TRY(find_or_add(text, &study->variables, "variable", fields[1], &coupling.variable));
    TRY(text_integer(text, fields[2], 0, INT_MAX, &coupling.column));
    TRY(RESERVE(text->context, study->couplings, study->coupling_capacity,
                (ptrdiff_t)study->coupling_count + 1));
    study->couplings[study->coupling_count++] = coupling;
    return RAVINE_OK;
}

static int compare_couplings(const void *first, const void *second) {
    const Coupling *a = first, *b = second;
    if (a->problem != b->problem)
        return a->problem - b->problem;
    return a->variable != b->variable ? a->variable - b->variable : (a->line > b->line ? 1 : -1);
}

static int read_structure(Study *study, Text *text) {
    TRY(names_add(text->context, &study->problems, problem_name(study->options.master)));
    TRY(read_lines(study, text, read_coupling));
    if (study->problems.count == 1)
        return TEXT_FAIL(text, "the file names no subproblem");
    if (study->options.most_used > 0 && study->options.most_used < study->problems.count - 1)
        return TEXT_FAIL(text,
                         "SLAVE_NUMBER is not supported: it leaves out some of these %d "
                         "subproblems; set it to -1, and list only those that count",
                         study->problems.count - 1);
    qsort(study->couplings, (size_t)study->coupling_count, sizeof(Coupling), compare_couplings);
    for (int k = 1; k < study->coupling_count; k++) {
        const Coupling *coupling = &study->couplings[k];
        if (coupling->problem != coupling[-1].problem ||
            coupling->variable != coupling[-1].variable)
            continue;
        text->line = coupling->line;
        return TEXT_FAIL(text, "variable \"%s\" is listed twice for %s",
                         names_get(&study->variables, coupling->variable),
                         names_get(&study->problems, coupling->problem));
    }
    return RAVINE_OK;
}

/* The master has no weight, so its place holds WEIGHT_SUM. */
static int read_weight(Study *study, Text *text, char **fields, int count) {
    if (count != 2)
        return TEXT_FAIL(text, "expected a subproblem and its weight");
    double weight;
    TRY(text_number(text, fields[1], &weight));
    if (weight < 0)
        return TEXT_FAIL(text, "the weight %s is negative", fields[1]);
    const char *name = problem_name(fields[0]);
    bool is_sum = text_same(name, "WEIGHT_SUM");
    int problem = is_sum ? 0 : names_find(&study->problems, name);
    if (problem < 0)
        problem = names_find(&study->problems, path_file_name(name));
    if (problem <= 0 && !is_sum) {
        text_warn(text, "\"%s\" is not a subproblem of the structure file", name);
        return RAVINE_OK;
    }
    if (!isnan(study->weights[problem]))
        return TEXT_FAIL(text, "\"%s\" is listed twice", name);
    if (is_sum && weight == 0)
        return TEXT_FAIL(text, "WEIGHT_SUM is zero");
    study->weights[problem] = weight;
    return RAVINE_OK;
}

static int read_weights(Study *study, Text *text) {
    vector_fill(study->problems.count, NAN, study->weights);
    TRY(read_lines(study, text, read_weight));
    if (isnan(study->weights[0]))
        return TEXT_FAIL(text, "the file has no WEIGHT_SUM line");
    for (int p = 1; p < study->problems.count; p++) {
        study->weights[p] /= study->weights[0];
        if (!isfinite(study->weights[p]))
            return TEXT_FAIL(text, "the file gives no finite weight for %s",
                             names_get(&study->problems, p));
    }
    return RAVINE_OK;
}

static int read_with(Context *context, const char *path, int (*read)(Study *, Text *),
                     Study *study) {
    Text text;
    TRY(text_open(context, path, &text));
    int code = read(study, &text);
    text_close(&text);
    return code;
}

int study_read(Context *context, const char *path, Study *study) {
    const StudyOptions *options = &study->options;
    TRY(study_read_options(context, path, &study->options));
    TRY(read_with(context, options->structure, read_structure, study));
    int count = study->problems.count;
    study->weights = NEW(double, count);
    if (!study->weights)
        return FAIL_MEMORY(context);
    if (options->weights)
        return read_with(context, options->weights, read_weights, study);
    vector_fill(count, options->uniform ? 1.0 / (count - 1) : options->weight, study->weights);
    return RAVINE_OK;
}

void study_free(Study *study) {
    free(study->options.root);
    free(study->options.master);
    free(study->options.structure);
    free(study->options.weights);
    names_free(&study->problems);
    names_free(&study->variables);
    free(study->couplings);
    free(study->weights);
    *study = (Study){0};
}
