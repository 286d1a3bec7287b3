/* Splits a CSV file into cells. */
#include "blocks/formats/text/sheet.h"

#include "core/base/memory.h"

#include <stdlib.h>
#include <string.h>

static const char SEPARATORS[] = ",;\t|";

/* In UTF-8, as spreadsheets pad with it. */
static const char NO_BREAK_SPACE[] = "\xC2\xA0";

static int add_cell(Sheet *sheet, const char *cell, size_t length) {
    const size_t wide = sizeof NO_BREAK_SPACE - 1;
    for (size_t cut = 1; cut > 0 && length > 0; cell += cut, length -= cut)
        cut =
            length >= wide && memcmp(cell, NO_BREAK_SPACE, wide) == 0 ? wide : text_is_blank(*cell);
    for (size_t cut = 1; cut > 0 && length > 0; length -= cut)
        cut = length >= wide && memcmp(cell + length - wide, NO_BREAK_SPACE, wide) == 0
                  ? wide
                  : text_is_blank(cell[length - 1]);
    TRY(RESERVE(sheet->text.context, sheet->cells, sheet->cell_capacity,
                (ptrdiff_t)sheet->cell_count + 1));
    sheet->cells[sheet->cell_count++] = sheet->letters.size;
    bytes_put(&sheet->letters, cell, length);
    bytes_put(&sheet->letters, "", 1);
    return bytes_check(sheet->text.context, &sheet->letters);
}

/* Copies the cell at *next to `cell` without its quotes, steps to its end, and returns its length.
 * *open tells whether the line ends inside the quotes. */
static size_t scan_cell(const char **next, char separator, char *cell, bool *open) {
    const char *at = *next + strspn(*next, " ");
    size_t length = 0;
    *open = *at == '"';
    for (at += *open; *at && (*open || *at != separator); at++) {
        if (*open && *at == '"' && at[1] != '"')
            *open = false;
        else
            cell[length++] = *(at += *open && *at == '"');
    }
    *next = at;
    return length;
}

/* Appends the cells of `record`, and describes them in `row`. */
static int split(Sheet *sheet, const char *record, char *scratch, SheetRow *row, bool *open) {
    row->first = sheet->cell_count;
    row->count = 0;
    for (;; record++) {
        TRY(add_cell(sheet, scratch, scan_cell(&record, sheet->separator, scratch, open)));
        if (sheet->letters.data[sheet->cells[sheet->cell_count - 1]])
            row->count = sheet->cell_count - row->first;
        if (!*record)
            break;
    }
    sheet->cell_count = row->first + row->count;
    return RAVINE_OK;
}

/* The search for the heading, and the text of the records. */
typedef struct {
    SheetTest *test;
    const void *data;
    Bytes record, above, scratch;
} HeadingSearch;

static int split_bytes(Sheet *sheet, HeadingSearch *loader, const Bytes *record, SheetRow *row,
                       bool *open) {
    bytes_clear(&loader->scratch);
    char *cell = bytes_extend(&loader->scratch, record->size);
    if (!cell || record->failed)
        return FAIL_MEMORY(sheet->text.context);
    return split(sheet, (const char *)record->data, cell, row, open);
}

static void keep_as_above(Sheet *sheet, HeadingSearch *loader, long long line) {
    const char *record = (const char *)loader->record.data;
    if (!record[strspn(record, ",;\t| \"")])
        return;
    bytes_clear(&loader->above);
    bytes_put_text(&loader->above, record);
    sheet->above.line = line;
}

/* Tries each separator, and leaves `row` empty unless one makes the record pass the test. */
static int try_heading(Sheet *sheet, HeadingSearch *loader, SheetRow *row, bool *any_open) {
    *any_open = false;
    for (const char *separator = SEPARATORS; *separator; separator++) {
        bool open;
        sheet->separator = *separator;
        sheet->cell_count = 0;
        bytes_clear(&sheet->letters);
        TRY(split_bytes(sheet, loader, &loader->record, row, &open));
        sheet->row = row;
        if (!open && row->count > 0 && loader->test(sheet, loader->data)) {
            *any_open = false;
            return sheet->above.line > 0
                       ? split_bytes(sheet, loader, &loader->above, &sheet->above, &open)
                       : RAVINE_OK;
        }
        *any_open |= open;
    }
    row->count = 0;
    if (!*any_open)
        keep_as_above(sheet, loader, row->line);
    return RAVINE_OK;
}

/* A record is one line, or several where a quoted cell holds a line break. */
static int read_records(Sheet *sheet, HeadingSearch *loader) {
    enum { MOST_LINES = 100 };
    Bytes *record = &loader->record;
    SheetRow row = {0};
    for (bool open = false;;) {
        char *line;
        TRY(text_next(&sheet->text, &line));
        if (open && (!line || sheet->text.line - row.line > MOST_LINES)) {
            sheet->text.line = row.line;
            return TEXT_FAIL(&sheet->text, "a quote is not closed");
        }
        if (!line)
            return RAVINE_OK;
        if (open) {
            record->data[record->size - 1] = ' ';
            sheet->cell_count = row.first;
        } else {
            bytes_clear(record);
            row.line = sheet->text.line;
        }
        bytes_put(record, line, strlen(line) + 1);
        TRY(sheet->row_count == 0 ? try_heading(sheet, loader, &row, &open)
                                  : split_bytes(sheet, loader, record, &row, &open));
        if (row.count > 0 && !open) {
            TRY(RESERVE(sheet->text.context, sheet->rows, sheet->row_capacity,
                        (ptrdiff_t)sheet->row_count + 1));
            sheet->rows[sheet->row_count++] = row;
        }
    }
}

void sheet_find_mark(Sheet *sheet, int first_row, int first_column) {
    bool point = false, comma = false;
    for (int row = first_row; row < sheet->row_count; row++)
        for (int column = first_column; column < sheet->rows[row].count; column++) {
            const char *cell = sheet_cell_of(sheet, row, column);
            char mark = sheet_shown_mark(cell);
            if (mark && sheet_is_number(cell))
                *(mark == '.' ? &point : &comma) = true;
        }
    sheet->mark = point == comma ? '\0' : point ? '.' : ',';
}

int sheet_read(Text *text, SheetTest *test, const void *data, Sheet *sheet) {
    *sheet = (Sheet){.text = text_take(text)};
    HeadingSearch loader = {.test = test, .data = data};
    int code = read_records(sheet, &loader);
    bytes_free(&loader.record);
    bytes_free(&loader.above);
    bytes_free(&loader.scratch);
    sheet->row = NULL;
    return code;
}

void sheet_close(Sheet *sheet) {
    text_close(&sheet->text);
    free(sheet->rows);
    free(sheet->cells);
    bytes_free(&sheet->letters);
    *sheet = (Sheet){0};
}

static const SheetRow *row_at(const Sheet *sheet, int row) {
    return row == SHEET_ABOVE ? &sheet->above : &sheet->rows[row];
}

void sheet_enter(Sheet *sheet, int row) {
    sheet->row = row_at(sheet, row);
    sheet->text.line = sheet->row->line;
}

static const char *cell_in(const Sheet *sheet, const SheetRow *row, int column) {
    return column < row->count
               ? (const char *)sheet->letters.data + sheet->cells[row->first + column]
               : "";
}

const char *sheet_cell(const Sheet *sheet, int column) {
    return cell_in(sheet, sheet->row, column);
}

const char *sheet_cell_of(const Sheet *sheet, int row, int column) {
    return cell_in(sheet, row_at(sheet, row), column);
}

int sheet_first_filled(const Sheet *sheet) {
    int column = 0;
    while (column < sheet->row->count && !*sheet_cell(sheet, column))
        column++;
    return column;
}
