/* Matches the records of a solution file with the model's names. */
#include "coordinator/check/scan.h"

#include "blocks/model/loader.h"
#include "coordinator/solution/labels.h"
#include "coordinator/solution/record.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define OTHER_MODEL \
    "; the file is for another model, or for other model options, such as --scenarios"

/* In the order of Status, after STATUS_UNSOLVED. */
static const char *const STATUSES[] = {"optimal",     "infeasible", "unbounded", "limit",
                                       "interrupted", "stalled",    NULL};

typedef enum { SENSE, BLOCKS, SCENARIOS, SEED, STATUS, VALUES, DUALS, OBJECTIVE, BOUND } HeaderKey;
static const char *const KEYS[] = {"sense",  "blocks", "scenarios", "seed",  "status",
                                   "values", "duals",  "objective", "bound", NULL};

typedef struct {
    const Model *model;
    const Options *options;
    RecordReader reader;
    Stated *claims;
    AuditMode mode;
    Loader loader;
    Arena arena;
} Scan;

/* The numbers of one kind in one part, each NaN until it is read. */
typedef struct {
    RecordKind kind;
    bool of_rows, required;
    int first, end, next;
    double *numbers;
    double factor;
} ReadList;

static int read_choice(const RecordReader *reader, const char *const *words, int *choice) {
    *choice = text_choose(reader->value, words);
    if (*choice < 0)
        return TEXT_FAIL(&reader->text, "'%s' is no value of '%s'", reader->value, reader->name);
    return RAVINE_OK;
}

static int expect_count(const RecordReader *reader, const char *what, int wanted) {
    int count;
    TRY(text_integer(&reader->text, reader->value, 0, INT_MAX, &count));
    if (count != wanted && wanted < 0)
        return TEXT_FAIL(&reader->text, "the file is for a sample: give --scenarios %d", count);
    if (count != wanted)
        return TEXT_FAIL(&reader->text, "%s is %d in the file and %d in the model" OTHER_MODEL,
                         what, count, wanted);
    return RAVINE_OK;
}

static int read_claim(Scan *scan, HeaderKey key) {
    const RecordReader *reader = &scan->reader;
    Stated *claims = scan->claims;
    int choice;
    switch (key) {
    case SENSE:
        TRY(read_choice(reader, (const char *const[]){"min", "max", NULL}, &choice));
        if (choice != scan->model->maximize)
            return TEXT_FAIL(&reader->text, "the model's sense is not %s" OTHER_MODEL,
                             reader->value);
        return RAVINE_OK;
    case BLOCKS:
        return expect_count(reader, "the number of blocks", scan->model->block_count);
    case SCENARIOS:
        return expect_count(reader, "--scenarios", scan->options->scenarios);
    case SEED:
        return expect_count(reader, "--seed", scan->options->seed);
    case STATUS:
        TRY(read_choice(reader, STATUSES, &choice));
        claims->status = (Status)(STATUS_OPTIMAL + choice);
        return RAVINE_OK;
    case VALUES:
    case DUALS:
        TRY(read_choice(reader, (const char *const[]){"no", "yes", NULL}, &choice));
        *(key == VALUES ? &claims->values : &claims->duals) = choice;
        return RAVINE_OK;
    default:
        return text_number(&reader->text, reader->value,
                           key == OBJECTIVE ? &claims->objective : &claims->bound);
    }
}

/* Other keys are passed over, so that a later release may add some. */
static int read_opening(Scan *scan) {
    RecordReader *reader = &scan->reader;
    char *line;
    TRY(record_next_line(&reader->text, &line));
    TRY(record_begin(reader, line));
    bool seen[BOUND + 1] = {0};
    TRY(record_next(reader));
    while (reader->kind == RECORD_MODEL || reader->kind == RECORD_RESULT) {
        int key = text_choose(reader->name, KEYS);
        if (key >= 0 && seen[key])
            return TEXT_FAIL(&reader->text, "'%s' is given twice", reader->name);
        if (key >= 0) {
            seen[key] = true;
            TRY(read_claim(scan, (HeaderKey)key));
        }
        TRY(record_next(reader));
    }
    static const HeaderKey REQUIRED[] = {SENSE, BLOCKS, STATUS, VALUES, DUALS};
    for (int k = 0; k < COUNT_OF(REQUIRED); k++)
        if (!seen[REQUIRED[k]])
            return TEXT_FAIL(&reader->text, "the opening lines lack '%s'", KEYS[REQUIRED[k]]);
    return RAVINE_OK;
}

static const char *list_label(const Scan *scan, const Shape *shape, const ReadList *list,
                              int position, char *scratch) {
    return (list->of_rows ? row_label : column_label)(scan->model, shape, position, scratch);
}

/* The writer's order is tried first: it is quick, and serves names that are absent or repeated. */
static int find(const Scan *scan, const Shape *shape, const ReadList *list, const char *name) {
    const Model *model = scan->model;
    char scratch[BLOCK_NAME_SIZE];
    if (list->next < list->end &&
        strcmp(name, list_label(scan, shape, list, list->next, scratch)) == 0)
        return list->next;
    const Program *program = shape ? &shape->program : &model->master;
    int position = names_find(list->of_rows ? &program->row_names : &program->column_names, name);
    if (position >= list->first)
        return position;
    position = list->of_rows && !shape ? names_find(&model->border.row_names, name) : -1;
    if (position >= 0)
        return program->matrix.rows + position;
    for (position = list->first; position < list->end; position++)
        if (strcmp(name, list_label(scan, shape, list, position, scratch)) == 0)
            return position;
    return -1;
}

static int read_entry(Scan *scan, const Shape *shape, ReadList *list, const char *where) {
    const RecordReader *reader = &scan->reader;
    const char *what = list->of_rows ? "row" : "variable";
    int position = find(scan, shape, list, reader->name);
    if (position < 0)
        return TEXT_FAIL(&reader->text, "%s has no %s '%s'" OTHER_MODEL, where, what, reader->name);
    if (!isnan(list->numbers[position]))
        return TEXT_FAIL(&reader->text, "the %s '%s' of %s is given twice", what, reader->name,
                         where);
    list->next = position + 1;
    return text_number(&reader->text, reader->value, &list->numbers[position]);
}

static int close_list(const Scan *scan, const Shape *shape, const ReadList *list,
                      const char *where) {
    char scratch[BLOCK_NAME_SIZE];
    for (int k = list->first; k < list->end; k++) {
        if (list->required && isnan(list->numbers[k]))
            return TEXT_FAIL(&scan->reader.text, "%s lacks the line '%s %s'", where,
                             record_word(list->kind), list_label(scan, shape, list, k, scratch));
        list->numbers[k] = list->required ? list->factor * list->numbers[k] : 0;
    }
    return RAVINE_OK;
}

/* Reads up to the next block's line, or the last. `name` is "" for the master. */
static int read_part(Scan *scan, const Shape *shape, const char *name, Numbers numbers) {
    const Model *model = scan->model;
    RecordReader *reader = &scan->reader;
    const Program *program = shape ? &shape->program : &model->master;
    const char *where = shape ? name : "the linking part";
    bool ray = scan->mode == AUDIT_RAY, direction = scan->mode == AUDIT_DIRECTION;
    int linked = shape ? shape->linked : 0, columns = program->matrix.columns;
    ReadList lists[] = {{direction ? RECORD_DIRECTION : RECORD_VARIABLE, false,
                         scan->claims->values && !ray, linked, columns, linked, numbers.values, 1},
                        {ray ? RECORD_RAY : RECORD_DUAL, true, scan->claims->duals && !direction, 0,
                         program->matrix.rows + (shape ? 0 : model->border.matrix.rows), 0,
                         numbers.duals, ray ? 1 : model_sign(model)},
                        {RECORD_POINT, false, scan->claims->duals && !ray && !direction, 0,
                         program_is_quadratic(program) ? columns : 0, 0, numbers.point, 1}};
    for (int l = 0; l < COUNT_OF(lists); l++)
        for (int k = lists[l].first; k < lists[l].end; k++)
            lists[l].numbers[k] = NAN;
    while (reader->kind != RECORD_BLOCK && reader->kind != RECORD_END) {
        ReadList *list = lists;
        while (list < lists + COUNT_OF(lists) && list->kind != reader->kind)
            list++;
        if (list == lists + COUNT_OF(lists))
            return TEXT_FAIL(&reader->text, "a '%s' line does not belong here, or to this status",
                             record_word(reader->kind));
        if (reader->block && strcmp(reader->block, name) != 0)
            return TEXT_FAIL(&reader->text, "a line of '%s' stands in %s", reader->block, where);
        TRY(read_entry(scan, shape, list, where));
        TRY(record_next(reader));
    }
    for (int l = 0; l < COUNT_OF(lists); l++)
        TRY(close_list(scan, shape, &lists[l], where));
    return RAVINE_OK;
}

static int scan_block(Scan *scan, const Block *block, Numbers numbers, Audit *audit) {
    RecordReader *reader = &scan->reader;
    char scratch[BLOCK_NAME_SIZE];
    const char *name = block_name(block, scratch);
    if (reader->kind != RECORD_BLOCK || strcmp(reader->name, name) != 0)
        return TEXT_FAIL(&reader->text, "expected block %d, '%s'%s", block->index + 1, name,
                         reader->kind == RECORD_BLOCK ? OTHER_MODEL : "");
    TRY(expect_count(reader, "this block's number", block->index + 1));
    TRY(record_next(reader));
    TRY(read_part(scan, block->shape, name, numbers));
    const Program *program;
    TRY(loader_load(&scan->loader, scan->model, block, &program));
    audit_block(audit, block, program, numbers);
    return RAVINE_OK;
}

static int read_ending(Scan *scan) {
    RecordReader *reader = &scan->reader;
    if (reader->kind != RECORD_END)
        return TEXT_FAIL(&reader->text, "the model has no more blocks" OTHER_MODEL);
    TRY(expect_count(reader, "the number of blocks", scan->model->block_count));
    char *line;
    TRY(record_next_line(&reader->text, &line));
    return line ? TEXT_FAIL(&reader->text, "there is text after the line 'end'") : RAVINE_OK;
}

static Numbers allocate_numbers(Arena *arena, int size) {
    return (Numbers){ARENA_NEW(arena, double, size), ARENA_NEW(arena, double, 2 * (ptrdiff_t)size),
                     ARENA_NEW(arena, double, size)};
}

static int scan_all(Scan *scan, const int *order, Audit *audit) {
    const Model *model = scan->model;
    TRY(read_opening(scan));
    Status status = scan->claims->status;
    scan->mode = status == STATUS_INFEASIBLE  ? AUDIT_RAY
                 : status == STATUS_UNBOUNDED ? AUDIT_DIRECTION
                                              : AUDIT_POINT;
    int size = largest_dimension(model);
    Numbers master = allocate_numbers(&scan->arena, size);
    Numbers block = allocate_numbers(&scan->arena, size);
    TRY(arena_check(model->context, &scan->arena));
    TRY(read_part(scan, NULL, "", master));
    TRY(audit_begin(audit, model, scan->mode, master, size, &scan->arena));
    for (int i = 0; i < model->held_count; i++)
        TRY(scan_block(scan, &model->held[order[i]], block, audit));
    audit_end(audit);
    return read_ending(scan);
}

int scan_solution(const Model *model, const Options *options, const char *path, Stated *claims,
                  Audit *audit) {
    *claims = (Stated){.objective = NAN, .bound = NAN};
    Scan scan = {.model = model, .options = options, .claims = claims};
    int *order = held_in_order(model);
    int code = order ? record_open(options, path, &scan.reader.text) : FAIL_MEMORY(model->context);
    if (code == RAVINE_OK)
        code = scan_all(&scan, order, audit);
    claims->objective *= model_sign(model);
    claims->bound *= model_sign(model);
    text_close(&scan.reader.text);
    loader_free(&scan.loader);
    arena_free(&scan.arena);
    free(order);
    return code;
}
