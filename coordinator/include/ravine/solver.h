/* A solver holds one model, its options and its last result. A call marked collective must be
 * made by every rank of the solver, and returns the same code and message on all of them. */
#ifndef RAVINE_SOLVER_H
#define RAVINE_SOLVER_H

#include "ravine/options.h"

#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ravine_solver ravine_solver;
struct ravine_model;

/* A solver that never calls MPI, or NULL when out of memory. See also ravine/mpi.h. */
RAVINE_API ravine_solver *ravine_create(void);

/* Collective. Accepts NULL. */
RAVINE_API void ravine_destroy(ravine_solver *solver);

/* Both belong to the solver. */
RAVINE_API ravine_options *ravine_get_options(ravine_solver *solver);
RAVINE_API struct ravine_model *ravine_get_model(ravine_solver *solver);

/* The cause of the last failure of a call on the solver, its options or its model. */
RAVINE_API const char *ravine_error(const ravine_solver *solver);

/* Without a log function nothing is logged. Rank 0 logs for all ranks. */
RAVINE_API void ravine_set_log(ravine_solver *solver, ravine_log_function *log, void *data);

/* Logs to two open files, such as stdout and stderr; NULL drops those lines. Progress goes to
 * `warnings` while `progress` is stdout and an output option names it too. */
RAVINE_API void ravine_set_log_files(ravine_solver *solver, FILE *progress, FILE *warnings);

/* This process's rank among the solver's, from 0, and their number. Local. */
RAVINE_API int ravine_rank(const ravine_solver *solver);
RAVINE_API int ravine_rank_count(const ravine_solver *solver);

/* Called on rank 0 after each sweep, where it may read the result so far. A return other than 0
 * ends the solve as "interrupted". */
typedef int ravine_monitor(void *data, const ravine_solver *solver);
RAVINE_API void ravine_set_monitor(ravine_solver *solver, ravine_monitor *monitor, void *data);

/* Collective. Replaces the model with a file's, under the options of the group "model". Each rank
 * keeps its share of the blocks. After a failure the model is empty. */
RAVINE_API int ravine_read(ravine_solver *solver, const char *path);

/* Collective. Solves the model, warm if it was solved before, and writes the files that the options
 * name. Returns RAVINE_OK for every outcome that ravine_status can tell. */
RAVINE_API int ravine_solve(ravine_solver *solver);

/* Collective. Reads and solves, with the time limit and requests to stop in force from the start.
 * A stop that ends the reading leaves the model empty, and a result with only a status. */
RAVINE_API int ravine_solve_file(ravine_solver *solver, const char *path);

/* Ask the running solve to save a checkpoint and go on, or to save and end as "interrupted". Local,
 * and safe in a signal handler; a request on any one rank is enough. */
RAVINE_API void ravine_request_checkpoint(ravine_solver *solver);
RAVINE_API void ravine_request_stop(ravine_solver *solver);

/* The result, which is the same on every rank. All of these are local. */

/* "optimal", "infeasible", "unbounded", "limit", "interrupted", "stalled", or "unsolved". */
RAVINE_API const char *ravine_status(const ravine_solver *solver);

/* A number of the JSON result by its name, such as "objective"; NaN if it is not known. */
RAVINE_API double ravine_result(const ravine_solver *solver, const char *name);

/* The linking variables at the best point, or NULL. Valid until the next solve or read. */
RAVINE_API const double *ravine_linking_values(const ravine_solver *solver);

/* The command's exit status after a call that returned `code`: 0 optimal, 1 any other outcome,
 * 2 bad input, 3 a failure of the system or of a callback. */
RAVINE_API int ravine_exit_status(const ravine_solver *solver, int code);

#ifdef __cplusplus
}
#endif

#endif
