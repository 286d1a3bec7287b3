/* Keeps the counted work of two ways, and says when the slower is to be tried again. */
#include "core/base/adaptive_choice.h"

/* A trial's length, and how many jobs the mean remembers. */
enum { TRIAL_JOBS = 8, MEMORY = 32 };

/* Trials lose about one part in PATIENCE of the work, or one in HASTE after a restart. */
enum { PATIENCE = 40, HASTE = 10 };

static void end_trial(AdaptiveChoice *choice) {
    double mean = choice->trial_work / choice->trial_jobs;
    choice->loss = (mean - choice->mean) * choice->trial_jobs;
    if (choice->loss < 0) {
        choice->ahead = !choice->ahead;
        choice->mean = mean;
        choice->jobs = choice->trial_jobs;
        choice->loss = 0; /* the win may be luck, so the loser soon tries again */
    }
    choice->wait = PATIENCE * choice->loss + MEMORY * choice->mean;
    choice->on_trial = false;
}

void adaptive_record(AdaptiveChoice *choice, double work) {
    if (choice->on_trial) {
        choice->trial_work += work;
        if (++choice->trial_jobs == TRIAL_JOBS || choice->trial_work > TRIAL_JOBS * choice->mean)
            end_trial(choice);
        return;
    }
    choice->jobs += choice->jobs < MEMORY;
    choice->mean += (work - choice->mean) / choice->jobs;
    choice->wait -= work;
    choice->on_trial = choice->wait <= 0 && choice->jobs >= TRIAL_JOBS;
    choice->trial_work = choice->trial_jobs = 0;
}

void adaptive_restart(AdaptiveChoice *choice, int jobs) {
    if (HASTE * choice->loss < jobs * choice->mean)
        choice->wait = 0;
    choice->jobs = 0;
    choice->on_trial = false;
}
