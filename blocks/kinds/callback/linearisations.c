#include "blocks/kinds/callback/linearisations.h"

#include "core/linalg/vector.h"

/* The r-algorithm needs several times k + 1 calls to surround a minimum in k unknowns. */
enum { PLANES_PER_VARIABLE = 10 };

static void allocate_carriers(Planes *planes, int length, int count, Arena *arena) {
    ptrdiff_t numbers = (ptrdiff_t)length * count;
    *planes = (Planes){
        .length = length, .most_carriers = count, .carriers = ARENA_NEW(arena, double, numbers)};
}

void linearisations_allocate(const Calls *calls, Arena *arena, Linearisations *linearisations) {
    /* A vertex of the LP rests on no more rows than it has columns. */
    int count = calls->size - calls->linked + 2;
    allocate_carriers(&linearisations->objective, calls->size + 1, count, arena);
    allocate_carriers(&linearisations->constraints, constraint_plane_length(calls),
                      calls->constraint_count > 0 ? count : 0, arena);
}

void linearisations_forget(Linearisations *linearisations) {
    linearisations->objective.carrier_count = linearisations->constraints.carrier_count = 0;
}

static void start_ring(Planes *planes, int count, Arena *arena) {
    planes->recent_count = planes->next = 0;
    planes->most_recent = planes->most_carriers > 0 ? count : 0;
    planes->recent = ARENA_NEW(arena, double, (ptrdiff_t)planes->length * planes->most_recent);
}

void linearisations_start(Linearisations *linearisations, int variables, Arena *arena) {
    start_ring(&linearisations->objective, PLANES_PER_VARIABLE * (variables + 1), arena);
    start_ring(&linearisations->constraints, PLANES_PER_VARIABLE * (variables + 1), arena);
}

void planes_add(Planes *planes, const double *plane) {
    vector_copy(planes->length, plane, planes->recent + (size_t)planes->next * planes->length);
    planes->recent_count = larger_int(planes->recent_count, planes->next + 1);
    planes->next = (planes->next + 1) % planes->most_recent;
}

void planes_keep(Planes *planes, const double *weights) {
    int kept = 0;
    for (int i = 0; i < planes_count(planes) && kept < planes->most_carriers; i++) {
        if (!(weights[i] > 0))
            continue;
        double *place = planes->carriers + (size_t)kept++ * planes->length;
        if (place != planes_get(planes, i))
            vector_copy(planes->length, planes_get(planes, i), place);
    }
    planes->carrier_count = kept;
}
