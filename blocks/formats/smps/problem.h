/* An SMPS triple in memory, and the steps from its files to blocks. Stages count from 0, and a
 * problem that maximises has its objective negated throughout. */
#ifndef BLOCKS_FORMATS_SMPS_PROBLEM_H
#define BLOCKS_FORMATS_SMPS_PROBLEM_H

#include "blocks/formats/program/flat.h"
#include "core/base/options.h"

#include <string.h>

enum {
    STAGE_LIMIT = 10000,
    /* Above this, the scenarios of a product distribution must be sampled. */
    LISTING_LIMIT = 10000000,
    /* The rows, columns and entries of one subtree. */
    SUBTREE_LIMIT = 50000000,
    /* The numbers that one rank stores for scenarios and realisations. */
    STORED_LIMIT = 1000000000
};

typedef enum {
    ELEMENT_ENTRY,
    ELEMENT_SIDE,
    ELEMENT_RANGE,
    ELEMENT_COST,
    ELEMENT_LOWER,
    ELEMENT_UPPER,
    ELEMENT_CONSTANT
} ElementKind;

/* A number of the core that the stoch file names. A random constant or first-stage cost counts
 * as a second-stage element that holds the excess over the core's. */
typedef struct {
    ElementKind kind;
    int row, column; /* -1 where the kind has none */
    int stage;
    int factor, position; /* the factor that sets it, and its place there */
    int last_outcome;     /* that named it */
    int slot;             /* among those of its stage, or -1 if it never differs from the core */
    bool varies;
    double core;
} Element;

typedef struct {
    double probability;
    double cumulative; /* up to and with this outcome */
    double *values;    /* of the factor's first `length` elements; the rest are as in the core */
    int length;
    int parent, branch; /* a scenario's parent (-1 for the core), and its first own stage */
} Realisation;

typedef enum { LAW_DISCRETE, LAW_UNIFORM, LAW_NORMAL } Law;

/* Elements that vary together, independently of all others: one INDEP entry, one of BLOCKS, or
 * all SCENARIOS. A continuous factor has one outcome, to which it adds `spread` times a variate. */
typedef struct {
    Law law;
    bool single; /* from INDEP */
    int stage;   /* at which it becomes known */
    long long line;
    double spread;
    int element_count, element_capacity;
    int *elements;
    int outcome_count, outcome_capacity;
    Realisation *outcomes;
} RandomFactor;

/* A number that each node of a stage has its own value of. A row with two bounds has two slots,
 * which first hold its side and range; the first of them has the row's type in `pair_type`. */
typedef struct {
    SlotKind kind;
    int row, column; /* in the core */
    char pair_type;
    double preset;
} StageSlot;

typedef struct {
    long long line; /* in the time file */
    int row_count, column_count;
    int *rows, *columns;
    int slot_count, slot_capacity;
    StageSlot *slots;
    /* The rest serve product distributions. */
    int factor_count;
    int *factors;
    int outcome_count;
    bool sampled;
} Stage;

typedef struct {
    int stage;
    int parent;    /* within the subtree, before this node; -1 for its root */
    int outcome;   /* a scenario (-1 for the core), or one of the stage's outcomes */
    double weight; /* its probability, given the subtree's root */
} Node;

typedef struct {
    int first_node, node_count;
    int form; /* the first subtree with the same shape */
    double probability, cumulative;
    Shape *shape; /* only in that first one, and only if this rank needs it */
    bool repeated;
} Subtree;

/* All zeros is empty. */
typedef struct {
    Context *context;
    char *core_path, *time_path, *stoch_path;
    Flat core;

    Names periods;
    int stage_count, stage_capacity;
    Stage *stages;
    int *row_stage, *column_stage;
    int *row_place, *column_place; /* within the stage */

    int element_count, element_capacity;
    Element *elements;
    int factor_count, factor_capacity;
    RandomFactor *factors;
    bool has_scenarios; /* then they are the only factor */
    Names scenario_names;

    int sample_size, seed; /* the size is 0 if all are listed */
    bool reweighted;       /* subtrees of one shape differ in their probabilities */
    /* A product distribution has one subtree, which stands for all. */
    int subtree_count;
    Subtree *subtrees;
    Node *nodes;
} SmpsProblem;

static inline bool smps_is_objective(const Flat *core, const char *name) {
    return core->objective_name && strcmp(name, core->objective_name) == 0;
}

int smps_find_files(SmpsProblem *problem, const char *path);
int smps_read_time(SmpsProblem *problem);

/* May keep the values of only those scenarios that `share` needs. */
int smps_read_stoch(SmpsProblem *problem, const Options *options, Share share);

/* Refuses a tree that is over a limit, by the scenarios read so far or by the stages' outcomes. */
int smps_check_size(const SmpsProblem *problem);

/* A bound on the nodes of the scenarios' tree. */
ptrdiff_t smps_most_nodes(const SmpsProblem *problem);

/* Makes the subtrees and finds the number of blocks. */
int smps_grow_tree(SmpsProblem *problem, int *block_count);

/* Gives each stage its slots, and the core an entry for each that is random. */
int smps_assign_slots(SmpsProblem *problem);

/* Builds the master, and the shapes that `share` needs. */
int smps_build_shapes(SmpsProblem *problem, Share share, Model *model);

/* The probability of one outcome of a stage of a product distribution. */
double smps_outcome_probability(const SmpsProblem *problem, int stage, int outcome);
const Subtree *smps_block_subtree(const SmpsProblem *problem, int index);
double smps_block_weight(const SmpsProblem *problem, int index);

/* A Generator's `fill`; its state is a Problem, whose core it does not need. */
void smps_fill(const void *state, int index, double *values);

#endif
