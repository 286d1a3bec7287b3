/* The command `ravine convert`. */
#include "coordinator/cli/commands.h"

int command_convert(Call *call) {
    int status = call_parse(call, 2);
    if (status != EXIT_DONE)
        return status;
    if (ravine_is_stdout(call->argv[2]))
        ravine_set_log_files(call->solver, stderr, stderr);
    int code = ravine_read(call->solver, call->argv[1]);
    if (code == RAVINE_OK)
        code = ravine_write_mps(call->solver, call->argv[2]);
    if (code == RAVINE_OK && *ravine_options_get(ravine_get_options(call->solver), "json"))
        code = ravine_describe(call->solver);
    return call_finish(call, code);
}
