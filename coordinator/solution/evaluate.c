/* The cost of a given decision on all blocks. */
#include "blocks/model/loader.h"
#include "coordinator/handle/census.h"
#include "coordinator/handle/threads.h"
#include "coordinator/solution/culprits.h"
#include "coordinator/solution/labels.h"
#include "coordinator/solution/pricer.h"
#include "coordinator/units/units.h"
#include "core/base/document.h"
#include "core/base/memory.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"
#include "ravine/solution.h"

#include <math.h>
#include <stdlib.h>

enum { REPORT_FORMAT = 1, BLOCKS_PER_PROGRESS = 256 };

static const char *const STATUSES[] = {[PRICE_FOUND] = "feasible",
                                       [PRICE_UNBOUNDED] = "unbounded",
                                       [PRICE_UNKNOWN] = "stalled",
                                       [PRICE_INFEASIBLE] = "infeasible"};

typedef struct {
    Solver *solver;
    const Model *model;
    const double *x;
    Pricer pricer;
    Loader loader;
    Culprits culprits;
    double *work;  /* two numbers a row or column */
    double *costs; /* of the held blocks, with their weights */
    PriceStatus status;
    double violation, linking_cost, cost, standard_error;
    double infeasible[2]; /* the number of such blocks, and their weight */
    json_t *report;
} Evaluation;

static void take_status(Evaluation *evaluation, PriceStatus status, double violation) {
    evaluation->status = status > evaluation->status ? status : evaluation->status;
    evaluation->violation = larger(violation, evaluation->violation);
}

/* Names each row and bound that `z` misses, with the distance to it. */
static void name_misses(Evaluation *evaluation, const Block *block, const Program *program,
                        const double *z) {
    const Shape *shape = block ? block->shape : NULL;
    const double *activity = evaluation->work, *largest_term = activity + program->matrix.rows;
    char scratch[BLOCK_NAME_SIZE];
    program_violation(program, z, evaluation->work);
    for (int i = 0; i < program->matrix.rows; i++) {
        double miss =
            larger(program->row_lower[i] - activity[i], activity[i] - program->row_upper[i]);
        if (miss > FEASIBILITY_TOLERANCE * largest_term[i])
            culprits_add(&evaluation->culprits, block, "row",
                         row_label(evaluation->model, shape, i, scratch), miss);
    }
    for (int j = 0; j < program->matrix.columns; j++) {
        double miss = larger(program->lower[j] - z[j], z[j] - program->upper[j]);
        if (miss > FEASIBILITY_TOLERANCE * larger(1, fabs(z[j])))
            culprits_add(&evaluation->culprits, block, "variable",
                         column_label(evaluation->model, shape, j, scratch), miss);
    }
}

static int name_block(Evaluation *evaluation, const Block *block, const Price *price) {
    const Program *program;
    TRY(loader_load(&evaluation->loader, evaluation->model, block, &program));
    char scratch[BLOCK_NAME_SIZE];
    if (price->primal)
        name_misses(evaluation, block, program, price->primal);
    for (int i = 0; price->ray && i < program->matrix.rows; i++)
        if (price->ray[i] != 0)
            culprits_add(&evaluation->culprits, block, "row",
                         row_label(evaluation->model, block->shape, i, scratch), NAN);
    if (evaluation->culprits.last != block)
        culprits_add(&evaluation->culprits, block, "status", STATUSES[price->status], NAN);
    return RAVINE_OK;
}

static int price_master(Evaluation *evaluation) {
    const Model *model = evaluation->model;
    double violation = program_violation(&model->master, evaluation->x, evaluation->work), more = 0;
    take_status(evaluation, violation <= FEASIBILITY_TOLERANCE ? PRICE_FOUND : PRICE_INFEASIBLE,
                violation);
    if (ranks_lead(&evaluation->solver->ranks))
        name_misses(evaluation, NULL, &model->master, evaluation->x);
    if (model->objective &&
        (model->objective(model->objective_data, evaluation->x, &more, evaluation->work) != 0 ||
         !isfinite(more)))
        return FAIL(model->context, RAVINE_CALLBACK_ERROR, "the objective's callback failed");
    evaluation->linking_cost = program_objective(&model->master, evaluation->x) + more;
    return RAVINE_OK;
}

static int price_blocks(Evaluation *evaluation, const int *order) {
    const Model *model = evaluation->model;
    TRY(price_master(evaluation));
    for (int i = 0; i < model->held_count; i++) {
        const Block *block = &model->held[order[i]];
        Price price;
        TRY(pricer_price(&evaluation->pricer, block, &price));
        if (price.status == PRICE_UNBOUNDED && block->weight == 0)
            continue;
        take_status(evaluation, price.status, price.violation);
        evaluation->costs[i] = block->weight * price.cost;
        if (price.status != PRICE_FOUND)
            TRY(name_block(evaluation, block, &price));
        if (price.status == PRICE_INFEASIBLE) {
            evaluation->infeasible[0]++;
            evaluation->infeasible[1] += block->weight;
        }
        if (i % BLOCKS_PER_PROGRESS == 0 && i > 0)
            log_progress(model->context, "Solved %d of this rank's %d blocks", i,
                         model->held_count);
    }
    return RAVINE_OK;
}

/* Collective. A sample's blocks are independent draws, so their sum has `count` times the variance
 * of one. */
static void add_up(Evaluation *evaluation) {
    const Model *model = evaluation->model;
    Ranks *ranks = &evaluation->solver->ranks;
    double count = model->block_count, sum = 0, squares = 0;
    double worst[] = {evaluation->status, evaluation->violation};
    for (int i = 0; i < model->held_count; i++)
        sum += evaluation->costs[i];
    ranks_combine(ranks, COMBINE_SUM, &sum, 1);
    ranks_combine(ranks, COMBINE_SUM, evaluation->infeasible, COUNT_OF(evaluation->infeasible));
    ranks_combine(ranks, COMBINE_MAX, worst, COUNT_OF(worst));
    for (int i = 0; i < model->held_count; i++)
        squares += pow(evaluation->costs[i] - sum / count, 2);
    ranks_combine(ranks, COMBINE_SUM, &squares, 1);

    take_status(evaluation, (PriceStatus)worst[0], worst[1]);
    const double costs[] = {[PRICE_FOUND] = evaluation->linking_cost + sum,
                            [PRICE_UNBOUNDED] = -INFINITY,
                            [PRICE_UNKNOWN] = NAN,
                            [PRICE_INFEASIBLE] = INFINITY};
    evaluation->cost = model_sign(model) * costs[evaluation->status];
    evaluation->linking_cost *= model_sign(model);
    bool sample = model->from_file && count == evaluation->solver->options.scenarios && count > 1;
    evaluation->standard_error =
        sample && evaluation->status == PRICE_FOUND ? sqrt(squares * count / (count - 1)) : NAN;
}

static void log_outcome(const Evaluation *evaluation) {
    Context *context = evaluation->model->context;
    log_info(context, "%-15s %s", "Status", STATUSES[evaluation->status]);
    if (evaluation->status == PRICE_FOUND)
        log_info(context, "%-15s %.12g", "Objective", evaluation->cost);
    if (!isnan(evaluation->standard_error))
        log_info(context, "%-15s %.6g", "Standard error", evaluation->standard_error);
    log_info(context, "%-15s %.12g", "Linking part", evaluation->linking_cost);
    log_info(context, "%-15s %.2g", "Violation", evaluation->violation);
    if (evaluation->infeasible[0] > 0)
        log_info(context, "%-15s %.0f of %d blocks, with a weight of %.6g", "Infeasible",
                 evaluation->infeasible[0], evaluation->model->block_count,
                 evaluation->infeasible[1]);
}

static int write_report(const Evaluation *evaluation, const char *path) {
    json_t *report = json_pack(
        "{si ss ss so so so so si sI sf}", "format", REPORT_FORMAT, "status",
        STATUSES[evaluation->status], "sense", evaluation->model->maximize ? "max" : "min",
        "objective", document_number(evaluation->cost), "standard_error",
        document_number(evaluation->standard_error), "linking_objective",
        document_number(evaluation->linking_cost), "max_violation",
        document_number(evaluation->violation), "blocks", evaluation->model->block_count,
        "infeasible_blocks", (json_int_t)evaluation->infeasible[0], "infeasible_weight",
        evaluation->infeasible[1]);
    if (evaluation->report && json_object_update(report, evaluation->report) != 0) {
        json_decref(report);
        report = NULL;
    }
    return document_write(evaluation->model->context, path, report);
}

static int require_evaluable(Solver *solver, const double *x) {
    TRY(model_finish(&solver->model));
    const Program *master = &solver->model.master;
    if (solver->model.border.matrix.rows > 0)
        return FAIL(&solver->context, RAVINE_BAD_INPUT,
                    "the model has linking rows, which tie its blocks together even at fixed "
                    "linking values: fix those by their bounds, and solve");
    for (int j = 0; j < master->matrix.columns; j++)
        if (!x || !isfinite(x[j]))
            return FAIL(&solver->context, RAVINE_BAD_INPUT, "'%s' has no finite value",
                        names_get(&master->column_names, j));
    bool writes = solver->options.json && ranks_lead(&solver->ranks);
    return writes ? journal_probe_output(&solver->journal, solver->options.json) : RAVINE_OK;
}

static int price_all(Evaluation *evaluation, Arena *arena) {
    Solver *solver = evaluation->solver;
    const Model *model = evaluation->model;
    evaluation->work = ARENA_NEW(arena, double, 2 * (ptrdiff_t)largest_dimension(model));
    evaluation->costs = ARENA_NEW(arena, double, model->held_count);
    TRY(arena_check(model->context, arena));
    int *order = held_in_order(model);
    if (!order)
        return FAIL_MEMORY(model->context);
    evaluation->pricer =
        (Pricer){.setting = {model->context, model, &solver->options}, .x = evaluation->x};
    Threads before;
    int code = threads_limit(model->context, solver->options.threads, &before);
    if (code == RAVINE_OK)
        code = price_blocks(evaluation, order);
    threads_restore(before);
    pricer_close(&evaluation->pricer);
    loader_free(&evaluation->loader);
    free(order);
    return code;
}

int ravine_evaluate(ravine_solver *solver, const double *x, double *cost, double *standard_error) {
    *cost = *standard_error = NAN;
    TRY(ranks_agree(&solver->ranks, require_evaluable(solver, x)));
    int proper_blocks;
    TRY(take_census(&solver->ranks, &solver->model, &proper_blocks));
    TRY(units_find(&solver->model, &solver->ranks));
    Evaluation evaluation = {.solver = solver, .model = &solver->model, .x = x};
    Arena arena = {0};
    int code = journal_collect(&solver->journal, price_all(&evaluation, &arena));
    if (code == RAVINE_OK) {
        add_up(&evaluation);
        log_outcome(&evaluation);
    }
    code = culprits_report(solver, code, &evaluation.culprits,
                           "What fails at these values, and by how much", &evaluation.report,
                           "failures");
    if (code == RAVINE_OK && solver->options.json && ranks_lead(&solver->ranks))
        code = write_report(&evaluation, solver->options.json);
    json_decref(evaluation.report);
    arena_free(&arena);
    TRY(ranks_agree(&solver->ranks, code));
    *cost = evaluation.cost;
    *standard_error = evaluation.standard_error;
    return RAVINE_OK;
}
