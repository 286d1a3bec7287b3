/* The libFuzzer target for every reader; scripts/fuzz.sh builds and runs it.
 *
 * An input is one byte of options, then files, each after a line "=== NAME". The first file is the
 * model. A file named "solution" is then checked, and one named "start" evaluated. */
#include "blocks/formats/extensive.h"
#include "blocks/formats/program/mps.h"
#include "blocks/formats/read.h"
#include "blocks/formats/transport/table.h"
#include "coordinator/handle/handle.h"
#include "core/base/memory.h"
#include "ravine/ravine.h"
#include "tests/support/files.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    RELAX = 1,
    MAXIMIZE = 2,
    NORMALIZE = 4,
    SAMPLE = 8,
    SECOND_RANK = 16,
    DETECT = 32,
    TRANSPORT = 64
};
enum { MOST_FILES = 8, NAME_SIZE = 32, SMALL_MODEL = 20 };

static const char MARK[] = "\n=== ";

static Path folder;
static bool confined;

/* Lists and studies name further files. The linker sends the library's calls of open here, so that
 * a mutated name reaches nothing outside the scratch folder. */
int real_open(const char *path, int flags, ...) __asm__("__real_open");
int confined_open(const char *path, int flags, mode_t mode) __asm__("__wrap_open");

int confined_open(const char *path, int flags, mode_t mode) {
    if (confined && (strncmp(path, folder.text, strlen(folder.text)) != 0 || strstr(path, ".."))) {
        errno = ENOENT;
        return -1;
    }
    return real_open(path, flags, mode);
}

static void require(bool holds, const char *claim, const char *message) {
    if (holds)
        return;
    fprintf(stderr, "it should hold that %s (%s)\n", claim, message);
    abort();
}

static const char *find_mark(const char *next, const char *end) {
    for (; (size_t)(end - next) >= strlen(MARK); next++)
        if (*next == '\n' && memcmp(next, MARK, strlen(MARK)) == 0)
            return next;
    return end;
}

static int unpack(const char *next, const char *end, Path files[MOST_FILES]) {
    int count = 0;
    for (next = find_mark(next, end); next < end && count < MOST_FILES;) {
        char name[NAME_SIZE] = "";
        next += strlen(MARK);
        for (int length = 0; next < end && *next++ != '\n' && length + 1 < NAME_SIZE; length++)
            name[length] = next[-1] == '/' ? '_' : next[-1];
        const char *stop = find_mark(next, end);
        files[count] = scratch_path(&folder, name);
        FILE *file = fopen(files[count].text, "wb");
        if (file) {
            fwrite(next, 1, (size_t)(stop - next), file);
            fclose(file);
            count++;
        }
        next = stop;
    }
    return count;
}

static void check_block(const Model *model, const Block *block) {
    double *scratch = NEW(double, block->shape->slot_count);
    const double *values = model_block_values(model, block, scratch);
    for (int s = 0; s < block->shape->slot_count; s++)
        require(!isnan(values[s]), "no slot is NaN", "");
    require(block->weight >= 0 && isfinite(block->weight), "a weight is finite", "");
    free(scratch);
}

/* Weighing can push a number past 1e20, which is the one excuse. */
static void check_round_trip(const Model *model, const Options *options) {
    Flat flat = {0};
    Path path = scratch_path(&folder, "the extensive form");
    if (write_extensive_form(model, path.text) == RAVINE_OK)
        require(read_mps(model->context, path.text, options, &flat) == RAVINE_OK ||
                    strstr(model->context->message, "infinite"),
                "the extensive form reads back", model->context->message);
    flat_free(&flat);
    unlink(path.text);
}

static void read_further_files(Solver *solver) {
    Path solution = scratch_path(&folder, "solution"), start = scratch_path(&folder, "start");
    int accepted;
    double cost, error;
    if (access(solution.text, F_OK) == 0)
        ravine_check(solver, solution.text, &accepted);
    else if (access(start.text, F_OK) == 0)
        ravine_evaluate_file(solver, start.text, &cost, &error);
    else
        check_round_trip(&solver->model, &solver->options);
}

static void read_files(Solver *solver, int flags, const char *path) {
    Model *model = &solver->model;
    solver->options.relax = flags & RELAX;
    solver->options.maximize = flags & MAXIMIZE;
    solver->options.normalize = flags & NORMALIZE;
    solver->options.scenarios = flags & SAMPLE ? 3 : -1;
    solver->options.detect = flags & DETECT ? CHOICE_ON : CHOICE_OFF;
    Share share = flags & SECOND_RANK ? (Share){1, 2} : (Share){0, 1};
    int code = read_model(model, path, &solver->options, share);
    require(code == RAVINE_OK || code == RAVINE_BAD_INPUT, "only the input is at fault",
            ravine_error(solver));
    for (int b = 0; code == RAVINE_OK && b < model->held_count && b < SMALL_MODEL; b++)
        check_block(model, &model->held[b]);
    if (code == RAVINE_OK && share.ranks == 1 && model->block_count <= SMALL_MODEL)
        read_further_files(solver);
}

static void read_table(Context *context, const char *path) {
    TransportTable table = {0};
    int code = transport_table_read(context, path, &table);
    require(code == RAVINE_OK || code == RAVINE_BAD_INPUT, "only the input is at fault",
            context->message);
    transport_table_free(&table);
}

static void remove_folder(void) {
    scratch_remove(&folder);
}

int LLVMFuzzerTestOneInput(const unsigned char *data, size_t size) {
    if (!*folder.text) {
        folder = scratch_folder();
        atexit(remove_folder);
    }
    Path files[MOST_FILES];
    int count = size > 0 ? unpack((const char *)data + 1, (const char *)data + size, files) : 0;
    ravine_solver *solver = ravine_create();
    confined = true;
    if (count > 0 && data[0] & TRANSPORT)
        read_table(&solver->context, files[0].text);
    else if (count > 0)
        read_files(solver, data[0], files[0].text);
    confined = false;
    ravine_destroy(solver);
    while (count > 0)
        unlink(files[--count].text);
    return 0;
}
