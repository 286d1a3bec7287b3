/* A model's summary, in the log and as JSON, and the files that show its blocks. */
#include "ravine/describe.h"

#include "blocks/formats/dec.h"
#include "blocks/formats/picture.h"
#include "blocks/model/summary.h"
#include "coordinator/handle/handle.h"
#include "core/base/document.h"
#include "core/base/output.h"

#include <math.h>

/* Of the JSON description. */
enum { DESCRIPTION_FORMAT = 1 };

typedef struct {
    Extent range;
    const char *key, *label;
} RangeName;

static const RangeName NUMBERS[] = {
    {RANGE_MATRIX, "matrix", "Matrix entries"},      {RANGE_COST, "cost", "Costs"},
    {RANGE_HESSIAN, "quadratic", "Quadratic costs"}, {RANGE_BOUND, "bounds", "Bounds"},
    {RANGE_SIDE, "rhs", "Right-hand sides"},         {0}};
static const RangeName SIZES[] = {{RANGE_ROWS, "rows", "  rows"},
                                  {RANGE_COLUMNS, "columns", "  own columns"},
                                  {RANGE_LINKED, "linking_variables", "  linking variables"},
                                  {RANGE_WEIGHT, "weight", "  weight"},
                                  {0}};
static const RangeName RANDOM[] = {{RANGE_RANDOM_SIDES, "rhs", "  random right-hand sides"},
                                   {RANGE_RANDOM_COSTS, "cost", "  random costs"},
                                   {RANGE_RANDOM_ENTRIES, "matrix", "  random matrix entries"},
                                   {RANGE_RANDOM_BOUNDS, "bounds", "  random bounds"},
                                   {0}};

#define LABEL "%-26s "

static void log_ranges(Context *context, const Summary *summary, const RangeName *names,
                       int digits) {
    for (; names->key; names++) {
        double least = summary->least[names->range], most = summary->most[names->range];
        int shown = names->range == RANGE_WEIGHT ? 6 : digits;
        if (least < most)
            log_info(context, LABEL "%.*g to %.*g", names->label, shown, least, shown, most);
        else if (most > 0)
            log_info(context, LABEL "%.*g", names->label, shown, most);
    }
}

static void log_summary(const Model *model, const Summary *summary) {
    Context *context = model->context;
    const double *total = summary->total;
    log_info(context, LABEL "%s", "Model", model->name ? model->name : "");
    log_info(context, LABEL "%s a %s objective", "Goal", model->maximize ? "maximise" : "minimise",
             summary->most[RANGE_HESSIAN] > 0 ? "quadratic" : "linear");
    log_info(context, LABEL "%d", "Linking variables", model->master.matrix.columns);
    log_info(context, LABEL "%d", "  rows of their own", model->master.matrix.rows);
    log_info(context, LABEL "%d", "Linking rows", model->border.matrix.rows);
    log_info(context, LABEL "%.0f", "Blocks", total[TOTAL_BLOCKS]);
    log_ranges(context, summary, SIZES, 10);
    log_ranges(context, summary, RANDOM, 10);
    if (total[TOTAL_BARE_BLOCKS] > 0)
        log_info(context, LABEL "%.0f", "Blocks without rows", total[TOTAL_BARE_BLOCKS]);
    log_info(context, LABEL "%.0f rows, %.0f columns, %.0f entries", "Extensive form",
             total[TOTAL_ROWS], total[TOTAL_COLUMNS], total[TOTAL_ENTRIES]);
    log_ranges(context, summary, NUMBERS, 3);
}

/* An integer where the value is one, so that counts read as counts. */
static json_t *figure(double value) {
    return value == floor(value) && fabs(value) < 0x1p53 ? json_integer((json_int_t)value)
                                                         : document_number(value);
}

static json_t *finished(json_t *object, bool complete) {
    if (!complete)
        json_decref(object);
    return complete ? object : NULL;
}

/* Each as [least, most], or null if it is empty. */
static json_t *ranges_json(const Summary *summary, const RangeName *names) {
    json_t *object = json_object();
    bool complete = true;
    for (; names->key && complete; names++) {
        double least = summary->least[names->range], most = summary->most[names->range];
        complete = document_set(object, names->key,
                                least > most ? json_null()
                                             : json_pack("[oo]", figure(least), figure(most)));
    }
    return finished(object, complete);
}

static json_t *extensive_json(const double *total) {
    json_t *object = json_object();
    return finished(object, document_set(object, "rows", figure(total[TOTAL_ROWS])) &&
                                document_set(object, "columns", figure(total[TOTAL_COLUMNS])) &&
                                document_set(object, "entries", figure(total[TOTAL_ENTRIES])));
}

static json_t *summary_json(const Model *model, const Summary *summary) {
    const double *total = summary->total;
    json_t *object = json_object();
    return finished(
        object,
        document_set(object, "format", figure(DESCRIPTION_FORMAT)) &&
            document_set(object, "name", document_text(model->name)) &&
            document_set(object, "sense", document_text(model->maximize ? "max" : "min")) &&
            document_set(object, "blocks", figure(total[TOTAL_BLOCKS])) &&
            document_set(object, "quadratic_blocks", figure(total[TOTAL_QUADRATIC_BLOCKS])) &&
            document_set(object, "blocks_without_rows", figure(total[TOTAL_BARE_BLOCKS])) &&
            document_set(object, "linking_variables", figure(model->master.matrix.columns)) &&
            document_set(object, "master_rows", figure(model->master.matrix.rows)) &&
            document_set(object, "linking_rows", figure(model->border.matrix.rows)) &&
            document_set(object, "block", ranges_json(summary, SIZES)) &&
            document_set(object, "random", ranges_json(summary, RANDOM)) &&
            document_set(object, "extensive_form", extensive_json(total)) &&
            document_set(object, "ranges", ranges_json(summary, NUMBERS)));
}

int ravine_describe(ravine_solver *solver) {
    Ranks *ranks = &solver->ranks;
    const char *json = ranks_lead(ranks) ? solver->options.json : NULL;
    Summary summary;
    int code = json ? journal_probe_output(&solver->journal, json) : RAVINE_OK;
    if (code == RAVINE_OK)
        code = model_finish(&solver->model);
    if (code == RAVINE_OK)
        code = model_summarise(&solver->model, ranks_lead(ranks), &summary);
    TRY(ranks_agree(ranks, code));
    ranks_combine(ranks, COMBINE_SUM, summary.total, TOTAL_COUNT);
    ranks_combine(ranks, COMBINE_MIN, summary.least, RANGE_COUNT);
    ranks_combine(ranks, COMBINE_MAX, summary.most, RANGE_COUNT);
    log_summary(&solver->model, &summary);
    if (json)
        code = document_write(&solver->context, json, summary_json(&solver->model, &summary));
    return ranks_agree(ranks, code);
}

static int write_blocks(Solver *solver, const char *path, int (*write)(const Model *, FILE *)) {
    Context *context = &solver->context;
    if (!path)
        return FAIL(context, RAVINE_BAD_INPUT, "the path is NULL");
    if (solver->ranks.count > 1)
        return FAIL(context, RAVINE_BAD_INPUT, "%s needs all blocks on one rank: use ravine_create",
                    path);
    Output output;
    TRY(model_finish(&solver->model));
    TRY(journal_probe_output(&solver->journal, path));
    TRY(output_open(context, path, &output));
    return output_finish(context, &output, write(&solver->model, output.file));
}

int ravine_write_dec(ravine_solver *solver, const char *path) {
    return write_blocks(solver, path, write_dec);
}

int ravine_write_svg(ravine_solver *solver, const char *path) {
    return write_blocks(solver, path, write_picture);
}
