/* The multi-cut L-shaped method with the box trust region of Linderoth and Wright (2003). */
#include "coordinator/master/methods.h"
#include "coordinator/master/model_lp.h"
#include "core/linalg/vector.h"

#include <math.h>

/* The box doubles after a step to its edge that gained half of what was predicted. It shrinks, by
 * at most four, after a step that lost more than was predicted. */
static void adapt_radius(Pace *pace, int n) {
    if (pace->radius == 0)
        pace->radius = pace->move / sqrt(n + 1.0);
    else if (pace->ratio >= GOOD_RATIO && pace->move >= 0.99 * pace->radius)
        pace->radius *= 2;
    else if (pace->ratio < -1)
        pace->radius /= smaller(-pace->ratio, 4);
}

int propose_in_box(Search *search) {
    adapt_radius(&search->pace, search->n);
    vector_copy(search->n, search->centre.z, search->candidate);
    search->fall = 0;
    ModelLp *lp;
    TRY(model_lp_create(search, INFINITY, &lp));
    ModelLpOutcome outcome;
    int code = model_lp_solve(lp, search->pace.radius, &outcome);
    search->pace.confined = code == RAVINE_OK && outcome == MODEL_LP_AT_BOX;
    model_lp_destroy(lp);
    return code;
}
