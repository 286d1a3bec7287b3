/* Packs blocks into bytes and back, and hashes them. */
#include "blocks/model/transfer.h"

#include "core/base/memory.h"

#include <stdlib.h>

/* Stands for the size of a matrix that is all zeros, and for the position of a travelling shape. */
enum { ABSENT = -1 };

static void pack_sparse(const Sparse *matrix, Bytes *bytes) {
    bytes_put_int(bytes, matrix->start ? matrix->rows : ABSENT);
    if (!matrix->start)
        return;
    int count = sparse_count(matrix);
    bytes_put_int(bytes, matrix->columns);
    bytes_put_int(bytes, count);
    BYTES_PUT_ARRAY(bytes, matrix->start, matrix->columns + 1);
    BYTES_PUT_ARRAY(bytes, matrix->index, count);
    BYTES_PUT_ARRAY(bytes, matrix->value, count);
}

static int unpack_sparse(Context *context, Cursor *cursor, Sparse *matrix) {
    int rows = cursor_int(cursor);
    if (rows == ABSENT)
        return RAVINE_OK;
    int columns = cursor_count(cursor, sizeof(int));
    int count = cursor_count(cursor, sizeof(int) + sizeof(double));
    sparse_free(matrix);
    TRY(sparse_create(context, rows, columns, count, matrix));
    CURSOR_GET_ARRAY(cursor, matrix->start, columns + 1);
    CURSOR_GET_ARRAY(cursor, matrix->index, count);
    CURSOR_GET_ARRAY(cursor, matrix->value, count);
    return RAVINE_OK;
}

static void pack_names(const Names *names, Bytes *bytes) {
    bytes_put_int(bytes, names->count);
    for (int i = 0; i < names->count; i++)
        bytes_put_text(bytes, names_get(names, i));
}

static int unpack_names(Context *context, Cursor *cursor, Names *names) {
    for (int left = cursor_count(cursor, 1); left > 0; left--)
        TRY(names_add(context, names, cursor_text(cursor)));
    return RAVINE_OK;
}

static void pack_program(const Program *program, Bytes *bytes) {
    int rows = program->matrix.rows, columns = program->matrix.columns;
    bytes_put_int(bytes, rows);
    bytes_put_int(bytes, columns);
    bytes_put_double(bytes, program->constant);
    BYTES_PUT_ARRAY(bytes, program->cost, columns);
    BYTES_PUT_ARRAY(bytes, program->lower, columns);
    BYTES_PUT_ARRAY(bytes, program->upper, columns);
    BYTES_PUT_ARRAY(bytes, program->row_lower, rows);
    BYTES_PUT_ARRAY(bytes, program->row_upper, rows);
    pack_sparse(&program->matrix, bytes);
    pack_sparse(&program->hessian, bytes);
    pack_names(&program->column_names, bytes);
    pack_names(&program->row_names, bytes);
}

static int unpack_program(Context *context, Cursor *cursor, Program *program) {
    int rows = cursor_count(cursor, 2 * sizeof(double));
    int columns = cursor_count(cursor, 3 * sizeof(double));
    TRY(program_create(context, rows, columns, NULL, program));
    program->constant = cursor_double(cursor);
    CURSOR_GET_ARRAY(cursor, program->cost, columns);
    CURSOR_GET_ARRAY(cursor, program->lower, columns);
    CURSOR_GET_ARRAY(cursor, program->upper, columns);
    CURSOR_GET_ARRAY(cursor, program->row_lower, rows);
    CURSOR_GET_ARRAY(cursor, program->row_upper, rows);
    TRY(unpack_sparse(context, cursor, &program->matrix));
    TRY(unpack_sparse(context, cursor, &program->hessian));
    TRY(unpack_names(context, cursor, &program->column_names));
    return unpack_names(context, cursor, &program->row_names);
}

static void pack_units(const Units *units, Bytes *bytes) {
    bytes_put_int(bytes, units->columns);
    bytes_put_int(bytes, units->rows);
    bytes_put_double(bytes, units->cost);
    BYTES_PUT_ARRAY(bytes, units->column, units->columns);
    BYTES_PUT_ARRAY(bytes, units->row, units->rows);
}

static int unpack_units(Context *context, Cursor *cursor, Units *units) {
    int columns = cursor_count(cursor, sizeof(double)), rows = cursor_count(cursor, sizeof(double));
    TRY(units_create(context, columns, rows, units));
    units->cost = cursor_double(cursor);
    CURSOR_GET_ARRAY(cursor, units->column, columns);
    CURSOR_GET_ARRAY(cursor, units->row, rows);
    return RAVINE_OK;
}

static void pack_shape(const Shape *shape, Bytes *bytes) {
    bytes_put_int(bytes, (int)shape->kind);
    bytes_put_int(bytes, shape->linked);
    bytes_put_int(bytes, shape->slot_count);
    BYTES_PUT_ARRAY(bytes, shape->link, shape->linked);
    BYTES_PUT_ARRAY(bytes, shape->slots, shape->slot_count);
    pack_program(&shape->program, bytes);
    pack_sparse(&shape->border, bytes);
    pack_units(&shape->units, bytes);
}

static int unpack_shape(Context *context, Cursor *cursor, Shape *shape) {
    shape->kind = (BlockKind)cursor_int(cursor);
    shape->linked = cursor_count(cursor, sizeof(int));
    shape->slot_count = cursor_count(cursor, sizeof(Slot));
    shape->link = NEW(int, shape->linked);
    shape->slots = NEW(Slot, shape->slot_count);
    if (!shape->link || !shape->slots)
        return FAIL_MEMORY(context);
    CURSOR_GET_ARRAY(cursor, shape->link, shape->linked);
    CURSOR_GET_ARRAY(cursor, shape->slots, shape->slot_count);
    TRY(unpack_program(context, cursor, &shape->program));
    TRY(unpack_sparse(context, cursor, &shape->border));
    return unpack_units(context, cursor, &shape->units);
}

void block_pack(const Model *model, const Block *block, Bytes *bytes) {
    const Shape *shape = model->shapes[block->shape->position];
    bytes_put_int(bytes, shape->shared ? shape->position : ABSENT);
    if (!shape->shared)
        pack_shape(shape, bytes);
    bytes_put_int(bytes, block->index);
    bytes_put_int(bytes, block->pinned);
    bytes_put_double(bytes, block->weight);
    bytes_put_int(bytes, block->name != NULL);
    if (block->name)
        bytes_put_text(bytes, block->name);
    bytes_put_int(bytes, block->values != NULL);
    if (block->values)
        BYTES_PUT_ARRAY(bytes, block->values, shape->slot_count);
}

static int damaged(Context *context) {
    return FAIL(context, RAVINE_SYSTEM_ERROR, "a block from another rank arrived damaged");
}

static int find_shape(Model *model, Cursor *cursor, Shape **shape) {
    int position = cursor_int(cursor);
    if (position == ABSENT) {
        TRY(model_add_shape(model, shape));
        return unpack_shape(model->context, cursor, *shape);
    }
    if (position < 0 || position >= model->shape_count)
        return damaged(model->context);
    *shape = model->shapes[position];
    return RAVINE_OK;
}

int block_unpack(Model *model, Cursor *cursor) {
    Block block = {0};
    TRY(find_shape(model, cursor, &block.shape));
    block.index = cursor_int(cursor);
    block.pinned = cursor_int(cursor);
    block.weight = cursor_double(cursor);
    /* model_add_block copies the name, so it may stay in the message. */
    if (cursor_int(cursor))
        block.name = (char *)cursor_text(cursor);
    size_t size = (size_t)block.shape->slot_count * sizeof(double);
    if (cursor_int(cursor)) {
        block.values = NEW(double, block.shape->slot_count);
        if (!block.values)
            return FAIL_MEMORY(model->context);
        cursor_get(cursor, block.values, size);
    }
    int code = cursor->failed ? damaged(model->context) : model_add_block(model, &block);
    free(block.values);
    return code;
}
