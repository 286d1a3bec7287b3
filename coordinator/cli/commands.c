/* The table of commands. */
#include "coordinator/cli/commands.h"

static const Command TABLE[] = {
    {.name = "solve",
     .operands = "MODEL",
     .summary = "solve a model to a proved gap",
     .collective = true,
     .run = command_solve},
    {.name = "info",
     .operands = "MODEL",
     .summary = "show the sizes, the blocks and the ranges of the numbers",
     .groups = "model report",
     .flags = "  --write-dec FILE               write the blocks as a .dec\n"
              "  --write-svg FILE               draw the matrix in the order of the blocks",
     .run = command_info},
    {.name = "convert",
     .operands = "MODEL OUT.mps",
     .summary = "write the extensive form as MPS",
     .groups = "model report",
     .run = command_convert},
    {.name = "check",
     .operands = "MODEL SOLUTION",
     .summary = "verify a solution file, with no solver code",
     .groups = "model check report",
     .run = command_check},
    {.name = "evaluate",
     .operands = "MODEL FILE",
     .summary = "price given linking values on all blocks",
     .groups = "model report",
     .collective = true,
     .run = command_evaluate},
    {.name = "minimize",
     .operands = "PROBLEM [DATA]",
     .summary = "run a minimiser on a nonsmooth test problem",
     .groups = "minimize ralg report",
     .flags = "  --list                         name the problems and their optima\n"
              "  --data PATH                    as DATA: the folder, or one file, of the tables of "
              "shor and tr48 (default $RAVINE_DATA)\n"
              "  --dimension N                  the variables of ravine (default 10)\n"
              "  --box                          keep ravine in the unit box\n"
              "  --row                          and its variables' sum at most N/2",
     .run = command_minimize},
    {.name = "transport",
     .operands = "FILE.csv",
     .summary = "solve a transportation table by projections",
     .groups = "report",
     .flags =
         "  --flows FILE                   write the flows as CSV there, not to standard output",
     .run = command_transport},
    {0},
};

const Command *command_table(void) {
    return TABLE;
}
