/* Gathers figures over the blocks of all ranks. */
#include "coordinator/worker/survey.h"

#include "blocks/model/transfer.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

void worker_survey(Worker *worker) {
    const Model *model = worker->task.model;
    enum { WEIGHT, FUNCTIONS, CALLBACKS, OTHER_SHAPES, FIGURES };
    double sums[FIGURES] = {0};
    for (int i = 0; i < model->held_count; i++) {
        const Shape *shape = model->held[i].shape;
        sums[WEIGHT] += model->held[i].weight;
        sums[FUNCTIONS] += shape->functions != NULL;
        sums[CALLBACKS] += worker->blocks[i].kind->iterative;
        sums[OTHER_SHAPES] += shape != model->held[0].shape || shape->slot_count == 0;
    }
    ranks_combine(worker->task.ranks, COMBINE_SUM, sums, FIGURES);
    ranks_broadcast(worker->task.ranks, 0, sums, sizeof sums);
    worker->total_weight = sums[WEIGHT];
    worker->has_functions = sums[FUNCTIONS] > 0 || model->objective;
    worker->has_iterative = sums[CALLBACKS] > 0;
    worker->blocks_are_alike = sums[OTHER_SHAPES] + sums[FUNCTIONS] == 0;
}

/* Sums the hashes in halves, which doubles hold exactly. */
int worker_fingerprint(const Worker *worker, uint64_t *fingerprint) {
    const Task *task = &worker->task;
    const Model *model = task->model;
    double *scratch = NEW(double, model_most_slots(model));
    uint64_t sum = 0;
    for (int i = 0; scratch && i < model->held_count; i++)
        sum += block_fingerprint(model, &model->held[i], scratch);
    int code = ranks_agree(task->ranks, scratch ? RAVINE_OK : FAIL_MEMORY(task->context));
    free(scratch);
    TRY(code);
    double halves[] = {(double)(sum >> 32), (double)(sum & UINT32_MAX)};
    ranks_combine(task->ranks, COMBINE_SUM, halves, COUNT_OF(halves));
    *fingerprint = master_fingerprint(model) + ((uint64_t)halves[0] << 32) + (uint64_t)halves[1];
    return RAVINE_OK;
}

double worker_competing_cost(const Worker *worker) {
    const Model *model = worker->task.model;
    double squares = 0, largest = 0, weight = worker->total_weight;
    for (int s = 0; s < model->shape_count; s++) {
        const Shape *shape = model->shapes[s];
        for (int j = shape->linked; j < shape->program.matrix.columns; j++)
            largest = larger(largest, fabs(shape->program.cost[j]) *
                                          (shape->functions ? 1 : shape->units.column[j]));
    }
    ranks_combine(worker->task.ranks, COMBINE_MAX, &largest, 1);
    for (int j = 0; j < worker->dimension; j++)
        squares += pow(model->master.cost[j] * model->units.column[j], 2);
    return larger(largest, weight > 0 ? sqrt(squares) / weight : 0);
}
