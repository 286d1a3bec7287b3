/* A solution measured on a model's own data, whatever restatement of the model it came from. */
#ifndef COORDINATOR_CLAIMS_MEASURE_H
#define COORDINATOR_CLAIMS_MEASURE_H

#include "coordinator/claims/claim.h"
#include "coordinator/task/task.h"

/* Both are collective, and need a model without functions that has its units. */

/* The cost is NaN without values, and so is the bound without duals. */
int measure_point(const Model *model, Ranks *ranks, const Solution *solution, Figures *figures);

/* Whether the solution is a Farkas ray or a direction of descent, as the status has it. */
int measure_proof(const Model *model, Ranks *ranks, const Solution *solution, Status status,
                  bool *holds);

#endif
