/* Margins and slacks of the soft rows, for anchors. A row is flat if it and the rows parallel to it
 * leave no room between their bounds, as an equality or an opposed pair does. */
#include "blocks/treatments/penalised.h"
#include "core/base/random.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

/* A margin takes at most this share of a row's room from each side. */
#define ROOM_SHARE 0.25

typedef struct {
    uint64_t hash;
    int soft;
} Print;

static int compare_prints(const void *left, const void *right) {
    const Print *a = left, *b = right;
    return a->hash != b->hash ? (a->hash > b->hash) - (a->hash < b->hash) : a->soft - b->soft;
}

/* Hashes the row over its first nonzero, which it stores, in single precision. A false match costs
 * a row only its margin. */
static uint64_t hash_direction(const Sparse *by_rows, int row, double *first) {
    uint64_t hash = 0;
    *first = 0;
    for (int k = by_rows->start[row]; k < by_rows->start[row + 1]; k++) {
        if (by_rows->value[k] == 0)
            continue;
        *first = *first == 0 ? by_rows->value[k] : *first;
        float entry = (float)(by_rows->value[k] / *first);
        hash = hash_bytes(hash_bytes(hash, &entry, sizeof entry), &by_rows->index[k], sizeof(int));
    }
    if (*first != 0)
        return hash;
    *first = 1;
    return hash_bytes(0, &row, sizeof row);
}

int penalised_find_parallel_rows(Penalised *penalised) {
    SoftRow *soft = penalised->soft;
    Print *prints = NEW(Print, penalised->soft_count);
    if (!prints)
        return FAIL_MEMORY(penalised->setting->context);
    for (int s = 0; s < penalised->soft_count; s++)
        prints[s] = (Print){hash_direction(&penalised->by_rows, soft[s].row, &soft[s].multiple), s};
    qsort(prints, (size_t)penalised->soft_count, sizeof *prints, compare_prints);
    for (int p = 0; p < penalised->soft_count; p++)
        soft[prints[p].soft].leader = p > 0 && prints[p - 1].hash == prints[p].hash
                                          ? soft[prints[p - 1].soft].leader
                                          : prints[p].soft;
    free(prints);
    return RAVINE_OK;
}

void penalised_set_margins(Penalised *penalised, double margin) {
    double *lower = penalised->room[BELOW], *upper = penalised->room[ABOVE];
    SoftRow *end = penalised->soft + penalised->soft_count;
    vector_fill(penalised->soft_count, -INFINITY, lower);
    vector_fill(penalised->soft_count, INFINITY, upper);
    for (SoftRow *soft = penalised->soft; soft < end; soft++) {
        double a = penalised->block.row_lower[soft->row] / soft->multiple;
        double b = penalised->block.row_upper[soft->row] / soft->multiple;
        lower[soft->leader] = larger(lower[soft->leader], soft->multiple > 0 ? a : b);
        upper[soft->leader] = smaller(upper[soft->leader], soft->multiple > 0 ? b : a);
    }
    for (SoftRow *soft = penalised->soft; soft < end; soft++) {
        double room = upper[soft->leader] - lower[soft->leader];
        bool flat = room < INFINITY && room <= NOISE_TOLERANCE * fabs(upper[soft->leader]);
        soft->margin =
            flat ? 0 : smaller(margin * soft->norm, ROOM_SHARE * room * fabs(soft->multiple));
    }
    penalised->margin = margin;
}

double penalised_slacks(const Penalised *penalised, double *slacks, int *flat_rows) {
    double least = INFINITY;
    *flat_rows = 0;
    for (int s = 0; s < penalised->soft_count; s++, slacks += SIDES) {
        const SoftRow *soft = &penalised->soft[s];
        double activity = penalised->activity[soft->row];
        bool flat = soft->margin == 0;
        slacks[BELOW] = flat ? 0 : activity - penalised->block.row_lower[soft->row];
        slacks[ABOVE] = flat ? 0 : penalised->block.row_upper[soft->row] - activity;
        if (!flat)
            least = smaller(least, smaller(slacks[BELOW], slacks[ABOVE]) / soft->norm);
        *flat_rows += flat;
    }
    return least;
}

double penalised_feasible_share(const Penalised *penalised, const double *slacks) {
    double share = 1;
    for (int s = 0; s < penalised->soft_count; s++, slacks += SIDES) {
        int i = penalised->soft[s].row;
        double miss[SIDES] = {penalised->block.row_lower[i] - penalised->activity[i],
                              penalised->activity[i] - penalised->block.row_upper[i]};
        for (int side = BELOW; side < SIDES; side++)
            if (miss[side] > NOISE_TOLERANCE * larger(penalised->largest_term[i], 1))
                share = smaller(share, slacks[side] / (slacks[side] + miss[side]));
    }
    return share;
}
