/* How many planes a callback block keeps. */
#include "blocks/kinds/callback/linearisations.h"

/* The r-algorithm needs several times k + 1 calls to surround a minimum in k unknowns. */
enum { PLANES_PER_VARIABLE = 10 };

void linearisations_allocate(const Calls *calls, Arena *arena, Linearisations *linearisations) {
    /* A vertex of the LP rests on no more rows than it has columns. */
    int count = calls->size - calls->linked + 2;
    linearisations->objective = planes_new(calls->size + 1, count, arena);
    linearisations->constraints =
        planes_new(constraint_plane_length(calls), calls->constraint_count > 0 ? count : 0, arena);
}

void linearisations_forget(Linearisations *linearisations) {
    linearisations->objective.carrier_count = linearisations->constraints.carrier_count = 0;
}

void linearisations_start(Linearisations *linearisations, int variables, Arena *arena) {
    int count = PLANES_PER_VARIABLE * (variables + 1);
    Planes *constraints = &linearisations->constraints;
    planes_start_ring(&linearisations->objective, count, arena);
    planes_start_ring(constraints, constraints->most_carriers > 0 ? count : 0, arena);
}
