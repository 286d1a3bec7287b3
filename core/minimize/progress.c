/* Formats the figures of a minimisation as it goes and when it ends. */
#include "core/minimize/progress.h"

#include "core/base/document.h"
#include "core/base/memory.h"
#include "core/base/paths.h"

#include <math.h>

enum { FORMAT_VERSION = 1 };

static const int TRACED[] = {FIGURE_ITERATIONS, FIGURE_EVALUATIONS, FIGURE_VALUE,
                             FIGURE_OBJECTIVE,  FIGURE_PENALTY,     FIGURE_SECONDS};

static void log_opening(const Progress *progress) {
    Handle *handle = progress->handle;
    Context *context = &handle->context;
    log_info(context, "Variables %d, rows %d; method %s%s%s", handle->dimension, handle->row_count,
             progress->method, progress->penalty ? ", penalty function " : "",
             progress->penalty ? progress->penalty : "");
    options_log_changes(&handle->options, "minimize ralg");
    log_info(context, "%10s %12s %20s %10s %9s", "iteration", "evaluations", "value", "penalty",
             "seconds");
}

int progress_begin(Progress *progress) {
    Context *context = &progress->handle->context;
    const Options *options = &progress->handle->options;
    if (paths_collide(options->json, options->trace))
        return FAIL(context, RAVINE_BAD_INPUT, "%s: --json and --trace name the same file",
                    options->json);
    if (options->json)
        TRY(output_probe(context, options->json));
    if (!(progress->locale = newlocale(LC_ALL_MASK, "C", (locale_t)0)))
        return FAIL_MEMORY(context);
    if (options->trace) {
        TRY(output_open(context, options->trace, &progress->trace));
        fputs("iteration,evaluations,value,objective,penalty,seconds\n", progress->trace.file);
    }
    log_opening(progress);
    return RAVINE_OK;
}

static void write_trace_row(const Progress *progress) {
    locale_t callers = uselocale(progress->locale);
    for (int k = 0; k < COUNT_OF(TRACED); k++) {
        double figure = progress->handle->figures[TRACED[k]];
        if (isfinite(figure))
            fprintf(progress->trace.file, "%.*g", TRACED[k] == FIGURE_SECONDS ? 6 : 17, figure);
        fputc(k + 1 < COUNT_OF(TRACED) ? ',' : '\n', progress->trace.file);
    }
    uselocale(callers);
}

void progress_iteration(Progress *progress) {
    Context *context = &progress->handle->context;
    const double *figures = progress->handle->figures;
    if (progress->trace.file)
        write_trace_row(progress);
    char penalty[20] = "-";
    if (figures[FIGURE_ITERATIONS] < progress->next_line) {
        log_progress(context, "%10.0f ...", figures[FIGURE_ITERATIONS]);
        return;
    }
    progress->next_line = 2 * figures[FIGURE_ITERATIONS];
    if (progress->penalty)
        snprintf(penalty, sizeof penalty, "%.2e", figures[FIGURE_PENALTY]);
    log_info(context, "%10.0f %12.0f %20.12e %10s %9.3f", figures[FIGURE_ITERATIONS],
             figures[FIGURE_EVALUATIONS], figures[FIGURE_VALUE], penalty, figures[FIGURE_SECONDS]);
}

static void log_closing(Handle *handle) {
    const double *figures = handle->figures;
    log_info(&handle->context, "Status: %s after %.0f iterations, %.0f evaluations and %.3f s",
             ravine_minimizer_status(handle), figures[FIGURE_ITERATIONS],
             figures[FIGURE_EVALUATIONS], figures[FIGURE_SECONDS]);
    if (isfinite(figures[FIGURE_OBJECTIVE]))
        log_info(&handle->context, "Objective: %.12g", figures[FIGURE_OBJECTIVE]);
}

static json_t *figure_document(const Handle *handle, int figure) {
    bool count = figure == FIGURE_ITERATIONS || figure == FIGURE_EVALUATIONS ||
                 figure == FIGURE_RESTARTS || figure == FIGURE_PENALTY_INCREASES;
    double value = handle->figures[figure];
    return count ? json_integer((json_int_t)value) : document_number(value);
}

static json_t *point_document(int dimension, const double *x) {
    json_t *array = x ? json_array() : json_null();
    for (int j = 0; x && j < dimension; j++) {
        if (json_array_append_new(array, document_number(x[j])) != 0) {
            json_decref(array);
            return NULL;
        }
    }
    return array;
}

static json_t *result_document(const Progress *progress, const double *x) {
    const Handle *handle = progress->handle;
    json_t *result = json_pack("{s:i, s:s, s:s, s:s?}", "format", FORMAT_VERSION, "status",
                               ravine_minimizer_status(handle), "method", progress->method,
                               "penalty_function", progress->penalty);
    bool whole = result != NULL;
    for (int figure = 0; whole && figure < FIGURE_COUNT; figure++)
        whole = document_set(result, figure_name(figure), figure_document(handle, figure));
    if (whole && document_set(result, "x", point_document(handle->dimension, x)))
        return result;
    json_decref(result);
    return NULL;
}

int progress_end(Progress *progress, int code, const double *x) {
    Handle *handle = progress->handle;
    if (code == RAVINE_OK)
        log_closing(handle);
    if (code == RAVINE_OK && handle->options.json) {
        locale_t callers = uselocale(progress->locale);
        code = document_write(&handle->context, handle->options.json, result_document(progress, x));
        uselocale(callers);
    }
    if (progress->locale)
        freelocale(progress->locale);
    return progress->trace.file ? output_finish(&handle->context, &progress->trace, code) : code;
}
