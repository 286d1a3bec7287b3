/* Chooses between two ways of doing a repeated job by the work that each was counted to take. The
 * one behind gets a short trial now and then, the more rarely the more its last one lost. */
#ifndef CORE_BASE_ADAPTIVE_CHOICE_H
#define CORE_BASE_ADAPTIVE_CHOICE_H

#include <stdbool.h>

/* All zeros starts with way `false` ahead. */
typedef struct {
    bool ahead, on_trial;
    int jobs, trial_jobs;
    double mean;       /* of the recent jobs of the one ahead */
    double trial_work; /* of the present trial */
    double loss, wait; /* of the last trial, and the work to do before the next */
} AdaptiveChoice;

static inline bool adaptive_way(const AdaptiveChoice *choice) {
    return choice->ahead != choice->on_trial;
}

/* Counts a job that was done the chosen way. */
void adaptive_record(AdaptiveChoice *choice, double work);

/* The jobs have changed: forgets the old ones, and brings the next trial forward if `jobs` of the
 * new kind can bear its loss. */
void adaptive_restart(AdaptiveChoice *choice, int jobs);

#endif
