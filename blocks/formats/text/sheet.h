/* A table as a spreadsheet saves it in CSV, with its separator and its decimal mark found from the
 * file itself. */
#ifndef BLOCKS_FORMATS_TEXT_SHEET_H
#define BLOCKS_FORMATS_TEXT_SHEET_H

#include "blocks/formats/text/text.h"

typedef struct {
    long long line;
    int first, count; /* its cells, up to the last that is not empty */
} SheetRow;

/* For sheet_enter: the last row that is not empty above the heading. */
enum { SHEET_ABOVE = -1 };

/* All zeros is closed. */
typedef struct {
    Text text; /* its line is that of the last sheet_enter */
    char separator;
    char mark; /* the decimal mark, or 0 if the file leaves it in doubt */
    int row_count, row_capacity;
    SheetRow *rows; /* the heading, then each later row that is not empty */
    SheetRow above; /* has no cells if there is none */
    int cell_count, cell_capacity;
    size_t *cells; /* offsets in `letters` */
    Bytes letters;
    const SheetRow *row;
} Sheet;

/* Whether the present row is the heading. */
typedef bool SheetTest(const Sheet *sheet, const void *data);

/* Takes over an open file. The heading is the first row that passes the test with some separator,
 * and titles above it are passed over. Without one the sheet has no rows. The caller closes it,
 * after a failure too. */
int sheet_read(Text *text, SheetTest *test, const void *data, Sheet *sheet);
void sheet_close(Sheet *sheet);

/* Chooses the row of the next calls and messages. */
void sheet_enter(Sheet *sheet, int row);

/* Without its quotes and outer blanks; "" past the row's end. */
const char *sheet_cell(const Sheet *sheet, int column);
const char *sheet_cell_of(const Sheet *sheet, int row, int column);

/* The column of the present row's first cell that is not empty. */
int sheet_first_filled(const Sheet *sheet);

/* Sets `mark` by the cells from this row and column on. Names must lie outside them. */
void sheet_find_mark(Sheet *sheet, int first_row, int first_column);

/* Copies a number with a decimal point, and without its currency sign and digit groups. Refuses one
 * such as 1.250 where the file does not tell which it means. Any other text is left as it is. */
enum { SHEET_NUMBER_SIZE = 80 };
int sheet_plain_number(const Sheet *sheet, const char *cell, char plain[SHEET_NUMBER_SIZE]);

/* Whether a cell is a number under either decimal mark. */
bool sheet_is_number(const char *cell);

/* The decimal mark that a cell shows beyond doubt, or 0. */
char sheet_shown_mark(const char *cell);

#endif
