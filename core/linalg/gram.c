/* Keeps a factor of SS' + shift I as the choice of rows and columns changes. */
#include "core/linalg/gram.h"

#include "core/base/memory.h"
#include "core/linalg/cholesky.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

enum {
    DENSE_LENGTH = 200, /* a dense column is longer than this, */
    DENSE_RATIO = 10,   /* and this many times the mean */
    PIECE_LENGTH = 16,
    MOST_CHANGES = 200, /* between factorisations, as each change adds rounding and fill */
    MOST_RAISES = 8
};
static const double SHIFT_RAISE = 100;

struct Gram {
    int rows;       /* the caller's; the rest tie the pieces of dense columns together */
    Sparse matrix;  /* in pieces, with its rows in the factor's order */
    Sparse by_rows; /* its transpose */
    Sparse part;    /* room for any submatrix */
    int *place;     /* of each row in that order */
    int *source;    /* the caller's column of each piece */
    bool *row_in, *column_in, *row_wanted;
    double *dense;
    Cholesky *cholesky;
    double shift, used_shift; /* the first is 0 while there is no factor */
    int changes;
    double work;
    Arena arena;
};

static int piece_count(const Sparse *matrix, int column) {
    int length = matrix->start[column + 1] - matrix->start[column];
    bool dense = length > DENSE_LENGTH &&
                 length > (double)DENSE_RATIO * sparse_count(matrix) / matrix->columns;
    return dense ? (length + PIECE_LENGTH - 1) / PIECE_LENGTH : 1;
}

/* A dense column would fill the factor. Cut in t pieces, each times sqrt(t) and tied to the next by
 * a new row, it leaves the same Schur complement on the old rows (Vanderbei's splitting). */
static int split(Context *context, Gram *gram, const Sparse *matrix, Entries *entries) {
    int first = 0, tie = matrix->rows;
    for (int j = 0; j < matrix->columns; j++) {
        int pieces = piece_count(matrix, j);
        double factor = sqrt(pieces);
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++) {
            int piece = pieces > 1 ? (k - matrix->start[j]) / PIECE_LENGTH : 0;
            TRY(entries_add(context, entries, matrix->index[k], first + piece,
                            factor * matrix->value[k]));
        }
        for (int piece = 1; piece < pieces; piece++, tie++) {
            TRY(entries_add(context, entries, tie, first + piece - 1, factor));
            TRY(entries_add(context, entries, tie, first + piece, -factor));
        }
        while (pieces-- > 0)
            gram->source[first++] = j;
    }
    return RAVINE_OK;
}

static int build(Context *context, Gram *gram, const Sparse *matrix, Entries *entries) {
    int columns = 0;
    for (int j = 0; j < matrix->columns; j++)
        columns += piece_count(matrix, j);
    int rows = matrix->rows + columns - matrix->columns;
    gram->rows = matrix->rows;
    gram->place = ARENA_NEW(&gram->arena, int, rows);
    gram->source = ARENA_NEW(&gram->arena, int, columns);
    gram->row_in = ARENA_NEW(&gram->arena, bool, rows);
    gram->row_wanted = ARENA_NEW(&gram->arena, bool, rows);
    gram->column_in = ARENA_NEW(&gram->arena, bool, columns);
    gram->dense = ARENA_NEW(&gram->arena, double, rows);
    TRY(arena_check(context, &gram->arena));
    TRY(split(context, gram, matrix, entries));
    TRY(sparse_from_entries(context, rows, columns, entries, &gram->matrix));
    TRY(cholesky_order(context, &gram->matrix, FORM_PRODUCT, gram->place));
    for (int k = 0; k < entries->count; k++)
        entries->items[k].row = gram->place[entries->items[k].row];
    sparse_free(&gram->matrix);
    TRY(sparse_from_entries(context, rows, columns, entries, &gram->matrix));
    TRY(sparse_transpose(context, &gram->matrix, &gram->by_rows));
    TRY(sparse_create(context, rows, columns, larger_int(rows, entries->count), &gram->part));
    return cholesky_create(context, &gram->matrix, FORM_PRODUCT, &gram->cholesky);
}

int gram_create(Context *context, const Sparse *matrix, Gram **gram) {
    *gram = NEW(Gram, 1);
    if (!*gram)
        return FAIL_MEMORY(context);
    Entries entries = {0};
    int code = build(context, *gram, matrix, &entries);
    entries_free(&entries);
    if (code != RAVINE_OK) {
        gram_destroy(*gram);
        *gram = NULL;
    }
    return code;
}

void gram_destroy(Gram *gram) {
    if (!gram)
        return;
    sparse_free(&gram->matrix);
    sparse_free(&gram->by_rows);
    sparse_free(&gram->part);
    cholesky_destroy(gram->cholesky);
    arena_free(&gram->arena);
    free(gram);
}

/* Appends to `part` the column's entries in the chosen rows. */
static void take_column(Gram *gram, int column) {
    const Sparse *matrix = &gram->matrix;
    Sparse *part = &gram->part;
    int count = sparse_count(part);
    for (int k = matrix->start[column]; k < matrix->start[column + 1]; k++) {
        if (gram->row_in[matrix->index[k]]) {
            part->index[count] = matrix->index[k];
            part->value[count++] = matrix->value[k];
        }
    }
    if (count > sparse_count(part))
        part->start[++part->columns] = count;
}

static bool sound(const Gram *gram) {
    for (int i = 0; i < gram->matrix.rows; i++)
        if (gram->row_in[i] && !(cholesky_pivot(gram->cholesky, i) > 0.5 * gram->used_shift))
            return false;
    return true;
}

static int factorise(Gram *gram, const bool *columns, double shift) {
    for (int i = 0; i < gram->matrix.rows; i++)
        gram->row_in[i] = gram->row_wanted[i];
    gram->part.columns = 0;
    for (int j = 0; j < gram->matrix.columns; j++) {
        gram->column_in[j] = columns[gram->source[j]];
        if (gram->column_in[j])
            take_column(gram, j);
    }
    gram->changes = 0;
    gram->used_shift = shift;
    for (int raises = 0;; raises++) {
        TRY(cholesky_factor(gram->cholesky, &gram->part, gram->used_shift));
        gram->work += cholesky_factor_work(gram->cholesky) + sparse_count(&gram->part);
        if (sound(gram) || raises == MOST_RAISES)
            return RAVINE_OK;
        gram->used_shift *= SHIFT_RAISE;
    }
}

static int add_row(Gram *gram, int row) {
    const Sparse *by_rows = &gram->by_rows;
    gram->row_in[row] = true;
    vector_fill(gram->matrix.rows, 0, gram->dense);
    gram->dense[row] = gram->used_shift;
    for (int k = by_rows->start[row]; k < by_rows->start[row + 1]; k++)
        if (gram->column_in[by_rows->index[k]])
            sparse_add_column(&gram->matrix, by_rows->index[k], by_rows->value[k], gram->dense);
    int count = 0;
    for (int i = 0; i < gram->matrix.rows; i++) {
        if (gram->row_in[i] && gram->dense[i] != 0) {
            gram->part.index[count] = i;
            gram->part.value[count++] = gram->dense[i];
        }
    }
    gram->part.columns = 1;
    gram->part.start[1] = count;
    return cholesky_add_row(gram->cholesky, row, &gram->part);
}

/* Leaves in `part` the columns that enter, or those that leave. */
static void move_columns(Gram *gram, const bool *columns, bool entering) {
    gram->part.columns = 0;
    for (int j = 0; j < gram->matrix.columns; j++) {
        if (columns[gram->source[j]] == entering && gram->column_in[j] != entering) {
            gram->column_in[j] = entering;
            take_column(gram, j);
        }
    }
}

/* The changes that raise pivots come first, so that none passes near zero needlessly. */
static int update(Gram *gram, const bool *columns) {
    for (int i = 0; i < gram->matrix.rows; i++) {
        if (gram->row_in[i] && !gram->row_wanted[i]) {
            gram->row_in[i] = false;
            TRY(cholesky_delete_row(gram->cholesky, i));
        }
    }
    move_columns(gram, columns, true);
    TRY(cholesky_update(gram->cholesky, &gram->part));
    move_columns(gram, columns, false);
    TRY(cholesky_downdate(gram->cholesky, &gram->part));
    for (int i = 0; i < gram->matrix.rows; i++)
        if (!gram->row_in[i] && gram->row_wanted[i])
            TRY(add_row(gram, i));
    return RAVINE_OK;
}

static int count_changes(const Gram *gram, const bool *columns) {
    int changes = 0;
    for (int i = 0; i < gram->matrix.rows; i++)
        changes += gram->row_in[i] != gram->row_wanted[i];
    for (int j = 0; j < gram->matrix.columns; j++)
        changes += gram->column_in[j] != columns[gram->source[j]];
    return changes;
}

int gram_choose(Gram *gram, const bool *rows, const bool *columns, double shift) {
    for (int i = 0; i < gram->matrix.rows; i++)
        gram->row_wanted[gram->place[i]] = i >= gram->rows || rows[i];
    bool kept = shift == gram->shift;
    gram->shift = 0;
    if (kept) {
        int changes = count_changes(gram, columns);
        /* A change touches part of the factor, and a factorisation all of it several times. */
        double work = 0.25 * changes * cholesky_solve_work(gram->cholesky);
        gram->changes += changes;
        kept = gram->changes <= MOST_CHANGES &&
               work <= cholesky_factor_work(gram->cholesky) + sparse_count(&gram->matrix);
        if (kept && changes > 0) {
            TRY(update(gram, columns));
            gram->work += work;
            kept = sound(gram);
        }
    }
    if (!kept)
        TRY(factorise(gram, columns, shift));
    gram->shift = shift;
    return RAVINE_OK;
}

void gram_solve(Gram *gram, double *x) {
    vector_fill(gram->matrix.rows, 0, gram->dense);
    for (int i = 0; i < gram->rows; i++)
        if (gram->row_in[gram->place[i]])
            gram->dense[gram->place[i]] = x[i];
    cholesky_solve(gram->cholesky, gram->dense);
    for (int i = 0; i < gram->rows; i++)
        x[i] = gram->row_in[gram->place[i]] ? gram->dense[gram->place[i]] : 0;
    gram->work += cholesky_solve_work(gram->cholesky);
}

double gram_work(const Gram *gram) {
    return gram->work;
}
