/* Answers a query of a quadratic block. What needs no Hessian goes to the linear kind. */
#include "blocks/kinds/quadratic.h"

#include "blocks/kinds/linear.h"
#include "blocks/kinds/linear_memory.h"
#include "blocks/kinds/quadratic_recession.h"
#include "blocks/treatments/penalised.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"
#include "core/project/qp.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    void *linear; /* the linear engine's, with the anchor */
    int length;
    double *start; /* NULL until the block is solved */
} QuadraticMemory;

typedef struct {
    const Setting *setting;
    Penalised penalised;
    Program program; /* borrows all of the penalised one but its costs, and adds the Hessian in y */
    Qp *qp;
    double *gradient;   /* of the block's objective */
    double *last_start; /* for a block that has none of its own */
    bool has_start;
    void *linear; /* serves whatever needs no Hessian */
    Recession recession;
} Quadratic;

static void quadratic_close(void *engine) {
    Quadratic *quadratic = engine;
    if (!quadratic)
        return;
    qp_destroy(quadratic->qp);
    sparse_free(&quadratic->program.hessian);
    penalised_free(&quadratic->penalised);
    linear_kind()->close(quadratic->linear);
    recession_close(&quadratic->recession);
    free(quadratic);
}

static int take_own_hessian(Context *context, const Shape *shape, Entries *entries,
                            Program *program) {
    const Sparse *hessian = &shape->program.hessian;
    for (int j = shape->linked; j < hessian->columns; j++)
        for (int k = hessian->start[j]; k < hessian->start[j + 1]; k++)
            if (hessian->index[k] >= shape->linked)
                TRY(entries_add(context, entries, hessian->index[k] - shape->linked,
                                j - shape->linked, hessian->value[k]));
    int columns = program->matrix.columns;
    return sparse_from_entries(context, columns, columns, entries, &program->hessian);
}

static int build(Quadratic *quadratic, const Setting *setting, const Shape *shape) {
    Context *context = setting->context;
    Penalised *penalised = &quadratic->penalised;
    Program *program = &quadratic->program;
    TRY(linear_kind()->open(setting, shape, &quadratic->linear));
    TRY(penalised_create(setting, shape, setting->options->treatment, penalised));
    *program = penalised->program;
    program->cost = ARENA_NEW(&penalised->arena, double, program->matrix.columns);
    quadratic->gradient = ARENA_NEW(&penalised->arena, double, shape->program.matrix.columns);
    TRY(arena_check(context, &penalised->arena));
    Entries entries = {0};
    int code = take_own_hessian(context, shape, &entries, program);
    entries_free(&entries);
    TRY(code);
    TRY(qp_create(context, program, &quadratic->qp));
    quadratic->last_start = ARENA_NEW(&penalised->arena, double, qp_start_length(quadratic->qp));
    return arena_check(context, &penalised->arena);
}

static int quadratic_open(const Setting *setting, const Shape *shape, void **engine) {
    Quadratic *quadratic = *engine = NEW(Quadratic, 1);
    if (!quadratic)
        return FAIL_MEMORY(setting->context);
    quadratic->setting = setting;
    int code = build(quadratic, setting, shape);
    if (code != RAVINE_OK) {
        quadratic_close(quadratic);
        *engine = NULL;
    }
    return code;
}

/* Sets the gradient at `primal`, and returns z'Hz / 2. */
static double find_gradient(Quadratic *quadratic) {
    const Program *block = &quadratic->penalised.block;
    const double *z = quadratic->penalised.primal;
    int columns = block->matrix.columns;
    vector_fill(columns, 0, quadratic->gradient);
    sparse_add_product(&block->hessian, 1, z, quadratic->gradient);
    double half_square = 0.5 * vector_dot(columns, z, quadratic->gradient);
    vector_add(columns, 1, block->cost, quadratic->gradient);
    return half_square;
}

/* The terms in x become a constant and costs of y. */
static void load_objective(Quadratic *quadratic, const Query *query) {
    Penalised *penalised = &quadratic->penalised;
    const Shape *shape = penalised->shape;
    Program *program = &quadratic->program;
    penalised_load_penalty(penalised, query->penalty);
    penalised_forget_changes(penalised);
    vector_copy(shape->linked, query->x, penalised->primal);
    vector_fill(penalised->own, 0, penalised->primal + shape->linked);
    program->constant = penalised->block.constant + find_gradient(quadratic) +
                        vector_dot(shape->linked, penalised->block.cost, penalised->primal);
    vector_copy(program->matrix.columns, penalised->program.cost, program->cost);
    vector_copy(penalised->own, quadratic->gradient + shape->linked, program->cost);
}

/* The cut is the Lagrangian of the objective's tangent, which is Wolfe's dual. */
static bool read_optimum(Quadratic *quadratic, const QpResult *result, Answer *answer) {
    Penalised *penalised = &quadratic->penalised;
    if (!(result->violation <= FEASIBILITY_TOLERANCE) ||
        !(penalised_read_point(penalised, result->primal, answer) <= FEASIBILITY_TOLERANCE))
        return false;
    double half_square = find_gradient(quadratic);
    answer->cost += half_square;
    /* Where the gradient's terms cancel, only the QP's own check knows what is rounding. */
    if (!penalised_read_cut(penalised, result->dual, quadratic->gradient,
                            penalised->block.constant - half_square, answer))
        answer->constant =
            result->bound - vector_dot(penalised->shape->linked, answer->slope, answer->primal);
    return isfinite(answer->constant);
}

static int solve_loaded(Quadratic *quadratic, const double *start, const Query *query,
                        Answer *answer) {
    Penalised *penalised = &quadratic->penalised;
    QpResult result;
    load_objective(quadratic, query);
    TRY(qp_solve(quadratic->qp, start, &result));
    *answer = (Answer){.status = ANSWER_FAILED, .constant = -INFINITY, .work = result.work};
    if (result.status == QP_UNBOUNDED)
        penalised_read_ray(penalised, result.ray, answer);
    else if (result.status == QP_INFEASIBLE &&
             penalised_proves_empty(penalised, result.dual, answer))
        answer->status = ANSWER_EMPTY;
    else if (result.status != QP_INFEASIBLE && read_optimum(quadratic, &result, answer))
        answer->status = ANSWER_SOLVED;
    return RAVINE_OK;
}

static int make_memory(Context *context, void **memory) {
    if (!*memory)
        *memory = NEW(QuadraticMemory, 1);
    return *memory ? RAVINE_OK : FAIL_MEMORY(context);
}

static int keep_start(Quadratic *quadratic, QuadraticMemory *memory) {
    int length = qp_start_length(quadratic->qp);
    qp_save_start(quadratic->qp, quadratic->last_start);
    quadratic->has_start = true;
    free(memory->start);
    memory->start = duplicate(quadratic->last_start, length, sizeof(double));
    memory->length = memory->start ? length : 0;
    return memory->start ? RAVINE_OK : FAIL_MEMORY(quadratic->setting->context);
}

static int solve_for_cost(Quadratic *quadratic, const Block *block, QuadraticMemory *memory,
                          const Query *query, Answer *answer) {
    Penalised *penalised = &quadratic->penalised;
    const double *slacks = linear_memory_slacks(memory->linear, SIDES * penalised->soft_count);
    const double *start = memory->length == qp_start_length(quadratic->qp) ? memory->start
                          : quadratic->has_start                           ? quadratic->last_start
                                                                           : NULL;
    penalised_load_block(penalised, block, GOAL_COST);
    penalised_load_point(penalised, query, slacks);
    TRY(solve_loaded(quadratic, start, query, answer));
    if (answer->status != ANSWER_SOLVED)
        return RAVINE_OK;
    answer->retreat = slacks ? penalised_feasible_share(penalised, slacks) : 0;
    return keep_start(quadratic, memory);
}

static int quadratic_solve(void *engine, const Block *block, void **kept, const Query *query,
                           Answer *answer) {
    Quadratic *quadratic = engine;
    TRY(make_memory(quadratic->setting->context, kept));
    QuadraticMemory *memory = *kept;
    if (query->goal == GOAL_COST)
        return solve_for_cost(quadratic, block, memory, query, answer);
    if (query->goal == GOAL_RECESSION)
        return recession_solve(&quadratic->recession, quadratic->setting, block, query, answer);
    return linear_kind()->solve(quadratic->linear, block, &memory->linear, query, answer);
}

static void quadratic_forget(void *memory) {
    QuadraticMemory *kept = memory;
    if (!kept)
        return;
    linear_kind()->forget(kept->linear);
    free(kept->start);
    free(kept);
}

static int quadratic_anchor(void *engine, const Block *block, void **kept, const double *x0,
                            double *slack, int *flat_rows) {
    Quadratic *quadratic = engine;
    TRY(make_memory(quadratic->setting->context, kept));
    QuadraticMemory *memory = *kept;
    return linear_kind()->anchor(quadratic->linear, block, &memory->linear, x0, slack, flat_rows);
}

/* The quadratic term is never negative. */
static double quadratic_floor(void *engine, const Block *block, const double *lower,
                              const double *upper) {
    return linear_kind()->floor(((Quadratic *)engine)->linear, block, lower, upper);
}

static void quadratic_pack(void *engine, const void *memory, Bytes *bytes) {
    const QuadraticMemory *kept = memory ? memory : &(QuadraticMemory){0};
    bytes_put_int(bytes, kept->length);
    BYTES_PUT_ARRAY(bytes, kept->start, kept->length);
    linear_kind()->pack(((Quadratic *)engine)->linear, kept->linear, bytes);
}

static int unpack_into(Quadratic *quadratic, Cursor *cursor, QuadraticMemory *memory) {
    memory->length = cursor_count(cursor, sizeof(double));
    memory->start = NEW(double, memory->length);
    if (!memory->start)
        return FAIL_MEMORY(quadratic->setting->context);
    CURSOR_GET_ARRAY(cursor, memory->start, memory->length);
    return linear_kind()->unpack(quadratic->linear, cursor, &memory->linear);
}

static int quadratic_unpack(void *engine, Cursor *cursor, void **memory) {
    Quadratic *quadratic = engine;
    *memory = NULL;
    TRY(make_memory(quadratic->setting->context, memory));
    int code = unpack_into(quadratic, cursor, *memory);
    if (code != RAVINE_OK) {
        quadratic_forget(*memory);
        *memory = NULL;
    }
    return code;
}

const Kind *quadratic_kind(void) {
    static const Kind kind = {.name = "quadratic",
                              .polyhedral = true,
                              .open = quadratic_open,
                              .close = quadratic_close,
                              .solve = quadratic_solve,
                              .forget = quadratic_forget,
                              .anchor = quadratic_anchor,
                              .floor = quadratic_floor,
                              .pack = quadratic_pack,
                              .unpack = quadratic_unpack};
    return &kind;
}
