/* ravine_solve: what happens around a run of the master. */
#include "coordinator/claims/verdict.h"
#include "coordinator/handle/census.h"
#include "coordinator/handle/launch.h"
#include "coordinator/handle/threads.h"
#include "coordinator/master/drivers/run.h"
#include "coordinator/rows/priced.h"
#include "coordinator/solution/solution.h"
#include "coordinator/solver/log.h"
#include "coordinator/solver/report.h"
#include "coordinator/units/units.h"

#include <math.h>
#include <stdlib.h>

/* A model that is read within so many seconds is reported in full, however early the stop. */
static const double READING_GRACE = 1;

typedef struct {
    Solver *solver;
    double start_time; /* with the reading counted in */
    long first_round_trip;
    double first_waiting;
    double *start;
} Solve;

static void update_counts(const Solve *solve) {
    Solver *solver = solve->solver;
    solver->result.seconds.total = clock_seconds() - solve->start_time;
    solver->result.seconds.waiting = solver->ranks.seconds - solve->first_waiting;
    solver->result.round_trips = solver->ranks.round_trips - solve->first_round_trip;
}

static int observe(void *data) {
    Solver *solver = ((Solve *)data)->solver;
    update_counts(data);
    report_sweep(solver);
    if (solver->monitor && solver->monitor(solver->monitor_data, solver) != 0)
        ravine_request_stop(solver);
    return RAVINE_OK;
}

static bool wants_solution(const Solver *solver) {
    const Options *options = &solver->options;
    return options->solution || options->recover == CHOICE_ON ||
           (options->recover == CHOICE_AUTO && !solver->model.from_file);
}

static int allocate_parts(Solve *solve) {
    Solver *solver = solve->solver;
    solver->solution = NEW(Solution, 1);
    if (solver->options.start)
        solve->start = NEW(double, solver->model.master.matrix.columns);
    if (!solver->solution || (solver->options.start && !solve->start))
        return FAIL_MEMORY(&solver->context);
    return RAVINE_OK;
}

static int attempt_by_cuts(void *run, const Task *task) {
    return run_solve(task, run);
}

static int run(Solve *solve) {
    Solver *solver = solve->solver;
    Task task = {.context = &solver->context,
                 .options = &solver->options,
                 .ranks = &solver->ranks,
                 .model = &solver->model,
                 .result = &solver->result,
                 .solution = solver->solution,
                 .proofs_only = !wants_solution(solver),
                 .user_methods = solver->user_methods,
                 .start = solve->start,
                 .observe = observe,
                 .data = solve};
    if (solver->model.border.matrix.rows > 0)
        TRY(solve_priced(&task));
    else
        TRY(solve_to_verdict(&task, attempt_by_cuts, &solver->run));
    Status status = solver->result.status;
    if (!wants_solution(solver) && status != STATUS_INFEASIBLE && status != STATUS_UNBOUNDED)
        solver_forget_solution(solver);
    return solution_report(solver);
}

static int solve_and_report(Solve *solve, int code) {
    Solver *solver = solve->solver;
    Ranks *ranks = &solver->ranks;
    if (code == RAVINE_OK)
        code = model_finish(&solver->model);
    TRY(ranks_agree(ranks, code == RAVINE_OK ? allocate_parts(solve) : code));
    TRY(take_census(ranks, &solver->model, &solver->result.blocks));
    TRY(units_find(&solver->model, &solver->options, ranks));
    if (solve->start)
        TRY(start_read(solver, solve->start));
    code = ranks_agree(ranks, report_open(solver));
    if (code == RAVINE_OK && ranks_lead(ranks))
        log_opening(solver);
    code = journal_collect(&solver->journal, code == RAVINE_OK ? run(solve) : code);
    update_counts(solve);
    ranks_broadcast(ranks, 0, &solver->result.seconds, sizeof solver->result.seconds);
    return ranks_agree(ranks, report_end(solver, code));
}

static Deadline deadline_from(Solver *solver, double start) {
    double limit = solver->options.time_limit;
    return (Deadline){isnan(limit) ? 0 : start + limit, .requests = &solver->requests};
}

int ravine_solve(ravine_solver *solver) {
    solver_forget_result(solver);
    TRY(launch_check(&solver->ranks));
    Solve solve = {.solver = solver,
                   .start_time = clock_seconds() - solver->read_seconds,
                   .first_round_trip = solver->ranks.round_trips,
                   .first_waiting = solver->ranks.seconds};
    solver->result.seconds.read = solver->read_seconds;
    solver->read_seconds = 0;
    solver->context.deadline = deadline_from(solver, solve.start_time);
    Threads threads;
    int code = solve_and_report(&solve,
                                threads_limit(&solver->context, solver->options.threads, &threads));
    threads_restore(threads);
    free(solve.start);
    solver->context.deadline = (Deadline){0};
    atomic_store(&solver->requests, 0);
    if (code != RAVINE_OK)
        solver_forget_result(solver);
    return code;
}

/* There is no model, so a checkpoint or a solution from an earlier run stays as it is. */
static int report_stop_in_reading(Solver *solver) {
    double asked = (atomic_exchange(&solver->requests, 0) & REQUEST_STOP) != 0;
    ranks_combine(&solver->ranks, COMBINE_MAX, &asked, 1);
    solver->result.status = asked > 0 ? STATUS_INTERRUPTED : STATUS_LIMIT;
    solver->result.seconds.total = solver->result.seconds.read = solver->read_seconds;
    solver->read_seconds = 0;
    log_warning(&solver->context, "the run stopped before the model was read");
    return ranks_agree(&solver->ranks, report_end(solver, report_open(solver)));
}

int ravine_solve_file(ravine_solver *solver, const char *path) {
    double start = clock_seconds();
    solver->context.deadline = deadline_from(solver, start);
    solver->context.deadline.earliest = start + READING_GRACE;
    int code = solver_read(solver, path);
    solver->context.deadline = (Deadline){0};
    if (code == CODE_OVERDUE)
        return report_stop_in_reading(solver);
    return code == RAVINE_OK ? ravine_solve(solver) : code;
}
