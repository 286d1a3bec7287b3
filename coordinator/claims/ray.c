/* Measures a Farkas ray or a direction of descent on the model's data. */
#include "coordinator/claims/ray.h"

#include "blocks/model/loader.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

Stretch ray_stretch(const Model *model, const Solution *solution, Status status, int part) {
    bool is_farkas = status == STATUS_INFEASIBLE;
    Stretch stretch = {is_farkas ? solution->border_dual : NULL, model->border.matrix.rows, 1,
                       model->units.row + model->master.matrix.rows};
    if (part <= model->held_count) {
        const Block *block = part < model->held_count ? &model->held[part] : NULL;
        const Sparse *matrix = block ? &block->shape->program.matrix : &model->master.matrix;
        const Units *units = block ? &block->shape->units : &model->units;
        BlockSolution own = !block             ? solution->master
                            : solution->blocks ? solution->blocks[part]
                                               : (BlockSolution){0};
        stretch = is_farkas ? (Stretch){own.dual, matrix->rows, block ? dual_weight(block) : 1,
                                        units->row}
                            : (Stretch){own.primal, matrix->columns, 1, units->column};
    }
    return stretch.numbers ? stretch : (Stretch){0};
}

static double natural_size(Stretch stretch, int k, Status status) {
    double unit = stretch.unit ? stretch.unit[k] : 1,
           size = stretch.weight * fabs(stretch.numbers[k]);
    return status == STATUS_INFEASIBLE ? size * unit : size / unit;
}

void ray_normalise(const Task *task) {
    const Model *model = task->model;
    Status status = task->result->status;
    int parts = model->held_count + 2;
    enum { NATURAL, AS_GIVEN };
    double largest[] = {0, 0};
    for (int pass = NATURAL; pass <= AS_GIVEN; pass++) {
        for (int part = 0; part < parts; part++) {
            Stretch stretch = ray_stretch(model, task->solution, status, part);
            for (int k = 0; k < stretch.count; k++) {
                double size = natural_size(stretch, k, status);
                if (pass == AS_GIVEN && size <= DUAL_ROUNDING * largest[NATURAL])
                    stretch.numbers[k] = 0;
                size = pass == NATURAL ? size : stretch.weight * fabs(stretch.numbers[k]);
                largest[pass] = larger(largest[pass], size);
            }
        }
        ranks_combine(task->ranks, COMBINE_MAX, &largest[pass], 1);
    }
    for (int part = 0; largest[AS_GIVEN] > 0 && part < parts; part++) {
        Stretch stretch = ray_stretch(model, task->solution, status, part);
        for (int k = 0; k < stretch.count; k++)
            stretch.numbers[k] /= largest[AS_GIVEN];
    }
}
