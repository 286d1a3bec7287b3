/* What the readers of MPS and LP share in building one program. */
#include "blocks/formats/program/flat.h"

#include "blocks/formats/text/paths.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool row_form_bounds(RowForm form, double *lower, double *upper) {
    bool ranged = !isnan(form.range) && isfinite(form.side);
    *lower = form.type == 'E' || form.type == 'G' ? form.side : -INFINITY;
    *upper = form.type == 'E' || form.type == 'L' ? form.side : INFINITY;
    if (ranged && (form.type == 'L' || (form.type == 'E' && form.range < 0)))
        *lower = form.side - fabs(form.range);
    else if (ranged && form.type != 'N')
        *upper = form.side + fabs(form.range);
    return (*lower < INFINITY) && (*upper > -INFINITY);
}

void flat_free(Flat *flat) {
    program_free(&flat->program);
    names_free(&flat->side_sets);
    names_free(&flat->range_sets);
    free(flat->name);
    free(flat->objective_name);
    free(flat->row_forms);
    *flat = (Flat){0};
}

void negate_objective(Program *program) {
    program->constant = -program->constant;
    vector_scale(program->matrix.columns, -1, program->cost);
    vector_scale(sparse_count(&program->hessian), -1, program->hessian.value);
}

int flat_begin_model(Flat *flat, const char *path, Model *model) {
    model->maximize = flat->maximize;
    if (flat->maximize)
        negate_objective(&flat->program);
    if (!flat->name)
        return path_stem(model->context, path, &model->name);
    model->name = strdup(flat->name);
    return model->name ? RAVINE_OK : FAIL_MEMORY(model->context);
}

int flat_to_block(Flat *flat, Share share, Model *model) {
    TRY(program_create(model->context, 0, 0, NULL, &model->master));
    model->block_count = 1;
    if (!share_holds(share, 1, 0))
        return RAVINE_OK;
    Shape *shape;
    TRY(model_add_shape(model, &shape));
    shape->kind = kind_of_program(&flat->program);
    shape->program = flat->program;
    flat->program = (Program){0};
    return model_add_block(model, &(Block){.shape = shape, .weight = 1});
}
