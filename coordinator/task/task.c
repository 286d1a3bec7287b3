/* Frees a result's arrays, and passes a result from rank 0 to the others. */
#include "coordinator/task/task.h"

#include <math.h>
#include <stdlib.h>

void result_free_arrays(Result *result) {
    free(result->linking);
    free(result->penalties);
    free(result->multipliers);
    result->linking = result->penalties = result->multipliers = NULL;
}

int task_share_result(const Task *task) {
    int n = task->model->master.matrix.columns;
    Result *result = task->result;
    Result shared = *result;
    if (ranks_lead(task->ranks) && isnan(result->max_violation)) {
        free(result->linking);
        shared.linking = result->linking = NULL;
    }
    ranks_broadcast(task->ranks, 0, &shared, sizeof shared);
    bool has_point = shared.linking != NULL;
    if (!ranks_lead(task->ranks)) {
        *result = shared;
        result->phase = "";
        result->penalties = result->multipliers = NULL;
        result->penalty_count = 0;
        result->linking = has_point ? NEW(double, n) : NULL;
    }
    TRY(ranks_agree(task->ranks,
                    has_point && !result->linking ? FAIL_MEMORY(task->context) : RAVINE_OK));
    if (has_point)
        ranks_broadcast(task->ranks, 0, result->linking, (size_t)n * sizeof(double));
    return RAVINE_OK;
}
