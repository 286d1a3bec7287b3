/* Grows a program by columns, rows and entries. */
#include "blocks/model/builder/draft.h"

#include "core/base/memory.h"
#include "core/base/order.h"
#include "ravine/model.h"

#include <stdio.h>
#include <stdlib.h>

int column_of_variable(int linked, const int *link, int variable) {
    if (variable >= 0)
        return linked + variable;
    int wanted = RAVINE_LINKING(variable); /* the map is its own inverse */
    const int *found =
        linked > 0 ? bsearch(&wanted, link, (size_t)linked, sizeof *link, compare_ints) : NULL;
    return found ? (int)(found - link) : -1;
}

static int variable_of_column(const Shape *shape, int column) {
    return column < shape->linked ? RAVINE_LINKING(shape->link[column]) : column - shape->linked;
}

int draft_add_line(Context *context, DraftLines *lines, DraftLine line, const char *name,
                   const char *stem, const Names *taken) {
    int count = lines->names.count;
    char made[48];
    if (!name) {
        snprintf(made, sizeof made, "%s%d", stem, count + 1);
        for (int i = 2; names_find(&lines->names, made) >= 0 || names_find(taken, made) >= 0; i++)
            snprintf(made, sizeof made, "%s%d_%d", stem, count + 1, i);
    }
    TRY(RESERVE(context, lines->items, lines->capacity, (ptrdiff_t)count + 1));
    lines->items[count] = line;
    return names_add(context, &lines->names, name ? name : made);
}

static const char *name_or_null(const Names *names, int position) {
    return position < names->count ? names_get(names, position) : NULL;
}

static int copy_lines(Model *model, const Shape *shape, Draft *draft) {
    const Program *program = &shape->program;
    for (int j = 0; j < shape->linked; j++)
        TRY(entries_add(model->context, &draft->links, 0, variable_of_column(shape, j),
                        program->cost[j]));
    for (int j = shape->linked; j < program->matrix.columns; j++)
        TRY(draft_add_line(model->context, &draft->columns,
                           (DraftLine){program->cost[j], program->lower[j], program->upper[j]},
                           name_or_null(&program->column_names, j), "y",
                           &model->master.column_names));
    for (int i = 0; i < program->matrix.rows; i++)
        TRY(draft_add_line(model->context, &draft->rows,
                           (DraftLine){0, program->row_lower[i], program->row_upper[i]},
                           name_or_null(&program->row_names, i), "r", &draft->rows.names));
    return RAVINE_OK;
}

static int copy_entries(Context *context, const Shape *shape, const Sparse *matrix, bool square,
                        Entries *entries) {
    TRY(entries_add_matrix(context, entries, matrix, 0, 0));
    for (int k = 0; k < entries->count; k++) {
        Entry *entry = &entries->items[k];
        entry->column = variable_of_column(shape, entry->column);
        if (square)
            entry->row = variable_of_column(shape, entry->row);
    }
    return RAVINE_OK;
}

static int fill_draft(Model *model, const Shape *shape, Draft *draft) {
    draft->constant = shape->program.constant;
    TRY(copy_lines(model, shape, draft));
    TRY(copy_entries(model->context, shape, &shape->program.matrix, false, &draft->matrix));
    TRY(copy_entries(model->context, shape, &shape->program.hessian, true, &draft->hessian));
    return copy_entries(model->context, shape, &shape->border, false, &draft->border);
}

int draft_open(Model *model, const Shape *shape, Draft **draft) {
    Draft *made = NEW(Draft, 1);
    int code = made ? fill_draft(model, shape, made) : FAIL_MEMORY(model->context);
    if (code == RAVINE_OK)
        *draft = made;
    else
        draft_destroy(made);
    return code;
}

void draft_destroy(Draft *draft) {
    if (!draft)
        return;
    free(draft->columns.items);
    free(draft->rows.items);
    names_free(&draft->columns.names);
    names_free(&draft->rows.names);
    entries_free(&draft->matrix);
    entries_free(&draft->hessian);
    entries_free(&draft->border);
    entries_free(&draft->links);
    free(draft);
}

/* Lists, ascending, the linking variables that the draft mentions. */
static int find_links(Context *context, const Draft *draft, Shape *shape) {
    const Entries lists[] = {draft->matrix, draft->hessian, draft->border, draft->links};
    int count = 0, capacity = 0;
    for (int l = 0; l < COUNT_OF(lists); l++)
        for (int k = 0; k < lists[l].count; k++)
            if (lists[l].items[k].column < 0) {
                TRY(RESERVE(context, shape->link, capacity, (ptrdiff_t)count + 1));
                shape->link[count++] = RAVINE_LINKING(lists[l].items[k].column);
            }
    if (count > 0)
        qsort(shape->link, (size_t)count, sizeof(int), compare_ints);
    for (int k = 0; k < count; k++)
        if (k == 0 || shape->link[k] != shape->link[shape->linked - 1])
            shape->link[shape->linked++] = shape->link[k];
    return RAVINE_OK;
}

static int build_matrix(Context *context, const Shape *shape, const Entries *entries, int rows,
                        bool square, Sparse *matrix) {
    Entries moved = {entries->count, entries->count,
                     duplicate(entries->items, entries->count, sizeof(Entry))};
    if (!moved.items)
        return FAIL_MEMORY(context);
    for (int k = 0; k < moved.count; k++) {
        Entry *entry = &moved.items[k];
        entry->column = column_of_variable(shape->linked, shape->link, entry->column);
        if (square)
            entry->row = column_of_variable(shape->linked, shape->link, entry->row);
    }
    Sparse built;
    int code = sparse_from_entries(context, rows, shape->program.matrix.columns, &moved, &built);
    entries_free(&moved);
    if (code == RAVINE_OK) {
        sparse_free(matrix);
        *matrix = built;
    }
    return code;
}

static int build_lines(Model *model, const Draft *draft, Shape *shape) {
    Program *program = &shape->program;
    program->constant = draft->constant;
    for (int k = 0; k < draft->links.count; k++) {
        Entry link = draft->links.items[k];
        program->cost[column_of_variable(shape->linked, shape->link, link.column)] += link.value;
    }
    for (int j = 0; j < draft->columns.names.count; j++) {
        program->cost[shape->linked + j] = draft->columns.items[j].cost;
        program->lower[shape->linked + j] = draft->columns.items[j].lower;
        program->upper[shape->linked + j] = draft->columns.items[j].upper;
    }
    for (int i = 0; i < draft->rows.names.count; i++) {
        program->row_lower[i] = draft->rows.items[i].lower;
        program->row_upper[i] = draft->rows.items[i].upper;
    }
    for (int j = 0; j < shape->linked; j++)
        TRY(names_add(model->context, &program->column_names,
                      names_get(&model->master.column_names, shape->link[j])));
    TRY(names_add_all(model->context, &program->column_names, &draft->columns.names));
    return names_add_all(model->context, &program->row_names, &draft->rows.names);
}

static int build_shape(Model *model, const Draft *draft, Shape *shape) {
    Context *context = model->context;
    Program *program = &shape->program;
    TRY(find_links(context, draft, shape));
    int rows = draft->rows.names.count, columns = shape->linked + draft->columns.names.count;
    TRY(program_create(context, rows, columns, NULL, program));
    TRY(build_matrix(context, shape, &draft->matrix, rows, false, &program->matrix));
    if (draft->hessian.count > 0)
        TRY(build_matrix(context, shape, &draft->hessian, columns, true, &program->hessian));
    if (draft->border.count > 0)
        TRY(build_matrix(context, shape, &draft->border, model->border.matrix.rows, false,
                         &shape->border));
    return build_lines(model, draft, shape);
}

int draft_build(Model *model, const Draft *draft, Shape *shape) {
    Shape built = {.kind = shape->kind, .position = shape->position};
    int code = build_shape(model, draft, &built);
    if (code != RAVINE_OK) {
        shape_clear(&built);
        return code;
    }
    built.functions = shape->functions;
    built.revision = shape->revision + 1;
    if (!built.functions)
        built.kind = kind_of_program(&built.program);
    shape->functions = NULL;
    shape_clear(shape);
    *shape = built;
    return RAVINE_OK;
}
