/* The verdict on a solution file: whether what it claims follows from its numbers. */
#include "coordinator/check/scan.h"
#include "coordinator/handle/census.h"
#include "coordinator/handle/handle.h"
#include "coordinator/solution/labels.h"
#include "coordinator/units/units.h"
#include "core/base/document.h"
#include "core/base/tolerances.h"
#include "ravine/solution.h"

#include <math.h>

enum { REPORT_FORMAT = 1 };

/* A figure may differ from the one that is recomputed by the first share of its size and the second
 * of the cost's terms: they are added up in other orders, from numbers with errors of their own. */
#define FIGURE_TOLERANCE 1e-7
#define FIGURE_ROUNDING 1e-15

typedef struct {
    const Model *model;
    Stated claims;
    Audit audit;
    double objective, bound; /* recomputed, for the minimised model; NaN if there is none */
    bool values, duals;      /* whether they count */
    char fault[MESSAGE_SIZE];
} Verdict;

#define REJECT(verdict, ...) (snprintf((verdict)->fault, MESSAGE_SIZE, __VA_ARGS__), false)

typedef struct {
    char text[MESSAGE_SIZE / 2];
} PlaceName;

static const char *name_of(const Model *model, Worst worst, char *scratch) {
    return (worst.is_row ? row_label : column_label)(model, worst.block ? worst.block->shape : NULL,
                                                     worst.position, scratch);
}

static PlaceName place_of(const Model *model, Worst worst) {
    char name[BLOCK_NAME_SIZE], block[BLOCK_NAME_SIZE];
    PlaceName place;
    snprintf(place.text, sizeof place.text, "%s %s%s%s", worst.is_row ? "row" : "variable",
             name_of(model, worst, name), worst.block ? " of " : "",
             worst.block ? block_name(worst.block, block) : "");
    return place;
}

static double users(const Verdict *verdict, double value) {
    return verdict->model->maximize ? -value : value;
}

static double relative(double reference, double value) {
    return (value - reference) / fmax(1, fabs(reference));
}

static bool values_hold(Verdict *verdict) {
    const Audit *audit = &verdict->audit;
    bool as_reported = audit->mode == AUDIT_POINT && audit->primal.miss > CHECK_TOLERANCE;
    Worst worst = as_reported ? audit->primal : audit->natural;
    return !verdict->values || worst.miss <= CHECK_TOLERANCE ||
           REJECT(verdict, "%s is violated by %.3g", place_of(verdict->model, worst).text,
                  worst.miss);
}

static bool duals_hold(Verdict *verdict) {
    Worst worst = verdict->audit.dual;
    return !verdict->duals || worst.miss == 0 ||
           REJECT(verdict, "the %s of %s has the wrong sign, by %.3g",
                  worst.is_row ? "dual" : "reduced cost", place_of(verdict->model, worst).text,
                  worst.miss);
}

/* Beside a huge dual, a true reduced cost can pass for rounding. */
static bool charges_hold(Verdict *verdict) {
    const Audit *audit = &verdict->audit;
    return audit->charges <=
               CHECK_CHARGES * fmax(fabs(verdict->bound), verdict->model->units.cost) ||
           REJECT(verdict, "the reduced cost of %s is too large to be rounding: it is worth %.3g",
                  place_of(verdict->model, audit->charged).text, audit->charged.miss);
}

/* By how much `value` exceeds `reference` beyond rounding, over the size of that. Its floor is the
 * cost's natural unit, or the 1 of the reported gap where that is less. */
static double excess(const Verdict *verdict, double reference, double difference) {
    return (difference - FIGURE_ROUNDING * verdict->audit.cost_terms) /
           fmax(fabs(reference), fmin(1, verdict->model->units.cost));
}

static bool gap_holds(Verdict *verdict, double gap) {
    double objective = verdict->objective, debt = verdict->audit.debt;
    double lowest = fmin(verdict->bound, verdict->claims.bound);
    double highest = fmax(verdict->bound, verdict->claims.bound);
    double left = excess(verdict, objective, fmax(objective - lowest, highest - objective));
    if (!(left <= gap + FIGURE_TOLERANCE))
        return REJECT(verdict, "the gap is %.3g, which is more than --gap %g", left, gap);
    left = excess(verdict, objective, objective + debt - verdict->bound);
    return left <= gap + FIGURE_TOLERANCE ||
           REJECT(verdict,
                  "the violations are worth %.3g at the duals, which makes the gap %.3g, more than "
                  "--gap %g",
                  debt, left, gap);
}

/* Each test is written so that a missing figure, which is NaN, fails it. */
static bool point_holds(Verdict *verdict, double gap) {
    const Stated *claims = &verdict->claims;
    bool optimal = claims->status == STATUS_OPTIMAL;
    if (optimal ? !claims->values || !claims->duals : !claims->values && !claims->duals)
        return REJECT(verdict, "the file has no %s", claims->values ? "duals" : "values");
    if (!values_hold(verdict) || !duals_hold(verdict))
        return false;
    double objective = verdict->objective, bound = verdict->bound;
    if ((optimal || !isnan(claims->objective)) &&
        !(excess(verdict, objective, fabs(claims->objective - objective)) <= FIGURE_TOLERANCE))
        return REJECT(verdict, "the values cost %.12g, and the file claims %.12g",
                      users(verdict, objective), users(verdict, claims->objective));
    if ((optimal || !isnan(claims->bound)) &&
        !(excess(verdict, bound, claims->bound - bound) <= FIGURE_TOLERANCE))
        return REJECT(verdict, "the duals prove the bound %.12g, and the file claims %.12g",
                      users(verdict, bound), users(verdict, claims->bound));
    return (isnan(claims->bound) || charges_hold(verdict)) && (!optimal || gap_holds(verdict, gap));
}

static bool is_normalised(Verdict *verdict, double largest) {
    return fabs(largest - 1) <= CHECK_TOLERANCE ||
           REJECT(verdict, "the certificate's largest entry is %.9g, and must be 1", largest);
}

static bool ray_holds(Verdict *verdict) {
    const Audit *audit = &verdict->audit;
    if (audit->crossed.miss > 0)
        return true;
    if (!is_normalised(verdict, audit->largest_dual) || !duals_hold(verdict))
        return false;
    return audit->bound > CHECK_DUAL_ROUNDING * audit->bound_terms ||
           REJECT(verdict, "the rows do not conflict: the ray's margin is %.3g",
                  (double)audit->bound);
}

/* The fall must outweigh the misses at any price short of a remote one. */
static bool direction_holds(Verdict *verdict) {
    const Audit *audit = &verdict->audit;
    if (!is_normalised(verdict, audit->largest_value))
        return false;
    if (!(audit->cost < -RAY_TOLERANCE * audit->cost_terms))
        return values_hold(verdict) &&
               REJECT(verdict, "the objective does not improve: its slope is %.3g",
                      users(verdict, (double)audit->cost));
    return -audit->cost > audit->drift * verdict->model->units.cost / CHECK_TOLERANCE ||
           REJECT(verdict, "%s is violated by %.3g", place_of(verdict->model, audit->natural).text,
                  audit->natural.miss);
}

static bool judge(Verdict *verdict, double gap) {
    const Audit *audit = &verdict->audit;
    verdict->values = verdict->claims.values && audit->mode != AUDIT_RAY;
    verdict->duals = verdict->claims.duals && audit->mode != AUDIT_DIRECTION;
    bool point = audit->mode == AUDIT_POINT;
    verdict->objective = point && verdict->values ? (double)audit->cost : NAN;
    verdict->bound = point && verdict->duals ? (double)audit->bound : NAN;
    if (point)
        return point_holds(verdict, gap);
    return audit->mode == AUDIT_RAY ? ray_holds(verdict) : direction_holds(verdict);
}

static void log_worst(const Model *model, const char *label, Worst worst) {
    log_info(model->context, "%-15s %.2g%s%s", label, worst.miss, worst.miss > 0 ? " at " : "",
             worst.miss > 0 ? place_of(model, worst).text : "");
}

static const char *conclusion(const Verdict *verdict) {
    switch (verdict->claims.status) {
    case STATUS_OPTIMAL:
        return "the solution is optimal";
    case STATUS_INFEASIBLE:
        return "the model is infeasible";
    case STATUS_UNBOUNDED:
        return "the objective improves without end from any feasible point";
    default:
        return "the figures hold, and the file does not claim an optimum";
    }
}

static void log_verdict(const Verdict *verdict, bool accepted) {
    Context *context = verdict->model->context;
    if (!isnan(verdict->objective))
        log_info(context, "%-15s %.12g", "Objective", users(verdict, verdict->objective));
    if (!isnan(verdict->bound))
        log_info(context, "%-15s %.12g", "Bound", users(verdict, verdict->bound));
    if (!isnan(verdict->objective - verdict->bound))
        log_info(context, "%-15s %.2g", "Gap", fabs(relative(verdict->objective, verdict->bound)));
    if (verdict->values)
        log_worst(verdict->model, "Violation", verdict->audit.primal);
    if (verdict->duals)
        log_worst(verdict->model, "Dual violation", verdict->audit.dual);
    if (accepted)
        log_info(context, "Accepted, to a tolerance of %g: %s", CHECK_TOLERANCE,
                 conclusion(verdict));
    else
        log_warning(context, "the solution is rejected: %s", verdict->fault);
}

static json_t *worst_to_json(const Model *model, Worst worst, bool counts) {
    char name[BLOCK_NAME_SIZE], block[BLOCK_NAME_SIZE];
    if (!counts || worst.miss == 0)
        return json_null();
    return json_pack("{so so}", "block",
                     document_text(worst.block ? block_name(worst.block, block) : NULL),
                     worst.is_row ? "row" : "variable", document_text(name_of(model, worst, name)));
}

static json_t *verdict_to_json(const Verdict *verdict, bool accepted) {
    const Audit *audit = &verdict->audit;
    return json_pack("{si sb so so so so so so so so}", "format", REPORT_FORMAT, "accepted",
                     accepted, "fault", document_text(accepted ? NULL : verdict->fault),
                     "objective", document_number(users(verdict, verdict->objective)), "bound",
                     document_number(users(verdict, verdict->bound)), "gap",
                     document_number(fabs(relative(verdict->objective, verdict->bound))),
                     "max_violation", document_number(verdict->values ? audit->primal.miss : NAN),
                     "worst", worst_to_json(verdict->model, audit->primal, verdict->values),
                     "max_dual_violation", document_number(verdict->duals ? audit->dual.miss : NAN),
                     "worst_dual", worst_to_json(verdict->model, audit->dual, verdict->duals));
}

static int require_checkable(Solver *solver, const char *path) {
    const Model *model = &solver->model;
    bool callbacks = model->objective != NULL;
    for (int s = 0; s < model->shape_count; s++)
        callbacks = callbacks || model->shapes[s]->functions;
    if (!path || callbacks || solver->ranks.count > 1)
        return FAIL(&solver->context, RAVINE_BAD_INPUT, "a check needs %s",
                    !path       ? "a path"
                    : callbacks ? "a linear or quadratic model, and this one has callbacks"
                                : "a solver of one rank");
    return solver->options.json ? journal_probe_output(&solver->journal, solver->options.json)
                                : RAVINE_OK;
}

int ravine_check(ravine_solver *solver, const char *path, int *accepted) {
    *accepted = 0;
    TRY(model_finish(&solver->model));
    TRY(require_checkable(solver, path));
    int proper_blocks;
    TRY(take_census(&solver->ranks, &solver->model, &proper_blocks));
    TRY(units_find(&solver->model, &solver->options, &solver->ranks));
    Verdict verdict = {.model = &solver->model};
    TRY(scan_solution(&solver->model, &solver->options, path, &verdict.claims, &verdict.audit));
    bool holds = judge(&verdict, solver->options.gap);
    log_verdict(&verdict, holds);
    if (solver->options.json)
        TRY(document_write(&solver->context, solver->options.json,
                           verdict_to_json(&verdict, holds)));
    if (!holds)
        context_set_message(&solver->context, "%s", verdict.fault);
    *accepted = holds;
    return RAVINE_OK;
}
