/* The cuts that the master holds. The blocks are summed in groups, and the model of the objective
 * is f0 plus the sum over the groups of each one's highest cut. */
#ifndef COORDINATOR_MASTER_BUNDLE_H
#define COORDINATOR_MASTER_BUNDLE_H

#include "core/base/context.h"

#include <stdbool.h>
#include <stdint.h>

/* In place of the id of a sweep. */
enum { SWEEP_NONE = -1, SWEEP_RESUMED = 0 };

typedef struct {
    int group, sweep;
    int older; /* the group's next cut, or -1 */
    int start, count;
    int used; /* the bundle's clock when the cut last mattered */
    uint32_t hash;
    double constant, norm;
    double multiplier; /* the least coefficient with which its blocks could have given it */
    double value;      /* at the point last evaluated */
    double weight;     /* its multiplier in the last exact solve of the model */
} Cut;

/* One more group, the last, holds tangents of the nonlinear part of f0. */
typedef struct {
    Context *context;
    int dimension, group_count;
    int *newest;  /* of each group, or -1 */
    int *highest; /* of each group at the point last evaluated, or -1 */
    Cut *cuts;
    int count, capacity;
    int *index;
    double *slope;
    int entries, index_capacity, slope_capacity;
    int clock;
} Bundle;

int bundle_create(Context *context, int dimension, int group_count, Bundle *bundle);
void bundle_free(Bundle *bundle);
void bundle_clear(Bundle *bundle);

/* Adds a cut, of which group, sweep, count, constant and multiplier are set. A repeated cut is
 * stored once, and leaves *added false. */
int bundle_add(Bundle *bundle, Cut cut, const int *index, const double *slope, bool *added);

double cut_value(const Bundle *bundle, const Cut *cut, const double *z);

/* sum += factor (the cut's slope) */
void cut_add_slope(const Bundle *bundle, const Cut *cut, double factor, double *sum);

/* Sets each cut's value and each group's highest cut. Returns the sum of those, without f0's. */
double bundle_evaluate(Bundle *bundle, const double *z);

/* The sparse slope of a - b, without entries that are only rounding. Returns their count. */
int cut_difference(const Bundle *bundle, const Cut *a, const Cut *b, int *index, double *slope);

/* Restates the cuts for variables that are `factor` times, and values `value_factor` times, the
 * old ones. */
void bundle_rescale(Bundle *bundle, const double *factor, double value_factor);

/* Removes the cuts whose constant was set to -INFINITY. */
void bundle_compact(Bundle *bundle);

/* Keeps the cuts within `budget` bytes by dropping those that have not mattered for longest. Cuts
 * that are highest at `centre` or carry a multiplier stay in any case. */
void bundle_prune(Bundle *bundle, const double *centre, double budget);

#endif
