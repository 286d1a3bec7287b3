/* The handle's life, its settings, and the reading of a model into it. */
#include "coordinator/handle/handle.h"

#include "blocks/formats/read.h"
#include "coordinator/handle/launch.h"
#include "coordinator/master/drivers/run.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

void solver_forget_solution(Solver *solver) {
    if (solver->solution)
        arena_free(&solver->solution->arena);
    free(solver->solution);
    solver->solution = NULL;
}

void solver_forget_result(Solver *solver) {
    result_free_arrays(&solver->result);
    solver->result = (Result){.objective = NAN,
                              .bound = NAN,
                              .gap = NAN,
                              .max_violation = NAN,
                              .phase = "",
                              .sweep_value = NAN,
                              .sweep_violation = NAN,
                              .largest_penalty = NAN};
    solver_forget_solution(solver);
    json_decref(solver->findings);
    solver->findings = NULL;
}

static void forget_model(Solver *solver) {
    run_destroy(solver->run);
    solver->run = NULL;
    solver_forget_result(solver);
    model_clear(&solver->model);
    journal_free(&solver->journal);
}

ravine_solver *ravine_create(void) {
    Solver *solver = NEW(Solver, 1);
    if (!solver)
        return NULL;
    options_init(&solver->options, &solver->context);
    solver->ranks = ranks_alone(&solver->context);
    solver->model.context = &solver->context;
    journal_open(&solver->journal, &solver->context, &solver->options, &solver->ranks);
    atomic_init(&solver->requests, 0);
    solver_forget_result(solver);
    return solver;
}

void ravine_destroy(ravine_solver *solver) {
    if (!solver)
        return;
    forget_model(solver);
    while (solver->user_methods) {
        UserMethod *method = solver->user_methods;
        solver->user_methods = method->next;
        free(method);
    }
    options_free(&solver->options);
    ranks_close(&solver->ranks);
    free(solver);
}

ravine_options *ravine_get_options(ravine_solver *solver) {
    return &solver->options;
}

struct ravine_model *ravine_get_model(ravine_solver *solver) {
    return &solver->model;
}

const char *ravine_error(const ravine_solver *solver) {
    return solver->context.message;
}

void ravine_set_log(ravine_solver *solver, ravine_log_function *log, void *data) {
    ravine_set_log_files(solver, NULL, NULL);
    solver->journal.log = log;
    solver->journal.log_data = data;
}

void ravine_set_log_files(ravine_solver *solver, FILE *progress, FILE *warnings) {
    solver->journal.log = NULL;
    solver->journal.progress_file = progress;
    solver->journal.warning_file = warnings;
}

int ravine_rank(const ravine_solver *solver) {
    return solver->ranks.rank;
}

int ravine_rank_count(const ravine_solver *solver) {
    return solver->ranks.count;
}

void ravine_set_monitor(ravine_solver *solver, ravine_monitor *monitor, void *data) {
    solver->monitor = monitor;
    solver->monitor_data = data;
}

int ravine_register_method(ravine_solver *solver, const char *name, ravine_method *method,
                           void *data) {
    if (!name || !*name || strlen(name) >= sizeof solver->result.method || !method)
        return FAIL(&solver->context, RAVINE_BAD_INPUT,
                    "ravine_register_method: it takes a function and a name of 1 to %zu bytes",
                    sizeof solver->result.method - 1);
    size_t size = strlen(name) + 1;
    UserMethod *user = allocate(1, sizeof *user + size);
    if (!user)
        return FAIL_MEMORY(&solver->context);
    *user = (UserMethod){solver->user_methods, method, data};
    memcpy(user->name, name, size);
    solver->user_methods = user;
    return RAVINE_OK;
}

static int read_share(Solver *solver, const char *path) {
    if (!path)
        return FAIL(&solver->context, RAVINE_BAD_INPUT, "ravine_read: the path is NULL");
    TRY(launch_check(&solver->ranks));
    Share share = {.rank = solver->ranks.rank, .ranks = solver->ranks.count};
    return read_model(&solver->model, path, &solver->options, share);
}

int solver_read(Solver *solver, const char *path) {
    double start = clock_seconds();
    forget_model(solver);
    int code = journal_collect(&solver->journal, read_share(solver, path));
    solver->read_seconds = code == RAVINE_OK || code == CODE_OVERDUE ? clock_seconds() - start : 0;
    if (code == CODE_OVERDUE) /* the journal still knows the inputs */
        model_clear(&solver->model);
    else if (code != RAVINE_OK)
        forget_model(solver);
    return code;
}

int ravine_read(ravine_solver *solver, const char *path) {
    return solver_read(solver, path);
}

void ravine_request_checkpoint(ravine_solver *solver) {
    atomic_fetch_or(&solver->requests, REQUEST_CHECKPOINT);
}

void ravine_request_stop(ravine_solver *solver) {
    atomic_fetch_or(&solver->requests, REQUEST_STOP);
}
