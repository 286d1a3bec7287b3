/* Formats the opening, the table and the close of the log. */
#include "coordinator/solver/log.h"

#include <math.h>

enum { LINES_PER_HEADING = 50 };

typedef struct {
    char text[32];
} Cell;

/* `style` is 'e' or 'g', as in printf. */
static Cell cell(double value, char style, int digits) {
    Cell shown = {"-"};
    if (isfinite(value))
        snprintf(shown.text, sizeof shown.text, style == 'e' ? "%.*e" : "%.*g", digits, value);
    return shown;
}

static const char *plural(long count) {
    return count == 1 ? "" : "s";
}

static void log_sizes(Context *context, const Model *model) {
    const Sparse *master = &model->master.matrix;
    log_info(context, "Model%s%s: %s; %d block%s; %d linking variable%s with %d row%s of their own",
             model->name && *model->name ? " " : "", model->name ? model->name : "",
             model->maximize ? "maximise" : "minimise", model->block_count,
             plural(model->block_count), master->columns, plural(master->columns), master->rows,
             plural(master->rows));
    if (model->border.matrix.rows > 0)
        log_info(context, "Linking rows: %d", model->border.matrix.rows);
    if (model->held_count == 0)
        return;
    const Shape *shape = model->held[0].shape;
    const Sparse *matrix = &shape->program.matrix;
    if (!shape->functions)
        log_info(context, "First block: %d rows, %d columns of its own, %d entries%s", matrix->rows,
                 matrix->columns - shape->linked, sparse_count(matrix),
                 program_is_quadratic(&shape->program) ? ", a quadratic cost" : "");
}

void log_opening(Solver *solver) {
    Context *context = &solver->context;
    Options *options = &solver->options;
    log_info(context, "Ravine %s on %d rank%s", ravine_version(), solver->ranks.count,
             plural(solver->ranks.count));
    log_sizes(context, &solver->model);
    Cell treatment;
    snprintf(treatment.text, sizeof treatment.text, "%s", ravine_options_get(options, "treatment"));
    log_info(context, "Method %s, treatment %s, penalty rule %s, gap %g",
             options->method ? options->method : "default", treatment.text,
             ravine_options_get(options, "penalty-rule"), options->gap);
    options_log_changes(options, "model method stopping restart ralg");
}

void log_sweep(Solver *solver, int line) {
    static const char FORMAT[] = "%6s %16s %16s %16s %8s %9s %8s %8s%s%s";
    const Result *result = &solver->result;
    if (line % LINES_PER_HEADING == 0) {
        log_info(&solver->context, "%s", "");
        log_info(&solver->context, FORMAT, "sweep", "value", "objective", "bound", "gap",
                 "violation", "penalty", "seconds", "", "");
    }
    Cell seconds;
    snprintf(seconds.text, sizeof seconds.text, "%.2f", result->seconds.total);
    const char *phase = result->phase ? result->phase : "";
    log_info(&solver->context, FORMAT, cell(result->sweeps, 'g', 10).text,
             cell(result->sweep_value, 'e', 8).text, cell(result->objective, 'e', 8).text,
             cell(result->bound, 'e', 8).text, cell(result->gap, 'e', 1).text,
             cell(result->sweep_violation, 'e', 1).text, cell(result->largest_penalty, 'e', 1).text,
             seconds.text, *phase ? "  " : "", phase);
}

static void log_known(Context *context, const char *label, double value, int digits) {
    if (isfinite(value))
        log_info(context, "%-10s %.*g", label, digits, value);
}

void log_closing(Solver *solver) {
    Context *context = &solver->context;
    const Result *result = &solver->result;
    const Seconds *seconds = &result->seconds;
    log_info(context, "%s", "");
    log_info(context, "Status     %s", ravine_status(solver));
    log_known(context, "Objective", result->objective, 12);
    log_known(context, "Bound", result->bound, 12);
    log_known(context, "Gap", result->gap, 2);
    log_known(context, "Violation", result->max_violation, 2);
    log_info(context,
             "Work       %s: %d sweep%s, %ld block solve%s, %ld penalty increase%s, "
             "%ld round trip%s",
             result->method, result->sweeps, plural(result->sweeps), result->block_solves,
             plural(result->block_solves), result->penalty_increases,
             plural(result->penalty_increases), result->round_trips, plural(result->round_trips));
    log_info(context,
             "Seconds    %.2f: reading %.2f, start %.2f, blocks %.2f, master %.2f, bound %.2f, "
             "waiting %.2f",
             seconds->total, seconds->read, seconds->start, seconds->blocks, seconds->master,
             seconds->bound, seconds->waiting);
}
