/* From a solution of the dual model back to one of the original. */
#include "coordinator/rows/dual_model.h"
#include "coordinator/task/solution.h"
#include "core/linalg/vector.h"

static void recover_part(const Shape *shape, const Source *source, const BlockSolution *from,
                         const BlockSolution *to) {
    const Origins *origins = &source->origins;
    for (int k = 0; from->dual && to->primal && k < shape->program.matrix.rows; k++)
        to->primal[source->columns ? source->columns[k] : k] = -from->dual[k];
    if (!from->primal || !to->dual)
        return;
    const double *own = from->primal + shape->linked;
    for (int c = 0; c < origins->multiplier_count; c++)
        to->dual[origins->source[c]] += own[c];
    for (int v = 0; v < origins->point_count; v++)
        to->dual_point[origins->source[origins->multiplier_count + v]] =
            own[origins->multiplier_count + v];
}

/* Collective. Each number of the master comes from one rank. */
static void share_master(const Program *master, Ranks *ranks, const BlockSolution *part) {
    if (part->primal)
        ranks_combine(ranks, COMBINE_SUM, part->primal, master->matrix.columns);
    if (part->dual)
        ranks_combine(ranks, COMBINE_SUM, part->dual, master->matrix.rows);
    if (part->dual_point)
        ranks_combine(ranks, COMBINE_SUM, part->dual_point, master->matrix.columns);
}

/* The blocks' copies of x give way to x itself. */
static void overwrite_copies(const Model *model, Solution *solution) {
    for (int i = 0; i < model->held_count; i++) {
        const Shape *shape = model->held[i].shape;
        for (int j = 0; j < shape->linked; j++)
            solution->blocks[i].primal[j] = solution->master.primal[shape->link[j]];
    }
}

int dual_model_recover(const DualModel *dual, Ranks *ranks, const Solution *from, Status status,
                       Solution *solution) {
    const Model *model = dual->original;
    bool values = status == STATUS_INFEASIBLE, duals = status == STATUS_UNBOUNDED;
    if (!values && !duals)
        solution_contents(&dual->model, ranks, from, &duals, &values);
    TRY(ranks_agree(ranks, solution_allocate(model, values, duals, solution)));
    for (int i = 0; from->blocks && i < dual->model.held_count; i++) {
        const Shape *shape = dual->model.held[i].shape;
        const Source *source = &dual->sources[i];
        if (source->held >= 0)
            recover_part(shape, source, &from->blocks[i], &solution->blocks[source->held]);
        else if (source->columns)
            recover_part(shape, source, &from->blocks[i], &solution->master);
    }
    share_master(&model->master, ranks, &solution->master);
    if (values)
        overwrite_copies(model, solution);
    if (duals && from->master.primal)
        vector_copy(model->border.matrix.rows, from->master.primal, solution->border_dual);
    return RAVINE_OK;
}
