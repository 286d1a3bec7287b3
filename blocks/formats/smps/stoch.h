/* What the files of the stoch reader share. */
#ifndef BLOCKS_FORMATS_SMPS_STOCH_H
#define BLOCKS_FORMATS_SMPS_STOCH_H

#include "blocks/formats/smps/problem.h"
#include "blocks/formats/text/card.h"
#include "blocks/formats/text/pairs.h"

typedef enum { MODE_REPLACE, MODE_ADD, MODE_MULTIPLY } Mode;

/* What a line gives a value to. An FX bound is a lower bound with `fixes` set. */
typedef struct {
    ElementKind kind;
    int row, column;
    bool fixes;
} Target;

typedef struct {
    SmpsProblem *problem;
    const Options *options;
    Text text;
    Card card;
    Law law;
    Mode mode;
    Pairs keys; /* of the elements, in their order */
    Names block_names;
    int *block_factors, block_capacity;

    /* The outcome that is being read: the last of `factor`, or none if that is -1. */
    int factor;
    double *values;
    int value_capacity;
    bool sets_first_stage; /* the first scenario may, with its costs if it names that period */
    bool sets_first_costs;

    bool *kept; /* for each scenario, whether this rank needs its values; NULL if it needs all */
    int kept_count;
    long long stored, stored_at_check; /* numbers, now and when the tree was last measured */
} StochReader;

/* Adds an empty factor at the position `factor_count` - 1. */
int stoch_add_factor(StochReader *reader, Law law, bool single);

/* Ends the current outcome, if any, and starts one of the factor `index`, as a copy of `parent`. */
int stoch_begin_outcome(StochReader *reader, int index, const char *probability, int parent);
int stoch_end_outcome(StochReader *reader);

/* Whether the card is a matrix entry, although its first word may look like a code. */
bool stoch_is_entry(const StochReader *reader);

/* Reads the target that the card starts with. *next is the field after it. */
int stoch_find_target(StochReader *reader, Target *target, int *next);

/* The element of a target, or NULL if no line has named it. */
Element *stoch_find_element(const StochReader *reader, Target target);

/* What the element changes by when the number in the file grows by 1. */
double stoch_slope(const StochReader *reader, Target target);

/* Gives the target this number of the file in the current outcome. */
int stoch_set(StochReader *reader, Target target, double number);

/* Takes a line of a realisation or a scenario. */
int stoch_take_changes(StochReader *reader);

#endif
