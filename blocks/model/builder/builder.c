/* Holds the parts of a model while the caller adds to them. */
#include "blocks/model/builder/builder.h"

#include "core/base/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    char text[16];
} IndexText;

static IndexText index_text(int index) {
    IndexText key;
    snprintf(key.text, sizeof key.text, "%d", index);
    return key;
}

int builder_recall(Model *model) {
    return FAIL(model->context, model->failure, "%s", model->cause);
}

int builder_remember(Model *model, int code) {
    model->failure = code;
    if (code != RAVINE_OK)
        memcpy(model->cause, model->context->message, sizeof model->cause);
    return code;
}

void ravine_dismiss_error(ravine_model *model) {
    if (model->failure == RAVINE_BAD_INPUT)
        model->failure = RAVINE_OK;
}

void part_name_cause(const Part *part) {
    Context *context = part->model->context;
    char scratch[BLOCK_NAME_SIZE];
    const char *name = part->index == RAVINE_MASTER ? "the master" : "the linking rows";
    context_set_message(context, "%s: %s", part->block ? block_name(part->block, scratch) : name,
                        context->message);
}

static int note_block(Model *model, const Block *block) {
    Builder *builder = model->builder;
    builder->shapes[block->shape->position].users++;
    if (block->name)
        TRY(names_add(model->context, &builder->block_names, block->name));
    return names_add(model->context, &builder->indices, index_text(block->index).text);
}

int builder_start(Model *model) {
    if (model->builder)
        return RAVINE_OK;
    Builder *builder = NEW(Builder, 1);
    PartNotes *shapes = NEW(PartNotes, model->shape_count);
    if (!builder || !shapes) {
        free(builder);
        free(shapes);
        return FAIL_MEMORY(model->context);
    }
    builder->shapes = shapes;
    builder->shape_capacity = model->shape_count;
    model->builder = builder;
    for (int i = 0; i < model->held_count; i++)
        TRY(note_block(model, &model->held[i]));
    return RAVINE_OK;
}

void model_drop_builder(Model *model) {
    Builder *builder = model->builder;
    if (!builder)
        return;
    for (int s = 0; s < model->shape_count; s++)
        draft_destroy(builder->shapes[s].draft);
    draft_destroy(builder->master.draft);
    draft_destroy(builder->border.draft);
    names_free(&builder->indices);
    names_free(&builder->block_names);
    free(builder->shapes);
    free(builder);
    model->builder = NULL;
}

int builder_add_shape(Model *model, Shape **shape) {
    Builder *builder = model->builder;
    TRY(RESERVE(model->context, builder->shapes, builder->shape_capacity,
                (ptrdiff_t)model->shape_count + 1));
    builder->shapes[model->shape_count] = (PartNotes){0};
    model->layout++;
    return model_add_shape(model, shape);
}

int builder_add_block(Model *model, const Block *block) {
    TRY(model_add_block(model, block));
    model->builder->added_blocks = true;
    model->layout++;
    model->revision++;
    return note_block(model, block);
}

static int compare_to_block(const void *index, const void *block) {
    int wanted = *(const int *)index, found = ((const Block *)block)->index;
    return (wanted > found) - (wanted < found);
}

Block *builder_find_block(const Model *model, int index) {
    if (model->held_count == 0)
        return NULL;
    if (model->builder) {
        int position = names_find(&model->builder->indices, index_text(index).text);
        return position >= 0 ? &model->held[position] : NULL;
    }
    Block *found =
        bsearch(&index, model->held, (size_t)model->held_count, sizeof(Block), compare_to_block);
    for (int i = 0; !found && i < model->held_count; i++) /* blocks that moved are out of order */
        if (model->held[i].index == index)
            found = &model->held[i];
    return found;
}

int part_find_block(Model *model, int index, Part *part) {
    TRY(builder_start(model));
    Block *block = builder_find_block(model, index);
    if (!block)
        return FAIL(model->context, RAVINE_BAD_INPUT, "this rank has no block of index %d", index);
    *part = (Part){model, index, block, &block->shape->program,
                   &model->builder->shapes[block->shape->position]};
    return RAVINE_OK;
}

int part_find(Model *model, int index, Part *part) {
    TRY(builder_start(model));
    if (index == RAVINE_MASTER)
        *part = (Part){model, index, NULL, &model->master, &model->builder->master};
    else if (index == RAVINE_LINKING_ROWS)
        *part = (Part){model, index, NULL, &model->border, &model->builder->border};
    else
        return part_find_block(model, index, part);
    return RAVINE_OK;
}

static int copy_shape(Context *context, const Shape *shape, Shape *copy) {
    copy->kind = shape->kind;
    copy->linked = shape->linked;
    copy->link = duplicate(shape->link, shape->linked, sizeof(int));
    if (!copy->link)
        return FAIL_MEMORY(context);
    TRY(program_copy(context, &shape->program, &copy->program));
    if (sparse_count(&shape->border) > 0)
        TRY(sparse_copy(context, &shape->border, &copy->border));
    TRY(names_add_all(context, &copy->program.column_names, &shape->program.column_names));
    return names_add_all(context, &copy->program.row_names, &shape->program.row_names);
}

int part_detach(Part *part) {
    Model *model = part->model;
    Block *block = part->block;
    Shape *old = block->shape, *own = old;
    if (old->shared || part->notes->users > 1) {
        TRY(builder_add_shape(model, &own));
        TRY(copy_shape(model->context, old, own));
        PartNotes *notes = model->builder->shapes;
        notes[own->position] = (PartNotes){.rebuilt = notes[old->position].rebuilt, .users = 1};
        notes[old->position].users--;
    }
    if (old->slot_count > 0) {
        double *scratch = NEW(double, old->slot_count);
        if (!scratch)
            return FAIL_MEMORY(model->context);
        shape_load(old, model_block_values(model, block, scratch), &own->program);
        free(scratch);
        own->slot_count = 0;
        own->revision++;
    }
    free(block->values);
    block->values = NULL;
    block->shape = own;
    return part_find_block(model, part->index, part);
}

int part_open(Part *part) {
    Model *model = part->model;
    model->layout++;
    model->revision++;
    if (part->notes->draft)
        return RAVINE_OK;
    if (!part->block)
        return draft_open(model, &(Shape){.program = *part->program}, &part->notes->draft);
    TRY(part_detach(part));
    return draft_open(model, part->block->shape, &part->notes->draft);
}

/* The linking rows have a free column for each linking variable. */
static int widen_border(Model *model, Draft *border) {
    const Names *linking = &model->master.column_names;
    for (int j = border->columns.names.count; j < linking->count; j++)
        TRY(draft_add_line(model->context, &border->columns, (DraftLine){0, -INFINITY, INFINITY},
                           names_get(linking, j), NULL, NULL));
    return RAVINE_OK;
}

static int build_part(Model *model, PartNotes *notes, Shape *shape) {
    if (!notes->draft)
        return RAVINE_OK;
    TRY(draft_build(model, notes->draft, shape));
    draft_destroy(notes->draft);
    notes->draft = NULL;
    notes->rebuilt = true;
    return RAVINE_OK;
}

static int build_program(Model *model, PartNotes *notes, Program *program) {
    Shape dressed = {.program = *program};
    int code = build_part(model, notes, &dressed);
    *program = dressed.program;
    return code;
}

/* A part is built on the sizes and names of the master, and a block on those of the border too. */
int part_close(Part *part) {
    Model *model = part->model;
    Builder *builder = model->builder;
    if (!part->notes->draft)
        return RAVINE_OK;
    TRY(build_program(model, &builder->master, &model->master));
    if (builder->border.draft)
        TRY(widen_border(model, builder->border.draft));
    TRY(build_program(model, &builder->border, &model->border));
    return part->block ? build_part(model, part->notes, part->block->shape) : RAVINE_OK;
}
