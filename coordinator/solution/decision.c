/* Values of the linking variables from a file, in whichever form it has. */
#include "coordinator/solution/decision.h"

#include "coordinator/solution/record.h"
#include "coordinator/solution/solution.h"
#include "core/linalg/vector.h"
#include "ravine/solution.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A file up to this size can be read a second time, as a table. */
enum { TABLE_SIZE_LIMIT = 16 << 20 };

int decision_refuse_name(const Text *text, const char *name) {
    return *name ? TEXT_FAIL(text, "'%s' is not a linking variable of this model", name)
                 : TEXT_FAIL(text, "a value has no name");
}

int decision_take(Decision *decision, const Text *text, const char *name, const char *value) {
    int j = names_find(decision->names, name);
    if (j < 0)
        return decision_refuse_name(text, name);
    if (!isnan(decision->x[j]))
        return TEXT_FAIL(text, "'%s' is given twice", name);
    TRY(text_number(text, value, &decision->x[j]));
    decision->first_line = decision->first_line > 0 ? decision->first_line : text->line;
    return RAVINE_OK;
}

static int check_values(const Decision *decision, const Text *text, bool whole) {
    if (decision->first_line == 0 && decision->names->count > 0)
        return TEXT_FAIL(text, "the file gives no value of a linking variable");
    for (int j = 0; whole && j < decision->names->count; j++)
        if (isnan(decision->x[j]))
            return TEXT_FAIL(text, "the file gives no value of '%s'",
                             names_get(decision->names, j));
    return RAVINE_OK;
}

/* The linking variables come before the first block, and the rest is not read. *declared tells
 * whether the file has the line of its format, which rows picked from one have not. */
static int read_solution(Decision *decision, RecordReader *reader, char *line, bool *declared) {
    int code = record_begin(reader, line);
    *declared = reader->name && reader->kind == RECORD_FORMAT;
    TRY(code);
    while (reader->kind != RECORD_BLOCK && reader->kind != RECORD_END) {
        if (reader->kind == RECORD_VARIABLE)
            TRY(decision_take(decision, &reader->text, reader->name, reader->value));
        TRY(record_next(reader));
    }
    return RAVINE_OK;
}

static int read_lines(Decision *decision, RecordReader *reader, bool *declared) {
    char *line;
    TRY(record_next_line(&reader->text, &line));
    return line && record_opens_solution(line) ? read_solution(decision, reader, line, declared)
                                               : decision_read_pairs(decision, &reader->text, line);
}

/* After read_lines has refused the file. That refusal stands unless there is a table, with no value
 * above it. */
static int retry_as_table(Decision *decision, Text *file) {
    Context *context = file->context, refusal = *context;
    Sheet sheet;
    int code = sheet_read(file, decision_opens_table, decision->names, &sheet);
    bool is_table = sheet.row_count > 0 &&
                    (decision->first_line == 0 || decision->first_line >= sheet.rows->line);
    if (code == RAVINE_OK && is_table) {
        vector_fill(decision->names->count, NAN, decision->x);
        decision->first_line = 0;
        code = decision_read_table(decision, &sheet);
    } else if (code != RAVINE_NO_MEMORY && !is_table) {
        code = FAIL(context, RAVINE_BAD_INPUT, "%s", refusal.message);
    }
    sheet_close(&sheet);
    return code;
}

/* A name may start with a brace too. */
static int starts_as_json(Text *file, bool *is_json) {
    Text head;
    char *line = NULL;
    int code = text_preview(file, TEXT_NAME_LIMIT, &head);
    if (code == RAVINE_OK)
        code = record_next_line(&head, &line);
    if (line && *line == '[' && *text_trim(line + 1) == '{')
        line = text_trim(line + 1); /* an array, to be refused as such */
    *is_json = line && *line == '{' && strchr("\"}", *text_trim(line + 1));
    text_close(&head);
    return code;
}

/* Leaves a text open in `reader`, for messages about the file as a whole. */
static int read_any_form(Decision *decision, Text *file, RecordReader *reader) {
    bool is_json, declared = false;
    TRY(starts_as_json(file, &is_json));
    TRY(text_preview(file, TABLE_SIZE_LIMIT, &reader->text));
    if (is_json)
        return decision_read_json(decision, file);
    if (!text_is_buffered(file)) {
        text_close(&reader->text);
        reader->text = text_take(file);
        return read_lines(decision, reader, &declared);
    }
    int code = read_lines(decision, reader, &declared);
    return code == RAVINE_BAD_INPUT && !declared ? retry_as_table(decision, file) : code;
}

static int read_file(Decision *decision, const Options *options, const char *path, bool whole) {
    Text file;
    RecordReader reader = {0};
    TRY(record_open(options, path, &file));
    int code = read_any_form(decision, &file, &reader);
    if (code == RAVINE_OK)
        code = check_values(decision, &reader.text, whole);
    text_close(&file);
    text_close(&reader.text);
    return code;
}

/* Collective. */
static int read_decision(Solver *solver, const char *path, bool whole, double *x) {
    const Program *master = &solver->model.master;
    Decision decision = {.names = &master->column_names, .x = x};
    vector_fill(master->matrix.columns, NAN, x);
    int code = ranks_lead(&solver->ranks) ? read_file(&decision, &solver->options, path, whole)
                                          : RAVINE_OK;
    TRY(ranks_agree(&solver->ranks, code));
    ranks_broadcast(&solver->ranks, 0, x, (size_t)master->matrix.columns * sizeof *x);
    return RAVINE_OK;
}

int start_read(Solver *solver, double *start) {
    return read_decision(solver, solver->options.start, false, start);
}

int ravine_evaluate_file(ravine_solver *solver, const char *path, double *cost,
                         double *standard_error) {
    *cost = *standard_error = NAN;
    int code = path ? model_finish(&solver->model)
                    : FAIL(&solver->context, RAVINE_BAD_INPUT, "ravine_evaluate_file: no path");
    double *x = NEW(double, solver->model.master.matrix.columns);
    code = ranks_agree(&solver->ranks, x ? code : FAIL_MEMORY(&solver->context));
    if (code == RAVINE_OK && x)
        code = read_decision(solver, path, true, x);
    if (code == RAVINE_OK)
        code = ravine_evaluate(solver, x, cost, standard_error);
    free(x);
    return code;
}
