/* Draws a model's matrix as SVG. */
#include "blocks/formats/picture.h"

#include "core/base/document.h"
#include "core/base/memory.h"
#include "core/linalg/vector.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_CELLS = 400,
    LEAST_ZONE_CELLS = 16, /* so that a thin border still shows */
    MOST_FRAMES = 200,
    /* In pixels. */
    SIDE = 800,
    LEAST_SIDE = 240,
    MARGIN = 20,
    HEADING = 72
};

#define INK "#1b2a41"
#define BLOCK_TINT "#cfe3f5"
#define COLUMN_TINT "#fde2b8"
#define ROW_TINT "#d3ebcd"
#define RECTANGLE "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"%s\""

/* A place in the matrix. Doubles, as the extensive form may outgrow an int. */
typedef struct {
    double row, column;
} Corner;

/* The blocks' rows or columns, then the border's, and the cells that they get. */
typedef struct {
    double inner, border;
    int inner_cells, cells;
} Axis;

typedef struct {
    const Model *model;
    FILE *file;
    Axis down, across;
    bool *filled; /* the cells, by rows */
} Picture;

static Corner past_block(Corner corner, const Shape *shape) {
    const Sparse *matrix = &shape->program.matrix;
    return (Corner){corner.row + matrix->rows, corner.column + matrix->columns - shape->linked};
}

static int zone_cells(double count, double all) {
    return (int)smaller(count, larger(LEAST_ZONE_CELLS, MOST_CELLS * count / larger(1, all)));
}

static Axis make_axis(double inner, double border) {
    int inner_cells = zone_cells(inner, inner + border);
    return (Axis){inner, border, inner_cells, inner_cells + zone_cells(border, inner + border)};
}

static int cell_of(const Axis *axis, double position) {
    if (position < axis->inner)
        return (int)(position * axis->inner_cells / axis->inner);
    return axis->inner_cells +
           (int)((position - axis->inner) * (axis->cells - axis->inner_cells) / axis->border);
}

/* `shape` is NULL for a matrix whose columns are the master's. */
static void fill_matrix(Picture *picture, const Sparse *matrix, const Shape *shape, Corner corner) {
    int linked = shape ? shape->linked : 0;
    for (int j = 0; j < matrix->columns; j++) {
        int x = cell_of(&picture->across, j < linked ? picture->across.inner + shape->link[j]
                                                     : corner.column + j - linked);
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++) {
            int y = cell_of(&picture->down, corner.row + matrix->index[k]);
            picture->filled[y * picture->across.cells + x] = true;
        }
    }
}

static bool within_one_cell(const Picture *picture, Corner from, Corner to) {
    return to.row < picture->down.inner && to.column < picture->across.inner &&
           cell_of(&picture->down, from.row) == cell_of(&picture->down, to.row) &&
           cell_of(&picture->across, from.column) == cell_of(&picture->across, to.column);
}

/* Of a run of blocks with one shape in one cell, only the first is looked at. */
static void fill_cells(Picture *picture) {
    const Model *model = picture->model;
    Corner corner = {0}, last_filled = {0};
    for (int b = 0; b < model->held_count; b++) {
        const Shape *shape = model->held[b].shape;
        Corner end = past_block(corner, shape);
        if (b == 0 || shape != model->held[b - 1].shape ||
            !within_one_cell(picture, last_filled, end)) {
            fill_matrix(picture, &shape->program.matrix, shape, corner);
            fill_matrix(picture, &shape->border, shape,
                        (Corner){picture->down.inner, corner.column});
            last_filled = corner;
        }
        corner = end;
    }
    fill_matrix(picture, &model->border.matrix, NULL, corner);
    corner.row += model->border.matrix.rows;
    fill_matrix(picture, &model->master.matrix, NULL, corner);
}

/* As the text of an element, whatever bytes it has. */
static int write_name(const Picture *picture, const char *name) {
    json_t *text = document_text(name);
    if (!text)
        return FAIL_MEMORY(picture->model->context);
    for (const char *next = json_string_value(text); *next; next++) {
        if (strchr("&<>", *next)) {
            fprintf(picture->file, "&#%d;", *next);
        } else if (strncmp(next, "\xEF\xBF", 2) == 0 && (unsigned char)next[2] >= 0xBE) {
            fputc('?', picture->file); /* XML has no U+FFFE, U+FFFF or control characters */
            next += 2;
        } else {
            fputc((unsigned char)*next < ' ' ? '?' : *next, picture->file);
        }
    }
    json_decref(text);
    return RAVINE_OK;
}

static void write_key(FILE *file, int x, const char *tint, const char *label, int count) {
    fprintf(file, RECTANGLE "/><text x=\"%d\" y=\"56\">%s: %d</text>\n", MARGIN + x, 44, 14, 14,
            tint, MARGIN + x + 20, label, count);
}

static int write_heading(const Picture *picture) {
    const Model *model = picture->model;
    int blocks = 0;
    for (int b = 0; b < model->held_count; b++)
        blocks += model->held[b].shape->program.matrix.rows > 0;
    fprintf(picture->file, "<text x=\"%d\" y=\"30\" font-size=\"16\">", MARGIN);
    TRY(write_name(picture, model->name ? model->name : "Model"));
    fprintf(picture->file, ": %.0f rows, %.0f columns</text>\n",
            picture->down.inner + picture->down.border,
            picture->across.inner + picture->across.border);
    write_key(picture->file, 0, BLOCK_TINT, "blocks", blocks);
    write_key(picture->file, SIDE / 4, COLUMN_TINT, "linking variables",
              model->master.matrix.columns);
    write_key(picture->file, SIDE * 9 / 16, ROW_TINT, "linking and master rows",
              (int)picture->down.border);
    return RAVINE_OK;
}

static void write_zones(const Picture *picture) {
    const Axis *down = &picture->down, *across = &picture->across;
    fprintf(picture->file, RECTANGLE "/>\n", 0, 0, across->cells, down->cells, "#f7f7f7");
    fprintf(picture->file, RECTANGLE "/>\n", 0, down->inner_cells, across->cells,
            down->cells - down->inner_cells, ROW_TINT);
    fprintf(picture->file, RECTANGLE "/>\n", across->inner_cells, 0,
            across->cells - across->inner_cells, down->inner_cells, COLUMN_TINT);
}

/* A rectangle behind each block, which shows its name under the pointer. */
static int write_frames(const Picture *picture) {
    const Model *model = picture->model;
    Corner end = {0};
    for (int b = 0; b < model->held_count && model->held_count <= MOST_FRAMES; b++) {
        Corner corner = end;
        end = past_block(corner, model->held[b].shape);
        if (end.row == corner.row || end.column == corner.column)
            continue;
        int x = cell_of(&picture->across, corner.column), y = cell_of(&picture->down, corner.row);
        fprintf(picture->file, RECTANGLE "><title>", x, y,
                cell_of(&picture->across, end.column - 1) + 1 - x,
                cell_of(&picture->down, end.row - 1) + 1 - y, BLOCK_TINT);
        char name[BLOCK_NAME_SIZE];
        TRY(write_name(picture, block_name(&model->held[b], name)));
        fputs("</title></rect>\n", picture->file);
    }
    return RAVINE_OK;
}

/* One stroke for each run of filled cells. */
static void write_cells(const Picture *picture) {
    int width = picture->across.cells;
    fputs("<path stroke=\"" INK "\" pointer-events=\"none\" d=\"", picture->file);
    for (int y = 0; y < picture->down.cells; y++) {
        for (int x = 0, start = 0; x <= width; x++) {
            if (x < width && picture->filled[y * width + x])
                continue;
            if (x > start)
                fprintf(picture->file, "M%d %d.5h%d", start, y, x - start);
            start = x + 1;
        }
        fputc('\n', picture->file);
    }
    fputs("\"/>\n", picture->file);
}

static int write_svg(const Picture *picture) {
    const Axis *down = &picture->down, *across = &picture->across;
    double aspect = (down->inner + down->border) / larger(1, across->inner + across->border);
    int height = (int)clamp(SIDE * aspect, LEAST_SIDE, SIDE);
    fprintf(picture->file,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
            "font-family=\"sans-serif\" font-size=\"13\">\n"
            "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
            SIDE + 2 * MARGIN, HEADING + height + MARGIN);
    TRY(write_heading(picture));
    /* Whole numbers keep the locale out of the file. */
    fprintf(picture->file,
            "<svg x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d %d\" "
            "preserveAspectRatio=\"none\" shape-rendering=\"crispEdges\">\n",
            MARGIN, HEADING, SIDE, height, across->cells, down->cells);
    write_zones(picture);
    TRY(write_frames(picture));
    write_cells(picture);
    fputs("</svg>\n</svg>\n", picture->file);
    return RAVINE_OK;
}

int write_picture(const Model *model, FILE *file) {
    Corner end = {0};
    for (int b = 0; b < model->held_count; b++)
        end = past_block(end, model->held[b].shape);
    const Sparse *master = &model->master.matrix;
    Picture picture = {model, file,
                       make_axis(end.row, (double)model->border.matrix.rows + master->rows),
                       make_axis(end.column, master->columns), NULL};
    ptrdiff_t cells = (ptrdiff_t)picture.down.cells * picture.across.cells;
    picture.filled = NEW(bool, cells);
    if (!picture.filled)
        return FAIL_MEMORY(model->context);
    fill_cells(&picture);
    int code = write_svg(&picture);
    free(picture.filled);
    return code;
}
