/* The lines of BOUNDS, and the bounds of columns that have none. */
#include "blocks/formats/program/mps_reader.h"

#include <math.h>

/* Those from BOUND_FR on need no value. */
enum { BOUND_UP, BOUND_LO, BOUND_FX, BOUND_UI, BOUND_LI, BOUND_FR, BOUND_MI, BOUND_PL, BOUND_BV };

/* The lower or the upper bound that one line gives, if it gives one. */
static MpsBound stated_bound(int type, bool upper, double value, int set) {
    bool lower_only = type == BOUND_LO || type == BOUND_LI || type == BOUND_MI;
    bool upper_only = type == BOUND_UP || type == BOUND_UI || type == BOUND_PL;
    if (type >= BOUND_FR)
        value = type == BOUND_BV ? (double)upper : upper ? INFINITY : -INFINITY;
    return (MpsBound){value, set, upper ? !lower_only : !upper_only, !lower_only && !upper_only};
}

static bool yields_to(MpsBound stated, MpsBound held) {
    return stated.given && mps_set_yields(stated.set, held.set);
}

/* A line of a later set counts whole or not at all: half of an FX could cross the other bound. */
static void apply_bounds(MpsColumn *column, MpsBound lower, MpsBound upper) {
    if (yields_to(lower, column->lower) || yields_to(upper, column->upper))
        return;
    if ((column->lower.paired && column->upper.paired) &&
        (yields_to(column->lower, lower) || yields_to(column->upper, upper)))
        column->lower = column->upper = (MpsBound){0};
    if (lower.given)
        column->lower = lower;
    if (upper.given)
        column->upper = upper;
}

/* The field that names the column, where both the set before it and the value may be missing. */
static int column_field(const MpsReader *reader, int type) {
    const Card *card = &reader->card;
    if (card->count != 3 || type < BOUND_FR)
        return card->count == 4 ? 2 : 1;
    if (names_find(&reader->column_names, card->field[2]) >= 0 || !text_is_number(card->field[2]))
        return 2;
    return names_find(&reader->column_names, card->field[1]) < 0 &&
                   names_find(&reader->bound_set_names, card->field[1]) >= 0
               ? 2
               : 1;
}

static int find_or_add_column(MpsReader *reader, int at, int *column) {
    const char *name = reader->card.field[at];
    *column = names_find(&reader->column_names, name);
    if (*column >= 0)
        return RAVINE_OK;
    if (at == 1 && names_find(&reader->bound_set_names, name) >= 0)
        return TEXT_FAIL(&reader->text, "expected a column after the set \"%s\"", name);
    *column = reader->column_names.count;
    if (reader->late_line == 0) {
        reader->late_line = reader->text.line;
        reader->first_late = *column;
    }
    return mps_add_column(reader, name);
}

int mps_take_bound(MpsReader *reader) {
    static const char *const TYPES[] = {"UP", "LO", "FX", "UI", "LI", "FR", "MI", "PL", "BV", NULL};
    const Card *card = &reader->card;
    int type = text_choose(card->field[0], TYPES), column, set;
    if (type < 0)
        return TEXT_FAIL(&reader->text, "the bound type \"%s\" is not supported", card->field[0]);
    if (card->count < (type < BOUND_FR ? 3 : 2) || card->count > 4)
        return TEXT_FAIL(&reader->text, "expected a bound's type, a set, a column and a value");
    int at = column_field(reader, type);
    double value = 0;
    if (at + 1 < card->count)
        TRY(text_bound(&reader->text, card->field[at + 1], &value));
    TRY(mps_find_set(reader, &reader->bound_sets, at == 2 ? card->field[1] : NULL, &set));
    TRY(find_or_add_column(reader, at, &column));
    if (type == BOUND_UI || type == BOUND_LI || type == BOUND_BV)
        TRY(mps_allow_integer(reader, card->field[at]));
    MpsBound lower = stated_bound(type, false, value, set);
    MpsBound upper = stated_bound(type, true, value, set);
    if ((lower.given && lower.value == INFINITY) || (upper.given && upper.value == -INFINITY))
        return TEXT_FAIL(&reader->text, "column \"%s\" cannot reach an infinite bound",
                         card->field[at]);
    reader->columns[column].bound_line = reader->text.line;
    apply_bounds(&reader->columns[column], lower, upper);
    return RAVINE_OK;
}

static void warn_of_defaults(MpsReader *reader, int first_binary) {
    if (reader->late_line > 0)
        text_warn_at(&reader->text, reader->late_line,
                     "BOUNDS adds columns that COLUMNS lacks, with no cost and in no row: %s",
                     text_list_names(&reader->column_names, reader->first_late).text);
    if (first_binary >= 0)
        text_warn(&reader->text,
                  "integer columns without any bound, such as \"%s\", are binary; a PL bound "
                  "lifts that",
                  names_get(&reader->column_names, first_binary));
}

void mps_fill_bounds(MpsReader *reader, Program *program) {
    int first_binary = -1;
    for (int j = program->matrix.columns - 1; j >= 0; j--) {
        const MpsColumn *column = &reader->columns[j];
        bool binary = column->marked && column->bound_line == 0;
        first_binary = binary ? j : first_binary;
        program->lower[j] = column->lower.given ? column->lower.value : 0;
        program->upper[j] = column->upper.given ? column->upper.value : binary ? 1 : INFINITY;
    }
    warn_of_defaults(reader, first_binary);
    for (int j = 0; j < program->matrix.columns; j++) {
        if (program->upper[j] >= 0 || reader->columns[j].lower.given)
            continue;
        program->lower[j] = -INFINITY;
        text_warn_at(&reader->text, reader->columns[j].bound_line,
                     "column \"%s\" has a negative upper bound and no lower one, which becomes "
                     "minus infinity",
                     names_get(&reader->column_names, j));
    }
}
