/* Writes the extensive form as MPS. */
#include "blocks/formats/extensive.h"

#include "blocks/formats/extensive_names.h"
#include "blocks/formats/text/card_writer.h"
#include "blocks/formats/text/text.h"
#include "core/base/memory.h"
#include "core/base/order.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* A copy of a shape's program that takes each block's values in turn, if the shape has slots. */
typedef struct {
    Program program;
    bool *varies;  /* for each linked column */
    double weight; /* of all its blocks */
} LoadedShape;

typedef struct {
    const Model *model;
    Naming naming;
    CardWriter *cards;
    Arena arena;
    LoadedShape *copies;
    double *scratch;
    double constant;
} ExtensiveWriter;

/* The master's rows and columns, the linking rows, or a block's rows and own columns. */
typedef struct {
    const Program *program;
    const Block *block;
    int row_offset;
    int first_column, end_column;
} ExtensivePart;

typedef int PartWriter(ExtensiveWriter *writer, const ExtensivePart *part);

static void mark_varying(const Shape *shape, bool *varies) {
    const Sparse *matrix = &shape->program.matrix;
    for (int s = 0; s < shape->slot_count; s++) {
        const Slot *slot = &shape->slots[s];
        if (slot->kind == SLOT_COST && slot->position < shape->linked)
            varies[slot->position] = true;
        for (int j = 0;
             slot->kind == SLOT_ENTRY && j < shape->linked && slot->position >= matrix->start[j];
             j++)
            varies[j] |= slot->position < matrix->start[j + 1];
    }
}

static int prepare(ExtensiveWriter *writer) {
    const Model *model = writer->model;
    writer->copies = ARENA_NEW(&writer->arena, LoadedShape, model->shape_count);
    for (int s = 0; s < model->shape_count && !writer->arena.failed; s++) {
        const Shape *shape = model->shapes[s];
        LoadedShape *copy = &writer->copies[s];
        if ((copy->varies = ARENA_NEW(&writer->arena, bool, shape->linked)))
            mark_varying(shape, copy->varies);
        if (shape->slot_count > 0)
            TRY(program_copy(model->context, &shape->program, &copy->program));
    }
    writer->scratch = ARENA_NEW(&writer->arena, double, model_most_slots(model));
    TRY(arena_check(model->context, &writer->arena));
    for (int b = 0; b < model->held_count; b++)
        writer->copies[model->held[b].shape->position].weight += model->held[b].weight;
    return naming_choose(model, &writer->naming);
}

/* Valid until the next call. */
static const Program *load(ExtensiveWriter *writer, const Block *block) {
    if (block->shape->slot_count == 0)
        return &block->shape->program;
    Program *copy = &writer->copies[block->shape->position].program;
    shape_load(block->shape, model_block_values(writer->model, block, writer->scratch), copy);
    return copy;
}

static int write_parts(ExtensiveWriter *writer, const char *header, PartWriter *write) {
    const Model *model = writer->model;
    TRY(write(writer, &(ExtensivePart){&model->master, NULL, 0, 0, model->master.matrix.columns}));
    TRY(write(writer, &(ExtensivePart){&model->border, NULL, model->master.matrix.rows, 0, 0}));
    for (int b = 0; b < model->held_count; b++) {
        const Block *block = &model->held[b];
        const Program *program = load(writer, block);
        TRY(write(writer, &(ExtensivePart){program, block, 0, block->shape->linked,
                                           program->matrix.columns}));
        log_progress(model->context, "writing %s: block %d of %d", header, block->index + 1,
                     model->held_count);
    }
    return RAVINE_OK;
}

static const char *row_name(const ExtensiveWriter *writer, const ExtensivePart *part, int row,
                            ExtensiveName *name) {
    return naming_row(&writer->naming, part->block, part->row_offset + row, name);
}

/* A ranged row is anchored at its smaller bound, so that rounding the range hurts least. */
static const char *row_type(double lower, double upper) {
    if (lower == upper)
        return "E";
    if (isinf(lower) && isinf(upper))
        return "N";
    return fabs(lower) <= fabs(upper) ? "G" : "L";
}

static int write_rows(ExtensiveWriter *writer, const ExtensivePart *part) {
    const Program *program = part->program;
    ExtensiveName name;
    for (int i = 0; i < program->matrix.rows; i++) {
        if (program->row_lower[i] > program->row_upper[i])
            return FAIL(writer->model->context, RAVINE_BAD_INPUT,
                        "row \"%s\" has its lower bound above its upper one, which MPS cannot say",
                        row_name(writer, part, i, &name));
        card_write(writer->cards, row_type(program->row_lower[i], program->row_upper[i]),
                   row_name(writer, part, i, &name), NULL, NAN);
    }
    writer->constant += (part->block ? part->block->weight : 1) * program->constant;
    return RAVINE_OK;
}

/* Returns the number of lines written. */
static int write_entries(ExtensiveWriter *writer, const char *name, const Sparse *matrix,
                         int column, const Block *block, int row_offset) {
    int count = 0;
    ExtensiveName row;
    if (column >= matrix->columns)
        return 0;
    for (int at = matrix->start[column]; at < matrix->start[column + 1]; at++) {
        if (matrix->value[at] == 0)
            continue;
        naming_row(&writer->naming, block, row_offset + matrix->index[at], &row);
        card_write(writer->cards, NULL, name, row.text, matrix->value[at]);
        count++;
    }
    return count;
}

/* Writes a linking variable's entries in the blocks, and adds their costs for it to *cost. */
static int write_linked_entries(ExtensiveWriter *writer, const char *name, int variable,
                                double *cost) {
    const Model *model = writer->model;
    int count = 0;
    for (int b = 0; b < model->held_count; b++) {
        const Block *block = &model->held[b];
        const Shape *shape = block->shape;
        const int *found =
            shape->linked > 0
                ? bsearch(&variable, shape->link, (size_t)shape->linked, sizeof(int), compare_ints)
                : NULL;
        if (!found)
            continue;
        int column = (int)(found - shape->link);
        const Program *program =
            writer->copies[shape->position].varies[column] ? load(writer, block) : &shape->program;
        *cost += block->weight * program->cost[column];
        count += write_entries(writer, name, &program->matrix, column, block, 0) > 0;
    }
    return count;
}

static int write_columns(ExtensiveWriter *writer, const ExtensivePart *part) {
    const Model *model = writer->model;
    const Block *block = part->block;
    const Sparse *border = block ? &block->shape->border : &model->border.matrix;
    ExtensiveName name;
    for (int j = part->first_column; j < part->end_column; j++) {
        naming_column(&writer->naming, block, j, &name);
        double cost = (block ? block->weight : 1) * part->program->cost[j];
        int count = write_entries(writer, name.text, &part->program->matrix, j, block, 0);
        count += write_entries(writer, name.text, border, j, NULL, model->master.matrix.rows);
        if (!block)
            count += write_linked_entries(writer, name.text, j, &cost);
        if (cost != 0 || count == 0)
            card_write(writer->cards, NULL, name.text, EXTENSIVE_OBJECTIVE,
                       cost != 0 ? model_sign(model) * cost : 0);
    }
    return RAVINE_OK;
}

static int write_sides(ExtensiveWriter *writer, const ExtensivePart *part) {
    ExtensiveName name;
    for (int i = 0; i < part->program->matrix.rows; i++) {
        double lower = part->program->row_lower[i], upper = part->program->row_upper[i];
        double side = *row_type(lower, upper) == 'L' ? upper : lower;
        if (side != 0 && isfinite(side))
            card_write(writer->cards, NULL, "RHS_SET", row_name(writer, part, i, &name), side);
    }
    return RAVINE_OK;
}

static int write_ranges(ExtensiveWriter *writer, const ExtensivePart *part) {
    ExtensiveName name;
    for (int i = 0; i < part->program->matrix.rows; i++) {
        double range = part->program->row_upper[i] - part->program->row_lower[i];
        if (range > 0 && isfinite(range))
            card_write(writer->cards, NULL, "RANGE_SET", row_name(writer, part, i, &name), range);
    }
    return RAVINE_OK;
}

static void write_bound(ExtensiveWriter *writer, const ExtensivePart *part, int j, const char *type,
                        double value) {
    ExtensiveName name;
    card_write(writer->cards, type, "BOUND_SET",
               naming_column(&writer->naming, part->block, j, &name), value);
}

static int write_bounds(ExtensiveWriter *writer, const ExtensivePart *part) {
    for (int j = part->first_column; j < part->end_column; j++) {
        double lower = part->program->lower[j], upper = part->program->upper[j];
        if (lower == upper)
            write_bound(writer, part, j, "FX", lower);
        else if (isinf(lower))
            write_bound(writer, part, j, isinf(upper) ? "FR" : "MI", NAN);
        else if (lower != 0 || upper < 0)
            write_bound(writer, part, j, "LO", lower);
        if (lower != upper && isfinite(upper))
            write_bound(writer, part, j, "UP", upper);
    }
    return RAVINE_OK;
}

static const char *column_name(const ExtensiveWriter *writer, const Block *block, int j,
                               ExtensiveName *name) {
    if (block && j < block->shape->linked)
        return naming_column(&writer->naming, NULL, block->shape->link[j], name);
    return naming_column(&writer->naming, block, j, name);
}

/* The upper triangle of the columns from `first` on. */
static void write_triangle(ExtensiveWriter *writer, const Block *block, const Sparse *hessian,
                           int first) {
    double factor = model_sign(writer->model) * (block ? block->weight : 1);
    ExtensiveName left, right;
    for (int j = first; j < hessian->columns; j++)
        for (int k = hessian->start[j]; k < hessian->start[j + 1] && hessian->index[k] <= j; k++)
            if (factor * hessian->value[k] != 0)
                card_write(writer->cards, NULL,
                           column_name(writer, block, hessian->index[k], &left),
                           column_name(writer, block, j, &right), factor * hessian->value[k]);
}

/* The master and the blocks may all have terms in the linking variables, which must come once. */
static int gather_linked_squares(const ExtensiveWriter *writer, Entries *squares) {
    const Model *model = writer->model;
    TRY(entries_add_matrix(model->context, squares, &model->master.hessian, 0, 0));
    for (int s = 0; s < model->shape_count; s++) {
        const Shape *shape = model->shapes[s];
        const Sparse *hessian = &shape->program.hessian;
        for (int j = 0; j < smaller_int(shape->linked, hessian->columns); j++)
            for (int k = hessian->start[j]; k < hessian->start[j + 1] && hessian->index[k] <= j;
                 k++)
                TRY(entries_add(model->context, squares, shape->link[hessian->index[k]],
                                shape->link[j], writer->copies[s].weight * hessian->value[k]));
    }
    return RAVINE_OK;
}

static int write_squares(ExtensiveWriter *writer) {
    const Model *model = writer->model;
    int n = model->master.matrix.columns;
    Entries squares = {0};
    Sparse linked = {0};
    int code = gather_linked_squares(writer, &squares);
    if (code == RAVINE_OK)
        code = sparse_from_entries(model->context, n, n, &squares, &linked);
    card_offer_header(writer->cards, "QUADOBJ");
    write_triangle(writer, NULL, &linked, 0);
    for (int b = 0; b < model->held_count; b++) {
        const Shape *shape = model->held[b].shape;
        write_triangle(writer, &model->held[b], &shape->program.hessian, shape->linked);
    }
    entries_free(&squares);
    sparse_free(&linked);
    return code;
}

/* Clp needs the word FREE to be sure of the layout. */
static void write_title(ExtensiveWriter *writer) {
    const char *name = writer->model->name;
    char title[EXTENSIVE_NAME_SIZE];
    int length = 0;
    while (name && name[length] && !text_is_blank(name[length]))
        length++;
    bool fits = length > 0 && length < EXTENSIVE_NAME_SIZE / 2;
    snprintf(title, sizeof title, "NAME %.*s FREE", fits ? length : 5, fits ? name : "MODEL");
    card_write_header(writer->cards, title);
    if (writer->model->maximize) {
        card_write_header(writer->cards, "OBJSENSE");
        card_write(writer->cards, NULL, "MAX", NULL, NAN);
    }
}

static int write_sections(ExtensiveWriter *writer) {
    write_title(writer);
    card_write_header(writer->cards, "ROWS");
    card_write(writer->cards, "N", EXTENSIVE_OBJECTIVE, NULL, NAN);
    TRY(write_parts(writer, "ROWS", write_rows));
    card_write_header(writer->cards, "COLUMNS");
    TRY(write_parts(writer, "COLUMNS", write_columns));
    card_write_header(writer->cards, "RHS");
    if (writer->constant != 0)
        card_write(writer->cards, NULL, "RHS_SET", EXTENSIVE_OBJECTIVE,
                   -model_sign(writer->model) * writer->constant);
    TRY(write_parts(writer, "RHS", write_sides));
    card_offer_header(writer->cards, "RANGES");
    TRY(write_parts(writer, "RANGES", write_ranges));
    card_offer_header(writer->cards, "BOUNDS");
    TRY(write_parts(writer, "BOUNDS", write_bounds));
    TRY(write_squares(writer));
    card_write_header(writer->cards, "ENDATA");
    return RAVINE_OK;
}

static int check_writable(const Model *model) {
    bool callbacks = model->objective != NULL;
    for (int b = 0; b < model->held_count; b++)
        callbacks |= model->held[b].shape->functions != NULL;
    if (callbacks)
        return FAIL(model->context, RAVINE_BAD_INPUT, "a model with callbacks has no form in MPS");
    return RAVINE_OK;
}

int write_extensive_form(const Model *model, const char *path) {
    TRY(check_writable(model));
    ExtensiveWriter writer = {.model = model};
    int code = prepare(&writer);
    if (code == RAVINE_OK)
        code = card_writer_open(model->context, path, &writer.cards);
    if (code == RAVINE_OK)
        code = card_writer_finish(writer.cards, write_sections(&writer));
    for (int s = 0; s < model->shape_count && writer.copies; s++)
        program_free(&writer.copies[s].program);
    arena_free(&writer.arena);
    return code;
}
