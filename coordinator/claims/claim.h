/* What a run may claim from the numbers that it has. */
#ifndef COORDINATOR_CLAIMS_CLAIM_H
#define COORDINATOR_CLAIMS_CLAIM_H

#include "blocks/model/model.h"

/* A point and a bound of the model as it is stored, which is minimised. */
typedef struct {
    double cost;
    double violation; /* as it is reported, with its floor in the model's units */
    double miss;      /* the same with its floor in natural units */
    double debt;      /* what the misses are worth at the multipliers */
    double bound;
} Figures;

/* How far a bound may lie from this cost. The model has its units. */
double claim_tolerance(const Model *model, double gap, double cost);

bool claim_feasible(Figures figures);
bool claim_optimal(const Model *model, double gap, Figures figures);

#endif
