/* The one owner of a block's penalty coefficient. It rises only on evidence that it is too low, and
 * falls once multipliers show that it has overshot. */
#ifndef BLOCKS_ENGINE_COEFFICIENT_H
#define BLOCKS_ENGINE_COEFFICIENT_H

#include "blocks/model/model.h"

/* What has shown a coefficient to be too low. */
typedef enum {
    EVIDENCE_IN_BLOCK,   /* the block's own solve, which names a value that is still too low */
    EVIDENCE_AT_MINIMUM, /* the penalised function is least, or falls on, outside the set */
    EVIDENCE_BY_LAPTIN   /* it does not rise on the ray from an interior point */
} Evidence;

/* Takes the coefficient past itself and `too_low`. False if it is as high as it may be. */
bool coefficient_raise(const Model *model, Evidence evidence, double too_low, double *coefficient);

/* Brings it back towards the multiplier of a proved bound, but not below `least`. Returns whether
 * it fell. */
bool coefficient_lower(double multiplier, double least, double *coefficient);

#endif
