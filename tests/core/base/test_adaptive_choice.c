/* Choosing the cheaper of two ways by trials. */
#include "core/base/adaptive_choice.h"

#include <criterion/criterion.h>

static double run(AdaptiveChoice *choice, int jobs, double first_way, double second_way) {
    double total = 0;
    for (int job = 0; job < jobs; job++) {
        double work = adaptive_way(choice) ? second_way : first_way;
        adaptive_record(choice, work);
        total += work;
    }
    return total;
}

Test(choice, finds_the_cheaper_way_and_loses_little_to_trials) {
    AdaptiveChoice choice = {0};
    cr_assert(run(&choice, 10000, 1, 10) < 10500);
    adaptive_restart(&choice, 10000);
    cr_assert(run(&choice, 10000, 30, 10) < 105000 && choice.ahead);
}

Test(choice, a_restart_does_not_repeat_a_trial_that_few_jobs_cannot_bear) {
    AdaptiveChoice choice = {0};
    double total = run(&choice, 25, 1, 20);
    for (int round = 0; round < 10; round++) {
        adaptive_restart(&choice, 25);
        total += run(&choice, 25, 1, 20);
    }
    cr_assert(total == 11 * 25 + 19);
}
