/* A model's natural units: for each column and row a power of two near its typical size, and one
 * for a term of the objective. They follow any rescaling of the file, so a tolerance whose floor is
 * taken in them does not depend on the units that the modeller chose. */
#ifndef COORDINATOR_UNITS_UNITS_H
#define COORDINATOR_UNITS_UNITS_H

#include "blocks/model/model.h"
#include "coordinator/ranks/ranks.h"
#include "core/base/options.h"

/* Collective. Sets the `units` of the model and of each shape without functions. If
 * the user's functions hold all costs, it calls them where the treatment allows. */
int units_find(Model *model, const Options *options, Ranks *ranks);

#endif
