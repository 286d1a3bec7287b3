/* The pool of cuts that the master holds. The blocks are summed in groups, and the model of the
 * objective is f0 plus the sum over the groups of each one's highest cut. */
#ifndef COORDINATOR_MASTER_CUTS_CUT_POOL_H
#define COORDINATOR_MASTER_CUTS_CUT_POOL_H

#include "core/base/context.h"

#include <stdbool.h>
#include <stdint.h>

/* In place of the id of a sweep. */
enum { SWEEP_NONE = -1, SWEEP_RESUMED = 0 };

typedef struct {
    int group, sweep;
    int older; /* the group's next cut, or -1 */
    int start, count;
    int used; /* the pool's clock when the cut last mattered */
    uint32_t hash;
    double constant, norm;
    double multiplier; /* the least coefficient with which its blocks could have given it */
    double value;      /* at the point last evaluated */
    double weight;     /* its multiplier, as a master solver last left it */
} Cut;

/* One more group, the last, holds tangents of the nonlinear part of f0. */
typedef struct {
    Context *context;
    int dimension, group_count;
    int *newest;  /* of each group, or -1 */
    int *highest; /* of each group at the point last evaluated, or -1 */
    Cut *items;
    int count, capacity;
    int *index;
    double *slope;
    int entries, index_capacity, slope_capacity;
    int clock;
} CutPool;

int cuts_create(Context *context, int dimension, int group_count, CutPool *cuts);
void cuts_free(CutPool *cuts);
void cuts_clear(CutPool *cuts);

/* Adds a cut, of which group, sweep, count, constant and multiplier are set. A repeated cut is
 * stored once, and leaves *added false. */
int cuts_add(CutPool *cuts, Cut cut, const int *index, const double *slope, bool *added);

double cut_value(const CutPool *cuts, const Cut *cut, const double *z);

/* sum += factor (the cut's slope) */
void cut_add_slope(const CutPool *cuts, const Cut *cut, double factor, double *sum);

/* Sets each cut's value and each group's highest cut. Returns the sum of those, without f0's. */
double cuts_evaluate(CutPool *cuts, const double *z);

/* The sparse slope of a - b, without entries that are only rounding. Returns their count. */
int cut_difference(const CutPool *cuts, const Cut *a, const Cut *b, int *index, double *slope);

/* Restates the cuts for variables that are `factor` times, and values `value_factor` times, the
 * old ones. */
void cuts_rescale(CutPool *cuts, const double *factor, double value_factor);

/* Marks for removal the group's cuts that lie more than `slack` above `value`, which a feasible
 * point of its blocks has at z. Returns by how much the worst does, or 0. */
double cuts_mark_false(CutPool *cuts, int group, const double *z, double value, double slack);

/* Removes the cuts whose constant was set to -INFINITY. */
void cuts_compact(CutPool *cuts);

/* Keeps the cuts within `budget` bytes by dropping those that have not mattered for longest. Cuts
 * that are highest at `centre` or carry a multiplier stay in any case. */
void cuts_prune(CutPool *cuts, const double *centre, double budget);

#endif
