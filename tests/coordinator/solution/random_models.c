/* random_models FIRST COUNT [rewritten] [OPTIONS]: solves seeded models, alone or under mpirun, and
 * has ravine_check judge each solution file. With a COUNT of 1 it shows the logs.
 *
 * With `rewritten`, each model is solved in plain units with the defaults, and then with OPTIONS in
 * other units or with 1e9 for no bound. The second solve may claim nothing that contradicts the
 * first, and without OPTIONS it must claim the same. */
#include "ravine/mpi.h"
#include "ravine/ravine.h"
#include "tests/support/files.h"
#include "tests/support/random_blocks.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ARGUMENTS = 32 };

typedef struct {
    int argc;
    char **argv;
    bool verbose;
    Writing writing;
    bool may_stall;
    Path file;
} Job;

typedef struct {
    char status[16];
    double objective, bound; /* minimised, in the plain units */
    Features features;
} Outcome;

static bool is_claim(const char *status) {
    return strcmp(status, "stalled") != 0 && strcmp(status, "limit") != 0;
}

static bool is_possible(const char *status, Features features) {
    if (strcmp(status, "infeasible") == 0)
        return features.may_be_infeasible || features.contradictory;
    if (strcmp(status, "unbounded") == 0)
        return features.may_be_unbounded && !features.contradictory;
    return strcmp(status, "optimal") == 0;
}

static void print_fault(int seed, Features features, const char *status, const char *cause) {
    printf("seed %d%s%s%s%s%s%s: %s: %s\n", seed, features.linking_rows ? " rows" : "",
           features.linking_variables ? " variables" : "", features.quadratic ? " quadratic" : "",
           features.badly_scaled ? " scaled" : "", features.scenarios ? " scenarios" : "",
           features.maximize ? " max" : "", status, cause);
    fflush(stdout);
}

static bool check(const Job *job, int seed, const char *status) {
    if (job->may_stall && !is_claim(status))
        return true;
    ravine_solver *checker = ravine_create();
    if (!checker)
        abort();
    ravine_set_log_files(checker, job->verbose ? stdout : NULL, NULL);
    Features features = random_blocks_build(ravine_get_model(checker), seed, job->writing, 0, 1);
    int accepted = 0;
    if (!is_possible(status, features))
        print_fault(seed, features, status, "not a right answer for this model");
    else if (ravine_check(checker, job->file.text, &accepted) != RAVINE_OK || !accepted)
        print_fault(seed, features, status, ravine_error(checker));
    ravine_destroy(checker);
    return accepted;
}

static bool try_seed(const Job *job, int seed, Outcome *outcome) {
    ravine_solver *solver = ravine_launched() ? ravine_create_mpi(MPI_COMM_WORLD) : ravine_create();
    if (!solver)
        abort();
    char *argv[MOST_ARGUMENTS + 1] = {0};
    int argc = job->argc, rank = ravine_rank(solver);
    memcpy(argv, job->argv, (size_t)argc * sizeof *argv);
    ravine_set_log_files(solver, job->verbose ? stdout : NULL, job->verbose ? stderr : NULL);
    ravine_options_set(ravine_get_options(solver), "sweep-limit", "1000");
    ravine_options_set(ravine_get_options(solver), "solution", job->file.text);
    Features features = random_blocks_build(ravine_get_model(solver), seed, job->writing, rank,
                                            ravine_rank_count(solver));
    bool passed =
        ravine_options_parse(ravine_get_options(solver), NULL, &argc, argv) == RAVINE_OK &&
        ravine_solve(solver) == RAVINE_OK;
    if (rank == 0 && !passed)
        print_fault(seed, features, "error", ravine_error(solver));
    else if (rank == 0)
        passed = check(job, seed, ravine_status(solver));
    double unit = (features.maximize ? -1 : 1) * pow(10, job->writing.cost_exponent);
    *outcome = (Outcome){.objective = ravine_result(solver, "objective") / unit,
                         .bound = ravine_result(solver, "bound") / unit,
                         .features = features};
    snprintf(outcome->status, sizeof outcome->status, "%s", ravine_status(solver));
    ravine_destroy(solver);
    return passed;
}

/* A missing figure is NaN, and contradicts nothing. */
static const char *contradiction(const Outcome *plain, const Outcome *other) {
    double tolerance = 2e-6 * fmax(1, fabs(plain->objective));
    if (is_claim(other->status) && strcmp(plain->status, other->status) != 0)
        return "not the status that it has in plain units";
    if (other->bound > plain->objective + tolerance || other->objective < plain->bound - tolerance)
        return "its figures contradict those in plain units";
    if (is_claim(other->status) && other->objective > plain->objective + tolerance)
        return "not the optimum that it has in plain units";
    return NULL;
}

static bool try_rewritten(Job job, int seed) {
    Outcome plain, other;
    Job first = job;
    first.argc = 1;
    if (!try_seed(&first, seed, &plain))
        return false;
    bool is_unbounded = strcmp(plain.status, "unbounded") == 0;
    int way = seed / 4 % 3; /* the lower bits choose features */
    job.writing = (Writing){.rescaled = way != 1 || is_unbounded,
                            .cost_exponent = way != 1 ? seed / 12 % 13 - 6 : 0,
                            .no_limit = way != 0 && !is_unbounded};
    job.may_stall = job.argc > 1;
    if (!try_seed(&job, seed, &other))
        return false;
    const char *fault = contradiction(&plain, &other);
    if (fault)
        print_fault(seed, other.features, other.status, fault);
    return !fault;
}

int main(int argc, char **argv) {
    if (argc < 3 || argc > MOST_ARGUMENTS) {
        fputs("usage: random_models FIRST COUNT [rewritten] [OPTIONS]\n", stderr);
        return 2;
    }
    if (ravine_launched())
        MPI_Init(&argc, &argv);
    int first = (int)strtol(argv[1], NULL, 10), count = (int)strtol(argv[2], NULL, 10), failed = 0;
    bool rewritten = argc > 3 && strcmp(argv[3], "rewritten") == 0;
    Path folder = scratch_folder();
    for (int seed = first; seed < first + count; seed++) {
        Job job = {argc - 2 - rewritten, argv + 2 + rewritten, count == 1,
                   .file = scratch_path(&folder, seed % 3 ? "solution.txt" : "solution.csv")};
        failed += !(rewritten ? try_rewritten(job, seed) : try_seed(&job, seed, &(Outcome){0}));
    }
    scratch_remove(&folder);
    if (failed > 0)
        printf("%d of %d failed\n", failed, count);
    if (ravine_launched())
        MPI_Finalize();
    return failed > 0;
}
