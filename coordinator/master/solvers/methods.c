/* The table of methods, and the default among them. */
#include "coordinator/master/solvers/methods.h"

#include "coordinator/master/parameters.h"
#include "coordinator/master/solvers/interior/interior.h"
#include "coordinator/master/solvers/lp/model_lp.h"
#include "core/base/machine.h"
#include "core/minimize/planes.h"
#include "core/minimize/ralg.h"

#include <string.h>

static const Method METHODS[] = {
    {"ralg", 1, .minimizer = {ralg_minimize, .searches_lines = true}},
    {"ralg-direct", 1, .minimizer = {ralg_minimize, .searches_lines = true}, .is_direct = true},
    {"spm", 1, .minimizer.minimize = spm_minimize},
    {"spaclip", 1, .minimizer.minimize = spaclip_minimize},
    {"lshaped", 0, .propose = propose_in_box},
    {"interior", 1, propose_from_interior, .shuns_lp = true},
};

int method_propose(const Method *method, const Subproblem *subproblem, SolverMemory *memory,
                   Trial *trial) {
    return method->propose ? method->propose(subproblem, memory, trial)
                           : propose_by_minimizer(&method->minimizer, subproblem, memory, trial);
}

static const char *default_name(const Task *task) {
    int n = task->model->master.matrix.columns;
    if (n < WIDE || task->model->objective)
        return "ralg";
    if (ranks_lead(task->ranks))
        log_info(task->context, "Using the method interior, as there are %d linking variables", n);
    return "interior";
}

static int find_method(const Task *task, Method *method) {
    const char *name = task->options->method ? task->options->method : default_name(task);
    for (const UserMethod *user = task->user_methods; user; user = user->next) {
        if (strcmp(user->name, name) == 0) {
            *method = (Method){user->name, 0, .minimizer.user = user};
            return RAVINE_OK;
        }
    }
    for (int i = 0; i < COUNT_OF(METHODS); i++) {
        if (strcmp(METHODS[i].name, name) == 0) {
            *method = METHODS[i];
            method->minimizer.options = task->options;
            return RAVINE_OK;
        }
    }
    return FAIL(task->context, RAVINE_BAD_INPUT,
                "--method takes ralg|ralg-direct|spm|spaclip|lshaped|interior, not '%s'", name);
}

int method_choose(const Task *task, Method *method) {
    TRY(find_method(task, method));
    double n = task->model->master.matrix.columns;
    double needed = method->matrices * n * n * sizeof(double), allowed = machine_memory();
    if (needed <= allowed || !ranks_lead(task->ranks))
        return RAVINE_OK;
    return FAIL(task->context, RAVINE_NO_MEMORY,
                "the master has %.0f variables, for which the method %s needs %.3g GB, and there "
                "are %.3g: choose blocks that share fewer, or --method lshaped",
                n, method->name, needed / 1e9, allowed / 1e9);
}
