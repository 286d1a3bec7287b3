/* Adds up the weighted planes and sides, and minimises the sum over the bounds of y. */
#include "blocks/kinds/callback/certificate.h"

#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <math.h>

/* A plane may be added with a weight below this to cancel one slope: what it leaves in the other
 * slopes is rounding. */
static const double NEGLIGIBLE_WEIGHT = 1e-13;

void certificate_allocate(const Calls *calls, Arena *arena, Certificate *certificate) {
    *certificate = (Certificate){.plane = ARENA_NEW(arena, double, constraint_plane_length(calls)),
                                 .constant = -INFINITY,
                                 .bound = -INFINITY,
                                 .terms = ARENA_NEW(arena, double, calls->size)};
}

/* Returns the sum of the weights. */
static double add_planes(int size, const Planes *planes, const double *weights,
                         Certificate *certificate) {
    double sum = 0;
    for (int i = 0; i < planes_count(planes); i++) {
        if (weights[i] == 0)
            continue;
        const double *plane = planes_get(planes, i);
        vector_add(planes->length, weights[i], plane, certificate->plane);
        for (int j = 0; j < size; j++)
            certificate->terms[j] += weights[i] * fabs(plane[j]);
        sum += weights[i];
    }
    return sum;
}

static void add_side(const Treated *treated, int side, double weight, Certificate *certificate) {
    const Calls *calls = treated->calls;
    const Sparse *sides = &calls->sides;
    weight *= side_weight(treated, side);
    sparse_add_column(sides, side, weight, certificate->plane);
    certificate->plane[calls->size] += weight * (calls->offset[side] + side_margin(treated, side));
    for (int k = sides->start[side]; k < sides->start[side + 1]; k++)
        certificate->terms[sides->index[k]] += weight * fabs(sides->value[k]);
}

/* Adds the constraints and sides, and returns the least penalty that allows their weights. */
static double add_constraints(const Relaxation *relaxation, const double *weights,
                              Certificate *certificate) {
    const Treated *treated = relaxation->treated;
    const Calls *calls = treated->calls;
    const Planes *planes = &relaxation->linearisations->constraints;
    double joint = add_planes(calls->size, planes, weights, certificate), single = 0;
    if (treated->treatment == TREATMENT_SUM)
        joint = vector_max_norm(calls->constraint_count, certificate->plane + calls->size + 1);
    weights += planes_count(planes);
    for (int i = 0; i < calls->sides.columns; i++) {
        add_side(treated, i, weights[i], certificate);
        if (side_is_summed(treated, i))
            single = larger(single, weights[i]);
        else
            joint += weights[i];
    }
    bool outside = treated->treatment == TREATMENT_CONIC && relaxation->centre->excess > 0;
    return larger(single, joint > 0 || outside ? joint + relaxation->shortfall : 0);
}

/* What it costs to cancel a slope in variable j with a plane that slopes the other way. */
static double cost_to_cancel(const Relaxation *relaxation, int j, double slope) {
    const Planes *planes = &relaxation->linearisations->objective;
    const TreatedPoint *centre = relaxation->centre;
    double least = INFINITY;
    for (int i = 0; i < planes_count(planes); i++) {
        const double *plane = planes_get(planes, i);
        double weight = -slope / plane[j];
        if (weight > 0 && weight < NEGLIGIBLE_WEIGHT) {
            double height = plane_value(relaxation->treated->calls->size, plane, centre->z);
            least = smaller(least, weight * fabs(centre->value - height));
        }
    }
    return least;
}

/* The least value of slope z_j. Where the bound is missing or remote, the slope must be noise, and
 * is charged over a move of 1 + |z_j|. */
static double least_term(const Relaxation *relaxation, int j, double slope, double terms,
                         double radius) {
    const Calls *calls = relaxation->treated->calls;
    double bound = slope > 0 ? calls->lower[j] : calls->upper[j], z = relaxation->centre->z[j];
    if (slope == 0)
        return 0;
    if (fabs(bound - z) <= radius)
        return slope * bound;
    if (fabs(slope) <= DUAL_TOLERANCE * terms)
        return slope * z - fabs(slope) * (1 + fabs(z));
    return larger(slope * bound, slope * z - cost_to_cancel(relaxation, j, slope));
}

static void combine(const Relaxation *relaxation, const double *weights, Certificate *certificate) {
    const Treated *treated = relaxation->treated;
    const Planes *objective = &relaxation->linearisations->objective;
    int size = treated->calls->size;
    double *plane = certificate->plane;
    vector_fill(constraint_plane_length(treated->calls), 0, plane);
    vector_fill(size, 0, certificate->terms);
    double sum = add_planes(size, objective, weights, certificate);
    double multiplier = add_constraints(relaxation, weights + planes_count(objective), certificate);
    /* The LP meets its equations only to a tolerance, and the proof needs them exact. */
    double divisor = treated->costless ? larger(1, multiplier) : sum;
    certificate->constant = certificate->bound = -INFINITY;
    if (divisor == 0)
        return;
    double constant = plane[size], radius = relaxation_radius(relaxation);
    for (int j = 0; j < size; j++)
        constant -= SUM_ROUNDING * certificate->terms[j] * fabs(relaxation->centre->z[j]);
    for (int j = relaxation->fixed; j < size; j++)
        constant += least_term(relaxation, j, plane[j], certificate->terms[j], radius);
    vector_scale(relaxation->fixed, 1 / divisor, plane);
    certificate->constant = constant / divisor;
    certificate->bound =
        certificate->constant + vector_dot(relaxation->fixed, plane, relaxation->centre->z);
    certificate->multiplier = multiplier / divisor;
}

/* A weight that should be 0 may be all that gives a free variable a slope. */
void certificate_make(const Relaxation *relaxation, double *weights, Certificate *certificate) {
    combine(relaxation, weights, certificate);
    if (certificate->bound > -INFINITY)
        return;
    const Linearisations *linearisations = relaxation->linearisations;
    int count = planes_count(&linearisations->objective) +
                planes_count(&linearisations->constraints) +
                relaxation->treated->calls->sides.columns;
    double negligible = NEGLIGIBLE_WEIGHT * vector_max_norm(count, weights);
    for (int i = 0; i < count; i++)
        weights[i] = weights[i] > negligible ? weights[i] : 0;
    combine(relaxation, weights, certificate);
}
