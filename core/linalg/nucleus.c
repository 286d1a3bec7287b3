/* Gaussian elimination with Markowitz's rule and threshold pivoting, after Suhl and Suhl. */
#include "core/linalg/nucleus.h"

#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* KLU takes over once fill has grown the entries that are left by this factor. */
#define FILL_FOR_KLU 1.1

/* From this density on, vectorised dense elimination is faster. */
#define DENSE_SHARE 0.3

enum { LINES_SEARCHED = 4, SPARE_ROOM = 4, LINE_WORK = 20 };

typedef struct {
    int row, column;
    double merit; /* Markowitz's bound on the fill */
} PivotChoice;

static Buckets buckets_new(Arena *arena, int lines, int longest) {
    return (Buckets){ARENA_NEW(arena, int, longest + 1), ARENA_NEW(arena, int, lines),
                     ARENA_NEW(arena, int, lines)};
}

Nucleus *nucleus_new(Arena *arena, int rows, int columns) {
    Nucleus *nucleus = ARENA_NEW(arena, Nucleus, 1);
    if (nucleus)
        *nucleus = (Nucleus){.columns.span = ARENA_NEW(arena, Span, columns),
                             .done.span = ARENA_NEW(arena, Span, columns),
                             .rows.span = ARENA_NEW(arena, Span, rows),
                             .column_buckets = buckets_new(arena, columns, rows),
                             .row_buckets = buckets_new(arena, rows, columns),
                             .largest = ARENA_NEW(arena, double, columns),
                             .multiplier = ARENA_NEW(arena, double, rows),
                             .unmet = ARENA_NEW(arena, unsigned char, rows)};
    return nucleus;
}

void nucleus_free(Nucleus *nucleus) {
    if (!nucleus)
        return;
    lines_free(&nucleus->columns);
    lines_free(&nucleus->done);
    lines_free(&nucleus->rows);
    free(nucleus->dense);
}

static int length(const Lines *lines, int line) {
    return lines->span[line].end - lines->span[line].start;
}

static void enlist(Buckets *buckets, const Lines *lines, int line) {
    int count = length(lines, line), next = buckets->first[count];
    buckets->next[line] = next;
    buckets->previous[line] = -1;
    buckets->first[count] = line;
    if (next >= 0)
        buckets->previous[next] = line;
}

/* Must come before the line's length changes. */
static void delist(Buckets *buckets, const Lines *lines, int line) {
    int next = buckets->next[line], previous = buckets->previous[line];
    *(previous >= 0 ? &buckets->next[previous] : &buckets->first[length(lines, line)]) = next;
    if (next >= 0)
        buckets->previous[next] = previous;
}

static int load_column(Factor *factor, const Sparse *matrix, int column) {
    Nucleus *nucleus = factor->nucleus;
    Lines *live = &nucleus->columns, *done = &nucleus->done;
    int j = factor->waiting[column], room = matrix->start[j + 1] - matrix->start[j] + SPARE_ROOM;
    TRY(lines_reserve(factor->context, live, room));
    TRY(lines_reserve(factor->context, done, room));
    live->span[column] = (Span){live->used, live->used, live->used + room};
    done->span[column] = (Span){done->used, done->used, done->used + room};
    live->used += room;
    done->used += room;
    for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++) {
        int i = matrix->index[k];
        if (factor->basic[i] < 0) {
            lines_append(live, column, i, matrix->value[k]);
            lines_append(&nucleus->rows, i, column, 0);
        } else {
            lines_append(done, column, i, matrix->value[k]);
        }
    }
    nucleus->largest[column] = -1;
    nucleus->entries += length(live, column);
    enlist(&nucleus->column_buckets, live, column);
    return RAVINE_OK;
}

static int load(Factor *factor, const Sparse *matrix, int count) {
    Nucleus *nucleus = factor->nucleus;
    Lines *rows = &nucleus->rows;
    int open = 0;
    nucleus->columns.used = nucleus->done.used = rows->used = 0;
    nucleus->entries = 0;
    for (int i = 0; i < factor->size; i++) {
        factor->queue[open] = i;
        open += factor->basic[i] < 0;
    }
    nucleus->column_count = nucleus->live_columns = count;
    nucleus->live_rows = open;
    memset(nucleus->column_buckets.first, -1, ((size_t)open + 1) * sizeof(int));
    memset(nucleus->row_buckets.first, -1, ((size_t)count + 1) * sizeof(int));
    for (int r = 0; r < open; r++) {
        int room = factor->row_count[factor->queue[r]] + SPARE_ROOM;
        TRY(lines_reserve(factor->context, rows, room));
        rows->span[factor->queue[r]] = (Span){rows->used, rows->used, rows->used + room};
        rows->used += room;
    }
    for (int c = 0; c < count; c++)
        TRY(load_column(factor, matrix, c));
    for (int r = 0; r < open; r++)
        enlist(&nucleus->row_buckets, rows, factor->queue[r]);
    return RAVINE_OK;
}

static double least_pivot(Nucleus *nucleus, int column) {
    const Lines *live = &nucleus->columns;
    if (nucleus->largest[column] < 0)
        nucleus->largest[column] =
            vector_max_norm(length(live, column), live->value + live->span[column].start);
    return larger(PIVOT_THRESHOLD * nucleus->largest[column], SINGULAR_PIVOT);
}

static void search_column(Nucleus *nucleus, int column, PivotChoice *best) {
    const Lines *live = &nucleus->columns;
    double least = least_pivot(nucleus, column), others = length(live, column) - 1;
    for (int k = live->span[column].start; k < live->span[column].end; k++) {
        double merit = others * (length(&nucleus->rows, live->index[k]) - 1);
        if (merit < best->merit && fabs(live->value[k]) >= least)
            *best = (PivotChoice){live->index[k], column, merit};
    }
}

static void search_row(Nucleus *nucleus, int row, PivotChoice *best) {
    const Lines *live = &nucleus->columns, *rows = &nucleus->rows;
    double others = length(rows, row) - 1;
    for (int k = rows->span[row].start; k < rows->span[row].end; k++) {
        int column = rows->index[k];
        double merit = others * (length(live, column) - 1);
        if (merit < best->merit &&
            fabs(live->value[lines_find(live, column, row)]) >= least_pivot(nucleus, column))
            *best = (PivotChoice){row, column, merit};
    }
}

/* Searches the shortest lines. The row is -1 if all that is left counts as zero. */
static PivotChoice choose_pivot(Nucleus *nucleus) {
    const Buckets *columns = &nucleus->column_buckets, *rows = &nucleus->row_buckets;
    PivotChoice best = {-1, -1, INFINITY};
    int searched = 0;
    for (int count = 1; count <= nucleus->live_rows; count++) {
        double ideal = (double)(count - 1) * (count - 1);
        for (int c = columns->first[count]; c >= 0; c = columns->next[c]) {
            search_column(nucleus, c, &best);
            if (best.row >= 0 && (++searched >= LINES_SEARCHED || best.merit <= ideal))
                return best;
        }
        for (int i = count <= nucleus->live_columns ? rows->first[count] : -1; i >= 0;
             i = rows->next[i]) {
            search_row(nucleus, i, &best);
            if (best.row >= 0 && (++searched >= LINES_SEARCHED || best.merit <= ideal))
                return best;
        }
    }
    return best;
}

void nucleus_number_rows(const Factor *factor, int *row, int *place) {
    for (int i = 0, count = 0; count < factor->nucleus->live_rows; i++) {
        row[count] = i;
        place[i] = count;
        count += factor->basic[i] < 0;
    }
}

int nucleus_open_column(Factor *factor, int column, int extra) {
    const Lines *done = &factor->nucleus->done;
    TRY(lines_reserve(factor->context, &factor->lower.columns, extra));
    TRY(lines_reserve(factor->context, &factor->upper.columns, length(done, column) + extra));
    for (int k = done->span[column].start; k < done->span[column].end; k++)
        lines_put(&factor->upper.columns, done->index[k], done->value[k]);
    return RAVINE_OK;
}

/* Moves the pivot column to the triangles, and takes its rows out of their buckets. */
static int retire_column(Factor *factor, int row, int column) {
    Nucleus *nucleus = factor->nucleus;
    const Lines *live = &nucleus->columns;
    int lower_start = factor->lower.columns.used, upper_start = factor->upper.columns.used;
    double pivot = live->value[lines_find(live, column, row)];
    TRY(nucleus_open_column(factor, column, length(live, column)));
    delist(&nucleus->column_buckets, live, column);
    for (int k = live->span[column].start; k < live->span[column].end; k++) {
        int i = live->index[k];
        delist(&nucleus->row_buckets, &nucleus->rows, i);
        lines_remove(&nucleus->rows, i, column);
        if (i != row)
            lines_put(&factor->lower.columns, i, live->value[k] / pivot);
    }
    factor_add_step(factor, row, factor->waiting[column], pivot, lower_start, upper_start);
    factor->waiting[column] = -1;
    nucleus->entries -= length(live, column);
    nucleus->live_columns--;
    nucleus->live_rows--;
    return RAVINE_OK;
}

/* Subtracts `entry` times the multipliers of pivot row `row` from a column. */
static int subtract_multipliers(Factor *factor, int row, int column, double entry) {
    Nucleus *nucleus = factor->nucleus;
    Lines *live = &nucleus->columns;
    const Lines *lower = &factor->lower.columns;
    int fill = length(lower, row);
    for (int k = live->span[column].start, end = live->span[column].end; k < end; k++) {
        int i = live->index[k];
        live->value[k] -= entry * nucleus->multiplier[i];
        fill -= nucleus->unmet[i];
        nucleus->unmet[i] = 0;
    }
    TRY(lines_widen(factor->context, live, column, fill));
    nucleus->entries += fill;
    for (int k = lower->span[row].start, end = lower->span[row].end; k < end; k++) {
        int i = lower->index[k];
        if (nucleus->unmet[i]) {
            TRY(lines_widen(factor->context, &nucleus->rows, i, 1));
            lines_append(&nucleus->rows, i, column, 0);
            lines_append(live, column, i, -entry * lower->value[k]);
        }
        nucleus->unmet[i] = 1;
    }
    factor->work += 2 * (length(live, column) + length(lower, row));
    return RAVINE_OK;
}

static int update_column(Factor *factor, int row, int column) {
    Nucleus *nucleus = factor->nucleus;
    Lines *live = &nucleus->columns;
    double entry = live->value[lines_find(live, column, row)];
    delist(&nucleus->column_buckets, live, column);
    lines_remove(live, column, row);
    nucleus->entries--;
    TRY(lines_widen(factor->context, &nucleus->done, column, 1));
    lines_append(&nucleus->done, column, row, entry);
    if (entry != 0 && length(&factor->lower.columns, row) > 0)
        TRY(subtract_multipliers(factor, row, column, entry));
    nucleus->largest[column] = -1;
    enlist(&nucleus->column_buckets, live, column);
    factor->work += LINE_WORK;
    return RAVINE_OK;
}

static int eliminate(Factor *factor, int row, int column) {
    Nucleus *nucleus = factor->nucleus;
    const Lines *lower = &factor->lower.columns, *rows = &nucleus->rows;
    TRY(retire_column(factor, row, column));
    Span multipliers = lower->span[row];
    for (int k = multipliers.start; k < multipliers.end; k++) {
        nucleus->multiplier[lower->index[k]] = lower->value[k];
        nucleus->unmet[lower->index[k]] = 1;
    }
    int code = RAVINE_OK;
    for (int k = rows->span[row].start; k < rows->span[row].end && code == RAVINE_OK; k++)
        code = update_column(factor, row, rows->index[k]);
    for (int k = multipliers.start; k < multipliers.end; k++) {
        nucleus->multiplier[lower->index[k]] = 0;
        nucleus->unmet[lower->index[k]] = 0;
        enlist(&nucleus->row_buckets, rows, lower->index[k]);
    }
    return code;
}

int nucleus_factorise(Factor *factor, const Sparse *matrix, int count) {
    Nucleus *nucleus = factor->nucleus;
    TRY(load(factor, matrix, count));
    bool klu_fits = nucleus->live_rows == count, finished = false;
    double fewest = INFINITY;
    while (nucleus->entries > 0 && !finished) {
        double entries = (double)nucleus->entries;
        fewest = smaller(fewest, entries);
        if (nucleus->column_buckets.first[1] < 0 &&
            entries > DENSE_SHARE * nucleus->live_rows * nucleus->live_columns)
            return nucleus_finish_dense(factor);
        if (klu_fits && nucleus->live_rows >= factor->rows_for_klu &&
            entries > FILL_FOR_KLU * fewest) {
            TRY(nucleus_finish_with_klu(factor, &finished));
            klu_fits = false;
            continue;
        }
        PivotChoice choice = choose_pivot(nucleus);
        if (choice.row < 0)
            break;
        TRY(eliminate(factor, choice.row, choice.column));
    }
    return RAVINE_OK;
}
