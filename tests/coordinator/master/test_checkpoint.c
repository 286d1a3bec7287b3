/* Checkpoints: stored samples, resumed runs and damaged files. */
#include "core/base/bytes.h"
#include "core/base/random.h"
#include "tests/support/files.h"
#include "tests/support/newsvendor.h"

#include <criterion/criterion.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>

/* The sample of format 1 was saved after six sweeps of this model. It must never be rewritten. */
static const Newsvendor VENDOR = {3, 8, 11};
static const char SAMPLE[] = "tests/coordinator/master/data/format-1.checkpoint";
static const double SAMPLE_OBJECTIVE = -163.713029733667, SAMPLE_BOUND = -169.468,
                    SAMPLE_PENALTY = 20;

static Bytes read_bytes(const char *path) {
    Bytes bytes = {0};
    FILE *file = fopen(path, "rb");
    cr_assert(file);
    for (int byte; (byte = fgetc(file)) != EOF;)
        bytes_put(&bytes, &(unsigned char){(unsigned char)byte}, 1);
    fclose(file);
    return bytes;
}

static int resume_bytes(const Bytes *bytes, size_t size, const char *cause) {
    Path folder = scratch_folder(), path = scratch_path(&folder, "saved");
    FILE *file = fopen(path.text, "wb");
    cr_assert(file && fwrite(bytes->data, 1, size, file) == size && fclose(file) == 0);
    ravine_solver *solver = newsvendor_create(VENDOR, (const char *[]){"resume", path.text, NULL});
    int code = ravine_solve(solver);
    cr_assert(strstr(ravine_error(solver), cause), "%s", ravine_error(solver));
    ravine_destroy(solver);
    scratch_remove(&folder);
    return code;
}

Test(checkpoint, the_sample_of_format_1_opens_whole) {
    Path path = project_path(SAMPLE);
    ravine_solver *solver = newsvendor_create(
        VENDOR, (const char *[]){"resume", path.text, "sweep-limit", "0", "recover", "off", NULL});
    cr_assert_eq(ravine_solve(solver), RAVINE_OK, "%s", ravine_error(solver));
    cr_assert_float_eq(ravine_result(solver, "objective"), SAMPLE_OBJECTIVE, 1e-9);
    cr_assert_float_eq(newsvendor_cost(VENDOR, ravine_linking_values(solver)), SAMPLE_OBJECTIVE,
                       1e-6);
    cr_assert_float_eq(ravine_result(solver, "bound"), SAMPLE_BOUND, 1e-6);
    cr_assert_float_eq(ravine_result(solver, "largest_penalty"), SAMPLE_PENALTY, 1e-9);
    ravine_destroy(solver);
}

Test(checkpoint, a_resumed_run_has_values_and_duals_that_pass_the_check) {
    Path path = project_path(SAMPLE), folder = scratch_folder();
    Path solution = scratch_path(&folder, "answer.sol");
    ravine_solver *solver = newsvendor_create(
        VENDOR, (const char *[]){"resume", path.text, "solution", solution.text, NULL});
    cr_assert_eq(ravine_solve(solver), RAVINE_OK, "%s", ravine_error(solver));
    cr_assert(newsvendor_is_solved(VENDOR, solver));
    int accepted = 0;
    cr_assert_eq(ravine_check(solver, solution.text, &accepted), RAVINE_OK);
    cr_assert(accepted);
    ravine_destroy(solver);
    scratch_remove(&folder);
}

Test(checkpoint, any_changed_byte_or_lost_end_is_refused) {
    Bytes bytes = read_bytes(project_path(SAMPLE).text);
    for (size_t at = 8; at < bytes.size; at += 37) {
        bytes.data[at] ^= 0x10;
        cr_assert_eq(resume_bytes(&bytes, bytes.size, "damaged"), RAVINE_BAD_INPUT);
        bytes.data[at] ^= 0x10;
        cr_assert_eq(resume_bytes(&bytes, at, "damaged"), RAVINE_BAD_INPUT);
    }
    cr_assert_eq(resume_bytes(&bytes, 0, "not a Ravine checkpoint"), RAVINE_BAD_INPUT);
    bytes_free(&bytes);
}

Test(checkpoint, a_later_format_is_refused_by_name) {
    Bytes bytes = read_bytes(project_path(SAMPLE).text);
    bytes.data[8] = 2;
    uint64_t checksum = hash_bytes(0, bytes.data, bytes.size - sizeof checksum);
    memcpy(bytes.data + bytes.size - sizeof checksum, &checksum, sizeof checksum);
    cr_assert_eq(resume_bytes(&bytes, bytes.size, "format version"), RAVINE_BAD_INPUT);
    bytes_free(&bytes);
}

Test(checkpoint, a_write_that_fails_keeps_the_last_one_and_the_run) {
    Path folder = scratch_folder(), path = scratch_write(&folder, "saved", "the last one");
    signal(SIGXFSZ, SIG_IGN);
    struct rlimit usual;
    cr_assert_eq(getrlimit(RLIMIT_FSIZE, &usual), 0);
    ravine_solver *solver = newsvendor_create(
        VENDOR, (const char *[]){"checkpoint", path.text, "checkpoint-interval", "0", NULL});
    int limited = setrlimit(RLIMIT_FSIZE, &(struct rlimit){100, usual.rlim_max});
    int code = ravine_solve(solver);
    setrlimit(RLIMIT_FSIZE, &usual);
    cr_assert(limited == 0 && code == RAVINE_OK && newsvendor_is_solved(VENDOR, solver));
    Bytes kept = read_bytes(path.text);
    cr_assert(kept.size == 12 && memcmp(kept.data, "the last one", 12) == 0);
    bytes_free(&kept);
    ravine_destroy(solver);
    scratch_remove(&folder);
}
