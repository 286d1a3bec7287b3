/* Under mpirun: blocks move to even out the work unless they are pinned, and one rank's failure
 * ends the others' sweep. */
#include "ravine/mpi.h"
#include "tests/support/newsvendor.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

enum { HEAVY_COPIES = 40, SLOW_BLOCKS = 400 };
static const Newsvendor VENDOR = {4, 24, 3};

#define EXPECT(condition) expect(condition, #condition, __LINE__)

static void expect(bool condition, const char *text, int line) {
    if (!condition) {
        fprintf(stderr, "%s:%d: %s\n", __FILE__, line, text);
        MPI_Abort(MPI_COMM_WORLD, 1);
    }
}

static bool holds(const ravine_model *model, int block) {
    for (int i = 0; i < ravine_held_count(model); i++)
        if (ravine_held_block(model, i) == block)
            return true;
    return false;
}

/* Rank 0 starts with every heavy block. Those below `pinned` must stay. */
static void check_balance(int rank, int ranks, int pinned) {
    ravine_solver *solver = ravine_create_mpi(MPI_COMM_WORLD);
    ravine_model *model = ravine_get_model(solver);
    ravine_options_set(ravine_get_options(solver), "balance", "on");
    newsvendor_add_master(model, VENDOR);
    for (int i = 0; i < VENDOR.scenarios; i++) {
        bool heavy = i < VENDOR.scenarios / 2;
        if (rank != (heavy ? 0 : i % ranks))
            continue;
        newsvendor_add_block(model, VENDOR, i, heavy ? HEAVY_COPIES : 1);
        ravine_set_pinned(model, i, i < pinned);
    }
    for (int solve = 0; solve < 2; solve++) {
        EXPECT(ravine_solve(solver) == RAVINE_OK && newsvendor_is_solved(VENDOR, solver));
        EXPECT(solve > 0 ||
               (ravine_result(solver, "blocks_moved") > 0) == (pinned < VENDOR.scenarios));
    }
    int heavy_here = 0;
    for (int i = 0; i < VENDOR.scenarios / 2; i++) {
        EXPECT(i >= pinned || holds(model, i) == (rank == 0));
        heavy_here += holds(model, i);
    }
    EXPECT(pinned > 2 || fabs(heavy_here - VENDOR.scenarios / 2.0 / ranks) <= 1.5);
    ravine_destroy(solver);
}

static int answer_slowly(void *data, const double *x, double *value, double *slope, double *error,
                         int *infeasible) {
    (void)x, (void)value, (void)slope, (void)error, (void)infeasible;
    if (!data)
        return 1;
    ++*(int *)data;
    nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL);
    return 0;
}

static void check_alarm(int rank, int ranks) {
    ravine_solver *solver = ravine_create_mpi(MPI_COMM_WORLD);
    ravine_model *model = ravine_get_model(solver);
    newsvendor_add_master(model, VENDOR);
    int calls = 0;
    for (int i = rank * SLOW_BLOCKS; i < (rank + 1) * SLOW_BLOCKS; i++) {
        ravine_add_block(model, i, 1, rank == ranks - 1 && i % SLOW_BLOCKS == 0 ? "broken" : NULL);
        ravine_set_value_function(model, i, 1, (int[]){0}, answer_slowly, INFINITY,
                                  rank == ranks - 1 ? NULL : &calls);
    }
    EXPECT(ravine_solve(solver) == RAVINE_CALLBACK_ERROR);
    EXPECT(strstr(ravine_error(solver), "broken") != NULL);
    EXPECT(calls < SLOW_BLOCKS);
    ravine_destroy(solver);
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    int rank, ranks;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    check_balance(rank, ranks, 2);
    check_balance(rank, ranks, VENDOR.scenarios);
    check_alarm(rank, ranks);
    MPI_Finalize();
    return 0;
}
