/* The data lines of MPS, but for those of BOUNDS. */
#include "blocks/formats/program/mps_reader.h"

#include "core/base/memory.h"

#include <math.h>
#include <string.h>

static int find_row(const MpsReader *reader, const char *name, int *row) {
    *row = names_find(&reader->row_names, name);
    if (*row >= 0 || (reader->has_objective && strcmp(name, reader->flat->objective_name) == 0))
        return RAVINE_OK;
    return TEXT_FAIL(&reader->text, "unknown row \"%s\"", name);
}

static int find_column(const MpsReader *reader, const char *name, int *column) {
    *column = names_find(&reader->column_names, name);
    return *column >= 0 ? RAVINE_OK : TEXT_FAIL(&reader->text, "unknown column \"%s\"", name);
}

static int take_objective(MpsReader *reader, const char *name) {
    if (reader->has_objective || names_find(&reader->row_names, name) >= 0)
        return TEXT_FAIL(&reader->text, "the row name \"%s\" is repeated", name);
    reader->has_objective = true;
    if (!reader->flat->objective_name && !(reader->flat->objective_name = strdup(name)))
        return FAIL_MEMORY(reader->text.context);
    return RAVINE_OK;
}

int mps_take_row(MpsReader *reader) {
    static const char *const TYPES[] = {"N", "E", "L", "G", NULL};
    Flat *flat = reader->flat;
    int type = text_choose(reader->card.field[0], TYPES), row = reader->row_names.count;
    if (reader->card.count != 2 || type < 0)
        return TEXT_FAIL(&reader->text, "expected a row's type (N, E, L or G) and its name");
    const char *name = reader->card.field[1];
    if (flat->objective_name ? strcmp(name, flat->objective_name) == 0 : type == 0)
        return type == 0 || reader->has_objective
                   ? take_objective(reader, name)
                   : TEXT_FAIL(&reader->text, "the objective \"%s\" must have the type N", name);
    TRY(RESERVE(reader->text.context, reader->rows, reader->row_capacity, (ptrdiff_t)row + 1));
    TRY(RESERVE(reader->text.context, flat->row_forms, reader->form_capacity, (ptrdiff_t)row + 1));
    reader->rows[row] = (MpsRow){.last_column = -1};
    flat->row_forms[row] = (RowForm){.type = *TYPES[type], .range = NAN};
    return text_add_name(&reader->text, &reader->row_names, "row", name);
}

int mps_allow_integer(const MpsReader *reader, const char *name) {
    if (reader->options->relax)
        return RAVINE_OK;
    return TEXT_FAIL(&reader->text,
                     "column \"%s\" is integer; --relax solves the continuous relaxation", name);
}

static int take_marker(MpsReader *reader, const char *word) {
    static const char *const MARKERS[] = {"'INTORG'", "INTORG", "'INTEND'", "INTEND", NULL};
    int marker = text_choose(word, MARKERS);
    if (marker < 0)
        return TEXT_FAIL(&reader->text, "the marker %s is not supported", word);
    reader->within_integers = marker < 2;
    return RAVINE_OK;
}

static bool is_marker(const Card *card) {
    if (card->count < 2 || card->count > 5)
        return false;
    const char *word = card->field[card->count - 2];
    return text_same(word, "'MARKER'") ||
           (text_same(word, "MARKER") && !text_is_number(card->field[card->count - 1]));
}

/* While each column's entries are together, a mark on each row shows a repeated entry. */
static int start_tracking(MpsReader *reader) {
    reader->tracking = true;
    for (int k = 0; k < reader->entries.count; k++)
        TRY(pairs_add(reader->text.context, &reader->placed, reader->entries.items[k].row,
                      reader->entries.items[k].column));
    return RAVINE_OK;
}

int mps_add_column(MpsReader *reader, const char *name) {
    int column = reader->column_names.count;
    TRY(RESERVE(reader->text.context, reader->columns, reader->column_capacity,
                (ptrdiff_t)column + 1));
    reader->columns[column] = (MpsColumn){0};
    return text_add_name(&reader->text, &reader->column_names, "column", name);
}

static int switch_column(MpsReader *reader, const char *name) {
    if (reader->within_integers)
        TRY(mps_allow_integer(reader, name));
    reader->column = names_find(&reader->column_names, name);
    if (reader->column < 0) {
        reader->column = reader->column_names.count;
        TRY(mps_add_column(reader, name));
    } else if (!reader->tracking) {
        TRY(start_tracking(reader));
    }
    reader->columns[reader->column].marked |= reader->within_integers;
    return RAVINE_OK;
}

static int take_entry(MpsReader *reader, const char *row_name, const char *number) {
    int row, column = reader->column;
    double value;
    TRY(find_row(reader, row_name, &row));
    TRY(text_coefficient(&reader->text, number, &value));
    if (row == MPS_OBJECTIVE ? reader->columns[column].has_cost
        : reader->tracking   ? pairs_find(&reader->placed, row, column) >= 0
                             : reader->rows[row].last_column == column)
        return TEXT_FAIL(&reader->text, "the entry of column \"%s\" in row \"%s\" is repeated",
                         reader->card.field[0], row_name);
    if (row == MPS_OBJECTIVE) {
        reader->columns[column].has_cost = true;
        reader->columns[column].cost = value;
        return RAVINE_OK;
    }
    reader->rows[row].last_column = column;
    if (reader->tracking)
        TRY(pairs_add(reader->text.context, &reader->placed, row, column));
    return entries_add(reader->text.context, &reader->entries, row, column, value);
}

int mps_take_entries(MpsReader *reader) {
    const Card *card = &reader->card;
    if (is_marker(card))
        return take_marker(reader, card->field[card->count - 1]);
    if (card->count != 3 && card->count != 5)
        return TEXT_FAIL(&reader->text,
                         "expected a column, then one or two rows with a value each");
    if (reader->column < 0 ||
        strcmp(card->field[0], names_get(&reader->column_names, reader->column)) != 0)
        TRY(switch_column(reader, card->field[0]));
    for (int i = 1; i < card->count; i += 2)
        TRY(take_entry(reader, card->field[i], card->field[i + 1]));
    return RAVINE_OK;
}

/* A number that a line of RHS or RANGES gives to a row. */
typedef struct {
    int row, set;
    const char *name, *number;
} RowValue;

/* Stores the value unless an earlier set holds the place. `holder` is the set that last gave it. */
static void settle(MpsReader *reader, const char *what, RowValue given, double value, int *holder,
                   double *place) {
    if (mps_set_yields(given.set, *holder))
        return;
    if (!isnan(*place) && *place != value && !mps_set_yields(*holder, given.set))
        text_warn(&reader->text, "row \"%s\" gets a second %s, %.12g, which replaces %.12g",
                  given.name, what, value, *place);
    *holder = given.set;
    *place = value;
}

static int take_side(MpsReader *reader, RowValue given) {
    bool objective = given.row == MPS_OBJECTIVE;
    MpsRow *row = objective ? &reader->objective : &reader->rows[given.row];
    RowForm *form = objective ? &reader->objective_form : &reader->flat->row_forms[given.row];
    double side, lower, upper;
    TRY((objective ? text_coefficient : text_bound)(&reader->text, given.number, &side));
    if (!row->has_side)
        form->side = NAN;
    row->has_side = true;
    settle(reader, "right-hand side", given, side, &row->side_set, &form->side);
    if (!objective && !row_form_bounds(*form, &lower, &upper))
        return TEXT_FAIL(&reader->text, "row \"%s\" cannot reach an infinite right-hand side",
                         given.name);
    return RAVINE_OK;
}

static int take_range(MpsReader *reader, RowValue given) {
    double range;
    TRY(text_bound(&reader->text, given.number, &range));
    if (given.row == MPS_OBJECTIVE || reader->flat->row_forms[given.row].type == 'N')
        text_warn(&reader->text, "the range of row \"%s\" has no effect, as its type is N",
                  given.name);
    else
        settle(reader, "range", given, range, &reader->rows[given.row].range_set,
               &reader->flat->row_forms[given.row].range);
    return RAVINE_OK;
}

/* An odd number of fields starts with the name of a set. */
static int take_row_values(MpsReader *reader, MpsSets *sets, int (*take)(MpsReader *, RowValue)) {
    const Card *card = &reader->card;
    RowValue given;
    if (card->count < 2 || card->count > 5)
        return TEXT_FAIL(&reader->text, "expected a set, then one or two rows with a value each");
    TRY(mps_find_set(reader, sets, card->count % 2 == 1 ? card->field[0] : NULL, &given.set));
    for (int i = card->count % 2; i < card->count; i += 2) {
        given.name = card->field[i];
        given.number = card->field[i + 1];
        TRY(find_row(reader, given.name, &given.row));
        TRY(take(reader, given));
    }
    return RAVINE_OK;
}

int mps_take_sides(MpsReader *reader) {
    return take_row_values(reader, &reader->side_sets, take_side);
}

int mps_take_ranges(MpsReader *reader) {
    return take_row_values(reader, &reader->range_sets, take_range);
}

static int take_squares(MpsReader *reader, bool mirror) {
    const Card *card = &reader->card;
    Context *context = reader->text.context;
    if (card->count != 3 && card->count != 5)
        return TEXT_FAIL(&reader->text, "expected two columns and a value");
    for (int at = 1, i, j; at < card->count; at += 2) {
        double value;
        TRY(find_column(reader, card->field[0], &i));
        TRY(find_column(reader, card->field[at], &j));
        TRY(text_coefficient(&reader->text, card->field[at + 1], &value));
        if (pairs_find(&reader->squared, i, j) >= 0)
            return TEXT_FAIL(
                &reader->text, "the term of \"%s\" and \"%s\" is repeated%s", card->field[0],
                card->field[at],
                mirror && i != j ? "; QUADOBJ and QSECTION take one triangle, QMATRIX both" : "");
        TRY(pairs_add(context, &reader->squared, i, j));
        TRY(entries_add(context, &reader->squares, i, j, value));
        if (mirror && i != j) {
            TRY(pairs_add(context, &reader->squared, j, i));
            TRY(entries_add(context, &reader->squares, j, i, value));
        }
    }
    return RAVINE_OK;
}

int mps_take_triangle(MpsReader *reader) {
    return take_squares(reader, true);
}

int mps_take_square(MpsReader *reader) {
    return take_squares(reader, false);
}
