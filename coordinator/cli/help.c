/* Lays out --help from the tables of commands and options. */
#include "coordinator/cli/help.h"

void help_program(FILE *file) {
    fputs("Ravine solves convex programs made of blocks that share linking variables.\n\n"
          "Usage: [mpirun -n RANKS] ravine COMMAND [OPTIONS]\n\nCommands:\n",
          file);
    for (const Command *command = command_table(); command->name; command++) {
        char usage[80];
        snprintf(usage, sizeof usage, "%s %s", command->name, command->operands);
        fprintf(file, "  %-24s %s\n", usage, command->summary);
    }
    fputs("\n'ravine COMMAND --help' lists a command's options; 'ravine --version' the version.\n"
          "Exit status: 0 optimal or done, 1 any other outcome, 2 bad input, 3 system failure.\n",
          file);
}

void help_command(const Command *command) {
    printf("Usage: ravine %s %s [OPTIONS]\n  %s\n", command->name, command->operands,
           command->summary);
    if (command->flags)
        printf("\n%s\n", command->flags);
    ravine_options_help(command->groups, print_line, stdout);
}
