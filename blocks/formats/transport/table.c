/* Reads the numbers and names of a transportation table. */
#include "blocks/formats/transport/table.h"

#include "blocks/formats/transport/layout.h"
#include "core/base/memory.h"
#include "core/base/output.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Totals that differ by this share of themselves differ only by the rounding of their terms. */
static const double BALANCE_TOLERANCE = 1e-10;

/* Keeps the number of matrix entries an int. */
enum { MOST_ROUTES = 500000000 };

static const char *const BOUND_TITLES[] = {
    "lower", "upper", "lower bound", "upper bound", "lower bounds", "upper bounds", NULL};

typedef struct {
    Context *context;
    Sheet sheet;
    TransportTable *table;
    TransportLayout layout;
    bool *seen; /* the suppliers of the present table of bounds */
} TableReader;

static const char *label(const TableReader *reader) {
    return sheet_cell(&reader->sheet, reader->layout.names);
}

static const char *cell(const TableReader *reader, int consumer) {
    return sheet_cell(&reader->sheet, reader->layout.consumer[consumer]);
}

static const char *supply_cell(const TableReader *reader) {
    return sheet_cell(&reader->sheet, reader->layout.supply);
}

/* Notes may follow the supply, but a number under no title is a sign that the cells have moved, as
 * an unquoted decimal comma makes them. */
static int enter_row(TableReader *reader, int row) {
    Sheet *sheet = &reader->sheet;
    const TransportLayout *layout = &reader->layout;
    sheet_enter(sheet, row);
    for (int column = layout->supply + 1; column < sheet->row->count; column++)
        if (sheet_is_number(sheet_cell(sheet, column)) && !*sheet_cell_of(sheet, 0, column))
            return TEXT_FAIL(&sheet->text,
                             "this row has %d cells after its name, where the heading allows %d",
                             column - layout->names, layout->supply - layout->names);
    return RAVINE_OK;
}

/* The cells between the name and the supply that are not empty, and the first of them. */
static int count_filled(const TableReader *reader, const char **first) {
    int count = 0;
    for (int column = reader->layout.supply - 1; column > reader->layout.names; column--)
        if (*sheet_cell(&reader->sheet, column)) {
            *first = sheet_cell(&reader->sheet, column);
            count++;
        }
    return count;
}

static int read_number(const TableReader *reader, const char *field, bool is_bound, double *value) {
    char plain[SHEET_NUMBER_SIZE];
    TRY(sheet_plain_number(&reader->sheet, field, plain));
    return (is_bound ? text_bound : text_coefficient)(&reader->sheet.text, plain, value);
}

/* A supply or a demand. */
static int read_amount(const TableReader *reader, const char *field, const char *what,
                       const char *name, int row) {
    Program *program = &reader->table->program;
    if (!*field)
        return TEXT_FAIL(&reader->sheet.text, "\"%.200s\" has no %s", name, what);
    TRY(read_number(reader, field, false, &program->row_lower[row]));
    program->row_upper[row] = program->row_lower[row];
    return program->row_lower[row] >= 0
               ? RAVINE_OK
               : TEXT_FAIL(&reader->sheet.text, "the %s of \"%.200s\" is negative", what, name);
}

/* Also makes sure that the file has a cell for every route, before there is a program of that size.
 */
static int read_suppliers(TableReader *reader) {
    TransportTable *table = reader->table;
    const TransportLayout *layout = &reader->layout;
    const Text *text = &reader->sheet.text;
    for (int row = layout->first_supplier; row < layout->demand; row++) {
        TRY(enter_row(reader, row));
        if (!*label(reader))
            return TEXT_FAIL(text, "this row has no name in the column of \"demand\"");
        if (!*supply_cell(reader))
            return TEXT_FAIL(text, "\"%.200s\" needs %d costs and a supply, but has no supply",
                             label(reader), table->consumers.count);
        if ((table->suppliers.count + 1.0) * table->consumers.count > MOST_ROUTES)
            return TEXT_FAIL(text, "the table is over the limit of %d routes", MOST_ROUTES);
        TRY(text_add_name(text, &table->suppliers, "supplier", label(reader)));
    }
    return RAVINE_OK;
}

static int create_program(Context *context, TransportTable *table) {
    int suppliers = table->suppliers.count, consumers = table->consumers.count;
    int routes = suppliers * consumers;
    Sparse *matrix = &table->program.matrix;
    TRY(program_create(context, suppliers + consumers, routes, NULL, &table->program));
    sparse_free(matrix);
    TRY(sparse_create(context, suppliers + consumers, routes, 2 * routes, matrix));
    for (int route = 0, k = 0; route < routes; route++) {
        matrix->index[k++] = route / consumers;
        matrix->index[k++] = suppliers + route % consumers;
        matrix->start[route + 1] = k;
    }
    vector_fill(2 * routes, 1, matrix->value);
    vector_fill(routes, 0, table->program.lower);
    return RAVINE_OK;
}

static int read_costs(TableReader *reader, int supplier) {
    TransportTable *table = reader->table;
    int consumers = table->consumers.count;
    sheet_enter(&reader->sheet, reader->layout.first_supplier + supplier);
    for (int j = 0, route = supplier * consumers; j < consumers; j++, route++) {
        if (!*cell(reader, j))
            return TEXT_FAIL(&reader->sheet.text,
                             "the cost to \"%.200s\" is missing; write - for a closed route",
                             names_get(&table->consumers, j));
        if (layout_is_closed(cell(reader, j)))
            table->program.upper[route] = 0;
        else
            TRY(read_number(reader, cell(reader, j), false, &table->program.cost[route]));
    }
    return read_amount(reader, supply_cell(reader), "supply", label(reader), supplier);
}

static double total(int count, const double *amounts) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += amounts[i];
    return sum;
}

/* The corner under the supplies may hold anything, such as the total. */
static int read_demands(TableReader *reader) {
    TransportTable *table = reader->table;
    int suppliers = table->suppliers.count, consumers = table->consumers.count;
    double *demands = table->program.row_lower + suppliers;
    TRY(enter_row(reader, reader->layout.demand));
    for (int j = 0; j < consumers; j++)
        TRY(read_amount(reader, cell(reader, j), "demand", names_get(&table->consumers, j),
                        suppliers + j));
    double supply = total(suppliers, table->program.row_lower), demand = total(consumers, demands);
    if (fabs(supply - demand) > BALANCE_TOLERANCE * supply)
        return TEXT_FAIL(
            &reader->sheet.text,
            "the table is not balanced: the supplies total %.12g and the demands %.12g", supply,
            demand);
    if (demand > 0)
        vector_scale(consumers, supply / demand, demands);
    vector_copy(consumers, demands, table->program.row_upper + suppliers);
    return RAVINE_OK;
}

/* Each bound only narrows a route, so one that is closed stays so. */
static int narrow(TableReader *reader, bool is_upper, int route, double bound) {
    const TransportTable *table = reader->table;
    double *lower = &table->program.lower[route], *upper = &table->program.upper[route];
    if (bound < 0)
        return TEXT_FAIL(&reader->sheet.text, "a bound is negative");
    *lower = is_upper ? *lower : larger(*lower, bound);
    *upper = is_upper ? smaller(*upper, bound) : *upper;
    if (*lower <= *upper && isfinite(*lower))
        return RAVINE_OK;
    return TEXT_FAIL(
        &reader->sheet.text,
        "the route from \"%.200s\" to \"%.200s\" must carry %.12g, but can carry %.12g",
        names_get(&table->suppliers, route / table->consumers.count),
        names_get(&table->consumers, route % table->consumers.count), *lower, *upper);
}

/* The title stands alone, or with the heading again, or with one bound for all routes. */
static int read_bound_title(TableReader *reader, bool is_upper) {
    const TransportTable *table = reader->table;
    const char *first = "";
    int cells = count_filled(reader, &first), consumers = table->consumers.count, same = 0;
    memset(reader->seen, 0, (size_t)table->suppliers.count * sizeof *reader->seen);
    while (same < consumers && !strcmp(cell(reader, same), names_get(&table->consumers, same)))
        same++;
    if ((cells == 0 && !*supply_cell(reader)) || same == consumers)
        return RAVINE_OK;
    if (cells > 1 || *supply_cell(reader))
        return TEXT_FAIL(&reader->sheet.text, "the consumers differ from those of the heading");
    double bound;
    TRY(read_number(reader, first, true, &bound));
    for (int route = 0; route < table->program.matrix.columns; route++)
        TRY(narrow(reader, is_upper, route, bound));
    return RAVINE_OK;
}

/* Whether a number stands in a spacer, as in a table of bounds that was typed without one. */
static bool has_stray_bound(const TableReader *reader) {
    const TransportLayout *layout = &reader->layout;
    for (int column = layout->names + 1, j = 0; column < layout->supply; column++) {
        if (j < reader->table->consumers.count && column == layout->consumer[j])
            j++;
        else if (sheet_is_number(sheet_cell(&reader->sheet, column)))
            return true;
    }
    return false;
}

/* One cell, or the totals of the columns. */
static bool is_note(const TableReader *reader) {
    const char *first;
    return (count_filled(reader, &first) == 0 && !*supply_cell(reader)) ||
           text_choose(label(reader), (const char *const[]){"total", "totals", "sum", NULL}) >= 0;
}

static int read_bound_row(TableReader *reader, bool is_upper, int supplier) {
    int consumers = reader->table->consumers.count;
    if (reader->seen[supplier])
        return TEXT_FAIL(&reader->sheet.text, "\"%.200s\" has two rows of bounds", label(reader));
    if (*supply_cell(reader) || has_stray_bound(reader))
        return TEXT_FAIL(&reader->sheet.text, "this row has a bound under no consumer");
    reader->seen[supplier] = true;
    for (int j = 0; j < consumers; j++) {
        double bound;
        if (!*cell(reader, j) || strcmp(cell(reader, j), "-") == 0)
            continue;
        TRY(read_number(reader, cell(reader, j), true, &bound));
        TRY(narrow(reader, is_upper, supplier * consumers + j, bound));
    }
    return RAVINE_OK;
}

static int read_bounds(TableReader *reader) {
    const TransportTable *table = reader->table;
    Text *text = &reader->sheet.text;
    for (int row = reader->layout.demand + 1, title = -1; row < reader->sheet.row_count; row++) {
        TRY(enter_row(reader, row));
        int supplier = title >= 0 ? names_find(&table->suppliers, label(reader)) : -1;
        if (supplier >= 0) {
            TRY(read_bound_row(reader, title % 2, supplier));
        } else if ((title = text_choose(label(reader), BOUND_TITLES)) >= 0) {
            TRY(read_bound_title(reader, title % 2));
        } else if (is_note(reader)) {
            text_warn(text, "\"%.200s\" is taken as a note",
                      sheet_cell(&reader->sheet, sheet_first_filled(&reader->sheet)));
        } else {
            return TEXT_FAIL(text, "\"%.200s\" is not \"lower\", \"upper\" or a supplier under one",
                             label(reader));
        }
    }
    return RAVINE_OK;
}

static int read_table(TableReader *reader) {
    Sheet *sheet = &reader->sheet;
    TransportTable *table = reader->table;
    sheet_find_mark(sheet, 1, reader->layout.names + 1);
    table->separator = sheet->separator;
    table->mark = sheet->separator == ',' ? '.' : sheet->mark;
    if (!table->mark)
        table->mark = sheet->separator == ';' ? ',' : '.';
    TRY(read_suppliers(reader));
    TRY(create_program(reader->context, table));
    for (int supplier = 0; supplier < table->suppliers.count; supplier++)
        TRY(read_costs(reader, supplier));
    TRY(read_demands(reader));
    reader->seen = NEW(bool, table->suppliers.count);
    return reader->seen ? read_bounds(reader) : FAIL_MEMORY(reader->context);
}

int transport_table_read(Context *context, const char *path, TransportTable *table) {
    *table = (TransportTable){0};
    TableReader reader = {.context = context, .table = table};
    int code = layout_read(context, path, &reader.sheet, &reader.layout, &table->consumers);
    if (code == RAVINE_OK)
        code = read_table(&reader);
    sheet_close(&reader.sheet);
    free(reader.layout.consumer);
    free(reader.seen);
    return code;
}

void transport_table_free(TransportTable *table) {
    names_free(&table->suppliers);
    names_free(&table->consumers);
    program_free(&table->program);
}

static void write_numbers(const TransportTable *table, int count, const double *values,
                          FILE *file) {
    for (int k = 0; k < count; k++) {
        char text[32];
        snprintf(text, sizeof text, "%.15g", values[k] + 0.0);
        char *mark = strpbrk(text, ".,");
        if (mark)
            *mark = table->mark;
        fprintf(file, "%c%s", table->separator, text);
    }
}

void transport_table_write(const TransportTable *table, const double *flows, FILE *file) {
    int suppliers = table->suppliers.count, consumers = table->consumers.count;
    for (int j = 0; j < consumers; j++) {
        fputc(table->separator, file);
        output_csv_text(file, names_get(&table->consumers, j));
    }
    fprintf(file, "%csupply\n", table->separator);
    for (int i = 0; i < suppliers; i++) {
        output_csv_text(file, names_get(&table->suppliers, i));
        write_numbers(table, consumers, flows + (ptrdiff_t)i * consumers, file);
        write_numbers(table, 1, &table->program.row_lower[i], file);
        fputc('\n', file);
    }
    fputs("demand", file);
    write_numbers(table, consumers, table->program.row_lower + suppliers, file);
    fprintf(file, "%c\n", table->separator);
}
