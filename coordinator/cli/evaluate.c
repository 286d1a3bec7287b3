/* The command `ravine evaluate`. */
#include "coordinator/cli/commands.h"

#include <math.h>

int command_evaluate(Call *call) {
    int status = call_parse(call, 2);
    if (status != EXIT_DONE)
        return status;
    double cost = NAN, standard_error;
    int code = ravine_read(call->solver, call->argv[1]);
    if (code == RAVINE_OK)
        code = ravine_evaluate_file(call->solver, call->argv[2], &cost, &standard_error);
    if (code != RAVINE_OK)
        return call_finish(call, code);
    return isfinite(cost) ? EXIT_DONE : EXIT_NOT_OPTIMAL;
}
