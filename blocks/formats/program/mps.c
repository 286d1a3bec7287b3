/* The sections of MPS, and the program that they add up to. */
#include "blocks/formats/program/mps_reader.h"

#include "core/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The two triangles of QMATRIX may differ by the rounding of six printed digits. */
static const double SYMMETRY_TOLERANCE = 1e-5;

typedef struct {
    const char *keyword;
    CardForm form;
    int (*take)(MpsReader *reader); /* a data line; NULL if there are none */
    const char *unsupported;        /* what the section holds, if it is refused */
} MpsSection;

/* This and the next take the last field, of the header or of the line after it. */
static int take_sense(MpsReader *reader) {
    static const char *const SENSES[] = {"MIN",      "MAX",      "MINIMIZE", "MAXIMIZE",
                                         "MINIMISE", "MAXIMISE", NULL};
    const Card *card = &reader->card;
    int sense = card->count <= 2 ? text_choose(card->field[card->count - 1], SENSES) : -1;
    if (sense < 0)
        return TEXT_FAIL(&reader->text, "OBJSENSE must be MIN or MAX");
    reader->flat->maximize = sense % 2 == 1;
    return RAVINE_OK;
}

static int take_objective_name(MpsReader *reader) {
    const Card *card = &reader->card;
    if (card->count > 2 || reader->flat->objective_name || reader->row_names.count > 0)
        return TEXT_FAIL(&reader->text, "OBJNAME must name one row, and come before ROWS");
    reader->flat->objective_name = strdup(card->field[card->count - 1]);
    return reader->flat->objective_name ? RAVINE_OK : FAIL_MEMORY(reader->text.context);
}

enum { START, NAME, OBJSENSE, OBJNAME, ENDATA, ROWS, COLUMNS, QSECTION };

static const MpsSection SECTIONS[] = {
    [START] = {"", CARD_FREE, NULL, NULL},
    [NAME] = {"NAME", CARD_FREE, NULL, NULL},
    [OBJSENSE] = {"OBJSENSE", CARD_FREE, take_sense, NULL},
    [OBJNAME] = {"OBJNAME", CARD_FREE, take_objective_name, NULL},
    [ENDATA] = {"ENDATA", CARD_FREE, NULL, NULL},
    [ROWS] = {"ROWS", CARD_NAME, mps_take_row, NULL},
    [COLUMNS] = {"COLUMNS", CARD_VALUE, mps_take_entries, NULL},
    [QSECTION] = {"QSECTION", CARD_VALUE, mps_take_triangle, NULL},
    {"RHS", CARD_VALUE, mps_take_sides, NULL},
    {"RANGES", CARD_VALUE, mps_take_ranges, NULL},
    {"BOUNDS", CARD_VALUE, mps_take_bound, NULL},
    {"QUADOBJ", CARD_VALUE, mps_take_triangle, NULL},
    {"QMATRIX", CARD_VALUE, mps_take_square, NULL},
    {"QCMATRIX", .unsupported = "quadratic constraints"},
    {"CSECTION", .unsupported = "cones"},
    {"SOS", .unsupported = "special ordered sets"},
    {"SETS", .unsupported = "special ordered sets"},
    {"INDICATORS", .unsupported = "indicator constraints"},
    {"GENCONS", .unsupported = "general constraints"},
    {"PWLOBJ", .unsupported = "piecewise linear costs"},
    {"LAZYCONS", .unsupported = "move these rows to ROWS"},
    {"USERCUTS", .unsupported = "move these rows to ROWS"},
};

/* These headers carry a row's name, which may be a number. */
static bool names_row(const char *keyword) {
    return text_choose(keyword, (const char *const[]){"QSECTION", "QCMATRIX", NULL}) >= 0;
}

/* The section that the card opens, or -1. Indentation does not tell: files have indented headers,
 * data in the first column, and columns or sets that are named like sections. */
static int opened_section(const Card *card, int current) {
    if (current >= ROWS) {
        bool labelled =
            card->count == 2 &&
            (names_row(card->field[0]) || (!text_is_number(card->field[1]) &&
                                           !text_same(card->field[0], SECTIONS[current].keyword)));
        if (card->count > 1 && !labelled && (card->indented || card->count != 4))
            return -1;
    }
    for (int section = NAME; section < COUNT_OF(SECTIONS); section++)
        if (text_same(card->field[0], SECTIONS[section].keyword))
            return card->count == 4 && current >= ROWS && !SECTIONS[section].unsupported ? -1
                                                                                         : section;
    return -1;
}

static int open_section(MpsReader *reader, int index, unsigned *seen) {
    const MpsSection *section = &SECTIONS[index];
    const Card *card = &reader->card;
    if (section->unsupported)
        return TEXT_FAIL(&reader->text, "the section %s is not supported (%s)", section->keyword,
                         section->unsupported);
    if (index == QSECTION && card->count > 1 &&
        (!reader->has_objective || strcmp(card->field[1], reader->flat->objective_name) != 0))
        return TEXT_FAIL(&reader->text,
                         "QSECTION is for \"%s\", which is not the objective: quadratic "
                         "constraints are not supported",
                         card->field[1]);
    if (*seen & 1U << index)
        return TEXT_FAIL(&reader->text, "the section %s is repeated", section->keyword);
    if (index > ROWS && !(*seen & 1U << ROWS))
        return TEXT_FAIL(&reader->text, "%s comes before ROWS", section->keyword);
    *seen |= 1U << index;
    if (card->count > 1 && (index == OBJSENSE || index == OBJNAME))
        return section->take(reader);
    if (card->count > 1 && index == NAME && !(reader->flat->name = strdup(card->field[1])))
        return FAIL_MEMORY(reader->text.context);
    return RAVINE_OK;
}

static int take_data(MpsReader *reader, int section) {
    const Card *card = &reader->card;
    if (card->count == 1 && !card->indented && section >= ROWS)
        return TEXT_FAIL(&reader->text, "unknown section \"%.200s\"", card->field[0]);
    if (!SECTIONS[section].take)
        return TEXT_FAIL(&reader->text, "expected a section of MPS, such as ROWS, not \"%.200s\"",
                         card->field[0]);
    return SECTIONS[section].take(reader);
}

static int read_sections(MpsReader *reader) {
    unsigned seen = 0;
    for (int section = START; section != ENDATA;) {
        TRY(card_next(&reader->text, SECTIONS[section].form, &reader->column_names, &reader->card));
        if (reader->card.count == 0)
            return TEXT_FAIL(&reader->text, section == START ? "the file is empty"
                                                             : "no ENDATA: the file was cut short");
        int opened = opened_section(&reader->card, section);
        TRY(opened < 0 ? take_data(reader, section) : open_section(reader, opened, &seen));
        section = opened < 0 ? section : opened;
    }
    if (!(seen & 1U << COLUMNS))
        return TEXT_FAIL(&reader->text, "the section COLUMNS is missing");
    if (reader->flat->objective_name && !reader->has_objective)
        return TEXT_FAIL(&reader->text, "OBJNAME names the unknown row \"%s\"",
                         reader->flat->objective_name);
    return RAVINE_OK;
}

/* Some writers append quadratic terms as a second model, which must not pass unseen. */
static int read_remainder(MpsReader *reader) {
    const char *keywords[COUNT_OF(SECTIONS)] = {0};
    for (int section = NAME; section < COUNT_OF(SECTIONS); section++)
        keywords[section - NAME] = SECTIONS[section].keyword;
    return card_finish(&reader->text, keywords);
}

static int symmetrise(MpsReader *reader) {
    Entry *items = reader->squares.items;
    for (int k = 0; k < reader->squares.count; k++) {
        int twin = pairs_find(&reader->squared, items[k].column, items[k].row);
        double other = twin >= 0 ? items[twin].value : 0;
        if (fabs(items[k].value - other) > SYMMETRY_TOLERANCE * fabs(other))
            return TEXT_FAIL(&reader->text,
                             "QMATRIX is not symmetric in \"%s\" and \"%s\"; QUADOBJ takes one "
                             "triangle",
                             names_get(&reader->column_names, items[k].row),
                             names_get(&reader->column_names, items[k].column));
        if (twin >= 0)
            items[k].value = items[twin].value = (items[k].value + other) / 2;
    }
    return RAVINE_OK;
}

static void drop_zeros(Entries *entries) {
    int kept = 0;
    for (int k = 0; k < entries->count; k++)
        if (entries->items[k].value != 0)
            entries->items[kept++] = entries->items[k];
    entries->count = kept;
}

static int build_program(MpsReader *reader) {
    Context *context = reader->text.context;
    Program *program = &reader->flat->program;
    int rows = reader->row_names.count, columns = reader->column_names.count;
    TRY(symmetrise(reader));
    drop_zeros(&reader->entries);
    drop_zeros(&reader->squares);
    TRY(program_create(context, rows, columns, &reader->entries, program));
    if (reader->squares.count > 0)
        TRY(sparse_from_entries(context, columns, columns, &reader->squares, &program->hessian));
    for (int j = 0; j < columns; j++)
        program->cost[j] = reader->columns[j].cost;
    mps_warn_of_sets(reader);
    mps_fill_bounds(reader, program);
    for (int i = 0; i < rows; i++)
        row_form_bounds(reader->flat->row_forms[i], &program->row_lower[i], &program->row_upper[i]);
    program->constant = reader->objective.has_side ? -reader->objective_form.side : 0;
    program->row_names = reader->row_names;
    program->column_names = reader->column_names;
    reader->row_names = reader->column_names = (Names){0};
    reader->flat->maximize |= reader->options->maximize;
    return RAVINE_OK;
}

static int read_all(MpsReader *reader) {
    TRY(read_sections(reader));
    reader->text.warnings = 0; /* those about the whole model are never crowded out */
    TRY(build_program(reader));
    return read_remainder(reader);
}

int read_mps_text(Text *text, const Options *options, Flat *flat) {
    *flat = (Flat){0};
    MpsReader reader = {.text = text_take(text), .options = options, .flat = flat, .column = -1};
    reader.side_sets.names = &flat->side_sets;
    reader.range_sets.names = &flat->range_sets;
    reader.bound_sets.names = &reader.bound_set_names;
    int code = read_all(&reader);
    text_close(&reader.text);
    names_free(&reader.row_names);
    names_free(&reader.column_names);
    names_free(&reader.bound_set_names);
    entries_free(&reader.entries);
    entries_free(&reader.squares);
    pairs_free(&reader.placed);
    pairs_free(&reader.squared);
    free(reader.rows);
    free(reader.columns);
    if (code != RAVINE_OK)
        flat_free(flat);
    return code;
}

int read_mps(Context *context, const char *path, const Options *options, Flat *flat) {
    Text text;
    *flat = (Flat){0};
    TRY(text_open(context, path, &text));
    return read_mps_text(&text, options, flat);
}
