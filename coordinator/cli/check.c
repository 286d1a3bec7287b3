/* The command `ravine check`. */
#include "coordinator/cli/commands.h"

int command_check(Call *call) {
    int status = call_parse(call, 2), accepted = 0;
    if (status != EXIT_DONE)
        return status;
    int code = ravine_read(call->solver, call->argv[1]);
    if (code == RAVINE_OK)
        code = ravine_check(call->solver, call->argv[2], &accepted);
    if (code != RAVINE_OK)
        return call_finish(call, code);
    return accepted ? EXIT_DONE : EXIT_NOT_OPTIMAL;
}
