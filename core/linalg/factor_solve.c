/* Solves with the factors. A sparse solve keeps a bit for each step that it must visit, which
 * orders them without a graph search. */
#include "core/linalg/factor.h"

#include "core/linalg/chunk.h"

#include <math.h>

/* Above this share of nonzeros it is cheaper to visit every step than to mark some. */
#define SPARSE_SHARE 0.25

/* The weight of the latest result in a vector's usual count. */
#define COUNT_MEMORY 0.1

enum { SPARE_ROOM = 3 };

/* One triangular solve. `inverse_pivot` is NULL for a unit diagonal. */
typedef struct {
    const Triangle *triangle;
    const Lines *lines;
    const double *inverse_pivot;
    bool forward;
} Pass;

ALWAYS_INLINE void mark(uint64_t *marks, int step) {
    marks[(unsigned)step / 64] |= bit_of(step);
}

/* Finishes entry `row` and spreads it. Returns the entries touched, or -1 if it is zero. */
ALWAYS_INLINE int visit(Pass pass, int row, double *x, uint64_t *marks) {
    double entry = x[row];
    if (!(fabs(entry) > DROP_TOLERANCE)) {
        x[row] = 0;
        return -1;
    }
    if (pass.inverse_pivot)
        x[row] = entry *= pass.inverse_pivot[row];
    const int *index = pass.lines->index, *position = pass.triangle->position;
    const double *value = pass.lines->value;
    Span span = pass.lines->span[row];
    for (int k = span.start; k < span.end; k++) {
        x[index[k]] -= entry * value[k];
        if (marks)
            mark(marks, position[index[k]]);
    }
    return span.end - span.start;
}

ALWAYS_INLINE void pass_marked(Factor *factor, Pass pass, Scattered *x) {
    uint64_t *marks = factor->marks;
    int words = (pass.triangle->length + 63) / 64, count = 0, work = words;
    for (int k = 0; k < x->count; k++)
        mark(marks, pass.triangle->position[x->index[k]]);
    for (int w = 0; w < words; w++) {
        int word = pass.forward ? w : words - 1 - w;
        while (marks[word]) {
            int bit =
                pass.forward ? __builtin_ctzll(marks[word]) : 63 - __builtin_clzll(marks[word]);
            int row = pass.triangle->order[word * 64 + bit];
            marks[word] ^= (uint64_t)1 << bit;
            int touched = visit(pass, row, x->value, marks);
            x->index[count] = row;
            count += touched >= 0;
            work += touched + STEP_WORK;
        }
    }
    x->count = count;
    factor->work += work;
}

ALWAYS_INLINE void pass_sparse(Factor *factor, Pass pass, Scattered *x) {
    if (!pass.inverse_pivot && pass.triangle->columns.used == 0)
        return;
    if (x->usual_count < SPARSE_SHARE * factor->size) {
        pass_marked(factor, pass, x);
        return;
    }
    int length = pass.triangle->length, count = 0, work = 2 * length;
    for (int s = 0; s < length; s++) {
        int row = pass.triangle->order[pass.forward ? s : length - 1 - s];
        int touched = visit(pass, row, x->value, NULL);
        x->index[count] = row;
        count += touched >= 0;
        work += touched;
    }
    work += STEP_WORK * count;
    x->count = count;
    factor->work += work;
}

static inline double line_dot(const Lines *lines, int line, const double *x) {
    double sum = 0;
    for (int k = lines->span[line].start, end = lines->span[line].end; k < end; k++)
        sum += lines->value[k] * x[lines->index[k]];
    return sum;
}

static inline void line_add(const Lines *lines, int line, double factor, double *x) {
    for (int k = lines->span[line].start, end = lines->span[line].end; k < end; k++)
        x[lines->index[k]] += factor * lines->value[k];
}

static void count_dense_solve(Factor *factor) {
    factor->work += 2.0 * factor->size + factor->lower.columns.used + factor->upper.columns.used +
                    factor->etas.used;
    factor->drag += factor->added;
}

void factor_solve_dense(Factor *factor, double *x) {
    const Triangle *lower = &factor->lower, *upper = &factor->upper;
    for (int s = 0; s < lower->length; s++)
        line_add(&lower->columns, lower->order[s], -x[lower->order[s]], x);
    for (int e = 0; e < factor->eta_count; e++)
        x[factor->eta_row[e]] += line_dot(&factor->etas, e, x);
    for (int s = upper->length - 1; s >= 0; s--) {
        int row = upper->order[s];
        x[row] *= factor->inverse_pivot[row];
        line_add(&upper->columns, row, -x[row], x);
    }
    count_dense_solve(factor);
}

void factor_solve_transposed_dense(Factor *factor, double *x) {
    const Triangle *lower = &factor->lower, *upper = &factor->upper;
    for (int s = 0; s < upper->length; s++) {
        int row = upper->order[s];
        x[row] = (x[row] - line_dot(&upper->columns, row, x)) * factor->inverse_pivot[row];
    }
    for (int e = factor->eta_count - 1; e >= 0; e--)
        line_add(&factor->etas, e, x[factor->eta_row[e]], x);
    for (int s = lower->length - 1; s >= 0; s--)
        x[lower->order[s]] -= line_dot(&lower->columns, lower->order[s], x);
    count_dense_solve(factor);
}

static void pack(const Scattered *x, Scattered *packed) {
    packed->count = x->count;
    for (int k = 0, count = x->count; k < count; k++) {
        packed->index[k] = x->index[k];
        packed->value[k] = x->value[x->index[k]];
    }
}

static void finish_solve(Factor *factor, Scattered *x, double eta_work) {
    x->usual_count += COUNT_MEMORY * (x->count - x->usual_count);
    factor->work += eta_work;
    factor->drag += eta_work + (double)factor->added * x->count / factor->size;
}

/* Returns the work done. An eta is passed over if its print shows that it reads only zeros. */
static int apply_etas(const Factor *factor, Scattered *x) {
    uint64_t print = x->count > 64 ? UINT64_MAX : 0;
    int work = factor->eta_count;
    for (int k = 0; k < x->count && x->count <= 64; k++)
        print |= bit_of(x->index[k]);
    for (int e = 0; e < factor->eta_count; e++) {
        if (!(factor->eta_print[e] & print))
            continue;
        int row = factor->eta_row[e];
        double sum = line_dot(&factor->etas, e, x->value), old = x->value[row];
        work += STEP_WORK + factor->etas.span[e].end - factor->etas.span[e].start;
        if (fabs(sum) <= DROP_TOLERANCE) /* a sum of traces could cancel the trace below */
            continue;
        x->index[x->count] = row;
        x->count += old == 0;
        x->value[row] = old + sum + SCATTERED_TRACE;
        print |= bit_of(row);
    }
    return work;
}

void factor_solve(Factor *factor, Scattered *x, bool entering) {
    pass_sparse(factor, (Pass){&factor->lower, &factor->lower.columns, NULL, true}, x);
    int eta_work = apply_etas(factor, x);
    if (entering)
        pack(x, &factor->spike);
    pass_sparse(factor,
                (Pass){&factor->upper, &factor->upper.columns, factor->inverse_pivot, false}, x);
    finish_solve(factor, x, eta_work);
}

/* Lists, in the order of their steps, the wanted rows and all on which U makes them depend. */
static int list_needed(Factor *factor, const Scattered *wanted, int *list) {
    const Triangle *upper = &factor->upper;
    uint64_t *marks = factor->marks;
    int words = (upper->length + 63) / 64, count = 0, entries = 0;
    for (int k = 0; k < wanted->count; k++)
        mark(marks, upper->position[wanted->index[k]]);
    for (int word = 0; word < words; word++) {
        while (marks[word]) {
            int row = list[count++] = upper->order[word * 64 + pop_bit(&marks[word])];
            Span span = upper->rows.span[row];
            for (int k = span.start; k < span.end; k++)
                mark(marks, upper->position[upper->rows.index[k]]);
            entries += span.end - span.start;
        }
    }
    factor->work += words + 2.0 * (entries + STEP_WORK * count);
    return count;
}

void factor_solve_partly(Factor *factor, Scattered *x, const Scattered *wanted) {
    pass_sparse(factor, (Pass){&factor->lower, &factor->lower.columns, NULL, true}, x);
    int eta_work = apply_etas(factor, x), count = x->count;
    for (int c = list_needed(factor, wanted, factor->queue) - 1; c >= 0; c--) {
        int row = x->index[count] = factor->queue[c];
        double old = x->value[row], sum = old - line_dot(&factor->upper.rows, row, x->value);
        x->value[row] = sum * factor->inverse_pivot[row];
        count += (old == 0) & (sum != 0);
    }
    x->count = count;
    finish_solve(factor, x, eta_work);
}

static int transpose(Factor *factor) {
    Triangle *lower = &factor->lower, *upper = &factor->upper;
    TRY(lines_transpose(factor->context, &lower->columns, factor->size, 0, &lower->rows));
    TRY(lines_transpose(factor->context, &upper->columns, factor->size, SPARE_ROOM, &upper->rows));
    factor->transposed = true;
    factor->work += 2.0 * (2 * factor->size + lower->columns.used + upper->columns.used);
    return RAVINE_OK;
}

int factor_inverse_row(Factor *factor, int row, Scattered *x) {
    const Lines *etas = &factor->etas;
    if (!factor->transposed)
        TRY(transpose(factor));
    scattered_clear(x);
    x->index[x->count++] = row;
    x->value[row] = 1;
    pass_sparse(factor, (Pass){&factor->upper, &factor->upper.rows, factor->inverse_pivot, true},
                x);
    pack(x, &factor->eta);
    for (int e = factor->eta_count - 1; e >= 0; e--) {
        double entry = x->value[factor->eta_row[e]];
        if (fabs(entry) > DROP_TOLERANCE)
            scattered_add(x, entry, etas->index, etas->value, etas->span[e].start,
                          etas->span[e].end);
    }
    pass_sparse(factor, (Pass){&factor->lower, &factor->lower.rows, NULL, false}, x);
    finish_solve(factor, x, factor->eta_count);
    return RAVINE_OK;
}
