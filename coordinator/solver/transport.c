/* The public function that solves a transportation table, and its report. */
#include "ravine/transport.h"

#include "blocks/formats/transport/table.h"
#include "coordinator/handle/handle.h"
#include "core/base/document.h"
#include "core/base/memory.h"
#include "core/base/output.h"
#include "core/base/paths.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"
#include "core/project/forest.h"
#include "core/project/projected_lp.h"

#include <math.h>

/* Of the JSON result. */
enum { TRANSPORT_FORMAT = 1 };

typedef struct {
    Solver *solver;
    TransportTable table;
    double *flows, *prices, *work;
    int projections;
    Arena arena;
} Transport;

static int check_outputs(Solver *solver, const char *flows_path) {
    const char *json = solver->options.json;
    if (json && paths_collide(json, flows_path))
        return FAIL(&solver->context, RAVINE_BAD_INPUT, "%s: --json and --flows name the same file",
                    json);
    if (json)
        TRY(journal_probe_output(&solver->journal, json));
    return flows_path ? journal_probe_output(&solver->journal, flows_path) : RAVINE_OK;
}

/* A projection spreads the rounding of the totals evenly over the balances. Where the least of them
 * could not bear its share, the largest is left to follow from the others. */
static int project(Transport *transport, Projected *projected) {
    static const double WIDE_SPREAD = 1e4;
    Program *program = &transport->table.program;
    int least = 0, largest = 0;
    for (int i = 1; i < program->matrix.rows; i++) {
        least = program->row_lower[i] < program->row_lower[least] ? i : least;
        largest = program->row_lower[i] > program->row_lower[largest] ? i : largest;
    }
    double amount = program->row_lower[largest];
    if (amount > WIDE_SPREAD * larger(1, program->row_lower[least])) {
        program->row_lower[largest] = -INFINITY;
        program->row_upper[largest] = INFINITY;
    }
    int code = projected_lp_solve(&transport->solver->context, program, transport->flows,
                                  transport->prices, projected);
    program->row_lower[largest] = program->row_upper[largest] = amount;
    return code;
}

/* The result describes the flows as they are written, after their move to a vertex. */
static int solve(Transport *transport) {
    Context *context = &transport->solver->context;
    Result *result = &transport->solver->result;
    const Program *program = &transport->table.program;
    transport->flows = ARENA_NEW(&transport->arena, double, program->matrix.columns);
    transport->prices = ARENA_NEW(&transport->arena, double, program->matrix.rows);
    transport->work = ARENA_NEW(&transport->arena, double, 2 * (ptrdiff_t)program->matrix.rows);
    TRY(arena_check(context, &transport->arena));
    Projected projected;
    TRY(project(transport, &projected));
    transport->projections = projected.projections;
    result->status = projected.status == PROJECTED_INFEASIBLE ? STATUS_INFEASIBLE : STATUS_STALLED;
    if (!isfinite(projected.objective))
        return RAVINE_OK;
    TRY(flows_move_to_vertex(context, program, transport->flows));
    result->objective = program_objective(program, transport->flows);
    result->max_violation = program_violation(program, transport->flows, transport->work);
    result->bound = smaller(projected.bound, result->objective);
    result->gap = (result->objective - result->bound) / larger(1, fabs(result->objective));
    if (larger(result->gap, result->max_violation) <= NOISE_TOLERANCE)
        result->status = STATUS_OPTIMAL;
    return RAVINE_OK;
}

static bool add_shipments(json_t *by_supplier, const TransportTable *table, const double *flows) {
    for (int i = 0; i < table->suppliers.count; i++) {
        json_t *by_consumer = json_object();
        if (!document_set(by_supplier, names_get(&table->suppliers, i), by_consumer))
            return false;
        for (int j = 0; j < table->consumers.count; j++, flows++)
            if (*flows != 0 && !document_set(by_consumer, names_get(&table->consumers, j),
                                             document_number(*flows)))
                return false;
    }
    return true;
}

static json_t *result_json(const Transport *transport) {
    const Result *result = &transport->solver->result;
    const TransportTable *table = &transport->table;
    bool optimal = result->status == STATUS_OPTIMAL;
    json_t *object =
        json_pack("{si ss si si si}", "format", TRANSPORT_FORMAT, "status",
                  ravine_status(transport->solver), "suppliers", table->suppliers.count,
                  "consumers", table->consumers.count, "projections", transport->projections);
    if (document_set(object, "objective", document_number(result->objective)) &&
        document_set(object, "bound", document_number(result->bound)) &&
        document_set(object, "gap", document_number(result->gap)) &&
        document_set(object, "max_violation", document_number(result->max_violation)) &&
        document_set(object, "seconds", document_number(result->seconds.total)) &&
        document_set(object, "flows", optimal ? json_object() : json_null()) &&
        (!optimal || add_shipments(json_object_get(object, "flows"), table, transport->flows)))
        return object;
    json_decref(object);
    return NULL;
}

static int report(const Transport *transport, const char *flows_path) {
    Solver *solver = transport->solver;
    Context *context = &solver->context;
    const Result *result = &solver->result;
    if (result->status == STATUS_INFEASIBLE)
        log_info(context, "infeasible: no flows within the routes' bounds meet every balance");
    else
        log_info(context, "%s: cost %.12g, gap %.1e, violation %.1e, %d projections, %.3f s",
                 ravine_status(solver), result->objective, result->gap, result->max_violation,
                 transport->projections, result->seconds.total);
    if (flows_path && result->status == STATUS_OPTIMAL) {
        Output output;
        TRY(output_open(context, flows_path, &output));
        transport_table_write(&transport->table, transport->flows, output.file);
        TRY(output_commit(context, &output));
    }
    return solver->options.json
               ? document_write(context, solver->options.json, result_json(transport))
               : RAVINE_OK;
}

static int run(Transport *transport, const char *path, const char *flows_path) {
    Solver *solver = transport->solver;
    if (!path)
        return FAIL(&solver->context, RAVINE_BAD_INPUT, "the path is NULL");
    TRY(transport_table_read(&solver->context, path, &transport->table));
    TRY(check_outputs(solver, flows_path));
    log_info(&solver->context, "%d suppliers, %d consumers", transport->table.suppliers.count,
             transport->table.consumers.count);
    double start = clock_seconds();
    TRY(solve(transport));
    solver->result.seconds.total = clock_seconds() - start;
    return report(transport, flows_path);
}

int ravine_transport(ravine_solver *solver, const char *path, const char *flows_path) {
    Transport transport = {.solver = solver};
    solver_forget_result(solver);
    int code = run(&transport, path, flows_path);
    if (code != RAVINE_OK)
        solver_forget_result(solver);
    transport_table_free(&transport.table);
    arena_free(&transport.arena);
    return code;
}
