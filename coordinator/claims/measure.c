/* Works out a solution's cost, violation and dual bound. */
#include "coordinator/claims/measure.h"

#include "blocks/model/loader.h"
#include "coordinator/task/solution.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

/* A mean of many cuts' duals has the rounding of the steepest, so the floor is wider than a cut's.
 */
#define MEAN_DUAL_ROUNDING (10 * DUAL_ROUNDING)

/* Sums over all ranks, then maxima. DRIFT has a direction's misses that are more than rounding. */
enum { COST, COST_TERMS, BOUND, BOUND_TERMS, DEBT, DRIFT, CHARGES, SUMS };
enum { VIOLATION, MISS, CROSSED, PRICE, PEAKS };

/* Sums of terms, with the sums of their sizes, and the largest term of each. */
typedef struct {
    double *sum, *size, *largest;
} Sums;

typedef struct {
    const Model *model;
    const Solution *solution;
    Status status; /* STATUS_INFEASIBLE for a ray, STATUS_UNBOUNDED for a direction, or any other */
    double sums[SUMS], peaks[PEAKS];
    Sums reduced, linking_rows, rows; /* of x; of the model; of the part in hand */
    double *zeros;
    Arena arena;
} Measure;

/* The master, or a block. */
typedef struct {
    const Program *program;
    const Sparse *border;
    const Units *units;
    const Shape *shape; /* NULL for the master */
    BlockSolution numbers;
    double weight, dual_weight;
    double price; /* its largest dual or slope, for a natural unit */
} MeasuredPart;

/* A row's activity or a column's value, with the dual or reduced cost that goes with it. */
typedef struct {
    double value, largest, size;
    double dual, dual_terms;
    double lower, upper, unit;
} MeasuredLine;

static void add_term(Sums sums, int position, double term) {
    sums.sum[position] += term;
    sums.size[position] += fabs(term);
    sums.largest[position] = larger(sums.largest[position], fabs(term));
}

static void add_to(Measure *measure, int figure, double term) {
    measure->sums[figure] += term;
    measure->sums[figure + 1] += fabs(term);
}

static void raise_peak(Measure *measure, int peak, double value) {
    measure->peaks[peak] = isnan(value) ? INFINITY : larger(measure->peaks[peak], value);
}

static void judge_value(Measure *measure, MeasuredLine line) {
    bool is_direction = measure->status == STATUS_UNBOUNDED;
    double lower = is_direction && isfinite(line.lower) ? 0 : line.lower;
    double upper = is_direction && isfinite(line.upper) ? 0 : line.upper;
    double beyond = larger(lower - line.value, line.value - upper);
    raise_peak(measure, CROSSED, line.lower > line.upper);
    if (beyond <= (is_direction ? RAY_TOLERANCE * line.size : 0))
        return;
    raise_peak(measure, VIOLATION, beyond / larger(line.largest, 1));
    raise_peak(measure, MISS, beyond / larger(line.largest, line.unit));
    measure->sums[DEBT] += fabs(line.dual) * beyond;
    measure->sums[DRIFT] += beyond / line.unit;
}

static void close_line(Measure *measure, double price, MeasuredLine line) {
    judge_value(measure, line);
    if (line.dual == 0)
        return;
    double side = line.dual > 0 ? line.lower : line.upper;
    double way = measure->status == STATUS_INFEASIBLE ? REMOTE_BOUND * line.unit : line.unit;
    bool is_rounding = fabs(line.dual) <= larger(DUAL_TOLERANCE * line.dual_terms,
                                                 MEAN_DUAL_ROUNDING * price / line.unit);
    double charged = charged_side(line.dual, is_rounding, line.value, side, way);
    add_to(measure, BOUND, line.dual * charged);
    measure->sums[CHARGES] += charged != side ? line.dual * (line.value - charged) : 0;
}

static void close_rows(Measure *measure, const MeasuredPart *part, const Program *rows,
                       Sums activity, const double *duals, const double *unit) {
    for (int i = 0; i < rows->matrix.rows; i++)
        close_line(measure, part->price,
                   (MeasuredLine){activity.sum[i], activity.largest[i], activity.size[i],
                                  part->dual_weight * duals[i], 0, rows->row_lower[i],
                                  rows->row_upper[i], unit[i]});
}

static void close_column(Measure *measure, const MeasuredPart *part, int j, double reduced,
                         double terms) {
    double z = part->numbers.primal[j];
    close_line(measure, part->price,
               (MeasuredLine){z, fabs(z), fabs(z), reduced, terms, part->program->lower[j],
                              part->program->upper[j], part->units->column[j]});
}

static double column_terms(const Sparse *matrix, int j, const double *z, double *size) {
    double sum = 0;
    for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++) {
        sum += matrix->value[k] * z[matrix->index[k]];
        *size += fabs(matrix->value[k] * z[matrix->index[k]]);
    }
    return sum;
}

/* Returns the slope of the objective's tangent at the dual point, which is what the duals price. */
static double add_objective(Measure *measure, const MeasuredPart *part, int j, double *terms) {
    const Program *program = part->program;
    double z = part->numbers.primal[j], size = 0;
    add_to(measure, COST, part->weight * program->cost[j] * z);
    *terms = fabs(part->weight * program->cost[j]);
    if (!program_is_quadratic(program) || part->weight == 0)
        return part->weight * program->cost[j];
    double curve = column_terms(&program->hessian, j, part->numbers.primal, &size);
    if (measure->status == STATUS_UNBOUNDED)
        judge_value(measure, (MeasuredLine){curve, size, size,
                                            .unit = part->units->cost / part->units->column[j]});
    else
        add_to(measure, COST, part->weight * z * curve / 2);
    size = 0;
    double slope = column_terms(&program->hessian, j, part->numbers.dual_point, &size);
    add_to(measure, BOUND, -part->weight * part->numbers.dual_point[j] * slope / 2);
    *terms += part->weight * size;
    return part->weight * (program->cost[j] + slope);
}

/* Adds the column's terms to its rows, and returns their price. */
static double add_entries(const Sparse *matrix, int j, double z, const double *duals, double weight,
                          Sums rows, double *terms) {
    if (j >= matrix->columns)
        return 0;
    for (int k = matrix->start[j]; k < matrix->start[j + 1] && z != 0; k++)
        add_term(rows, matrix->index[k], matrix->value[k] * z);
    double size = 0, price = column_terms(matrix, j, duals, &size);
    *terms += weight * size;
    return weight * price;
}

static const double *or_zeros(const Measure *measure, const double *numbers) {
    return numbers ? numbers : measure->zeros;
}

static void measure_column(Measure *measure, const MeasuredPart *part, int j) {
    const double *border_dual = or_zeros(measure, measure->solution->border_dual);
    double z = part->numbers.primal[j], terms, reduced = add_objective(measure, part, j, &terms);
    reduced -= add_entries(&part->program->matrix, j, z, part->numbers.dual, part->dual_weight,
                           measure->rows, &terms);
    reduced -= add_entries(part->border, j, z, border_dual, 1, measure->linking_rows, &terms);
    if (part->shape && j >= part->shape->linked) {
        close_column(measure, part, j, reduced, terms);
        return;
    }
    int linking = part->shape ? part->shape->link[j] : j;
    measure->reduced.sum[linking] += reduced;
    measure->reduced.size[linking] += terms;
}

static double largest_price(int count, const double *duals, const double *unit) {
    double largest = 0;
    for (int i = 0; i < count; i++)
        largest = larger(largest, fabs(duals[i]) * unit[i]);
    return largest;
}

static void complete_part(const Measure *measure, double linking_price, MeasuredPart *part) {
    BlockSolution *numbers = &part->numbers;
    const Sparse *hessian = &part->program->hessian;
    numbers->primal = numbers->primal ? numbers->primal : measure->zeros;
    numbers->dual = numbers->dual ? numbers->dual : measure->zeros;
    numbers->dual_point = numbers->dual_point ? numbers->dual_point : measure->zeros;
    part->weight = measure->status == STATUS_INFEASIBLE ? 0 : part->weight;
    part->price =
        larger(larger(linking_price,
                      measure->status == STATUS_INFEASIBLE ? 0 : measure->model->units.cost),
               part->dual_weight *
                   largest_price(part->program->matrix.rows, numbers->dual, part->units->row));
    for (int j = 0; j < hessian->columns; j++) {
        double size = 0;
        column_terms(hessian, j, numbers->dual_point, &size);
        part->price = larger(part->price, part->weight * size * part->units->column[j]);
    }
}

static void measure_part(Measure *measure, const MeasuredPart *part) {
    const Program *program = part->program;
    vector_fill(program->matrix.rows, 0, measure->rows.sum);
    vector_fill(program->matrix.rows, 0, measure->rows.size);
    vector_fill(program->matrix.rows, 0, measure->rows.largest);
    if (measure->status != STATUS_UNBOUNDED) {
        add_to(measure, COST, part->weight * program->constant);
        add_to(measure, BOUND, part->weight * program->constant);
    }
    raise_peak(measure, PRICE, part->price);
    for (int j = 0; j < program->matrix.columns; j++)
        measure_column(measure, part, j);
    close_rows(measure, part, program, measure->rows, part->numbers.dual, part->units->row);
}

static int measure_blocks(Measure *measure, double linking_price) {
    const Model *model = measure->model;
    const BlockSolution *numbers = measure->solution->blocks;
    Loader loader = {0};
    int code = RAVINE_OK;
    for (int i = 0; i < model->held_count && code == RAVINE_OK; i++) {
        const Block *block = &model->held[i];
        const Shape *shape = block->shape;
        MeasuredPart part = {.border = &shape->border,
                             .units = &shape->units,
                             .shape = shape,
                             .numbers = numbers ? numbers[i] : (BlockSolution){0},
                             .weight = block->weight,
                             .dual_weight = dual_weight(block)};
        if ((code = loader_load(&loader, model, block, &part.program)) != RAVINE_OK)
            break;
        complete_part(measure, linking_price, &part);
        measure_part(measure, &part);
    }
    loader_free(&loader);
    return code;
}

static Sums take_sums(Arena *arena, int count) {
    double *numbers = arena_allocate(arena, count, 3 * sizeof(double));
    return numbers ? (Sums){numbers, numbers + count, numbers + 2 * (ptrdiff_t)count} : (Sums){0};
}

static int allocate_sums(Measure *measure) {
    const Model *model = measure->model;
    measure->zeros = ARENA_NEW(&measure->arena, double, largest_dimension(model));
    measure->rows = take_sums(&measure->arena, largest_dimension(model));
    measure->reduced = take_sums(&measure->arena, model->master.matrix.columns);
    measure->linking_rows = take_sums(&measure->arena, model->border.matrix.rows);
    return arena_check(model->context, &measure->arena);
}

/* Collective. */
static void combine_blocks(Measure *measure, Ranks *ranks) {
    int rows = measure->model->border.matrix.rows;
    ranks_combine(ranks, COMBINE_SUM, measure->sums, SUMS);
    ranks_combine(ranks, COMBINE_MAX, measure->peaks, PEAKS);
    ranks_combine(ranks, COMBINE_SUM, measure->reduced.sum,
                  2 * measure->model->master.matrix.columns);
    ranks_combine(ranks, COMBINE_SUM, measure->linking_rows.sum, 2 * rows);
    ranks_combine(ranks, COMBINE_MAX, measure->linking_rows.largest, rows);
}

/* Collective. Every rank ends with rank 0's figures, since processors may round differently. */
static int measure_all(Measure *measure, Ranks *ranks) {
    const Model *model = measure->model;
    int code = allocate_sums(measure);
    TRY(ranks_agree(ranks, code));
    TRY(code);
    const double *border_dual = or_zeros(measure, measure->solution->border_dual);
    const double *border_unit = model->units.row + model->master.matrix.rows;
    double linking_price = largest_price(model->border.matrix.rows, border_dual, border_unit);
    TRY(ranks_agree(ranks, measure_blocks(measure, linking_price)));
    combine_blocks(measure, ranks);
    MeasuredPart master = {&model->master, &model->border.matrix,
                           &model->units,  .numbers = measure->solution->master,
                           .weight = 1,    .dual_weight = 1};
    complete_part(measure, larger(linking_price, measure->peaks[PRICE]), &master);
    measure_part(measure, &master);
    for (int j = 0; j < model->master.matrix.columns; j++)
        close_column(measure, &master, j, measure->reduced.sum[j], measure->reduced.size[j]);
    close_rows(measure, &master, &model->border, measure->linking_rows, border_dual, border_unit);
    ranks_broadcast(ranks, 0, measure->sums, sizeof measure->sums);
    ranks_broadcast(ranks, 0, measure->peaks, sizeof measure->peaks);
    return RAVINE_OK;
}

static double proved_bound(const Measure *measure) {
    double bound = measure->sums[BOUND] - SUM_ROUNDING * measure->sums[BOUND_TERMS];
    bool is_void = measure->status != STATUS_INFEASIBLE &&
                   is_overcharged(measure->sums[CHARGES], bound, measure->model->units.cost);
    return isfinite(bound) && !is_void ? bound : -INFINITY;
}

int measure_point(const Model *model, Ranks *ranks, const Solution *solution, Figures *figures) {
    bool values, duals;
    solution_contents(model, ranks, solution, &values, &duals);
    Measure measure = {model, solution, .status = STATUS_UNSOLVED};
    int code = measure_all(&measure, ranks);
    arena_free(&measure.arena);
    *figures = (Figures){.cost = values ? measure.sums[COST] : NAN,
                         .violation = values ? measure.peaks[VIOLATION] : NAN,
                         .miss = values ? measure.peaks[MISS] : NAN,
                         .debt = measure.sums[DEBT],
                         .bound = duals ? proved_bound(&measure) : NAN};
    return code;
}

int measure_proof(const Model *model, Ranks *ranks, const Solution *solution, Status status,
                  bool *holds) {
    Measure measure = {model, solution, .status = status};
    int code = measure_all(&measure, ranks);
    arena_free(&measure.arena);
    const double *sums = measure.sums;
    if (status == STATUS_INFEASIBLE)
        *holds = measure.peaks[CROSSED] > 0 ||
                 proved_bound(&measure) > CONFLICT_TOLERANCE * sums[BOUND_TERMS];
    else
        *holds = -sums[COST] > larger(RAY_TOLERANCE * sums[COST_TERMS],
                                      sums[DRIFT] * model->units.cost / FEASIBILITY_TOLERANCE);
    return code;
}
