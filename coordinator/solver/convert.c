/* The public function that writes a model's extensive form. */
#include "ravine/convert.h"

#include "blocks/formats/extensive.h"
#include "blocks/formats/text/paths.h"
#include "coordinator/handle/handle.h"
#include "core/base/paths.h"

int ravine_write_mps(ravine_solver *solver, const char *path) {
    if (ravine_rank_count(solver) > 1)
        return FAIL(&solver->context, RAVINE_BAD_INPUT,
                    "the extensive form needs all blocks on one rank: use ravine_create");
    if (!path)
        return FAIL(&solver->context, RAVINE_BAD_INPUT, "ravine_write_mps: the path is NULL");
    if (path_has_ending(path, (const char *const[]){"lp", NULL}))
        return FAIL(&solver->context, RAVINE_BAD_INPUT,
                    "%s: the extensive form is written as MPS, not as CPLEX LP", path);
    if (paths_collide(path, solver->options.json))
        return FAIL(&solver->context, RAVINE_BAD_INPUT, "%s: --json names the same file", path);
    TRY(model_finish(&solver->model));
    TRY(journal_probe_output(&solver->journal, path));
    return write_extensive_form(&solver->model, path);
}
