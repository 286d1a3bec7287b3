/* Makes up the names of the extensive form. */
#include "blocks/formats/extensive_names.h"

#include <string.h>

/* Leaves room for two marks with their numbers. */
enum { LONGEST_KEPT = EXTENSIVE_NAME_SIZE - 26 };

static bool is_fit_character(char c) {
    return (unsigned char)c > ' ' && c != '~';
}

/* Readers take "*" and "$" for the start of a comment, and a quoted word for a marker. */
static bool is_fit_start(char c) {
    return c && !strchr("*$'", c);
}

static bool is_fit(const char *name) {
    size_t length = 0;
    while (is_fit_character(name[length]))
        length++;
    return !name[length] && length <= LONGEST_KEPT && is_fit_start(*name) &&
           strcmp(name, EXTENSIVE_OBJECTIVE) != 0;
}

static char *put_mark(char *out, char mark, int number) {
    char digits[12];
    int count = 0;
    for (; number > 0; number /= 10)
        digits[count++] = (char)('0' + number % 10);
    for (*out++ = mark; count > 0;)
        *out++ = digits[--count];
    return out;
}

static char *put_mended(char *out, const char *name, int number) {
    size_t length = strnlen(name, LONGEST_KEPT);
    while (length > 0 && (name[length] & 0xC0) == 0x80)
        length--; /* never cut inside a character */
    for (size_t i = 0; i < length; i++)
        *out++ = is_fit_character(name[i]) && (i > 0 || is_fit_start(*name)) ? name[i] : '_';
    return put_mark(out, '~', number);
}

/* A name as its list has it. `number` counts through all lists that share a block's marks. */
typedef struct {
    const Names *names;
    int position, number;
    bool taken; /* by another such list */
} ListedName;

static const char *compose(const Naming *naming, const Block *block, ListedName source,
                           const char *unnamed, ExtensiveName *name) {
    bool named = source.names->count > 0;
    const char *own = named ? names_get(source.names, source.position) : unnamed;
    bool kept = named && !source.taken && is_fit(own) &&
                names_find(source.names, own) == source.position &&
                (block || !naming->numbered || !strchr(own, '@'));
    char *end = kept ? stpcpy(name->text, own) : put_mended(name->text, own, source.number);
    if (block && naming->numbered)
        end = put_mark(end, '@', block->index + 1);
    *end = '\0';
    return name->text;
}

const char *naming_row(const Naming *naming, const Block *block, int row, ExtensiveName *name) {
    const Program *master = &naming->model->master;
    ListedName source = {block ? &block->shape->program.row_names : &master->row_names, row,
                         row + 1, false};
    if (!block && row >= master->matrix.rows) {
        source.names = &naming->model->border.row_names;
        source.position -= master->matrix.rows;
        source.taken =
            source.names->count > 0 &&
            names_find(&master->row_names, names_get(source.names, source.position)) >= 0;
    }
    return compose(naming, block, source, "row", name);
}

const char *naming_column(const Naming *naming, const Block *block, int column,
                          ExtensiveName *name) {
    const Program *program = block ? &block->shape->program : &naming->model->master;
    int number = column + 1 - (block ? block->shape->linked : 0);
    return compose(naming, block, (ListedName){&program->column_names, column, number, false},
                   "column", name);
}

/* Numbers the names as soon as one has been seen before. */
static int note(Naming *naming, Names *seen, const char *name) {
    naming->numbered |= names_find(seen, name) >= 0;
    return names_add(naming->model->context, seen, name);
}

static int note_part(Naming *naming, const Block *block, Names *rows, Names *columns) {
    const Model *model = naming->model;
    const Sparse *matrix = block ? &block->shape->program.matrix : &model->master.matrix;
    ExtensiveName name;
    for (int i = 0; i < matrix->rows + (block ? 0 : model->border.matrix.rows); i++)
        TRY(note(naming, rows, naming_row(naming, block, i, &name)));
    for (int j = block ? block->shape->linked : 0; j < matrix->columns; j++)
        TRY(note(naming, columns, naming_column(naming, block, j, &name)));
    return RAVINE_OK;
}

int naming_choose(const Model *model, Naming *naming) {
    *naming = (Naming){model, false};
    Names rows = {0}, columns = {0};
    int code = note_part(naming, NULL, &rows, &columns);
    for (int b = 0; b < model->held_count && code == RAVINE_OK && !naming->numbered; b++)
        code = note_part(naming, &model->held[b], &rows, &columns);
    names_free(&rows);
    names_free(&columns);
    return code;
}
