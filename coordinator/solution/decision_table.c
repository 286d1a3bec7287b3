/* A decision as pandas or a spreadsheet saves it: a column of names and one of values, among any
 * others, or a row of names above a row of values. */
#include "coordinator/solution/decision.h"

#include "core/base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { NO_HEADING = SHEET_ABOVE - 1 };

static const char *const NAME_TITLES[] = {"name", "names", "variable", "index", NULL};
static const char *const VALUE_TITLES[] = {"value", "values", NULL};

/* Rows and columns of the sheet; a column that it lacks is -1. */
typedef struct {
    Decision *decision;
    Sheet *sheet;
    int heading, first_row;
    int name, value;
    int kind, block; /* those of a solution's CSV */
} Table;

/* The cell, without any apostrophe that only keeps a spreadsheet from taking it for a formula. */
static const char *name_at(const Sheet *sheet, const Names *names, int column) {
    const char *cell = sheet_cell(sheet, column);
    return cell + (*cell == '\'' && names_find(names, cell) < 0);
}

static bool is_variable(const Sheet *sheet, const Names *names, int column) {
    return names_find(names, name_at(sheet, names, column)) >= 0;
}

static int find_title(const Sheet *sheet, const char *const *titles) {
    for (int column = 0; column < sheet->row->count; column++)
        if (text_choose(sheet_cell(sheet, column), titles) >= 0)
            return column;
    return -1;
}

typedef struct {
    int variables, numbers; /* a variable that is named by a number counts as a number */
} Census;

static Census count_cells(const Sheet *sheet, const Names *names) {
    Census census = {0};
    for (int column = 0; column < sheet->row->count; column++) {
        bool number = sheet_is_number(sheet_cell(sheet, column));
        census.numbers += number;
        census.variables += !number && is_variable(sheet, names, column);
    }
    return census;
}

static bool is_heading(const Sheet *sheet, const Names *names) {
    return sheet->row->count > 1 && find_title(sheet, VALUE_TITLES) >= 0 &&
           count_cells(sheet, names).numbers == 0;
}

bool decision_opens_table(const Sheet *sheet, const void *data) {
    for (int column = 0; column < sheet->row->count; column++)
        if (is_variable(sheet, data, column))
            return true;
    return is_heading(sheet, data);
}

/* An empty cell, as pandas writes a missing value, leaves the variable out. */
static int take_cell(Decision *decision, Sheet *sheet, const char *name, int column) {
    char plain[SHEET_NUMBER_SIZE];
    const char *cell = sheet_cell(sheet, column);
    if (!*cell) {
        text_warn(&sheet->text, "'%.200s' has no value, and is passed over", name);
        return RAVINE_OK;
    }
    if (names_find(decision->names, name) < 0)
        return decision_refuse_name(&sheet->text, name);
    TRY(sheet_plain_number(sheet, cell, plain));
    return decision_take(decision, &sheet->text, name, plain);
}

static bool is_wide(Sheet *sheet, const Names *names) {
    sheet_enter(sheet, 0);
    Census first = count_cells(sheet, names);
    if (sheet->row_count < 2 || first.variables == 0 || first.numbers > 0)
        return false;
    sheet_enter(sheet, 1);
    return count_cells(sheet, names).variables == 0;
}

/* A first column without a name is pandas's index. */
static int read_wide(Decision *decision, Sheet *sheet) {
    sheet_enter(sheet, sheet->row_count > 2 ? 2 : 1);
    if (sheet->row_count > 2)
        return TEXT_FAIL(&sheet->text, "expected one row of values under the row of names");
    sheet_find_mark(sheet, 1, 0);
    for (int column = 0; column < sheet->rows[0].count || column < sheet->rows[1].count; column++) {
        sheet_enter(sheet, 0);
        const char *name = name_at(sheet, decision->names, column);
        bool known = is_variable(sheet, decision->names, column);
        sheet_enter(sheet, 1);
        if (known || (sheet_is_number(sheet_cell(sheet, column)) && (*name || column > 0)))
            TRY(take_cell(decision, sheet, name, column));
    }
    return RAVINE_OK;
}

static int titled_column(const Table *table, const char *const *titles) {
    if (table->heading == NO_HEADING)
        return -1;
    sheet_enter(table->sheet, table->heading);
    return find_title(table->sheet, titles);
}

/* The column that names the most variables; of equals, the one so headed, or else the first. */
static int find_name_column(Table *table) {
    Sheet *sheet = table->sheet;
    int *counts = NEW(int, sheet->cell_count);
    if (!counts)
        return FAIL_MEMORY(sheet->text.context);
    for (int row = table->first_row; row < sheet->row_count; row++) {
        sheet_enter(sheet, row);
        for (int column = 0; column < sheet->row->count; column++)
            counts[column] += is_variable(sheet, table->decision->names, column);
    }
    int titled = titled_column(table, NAME_TITLES);
    table->name = titled >= 0 ? titled : 0;
    for (int column = 0; column < sheet->cell_count; column++)
        table->name = counts[column] > counts[table->name] ? column : table->name;
    free(counts);
    return RAVINE_OK;
}

/* Enters a row, and tells whether it is to be read. */
static bool enter_data(const Table *table, int row) {
    Sheet *sheet = table->sheet;
    sheet_enter(sheet, row);
    if (*sheet_cell(sheet, 0) == '#' && !is_variable(sheet, table->decision->names, 0))
        return false;
    return table->kind < 0 || table->block < 0 ||
           (text_same(sheet_cell(sheet, table->kind), "variable") &&
            !*sheet_cell(sheet, table->block));
}

static bool has_title(const Table *table, int column) {
    return table->heading != NO_HEADING && *sheet_cell_of(table->sheet, table->heading, column);
}

/* Beside a column headed "value", other numbers need a title: an unquoted "4,5" makes two cells. */
static int find_value_column(Table *table) {
    Sheet *sheet = table->sheet;
    int titled = table->value = titled_column(table, VALUE_TITLES);
    for (int row = table->first_row; row < sheet->row_count; row++) {
        int end = enter_data(table, row) ? sheet->row->count : 0;
        for (int column = table->name + 1; column < end; column++) {
            if (column == table->value || !sheet_is_number(sheet_cell(sheet, column)) ||
                (titled >= 0 && has_title(table, column)))
                continue;
            if (table->value >= 0)
                return TEXT_FAIL(&sheet->text,
                                 "several columns hold numbers: give each a title and the right "
                                 "one 'value', and put a number with a comma in quotes");
            table->value = column;
        }
    }
    table->value = table->value >= 0 ? table->value : table->name + 1;
    return RAVINE_OK;
}

/* The row above the first variable is a heading, unless it looks like a misspelt variable. pandas
 * heads a series that has no name with 0. */
static int check_heading(Table *table) {
    Sheet *sheet = table->sheet;
    sheet_enter(sheet, SHEET_ABOVE);
    const char *name = sheet_cell(sheet, table->name), *value = sheet_cell(sheet, table->value);
    if (!*name || *name == '#' || text_choose(name, NAME_TITLES) >= 0 || !sheet_is_number(value))
        return RAVINE_OK;
    if (strcmp(value, "0") != 0)
        return decision_refuse_name(&sheet->text, name);
    text_warn(&sheet->text, "'%.200s' is no linking variable, and is taken for a heading", name);
    return RAVINE_OK;
}

static int find_layout(Table *table) {
    Sheet *sheet = table->sheet;
    table->heading = sheet->above.count > 0 ? SHEET_ABOVE : NO_HEADING;
    for (; table->first_row < sheet->row_count; table->heading = table->first_row++) {
        sheet_enter(sheet, table->first_row);
        if (!is_heading(sheet, table->decision->names))
            break;
    }
    table->kind = titled_column(table, (const char *const[]){"kind", NULL});
    table->block = titled_column(table, (const char *const[]){"block", NULL});
    TRY(find_name_column(table));
    TRY(find_value_column(table));
    sheet_find_mark(sheet, table->first_row, table->value);
    return table->heading == SHEET_ABOVE ? check_heading(table) : RAVINE_OK;
}

int decision_read_table(Decision *decision, Sheet *sheet) {
    if (is_wide(sheet, decision->names))
        return read_wide(decision, sheet);
    Table table = {.decision = decision, .sheet = sheet};
    TRY(find_layout(&table));
    for (int row = table.first_row; row < sheet->row_count; row++) {
        if (!enter_data(&table, row))
            continue;
        const char *name = name_at(sheet, decision->names, table.name);
        if (*name || (row > 0 && sheet_is_number(sheet_cell(sheet, table.value))))
            TRY(take_cell(decision, sheet, name, table.value));
    }
    return RAVINE_OK;
}
