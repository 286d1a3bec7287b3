/* Adds shapes and blocks to a model, and frees it. */
#include "blocks/model/model.h"

#include "core/base/memory.h"
#include "core/linalg/vector.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int share_first(Share share, int block_count) {
    return (int)(((long long)share.rank * block_count + share.ranks - 1) / share.ranks);
}

bool share_holds(Share share, int block_count, int index) {
    return (long long)index * share.ranks / block_count == share.rank;
}

void shape_clear(Shape *shape) {
    program_free(&shape->program);
    sparse_free(&shape->border);
    units_free(&shape->units);
    free(shape->link);
    free(shape->slots);
    free(shape->functions);
    *shape = (Shape){.position = shape->position, .revision = shape->revision + 1};
}

void model_clear(Model *model) {
    model_drop_builder(model);
    for (int i = 0; i < model->held_count; i++) {
        free(model->held[i].values);
        free(model->held[i].name);
    }
    for (int i = 0; i < model->shape_count; i++) {
        shape_clear(model->shapes[i]);
        free(model->shapes[i]);
    }
    if (model->generator.destroy)
        model->generator.destroy(model->generator.state);
    program_free(&model->master);
    program_free(&model->border);
    units_free(&model->units);
    free(model->held);
    free(model->shapes);
    free(model->interior);
    free(model->name);
    *model = (Model){
        .context = model->context, .revision = model->revision + 1, .layout = model->layout + 1};
}

int model_add_shape(Model *model, Shape **shape) {
    TRY(reserve(model->context, &model->shapes, &model->shape_capacity,
                (ptrdiff_t)model->shape_count + 1, sizeof(Shape *)));
    *shape = NEW(Shape, 1);
    if (!*shape)
        return FAIL_MEMORY(model->context);
    (*shape)->position = model->shape_count;
    model->shapes[model->shape_count++] = *shape;
    return RAVINE_OK;
}

int model_add_block(Model *model, const Block *block) {
    TRY(RESERVE(model->context, model->held, model->held_capacity,
                (ptrdiff_t)model->held_count + 1));
    Block copy = *block;
    if (block->values)
        copy.values = duplicate(block->values, block->shape->slot_count, sizeof(double));
    if (block->name)
        copy.name = strdup(block->name);
    if ((block->values && !copy.values) || (block->name && !copy.name)) {
        free(copy.values);
        free(copy.name);
        return FAIL_MEMORY(model->context);
    }
    model->held[model->held_count++] = copy;
    return RAVINE_OK;
}

const double *model_block_values(const Model *model, const Block *block, double *scratch) {
    if (block->values || block->shape->slot_count == 0)
        return block->values;
    model->generator.fill(model->generator.state, block->index, scratch);
    return scratch;
}

int model_most_slots(const Model *model) {
    int most = 0;
    for (int s = 0; s < model->shape_count; s++)
        most = larger_int(most, model->shapes[s]->slot_count);
    return most;
}

const char *block_name(const Block *block, char scratch[BLOCK_NAME_SIZE]) {
    if (block->name)
        return block->name;
    snprintf(scratch, BLOCK_NAME_SIZE, "block%d", block->index + 1);
    return scratch;
}

double *slot_address(Program *program, Slot slot) {
    switch (slot.kind) {
    case SLOT_COST:
        return &program->cost[slot.position];
    case SLOT_LOWER:
        return &program->lower[slot.position];
    case SLOT_UPPER:
        return &program->upper[slot.position];
    case SLOT_ROW_LOWER:
        return &program->row_lower[slot.position];
    case SLOT_ROW_UPPER:
        return &program->row_upper[slot.position];
    case SLOT_ENTRY:
        return &program->matrix.value[slot.position];
    default:
        return &program->constant;
    }
}

void shape_load(const Shape *shape, const double *values, Program *copy) {
    for (int s = 0; s < shape->slot_count; s++)
        *slot_address(copy, shape->slots[s]) = values[s];
}
