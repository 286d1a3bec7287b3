/* Builds the linear shape with the rows Hz = 0, and passes queries on to it. */
#include "blocks/kinds/quadratic_recession.h"

#include "blocks/kinds/linear.h"
#include "core/base/memory.h"
#include "core/linalg/vector.h"

#include <stdlib.h>

static int stack_program(Context *context, const Program *source, Entries *entries,
                         Program *program) {
    int rows = source->matrix.rows, columns = source->matrix.columns;
    TRY(entries_add_matrix(context, entries, &source->matrix, 0, 0));
    TRY(entries_add_matrix(context, entries, &source->hessian, rows, 0));
    TRY(program_create(context, rows + columns, columns, entries, program));
    vector_copy(columns, source->cost, program->cost);
    vector_copy(columns, source->lower, program->lower);
    vector_copy(columns, source->upper, program->upper);
    vector_copy(rows, source->row_lower, program->row_lower);
    vector_copy(rows, source->row_upper, program->row_upper);
    vector_fill(columns, 0, program->row_lower + rows);
    vector_fill(columns, 0, program->row_upper + rows);
    return RAVINE_OK;
}

static int stack_shape(Context *context, const Shape *source, Shape *shape) {
    *shape = (Shape){.kind = KIND_LINEAR,
                     .linked = source->linked,
                     .link = duplicate(source->link, source->linked, sizeof(int)),
                     .slot_count = source->slot_count,
                     .slots = duplicate(source->slots, source->slot_count, sizeof(Slot))};
    if (!shape->link || !shape->slots)
        return FAIL_MEMORY(context);
    Entries entries = {0};
    int code = stack_program(context, &source->program, &entries, &shape->program);
    entries_free(&entries);
    TRY(code);
    const Sparse *matrix = &source->program.matrix;
    for (Slot *slot = shape->slots; slot < shape->slots + shape->slot_count; slot++)
        if (slot->kind == SLOT_ENTRY)
            slot->position = sparse_find(&shape->program.matrix, matrix->index[slot->position],
                                         sparse_column_of(matrix, slot->position));
    return RAVINE_OK;
}

int recession_solve(Recession *recession, const Setting *setting, const Block *block,
                    const Query *query, Answer *answer) {
    const Kind *linear = linear_kind();
    if (!recession->engine) {
        shape_clear(&recession->shape);
        TRY(stack_shape(setting->context, block->shape, &recession->shape));
        TRY(linear->open(setting, &recession->shape, &recession->engine));
    }
    /* The blocks' recession problems differ little, so they share the engine's last basis. */
    void *memory = NULL;
    int code = linear->solve(recession->engine, block, &memory, query, answer);
    linear->forget(memory);
    return code;
}

void recession_close(Recession *recession) {
    linear_kind()->close(recession->engine);
    shape_clear(&recession->shape);
    recession->engine = NULL;
}
