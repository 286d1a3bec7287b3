/* What the commands share. Each is one file with a run function, and one row in commands.c. */
#ifndef COORDINATOR_CLI_COMMAND_H
#define COORDINATOR_CLI_COMMAND_H

#include "ravine/ravine.h"

#include <stdbool.h>

enum { EXIT_DONE = 0, EXIT_NOT_OPTIMAL = 1, EXIT_BAD_INPUT = 2, EXIT_SYSTEM = 3 };

typedef struct {
    const struct Command *command;
    ravine_solver *solver; /* logs to the terminal */
    int argc;
    char **argv;           /* from the command's name on */
    const char *bare_flag; /* one of the command's own that came without its value */
} Call;

typedef struct Command {
    const char *name, *operands, *summary;
    const char *groups; /* of its options; NULL for those of `solve` */
    const char *flags;  /* lines of help on flags of its own, or NULL */
    /* Every rank runs it, on one solver. Otherwise rank 0 does, on a solver of its own. */
    bool collective;
    int (*run)(Call *call); /* returns the exit status */
} Command;

/* The table ends with a row whose name is NULL. */
const Command *command_table(void);

/* Takes a flag of the command's own, such as "--list", out of the arguments. */
bool call_take_switch(Call *call, const char *flag);

/* Likewise "--flag VALUE" or "--flag=VALUE". NULL if it is absent, or lacks its value, which
 * call_expect then refuses. */
const char *call_take_value(Call *call, const char *flag);

/* The rest return an exit status, and print any message once however many ranks run. */

/* Sets the solver's options, then does call_expect. */
int call_parse(Call *call, int operands);

/* Requires that `operands` words are left, in argv[1] onwards. */
int call_expect(const Call *call, int operands);

/* Prints `message` unless `code` is RAVINE_OK, which gives EXIT_DONE. */
int call_report(const Call *call, int code, const char *message);

/* call_report with the solver's message. */
int call_finish(const Call *call, int code);

/* A ravine_log_function: warnings go to stderr, and the rest to the FILE in `data`. */
void print_line(void *data, int level, const char *line);

#endif
