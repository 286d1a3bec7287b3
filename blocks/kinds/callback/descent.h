/* Solves a callback block at fixed x with the r-algorithm, until the LP proves the record. */
#ifndef BLOCKS_KINDS_CALLBACK_DESCENT_H
#define BLOCKS_KINDS_CALLBACK_DESCENT_H

#include "blocks/kinds/callback/survey.h"

typedef struct {
    double first_step;
    bool raises; /* whether the penalty may be found too low */
    bool laptin; /* whether to apply Laptin's test, which needs the anchor */
} DescentRules;

/* Goes on from the survey's record, which is finite. It may give up with a wider gap than was
 * asked for, or with no cut. *lost tells that the record ran off to infinity. *too_low is a penalty
 * that has been shown to be too low, or 0. */
int descend(Survey *survey, const DescentRules *rules, bool *lost, double *too_low);

#endif
