/* Turns a solver's point, duals and rays into an answer. Nothing is taken on trust: each is checked
 * on the block's own data. */
#include "blocks/treatments/penalised.h"
#include "core/base/tolerances.h"
#include "core/linalg/chunk.h"
#include "core/linalg/vector.h"

#include <math.h>

/* A bound within this of the point is charged in full, without asking what is rounding. */
#define NEAR_BOUND 1e3

/* A sum of terms, with the sum of their sizes. */
typedef struct {
    double value, size;
} Sum;

static void add_term(Sum *sum, double term) {
    sum->value += term;
    sum->size += fabs(term);
}

/* Adds the terms of y in `primal` to `activity` and `largest_term`. */
static void add_own_terms(Penalised *penalised) {
    const Sparse *matrix = &penalised->block.matrix;
    double *activity = penalised->activity, *largest = penalised->largest_term;
    int linked = penalised->shape->linked;
    int count = list_nonzeros(penalised->own, penalised->primal + linked, penalised->list);
    for (int c = 0; c < count; c++) {
        int j = linked + penalised->list[c];
        double y = penalised->primal[j];
        for (int k = matrix->start[j], end = matrix->start[j + 1]; k < end; k++) {
            int i = matrix->index[k];
            activity[i] += matrix->value[k] * y;
            largest[i] = larger(largest[i], fabs(matrix->value[k] * y));
        }
    }
}

/* Raises the answer's violation and miss to the largest among these values. */
VECTORISED static void judge_values(int count, const double *value, const double *size,
                                    const double *lower, const double *upper,
                                    const double *model_one, Answer *answer) {
    double violation = answer->violation, miss = answer->miss;
#pragma omp simd reduction(max : violation, miss)
    for (int i = 0; i < count; i++) {
        double beyond = larger(lower[i] - value[i], value[i] - upper[i]);
        double reported = beyond / larger(model_one[i], fabs(size[i]));
        double judged = beyond / larger(miss_floor(1, model_one[i]), fabs(size[i]));
        violation = violation > reported ? violation : reported;
        miss = miss > judged ? miss : judged;
    }
    answer->violation = violation;
    answer->miss = miss;
}

/* How far the point's added columns move a soft row. */
static double relief(const Penalised *penalised, const SoftRow *soft, const double *point) {
    double moved = 0;
    for (int side = BELOW; side < SIDES; side++) {
        if (soft->elastic[side] >= 0)
            moved += soft->norm * point[soft->elastic[side]];
        if (soft->common[side] >= 0)
            moved += fabs(penalised->program.matrix.value[soft->common[side]]) *
                     point[penalised->common_column];
    }
    return moved;
}

static double unpaid_miss(const Penalised *penalised, const double *point) {
    const Program *block = &penalised->block;
    double worst = 0;
    for (int i = 0; i < block->matrix.rows; i++) {
        double activity = penalised->activity[i];
        double size = larger(penalised->largest_term[i],
                             miss_floor(1, penalised->model_one[block->matrix.columns + i]));
        double miss = larger(block->row_lower[i] - activity, activity - block->row_upper[i]);
        if (miss <= worst * size)
            continue;
        int s = penalised->soft_of[i];
        double paid = s < 0 ? 0 : relief(penalised, &penalised->soft[s], point);
        worst = larger(worst, (miss - paid) / larger(size, paid));
    }
    return worst;
}

double penalised_read_point(Penalised *penalised, const double *point, Answer *answer) {
    const Program *block = &penalised->block;
    int linked = penalised->shape->linked, rows = block->matrix.rows;
    vector_copy(penalised->own, point, penalised->primal + linked);
    vector_copy(rows, penalised->point_activity, penalised->activity);
    vector_copy(rows, penalised->point_term, penalised->largest_term);
    add_own_terms(penalised);
    answer->violation = answer->miss = 0;
    judge_values(penalised->own, point, point, block->lower + linked, block->upper + linked,
                 penalised->model_one + linked, answer);
    double off_bounds = answer->miss;
    judge_values(rows, penalised->activity, penalised->largest_term, block->row_lower,
                 block->row_upper, penalised->model_one + block->matrix.columns, answer);
    answer->primal = penalised->primal;
    answer->cost =
        block->constant + vector_dot(block->matrix.columns, block->cost, penalised->primal);
    answer->excess = 0;
    for (int j = penalised->own; j < penalised->program.matrix.columns; j++)
        answer->excess += larger(0, point[j]);
    if (!isfinite(answer->cost + answer->excess))
        return INFINITY;
    return answer->miss > NOISE_TOLERANCE ? larger(off_bounds, unpaid_miss(penalised, point))
                                          : answer->miss;
}

/* Joins the twins' duals to their rows'. Returns the least penalty that allows them. */
static double gather_duals(Penalised *penalised, const double *duals, Sum *constant) {
    double summed = 0, common = 0;
    vector_copy(penalised->block.matrix.rows, duals, penalised->dual);
    for (int s = 0; s < penalised->soft_count; s++) {
        const SoftRow *soft = &penalised->soft[s];
        double dual = duals[soft->row] + (soft->twin != soft->row ? duals[soft->twin] : 0);
        if (!goal_has_costs(penalised->goal)) {
            dual = clamp(dual, -1 / soft->norm, 1 / soft->norm);
            add_term(constant, fabs(dual) * soft->margin);
        }
        int entry = soft->common[dual < 0];
        if (soft->summed)
            summed = larger(summed, fabs(dual) * soft->norm);
        else if (entry >= 0)
            common += dual * penalised->program.matrix.value[entry];
        penalised->dual[soft->row] = dual;
    }
    return larger(summed, common);
}

/* Adds the rows' bounds at their duals, and takes A'dual from `reduced`. A dual that points to a
 * bound that its row lacks becomes 0. Returns the largest dual, for rows of size 1. */
static double price_rows(Penalised *penalised, Sum *constant) {
    const Program *block = &penalised->block;
    double largest = 0;
    const double *sides[SIDES] = {block->row_lower, block->row_upper};
    const Sparse by_rows = penalised->by_rows;
    Sum sum = *constant;
    int count = list_nonzeros(block->matrix.rows, penalised->dual, penalised->list);
    for (int c = 0; c < count; c++) {
        int i = penalised->list[c];
        double dual = penalised->dual[i], bound = sides[dual < 0][i];
        if (isinf(bound)) {
            penalised->dual[i] = 0;
            continue;
        }
        add_term(&sum, dual * bound);
        sparse_add_column(&by_rows, i, -dual, penalised->reduced);
        largest = larger(largest, fabs(dual) * penalised->row_size[i]);
    }
    *constant = sum;
    return largest;
}

/* Whether a reduced cost is small beside the terms that were added to get it. */
static bool has_cancelled(const Penalised *penalised, int j, double cost) {
    const Sparse *matrix = &penalised->block.matrix;
    double terms = fabs(cost);
    for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++)
        terms += fabs(matrix->value[k] * penalised->dual[matrix->index[k]]);
    return fabs(penalised->reduced[j]) <= penalised->dual_tolerance * terms;
}

static inline double noise_term(double reduced, double y, double bound) {
    return reduced * charged_side(reduced, true, y, bound, 1);
}

/* Adds the terms of the columns whose bound is near or whose reduced cost is below `noise` times
 * their size, which are nearly all. Marks the others in `doubt`, and returns whether there are any.
 */
VECTORISED static bool price_plain_columns(Penalised *penalised, double noise, Sum *constant) {
    const double *lower = penalised->block.lower, *upper = penalised->block.upper;
    const double *reduced = penalised->reduced, *y = penalised->primal,
                 *size = penalised->column_size;
    double *doubt = penalised->doubt, sum = 0, sizes = 0, doubts = 0;
    int first = penalised->shape->linked, end = penalised->block.matrix.columns;
#pragma omp simd reduction(+ : sum, sizes, doubts)
    for (int j = first; j < end; j++) {
        double low = lower[j], high = upper[j], bound = reduced[j] >= 0 ? low : high;
        double exact = reduced[j] * bound, as_zero = noise_term(reduced[j], y[j], bound);
        bool near = fabs(bound - y[j]) <= NEAR_BOUND, small = fabs(reduced[j]) <= noise * size[j];
        double term = near ? exact : small ? as_zero : 0;
        doubts += doubt[j] = (near | small) ? 0 : 1;
        sum += term;
        sizes += fabs(term);
    }
    constant->value += sum;
    constant->size += sizes;
    return doubts > 0;
}

/* Adds the least of reduced_j y_j over the bounds of each y_j; false if there is none. */
static bool price_columns(Penalised *penalised, const double *cost, double largest_dual,
                          Sum *constant) {
    const Program *block = &penalised->block;
    int count = price_plain_columns(penalised, DUAL_ROUNDING * largest_dual, constant)
                    ? list_nonzeros(block->matrix.columns, penalised->doubt, penalised->list)
                    : 0;
    for (int c = 0; c < count; c++) {
        int j = penalised->list[c];
        double reduced = penalised->reduced[j];
        double bound = reduced >= 0 ? block->lower[j] : block->upper[j];
        add_term(constant, has_cancelled(penalised, j, cost ? cost[j] : 0)
                               ? noise_term(reduced, penalised->primal[j], bound)
                               : reduced * bound);
    }
    return isfinite(constant->value);
}

/* The soft rows pay for their own misses. A basic variable's miss is worth nothing at the present
 * duals, but may be at those of the next basis, so all are priced at the largest cost or dual. */
static double price_misses(const Penalised *penalised, const double *cost, double largest_dual) {
    const Program *block = &penalised->block;
    const double *activity = penalised->activity, *y = penalised->primal;
    int linked = penalised->shape->linked;
    double missed = 0;
    for (int i = 0; i < block->matrix.rows; i++) {
        double beyond = activity[i] - clamp(activity[i], block->row_lower[i], block->row_upper[i]);
        missed += penalised->soft_of[i] < 0 ? fabs(beyond) : 0;
    }
    for (int j = linked; j < block->matrix.columns; j++)
        missed += fabs(y[j] - clamp(y[j], block->lower[j], block->upper[j]));
    return missed * larger(largest_dual, vector_max_norm(penalised->own, cost + linked));
}

bool penalised_read_cut(Penalised *penalised, const double *duals, const double *cost,
                        double constant, Answer *answer) {
    Sum sum = {constant, 0};
    answer->multiplier = gather_duals(penalised, duals, &sum);
    vector_copy(penalised->block.matrix.columns, cost, penalised->reduced);
    double largest_dual = price_rows(penalised, &sum);
    bool valid = price_columns(penalised, cost, larger(largest_dual, 1), &sum);
    answer->constant = valid ? sum.value - SUM_ROUNDING * sum.size : -INFINITY;
    answer->slope = penalised->reduced;
    answer->dual = penalised->dual;
    answer->debt = answer->miss > LEAST_SHARE ? price_misses(penalised, cost, largest_dual) : 0;
    return valid;
}

static bool any_crossed(int count, const double *lower, const double *upper) {
    for (int i = 0; i < count; i++)
        if (lower[i] > upper[i])
            return true;
    return false;
}

bool penalised_proves_empty(Penalised *penalised, const double *ray, Answer *answer) {
    const Program *block = &penalised->block;
    int rows = block->matrix.rows, columns = block->matrix.columns;
    bool crossed = any_crossed(columns, block->lower, block->upper) ||
                   any_crossed(rows, block->row_lower, block->row_upper);
    for (int i = 0; i < rows; i++)
        penalised->dual[i] = crossed || penalised->soft_of[i] >= 0 ? 0 : ray[i];
    answer->dual = penalised->dual;
    Sum sum = {0, 0};
    vector_fill(columns, 0, penalised->reduced);
    vector_fill(penalised->own, 0, penalised->primal + penalised->shape->linked);
    return crossed || (price_columns(penalised, NULL, price_rows(penalised, &sum), &sum) &&
                       sum.value > CONFLICT_TOLERANCE * sum.size);
}

/* Whether the direction in `primal` keeps every row. */
static bool ray_keeps_rows(Penalised *penalised) {
    const Program *block = &penalised->block;
    vector_fill(block->matrix.rows, 0, penalised->activity);
    vector_fill(block->matrix.rows, 0, penalised->largest_term);
    add_own_terms(penalised);
    for (int i = 0; i < block->matrix.rows; i++) {
        double activity = penalised->activity[i];
        if (fabs(activity) > RAY_TOLERANCE * penalised->largest_term[i] &&
            isfinite(activity > 0 ? block->row_upper[i] : block->row_lower[i]))
            return false;
    }
    return true;
}

void penalised_read_ray(Penalised *penalised, const double *ray, Answer *answer) {
    const Program *block = &penalised->block;
    int linked = penalised->shape->linked;
    double excess = 0, noise = DUAL_ROUNDING * vector_max_norm(penalised->own, ray);
    Sum cost = {0, 0};
    for (int j = linked; j < block->matrix.columns; j++) {
        double move = ray[j - linked];
        bool open = fabs(move) > noise && isinf(move > 0 ? block->upper[j] : block->lower[j]);
        penalised->primal[j] = open ? move : 0;
        add_term(&cost, block->cost[j] * penalised->primal[j]);
    }
    for (int j = penalised->own; j < penalised->program.matrix.columns; j++)
        excess += ray[j];
    if (!(cost.value < -RAY_TOLERANCE * cost.size))
        return;
    if (!ray_keeps_rows(penalised)) {
        answer->status = excess > 0 ? ANSWER_UNDERPRICED : answer->status;
        answer->multiplier = excess > 0 ? -cost.value / excess : 0;
        return;
    }
    vector_fill(linked, 0, penalised->primal);
    penalised->has_point = false;
    answer->primal = penalised->primal;
    answer->status = ANSWER_UNBOUNDED;
}
