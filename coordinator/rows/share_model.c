/* Builds the model of shares, and recovers a solution from it. */
#include "coordinator/rows/share_model.h"

#include "blocks/model/loader.h"
#include "coordinator/rows/numbering.h"
#include "coordinator/task/solution.h"
#include "core/linalg/vector.h"

typedef struct {
    Context *context;
    const Model *model;
    Model *shared;
    Indices *touched;
    Numbering shares;
    int *row_of; /* by linking row: where the block in hand has it */
    Entries entries;
    Loader loader;
} ShareBuilder;

/* `count` new columns, put in before column `at`. */
typedef struct {
    int at, count;
} Gap;

static int moved(Gap gap, int column) {
    return column < gap.at ? column : column + gap.count;
}

/* Copies `from` with the gap and with more rows, whose entries the builder has already. */
static int widen(ShareBuilder *builder, const Program *from, Gap gap, int more_rows, Program *to) {
    Context *context = builder->context;
    Entries *entries = &builder->entries;
    int first = entries->count, columns = from->matrix.columns + gap.count;
    TRY(entries_add_matrix(context, entries, &from->matrix, 0, 0));
    for (int k = first; k < entries->count; k++)
        entries->items[k].column = moved(gap, entries->items[k].column);
    TRY(program_create(context, from->matrix.rows + more_rows, columns, entries, to));
    entries->count = 0;
    to->constant = from->constant;
    for (int j = 0; j < from->matrix.columns; j++) {
        to->cost[moved(gap, j)] = from->cost[j];
        to->lower[moved(gap, j)] = from->lower[j];
        to->upper[moved(gap, j)] = from->upper[j];
    }
    vector_copy(from->matrix.rows, from->row_lower, to->row_lower);
    vector_copy(from->matrix.rows, from->row_upper, to->row_upper);
    if (!program_is_quadratic(from))
        return RAVINE_OK;
    TRY(entries_add_matrix(context, entries, &from->hessian, 0, 0));
    for (Entry *entry = entries->items; entry < entries->items + entries->count; entry++)
        *entry = (Entry){moved(gap, entry->row), moved(gap, entry->column), entry->value};
    TRY(sparse_from_entries(context, columns, columns, entries, &to->hessian));
    entries->count = 0;
    return RAVINE_OK;
}

static int build_master(ShareBuilder *builder) {
    const Program *master = &builder->model->master, *border = &builder->model->border;
    Program *wider = &builder->shared->master;
    int n = master->matrix.columns, rows = master->matrix.rows;
    TRY(entries_add_matrix(builder->context, &builder->entries, &border->matrix, rows, 0));
    for (int j = n; j < builder->shares.end; j++)
        TRY(entries_add(builder->context, &builder->entries, rows + (int)builder->shares.item[j], j,
                        1));
    TRY(widen(builder, master, (Gap){n, builder->shares.end - n}, border->matrix.rows, wider));
    vector_copy(border->matrix.rows, border->row_lower, wider->row_lower + rows);
    vector_copy(border->matrix.rows, border->row_upper, wider->row_upper + rows);
    TRY(names_add_all(builder->context, &wider->column_names, &master->column_names));
    TRY(names_add_all(builder->context, &wider->row_names, &master->row_names));
    TRY(names_add_all(builder->context, &wider->row_names, &border->row_names));
    return name_numbered(builder->context, wider, "share");
}

/* The new rows say: the block's terms - its share = 0. */
static int add_share_rows(ShareBuilder *builder, const Shape *shape, Indices touched, Gap gap) {
    for (int k = 0; k < touched.count; k++) {
        builder->row_of[touched.items[k]] = shape->program.matrix.rows + k;
        TRY(entries_add(builder->context, &builder->entries, shape->program.matrix.rows + k,
                        gap.at + k, -1));
    }
    const Sparse *border = &shape->border;
    for (int j = 0; j < border->columns; j++)
        for (int k = border->start[j]; k < border->start[j + 1]; k++)
            TRY(entries_add(builder->context, &builder->entries, builder->row_of[border->index[k]],
                            moved(gap, j), border->value[k]));
    return RAVINE_OK;
}

static int add_block(ShareBuilder *builder, const Block *block) {
    const Shape *old = block->shape;
    Indices touched = builder->touched[old->position];
    Gap gap = {old->linked, touched.count};
    const Program *program;
    Shape *shape;
    TRY(loader_load(&builder->loader, builder->model, block, &program));
    TRY(model_add_shape(builder->shared, &shape));
    shape->kind = old->kind;
    shape->linked = old->linked + touched.count;
    shape->link = NEW(int, shape->linked);
    if (!shape->link)
        return FAIL_MEMORY(builder->context);
    for (int j = 0; j < shape->linked; j++)
        shape->link[j] =
            j < gap.at ? old->link[j] : (int)builder->shares.first[block->index] + j - gap.at;
    TRY(add_share_rows(builder, old, touched, gap));
    TRY(widen(builder, program, gap, touched.count, &shape->program));
    vector_fill(touched.count, 0, shape->program.row_lower + program->matrix.rows);
    vector_fill(touched.count, 0, shape->program.row_upper + program->matrix.rows);
    return model_add_block(builder->shared, &(Block){.index = block->index,
                                                     .pinned = true,
                                                     .shape = shape,
                                                     .weight = block->weight,
                                                     .name = block->name});
}

static int build_parts(ShareBuilder *builder) {
    TRY(build_master(builder));
    for (int i = 0; i < builder->model->held_count; i++)
        TRY(add_block(builder, &builder->model->held[i]));
    return RAVINE_OK;
}

int share_model_build(const Model *model, Ranks *ranks, Model *shared) {
    *shared = (Model){
        .context = model->context, .maximize = model->maximize, .block_count = model->block_count};
    Arena arena = {0};
    ShareBuilder builder = {.context = model->context,
                            .model = model,
                            .shared = shared,
                            .row_of = ARENA_NEW(&arena, int, model->border.matrix.rows)};
    int code = list_touched_rows(model, &arena, &builder.touched);
    code = numbering_build(model, ranks, code, builder.touched, model->master.matrix.columns,
                           &arena, &builder.shares);
    if (code == RAVINE_OK)
        code = ranks_agree(ranks, build_parts(&builder));
    entries_free(&builder.entries);
    loader_free(&builder.loader);
    arena_free(&arena);
    return code;
}

static void narrow(const double *from, Gap gap, int count, double *to) {
    for (int j = 0; from && to && j < count; j++)
        to[j] = from[moved(gap, j)];
}

static void recover_part(const Program *program, Gap gap, const BlockSolution *from,
                         const BlockSolution *to) {
    narrow(from->primal, gap, program->matrix.columns, to->primal);
    narrow(from->dual_point ? from->dual_point : from->primal, gap, program->matrix.columns,
           to->dual_point);
    narrow(from->dual, (Gap){0}, program->matrix.rows, to->dual);
}

int share_model_recover(const Model *model, const Model *shared, Ranks *ranks, const Solution *from,
                        Status status, Solution *solution) {
    bool values = status == STATUS_UNBOUNDED, duals = status == STATUS_INFEASIBLE;
    if (!values && !duals)
        solution_contents(shared, ranks, from, &values, &duals);
    TRY(ranks_agree(ranks, solution_allocate(model, values, duals, solution)));
    recover_part(&model->master, (Gap){0}, &from->master, &solution->master);
    narrow(from->master.dual, (Gap){0, model->master.matrix.rows}, model->border.matrix.rows,
           solution->border_dual);
    for (int i = 0; from->blocks && i < shared->held_count; i++) {
        const Shape *wider = shared->held[i].shape, *shape = model->held[wider->position].shape;
        recover_part(&shape->program, (Gap){shape->linked, wider->linked - shape->linked},
                     &from->blocks[i], &solution->blocks[wider->position]);
    }
    return RAVINE_OK;
}
