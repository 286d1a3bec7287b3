/* The master, from the first stage, and the program of a subtree, from copies of the later ones. */
#include "blocks/formats/smps/problem.h"

#include "blocks/formats/text/text.h"
#include "core/base/memory.h"

#include <stdio.h>

typedef struct {
    const SmpsProblem *problem;
    Context *context;
    Arena arena;
    Sparse by_rows;
    bool *lent;          /* first-stage columns whose quadratic terms go to the blocks */
    double total_weight; /* of all blocks */
    int linked;
    int *link, *link_place; /* the latter for each column of the core, or -1 */

    /* The subtree at hand, with each node's first row and column. */
    const Node *nodes;
    int node_count;
    int *first_row, *first_column;
    Entries entries, squares;
} ShapeBuilder;

/* A block with cross terms is convex only together with the first-stage squares that they balance.
 * So the blocks share those that any chain of terms ties to a later stage. */
static void choose_lent(ShapeBuilder *builder, int *queue) {
    const SmpsProblem *problem = builder->problem;
    const Sparse *hessian = &problem->core.program.hessian;
    int count = 0;
    for (int j = 0; j < hessian->columns; j++)
        if (problem->column_stage[j] > 0)
            queue[count++] = j;
    for (int next = 0; next < count; next++)
        for (int k = hessian->start[queue[next]]; k < hessian->start[queue[next] + 1]; k++) {
            int other = hessian->index[k];
            if (problem->column_stage[other] == 0 && !builder->lent[other])
                builder->lent[queue[count++] = other] = true;
        }
}

static void choose_linked(ShapeBuilder *builder) {
    const SmpsProblem *problem = builder->problem;
    const Sparse *matrix = &problem->core.program.matrix;
    int *touched = builder->link_place;
    for (int s = 0; s < problem->stages[1].slot_count; s++)
        if (problem->stages[1].slots[s].column >= 0)
            touched[problem->stages[1].slots[s].column] = true;
    for (int j = 0; j < matrix->columns; j++) {
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++)
            touched[j] |= problem->row_stage[matrix->index[k]] > 0;
        bool linked = problem->column_stage[j] == 0 && (touched[j] || builder->lent[j]);
        builder->link_place[j] = linked ? builder->linked : -1;
        if (linked)
            builder->link[builder->linked++] = problem->column_place[j];
    }
}

static int prepare(ShapeBuilder *builder, int block_count) {
    const SmpsProblem *problem = builder->problem;
    int columns = problem->core.program.matrix.columns, most_nodes = 0;
    for (int b = 0; b < problem->subtree_count; b++)
        if (problem->subtrees[b].node_count > most_nodes)
            most_nodes = problem->subtrees[b].node_count;
    builder->lent = ARENA_NEW(&builder->arena, bool, columns);
    builder->link = ARENA_NEW(&builder->arena, int, columns);
    builder->link_place = ARENA_NEW(&builder->arena, int, columns);
    builder->first_row = ARENA_NEW(&builder->arena, int, most_nodes + 1);
    builder->first_column = ARENA_NEW(&builder->arena, int, most_nodes + 1);
    TRY(arena_check(builder->context, &builder->arena));
    choose_lent(builder, builder->link);
    choose_linked(builder);
    for (int i = 0; i < block_count && program_is_quadratic(&problem->core.program); i++)
        builder->total_weight += smps_block_weight(problem, i);
    return sparse_transpose(builder->context, &problem->core.program.matrix, &builder->by_rows);
}

/* `copy` numbers the nodes of a stage within their block, and is 0 for a stage with one node. */
static int add_copy_name(Context *context, Names *names, const char *name, int copy) {
    if (copy == 0)
        return names_add(context, names, name);
    char marked[TEXT_NAME_LIMIT + 16];
    snprintf(marked, sizeof marked, "%s@%d", name, copy);
    return names_add(context, names, marked);
}

/* Appends a stage's names, bounds and weighted costs to those of `program`. */
static int copy_stage(const ShapeBuilder *builder, int t, double weight, int copy,
                      Program *program) {
    const Stage *stage = &builder->problem->stages[t];
    const Program *core = &builder->problem->core.program;
    for (int k = 0, i = program->row_names.count; k < stage->row_count; k++, i++) {
        program->row_lower[i] = core->row_lower[stage->rows[k]];
        program->row_upper[i] = core->row_upper[stage->rows[k]];
        TRY(add_copy_name(builder->context, &program->row_names,
                          names_get(&core->row_names, stage->rows[k]), copy));
    }
    for (int k = 0, j = program->column_names.count; k < stage->column_count; k++, j++) {
        program->cost[j] = weight * core->cost[stage->columns[k]];
        program->lower[j] = core->lower[stage->columns[k]];
        program->upper[j] = core->upper[stage->columns[k]];
        TRY(add_copy_name(builder->context, &program->column_names,
                          names_get(&core->column_names, stage->columns[k]), copy));
    }
    return RAVINE_OK;
}

/* Makes a program from the entries and squares gathered, and empties those lists. */
static int create_program(ShapeBuilder *builder, int rows, int columns, Program *program) {
    TRY(program_create(builder->context, rows, columns, &builder->entries, program));
    if (builder->squares.count > 0)
        TRY(sparse_from_entries(builder->context, columns, columns, &builder->squares,
                                &program->hessian));
    builder->entries.count = builder->squares.count = 0;
    return RAVINE_OK;
}

static int build_master(ShapeBuilder *builder, Program *master) {
    const SmpsProblem *problem = builder->problem;
    const Stage *stage = &problem->stages[0];
    const Sparse *rows = &builder->by_rows, *hessian = &problem->core.program.hessian;
    for (int i = 0; i < stage->row_count; i++)
        for (int k = rows->start[stage->rows[i]]; k < rows->start[stage->rows[i] + 1]; k++)
            TRY(entries_add(builder->context, &builder->entries, i,
                            problem->column_place[rows->index[k]], rows->value[k]));
    for (int j = 0; j < hessian->columns; j++)
        for (int k = hessian->start[j]; k < hessian->start[j + 1]; k++)
            if (problem->column_stage[j] == 0 && !builder->lent[j])
                TRY(entries_add(builder->context, &builder->squares,
                                problem->column_place[hessian->index[k]], problem->column_place[j],
                                hessian->value[k]));
    TRY(create_program(builder, stage->row_count, stage->column_count, master));
    master->constant = problem->core.program.constant;
    return copy_stage(builder, 0, 1, 0, master);
}

/* The copy of a column of the core that `node` sees: its own, an ancestor's, or the linked one. */
static int column_at(const ShapeBuilder *builder, int node, int column) {
    int stage = builder->problem->column_stage[column];
    if (stage == 0)
        return builder->link_place[column];
    while (builder->nodes[node].stage > stage)
        node = builder->nodes[node].parent;
    return builder->first_column[node] + builder->problem->column_place[column];
}

static int gather_entries(ShapeBuilder *builder, int node) {
    const Stage *stage = &builder->problem->stages[builder->nodes[node].stage];
    const Sparse *rows = &builder->by_rows;
    for (int i = 0; i < stage->row_count; i++)
        for (int k = rows->start[stage->rows[i]]; k < rows->start[stage->rows[i] + 1]; k++)
            TRY(entries_add(builder->context, &builder->entries, builder->first_row[node] + i,
                            column_at(builder, node, rows->index[k]), rows->value[k]));
    return RAVINE_OK;
}

/* A quadratic term belongs to the later stage of its two columns. */
static int gather_squares(ShapeBuilder *builder, int node, int t, double weight) {
    const SmpsProblem *problem = builder->problem;
    const Sparse *hessian = &problem->core.program.hessian;
    for (int place = 0; place < problem->stages[t].column_count && hessian->start; place++) {
        int column = problem->stages[t].columns[place];
        for (int k = hessian->start[column]; k < hessian->start[column + 1]; k++) {
            int other_stage = problem->column_stage[hessian->index[k]];
            if (other_stage > t || (t == 0 && !builder->lent[column]))
                continue;
            int i = column_at(builder, node, hessian->index[k]),
                j = column_at(builder, node, column);
            TRY(entries_add(builder->context, &builder->squares, i, j, weight * hessian->value[k]));
            if (other_stage < t)
                TRY(entries_add(builder->context, &builder->squares, j, i,
                                weight * hessian->value[k]));
        }
    }
    return RAVINE_OK;
}

static int gather_subtree(ShapeBuilder *builder) {
    builder->first_column[0] = builder->linked;
    TRY(gather_squares(builder, 0, 0, 1 / builder->total_weight));
    for (int n = 0; n < builder->node_count; n++) {
        const Node *node = &builder->nodes[n];
        const Stage *stage = &builder->problem->stages[node->stage];
        builder->first_row[n + 1] = builder->first_row[n] + stage->row_count;
        builder->first_column[n + 1] = builder->first_column[n] + stage->column_count;
        TRY(gather_entries(builder, n));
        TRY(gather_squares(builder, n, node->stage, node->weight));
    }
    return RAVINE_OK;
}

static int copy_nodes(ShapeBuilder *builder, const Names *linking_names, Program *program) {
    int *copies = ARENA_NEW(&builder->arena, int, builder->problem->stage_count);
    TRY(arena_check(builder->context, &builder->arena));
    for (int j = 0; j < builder->linked; j++)
        TRY(names_add(builder->context, &program->column_names,
                      names_get(linking_names, builder->link[j])));
    for (const Node *node = builder->nodes; node < builder->nodes + builder->node_count; node++)
        TRY(copy_stage(builder, node->stage, node->weight,
                       node->stage > 1 ? ++copies[node->stage] : 0, program));
    return RAVINE_OK;
}

static Slot slot_at(const ShapeBuilder *builder, int node, StageSlot slot, const Sparse *matrix) {
    int row = slot.row >= 0 ? builder->first_row[node] + builder->problem->row_place[slot.row] : 0;
    int column = slot.column >= 0 ? column_at(builder, node, slot.column) : 0;
    if (slot.kind == SLOT_ENTRY)
        return (Slot){slot.kind, sparse_find(matrix, row, column)};
    return (Slot){slot.kind, slot.row >= 0 ? row : column};
}

static int list_slots(const ShapeBuilder *builder, Shape *shape) {
    const Stage *stages = builder->problem->stages;
    ptrdiff_t count = 0;
    for (int n = 0; n < builder->node_count; n++)
        count += stages[builder->nodes[n].stage].slot_count;
    if (!(shape->slots = NEW(Slot, count)))
        return FAIL_MEMORY(builder->context);
    for (int n = 0; n < builder->node_count; n++) {
        const Stage *stage = &stages[builder->nodes[n].stage];
        for (int s = 0; s < stage->slot_count; s++)
            shape->slots[shape->slot_count++] =
                slot_at(builder, n, stage->slots[s], &shape->program.matrix);
    }
    return RAVINE_OK;
}

static int build_shape(ShapeBuilder *builder, Subtree *subtree, bool shared, Model *model) {
    builder->nodes = builder->problem->nodes + subtree->first_node;
    builder->node_count = subtree->node_count;
    TRY(model_add_shape(model, &subtree->shape));
    Shape *shape = subtree->shape;
    shape->shared = shared;
    shape->linked = builder->linked;
    if (!(shape->link = duplicate(builder->link, builder->linked, sizeof(int))))
        return FAIL_MEMORY(builder->context);
    TRY(gather_subtree(builder));
    TRY(create_program(builder, builder->first_row[subtree->node_count],
                       builder->first_column[subtree->node_count], &shape->program));
    shape->kind = kind_of_program(&shape->program);
    TRY(copy_nodes(builder, &model->master.column_names, &shape->program));
    return list_slots(builder, shape);
}

/* Shared shapes come first, to have the same positions on all ranks. */
static int build_all(ShapeBuilder *builder, Subtree *subtrees, Share share, Model *model) {
    const SmpsProblem *problem = builder->problem;
    TRY(prepare(builder, model->block_count));
    TRY(build_master(builder, &model->master));
    bool all_shared = problem->sample_size > 0 || problem->stage_count == 2;
    for (int b = 0; b < problem->subtree_count; b++)
        if (subtrees[b].form == b && (subtrees[b].repeated || all_shared))
            TRY(build_shape(builder, &subtrees[b], true, model));
    for (int b = 0; b < problem->subtree_count; b++)
        if (subtrees[b].form == b && !subtrees[b].shape &&
            share_holds(share, model->block_count, b))
            TRY(build_shape(builder, &subtrees[b], false, model));
    return RAVINE_OK;
}

int smps_build_shapes(SmpsProblem *problem, Share share, Model *model) {
    ShapeBuilder builder = {.problem = problem, .context = problem->context};
    int code = build_all(&builder, problem->subtrees, share, model);
    arena_free(&builder.arena);
    sparse_free(&builder.by_rows);
    entries_free(&builder.entries);
    entries_free(&builder.squares);
    return code;
}
