/* The linearisations that a block solve keeps. They are in (x, y), so they hold at every x. */
#ifndef BLOCKS_KINDS_CALLBACK_LINEARISATIONS_H
#define BLOCKS_KINDS_CALLBACK_LINEARISATIONS_H

#include "blocks/kinds/planes.h"
#include "blocks/treatments/callback/treated.h"

typedef struct {
    Planes objective, constraints;
} Linearisations;

void linearisations_allocate(const Calls *calls, Arena *arena, Linearisations *linearisations);
void linearisations_forget(Linearisations *linearisations);

/* Starts empty rings for a solve in `variables` unknowns. They last as long as `arena`. */
void linearisations_start(Linearisations *linearisations, int variables, Arena *arena);

#endif
