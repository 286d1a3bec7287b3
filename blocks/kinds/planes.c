/* Allocates a store of planes, and moves planes into it. */
#include "blocks/kinds/planes.h"

#include "core/linalg/vector.h"

Planes planes_new(int length, int most_carriers, Arena *arena) {
    return (Planes){.length = length,
                    .most_carriers = most_carriers,
                    .carriers = ARENA_NEW(arena, double, (ptrdiff_t)length *most_carriers)};
}

void planes_start_ring(Planes *planes, int most_recent, Arena *arena) {
    planes->recent_count = planes->next = 0;
    planes->most_recent = most_recent;
    planes->recent = ARENA_NEW(arena, double, (ptrdiff_t)planes->length *most_recent);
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
