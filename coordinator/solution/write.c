/* Gathers the blocks' values from the ranks into a solution file. */
#include "coordinator/solution/write.h"

#include "blocks/formats/text/paths.h"
#include "blocks/model/loader.h"
#include "coordinator/solution/labels.h"
#include "coordinator/solution/record.h"
#include "coordinator/task/solution.h"
#include "core/base/output.h"
#include "core/linalg/vector.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
    const void *text;
    int size;
} TextPiece;

typedef struct {
    Solver *solver;
    bool csv;
    bool values, duals; /* whether the file has all of them */
    RecordKind value_kind, dual_kind;
    double dual_sign;
    int window;  /* the number of blocks in a piece */
    int *order;  /* of the held blocks */
    int written; /* of those */
    Bytes mine, all;
    TextPiece *spans; /* of the blocks of one piece */
    Output output;
} SolutionWriter;

typedef const char *Label(const Model *, const Shape *, int, char[BLOCK_NAME_SIZE]);

/* Numbers for the columns or rows from `first` up to `end`. NULL stands for zeros. */
typedef struct {
    RecordKind kind;
    Label *label;
    int first, end;
    const double *numbers;
    double factor;
} NumberList;

static void write_list(const RecordWriter *out, const Model *model, const Shape *shape,
                       NumberList list) {
    char scratch[BLOCK_NAME_SIZE];
    for (int k = list.first; k < list.end; k++)
        record_write_number(out, list.kind, list.label(model, shape, k, scratch),
                            list.numbers ? list.factor * list.numbers[k - list.first] : 0);
}

static void write_part(const SolutionWriter *writer, const RecordWriter *out, const Shape *shape,
                       BlockSolution part, double weight) {
    const Model *model = &writer->solver->model;
    const Program *program = shape ? &shape->program : &model->master;
    int linked = shape ? shape->linked : 0, columns = program->matrix.columns;
    int rows = program->matrix.rows;
    bool proof = writer->value_kind == RECORD_DIRECTION || writer->dual_kind == RECORD_RAY;
    if (writer->values || (part.primal && !proof))
        write_list(out, model, shape,
                   (NumberList){writer->value_kind, column_label, linked, columns,
                                part.primal ? part.primal + linked : NULL, 1});
    if (writer->duals || (part.dual && !proof))
        write_list(out, model, shape,
                   (NumberList){writer->dual_kind, row_label, 0, rows, part.dual,
                                writer->dual_sign * weight});
    if (writer->duals && !shape)
        write_list(out, model, NULL,
                   (NumberList){writer->dual_kind, row_label, rows,
                                rows + model->border.matrix.rows,
                                writer->solver->solution->border_dual, writer->dual_sign});
    if (writer->duals && !proof && program_is_quadratic(program))
        write_list(out, model, shape,
                   (NumberList){RECORD_POINT, column_label, 0, columns,
                                part.dual_point ? part.dual_point : part.primal, 1});
}

static void write_opening(const SolutionWriter *writer) {
    const Solver *solver = writer->solver;
    const Result *result = &solver->result;
    RecordWriter out = {writer->output.file, writer->csv, ""};
    record_write_format(&out);
    record_write_word(&out, RECORD_MODEL, "sense", solver->model.maximize ? "max" : "min");
    record_write_number(&out, RECORD_MODEL, "blocks", solver->model.block_count);
    if (solver->options.scenarios > 0) {
        record_write_number(&out, RECORD_MODEL, "scenarios", solver->options.scenarios);
        record_write_number(&out, RECORD_MODEL, "seed", solver->options.seed);
    }
    record_write_word(&out, RECORD_RESULT, "status", ravine_status(solver));
    record_write_word(&out, RECORD_RESULT, "values", writer->values ? "yes" : "no");
    record_write_word(&out, RECORD_RESULT, "duals", writer->duals ? "yes" : "no");
    if (writer->values && writer->value_kind == RECORD_VARIABLE && isfinite(result->objective))
        record_write_number(&out, RECORD_RESULT, "objective", result->objective);
    if (writer->duals && writer->dual_kind == RECORD_DUAL && isfinite(result->bound))
        record_write_number(&out, RECORD_RESULT, "bound", result->bound);
    write_part(writer, &out, NULL, solver->solution->master, 1);
}

static void write_block(const SolutionWriter *writer, FILE *file, int held) {
    const Block *block = &writer->solver->model.held[held];
    const BlockSolution *parts = writer->solver->solution->blocks;
    char scratch[BLOCK_NAME_SIZE];
    RecordWriter out = {file, writer->csv, block_name(block, scratch)};
    record_write_number(&out, RECORD_BLOCK, out.block, block->index + 1);
    write_part(writer, &out, block->shape, parts ? parts[held] : (BlockSolution){0},
               dual_weight(block));
}

/* Packs the index and the text of each held block below `end`. */
static int pack_blocks(SolutionWriter *writer, int end) {
    const Model *model = &writer->solver->model;
    char *text = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&text, &size);
    bool packed = file != NULL;
    bytes_clear(&writer->mine);
    for (; packed && writer->written < model->held_count; writer->written++) {
        int held = writer->order[writer->written];
        if (model->held[held].index >= end)
            break;
        size_t start = size;
        write_block(writer, file, held);
        packed = fflush(file) == 0 && !ferror(file);
        bytes_put_int(&writer->mine, model->held[held].index);
        bytes_put_int(&writer->mine, (int)(size - start));
        bytes_put(&writer->mine, text + start, size - start);
    }
    if (file)
        fclose(file);
    free(text);
    return packed ? bytes_check(model->context, &writer->mine) : FAIL_MEMORY(model->context);
}

static void write_piece(SolutionWriter *writer, int first, int end) {
    for (Cursor cursor = cursor_open(&writer->all); cursor.left > 0 && !cursor.failed;) {
        TextPiece *span = &writer->spans[cursor_int(&cursor) - first];
        span->size = cursor_int(&cursor);
        span->text = cursor_skip(&cursor, (size_t)span->size);
    }
    for (int b = 0; b < end - first; b++)
        fwrite(writer->spans[b].text, 1, (size_t)writer->spans[b].size, writer->output.file);
}

/* Collective. */
static int write_all(SolutionWriter *writer) {
    Ranks *ranks = &writer->solver->ranks;
    int count = writer->solver->model.block_count;
    if (ranks_lead(ranks))
        write_opening(writer);
    for (int first = 0, end; first < count; first = end) {
        end = first + smaller_int(writer->window, count - first);
        int code = pack_blocks(writer, end);
        bytes_clear(&writer->all);
        TRY(ranks_gather(ranks, code, &writer->mine, &writer->all));
        if (!ranks_lead(ranks))
            continue;
        write_piece(writer, first, end);
        log_progress(ranks->context, "writing %s: %d of %d blocks", writer->output.path, end,
                     count);
    }
    if (ranks_lead(ranks))
        record_write_number(&(RecordWriter){writer->output.file, writer->csv, ""}, RECORD_END,
                            "blocks", count);
    return RAVINE_OK;
}

/* Collective. */
static SolutionWriter plan(Solver *solver, const char *path, int piece) {
    const Model *model = &solver->model;
    bool infeasible = solver->result.status == STATUS_INFEASIBLE;
    bool unbounded = solver->result.status == STATUS_UNBOUNDED;
    SolutionWriter writer = {.solver = solver,
                             .csv = path_has_ending(path, (const char *const[]){"csv", NULL}),
                             .values = unbounded,
                             .duals = infeasible,
                             .value_kind = unbounded ? RECORD_DIRECTION : RECORD_VARIABLE,
                             .dual_kind = infeasible ? RECORD_RAY : RECORD_DUAL,
                             .dual_sign = model->maximize && !infeasible ? -1 : 1};
    if (!infeasible && !unbounded)
        solution_contents(model, &solver->ranks, solver->solution, &writer.values, &writer.duals);
    double largest = 1;
    for (int i = 0; i < model->held_count; i++) {
        const Sparse *matrix = &model->held[i].shape->program.matrix;
        largest = larger(largest, 1.0 + matrix->rows + matrix->columns);
    }
    ranks_combine(&solver->ranks, COMBINE_MAX, &largest, 1);
    writer.window = (int)larger(1, smaller(piece / largest, model->block_count));
    return writer;
}

int solution_write(Solver *solver, const char *path, int piece) {
    Context *context = &solver->context;
    SolutionWriter writer = plan(solver, path, piece);
    writer.order = held_in_order(&solver->model);
    writer.spans = NEW(TextPiece, writer.window);
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0); /* no decimal commas */
    int code = writer.order && writer.spans && plain ? RAVINE_OK : FAIL_MEMORY(context);
    if (code == RAVINE_OK && ranks_lead(&solver->ranks))
        code = output_open(context, path, &writer.output);
    int agreed = ranks_agree(&solver->ranks, code);
    if (code == RAVINE_OK && agreed == RAVINE_OK) {
        locale_t callers = uselocale(plain);
        agreed = write_all(&writer);
        uselocale(callers);
    }
    if (writer.output.file)
        agreed = output_finish(context, &writer.output, agreed);
    if (plain)
        freelocale(plain);
    free(writer.order);
    free(writer.spans);
    bytes_free(&writer.mine);
    bytes_free(&writer.all);
    return ranks_agree(&solver->ranks, agreed);
}
