#include "coordinator/master/checkpoint.h"

#include "coordinator/pool/penalties.h"
#include "core/base/output.h"
#include "core/base/random.h"
#include "core/linalg/vector.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char MAGIC[8] = {'R', 'A', 'V', 'I', 'N', 'E', 'C', 'K'};
enum { FORMAT_VERSION = 1 };

static void put_header(const Run *run, Bytes *bytes) {
    const Pool *pool = &run->pool;
    bytes_put(bytes, MAGIC, sizeof MAGIC);
    bytes_put_int(bytes, FORMAT_VERSION);
    bytes_put(bytes, &run->fingerprint, sizeof run->fingerprint);
    bytes_put_int(bytes, pool->dimension);
    bytes_put_int(bytes, pool->setup.model->block_count);
    bytes_put_int(bytes, pool->group_count);
    BYTES_PUT_ARRAY(bytes, pool->units.column, pool->dimension);
}

static void put_search(const Run *run, Bytes *bytes) {
    const Search *search = &run->search;
    const Point *best = &search->best;
    double unit = run->pool.units.cost;
    double numbers[] = {unit * larger(search->proof.bound, run->outer_bound),
                        unit * search->pace.weight,
                        search->pace.move,
                        search->pace.steepness,
                        unit * best->value,
                        unit * best->cost,
                        best->violation};
    bytes_put(bytes, numbers, sizeof numbers);
    BYTES_PUT_ARRAY(bytes, search->centre.z, search->n);
    BYTES_PUT_ARRAY(bytes, best->z, search->n);
}

/* A sample's cuts do not hold for the whole model, and f0's cost nothing to make again. */
static void put_cuts(const Search *search, Bytes *bytes) {
    const Bundle *bundle = &search->bundle;
    double unit = search->run->pool.units.cost;
    for (int k = 0; k < bundle->count && !search->sample; k++) {
        const Cut *cut = &bundle->cuts[k];
        if (cut->group == bundle->group_count)
            continue;
        bytes_put_int(bytes, cut->group);
        bytes_put_int(bytes, cut->count);
        bytes_put_double(bytes, unit * cut->constant);
        BYTES_PUT_ARRAY(bytes, bundle->index + cut->start, cut->count);
        for (int e = cut->start; e < cut->start + cut->count; e++)
            bytes_put_double(bytes, unit * bundle->slope[e]);
    }
    bytes_put_int(bytes, -1);
}

static int compose(Run *run, double *penalties, Bytes *bytes) {
    TRY(pool_list_penalties(&run->pool, penalties, NULL));
    put_header(run, bytes);
    put_search(run, bytes);
    BYTES_PUT_ARRAY(bytes, penalties, run_setup(run)->model->block_count);
    put_cuts(&run->search, bytes);
    TRY(bytes_check(run_setup(run)->context, bytes));
    uint64_t checksum = hash_bytes(0, bytes->data, bytes->size);
    bytes_put(bytes, &checksum, sizeof checksum);
    return bytes_check(run_setup(run)->context, bytes);
}

static int write_file(Context *context, const char *path, const Bytes *bytes) {
    Output output;
    TRY(output_open(context, path, &output));
    output.durable = true;
    fwrite(bytes->data, 1, bytes->size, output.file);
    return output_commit(context, &output);
}

int checkpoint_save(Run *run) {
    const RunSetup *setup = run_setup(run);
    const char *path = setup->options->checkpoint;
    run->requests &= ~REQUEST_CHECKPOINT;
    if (!path)
        return RAVINE_OK;
    Bytes bytes = {0};
    double *penalties = NEW(double, setup->model->block_count);
    int code = penalties ? compose(run, penalties, &bytes) : FAIL_MEMORY(setup->context);
    if (code == RAVINE_OK && write_file(setup->context, path, &bytes) != RAVINE_OK)
        log_warning(setup->context, "%s; any earlier checkpoint is kept", setup->context->message);
    else if (code == RAVINE_OK && setup->options->checkpoint_interval > 0)
        log_info(setup->context, "Saved the checkpoint %s", path);
    free(penalties);
    bytes_free(&bytes);
    run->next_checkpoint = clock_seconds() + setup->options->checkpoint_interval;
    return code;
}

static int refuse(const Run *run, const char *cause) {
    return FAIL(run_setup(run)->context, RAVINE_BAD_INPUT, "%s: %s", run_options(run)->resume,
                cause);
}

static bool starts_with_magic(const Bytes *file) {
    return file->size >= sizeof MAGIC && memcmp(file->data, MAGIC, sizeof MAGIC) == 0;
}

static int read_file(Run *run, Bytes *file) {
    FILE *stream = fopen(run_options(run)->resume, "rb");
    if (!stream)
        return refuse(run, strerror(errno));
    unsigned char piece[1 << 14];
    size_t size;
    do {
        size = fread(piece, 1, sizeof piece, stream);
        bytes_put(file, piece, size);
    } while (size == sizeof piece && starts_with_magic(file) && !file->failed);
    int cause = ferror(stream) ? errno : 0;
    fclose(stream);
    return cause ? refuse(run, strerror(cause)) : bytes_check(run_setup(run)->context, file);
}

static int verify(const Run *run, const Bytes *file) {
    if (!starts_with_magic(file))
        return refuse(run, "not a Ravine checkpoint");
    uint64_t checksum;
    size_t size = file->size - sizeof checksum;
    memcpy(&checksum, file->data + size, sizeof checksum);
    if (checksum != hash_bytes(0, file->data, size))
        return refuse(run, "the checkpoint is damaged or cut short: its checksum is wrong");
    return RAVINE_OK;
}

static int get_header(Run *run, Cursor *cursor) {
    Pool *pool = &run->pool;
    cursor_skip(cursor, sizeof MAGIC);
    if (cursor_int(cursor) != FORMAT_VERSION)
        return refuse(run, "the checkpoint has a format version that this release does not know");
    uint64_t fingerprint;
    cursor_get(cursor, &fingerprint, sizeof fingerprint);
    int dimension = cursor_int(cursor), block_count = cursor_int(cursor);
    if (dimension != pool->dimension || block_count != pool->setup.model->block_count)
        return FAIL(pool->setup.context, RAVINE_BAD_INPUT,
                    "%s: the checkpoint belongs to another model or sample, with %d linking "
                    "variables and %d blocks",
                    run_options(run)->resume, dimension, block_count);
    if (fingerprint != run->fingerprint)
        return refuse(run, "the checkpoint belongs to another model or sample: the data differ");
    pool->group_count = cursor_int(cursor);
    TRY(units_create(pool->setup.context, dimension, 0, &run->earlier_units));
    const double *scale = run->earlier_units.column;
    CURSOR_GET_ARRAY(cursor, run->earlier_units.column, dimension);
    bool valid = !cursor->failed && pool->group_count <= block_count &&
                 pool->group_count >= (block_count > 0);
    for (int j = 0; j < dimension; j++)
        valid &= isfinite(scale[j]) && scale[j] > 0;
    return valid ? RAVINE_OK : refuse(run, "the checkpoint is damaged: its header is not valid");
}

int checkpoint_open(Run *run, Bytes *file) {
    TRY(read_file(run, file));
    TRY(verify(run, file));
    Cursor cursor = cursor_open(file);
    return get_header(run, &cursor);
}

static void get_search(Run *run, Cursor *cursor) {
    Search *search = &run->search;
    Point *best = &search->best;
    double *numbers[] = {&run->outer_bound,       &search->pace.weight, &search->pace.move,
                         &search->pace.steepness, &best->value,         &best->cost,
                         &best->violation};
    for (int i = 0; i < COUNT_OF(numbers); i++)
        *numbers[i] = cursor_double(cursor);
    CURSOR_GET_ARRAY(cursor, search->candidate, search->n);
    CURSOR_GET_ARRAY(cursor, best->z, search->n);
    run->feasible = isfinite(best->value);
    /* The blocks' values there were not saved, so a solution needs that point swept again. */
    if (run->recorded && run->feasible) {
        vector_copy(search->n, best->z, search->candidate);
        best->value = INFINITY;
    }
}

static int get_cuts(Search *search, Cursor *cursor) {
    int *index = search->run->pool.touched;
    for (int group; (group = cursor_int(cursor)) >= 0 && !cursor->failed;) {
        Cut cut = {.group = group,
                   .sweep = SWEEP_RESUMED,
                   .multiplier = INFINITY,
                   .count = cursor_int(cursor)};
        cut.constant = cursor_double(cursor);
        cursor->failed |=
            group >= search->bundle.group_count || cut.count < 0 || cut.count > search->n;
        for (int k = 0; k < cut.count && !cursor->failed; k++) {
            index[k] = cursor_int(cursor);
            cursor->failed |= index[k] <= (k > 0 ? index[k - 1] : -1) || index[k] >= search->n;
        }
        if (cursor->failed)
            break;
        CURSOR_GET_ARRAY(cursor, search->scratch, cut.count);
        bool added;
        TRY(bundle_add(&search->bundle, cut, index, search->scratch, &added));
    }
    return RAVINE_OK;
}

static int restore(Run *run, Cursor *cursor, double *penalties) {
    TRY(get_header(run, cursor));
    get_search(run, cursor);
    CURSOR_GET_ARRAY(cursor, penalties, run_setup(run)->model->block_count);
    TRY(get_cuts(&run->search, cursor));
    if (cursor->failed || cursor->left != sizeof(uint64_t))
        return refuse(run, "the checkpoint is damaged: its parts do not fit its length");
    search_convert(&run->search, &run->earlier_units);
    log_info(run_setup(run)->context, "Resumed %s with %d cuts", run_options(run)->resume,
             run->search.bundle.count);
    return pool_set_penalties(&run->pool, penalties);
}

int checkpoint_restore(Run *run, const Bytes *file) {
    double *penalties = NEW(double, run_setup(run)->model->block_count);
    if (!penalties)
        return FAIL_MEMORY(run_setup(run)->context);
    Cursor cursor = cursor_open(file);
    int code = restore(run, &cursor, penalties);
    free(penalties);
    return code;
}
