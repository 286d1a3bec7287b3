/* The ravine command. It starts MPI only under a launcher. */
#include "coordinator/cli/commands.h"
#include "coordinator/cli/help.h"
#include "coordinator/cli/signals.h"
#include "coordinator/cli/startup.h"
#include "coordinator/cli/streams.h"
#include "ravine/mpi.h"

#include <string.h>
#include <unistd.h>

static const Command *find_command(const char *name) {
    for (const Command *command = command_table(); name && command->name; command++)
        if (strcmp(command->name, name) == 0)
            return command;
    return NULL;
}

static bool take_help(Call *call) {
    return call_take_switch(call, "--help") || call_take_switch(call, "-h");
}

static void print_version(void) {
    printf("ravine %s\n", ravine_version());
}

/* Whatever is not a command's work, for rank 0 to answer. */
static int answer_without_command(int argc, char **argv) {
    Call call = {.argc = argc, .argv = argv};
    if (call_take_switch(&call, "--version")) {
        print_version();
        return EXIT_DONE;
    }
    if (take_help(&call) || (argc > 1 && strcmp(argv[1], "help") == 0)) {
        const Command *command = call.argc > 2 ? find_command(argv[2]) : NULL;
        if (command)
            help_command(command);
        else
            help_program(stdout);
        return EXIT_DONE;
    }
    if (argc > 1 && access(argv[1], F_OK) == 0)
        fprintf(stderr, "unknown command '%s'; 'ravine solve %s' solves it\n", argv[1], argv[1]);
    else if (argc > 1)
        fprintf(stderr, "unknown command '%s'; 'ravine --help' lists the commands\n", argv[1]);
    else
        help_program(stderr);
    return EXIT_BAD_INPUT;
}

static int run_command(Call *call, bool launched, int rank) {
    if (take_help(call)) {
        if (rank == 0)
            help_command(call->command);
        return EXIT_DONE;
    }
    if (call_take_switch(call, "--version")) {
        if (rank == 0)
            print_version();
        return EXIT_DONE;
    }
    bool together = launched && call->command->collective;
    if (!together && rank > 0)
        return EXIT_DONE;
    call->solver = together ? ravine_create_mpi(MPI_COMM_WORLD) : ravine_create();
    if (!call->solver) {
        if (rank == 0)
            fputs("out of memory\n", stderr);
        return EXIT_SYSTEM;
    }
    ravine_set_log_files(call->solver, stdout, stderr);
    int status = call->command->run(call);
    ravine_destroy(call->solver);
    return status;
}

int main(int argc, char **argv) {
    Call call = {
        .command = argc > 1 ? find_command(argv[1]) : NULL, .argc = argc - 1, .argv = argv + 1};
    streams_prepare();
    bool launched = ravine_launched();
    if (launched || !call.command || call.command->run != command_solve)
        signals_release();
    int rank = 0, provided, status = EXIT_DONE;
    if (launched) {
        startup_before_mpi();
        MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
        startup_after_mpi();
        MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    }
    if (call.command)
        status = run_command(&call, launched, rank);
    else if (rank == 0)
        status = answer_without_command(argc, argv);
    status = streams_finish(status);
    if (launched)
        MPI_Finalize();
    return status;
}
