/* Parses an example's arguments, builds its blocks on their ranks, and solves. */
#include "frame.h"

#include <ravine/mpi.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EXIT_BAD_USAGE = 2, EXIT_NO_MEMORY = 3 };

static void print_line(void *data, int level, const char *line) {
    (void)data;
    (void)level;
    puts(line);
}

static void print_help(const Example *example, const char *program) {
    printf("usage: %s [--size N] [OPTIONS]\n\n%s\nEach block has size N: 10, or from 1 to %d.\n\n",
           program, example->about, LARGEST_SIZE);
    ravine_options_help(NULL, print_line, NULL);
}

static int asks_for_help(int argc, char **argv) {
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0)
            return 1;
    return 0;
}

/* Takes our own option out of argv, before Ravine sees the rest. Returns 0 if it is no size. */
static int take_size(int *argc, char **argv) {
    for (int i = 1; i < *argc; i++) {
        if (strcmp(argv[i], "--size") != 0)
            continue;
        char *end = NULL;
        long size = i + 1 < *argc ? strtol(argv[i + 1], &end, 10) : 0;
        if (size < 1 || size > LARGEST_SIZE || *end != '\0')
            return 0;
        *argc -= 2;
        memmove(argv + i, argv + i + 2, (size_t)(*argc - i + 1) * sizeof *argv);
        return (int)size;
    }
    return 10;
}

static const char *option(ravine_solver *solver, const char *name) {
    return ravine_options_get(ravine_get_options(solver), name);
}

static int build_and_solve(const Example *example, ravine_solver *solver, int size) {
    /* Every rank describes the master, and then only the blocks that it is to hold. */
    ravine_model *model = ravine_get_model(solver);
    BlockData blocks[BLOCKS];
    example->build_master(model);
    for (int i = 0; i < BLOCKS; i++) {
        blocks[i] = (BlockData){.index = i, .size = size};
        if (i % ravine_rank_count(solver) == ravine_rank(solver))
            example->build_block(model, &blocks[i]);
    }
    int code = ravine_solve(solver);

    long calls = 0;
    for (int i = 0; i < BLOCKS; i++)
        calls += blocks[i].calls;
    int stdout_taken = ravine_is_stdout(option(solver, "json")) ||
                       ravine_is_stdout(option(solver, "trace")) ||
                       ravine_is_stdout(option(solver, "solution"));
    if (code == RAVINE_OK && ravine_rank(solver) == 0 && strcmp(option(solver, "quiet"), "on") != 0)
        fprintf(stdout_taken ? stderr : stdout, "rank 0 called its objectives %ld times\n", calls);
    return code;
}

static int run_with(const Example *example, ravine_solver *solver, int argc, char **argv) {
    int speaks = ravine_rank(solver) == 0; /* all ranks get the same errors, and one tells them */
    if (asks_for_help(argc, argv)) {
        if (speaks)
            print_help(example, argv[0]);
        return EXIT_SUCCESS;
    }
    ravine_set_log_files(solver, stdout, stderr);
    ravine_options *options = ravine_get_options(solver);
    int size = take_size(&argc, argv), code = RAVINE_OK;
    if (example->treatment)
        code = ravine_options_set(options, "treatment", example->treatment);
    if (code == RAVINE_OK && size > 0)
        code = ravine_options_parse(options, NULL, &argc, argv);
    if (code == RAVINE_OK && (size == 0 || argc > 1)) {
        if (speaks)
            fprintf(stderr, "usage: %s [--size 1..%d] [OPTIONS]\n", argv[0], LARGEST_SIZE);
        return EXIT_BAD_USAGE;
    }
    if (code == RAVINE_OK)
        code = build_and_solve(example, solver, size);
    if (code != RAVINE_OK && speaks)
        fprintf(stderr, "%s\n", ravine_error(solver));
    return ravine_exit_status(solver, code);
}

int run_example(const Example *example, int argc, char **argv) {
    int launched = ravine_launched(), status = EXIT_NO_MEMORY;
    if (launched)
        MPI_Init(&argc, &argv);
    ravine_solver *solver = launched ? ravine_create_mpi(MPI_COMM_WORLD) : ravine_create();
    if (solver)
        status = run_with(example, solver, argc, argv);
    else
        fputs("out of memory\n", stderr);
    ravine_destroy(solver);
    if (launched)
        MPI_Finalize();
    return status;
}
