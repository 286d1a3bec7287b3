/* Finds the rows and columns of a sheet that make up a transportation table. */
#include "blocks/formats/transport/layout.h"

#include "core/base/memory.h"

/* How far into the file a heading that ends with "supply" outranks one that goes on. */
enum { HEAD_SIZE = 64 << 10 };

bool layout_is_closed(const char *cell) {
    return text_choose(cell, (const char *const[]){"-", "x", "inf", "infinity", NULL}) >= 0;
}

/* The last, as a consumer could have that name too; 0 if there is none. */
static int supply_column(const Sheet *sheet) {
    int column = sheet->row->count - 1;
    while (column > 0 && !text_same(sheet_cell(sheet, column), "supply"))
        column--;
    return column > 0 ? column : 0;
}

static bool has_supply(const Sheet *sheet, const void *data) {
    (void)data;
    return supply_column(sheet) > 0;
}

static bool ends_with_supply(const Sheet *sheet, const void *data) {
    return has_supply(sheet, data) && supply_column(sheet) == sheet->row->count - 1;
}

/* Notes may follow "supply" in the heading, but a title may hold the word as well. */
static int read_sheet(Text *text, Sheet *sheet) {
    Text head;
    int code = text_preview(text, HEAD_SIZE, &head);
    if (code == RAVINE_OK && sheet_read(&head, ends_with_supply, NULL, sheet) == RAVINE_NO_MEMORY)
        code = RAVINE_NO_MEMORY;
    bool plain = sheet->row_count > 0;
    text_close(&head);
    sheet_close(sheet);
    return code == RAVINE_OK ? sheet_read(text, plain ? ends_with_supply : has_supply, NULL, sheet)
                             : code;
}

static bool has_number(const Sheet *sheet) {
    for (int column = 0; column < sheet->row->count; column++)
        if (sheet_is_number(sheet_cell(sheet, column)))
            return true;
    return false;
}

/* The cell "demand" stands under the suppliers' names. A row of units may follow the heading. */
static int find_rows(Sheet *sheet, TransportLayout *layout) {
    for (int row = 1; row < sheet->row_count && layout->demand == 0; row++) {
        sheet_enter(sheet, row);
        layout->names = sheet_first_filled(sheet);
        layout->demand = text_same(sheet_cell(sheet, layout->names), "demand") ? row : 0;
    }
    if (layout->demand == 0)
        return TEXT_FAIL(&sheet->text, "the table ends without a row \"demand\"");
    sheet_enter(sheet, 1);
    layout->first_supplier = *sheet_cell(sheet, layout->names) || has_number(sheet) ? 1 : 2;
    sheet_enter(sheet, layout->demand);
    return layout->demand > layout->first_supplier
               ? RAVINE_OK
               : TEXT_FAIL(&sheet->text, "the table names no supplier");
}

/* Whether a column has a cost or a demand, as spacers and notes have not. */
static bool has_routes(Sheet *sheet, const TransportLayout *layout, int column) {
    for (int row = layout->first_supplier; row <= layout->demand; row++) {
        sheet_enter(sheet, row);
        const char *cell = sheet_cell(sheet, column);
        if (sheet_is_number(cell) || layout_is_closed(cell))
            return true;
    }
    return false;
}

static int find_consumers(Sheet *sheet, TransportLayout *layout, Names *consumers) {
    Text *text = &sheet->text;
    if (!(layout->consumer = NEW(int, layout->supply)))
        return FAIL_MEMORY(text->context);
    for (int column = layout->names + 1; column < layout->supply; column++) {
        bool routes = has_routes(sheet, layout, column);
        sheet_enter(sheet, 0);
        const char *name = sheet_cell(sheet, column);
        if (routes && !*name)
            return TEXT_FAIL(text, "consumer %d has no name", consumers->count + 1);
        layout->consumer[consumers->count] = column;
        if (routes)
            TRY(text_add_name(text, consumers, "consumer", name));
        else if (*name)
            text_warn(text, "the column \"%.200s\" has no number, and is taken for notes", name);
    }
    sheet_enter(sheet, 0);
    return consumers->count > 0
               ? RAVINE_OK
               : TEXT_FAIL(text, "the heading names no consumer before \"supply\"");
}

int layout_read(Context *context, const char *path, Sheet *sheet, TransportLayout *layout,
                Names *consumers) {
    Text text;
    TRY(text_open(context, path, &text));
    int code = read_sheet(&text, sheet);
    text_close(&text);
    TRY(code);
    if (sheet->row_count == 0) {
        sheet->text.line = 1;
        return TEXT_FAIL(&sheet->text, "no row names the consumers and then \"supply\"");
    }
    sheet_enter(sheet, 0);
    layout->supply = supply_column(sheet);
    TRY(find_rows(sheet, layout));
    return find_consumers(sheet, layout, consumers);
}
