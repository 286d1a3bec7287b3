/* The command `ravine solve`. */
#include "coordinator/cli/commands.h"
#include "coordinator/cli/memory_limit.h"
#include "coordinator/cli/signals.h"

/* Only a solve knows the methods, as a program may register more until then. That of an empty model
 * refuses a wrong name before a long read. Any other failure is left to the real solve. So is
 * this one under a limit on memory, where a second solve would need room for BLAS twice. */
static int try_method(const Call *call) {
    const char *method = ravine_options_get(ravine_get_options(call->solver), "method");
    ravine_solver *trial = *method && !memory_is_limited() ? ravine_create() : NULL;
    int status = EXIT_DONE;
    if (trial && ravine_options_set(ravine_get_options(trial), "method", method) == RAVINE_OK &&
        ravine_solve(trial) == RAVINE_BAD_INPUT)
        status = call_report(call, RAVINE_BAD_INPUT, ravine_error(trial));
    ravine_destroy(trial);
    return status;
}

int command_solve(Call *call) {
    int status = call_parse(call, 1);
    if (status == EXIT_DONE)
        status = try_method(call);
    if (status != EXIT_DONE)
        return status;
    Watcher watcher;
    watcher_start(&watcher, call->solver);
    int code = ravine_solve_file(call->solver, call->argv[1]);
    watcher_stop(&watcher);
    return code == RAVINE_OK ? ravine_exit_status(call->solver, code) : call_finish(call, code);
}
