/* The block model:
 *     minimise f0(x) + sum_i weight_i f_i(x, y_i),  x in X,  (x, y_i) in C_i,
 * perhaps with linking rows over x and all y_i. A rank holds only its own blocks. */
#ifndef BLOCKS_MODEL_MODEL_H
#define BLOCKS_MODEL_MODEL_H

#include "core/linalg/units.h"

typedef enum { KIND_LINEAR, KIND_QUADRATIC, KIND_CALLBACK, KIND_VALUE_FUNCTION } BlockKind;

typedef enum {
    SLOT_COST,
    SLOT_LOWER,
    SLOT_UPPER,
    SLOT_ROW_LOWER,
    SLOT_ROW_UPPER,
    SLOT_ENTRY,
    SLOT_CONSTANT
} SlotKind;

/* A number of a program that differs between the blocks that share it. */
typedef struct {
    SlotKind kind;
    int position; /* a column, a row, or an offset in the matrix */
} Slot;

/* What blocks share. The program's first `linked` columns stand for linking variables: their
 * bounds are infinite, and their costs count with the block's weight. The rest are y. */
typedef struct {
    BlockKind kind;
    Program program;
    int linked;
    int *link; /* the linking variable of each of those columns, ascending */
    int slot_count;
    Slot *slots;
    Sparse border;   /* the linking rows' entries in the program's columns, or all zeros */
    void *functions; /* a callback or value-function block's functions; freed with free() */
    Units units;     /* as of the last solve, check or evaluation; none for one with functions */
    bool shared;     /* every rank has this shape, at the same position */
    int position;    /* in the model's list */
    int revision;    /* raised by each change of the program */

    uint64_t fingerprint; /* kept by block_fingerprint; 0 until then */
    int fingerprint_revision;
} Shape;

typedef struct {
    int index; /* among the blocks of all ranks */
    bool pinned;
    Shape *shape;
    double weight;  /* at least 0 */
    double *values; /* one for each slot; NULL if there are none or the generator makes them */
    char *name;     /* may be NULL */
} Block;

/* Makes any block's slot values on demand, the same on every rank. */
typedef struct {
    void (*fill)(const void *state, int index, double *values);
    void (*destroy)(void *state);
    void *state;
} Generator;

/* The blocks that one rank starts with. */
typedef struct {
    int rank, ranks;
} Share;

/* A model that maximises is stored with its objective negated. */
typedef struct ravine_model {
    Context *context;
    char *name; /* may be NULL */
    bool maximize;
    bool from_file;
    bool is_internal; /* nobody sees its violations, so they are taken in natural units alone */
    int revision;     /* raised by each change after which old cuts may be false */
    int layout;       /* raised by each change of a size, or of the list of blocks or shapes */

    Program master;           /* x, X, and the linear and quadratic part of f0; always named */
    ravine_oracle *objective; /* a further term of f0, or NULL */
    void *objective_data;
    double *interior; /* the user's x0, at which each block has a strictly feasible y; or NULL */
    Program border;   /* the linking rows' bounds, names and entries in x, or all zeros */

    /* As of the last solve, check or evaluation. The rows are the master's, then the linking rows.
     */
    Units units;
    double linking_unit; /* that of a typical linking variable */

    int block_count; /* on all ranks */
    int held_count, held_capacity;
    Block *held;
    int shape_count, shape_capacity;
    Shape **shapes;
    Generator generator;

    /* These belong to blocks/model/builder. */
    struct Builder *builder;
    ravine_oracle *concave_objective; /* what `objective` negates, in a model that maximises */
    void *concave_data;
    int failure; /* of a change; model_finish returns it */
    char cause[MESSAGE_SIZE];
} Model;

/* The factor of the user's costs. */
static inline double model_sign(const Model *model) {
    return model->maximize ? -1 : 1;
}

/* The kind of a block that has no functions. */
static inline BlockKind kind_of_program(const Program *program) {
    return program_is_quadratic(program) ? KIND_QUADRATIC : KIND_LINEAR;
}

/* A rank starts with the blocks from share_first(share) up to that of the next rank. */
int share_first(Share share, int block_count);
bool share_holds(Share share, int block_count, int index);

/* Frees what the model holds and leaves it empty, with its context. */
void model_clear(Model *model);

/* Builds and checks what was added through ravine/model.h, and sorts added blocks by index. Local,
 * and due before each solve. Raises the revisions of whatever has callbacks. */
int model_finish(Model *model);
void model_drop_builder(Model *model);

/* Adds an all-zero shape for the caller to fill. The model frees whatever is put in it. */
int model_add_shape(Model *model, Shape **shape);

/* Holds a block, with copies of `values` and `name`. Does not change `block_count`. */
int model_add_block(Model *model, const Block *block);

/* The block's slot values: its own, or made in `scratch`, which holds one number a slot. */
const double *model_block_values(const Model *model, const Block *block, double *scratch);

/* The length of a `scratch` that serves every shape. */
int model_most_slots(const Model *model);

enum { BLOCK_NAME_SIZE = 24 };

/* The block's name, or "block" and its index from 1, made in `scratch`. */
const char *block_name(const Block *block, char scratch[BLOCK_NAME_SIZE]);

/* The number that `slot` stands for, in the shape's program or a copy of it. */
double *slot_address(Program *program, Slot slot);

/* Writes a block's values into a copy of its shape's program. */
void shape_load(const Shape *shape, const double *values, Program *copy);

/* Frees what the shape holds, but leaves it in the model's list. */
void shape_clear(Shape *shape);

#endif
