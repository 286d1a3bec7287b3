/* What follows a solve: the names behind a proof, and the solution file. */
#include "blocks/model/loader.h"
#include "coordinator/claims/ray.h"
#include "coordinator/solution/culprits.h"
#include "coordinator/solution/labels.h"
#include "coordinator/solution/solution.h"
#include "coordinator/solution/write.h"

#include <math.h>
#include <stdlib.h>

/* About 8 MB of text. */
enum { NUMBERS_IN_A_PIECE = 200000 };

static Stretch stretch_of(const Solver *solver, int part) {
    return ray_stretch(&solver->model, solver->solution, solver->result.status, part);
}

/* Bounds that cross are a conflict by themselves, which no ray can show. */
static void add_conflict(Culprits *culprits, const Model *model, const Block *block,
                         const Program *program, Stretch ray) {
    const Shape *shape = block ? block->shape : NULL;
    bool border = program == &model->border;
    int offset = border ? model->master.matrix.rows : 0;
    char scratch[BLOCK_NAME_SIZE];
    for (int i = 0; i < program->matrix.rows; i++) {
        double multiplier = ray.numbers ? ray.weight * ray.numbers[i] : 0;
        if (multiplier != 0 || program->row_lower[i] > program->row_upper[i])
            culprits_add(culprits, block, "row", row_label(model, shape, offset + i, scratch),
                         multiplier);
    }
    for (int j = 0; !border && j < program->matrix.columns; j++)
        if (program->lower[j] > program->upper[j])
            culprits_add(culprits, block, "variable", column_label(model, shape, j, scratch), 0);
}

static void add_direction(Culprits *culprits, const Model *model, const Block *block,
                          Stretch direction) {
    const Shape *shape = block ? block->shape : NULL;
    char scratch[BLOCK_NAME_SIZE];
    for (int j = shape ? shape->linked : 0; direction.numbers && j < direction.count; j++)
        if (direction.numbers[j] != 0)
            culprits_add(culprits, block, "variable", column_label(model, shape, j, scratch),
                         direction.numbers[j]);
}

static int find_culprits(const Solver *solver, const int *order, Loader *loader,
                         Culprits *culprits) {
    const Model *model = &solver->model;
    bool ray = solver->result.status == STATUS_INFEASIBLE;
    int master = model->held_count;
    if (ranks_lead(&solver->ranks) && ray) {
        add_conflict(culprits, model, NULL, &model->master, stretch_of(solver, master));
        add_conflict(culprits, model, NULL, &model->border, stretch_of(solver, master + 1));
    } else if (ranks_lead(&solver->ranks)) {
        add_direction(culprits, model, NULL, stretch_of(solver, master));
    }
    for (int i = 0; i < model->held_count; i++) {
        const Block *block = &model->held[order[i]];
        const Program *program;
        TRY(loader_load(loader, model, block, &program));
        if (ray)
            add_conflict(culprits, model, block, program, stretch_of(solver, order[i]));
        else
            add_direction(culprits, model, block, stretch_of(solver, order[i]));
    }
    return RAVINE_OK;
}

static int name_proof(Solver *solver) {
    Culprits culprits = {0};
    Loader loader = {0};
    int *order = held_in_order(&solver->model);
    int code =
        order ? find_culprits(solver, order, &loader, &culprits) : FAIL_MEMORY(&solver->context);
    loader_free(&loader);
    free(order);
    if (solver->result.status == STATUS_INFEASIBLE)
        return culprits_report(solver, code, &culprits,
                               "These cannot hold together; each has its multiplier",
                               &solver->findings, "conflict");
    return culprits_report(solver, code, &culprits,
                           "The objective improves without end along this direction",
                           &solver->findings, "direction");
}

int solution_report(Solver *solver) {
    if (!solver->solution)
        return RAVINE_OK;
    solver->solution->layout = solver->model.layout;
    if (solver->result.status == STATUS_INFEASIBLE || solver->result.status == STATUS_UNBOUNDED)
        TRY(name_proof(solver));
    if (!solver->options.solution)
        return RAVINE_OK;
    return solution_write(solver, solver->options.solution, NUMBERS_IN_A_PIECE);
}
