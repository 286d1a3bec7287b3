/* Builds the dual of a model with linking rows. */
#include "coordinator/rows/dual_model.h"

#include "blocks/model/loader.h"
#include "coordinator/rows/fold.h"
#include "coordinator/rows/numbering.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    Context *context;
    const Model *model;
    Ranks *ranks;
    DualModel *dual;
    DualForm form;
    Indices *links;        /* of each shape */
    Numbering copies;      /* the prices of the blocks' copies of x, after those of the rows */
    double *lower, *upper; /* of one block's columns */
    int *identity;         /* 0, 1, 2 ... */
    int *tied;             /* the columns of x that are in a row of X or in the Hessian */
    int tied_count;
    Entries entries;
    Sparse priced;
    Loader loader;
    Arena arena;
} DualBuilder;

static bool is_ranged(const Program *border, int row) {
    return isfinite(border->row_lower[row]) && isfinite(border->row_upper[row]) &&
           border->row_lower[row] != border->row_upper[row];
}

static bool is_tied(const Program *master, int column) {
    return master->matrix.start[column + 1] > master->matrix.start[column] ||
           (program_is_quadratic(master) &&
            master->hessian.start[column + 1] > master->hessian.start[column]);
}

static int allocate_work(DualBuilder *builder) {
    const Model *model = builder->model;
    int size = largest_dimension(model) + 1;
    builder->links = ARENA_NEW(&builder->arena, Indices, model->shape_count);
    builder->lower = ARENA_NEW(&builder->arena, double, size);
    builder->upper = ARENA_NEW(&builder->arena, double, size);
    builder->identity = ARENA_NEW(&builder->dual->arena, int, size);
    builder->tied = ARENA_NEW(&builder->dual->arena, int, size);
    builder->dual->sources = ARENA_NEW(&builder->dual->arena, Source,
                                       (ptrdiff_t)model->held_count + model->border.matrix.rows +
                                           model->master.matrix.columns + 1);
    TRY(arena_check(builder->context, &builder->arena));
    TRY(arena_check(builder->context, &builder->dual->arena));
    for (int s = 0; s < model->shape_count; s++)
        builder->links[s] = (Indices){model->shapes[s]->linked, model->shapes[s]->link};
    for (int j = 0; j < size; j++)
        builder->identity[j] = j;
    for (int j = 0; j < model->master.matrix.columns; j++)
        if (is_tied(&model->master, j))
            builder->tied[builder->tied_count++] = j;
    return RAVINE_OK;
}

static int build_prices(DualBuilder *builder) {
    const Program *border = &builder->model->border;
    Program *prices = &builder->dual->model.master;
    TRY(program_create(builder->context, 0, builder->copies.end, NULL, prices));
    for (int r = 0; r < border->matrix.rows; r++) {
        bool below = isfinite(border->row_lower[r]), above = isfinite(border->row_upper[r]);
        prices->lower[r] = above ? -INFINITY : 0;
        prices->upper[r] = below ? INFINITY : 0;
        if ((below || above) && !is_ranged(border, r))
            prices->cost[r] = below ? -border->row_lower[r] : -border->row_upper[r];
    }
    return name_numbered(builder->context, prices, "price");
}

/* Makes the entries gathered so far the matrix B of the next pieces. */
static int take_entries(DualBuilder *builder, int columns) {
    sparse_free(&builder->priced);
    int code = sparse_from_entries(builder->context, builder->copies.end, columns,
                                   &builder->entries, &builder->priced);
    builder->entries.count = 0;
    return code;
}

static int add_piece(DualBuilder *builder, DualPiece piece, int index, double weight,
                     Source source) {
    DualModel *dual = builder->dual;
    Shape *shape;
    TRY(model_add_shape(&dual->model, &shape));
    piece.units = builder->form.hides_remote ? piece.units : NULL;
    piece.priced = &builder->priced;
    piece.price_factor = 1 / weight;
    piece.costless = piece.costless || builder->form.costless;
    TRY(dual_shape_build(builder->context, &piece, shape, &dual->arena, &source.origins));
    dual->sources[dual->model.held_count] = source;
    dual->remote_count += source.origins.remote_count;
    return model_add_block(
        &dual->model, &(Block){.index = index, .pinned = true, .shape = shape, .weight = weight});
}

/* The dual keeps the block's weight, so that its rows keep the scale of the block's own costs. */
static int add_block(DualBuilder *builder, int held) {
    const Block *block = &builder->model->held[held];
    const Shape *shape = block->shape;
    DualPiece piece = {.lower = builder->lower,
                       .upper = builder->upper,
                       .columns = builder->identity,
                       .column_count = shape->program.matrix.columns,
                       .with_rows = true,
                       .units = &shape->units,
                       .costless = block->weight == 0};
    TRY(loader_load(&builder->loader, builder->model, block, &piece.program));
    vector_copy(piece.column_count, piece.program->lower, builder->lower);
    vector_copy(piece.column_count, piece.program->upper, builder->upper);
    TRY(entries_add_matrix(builder->context, &builder->entries, &shape->border, 0, 0));
    for (int j = 0; j < shape->linked; j++) {
        builder->lower[j] = builder->model->master.lower[shape->link[j]];
        builder->upper[j] = builder->model->master.upper[shape->link[j]];
        TRY(entries_add(builder->context, &builder->entries,
                        (int)builder->copies.first[block->index] + j, j, 1));
    }
    TRY(take_entries(builder, piece.column_count));
    return add_piece(builder, piece, block->index, dual_weight(block), (Source){.held = held});
}

/* Counts one more block of the dual, and says whether this rank is to hold it. */
static bool deal_block(DualBuilder *builder, int *index) {
    *index = builder->dual->model.block_count++;
    return *index % builder->ranks->count == builder->ranks->rank;
}

/* A column of x that is in no row of X is a block of its own, with cuts of its own. */
static int add_master(DualBuilder *builder) {
    const Program *master = &builder->model->master, *border = &builder->model->border;
    TRY(entries_add_matrix(builder->context, &builder->entries, &border->matrix, 0, 0));
    for (int p = border->matrix.rows; p < builder->copies.end; p++)
        TRY(entries_add(builder->context, &builder->entries, p, (int)builder->copies.item[p], -1));
    TRY(take_entries(builder, master->matrix.columns));
    DualPiece piece = {master,
                       master->lower,
                       master->upper,
                       builder->tied,
                       builder->tied_count,
                       .with_rows = true,
                       .units = &builder->model->units};
    int index;
    if (master->matrix.rows == 0 && builder->tied_count == 0)
        builder->dual->model.master.constant = builder->form.costless ? 0 : -master->constant;
    else if (deal_block(builder, &index))
        TRY(add_piece(builder, piece, index, 1, (Source){.held = -1, .columns = piece.columns}));
    piece.column_count = 1;
    piece.with_rows = false;
    for (int j = 0; j < master->matrix.columns; j++) {
        piece.columns = builder->identity + j;
        if (!is_tied(master, j) && deal_block(builder, &index))
            TRY(add_piece(builder, piece, index, 1,
                          (Source){.held = -1, .columns = piece.columns}));
    }
    return RAVINE_OK;
}

/* A ranged row is an equality with a slack between its bounds. */
static int add_slacks(DualBuilder *builder) {
    const Program *border = &builder->model->border;
    int start[2] = {0, 0}, index;
    Program slack = {.matrix = {.columns = 1, .start = start}};
    for (int r = 0; r < border->matrix.rows; r++) {
        if (!is_ranged(border, r) || !deal_block(builder, &index))
            continue;
        TRY(entries_add(builder->context, &builder->entries, r, 0, -1));
        TRY(take_entries(builder, 1));
        DualPiece piece = {&slack, border->row_lower + r, border->row_upper + r, builder->identity,
                           1,      .costless = true};
        TRY(add_piece(builder, piece, index, 1, (Source){.held = -1}));
    }
    return RAVINE_OK;
}

/* The duals of neighbours that share a shape mostly can too. */
static int add_blocks(DualBuilder *builder, const int *order) {
    const Model *model = builder->model;
    for (int i = 0, first = 0; i < model->held_count; i++) {
        TRY(add_block(builder, order[i]));
        if (i + 1 < model->held_count &&
            model->held[order[i + 1]].shape == model->held[order[i]].shape)
            continue;
        if (i > first)
            TRY(fold_shapes(builder->context, builder->dual->model.held + first, i + 1 - first));
        first = i + 1;
    }
    return RAVINE_OK;
}

static int build_blocks(DualBuilder *builder) {
    TRY(build_prices(builder));
    int *order = held_in_order(builder->model);
    int code = order ? add_blocks(builder, order) : FAIL_MEMORY(builder->context);
    free(order);
    TRY(code);
    TRY(add_master(builder));
    return add_slacks(builder);
}

int dual_model_build(const Model *model, Ranks *ranks, DualForm form, DualModel *dual) {
    *dual = (DualModel){.original = model,
                        .model = {.context = model->context,
                                  .maximize = !model->maximize,
                                  .is_internal = true,
                                  .block_count = model->block_count}};
    DualBuilder builder = {
        .context = model->context, .model = model, .ranks = ranks, .dual = dual, .form = form};
    int code = allocate_work(&builder);
    code = numbering_build(model, ranks, code, builder.links, model->border.matrix.rows,
                           &builder.arena, &builder.copies);
    if (code == RAVINE_OK)
        code = ranks_agree(ranks, build_blocks(&builder));
    double remote_count = dual->remote_count;
    ranks_combine(ranks, COMBINE_SUM, &remote_count, 1);
    dual->remote_count = (int)remote_count;
    entries_free(&builder.entries);
    sparse_free(&builder.priced);
    loader_free(&builder.loader);
    arena_free(&builder.arena);
    return code;
}

void dual_model_free(DualModel *dual) {
    model_clear(&dual->model);
    arena_free(&dual->arena);
    *dual = (DualModel){0};
}
