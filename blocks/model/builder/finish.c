/* Builds what the public functions left as drafts, and checks it. */
#include "blocks/model/builder/builder.h"
#include "blocks/model/functions.h"
#include "core/project/convexity.h"

#include <stdlib.h>

static int check_convex(const Part *part) {
    if (!program_is_quadratic(part->program))
        return RAVINE_OK;
    Context *context = part->model->context;
    Deadline deadline = context->deadline;
    context->deadline = (Deadline){0}; /* the model outlives this solve, and is tested only once */
    int code = hessian_check_convex(context, part->program, "the quadratic objective");
    context->deadline = deadline;
    if (code == RAVINE_BAD_INPUT)
        part_name_cause(part);
    return code;
}

static int check_functions(const Part *part) {
    const Shape *shape = part->block->shape;
    const BlockFunctions *functions = shape->functions;
    const Sparse *matrix = &shape->program.matrix;
    if (shape->linked != functions->link_count)
        return REFUSE(part, "a row or cost uses a linking variable that is not among its links");
    if (shape->kind == KIND_VALUE_FUNCTION &&
        (matrix->rows > 0 || matrix->columns > shape->linked ||
         program_is_quadratic(&shape->program)))
        return REFUSE(part, "a value function has no variables, rows or quadratic terms");
    return RAVINE_OK;
}

static int finish_part(Part *part) {
    TRY(part_close(part));
    if (!part->notes->rebuilt)
        return RAVINE_OK;
    if (part->block && part->block->shape->functions)
        TRY(check_functions(part));
    TRY(check_convex(part));
    part->notes->rebuilt = false;
    return RAVINE_OK;
}

static int compare_blocks(const void *a, const void *b) {
    return ((const Block *)a)->index - ((const Block *)b)->index;
}

static int finish_parts(Model *model) {
    Part part;
    TRY(part_find(model, RAVINE_MASTER, &part));
    if (!model->master.matrix.start)
        TRY(part_open(&part));
    TRY(finish_part(&part));

    TRY(part_find(model, RAVINE_LINKING_ROWS, &part));
    const Sparse *border = &model->border.matrix;
    if (border->rows > 0 && border->columns != model->master.matrix.columns)
        TRY(part_open(&part));
    TRY(part_close(&part));

    for (int i = 0; i < model->held_count; i++) {
        TRY(part_find_block(model, model->held[i].index, &part));
        TRY(finish_part(&part));
    }
    for (int s = 0; s < model->shape_count; s++)
        if (model->shapes[s]->border.start)
            model->shapes[s]->border.rows = border->rows;
    if (model->builder->added_blocks)
        qsort(model->held, (size_t)model->held_count, sizeof(Block), compare_blocks);
    model_drop_builder(model);
    return RAVINE_OK;
}

/* Nothing tells whether the data behind a callback has changed, so it counts as changed. */
static void distrust_callbacks(Model *model) {
    if (model->objective)
        model->revision++;
    for (int s = 0; s < model->shape_count; s++)
        if (model->shapes[s]->functions) {
            model->shapes[s]->revision++;
            model->revision++;
        }
}

int model_finish(Model *model) {
    if (model->failure != RAVINE_OK)
        return builder_recall(model);
    distrust_callbacks(model);
    if (!model->builder && model->master.matrix.start)
        return RAVINE_OK;
    int code = finish_parts(model);
    return code == RAVINE_NO_MEMORY ? builder_remember(model, code) : code;
}
