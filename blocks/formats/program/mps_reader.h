/* What the files of the MPS reader share. */
#ifndef BLOCKS_FORMATS_PROGRAM_MPS_READER_H
#define BLOCKS_FORMATS_PROGRAM_MPS_READER_H

#include "blocks/formats/program/mps.h"
#include "blocks/formats/text/card.h"
#include "blocks/formats/text/pairs.h"

enum { MPS_OBJECTIVE = -1 };

/* The named sets of a section count from 1, in the order in which they come. */
enum { MPS_NO_SET };

typedef struct {
    Names *names;
    long long second_line; /* where the second set starts */
} MpsSets;

typedef struct {
    int last_column;         /* with an entry in this row, or -1 */
    int side_set, range_set; /* that gave those numbers */
    bool has_side;
} MpsRow;

typedef struct {
    double value;
    int set;
    bool given, paired; /* `paired` if its line gave the other bound too */
} MpsBound;

typedef struct {
    double cost;
    MpsBound lower, upper;
    long long bound_line; /* of its last bound, or 0 */
    bool has_cost, marked;
} MpsColumn;

typedef struct {
    Text text;
    Card card;
    const Options *options;
    Flat *flat;
    Names row_names, column_names, bound_set_names;
    MpsSets side_sets, range_sets, bound_sets;
    MpsRow *rows;
    MpsColumn *columns;
    int row_capacity, form_capacity, column_capacity;
    int column;     /* that of the last entry, or -1 */
    int first_late; /* the first column that only BOUNDS names, at `late_line` unless that is 0 */
    long long late_line;
    bool has_objective, within_integers;
    MpsRow objective;
    RowForm objective_form; /* its side is minus the constant */
    Entries entries, squares;
    Pairs placed;  /* the entries, once a column has come back after another */
    bool tracking; /* whether `placed` is in use */
    Pairs squared; /* in the order of `squares` */
} MpsReader;

/* Each takes the reader's card as a data line of its section. */
int mps_take_row(MpsReader *reader);
int mps_take_entries(MpsReader *reader);
int mps_take_sides(MpsReader *reader);
int mps_take_ranges(MpsReader *reader);
int mps_take_bound(MpsReader *reader);
int mps_take_triangle(MpsReader *reader);
int mps_take_square(MpsReader *reader);

int mps_add_column(MpsReader *reader, const char *name);
int mps_allow_integer(const MpsReader *reader, const char *name);

/* After the last line: gives the program its columns' bounds. */
void mps_fill_bounds(MpsReader *reader, Program *program);

/* The number of the set with this name, which may be new; MPS_NO_SET for NULL. */
int mps_find_set(MpsReader *reader, MpsSets *sets, const char *name, int *set);
void mps_warn_of_sets(MpsReader *reader);

/* Whether a line of `set` leaves alone a number that `holder` gave. */
static inline bool mps_set_yields(int set, int holder) {
    return holder != MPS_NO_SET && set > holder;
}

#endif
