/* Sizes spread through the matrix from the right-hand sides, and from weaker evidence where those
 * do not reach. A few passes of geometric scaling then even them out. */
#include "coordinator/units/units.h"

#include "blocks/engine/engine.h"
#include "blocks/model/subgradients.h"
#include "coordinator/units/part.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

/* A chain that is longer than the first is taken up from another seed. */
enum { MOST_SPREADING_PASSES = 50, SMOOTHING_PASSES = 4 };

/* Limits seed in bands of this many binary orders, the smallest first, so that a 1e9 which stands
 * for no limit counts only where nothing else does. */
static const double BAND = 10;

/* A row's demand is shared among its terms, so a unit lies this many binary orders below a size. */
static const double UNIT_BELOW_SIZE = 3;

/* A linking variable whose size is within this many binary orders of the typical one takes that:
 * the modeller's units are then a better metric for the master's steps than the matrix is. */
static const double ALIKE = 3;

/* No unit is beyond two to the plus or minus this, so that products of a few are still numbers. */
enum { MOST_EXPONENT = 100, EXPONENTS = 2 * MOST_EXPONENT + 1 };

typedef struct {
    Model *model;
    const Options *options;
    Ranks *ranks;
    Common common;
    ScaledPart *parts; /* the master's and the shared shapes' are on rank 0 alone */
    Shape **shapes;    /* of each part; NULL for the master */
    int part_count;
    double *weights;  /* of each shape's blocks */
    double cost_size; /* NaN while it is not known */
    bool has_costs;   /* whether any term of the objective has had a say in it */
    Arena arena;
} Scaling;

/* What is known of a size without its neighbours, or NaN. */
typedef double Seed(const Scaling *scaling, const ScaledPart *part, int position, bool is_row);

static double *copy_numbers(Arena *arena, const double *numbers, int count) {
    double *copy = ARENA_NEW(arena, double, count);
    if (copy)
        vector_copy(count, numbers, copy);
    return copy;
}

/* A core's own numbers may be mere placeholders for the random ones. */
static int load_typical_block(Scaling *scaling, const Block *block, Program *view) {
    Arena *arena = &scaling->arena;
    const Shape *shape = block->shape;
    int rows = view->matrix.rows, columns = view->matrix.columns;
    double *scratch = ARENA_NEW(arena, double, shape->slot_count);
    view->matrix.value = copy_numbers(arena, view->matrix.value, sparse_count(&view->matrix));
    view->cost = copy_numbers(arena, view->cost, columns);
    view->lower = copy_numbers(arena, view->lower, columns);
    view->upper = copy_numbers(arena, view->upper, columns);
    view->row_lower = copy_numbers(arena, view->row_lower, rows);
    view->row_upper = copy_numbers(arena, view->row_upper, rows);
    TRY(arena_check(scaling->model->context, arena));
    const double *values = model_block_values(scaling->model, block, scratch);
    for (int s = 0; s < shape->slot_count; s++)
        if (values[s] != 0)
            *slot_address(view, shape->slots[s]) = values[s];
    return RAVINE_OK;
}

static int add_shape(Scaling *scaling, Shape *shape, const Block *typical) {
    ScaledPart part = {shape->program, &shape->border, shape->linked, shape->link,
                       .weight = scaling->weights[shape->position]};
    if (typical && shape->slot_count > 0)
        TRY(load_typical_block(scaling, typical, &part.program));
    part_prepare(&part, &scaling->arena);
    scaling->shapes[scaling->part_count] = shape;
    scaling->parts[scaling->part_count++] = part;
    return RAVINE_OK;
}

static int list_parts(Scaling *scaling) {
    Model *model = scaling->model;
    Arena *arena = &scaling->arena;
    const Block **typical = arena_allocate(arena, model->shape_count, sizeof(Block *));
    scaling->parts = ARENA_NEW(arena, ScaledPart, (ptrdiff_t)model->shape_count + 1);
    scaling->shapes = arena_allocate(arena, (ptrdiff_t)model->shape_count + 1, sizeof(Shape *));
    TRY(arena_check(model->context, arena));
    for (int i = model->held_count - 1; i >= 0; i--)
        typical[model->held[i].shape->position] = &model->held[i];
    bool lead = ranks_lead(scaling->ranks);
    if (lead) {
        scaling->parts[0] = (ScaledPart){model->master, &model->border.matrix,
                                         scaling->common.columns, .weight = 1};
        part_prepare(&scaling->parts[scaling->part_count++], arena);
    }
    for (int s = 0; s < model->shape_count; s++) {
        Shape *shape = model->shapes[s];
        if (!shape->functions && (shape->shared ? lead : typical[s] != NULL))
            TRY(add_shape(scaling, shape, typical[s]));
    }
    return arena_check(model->context, arena);
}

/* Collective. */
static void weigh_shapes(Scaling *scaling) {
    const Model *model = scaling->model;
    for (int i = 0; i < model->held_count; i++)
        scaling->weights[model->held[i].shape->position] += model->held[i].weight;
    for (int s = 0; s < model->shape_count; s++)
        if (model->shapes[s]->shared)
            ranks_combine(scaling->ranks, COMBINE_SUM, &scaling->weights[s], 1);
}

/* Collective. Returns how many sizes are new, with the `found` of every rank. */
static int settle_common(Scaling *scaling, int first, int end, bool revise, int found) {
    Common *common = &scaling->common;
    double all_found = found;
    ranks_combine(scaling->ranks, COMBINE_SUM, common->sizes.sum, 2 * common->count);
    ranks_combine(scaling->ranks, COMBINE_SUM, &all_found, 1);
    return (all_found > 0) + sizes_settle(common->sizes, first, end, revise);
}

static void add_linking_demands(Scaling *scaling) {
    const Program *border = &scaling->model->border;
    Common *common = &scaling->common;
    for (int r = 0; r < border->matrix.rows && ranks_lead(scaling->ranks); r++) {
        double size = demanded_size(border->row_lower[r], border->row_upper[r]);
        common->sizes.sum[common->columns + r] += isnan(size) ? 0 : size;
        common->sizes.count[common->columns + r] += !isnan(size);
    }
}

static void keep_within_bounds(const Program *program, int first, double *size) {
    for (int j = first; j < program->matrix.columns; j++) {
        double most = larger(fabs(program->lower[j]), fabs(program->upper[j]));
        if (most > 0 && most < INFINITY && size[j] > log2(most))
            size[j] = log2(most);
    }
}

/* Collective. Returns whether a size is new. */
static bool make_pass(Scaling *scaling, bool revise) {
    Common *common = &scaling->common;
    int found = 0;
    add_linking_demands(scaling);
    for (int p = 0; p < scaling->part_count; p++)
        found += part_estimate_rows(&scaling->parts[p], common, revise);
    if (common->count > common->columns)
        found = settle_common(scaling, common->columns, common->count, revise, found);
    for (ScaledPart *part = scaling->parts; part < scaling->parts + scaling->part_count; part++) {
        found += part_estimate_columns(part, common, revise);
        keep_within_bounds(&part->program, part->linked, part->columns.size);
    }
    found = settle_common(scaling, 0, common->columns, revise, found);
    keep_within_bounds(&scaling->model->master, 0, common->sizes.size);
    return found > 0;
}

static void spread(Scaling *scaling) {
    for (int pass = 0; pass < MOST_SPREADING_PASSES && make_pass(scaling, false); pass++)
        ;
}

static double curvature(const Program *program, int column) {
    int offset =
        program_is_quadratic(program) ? sparse_find(&program->hessian, column, column) : -1;
    return offset < 0 ? 0 : program->hessian.value[offset];
}

/* A column's own demand, or the place of its parabola's minimum. */
static double seed_by_demand(const Scaling *scaling, const ScaledPart *part, int j, bool is_row) {
    (void)scaling;
    const Program *program = &part->program;
    if (is_row)
        return NAN;
    double size = demanded_size(program->lower[j], program->upper[j]);
    return isnan(size) ? log2(fabs(program->cost[j] / curvature(program, j))) : size;
}

/* Its limit, or the size at which its cost is a typical one if that is less. */
static double seed_by_limit(const Scaling *scaling, const ScaledPart *part, int k, bool is_row) {
    const Program *program = &part->program;
    if (is_row)
        return limited_size(program->row_lower[k], program->row_upper[k]);
    double by_cost = scaling->cost_size - log2(fabs(part->weight * program->cost[k]));
    double by_curvature = (scaling->cost_size - log2(part->weight * curvature(program, k))) / 2;
    return fmin(limited_size(program->lower[k], program->upper[k]), fmin(by_cost, by_curvature));
}

static double seed_with_one(const Scaling *scaling, const ScaledPart *part, int k, bool is_row) {
    (void)scaling, (void)part, (void)k, (void)is_row;
    return UNIT_BELOW_SIZE;
}

/* Offers the seeds up to `ceiling` to the sizes that are not known, and returns the least seed. */
static double offer_seeds(const Scaling *scaling, ScaledPart *part, Seed *seed, double ceiling) {
    const Sparse *matrix = &part->program.matrix;
    double least = INFINITY;
    for (int k = 0; k < matrix->columns + matrix->rows; k++) {
        bool is_row = k >= matrix->columns, own = is_row || k >= part->linked;
        int position = is_row ? k - matrix->columns : k;
        Sizes sizes = is_row ? part->rows : own ? part->columns : scaling->common.sizes;
        int at = own ? position : part_common_column(part, position);
        double size = isnan(sizes.size[at]) ? seed(scaling, part, position, is_row) : NAN;
        if (!isfinite(size))
            continue;
        least = smaller(least, size);
        if (size > ceiling)
            continue;
        if (own) {
            sizes.size[at] = size;
        } else {
            sizes.sum[at] += size;
            sizes.count[at]++;
        }
    }
    return least;
}

/* Collective. The linking rows take seeds as the rows of a part with no columns. */
static double offer_all_seeds(Scaling *scaling, Seed *seed, double ceiling) {
    Common *common = &scaling->common;
    ScaledPart border = {scaling->model->border, .rows.size = common->sizes.size + common->columns};
    border.program.matrix.columns = 0;
    double least = offer_seeds(scaling, &border, seed, ceiling);
    for (int p = 0; p < scaling->part_count; p++)
        least = smaller(least, offer_seeds(scaling, &scaling->parts[p], seed, ceiling));
    ranks_combine(scaling->ranks, COMBINE_MIN, &least, 1);
    return least;
}

static int exponent_of(double size) {
    return (int)lround(clamp(size, -MOST_EXPONENT, MOST_EXPONENT));
}

static void count_term(double *counts, double size) {
    if (isfinite(size))
        counts[MOST_EXPONENT + exponent_of(size)]++;
}

/* Collective. The median term of the objective, which a few dear shortages do not lift. It stays
 * as it is while no term is known. */
static void take_median_term(Scaling *scaling, double *counts) {
    double left = 0;
    ranks_combine(scaling->ranks, COMBINE_SUM, counts, EXPONENTS);
    for (int e = 0; e < EXPONENTS; e++)
        left += counts[e] / 2;
    scaling->has_costs |= left > 0;
    for (int e = 0; e < EXPONENTS && left > 0; e++) {
        scaling->cost_size = e - MOST_EXPONENT;
        left -= counts[e];
    }
}

/* Collective. */
static void find_cost_size(Scaling *scaling) {
    double counts[EXPONENTS] = {0};
    for (const ScaledPart *part = scaling->parts; part < scaling->parts + scaling->part_count;
         part++) {
        for (int j = 0; j < part->program.matrix.columns; j++) {
            double size = j < part->linked ? scaling->common.sizes.size[part_common_column(part, j)]
                                           : part->columns.size[j];
            double cost = fabs(part->program.cost[j]), curve = curvature(&part->program, j);
            if (cost > 0)
                count_term(counts, log2(part->weight * cost) + size);
            if (curve > 0)
                count_term(counts, log2(part->weight * curve) + 2 * size);
        }
    }
    take_median_term(scaling, counts);
}

/* Collective. */
static void spread_from(Scaling *scaling, Seed *seed, double band) {
    for (double least; (least = offer_all_seeds(scaling, seed, -INFINITY)) < INFINITY;) {
        offer_all_seeds(scaling, seed, least + band);
        settle_common(scaling, 0, scaling->common.columns, false, 0);
        spread(scaling);
        find_cost_size(scaling);
    }
}

/* Collective. What the user's functions take is in units that only they know, and stays as given.
 */
static bool seed_arguments_of_functions(Scaling *scaling) {
    const Model *model = scaling->model;
    Sizes sizes = scaling->common.sizes;
    int found = model->objective != NULL;
    vector_fill(model->objective ? scaling->common.columns : 0, 1, sizes.count);
    for (int s = 0; s < model->shape_count; s++) {
        const Shape *shape = model->shapes[s];
        found += shape->functions != NULL;
        for (int j = 0; shape->functions && j < shape->linked; j++)
            sizes.count[shape->link[j]] = 1;
    }
    vector_add(scaling->common.columns, UNIT_BELOW_SIZE, sizes.count, sizes.sum);
    return settle_common(scaling, 0, scaling->common.columns, false, found) > 0;
}

static int count_slopes(const Scaling *scaling, double *counts) {
    const Model *model = scaling->model;
    Options options = *scaling->options;
    options.treatment = options.treatment == TREATMENT_CONIC ? TREATMENT_CONIC : TREATMENT_SUM;
    Setting setting = {model->context, model, &options};
    double steepness = 0;
    if (ranks_lead(scaling->ranks))
        TRY(objective_steepness(model, &steepness));
    count_term(counts, log2(steepness) + UNIT_BELOW_SIZE);
    for (int i = 0; i < model->held_count && !context_is_overdue(model->context); i++) {
        TRY(block_steepness(&setting, &model->held[i], &steepness));
        count_term(counts, log2(model->held[i].weight * steepness) + UNIT_BELOW_SIZE);
    }
    return RAVINE_OK;
}

/* Collective. Where the user's functions hold all costs, they are called for their slopes. These
 * may be far smaller at the optimum, so the cost's unit is never above 1. */
static int size_costs_of_functions(Scaling *scaling) {
    if (!scaling->has_costs) {
        double counts[EXPONENTS] = {0};
        TRY(ranks_agree(scaling->ranks, count_slopes(scaling, counts)));
        take_median_term(scaling, counts);
    }
    scaling->cost_size = smaller(scaling->cost_size, UNIT_BELOW_SIZE);
    return RAVINE_OK;
}

/* Collective. */
static int find_sizes(Scaling *scaling) {
    bool has_functions = seed_arguments_of_functions(scaling);
    spread(scaling);
    find_cost_size(scaling);
    spread_from(scaling, seed_by_demand, INFINITY);
    spread_from(scaling, seed_by_limit, BAND);
    scaling->cost_size = isnan(scaling->cost_size) ? UNIT_BELOW_SIZE : scaling->cost_size;
    spread_from(scaling, seed_by_limit, BAND);
    spread_from(scaling, seed_with_one, INFINITY);
    for (int pass = 0; pass < SMOOTHING_PASSES; pass++)
        make_pass(scaling, true);
    find_cost_size(scaling);
    return has_functions ? size_costs_of_functions(scaling) : RAVINE_OK;
}

static double unit_of(double size) {
    return ldexp(1, exponent_of(size - UNIT_BELOW_SIZE));
}

static void take_units(int count, const double *size, double *unit) {
    for (int k = 0; k < count; k++)
        unit[k] = unit_of(size[k]);
}

static int allocate_units(Model *model) {
    const Sparse *master = &model->master.matrix;
    TRY(units_create(model->context, master->columns, master->rows + model->border.matrix.rows,
                     &model->units));
    for (int s = 0; s < model->shape_count; s++) {
        Shape *shape = model->shapes[s];
        units_free(&shape->units);
        if (!shape->functions)
            TRY(units_create(model->context, shape->program.matrix.columns,
                             shape->program.matrix.rows, &shape->units));
    }
    return RAVINE_OK;
}

static void store_linking(const Common *common, Model *model) {
    const double *size = common->sizes.size;
    double typical = common->columns > 0 ? 0 : UNIT_BELOW_SIZE;
    for (int j = 0; j < common->columns; j++)
        typical += size[j] / common->columns;
    model->linking_unit = unit_of(typical);
    for (int j = 0; j < common->columns; j++)
        model->units.column[j] = unit_of(fabs(size[j] - typical) < ALIKE ? typical : size[j]);
}

static void store_shape(const Scaling *scaling, const ScaledPart *part, Shape *shape) {
    Units *units = &shape->units;
    const Units *common = &scaling->model->units;
    take_units(units->columns, part->columns.size, units->column);
    take_units(units->rows, part->rows.size, units->row);
    for (int j = 0; j < shape->linked; j++)
        units->column[j] = common->column[shape->link[j]];
    units->cost =
        part->weight > 0 ? unit_of(scaling->cost_size - log2(part->weight)) : common->cost;
}

static void share_units(Ranks *ranks, Units *units) {
    ranks_broadcast(ranks, 0, &units->cost, sizeof units->cost);
    ranks_broadcast(ranks, 0, units->column,
                    ((size_t)units->columns + (size_t)units->rows) * sizeof(double));
}

/* Collective. */
static void store_units(const Scaling *scaling) {
    Model *model = scaling->model;
    const Common *common = &scaling->common;
    int rows = model->master.matrix.rows;
    if (ranks_lead(scaling->ranks)) {
        model->units.cost = unit_of(scaling->cost_size);
        store_linking(common, model);
        take_units(rows, scaling->parts[0].rows.size, model->units.row);
        take_units(model->border.matrix.rows, common->sizes.size + common->columns,
                   model->units.row + rows);
    }
    share_units(scaling->ranks, &model->units);
    ranks_broadcast(scaling->ranks, 0, &model->linking_unit, sizeof model->linking_unit);
    for (int p = 0; p < scaling->part_count; p++)
        if (scaling->shapes[p])
            store_shape(scaling, &scaling->parts[p], scaling->shapes[p]);
    for (int s = 0; s < model->shape_count; s++)
        if (model->shapes[s]->shared)
            share_units(scaling->ranks, &model->shapes[s]->units);
}

static int find_units(Scaling *scaling) {
    Model *model = scaling->model;
    scaling->common.sizes = sizes_new(&scaling->arena, scaling->common.count);
    scaling->weights = ARENA_NEW(&scaling->arena, double, model->shape_count);
    int code = arena_check(model->context, &scaling->arena);
    TRY(ranks_agree(scaling->ranks, code));
    TRY(code);
    weigh_shapes(scaling);
    code = list_parts(scaling);
    TRY(ranks_agree(scaling->ranks, code == RAVINE_OK ? allocate_units(model) : code));
    TRY(code);
    TRY(find_sizes(scaling));
    store_units(scaling);
    return RAVINE_OK;
}

int units_find(Model *model, const Options *options, Ranks *ranks) {
    int columns = model->master.matrix.columns;
    Scaling scaling = {
        .model = model,
        .options = options,
        .ranks = ranks,
        .cost_size = NAN,
        .common = {.columns = columns, .count = columns + model->border.matrix.rows}};
    int code = find_units(&scaling);
    arena_free(&scaling.arena);
    return code;
}
