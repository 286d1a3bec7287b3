/* Small seeded block models, built through the public API around a point and duals that are known
 * to be feasible. Bits of the seed choose the features, so that consecutive seeds differ in them.
 */
#ifndef TESTS_SUPPORT_RANDOM_BLOCKS_H
#define TESTS_SUPPORT_RANDOM_BLOCKS_H

#include "ravine/model.h"

#include <stdbool.h>

typedef struct {
    bool linking_rows, linking_variables, quadratic, badly_scaled, scenarios, maximize;
    /* Feasibility and boundedness each hold by construction, unless they were put at risk. */
    bool may_be_infeasible, may_be_unbounded;
    bool contradictory; /* infeasible by construction */
} Features;

/* Another way to write the same model. All zeros is the plain one. */
typedef struct {
    bool rescaled;     /* each row and column is in a unit of its own, from 1e-6 to 1e6 */
    int cost_exponent; /* the objective is multiplied by this power of ten */
    bool no_limit;     /* 1e9, or more in a tiny unit, stands for a missing bound */
} Writing;

/* Adds the master, and the blocks that fall to `rank`. Failures are left in the model. */
Features random_blocks_build(ravine_model *model, int seed, Writing writing, int rank, int ranks);

#endif
