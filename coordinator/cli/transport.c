/* The command `ravine transport`. */
#include "coordinator/cli/commands.h"

int command_transport(Call *call) {
    const char *flows = call_take_value(call, "--flows");
    int status = call_parse(call, 1);
    if (status != EXIT_DONE)
        return status;
    const char *json = ravine_options_get(ravine_get_options(call->solver), "json");
    if (!flows && !ravine_is_stdout(json))
        flows = "-";
    if (ravine_is_stdout(flows))
        ravine_set_log_files(call->solver, stderr, stderr);
    int code = ravine_transport(call->solver, call->argv[1], flows);
    return code == RAVINE_OK ? ravine_exit_status(call->solver, code) : call_finish(call, code);
}
