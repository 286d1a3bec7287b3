/* The one table behind the API's options, the flags, the help and the log's header. */
#include "core/base/options.h"

#include <limits.h>
#include <math.h>

#define FIELD(name) offsetof(Options, name)
#define SWITCH(field) OPTION_SWITCH, FIELD(field), "", "off", 0, 0
#define TEXT(field, argument) OPTION_TEXT, FIELD(field), argument, NULL, 0, 0
#define CHOICE(field, choices, preset) OPTION_CHOICE, FIELD(field), choices, preset, 0, 0
#define INTEGER(field, ...) OPTION_INTEGER, FIELD(field), __VA_ARGS__
#define NUMBER(field, ...) OPTION_NUMBER, FIELD(field), __VA_ARGS__

static const OptionRow TABLE[] = {
    {"scenarios", "model", INTEGER(scenarios, "N", "none", 1, 1e8),
     "draw N scenarios instead of listing all"},
    {"seed", "model", INTEGER(seed, "S", "1", 0, INT_MAX), "the seed of that sample"},
    {"relax", "model", SWITCH(relax), "treat integer columns as continuous"},
    {"maximize", "model", SWITCH(maximize), "maximise, whatever the file says"},
    {"normalize", "model", SWITCH(normalize), "scale probabilities so that they sum to 1"},
    {"dec", "model", TEXT(dec, "FILE"), "the blocks of an MPS or LP file"},
    {"detect", "model", CHOICE(detect, "auto|on|off", "auto"),
     "look for blocks in a file that names none"},

    {"method", "method minimize", TEXT(method, "NAME"),
     "ralg, spm or spaclip; for solve also ralg-direct, lshaped or interior (default ralg; with "
     "hundreds of linking variables, interior)"},
    {"treatment", "method", CHOICE(treatment, "sum|max|conic|distance", "sum"),
     "how a block gets a value where it is infeasible"},
    {"penalty", "method minimize", NUMBER(penalty, "START", "auto", 1e-12, 1e15),
     "the first value of every penalty coefficient"},
    {"penalty-rule", "method minimize", CHOICE(penalty_rule, "auto|laptin|residual|fixed", "auto"),
     "how the coefficients rise"},
    {"start", "method", TEXT(start, "FILE"), "begin at these linking values"},
    {"warm-up", "method", CHOICE(warm_up, "auto|on|off", "auto"),
     "solve a sample of the blocks first"},
    {"groups", "method", INTEGER(groups, "N", "auto", 1, 1e7), "sum the blocks' cuts in N groups"},
    {"cut-memory", "method", NUMBER(cut_memory, "MB", "256", 0.001, 1e6),
     "the budget for stored cuts"},
    {"balance", "method", CHOICE(balance, "auto|on|off", "auto"),
     "move blocks between ranks to even out their work"},
    {"threads", "method", INTEGER(threads, "N", "1", 1, 1024), "BLAS threads on each rank"},
    {"check-subgradients", "method", SWITCH(check_subgradients),
     "compare callbacks with finite differences"},

    {"gap", "stopping check", NUMBER(gap, "GAP", "1e-6", 0, 1), "the relative gap to prove"},
    {"time-limit", "stopping minimize", NUMBER(time_limit, "SECONDS", "none", 0, INFINITY),
     "stop after this time"},
    {"sweep-limit", "stopping", INTEGER(sweep_limit, "N", "none", 0, INT_MAX),
     "stop after N sweeps"},

    {"json", "output report", TEXT(json, "FILE"), "write the result as JSON; - is standard output"},
    {"solution", "output", TEXT(solution, "FILE"),
     "write all values and duals; as CSV if FILE ends in .csv"},
    {"trace", "output minimize", TEXT(trace, "FILE.csv"), "write the progress as CSV"},
    {"recover", "output", CHOICE(recover, "auto|on|off", "auto"),
     "keep the blocks' values and duals; auto does for --solution and for models built in code"},
    {"quiet", "output report", SWITCH(quiet), "log only warnings and errors"},

    {"checkpoint", "restart", TEXT(checkpoint, "FILE"), "save the run to FILE"},
    {"checkpoint-interval", "restart", NUMBER(checkpoint_interval, "SECONDS", "300", 0, INFINITY),
     "the time between saves"},
    {"resume", "restart", TEXT(resume, "FILE"), "continue a saved run"},

    {"dilation", "ralg", NUMBER(dilation, "ALPHA", "auto", 1, 1e6),
     "the coefficient of space dilation"},
    {"step-shrink", "ralg", NUMBER(step_shrink, "Q1", "auto", 0.01, 1),
     "the step's factor after a search of one step"},
    {"step-growth", "ralg", NUMBER(step_growth, "Q2", "auto", 1, 100),
     "the step's factor within a long search"},
    {"growth-interval", "ralg", INTEGER(growth_interval, "NH", "auto", 1, 1000),
     "the steps between two such growths"},
    {"line-search", "ralg", CHOICE(line_search, "adaptive|exact", "adaptive"),
     "Shor's adaptive steps, or a search for the minimum"},

    {"tolerance", "minimize", NUMBER(tolerance, "TOLERANCE", "1e-9", 0, 1),
     "the relative change of the value that counts as none"},
    {"iteration-limit", "minimize", INTEGER(iteration_limit, "N", "auto", 0, INT_MAX),
     "stop after N iterations"},
    {"first-step", "minimize", NUMBER(first_step, "LENGTH", "auto", 1e-100, 1e100),
     "about the distance from the start to the minimum"},
    {"penalty-function", "minimize",
     CHOICE(penalty_function, "auto|classical|distance|projective", "auto"),
     "how bounds and rows are enforced"},
    {"finite-differences", "minimize", SWITCH(finite_differences),
     "differentiate the penalised function numerically"},
    {0},
};

const OptionRow *option_table(void) {
    return TABLE;
}
