/* The public queries of sizes and names. */
#include "blocks/model/builder/builder.h"

/* A part's own variables, or its rows: `count` of them, named from position `first` on. */
typedef struct {
    int count, first;
    const Names *names;
} NameRange;

static NameRange list(const Model *model, int part, bool rows) {
    const Builder *builder = model->builder;
    const Program *program = &model->master;
    const Draft *draft = builder ? builder->master.draft : NULL;
    int linked = 0;
    if (part == RAVINE_LINKING_ROWS && rows) {
        program = &model->border;
        draft = builder ? builder->border.draft : NULL;
    } else if (part != RAVINE_MASTER) {
        const Block *block = builder_find_block(model, part);
        if (!block)
            return (NameRange){.count = -1};
        program = &block->shape->program;
        draft = builder ? builder->shapes[block->shape->position].draft : NULL;
        linked = block->shape->linked;
    }
    if (draft) {
        const Names *names = rows ? &draft->rows.names : &draft->columns.names;
        return (NameRange){names->count, 0, names};
    }
    if (rows)
        return (NameRange){program->matrix.rows, 0, &program->row_names};
    return (NameRange){program->matrix.columns - linked, linked, &program->column_names};
}

static const char *name_in(NameRange listing, int position) {
    if (position < 0 || position >= listing.count || listing.names->count == 0)
        return NULL;
    return names_get(listing.names, listing.first + position);
}

static int find_in(NameRange listing, const char *name) {
    int position = name && listing.count > 0 ? names_find(listing.names, name) : -1;
    return position >= listing.first ? position - listing.first : -1;
}

int ravine_block_count(const ravine_model *model) {
    return model->block_count;
}

int ravine_held_count(const ravine_model *model) {
    return model->held_count;
}

int ravine_held_block(const ravine_model *model, int position) {
    return position >= 0 && position < model->held_count ? model->held[position].index : -1;
}

const char *ravine_block_name(const ravine_model *model, int block) {
    const Block *found = builder_find_block(model, block);
    return found ? found->name : NULL;
}

int ravine_variable_count(const ravine_model *model, int part) {
    return list(model, part, false).count;
}

int ravine_row_count(const ravine_model *model, int part) {
    return list(model, part, true).count;
}

const char *ravine_variable_name(const ravine_model *model, int part, int variable) {
    return name_in(list(model, part, false), variable);
}

const char *ravine_row_name(const ravine_model *model, int part, int row) {
    return name_in(list(model, part, true), row);
}

int ravine_find_variable(const ravine_model *model, int part, const char *name) {
    return find_in(list(model, part, false), name);
}

int ravine_find_row(const ravine_model *model, int part, const char *name) {
    return find_in(list(model, part, true), name);
}
