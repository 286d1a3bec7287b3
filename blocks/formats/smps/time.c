/* The time file, which gives each row and column its stage. */
#include "blocks/formats/smps/problem.h"

#include "blocks/formats/text/card.h"
#include "core/base/memory.h"

enum { UNASSIGNED = -1 };

typedef enum { BEFORE_PERIODS = -1, IN_PERIODS, IN_ROWS, IN_COLUMNS, AT_END } TimeSection;

typedef struct {
    SmpsProblem *problem;
    Text text;
    Card card;
    bool explicit_form;
    int last_row, last_column; /* where the latest period starts */
} TimeReader;

static int add_period(TimeReader *reader, const char *name) {
    SmpsProblem *problem = reader->problem;
    if (problem->stage_count == STAGE_LIMIT)
        return TEXT_FAIL(&reader->text, "the periods are over the limit of %d", STAGE_LIMIT);
    TRY(text_add_name(&reader->text, &problem->periods, "period", name));
    TRY(RESERVE(problem->context, problem->stages, problem->stage_capacity,
                problem->stage_count + 1));
    problem->stages[problem->stage_count++] = (Stage){.line = reader->text.line};
    return RAVINE_OK;
}

/* Marks the period's first row and column. A later period may take either over. */
static int take_period_start(TimeReader *reader) {
    SmpsProblem *problem = reader->problem;
    char **field = reader->card.field;
    int column = names_find(&problem->core.program.column_names, field[0]);
    int row = names_find(&problem->core.program.row_names, field[1]);
    if (column < 0)
        return TEXT_FAIL(&reader->text, "unknown column \"%s\"", field[0]);
    if (column < reader->last_column || (row >= 0 && row < reader->last_row))
        return TEXT_FAIL(&reader->text, "period \"%s\" starts before the one above it in the core",
                         field[2]);
    if (row < 0 && !smps_is_objective(&problem->core, field[1]))
        text_warn(&reader->text, "the core has no row \"%s\", so period \"%s\" starts none",
                  field[1], field[2]);
    problem->column_stage[reader->last_column = column] = problem->stage_count;
    if (row >= 0)
        problem->row_stage[reader->last_row = row] = problem->stage_count;
    return add_period(reader, field[2]);
}

static int take_period(TimeReader *reader) {
    if (reader->problem->stage_count == 0)
        reader->explicit_form = reader->card.count == 1;
    if (reader->card.count != (reader->explicit_form ? 1 : 3))
        return TEXT_FAIL(&reader->text, reader->explicit_form
                                            ? "expected the name of a period"
                                            : "expected a column, a row and a period");
    return reader->explicit_form ? add_period(reader, reader->card.field[0])
                                 : take_period_start(reader);
}

static int take_member(TimeReader *reader, TimeSection part) {
    SmpsProblem *problem = reader->problem;
    const Program *core = &problem->core.program;
    const char *what = part == IN_ROWS ? "row" : "column";
    char **field = reader->card.field;
    if (reader->card.count != 2 || !reader->explicit_form)
        return TEXT_FAIL(&reader->text, "expected a %s and one of the periods named above", what);
    int stage = names_find(&problem->periods, field[1]);
    int member = names_find(part == IN_ROWS ? &core->row_names : &core->column_names, field[0]);
    int *stages = part == IN_ROWS ? problem->row_stage : problem->column_stage;
    if (stage < 0)
        return TEXT_FAIL(&reader->text, "unknown period \"%s\"", field[1]);
    if (member < 0 && part == IN_ROWS && smps_is_objective(&problem->core, field[0]))
        return RAVINE_OK;
    if (member < 0)
        return TEXT_FAIL(&reader->text, "unknown %s \"%s\"", what, field[0]);
    if (stages[member] != UNASSIGNED)
        return TEXT_FAIL(&reader->text, "the %s \"%s\" is repeated", what, field[0]);
    stages[member] = stage;
    return RAVINE_OK;
}

static int read_parts(TimeReader *reader) {
    static const char *const PARTS[] = {"PERIODS", "ROWS", "COLUMNS", "ENDATA", NULL};
    static const char *const TITLES[] = {"TIME", "NAME", NULL};
    const Card *card = &reader->card;
    for (TimeSection part = BEFORE_PERIODS; part != AT_END;) {
        TRY(card_next(&reader->text, part == IN_PERIODS ? CARD_NAMES : CARD_FREE,
                      &reader->problem->core.program.column_names, &reader->card));
        if (card->count == 0)
            return TEXT_FAIL(&reader->text, "no ENDATA: the file was cut short");
        TimeSection opened = text_choose(card->field[0], PARTS);
        if (opened > part && (card->count == 1 || opened == IN_PERIODS))
            part = opened;
        else if (part != BEFORE_PERIODS)
            TRY(part == IN_PERIODS ? take_period(reader) : take_member(reader, part));
        else if (text_choose(card->field[0], TITLES) < 0)
            return TEXT_FAIL(&reader->text, "expected PERIODS, not \"%.200s\"", card->field[0]);
    }
    if (reader->problem->stage_count < 2)
        return TEXT_FAIL(&reader->text, "a stochastic program needs at least two periods");
    return RAVINE_OK;
}

/* In the implicit form, a member is in the period of the one before it. */
static int complete(TimeReader *reader, const char *what, const Names *names, int *stages) {
    for (int i = 0; i < names->count; i++) {
        if (stages[i] == UNASSIGNED && reader->explicit_form)
            return TEXT_FAIL(&reader->text, "the %s \"%s\" has no period", what,
                             names_get(names, i));
        if (stages[i] == UNASSIGNED)
            stages[i] = i > 0 ? stages[i - 1] : 0;
    }
    return RAVINE_OK;
}

/* A free row restricts nothing, and often sums costs of all stages. */
static void postpone_free_rows(SmpsProblem *problem) {
    for (int i = 0; i < problem->core.program.matrix.rows; i++)
        if (problem->core.row_forms[i].type == 'N')
            problem->row_stage[i] = problem->stage_count - 1;
}

static int check_staircase(const SmpsProblem *problem) {
    const Program *core = &problem->core.program;
    for (int j = 0; j < core->matrix.columns; j++)
        for (int k = core->matrix.start[j]; k < core->matrix.start[j + 1]; k++) {
            int row = core->matrix.index[k], stage = problem->column_stage[j];
            if (problem->row_stage[row] < stage)
                return FAIL(problem->context, RAVINE_BAD_INPUT,
                            "%s:%lld: column \"%s\" of period \"%s\" has an entry in row \"%s\" of "
                            "an earlier period",
                            problem->time_path, problem->stages[stage].line,
                            names_get(&core->column_names, j), names_get(&problem->periods, stage),
                            names_get(&core->row_names, row));
        }
    return RAVINE_OK;
}

static int list_members(SmpsProblem *problem) {
    const Sparse *matrix = &problem->core.program.matrix;
    for (int i = 0; i < matrix->rows; i++)
        problem->row_place[i] = problem->stages[problem->row_stage[i]].row_count++;
    for (int j = 0; j < matrix->columns; j++)
        problem->column_place[j] = problem->stages[problem->column_stage[j]].column_count++;
    for (Stage *stage = problem->stages; stage < problem->stages + problem->stage_count; stage++) {
        stage->rows = NEW(int, stage->row_count);
        stage->columns = NEW(int, stage->column_count);
        if (!stage->rows || !stage->columns)
            return FAIL_MEMORY(problem->context);
    }
    for (int i = 0; i < matrix->rows; i++)
        problem->stages[problem->row_stage[i]].rows[problem->row_place[i]] = i;
    for (int j = 0; j < matrix->columns; j++)
        problem->stages[problem->column_stage[j]].columns[problem->column_place[j]] = j;
    return RAVINE_OK;
}

static int read_stages(TimeReader *reader) {
    SmpsProblem *problem = reader->problem;
    const Program *core = &problem->core.program;
    for (int i = 0; i < core->matrix.rows; i++)
        problem->row_stage[i] = UNASSIGNED;
    for (int j = 0; j < core->matrix.columns; j++)
        problem->column_stage[j] = UNASSIGNED;
    TRY(read_parts(reader));
    /* A free row needs no period in the explicit form, but may start one in the implicit. */
    if (reader->explicit_form)
        postpone_free_rows(problem);
    TRY(complete(reader, "row", &core->row_names, problem->row_stage));
    TRY(complete(reader, "column", &core->column_names, problem->column_stage));
    postpone_free_rows(problem);
    TRY(check_staircase(problem));
    TRY(card_finish(&reader->text, NULL));
    return list_members(problem);
}

int smps_read_time(SmpsProblem *problem) {
    const Sparse *matrix = &problem->core.program.matrix;
    problem->row_stage = NEW(int, matrix->rows);
    problem->row_place = NEW(int, matrix->rows);
    problem->column_stage = NEW(int, matrix->columns);
    problem->column_place = NEW(int, matrix->columns);
    if (!problem->row_stage || !problem->row_place || !problem->column_stage ||
        !problem->column_place)
        return FAIL_MEMORY(problem->context);
    TimeReader reader = {.problem = problem};
    TRY(text_open(problem->context, problem->time_path, &reader.text));
    int code = read_stages(&reader);
    text_close(&reader.text);
    return code;
}
