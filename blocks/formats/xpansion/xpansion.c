/* Builds a model from the master and the subproblems of an Xpansion study. */
#include "blocks/formats/xpansion/xpansion.h"

#include "blocks/formats/program/mps.h"
#include "blocks/formats/text/paths.h"
#include "blocks/formats/text/text.h"
#include "blocks/formats/xpansion/cuts.h"
#include "blocks/formats/xpansion/study.h"
#include "blocks/model/extract.h"
#include "core/base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Model *model;
    const Options *options;
    Study study;
    Listing listing;
    Text structure; /* never opened: it points messages at lines of the structure file */
    int *linking;   /* the master's column for each of the study's variables */
} StudyReader;

/* One of the study's MPS files, with its lines of the structure file. */
typedef struct {
    const char *name;
    const Coupling *couplings;
    int coupling_count;
    char *path;
    Flat flat;
    Arena arena;
    bool *taken; /* the columns that a coupling has named */
} StudyProblem;

static int load_problem(StudyReader *reader, StudyProblem *problem, bool is_master) {
    Context *context = reader->model->context;
    char file[TEXT_NAME_LIMIT + sizeof ".mps"];
    snprintf(file, sizeof file, "%s.mps", problem->name);
    reader->structure.line = problem->coupling_count > 0 ? problem->couplings[0].line : 1;
    TRY(path_find(context, &reader->listing, reader->study.options.root, file, &problem->path));
    if (!problem->path)
        return TEXT_FAIL(&reader->structure, "cannot find the file \"%s\"", file);
    Options options = *reader->options;
    options.relax |= is_master && reader->study.options.relaxed;
    TRY(read_mps(context, problem->path, &options, &problem->flat));
    problem->taken = ARENA_NEW(&problem->arena, bool, problem->flat.program.matrix.columns);
    return arena_check(context, &problem->arena);
}

/* The column that a line stands for: by its name, and failing that by its number. */
static int find_column(StudyReader *reader, StudyProblem *problem, const Coupling *coupling,
                       int *column) {
    const Names *names = &problem->flat.program.column_names;
    const char *variable = names_get(&reader->study.variables, coupling->variable);
    Text *structure = &reader->structure;
    structure->line = coupling->line;
    *column = names_find(names, variable);
    if (*column >= 0 && *column != coupling->column)
        text_warn(structure, "\"%s\" is column %d of %s, not %d; going by its name", variable,
                  *column, problem->name, coupling->column);
    if (*column < 0 && coupling->column >= names->count)
        return TEXT_FAIL(structure, "%s has no column \"%s\", and no column number %d",
                         problem->name, variable, coupling->column);
    if (*column < 0) {
        *column = coupling->column;
        text_warn(structure, "%s has no column \"%s\"; taking its column %d, \"%s\"", problem->name,
                  variable, *column, names_get(names, *column));
    }
    if (problem->taken[*column])
        return TEXT_FAIL(structure, "column \"%s\" of %s stands for two variables",
                         names_get(names, *column), problem->name);
    problem->taken[*column] = true;
    return RAVINE_OK;
}

/* A variable that has no line for the master may still be the name of one of its columns. */
static int link_unlisted(StudyReader *reader, StudyProblem *master) {
    const Study *study = &reader->study;
    for (int k = master->coupling_count; k < study->coupling_count; k++) {
        int variable = study->couplings[k].variable;
        if (reader->linking[variable] >= 0)
            continue;
        const char *name = names_get(&study->variables, variable);
        int column = names_find(&master->flat.program.column_names, name);
        reader->structure.line = study->couplings[k].line;
        if (column < 0 || master->taken[column])
            return TEXT_FAIL(&reader->structure, "\"%s\" is not a variable of the master", name);
        reader->linking[variable] = column;
    }
    return RAVINE_OK;
}

/* A study's files all have the same names, so the model takes that of its folder. */
static int name_model(StudyReader *reader, StudyProblem *master) {
    char *folder = realpath(master->path, NULL);
    if (folder) {
        *strrchr(folder, '/') = '\0';
        free(master->flat.name);
        master->flat.name = strdup(path_file_name(folder));
        free(folder);
        if (!master->flat.name)
            return FAIL_MEMORY(reader->model->context);
    }
    return flat_begin_model(&master->flat, master->path, reader->model);
}

static int build_master(StudyReader *reader, StudyProblem *master) {
    reader->linking = NEW(int, reader->study.variables.count);
    if (!reader->linking)
        return FAIL_MEMORY(reader->model->context);
    for (int v = 0; v < reader->study.variables.count; v++)
        reader->linking[v] = -1;
    for (int k = 0; k < master->coupling_count; k++) {
        const Coupling *coupling = &master->couplings[k];
        TRY(find_column(reader, master, coupling, &reader->linking[coupling->variable]));
    }
    TRY(link_unlisted(reader, master));
    TRY(drop_saved_cuts(reader->model->context, &reader->study, master->path, reader->linking,
                        &master->flat.program));
    TRY(name_model(reader, master));
    reader->model->master = master->flat.program;
    master->flat.program = (Program){0};
    return RAVINE_OK;
}

typedef struct {
    int variable, column;
} CandidateCopy;

static int compare_copies(const void *a, const void *b) {
    return ((const CandidateCopy *)a)->variable - ((const CandidateCopy *)b)->variable;
}

/* Puts the copies of linking variables first, in the master's order. */
static int order_columns(StudyReader *reader, StudyProblem *problem, int *link, int *columns) {
    int count = problem->coupling_count;
    CandidateCopy *copies = ARENA_NEW(&problem->arena, CandidateCopy, count);
    TRY(arena_check(reader->model->context, &problem->arena));
    for (int k = 0; k < count; k++) {
        copies[k].variable = reader->linking[problem->couplings[k].variable];
        TRY(find_column(reader, problem, &problem->couplings[k], &copies[k].column));
    }
    qsort(copies, (size_t)count, sizeof(CandidateCopy), compare_copies);
    for (int k = 0; k < count; k++) {
        link[k] = copies[k].variable;
        columns[k] = copies[k].column;
    }
    for (int j = 0; j < problem->flat.program.matrix.columns; j++)
        if (!problem->taken[j])
            columns[count++] = j;
    return RAVINE_OK;
}

static int build_shape(StudyReader *reader, StudyProblem *problem, Shape *shape) {
    const Program *program = &problem->flat.program;
    int row_count = program->matrix.rows, column_count = program->matrix.columns;
    int *rows = ARENA_NEW(&problem->arena, int, row_count);
    int *columns = ARENA_NEW(&problem->arena, int, column_count);
    int *link = ARENA_NEW(&problem->arena, int, problem->coupling_count);
    TRY(arena_check(reader->model->context, &problem->arena));
    TRY(order_columns(reader, problem, link, columns));
    for (int i = 0; i < row_count; i++)
        rows[i] = i;
    Extractor extractor;
    int code = extractor_open(reader->model->context, program, &extractor);
    if (code == RAVINE_OK)
        code =
            extract_shape(&extractor, (Indices){row_count, rows}, (Indices){column_count, columns},
                          0, (Indices){problem->coupling_count, link}, shape);
    extractor_close(&extractor);
    shape->program.constant = program->constant;
    return code;
}

static int build_block(StudyReader *reader, StudyProblem *problem, int index) {
    Model *model = reader->model;
    if (problem->flat.maximize != model->maximize)
        return TEXT_FAIL(&reader->structure, "%s and the master have opposite senses",
                         problem->name);
    if (model->maximize)
        negate_objective(&problem->flat.program);
    Block block = {
        .index = index, .weight = reader->study.weights[index + 1], .name = (char *)problem->name};
    TRY(model_add_shape(model, &block.shape));
    TRY(build_shape(reader, problem, block.shape));
    return model_add_block(model, &block);
}

static int read_problem(StudyReader *reader, int number, int first, int end) {
    StudyProblem problem = {.name = names_get(&reader->study.problems, number),
                            .couplings = reader->study.couplings + first,
                            .coupling_count = end - first};
    int code = load_problem(reader, &problem, number == 0);
    if (code == RAVINE_OK)
        code = number == 0 ? build_master(reader, &problem)
                           : build_block(reader, &problem, number - 1);
    free(problem.path);
    flat_free(&problem.flat);
    arena_free(&problem.arena);
    return code;
}

static int read_problems(StudyReader *reader, Share share) {
    const Study *study = &reader->study;
    int blocks = reader->model->block_count = study->problems.count - 1;
    reader->structure = (Text){.context = reader->model->context, .path = study->options.structure};
    for (int number = 0, end = 0; number <= blocks; number++) {
        int first = end;
        while (end < study->coupling_count && study->couplings[end].problem == number)
            end++;
        if (number == 0 || share_holds(share, blocks, number - 1))
            TRY(read_problem(reader, number, first, end));
        log_progress(reader->model->context, "Reading subproblem %d of %d", number, blocks);
    }
    return RAVINE_OK;
}

int read_xpansion(Model *model, const char *path, const Options *options, Share share) {
    StudyReader reader = {.model = model, .options = options};
    int code = study_read(model->context, path, &reader.study);
    if (code == RAVINE_OK)
        code = read_problems(&reader, share);
    study_free(&reader.study);
    listing_free(&reader.listing);
    free(reader.linking);
    return code;
}
