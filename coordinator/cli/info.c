/* The command `ravine info`. */
#include "coordinator/cli/commands.h"

#include <string.h>
#include <sys/stat.h>

static bool is_same(const char *path, const char *other) {
    if (!path || !other)
        return false;
    if (ravine_is_stdout(path) && ravine_is_stdout(other))
        return true;
    struct stat one, two;
    if (stat(path, &one) == 0 && stat(other, &two) == 0 && S_ISREG(one.st_mode))
        return one.st_dev == two.st_dev && one.st_ino == two.st_ino;
    return strcmp(path, other) == 0;
}

/* Two spellings of a new file show as one only once it exists, so this precedes each write. */
static int refuse_shared(const Call *call, const char *dec, const char *svg) {
    const char *json = ravine_options_get(ravine_get_options(call->solver), "json");
    bool shared = is_same(dec, svg) || is_same(dec, json) || is_same(svg, json);
    return call_report(call, shared ? RAVINE_BAD_INPUT : RAVINE_OK,
                       "two outputs name the same file");
}

int command_info(Call *call) {
    const char *dec = call_take_value(call, "--write-dec");
    const char *svg = call_take_value(call, "--write-svg");
    int status = call_parse(call, 1);
    if (status == EXIT_DONE)
        status = refuse_shared(call, dec, svg);
    if (status != EXIT_DONE)
        return status;
    if (ravine_is_stdout(dec) || ravine_is_stdout(svg))
        ravine_set_log_files(call->solver, stderr, stderr);
    status = call_finish(call, ravine_read(call->solver, call->argv[1]));
    if (status == EXIT_DONE && dec)
        status = call_finish(call, ravine_write_dec(call->solver, dec));
    if (status == EXIT_DONE)
        status = refuse_shared(call, dec, svg);
    if (status == EXIT_DONE && svg)
        status = call_finish(call, ravine_write_svg(call->solver, svg));
    if (status == EXIT_DONE)
        status = refuse_shared(call, dec, svg);
    return status == EXIT_DONE ? call_finish(call, ravine_describe(call->solver)) : status;
}
