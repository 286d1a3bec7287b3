/* Joins the master and the mean block into one program, and solves it. */
#include "coordinator/worker/mean_problem.h"

#include "coordinator/worker/mean.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

/* The columns of the joint problem are x, then the block's y. */
typedef struct {
    const Shape *shape;
    int n;
    Program mean;
    Shape joint;
    Entries entries;
    double *values;
} MeanProblem;

static const Shape *heaviest_shape(const Model *model) {
    const Block *heaviest = NULL;
    for (int i = 0; i < model->held_count; i++) {
        const Block *block = &model->held[i];
        if (block->shape->functions)
            return NULL;
        if (!heaviest || block->shape->linked > heaviest->shape->linked ||
            (block->shape->linked == heaviest->shape->linked && block->weight > heaviest->weight))
            heaviest = block;
    }
    return heaviest && heaviest->shape->linked > 0 ? heaviest->shape : NULL;
}

static int joint_column(const MeanProblem *problem, int column) {
    const Shape *shape = problem->shape;
    return column < shape->linked ? shape->link[column] : problem->n + column - shape->linked;
}

static int join_matrices(Context *context, MeanProblem *problem, const Program *master) {
    const Sparse *own = &problem->mean.matrix;
    TRY(entries_add_matrix(context, &problem->entries, &master->matrix, 0, 0));
    for (int j = 0; j < own->columns; j++)
        for (int k = own->start[j]; k < own->start[j + 1]; k++)
            TRY(entries_add(context, &problem->entries, master->matrix.rows + own->index[k],
                            joint_column(problem, j), own->value[k]));
    return program_create(context, master->matrix.rows + own->rows,
                          problem->n + own->columns - problem->shape->linked, &problem->entries,
                          &problem->joint.program);
}

static int join_hessians(Context *context, MeanProblem *problem, const Program *master,
                         double weight) {
    const Sparse *own = &problem->mean.hessian;
    Program *joint = &problem->joint.program;
    problem->entries.count = 0;
    TRY(entries_add_matrix(context, &problem->entries, &master->hessian, 0, 0));
    for (int j = 0; j < own->columns; j++)
        for (int k = own->start[j]; k < own->start[j + 1]; k++)
            TRY(entries_add(context, &problem->entries, joint_column(problem, own->index[k]),
                            joint_column(problem, j), weight * own->value[k]));
    if (problem->entries.count == 0)
        return RAVINE_OK;
    problem->joint.kind = KIND_QUADRATIC;
    return sparse_from_entries(context, joint->matrix.columns, joint->matrix.columns,
                               &problem->entries, &joint->hessian);
}

static void join_vectors(MeanProblem *problem, const Program *master, double weight) {
    const Program *own = &problem->mean;
    Program *joint = &problem->joint.program;
    int n = problem->n, rows = master->matrix.rows, linked = problem->shape->linked;
    joint->constant = master->constant + weight * own->constant;
    vector_copy(n, master->cost, joint->cost);
    for (int j = 0; j < own->matrix.columns; j++)
        joint->cost[joint_column(problem, j)] += weight * own->cost[j];
    vector_copy(n, master->lower, joint->lower);
    vector_copy(n, master->upper, joint->upper);
    vector_copy(own->matrix.columns - linked, own->lower + linked, joint->lower + n);
    vector_copy(own->matrix.columns - linked, own->upper + linked, joint->upper + n);
    vector_copy(rows, master->row_lower, joint->row_lower);
    vector_copy(rows, master->row_upper, joint->row_upper);
    vector_copy(own->matrix.rows, own->row_lower, joint->row_lower + rows);
    vector_copy(own->matrix.rows, own->row_upper, joint->row_upper + rows);
}

/* Jensen's inequality needs the block's value to be convex in what differs between blocks. */
static bool is_convex_in_slots(const Shape *shape) {
    int linked_entries = shape->program.matrix.start[shape->linked];
    for (int s = 0; s < shape->slot_count; s++) {
        Slot slot = shape->slots[s];
        if ((slot.kind == SLOT_COST && slot.position >= shape->linked) ||
            (slot.kind == SLOT_ENTRY && slot.position >= linked_entries))
            return false;
    }
    return true;
}

static int join_units(const Model *model, MeanProblem *problem) {
    const Units *master = &model->units, *own = &problem->shape->units;
    const Sparse *matrix = &problem->joint.program.matrix;
    int rows = model->master.matrix.rows, linked = problem->shape->linked;
    Units *joint = &problem->joint.units;
    TRY(units_create(model->context, matrix->columns, matrix->rows, joint));
    joint->cost = master->cost;
    vector_copy(problem->n, master->column, joint->column);
    vector_copy(own->columns - linked, own->column + linked, joint->column + problem->n);
    vector_copy(rows, master->row, joint->row);
    vector_copy(own->rows, own->row, joint->row + rows);
    return RAVINE_OK;
}

/* An optimum that only a remote bound has stopped is a poor start. A large value alone says little,
 * as units are only estimates, so the cost has to be remote too. */
static bool is_remote_point(const Units *units, const Answer *answer) {
    bool is_far = false;
    for (int j = 0; j < units->columns; j++)
        is_far |= !(fabs(answer->primal[j]) < REMOTE_BOUND * units->column[j]);
    return is_far && !(fabs(answer->cost) < REMOTE_BOUND * units->cost);
}

static int solve_joint(Worker *worker, MeanProblem *problem, double *z, double *bound) {
    Options options = *worker->task.options;
    options.treatment = TREATMENT_SUM;
    Setting setting = worker->setting;
    setting.options = &options;
    Engine *engine;
    TRY(engine_open(&setting, &problem->joint, &engine));
    Block block = {.shape = &problem->joint, .weight = 1};
    BlockState state = {.penalty = 1};
    Query query = {.goal = GOAL_COST, .x = z, .point = 1, .detail = true};
    Answer answer;
    int code = engine_solve(engine, &block, &state, &query, &answer);
    if (code == RAVINE_OK && answer.status == ANSWER_SOLVED &&
        !is_remote_point(&problem->joint.units, &answer)) {
        *bound = answer.constant / worker->units.cost;
        for (int j = 0; j < problem->n; j++)
            z[j] = answer.primal[j] / worker->units.column[j];
    }
    if (state.memory)
        kind_of(&problem->joint, TREATMENT_SUM)->forget(state.memory);
    engine_close(engine);
    return code;
}

static int build_and_solve(Worker *worker, MeanProblem *problem, double *z, double *bound) {
    Context *context = worker->task.context;
    const Model *model = worker->task.model;
    const Shape *shape = problem->shape;
    double weight;
    if (!(problem->values = NEW(double, shape->slot_count)))
        return FAIL_MEMORY(context);
    TRY(worker_mean(worker, shape, problem->values, &weight));
    if (weight == 0)
        return RAVINE_OK;
    TRY(program_copy(context, &shape->program, &problem->mean));
    shape_load(shape, problem->values, &problem->mean);
    TRY(join_matrices(context, problem, &model->master));
    TRY(join_hessians(context, problem, &model->master, worker->total_weight));
    join_vectors(problem, &model->master, worker->total_weight);
    TRY(join_units(model, problem));
    worker->task.result->block_solves++;
    TRY(solve_joint(worker, problem, z, bound));
    if (!shape->shared || model->shape_count > 1 || model->objective || !is_convex_in_slots(shape))
        *bound = -INFINITY;
    return RAVINE_OK;
}

int solve_mean_problem(Worker *worker, double *z, double *bound) {
    MeanProblem problem = {.shape = heaviest_shape(worker->task.model), .n = worker->dimension};
    vector_fill(problem.n, 0, z);
    *bound = -INFINITY;
    int code = problem.shape ? build_and_solve(worker, &problem, z, bound) : RAVINE_OK;
    program_free(&problem.mean);
    shape_clear(&problem.joint);
    entries_free(&problem.entries);
    free(problem.values);
    return code;
}
