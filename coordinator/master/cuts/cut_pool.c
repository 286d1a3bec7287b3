/* Stores, evaluates and prunes cuts. */
#include "coordinator/master/cuts/cut_pool.h"

#include "coordinator/master/parameters.h"
#include "core/base/memory.h"
#include "core/base/random.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

int cuts_create(Context *context, int dimension, int group_count, CutPool *cuts) {
    *cuts = (CutPool){.context = context,
                      .dimension = dimension,
                      .group_count = group_count,
                      .newest = NEW(int, (ptrdiff_t)group_count + 1),
                      .highest = NEW(int, (ptrdiff_t)group_count + 1)};
    if (!cuts->newest || !cuts->highest)
        return FAIL_MEMORY(context);
    cuts_clear(cuts);
    TRY(RESERVE(context, cuts->index, cuts->index_capacity, 1));
    return RESERVE(context, cuts->slope, cuts->slope_capacity, 1);
}

void cuts_free(CutPool *cuts) {
    free(cuts->newest);
    free(cuts->highest);
    free(cuts->items);
    free(cuts->index);
    free(cuts->slope);
    *cuts = (CutPool){0};
}

void cuts_clear(CutPool *cuts) {
    cuts->count = cuts->entries = 0;
    for (int group = 0; group <= cuts->group_count; group++)
        cuts->newest[group] = cuts->highest[group] = -1;
}

static bool is_same(double a, double b) {
    return fabs(a - b) <= LEAST_SHARE * fabs(a);
}

static bool is_parallel(const CutPool *cuts, const Cut *old, const Cut *cut, const int *index,
                        const double *slope) {
    if (old->hash != cut->hash || old->count != cut->count || !is_same(old->norm, cut->norm))
        return false;
    for (int k = 0; k < cut->count; k++)
        if (cuts->index[old->start + k] != index[k] ||
            !is_same(cuts->slope[old->start + k], slope[k]))
            return false;
    return true;
}

static int append(CutPool *cuts, Cut cut, const int *index, const double *slope) {
    ptrdiff_t entries = (ptrdiff_t)cuts->entries + cut.count;
    TRY(RESERVE(cuts->context, cuts->items, cuts->capacity, (ptrdiff_t)cuts->count + 1));
    TRY(RESERVE(cuts->context, cuts->index, cuts->index_capacity, entries));
    TRY(RESERVE(cuts->context, cuts->slope, cuts->slope_capacity, entries));
    cut.start = cuts->entries;
    cut.older = cuts->newest[cut.group];
    cut.used = cuts->clock;
    for (int k = 0; k < cut.count; k++) {
        cuts->index[cut.start + k] = index[k];
        cuts->slope[cut.start + k] = slope[k];
    }
    cuts->entries = (int)entries;
    cuts->newest[cut.group] = cuts->count;
    cuts->items[cuts->count++] = cut;
    return RAVINE_OK;
}

int cuts_add(CutPool *cuts, Cut cut, const int *index, const double *slope, bool *added) {
    cut.hash = (uint32_t)hash_bytes(0, index, (size_t)cut.count * sizeof *index);
    cut.norm = vector_norm(cut.count, slope);
    *added = isfinite(cut.constant) && isfinite(cut.norm);
    for (int k = cuts->newest[cut.group]; k >= 0 && *added; k = cuts->items[k].older) {
        Cut *old = &cuts->items[k];
        if (!is_parallel(cuts, old, &cut, index, slope))
            continue;
        old->used = cuts->clock;
        bool repeated = is_same(old->constant, cut.constant);
        *added = cut.constant > old->constant && !repeated;
        if (*added || (repeated && old->sweep == SWEEP_RESUMED)) {
            old->constant = cut.constant;
            old->sweep = cut.sweep;
            old->multiplier = cut.multiplier;
        }
        return RAVINE_OK;
    }
    return *added ? append(cuts, cut, index, slope) : RAVINE_OK;
}

double cut_value(const CutPool *cuts, const Cut *cut, const double *z) {
    const int *index = cuts->index + cut->start;
    const double *slope = cuts->slope + cut->start;
    double even = 0, odd = 0;
    int k = 0;
    for (; k + 1 < cut->count; k += 2) {
        even += slope[k] * z[index[k]];
        odd += slope[k + 1] * z[index[k + 1]];
    }
    return cut->constant + (even + odd + (k < cut->count ? slope[k] * z[index[k]] : 0));
}

void cut_add_slope(const CutPool *cuts, const Cut *cut, double factor, double *sum) {
    for (int k = cut->start; k < cut->start + cut->count; k++)
        sum[cuts->index[k]] += factor * cuts->slope[k];
}

double cuts_evaluate(CutPool *cuts, const double *z) {
    for (int group = 0; group <= cuts->group_count; group++)
        cuts->highest[group] = -1;
    for (int k = 0; k < cuts->count; k++) {
        Cut *cut = &cuts->items[k];
        int *highest = &cuts->highest[cut->group];
        cut->value = cut_value(cuts, cut, z);
        if (*highest < 0 || cut->value >= cuts->items[*highest].value)
            *highest = k;
    }
    double sum = 0;
    for (int group = 0; group < cuts->group_count; group++) {
        if (cuts->highest[group] < 0)
            continue;
        Cut *cut = &cuts->items[cuts->highest[group]];
        sum += cut->value;
        cut->used = cuts->clock;
    }
    return sum;
}

int cut_difference(const CutPool *cuts, const Cut *a, const Cut *b, int *index, double *slope) {
    int p = a->start, p_end = p + a->count, q = b->start, q_end = q + b->count, count = 0;
    while (p < p_end || q < q_end) {
        int in_a = p < p_end ? cuts->index[p] : cuts->dimension;
        int in_b = q < q_end ? cuts->index[q] : cuts->dimension;
        double from_a = in_a <= in_b ? cuts->slope[p++] : 0;
        double from_b = in_b <= in_a ? cuts->slope[q++] : 0;
        if (!is_same(from_a, from_b)) {
            index[count] = smaller_int(in_a, in_b);
            slope[count++] = from_a - from_b;
        }
    }
    return count;
}

void cuts_rescale(CutPool *cuts, const double *factor, double value_factor) {
    for (int e = 0; e < cuts->entries; e++)
        cuts->slope[e] *= value_factor / factor[cuts->index[e]];
    for (Cut *cut = cuts->items; cut < cuts->items + cuts->count; cut++) {
        cut->constant *= value_factor;
        cut->norm = vector_norm(cut->count, cuts->slope + cut->start);
    }
}

void cuts_compact(CutPool *cuts) {
    int count = cuts->count;
    cuts_clear(cuts);
    for (int k = 0; k < count; k++) {
        Cut cut = cuts->items[k];
        if (cut.constant == -INFINITY)
            continue;
        memmove(cuts->index + cuts->entries, cuts->index + cut.start,
                (size_t)cut.count * sizeof(int));
        vector_copy(cut.count, cuts->slope + cut.start, cuts->slope + cuts->entries);
        cut.start = cuts->entries;
        cut.older = cuts->newest[cut.group];
        cuts->entries += cut.count;
        cuts->newest[cut.group] = cuts->count;
        cuts->items[cuts->count++] = cut;
    }
}

static double cut_size(const CutPool *cuts, const Cut *cut, const double *z) {
    double size = fabs(cut->constant);
    for (int k = cut->start; k < cut->start + cut->count; k++)
        size += fabs(cuts->slope[k] * z[cuts->index[k]]);
    return size;
}

double cuts_mark_false(CutPool *cuts, int group, const double *z, double value, double slack) {
    double worst = 0;
    slack += FALSE_CUT_TOLERANCE * larger(fabs(value), 1);
    for (int k = cuts->newest[group]; k >= 0; k = cuts->items[k].older) {
        Cut *cut = &cuts->items[k];
        double excess = cut_value(cuts, cut, z) - value;
        if (excess <= slack || excess <= FALSE_CUT_TOLERANCE * cut_size(cuts, cut, z))
            continue;
        cut->constant = -INFINITY;
        worst = larger(worst, excess);
    }
    return worst;
}

static double storage(double count, double entries) {
    return count * sizeof(Cut) + entries * (sizeof(int) + sizeof(double));
}

static bool is_droppable(const Cut *cut, int used_before) {
    return cut->used < used_before && cut->weight == 0;
}

static double storage_without(const CutPool *cuts, int used_before) {
    double size = 0;
    for (int k = 0; k < cuts->count; k++)
        if (!is_droppable(&cuts->items[k], used_before))
            size += storage(1, cuts->items[k].count);
    return size;
}

void cuts_prune(CutPool *cuts, const double *centre, double budget) {
    if (storage(cuts->count, cuts->entries) <= budget)
        return;
    cuts_evaluate(cuts, centre);
    int low = 0, high = larger_int(cuts->clock - 1, 0);
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (storage_without(cuts, middle) <= PRUNED_SHARE * budget)
            high = middle;
        else
            low = middle + 1;
    }
    for (int k = 0; k < cuts->count; k++)
        if (is_droppable(&cuts->items[k], low))
            cuts->items[k].constant = -INFINITY;
    cuts_compact(cuts);
}
