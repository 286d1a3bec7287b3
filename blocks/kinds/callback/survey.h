/* What one block solve has learnt: its record, its planes, and its best cut. */
#ifndef BLOCKS_KINDS_CALLBACK_SURVEY_H
#define BLOCKS_KINDS_CALLBACK_SURVEY_H

#include "blocks/kinds/callback/certificate.h"

typedef struct {
    /* The caller sets these, and leaves the rest zero. */
    Treated treated;
    Linearisations *linearisations;
    int fixed;       /* the variables before this one do not move */
    double accuracy; /* the gap to close, */
    double share;    /* or this share of the record */
    int checks;      /* how many points are yet to have their subgradients checked */

    TreatedPoint record, trial;
    const TreatedPoint *latest; /* one of the two */
    Certificate cut, candidate;
    double least_shortfall; /* since the last LP */
    double least_excess;    /* of all its points */
    double *weights, *point;
    Arena arena;
} Survey;

/* `z` gives the fixed variables. The caller closes the survey, after a failure too. */
int survey_open(Survey *survey, const double *z);
void survey_close(Survey *survey);

static inline int survey_unknowns(const Survey *survey) {
    return survey->treated.calls->size - survey->fixed;
}

/* Evaluates at the given unknowns, drawn within their bounds. */
int survey_visit(Survey *survey, const double *unknowns);

/* Solves the LP, takes its cut if that is the best so far, and visits its minimiser. Does
 * nothing once time is up. */
int survey_certify(Survey *survey);

/* The gap that is small enough. */
double survey_target(const Survey *survey);

/* Whether the record is proved to be good enough. */
int survey_is_settled(Survey *survey, bool *settled);

#endif
