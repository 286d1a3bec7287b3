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

enum { REPORT_FORMAT = 1 };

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
} Appraisal;

static void take_status(Appraisal *appraisal, PriceStatus status, double violation) {
    appraisal->status = status > appraisal->status ? status : appraisal->status;
    appraisal->violation = larger(violation, appraisal->violation);
}

/* Names each row and bound that `z` misses, with the distance to it. */
static void name_misses(Appraisal *appraisal, const Block *block, const Program *program,
                        const double *z) {
    const Shape *shape = block ? block->shape : NULL;
    const double *activity = appraisal->work, *largest_term = activity + program->matrix.rows;
    char scratch[BLOCK_NAME_SIZE];
    program_violation(program, z, appraisal->work);
    for (int i = 0; i < program->matrix.rows; i++) {
        double miss =
            larger(program->row_lower[i] - activity[i], activity[i] - program->row_upper[i]);
        if (miss > FEASIBILITY_TOLERANCE * largest_term[i])
            culprits_add(&appraisal->culprits, block, "row",
                         row_label(appraisal->model, shape, i, scratch), miss);
    }
    for (int j = 0; j < program->matrix.columns; j++) {
        double miss = larger(program->lower[j] - z[j], z[j] - program->upper[j]);
        if (miss > FEASIBILITY_TOLERANCE * larger(1, fabs(z[j])))
            culprits_add(&appraisal->culprits, block, "variable",
                         column_label(appraisal->model, shape, j, scratch), miss);
    }
}

static int name_block(Appraisal *appraisal, const Block *block, const Price *price) {
    const Program *program;
    TRY(loader_load(&appraisal->loader, appraisal->model, block, &program));
    char scratch[BLOCK_NAME_SIZE];
    if (price->primal)
        name_misses(appraisal, block, program, price->primal);
    for (int i = 0; price->ray && i < program->matrix.rows; i++)
        if (price->ray[i] != 0)
            culprits_add(&appraisal->culprits, block, "row",
                         row_label(appraisal->model, block->shape, i, scratch), NAN);
    if (appraisal->culprits.last != block)
        culprits_add(&appraisal->culprits, block, "status", STATUSES[price->status], NAN);
    return RAVINE_OK;
}

static int price_master(Appraisal *appraisal) {
    const Model *model = appraisal->model;
    double violation = program_violation(&model->master, appraisal->x, appraisal->work), more = 0;
    take_status(appraisal, violation <= FEASIBILITY_TOLERANCE ? PRICE_FOUND : PRICE_INFEASIBLE,
                violation);
    if (ranks_lead(&appraisal->solver->ranks))
        name_misses(appraisal, NULL, &model->master, appraisal->x);
    if (model->objective &&
        (model->objective(model->objective_data, appraisal->x, &more, appraisal->work) != 0 ||
         !isfinite(more)))
        return FAIL(model->context, RAVINE_CALLBACK_ERROR, "the objective's callback failed");
    appraisal->linking_cost = program_objective(&model->master, appraisal->x) + more;
    return RAVINE_OK;
}

static int price_block(void *data, int position, double *work) {
    Appraisal *appraisal = data;
    const Block *block = &appraisal->model->held[position];
    Price price;
    TRY(pricer_price(&appraisal->pricer, position, &price));
    *work = appraisal->pricer.worker->blocks[position].work;
    if (price.status == PRICE_UNBOUNDED && block->weight == 0)
        return RAVINE_OK;
    take_status(appraisal, price.status, price.violation);
    appraisal->costs[position] = block->weight * price.cost;
    if (price.status == PRICE_INFEASIBLE) {
        appraisal->infeasible[0]++;
        appraisal->infeasible[1] += block->weight;
    }
    return price.status == PRICE_FOUND ? RAVINE_OK : name_block(appraisal, block, &price);
}

static int price_with(Appraisal *appraisal, Worker *worker) {
    Solver *solver = appraisal->solver;
    TRY(worker_prepare(worker, &(Task){&solver->context, &solver->options, &solver->ranks,
                                       .model = &solver->model}));
    TRY(price_master(appraisal));
    appraisal->pricer = (Pricer){worker, .x = appraisal->x};
    bool cut_short;
    TRY(worker_visit_blocks(worker, price_block, appraisal, &cut_short));
    take_status(appraisal, cut_short ? PRICE_UNKNOWN : PRICE_FOUND, 0);
    return RAVINE_OK;
}

/* Collective. A sample's blocks are independent draws, so their sum has `count` times the variance
 * of one. */
static void add_up(Appraisal *appraisal) {
    const Model *model = appraisal->model;
    Ranks *ranks = &appraisal->solver->ranks;
    double count = model->block_count, sum = 0, squares = 0;
    double worst[] = {appraisal->status, appraisal->violation};
    for (int i = 0; i < model->held_count; i++)
        sum += appraisal->costs[i];
    ranks_combine(ranks, COMBINE_SUM, &sum, 1);
    ranks_combine(ranks, COMBINE_SUM, appraisal->infeasible, COUNT_OF(appraisal->infeasible));
    ranks_combine(ranks, COMBINE_MAX, worst, COUNT_OF(worst));
    for (int i = 0; i < model->held_count; i++)
        squares += pow(appraisal->costs[i] - sum / count, 2);
    ranks_combine(ranks, COMBINE_SUM, &squares, 1);

    take_status(appraisal, (PriceStatus)worst[0], worst[1]);
    const double costs[] = {[PRICE_FOUND] = appraisal->linking_cost + sum,
                            [PRICE_UNBOUNDED] = -INFINITY,
                            [PRICE_UNKNOWN] = NAN,
                            [PRICE_INFEASIBLE] = INFINITY};
    appraisal->cost = model_sign(model) * costs[appraisal->status];
    appraisal->linking_cost *= model_sign(model);
    bool sample = model->from_file && count == appraisal->solver->options.scenarios && count > 1;
    appraisal->standard_error =
        sample && appraisal->status == PRICE_FOUND ? sqrt(squares * count / (count - 1)) : NAN;
}

static void log_outcome(const Appraisal *appraisal) {
    Context *context = appraisal->model->context;
    log_info(context, "%-15s %s", "Status", STATUSES[appraisal->status]);
    if (appraisal->status == PRICE_FOUND)
        log_info(context, "%-15s %.12g", "Objective", appraisal->cost);
    if (!isnan(appraisal->standard_error))
        log_info(context, "%-15s %.6g", "Standard error", appraisal->standard_error);
    log_info(context, "%-15s %.12g", "Linking part", appraisal->linking_cost);
    log_info(context, "%-15s %.2g", "Violation", appraisal->violation);
    if (appraisal->infeasible[0] > 0)
        log_info(context, "%-15s %.0f of %d blocks, with a weight of %.6g", "Infeasible",
                 appraisal->infeasible[0], appraisal->model->block_count, appraisal->infeasible[1]);
}

static int write_report(const Appraisal *appraisal, const char *path) {
    json_t *report =
        json_pack("{si ss ss so so so so si sI sf}", "format", REPORT_FORMAT, "status",
                  STATUSES[appraisal->status], "sense", appraisal->model->maximize ? "max" : "min",
                  "objective", document_number(appraisal->cost), "standard_error",
                  document_number(appraisal->standard_error), "linking_objective",
                  document_number(appraisal->linking_cost), "max_violation",
                  document_number(appraisal->violation), "blocks", appraisal->model->block_count,
                  "infeasible_blocks", (json_int_t)appraisal->infeasible[0], "infeasible_weight",
                  appraisal->infeasible[1]);
    if (appraisal->report && json_object_update(report, appraisal->report) != 0) {
        json_decref(report);
        report = NULL;
    }
    return document_write(appraisal->model->context, path, report);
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

static int price_all(Appraisal *appraisal, Arena *arena) {
    Solver *solver = appraisal->solver;
    const Model *model = appraisal->model;
    appraisal->work = ARENA_NEW(arena, double, 2 * (ptrdiff_t)largest_dimension(model));
    appraisal->costs = ARENA_NEW(arena, double, model->held_count);
    TRY(arena_check(model->context, arena));
    Worker worker = {0};
    Threads before;
    int code = threads_limit(model->context, solver->options.threads, &before);
    if (code == RAVINE_OK)
        code = price_with(appraisal, &worker);
    threads_restore(before);
    worker_free(&worker);
    loader_free(&appraisal->loader);
    return code;
}

int ravine_evaluate(ravine_solver *solver, const double *x, double *cost, double *standard_error) {
    *cost = *standard_error = NAN;
    TRY(ranks_agree(&solver->ranks, require_evaluable(solver, x)));
    int proper_blocks;
    TRY(take_census(&solver->ranks, &solver->model, &proper_blocks));
    TRY(units_find(&solver->model, &solver->options, &solver->ranks));
    Appraisal appraisal = {.solver = solver, .model = &solver->model, .x = x};
    Arena arena = {0};
    int code = journal_collect(&solver->journal, price_all(&appraisal, &arena));
    if (code == RAVINE_OK) {
        add_up(&appraisal);
        log_outcome(&appraisal);
    }
    code = culprits_report(solver, code, &appraisal.culprits,
                           "What fails at these values, and by how much", &appraisal.report,
                           "failures");
    if (code == RAVINE_OK && solver->options.json && ranks_lead(&solver->ranks))
        code = write_report(&appraisal, solver->options.json);
    json_decref(appraisal.report);
    arena_free(&arena);
    TRY(ranks_agree(&solver->ranks, code));
    *cost = appraisal.cost;
    *standard_error = appraisal.standard_error;
    return RAVINE_OK;
}
