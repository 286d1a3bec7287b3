/* Builds the JSON result. */
#include "coordinator/solver/result_json.h"

#include "coordinator/solver/fields.h"
#include "core/base/document.h"
#include "core/base/output.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { RESULT_FORMAT = 1 };

static bool add_fields(json_t *object, const Solver *solver) {
    for (const Field *field = field_table(); field->name; field++) {
        double value = field_value(solver, field);
        bool whole = field->type != FIELD_DOUBLE;
        if (!document_set(object, field->name,
                          whole ? json_integer((json_int_t)value) : document_number(value)))
            return false;
    }
    return true;
}

/* Without a point, every value is null. */
static json_t *linking_object(const Solver *solver) {
    const Names *names = &solver->model.master.column_names;
    const double *x = solver->result.linking;
    json_t *object = json_object();
    for (int j = 0; j < names->count; j++) {
        if (!document_set(object, names_get(names, j), document_number(x ? x[j] : NAN))) {
            json_decref(object);
            return NULL;
        }
    }
    return object;
}

static json_t *result_object(Solver *solver) {
    json_t *object = json_pack(
        "{si ss ss ss ss ss}", "format", RESULT_FORMAT, "version", ravine_version(), "status",
        ravine_status(solver), "sense", solver->model.maximize ? "max" : "min", "method",
        solver->result.method, "treatment", ravine_options_get(&solver->options, "treatment"));
    if (add_fields(object, solver) &&
        (!solver->findings || json_object_update(object, solver->findings) == 0) &&
        document_set(object, "linking", linking_object(solver)))
        return object;
    json_decref(object);
    return NULL;
}

/* These arrays bypass Jansson, whose tree would take 40 bytes a block for each. */
static void write_by_block(FILE *file, const char *name, const double *values, int count) {
    char text[32] = "";
    fprintf(file, ",\n  \"%s\": [", name);
    for (int i = 0; values && i < count; i++) {
        if (!isfinite(values[i]))
            snprintf(text, sizeof text, ",null");
        else if (i == 0 || values[i] != values[i - 1])
            snprintf(text, sizeof text, ",%.6g", values[i]);
        fputs(text + (i == 0), file);
    }
    fputc(']', file);
}

static int write_result(Solver *solver, FILE *file) {
    const Result *result = &solver->result;
    json_t *object = result_object(solver);
    char *text = object ? json_dumps(object, JSON_INDENT(2)) : NULL;
    json_decref(object);
    if (!text)
        return FAIL_MEMORY(&solver->context);
    fwrite(text, 1, strlen(text) - strlen("\n}"), file);
    free(text);
    write_by_block(file, "penalties", result->penalties, result->penalty_count);
    write_by_block(file, "multipliers", result->multipliers, result->penalty_count);
    fputs("\n}\n", file);
    return RAVINE_OK;
}

int result_write_json(Solver *solver, const char *path) {
    Output output;
    TRY(output_open(&solver->context, path, &output));
    return output_finish(&solver->context, &output, write_result(solver, output.file));
}
