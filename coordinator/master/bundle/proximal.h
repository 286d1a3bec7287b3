/* Proximal control: the weight u of the term (u/2)|z - centre|^2, and the longest step. Nothing
 * else writes them. */
#ifndef COORDINATOR_MASTER_BUNDLE_PROXIMAL_H
#define COORDINATOR_MASTER_BUNDLE_PROXIMAL_H

#include <stdbool.h>

/* All zeros is not started. */
typedef struct {
    double weight, first_weight;
    double length;  /* about that of the next step */
    double longest; /* may be INFINITY */
    double ratio;   /* of the last actual decrease to the predicted one */
    bool is_curved, limits_steps;
} ProximalControl;

typedef struct {
    double length;
    double predicted, actual; /* decreases */
    bool violated;            /* the trial point was */
    bool raised;              /* coefficients rose before it, so it says nothing of the weight */
} Step;

/* From the first point and the norm of its subgradient. A weight that is there stays. */
void proximal_start(ProximalControl *control, int n, const double *z, double slope, bool is_curved,
                    bool limits_steps);
void proximal_resume(ProximalControl *control, double weight, double length);
void proximal_after_step(ProximalControl *control, Step step);

/* The model's minimum lies this far away and this much lower. */
void proximal_after_minimum(ProximalControl *control, double distance, double decrease);

/* The next function to minimise is much like the last, whose minimum was this far from its start.
 */
void proximal_after_sample(ProximalControl *control, double way);

#endif
