/* Writes and reads the checkpoint format. */
#include "coordinator/master/drivers/checkpoint.h"

#include "coordinator/worker/penalties.h"
#include "core/base/sealed.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

static const char MAGIC[SEALED_TAG_SIZE] = {'R', 'A', 'V', 'I', 'N', 'E', 'C', 'K'};
enum { FORMAT_VERSION = 1 };

static void put_header(const Run *run, Bytes *bytes) {
    const Worker *worker = &run->worker;
    bytes_put(bytes, MAGIC, sizeof MAGIC);
    bytes_put_int(bytes, FORMAT_VERSION);
    bytes_put(bytes, &run->fingerprint, sizeof run->fingerprint);
    bytes_put_int(bytes, worker->dimension);
    bytes_put_int(bytes, worker->task.model->block_count);
    bytes_put_int(bytes, worker->group_count);
    BYTES_PUT_ARRAY(bytes, worker->units.column, worker->dimension);
}

static void put_points(const Run *run, Bytes *bytes) {
    const Bundle *bundle = &run->cost.bundle;
    const Point *best = &bundle->best;
    double unit = run->worker.units.cost;
    double numbers[] = {unit * larger(bundle->bound.value, run->outer_bound),
                        unit * bundle->proximal.weight,
                        bundle->proximal.length,
                        bundle->memory.steepness,
                        unit * best->at.value,
                        unit * best->at.cost,
                        best->at.violation};
    bytes_put(bytes, numbers, sizeof numbers);
    BYTES_PUT_ARRAY(bytes, bundle->centre.z, run->worker.dimension);
    BYTES_PUT_ARRAY(bytes, best->z, run->worker.dimension);
}

/* The tangents of f0 cost nothing to make again. */
static void put_cuts(const Run *run, Bytes *bytes) {
    const CutPool *cuts = &run->cost.cuts;
    double unit = run->worker.units.cost;
    for (int k = 0; k < cuts->count; k++) {
        const Cut *cut = &cuts->items[k];
        if (cut->group == cuts->group_count)
            continue;
        bytes_put_int(bytes, cut->group);
        bytes_put_int(bytes, cut->count);
        bytes_put_double(bytes, unit * cut->constant);
        BYTES_PUT_ARRAY(bytes, cuts->index + cut->start, cut->count);
        for (int e = cut->start; e < cut->start + cut->count; e++)
            bytes_put_double(bytes, unit * cuts->slope[e]);
    }
    bytes_put_int(bytes, -1);
}

static int compose(Run *run, double *penalties, Bytes *bytes) {
    TRY(worker_list_penalties(&run->worker, penalties, NULL));
    put_header(run, bytes);
    put_points(run, bytes);
    BYTES_PUT_ARRAY(bytes, penalties, run_task(run)->model->block_count);
    put_cuts(run, bytes);
    return bytes_check(run_task(run)->context, bytes);
}

int checkpoint_save(Run *run) {
    const Task *task = run_task(run);
    const char *path = task->options->checkpoint;
    atomic_fetch_and(task->context->deadline.requests, ~REQUEST_CHECKPOINT);
    if (!path)
        return RAVINE_OK;
    Bytes bytes = {0};
    double *penalties = NEW(double, task->model->block_count);
    int code = penalties ? compose(run, penalties, &bytes) : FAIL_MEMORY(task->context);
    if (code == RAVINE_OK && sealed_write(task->context, path, &bytes) != RAVINE_OK)
        log_warning(task->context, "%s; any earlier checkpoint is kept", task->context->message);
    else if (code == RAVINE_OK && task->options->checkpoint_interval > 0)
        log_info(task->context, "Saved the checkpoint %s", path);
    free(penalties);
    bytes_free(&bytes);
    run->next_checkpoint = clock_seconds() + task->options->checkpoint_interval;
    return code;
}

static int refuse(const Run *run, const char *cause) {
    return FAIL(run_task(run)->context, RAVINE_BAD_INPUT, "%s: %s", run_task(run)->options->resume,
                cause);
}

static int get_header(Run *run, Cursor *cursor) {
    Worker *worker = &run->worker;
    cursor_skip(cursor, sizeof MAGIC);
    if (cursor_int(cursor) != FORMAT_VERSION)
        return refuse(run, "the checkpoint has a format version that this release does not know");
    uint64_t fingerprint;
    cursor_get(cursor, &fingerprint, sizeof fingerprint);
    int dimension = cursor_int(cursor), block_count = cursor_int(cursor);
    if (dimension != worker->dimension || block_count != worker->task.model->block_count)
        return FAIL(worker->task.context, RAVINE_BAD_INPUT,
                    "%s: the checkpoint belongs to another model or sample, with %d linking "
                    "variables and %d blocks",
                    run_task(run)->options->resume, dimension, block_count);
    if (fingerprint != run->fingerprint)
        return refuse(run, "the checkpoint belongs to another model or sample: the data differ");
    worker->group_count = cursor_int(cursor);
    TRY(units_create(worker->task.context, dimension, 0, &run->earlier_units));
    const double *scale = run->earlier_units.column;
    CURSOR_GET_ARRAY(cursor, run->earlier_units.column, dimension);
    bool valid = !cursor->failed && worker->group_count <= block_count &&
                 worker->group_count >= (block_count > 0);
    for (int j = 0; j < dimension; j++)
        valid &= isfinite(scale[j]) && scale[j] > 0;
    return valid ? RAVINE_OK : refuse(run, "the checkpoint is damaged: its header is not valid");
}

int checkpoint_open(Run *run, Bytes *file) {
    const Task *task = run_task(run);
    TRY(sealed_read(task->context, task->options->resume, MAGIC, "checkpoint", file));
    Cursor cursor = cursor_open(file);
    return get_header(run, &cursor);
}

static void get_points(Run *run, Cursor *cursor) {
    Bundle *bundle = &run->cost.bundle;
    Point *best = &bundle->best;
    double weight, length;
    double *numbers[] = {&run->outer_bound,         &weight,         &length,
                         &bundle->memory.steepness, &best->at.value, &best->at.cost,
                         &best->at.violation};
    for (int i = 0; i < COUNT_OF(numbers); i++)
        *numbers[i] = cursor_double(cursor);
    proximal_resume(&bundle->proximal, weight, length);
    CURSOR_GET_ARRAY(cursor, bundle->trial.z, run->worker.dimension);
    CURSOR_GET_ARRAY(cursor, best->z, run->worker.dimension);
    run->feasible = isfinite(best->at.value);
    /* The blocks' values there were not saved, so a solution needs that point swept again. */
    if (run->recorded && run->feasible) {
        vector_copy(run->worker.dimension, best->z, bundle->trial.z);
        best->at.value = INFINITY;
    }
}

static int get_cuts(Run *run, Cursor *cursor) {
    int *index = run->worker.touched;
    for (int group; (group = cursor_int(cursor)) >= 0 && !cursor->failed;) {
        Cut cut = {.group = group,
                   .sweep = SWEEP_RESUMED,
                   .multiplier = INFINITY,
                   .count = cursor_int(cursor)};
        cut.constant = cursor_double(cursor);
        cursor->failed |= group >= run->cost.cuts.group_count || cut.count < 0 ||
                          cut.count > run->worker.dimension;
        for (int k = 0; k < cut.count && !cursor->failed; k++) {
            index[k] = cursor_int(cursor);
            cursor->failed |=
                index[k] <= (k > 0 ? index[k - 1] : -1) || index[k] >= run->worker.dimension;
        }
        if (cursor->failed)
            break;
        CURSOR_GET_ARRAY(cursor, run->cost.master.scratch, cut.count);
        bool added;
        TRY(cuts_add(&run->cost.cuts, cut, index, run->cost.master.scratch, &added));
    }
    return RAVINE_OK;
}

static int restore(Run *run, Cursor *cursor, double *penalties) {
    TRY(get_header(run, cursor));
    get_points(run, cursor);
    CURSOR_GET_ARRAY(cursor, penalties, run_task(run)->model->block_count);
    TRY(get_cuts(run, cursor));
    if (cursor->failed || cursor->left != 0)
        return refuse(run, "the checkpoint is damaged: its parts do not fit its length");
    phase_convert(&run->cost, &run->earlier_units);
    log_info(run_task(run)->context, "Resumed %s with %d cuts", run_task(run)->options->resume,
             run->cost.cuts.count);
    return worker_set_penalties(&run->worker, penalties);
}

int checkpoint_restore(Run *run, const Bytes *file) {
    double *penalties = NEW(double, run_task(run)->model->block_count);
    if (!penalties)
        return FAIL_MEMORY(run_task(run)->context);
    Cursor cursor = cursor_open(file);
    int code = restore(run, &cursor, penalties);
    free(penalties);
    return code;
}
