/* The solver of all blocks of one shape on one rank. It takes and gives numbers in the model's
 * units, and has a polyhedral kind work in natural ones. */
#ifndef BLOCKS_ENGINE_ENGINE_H
#define BLOCKS_ENGINE_ENGINE_H

#include "blocks/model/kind.h"

typedef struct Engine Engine;

const Kind *kind_of(const Shape *shape, Treatment treatment);

/* What a block keeps between solves. */
typedef struct {
    double penalty; /* see coefficient.h */
    void *memory;   /* the kind's own; NULL at first */
} BlockState;

/* `setting` and `shape` outlive the engine. The model and a polyhedral shape have their units. */
int engine_open(const Setting *setting, const Shape *shape, Engine **engine);
void engine_close(Engine *engine);

/* As a kind's functions, but `x` and `x0` have all linking variables. The solve takes the block's
 * own coefficient, and raises it for as long as the kind shows it to be too low. */
int engine_solve(Engine *engine, const Block *block, BlockState *state, const Query *query,
                 Answer *answer);
int engine_anchor(Engine *engine, const Block *block, BlockState *state, const double *x0,
                  bool *interior, int *flat_rows);
double engine_floor(Engine *engine, const Block *block);

/* As a kind's function, or 0 without one. It needs no engine, and the model need have no units. */
int block_steepness(const Setting *setting, const Block *block, double *steepness);

/* A memory that the kind cannot pack arrives as NULL. */
void engine_pack(Engine *engine, const void *memory, Bytes *bytes);
int engine_unpack(Engine *engine, Cursor *cursor, void **memory);

#endif
