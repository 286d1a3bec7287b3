/* Feeds the log, the trace and the JSON as a solve goes on. */
#include "coordinator/solver/report.h"

#include "coordinator/solver/log.h"
#include "coordinator/solver/result_json.h"
#include "core/base/memory.h"
#include "core/base/output.h"
#include "core/base/paths.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>

typedef struct Report {
    Output trace;    /* all zeros without --trace */
    locale_t locale; /* the C locale: the caller's may write decimal commas */
    int lines;
} Report;

typedef struct {
    const char *option, *path;
} NamedPath;

static int check_paths(Solver *solver) {
    const Options *options = &solver->options;
    enum { OUTPUTS = 4 };
    const NamedPath paths[] = {{"json", options->json},         {"trace", options->trace},
                               {"solution", options->solution}, {"checkpoint", options->checkpoint},
                               {"start", options->start},       {"dec", options->dec},
                               {"resume", options->resume}};
    for (int i = 0; i < OUTPUTS; i++) {
        if (!paths[i].path)
            continue;
        /* A resumed run may go on saving to its own checkpoint. */
        int count = COUNT_OF(paths) - (paths[i].path == options->checkpoint);
        for (int k = i + 1; k < count; k++)
            if (paths_collide(paths[i].path, paths[k].path))
                return FAIL(&solver->context, RAVINE_BAD_INPUT,
                            "%s: --%s and --%s name the same file", paths[i].path, paths[i].option,
                            paths[k].option);
        TRY(journal_probe_output(&solver->journal, paths[i].path));
    }
    if (path_descriptor(options->checkpoint) != NO_DESCRIPTOR)
        return FAIL(&solver->context, RAVINE_BAD_INPUT, "--checkpoint needs a file");
    return RAVINE_OK;
}

int report_open(Solver *solver) {
    if (!ranks_lead(&solver->ranks))
        return RAVINE_OK;
    TRY(check_paths(solver));
    Report *report = solver->report = NEW(Report, 1);
    if (!report || !(report->locale = newlocale(LC_ALL_MASK, "C", (locale_t)0)))
        return FAIL_MEMORY(&solver->context);
    if (solver->options.trace) {
        TRY(output_open(&solver->context, solver->options.trace, &report->trace));
        fputs("sweep,value,objective,bound,gap,violation,penalty,block_solves,seconds,phase\n",
              report->trace.file);
    }
    return RAVINE_OK;
}

static void write_trace_row(FILE *file, const Result *result) {
    const double numbers[] = {result->sweep_value,     result->objective,
                              result->bound,           result->gap,
                              result->sweep_violation, result->largest_penalty};
    fprintf(file, "%d,", result->sweeps);
    for (int i = 0; i < COUNT_OF(numbers); i++) {
        if (isfinite(numbers[i]))
            fprintf(file, "%.17g", numbers[i]);
        fputc(',', file);
    }
    fprintf(file, "%ld,%.6f,%s\n", result->block_solves, result->seconds.total,
            result->phase ? result->phase : "");
}

void report_sweep(Solver *solver) {
    Report *report = solver->report;
    if (!report)
        return;
    log_sweep(solver, report->lines++);
    if (report->trace.file) {
        locale_t callers = uselocale(report->locale);
        write_trace_row(report->trace.file, &solver->result);
        uselocale(callers);
    }
}

static int write_files(Solver *solver, Report *report) {
    if (solver->options.json) {
        locale_t callers = uselocale(report->locale);
        int code = result_write_json(solver, solver->options.json);
        uselocale(callers);
        TRY(code);
    }
    return report->trace.file ? output_commit(&solver->context, &report->trace) : RAVINE_OK;
}

int report_end(Solver *solver, int code) {
    Report *report = solver->report;
    if (!report)
        return code;
    if (code == RAVINE_OK) {
        log_closing(solver);
        code = write_files(solver, report);
    }
    output_discard(&report->trace);
    if (report->locale)
        freelocale(report->locale);
    free(report);
    solver->report = NULL;
    return code;
}
