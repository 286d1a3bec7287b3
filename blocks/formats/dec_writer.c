/* SCIP reads only the sections of rows, so a column is listed only where they would misplace it. */
#include "blocks/formats/dec.h"

#include "blocks/formats/extensive_names.h"
#include "core/base/memory.h"
#include "core/linalg/vector.h"

typedef struct {
    const Model *model;
    FILE *file;
    Naming naming;
    bool own_names; /* those of one file, which need no mending */
    int *uses;      /* of each linking variable by the blocks' rows */
    double *slots, *entries;
} Writer;

static void write_row(const Writer *writer, const Block *block, const Program *part, int row) {
    const Program *master = &writer->model->master;
    int before = block || part == master ? 0 : master->matrix.rows;
    ExtensiveName name;
    fprintf(writer->file, "%s\n",
            writer->own_names ? names_get(&part->row_names, row)
                              : naming_row(&writer->naming, block, before + row, &name));
}

static void write_rows(const Writer *writer, const Block *block, const Program *part) {
    for (int i = 0; i < part->matrix.rows; i++)
        write_row(writer, block, part, i);
}

static void write_column(const Writer *writer, const Block *block, int column) {
    const Program *part = block ? &block->shape->program : &writer->model->master;
    ExtensiveName name;
    fprintf(writer->file, "%s\n",
            writer->own_names ? names_get(&part->column_names, column)
                              : naming_column(&writer->naming, block, column, &name));
}

/* With linking rows, a column that no section lists becomes such a block by itself. */
static bool is_lone_column(const Model *model, const Block *block) {
    const Sparse *matrix = &block->shape->program.matrix;
    return model->border.matrix.rows > 0 && matrix->rows == 0 && matrix->columns == 1;
}

static void load_entries(Writer *writer, const Block *block) {
    const Shape *shape = block->shape;
    const Sparse *matrix = &shape->program.matrix;
    const double *values = model_block_values(writer->model, block, writer->slots);
    vector_copy(sparse_count(matrix), matrix->value, writer->entries);
    for (int s = 0; s < shape->slot_count; s++)
        if (shape->slots[s].kind == SLOT_ENTRY)
            writer->entries[shape->slots[s].position] = values[s];
}

static void write_block(Writer *writer, const Block *block, int label) {
    const Shape *shape = block->shape;
    const int *start = shape->program.matrix.start;
    fprintf(writer->file, "BLOCK %d\n", label);
    write_rows(writer, block, &shape->program);
    load_entries(writer, block);
    for (int j = 0, listed = 0; j < shape->program.matrix.columns; j++) {
        bool in_a_row = vector_max_norm(start[j + 1] - start[j], writer->entries + start[j]) > 0;
        if (j < shape->linked)
            writer->uses[shape->link[j]] += in_a_row;
        if (j < shape->linked || in_a_row)
            continue;
        if (listed++ == 0)
            fprintf(writer->file, "BLOCKVARS %d\n", label);
        write_column(writer, block, j);
    }
}

static void write_master(const Writer *writer) {
    const Model *model = writer->model;
    fputs("MASTERCONSS\n", writer->file);
    write_rows(writer, NULL, &model->master);
    write_rows(writer, NULL, &model->border);
    for (int j = 0, listed = 0; j < model->master.matrix.columns; j++) {
        if (writer->uses[j] > 1 || (writer->uses[j] == 0 && model->border.matrix.rows == 0))
            continue;
        if (listed++ == 0)
            fputs("LINKINGVARS\n", writer->file);
        write_column(writer, NULL, j);
    }
}

static void write_sections(Writer *writer) {
    const Model *model = writer->model;
    int blocks = 0, label = 0;
    for (int b = 0; b < model->held_count; b++)
        blocks += !is_lone_column(model, &model->held[b]);
    fprintf(writer->file, "PRESOLVED\n0\nNBLOCKS\n%d\n", blocks);
    for (int b = 0; b < model->held_count; b++)
        if (!is_lone_column(model, &model->held[b]))
            write_block(writer, &model->held[b], ++label);
    write_master(writer);
}

int write_dec(const Model *model, FILE *file) {
    Writer writer = {.model = model, .file = file};
    TRY(naming_choose(model, &writer.naming));
    writer.own_names = model->from_file && !writer.naming.numbered;
    int entries = 0;
    for (int s = 0; s < model->shape_count; s++) {
        const Program *program = &model->shapes[s]->program;
        entries = larger_int(entries, sparse_count(&program->matrix));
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
