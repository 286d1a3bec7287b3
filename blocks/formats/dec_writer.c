/* SCIP reads only the sections of rows, so a column that they would misplace gets a note. */
#include "blocks/formats/dec.h"

#include "blocks/formats/extensive_names.h"
#include "blocks/formats/text/text.h"
#include "core/base/memory.h"
#include "core/linalg/vector.h"

#include <string.h>

typedef struct {
    const Model *model;
    FILE *file;
    Naming naming;
    bool own_names; /* those of one file, which need no mending */
    bool joins;     /* blanks in rows' names become underscores, as they do in SCIP */
    bool warned;
    int *uses; /* of each linking variable by the blocks' rows */
    double *slots, *entries;
} DecWriter;

/* SCIP takes any line that starts with one of these for a heading. */
static bool starts_like_heading(const char *name) {
    static const char *const HEADINGS[] = {"BLOCK", "NBLOCKS", "MASTERCONSS"};
    for (int k = 0; k < COUNT_OF(HEADINGS); k++)
        if (strncmp(name, HEADINGS[k], strlen(HEADINGS[k])) == 0)
            return true;
    return false;
}

static void write_row_name(DecWriter *writer, const char *name) {
    if (!writer->warned && (text_is_digit(*name) || strpbrk(name, "-+:<>="))) {
        log_warning(writer->model->context,
                    "GCG cannot read this .dec: it splits names that start with a digit or hold "
                    "one of -+:<>=, such as \"%.200s\"",
                    name);
        writer->warned = true;
    }
    if (starts_like_heading(name))
        fputc(' ', writer->file);
    for (; *name; name++)
        fputc(*name == ' ' && writer->joins ? '_' : *name, writer->file);
    fputc('\n', writer->file);
}

static void write_rows(DecWriter *writer, const Block *block, const Program *part) {
    const Program *master = &writer->model->master;
    int before = block || part == master ? 0 : master->matrix.rows;
    ExtensiveName name;
    for (int i = 0; i < part->matrix.rows; i++)
        write_row_name(writer, writer->own_names
                                   ? names_get(&part->row_names, i)
                                   : naming_row(&writer->naming, block, before + i, &name));
}

static const char *column_name(const DecWriter *writer, const Block *block, int column,
                               ExtensiveName *name) {
    const Program *part = block ? &block->shape->program : &writer->model->master;
    return writer->own_names ? names_get(&part->column_names, column)
                             : naming_column(&writer->naming, block, column, name);
}

/* With linking rows, a column that no section lists becomes such a block by itself. */
static bool is_lone_column(const Model *model, const Block *block) {
    const Sparse *matrix = &block->shape->program.matrix;
    return model->border.matrix.rows > 0 && matrix->rows == 0 && matrix->columns == 1;
}

static void load_entries(DecWriter *writer, const Block *block) {
    const Shape *shape = block->shape;
    const Sparse *matrix = &shape->program.matrix;
    const double *values = model_block_values(writer->model, block, writer->slots);
    vector_copy(sparse_count(matrix), matrix->value, writer->entries);
    for (int s = 0; s < shape->slot_count; s++)
        if (shape->slots[s].kind == SLOT_ENTRY)
            writer->entries[shape->slots[s].position] = values[s];
}

static void note_own_columns(DecWriter *writer, const Block *block, int label) {
    const Shape *shape = block->shape;
    const int *start = shape->program.matrix.start;
    ExtensiveName name;
    load_entries(writer, block);
    for (int j = 0; j < shape->program.matrix.columns; j++) {
        bool in_a_row = vector_max_norm(start[j + 1] - start[j], writer->entries + start[j]) > 0;
        if (j < shape->linked)
            writer->uses[shape->link[j]] += in_a_row;
        else if (!in_a_row)
            fprintf(writer->file, DEC_NOTE "block %d %s\n", label,
                    column_name(writer, block, j, &name));
    }
}

static void note_linking_columns(const DecWriter *writer) {
    const Model *model = writer->model;
    ExtensiveName name;
    for (int j = 0; j < model->master.matrix.columns; j++)
        if (writer->uses[j] == 1 || (writer->uses[j] == 0 && model->border.matrix.rows > 0))
            fprintf(writer->file, DEC_NOTE "linking %s\n", column_name(writer, NULL, j, &name));
}

static void write_sections(DecWriter *writer) {
    const Model *model = writer->model;
    int blocks = 0, label = 0;
    for (int b = 0; b < model->held_count; b++)
        if (!is_lone_column(model, &model->held[b]))
            note_own_columns(writer, &model->held[b], ++blocks);
    note_linking_columns(writer);
    fprintf(writer->file, "PRESOLVED\n0\nNBLOCKS\n%d\n", blocks);
    for (int b = 0; b < model->held_count; b++) {
        const Block *block = &model->held[b];
        if (is_lone_column(model, block))
            continue;
        fprintf(writer->file, "BLOCK %d\n", ++label);
        write_rows(writer, block, &block->shape->program);
    }
    fputs("MASTERCONSS\n", writer->file);
    write_rows(writer, NULL, &model->master);
    write_rows(writer, NULL, &model->border);
}

/* Where no name has one, joining cannot make two names alike. */
static bool has_underscore(const Program *part) {
    const Names *names = &part->row_names;
    return names->count > 0 && memchr(names->text.data, '_', names->text.size);
}

int write_dec(const Model *model, FILE *file) {
    DecWriter writer = {.model = model, .file = file};
    TRY(naming_choose(model, &writer.naming));
    writer.own_names = model->from_file && !writer.naming.numbered;
    writer.joins = !has_underscore(&model->master) && !has_underscore(&model->border);
    int entries = 0;
    for (int s = 0; s < model->shape_count; s++) {
        const Program *program = &model->shapes[s]->program;
        entries = larger_int(entries, sparse_count(&program->matrix));
        writer.joins &= !has_underscore(program);
        writer.own_names &= program->row_names.count == program->matrix.rows &&
                            program->column_names.count == program->matrix.columns;
    }
    Arena arena = {0};
    writer.uses = ARENA_NEW(&arena, int, model->master.matrix.columns);
    writer.slots = ARENA_NEW(&arena, double, model_most_slots(model));
    writer.entries = ARENA_NEW(&arena, double, entries);
    int code = arena_check(model->context, &arena);
    if (code == RAVINE_OK)
        write_sections(&writer);
    arena_free(&arena);
    return code;
}
