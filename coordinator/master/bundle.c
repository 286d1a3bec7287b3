#include "coordinator/master/bundle.h"

#include "core/base/memory.h"
#include "core/base/random.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Numbers that agree to this share differ only by rounding. */
static const double SAME_SHARE = 1e-13;

/* Pruning goes this far below the budget, so that it is rare. */
static const double PRUNED_SHARE = 0.75;

int bundle_create(Context *context, int dimension, int group_count, Bundle *bundle) {
    *bundle = (Bundle){.context = context,
                       .dimension = dimension,
                       .group_count = group_count,
                       .newest = NEW(int, (ptrdiff_t)group_count + 1),
                       .highest = NEW(int, (ptrdiff_t)group_count + 1)};
    if (!bundle->newest || !bundle->highest)
        return FAIL_MEMORY(context);
    bundle_clear(bundle);
    TRY(RESERVE(context, bundle->index, bundle->index_capacity, 1));
    return RESERVE(context, bundle->slope, bundle->slope_capacity, 1);
}

void bundle_free(Bundle *bundle) {
    free(bundle->newest);
    free(bundle->highest);
    free(bundle->cuts);
    free(bundle->index);
    free(bundle->slope);
    *bundle = (Bundle){0};
}

void bundle_clear(Bundle *bundle) {
    bundle->count = bundle->entries = 0;
    for (int group = 0; group <= bundle->group_count; group++)
        bundle->newest[group] = bundle->highest[group] = -1;
}

static bool is_same(double a, double b) {
    return fabs(a - b) <= SAME_SHARE * fabs(a);
}

static bool is_parallel(const Bundle *bundle, const Cut *old, const Cut *cut, const int *index,
                        const double *slope) {
    if (old->hash != cut->hash || old->count != cut->count || !is_same(old->norm, cut->norm))
        return false;
    for (int k = 0; k < cut->count; k++)
        if (bundle->index[old->start + k] != index[k] ||
            !is_same(bundle->slope[old->start + k], slope[k]))
            return false;
    return true;
}

static int append(Bundle *bundle, Cut cut, const int *index, const double *slope) {
    ptrdiff_t entries = (ptrdiff_t)bundle->entries + cut.count;
    TRY(RESERVE(bundle->context, bundle->cuts, bundle->capacity, (ptrdiff_t)bundle->count + 1));
    TRY(RESERVE(bundle->context, bundle->index, bundle->index_capacity, entries));
    TRY(RESERVE(bundle->context, bundle->slope, bundle->slope_capacity, entries));
    cut.start = bundle->entries;
    cut.older = bundle->newest[cut.group];
    cut.used = bundle->clock;
    for (int k = 0; k < cut.count; k++) {
        bundle->index[cut.start + k] = index[k];
        bundle->slope[cut.start + k] = slope[k];
    }
    bundle->entries = (int)entries;
    bundle->newest[cut.group] = bundle->count;
    bundle->cuts[bundle->count++] = cut;
    return RAVINE_OK;
}

int bundle_add(Bundle *bundle, Cut cut, const int *index, const double *slope, bool *added) {
    cut.hash = (uint32_t)hash_bytes(0, index, (size_t)cut.count * sizeof *index);
    cut.norm = vector_norm(cut.count, slope);
    *added = isfinite(cut.constant) && isfinite(cut.norm);
    for (int k = bundle->newest[cut.group]; k >= 0 && *added; k = bundle->cuts[k].older) {
        Cut *old = &bundle->cuts[k];
        if (!is_parallel(bundle, old, &cut, index, slope))
            continue;
        old->used = bundle->clock;
        bool repeated = is_same(old->constant, cut.constant);
        *added = cut.constant > old->constant && !repeated;
        if (*added || (repeated && old->sweep == SWEEP_RESUMED)) {
            old->constant = cut.constant;
            old->sweep = cut.sweep;
            old->multiplier = cut.multiplier;
        }
        return RAVINE_OK;
    }
    return *added ? append(bundle, cut, index, slope) : RAVINE_OK;
}

double cut_value(const Bundle *bundle, const Cut *cut, const double *z) {
    const int *index = bundle->index + cut->start;
    const double *slope = bundle->slope + cut->start;
    double even = 0, odd = 0;
    int k = 0;
    for (; k + 1 < cut->count; k += 2) {
        even += slope[k] * z[index[k]];
        odd += slope[k + 1] * z[index[k + 1]];
    }
    return cut->constant + (even + odd + (k < cut->count ? slope[k] * z[index[k]] : 0));
}

void cut_add_slope(const Bundle *bundle, const Cut *cut, double factor, double *sum) {
    for (int k = cut->start; k < cut->start + cut->count; k++)
        sum[bundle->index[k]] += factor * bundle->slope[k];
}

double bundle_evaluate(Bundle *bundle, const double *z) {
    for (int group = 0; group <= bundle->group_count; group++)
        bundle->highest[group] = -1;
    for (int k = 0; k < bundle->count; k++) {
        Cut *cut = &bundle->cuts[k];
        int *highest = &bundle->highest[cut->group];
        cut->value = cut_value(bundle, cut, z);
        if (*highest < 0 || cut->value >= bundle->cuts[*highest].value)
            *highest = k;
    }
    double sum = 0;
    for (int group = 0; group < bundle->group_count; group++) {
        if (bundle->highest[group] < 0)
            continue;
        Cut *cut = &bundle->cuts[bundle->highest[group]];
        sum += cut->value;
        cut->used = bundle->clock;
    }
    return sum;
}

int cut_difference(const Bundle *bundle, const Cut *a, const Cut *b, int *index, double *slope) {
    int p = a->start, p_end = p + a->count, q = b->start, q_end = q + b->count, count = 0;
    while (p < p_end || q < q_end) {
        int in_a = p < p_end ? bundle->index[p] : bundle->dimension;
        int in_b = q < q_end ? bundle->index[q] : bundle->dimension;
        double from_a = in_a <= in_b ? bundle->slope[p++] : 0;
        double from_b = in_b <= in_a ? bundle->slope[q++] : 0;
        if (!is_same(from_a, from_b)) {
            index[count] = smaller_int(in_a, in_b);
            slope[count++] = from_a - from_b;
        }
    }
    return count;
}

void bundle_rescale(Bundle *bundle, const double *factor, double value_factor) {
    for (int e = 0; e < bundle->entries; e++)
        bundle->slope[e] *= value_factor / factor[bundle->index[e]];
    for (Cut *cut = bundle->cuts; cut < bundle->cuts + bundle->count; cut++) {
        cut->constant *= value_factor;
        cut->norm = vector_norm(cut->count, bundle->slope + cut->start);
    }
}

void bundle_compact(Bundle *bundle) {
    int count = bundle->count;
    bundle_clear(bundle);
    for (int k = 0; k < count; k++) {
        Cut cut = bundle->cuts[k];
        if (cut.constant == -INFINITY)
            continue;
        memmove(bundle->index + bundle->entries, bundle->index + cut.start,
                (size_t)cut.count * sizeof(int));
        vector_copy(cut.count, bundle->slope + cut.start, bundle->slope + bundle->entries);
        cut.start = bundle->entries;
        cut.older = bundle->newest[cut.group];
        bundle->entries += cut.count;
        bundle->newest[cut.group] = bundle->count;
        bundle->cuts[bundle->count++] = cut;
    }
}

static double storage(double cuts, double entries) {
    return cuts * sizeof(Cut) + entries * (sizeof(int) + sizeof(double));
}

static bool is_droppable(const Cut *cut, int used_before) {
    return cut->used < used_before && cut->weight == 0;
}

static double storage_without(const Bundle *bundle, int used_before) {
    double size = 0;
    for (int k = 0; k < bundle->count; k++)
        if (!is_droppable(&bundle->cuts[k], used_before))
            size += storage(1, bundle->cuts[k].count);
    return size;
}

void bundle_prune(Bundle *bundle, const double *centre, double budget) {
    if (storage(bundle->count, bundle->entries) <= budget)
        return;
    bundle_evaluate(bundle, centre);
    int low = 0, high = larger_int(bundle->clock - 1, 0);
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (storage_without(bundle, middle) <= PRUNED_SHARE * budget)
            high = middle;
        else
            low = middle + 1;
    }
    for (int k = 0; k < bundle->count; k++)
        if (is_droppable(&bundle->cuts[k], low))
            bundle->cuts[k].constant = -INFINITY;
    bundle_compact(bundle);
}
