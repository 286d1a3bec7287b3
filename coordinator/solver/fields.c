/* The table of the result's numbers. */
#include "coordinator/solver/fields.h"

#include <jansson.h>
#include <math.h>
#include <string.h>

#define TYPE_OF(member) \
    _Generic(((Solver *)0)->member, double : FIELD_DOUBLE, int : FIELD_INT, long : FIELD_LONG)
#define AT(member) TYPE_OF(member), offsetof(Solver, member)

static const Field TABLE[] = {
    {"objective", AT(result.objective)},
    {"bound", AT(result.bound)},
    {"gap", AT(result.gap)},
    {"max_violation", AT(result.max_violation)},
    {"blocks", AT(result.blocks)},
    {"sweeps", AT(result.sweeps)},
    {"block_solves", AT(result.block_solves)},
    {"penalty_increases", AT(result.penalty_increases)},
    {"largest_penalty", AT(result.largest_penalty)},
    {"evaluations", AT(result.evaluations)},
    {"round_trips", AT(result.round_trips)},
    {"blocks_moved", AT(result.blocks_moved)},
    {"ranks", AT(ranks.count)},
    {"seconds", AT(result.seconds.total)},
    {"seconds_read", AT(result.seconds.read)},
    {"seconds_start", AT(result.seconds.start)},
    {"seconds_blocks", AT(result.seconds.blocks)},
    {"seconds_master", AT(result.seconds.master)},
    {"seconds_bound", AT(result.seconds.bound)},
    {"seconds_waiting", AT(result.seconds.waiting)},
    {0},
};

const Field *field_table(void) {
    return TABLE;
}

double field_value(const Solver *solver, const Field *field) {
    const void *address = (const char *)solver + field->offset;
    if (field->type == FIELD_INT)
        return *(const int *)address;
    if (field->type == FIELD_LONG)
        return (double)*(const long *)address;
    double value = *(const double *)address;
    return isfinite(value) ? value : NAN;
}

double ravine_result(const ravine_solver *solver, const char *name) {
    for (const Field *field = TABLE; name && field->name; field++)
        if (strcmp(field->name, name) == 0)
            return field_value(solver, field);
    const json_t *finding = json_object_get(solver->findings, name);
    return json_is_number(finding) ? json_number_value(finding) : NAN;
}

const char *ravine_status(const ravine_solver *solver) {
    static const char *const NAMES[] = {
        [STATUS_UNSOLVED] = "unsolved",     [STATUS_OPTIMAL] = "optimal",
        [STATUS_INFEASIBLE] = "infeasible", [STATUS_UNBOUNDED] = "unbounded",
        [STATUS_LIMIT] = "limit",           [STATUS_INTERRUPTED] = "interrupted",
        [STATUS_STALLED] = "stalled"};
    return NAMES[solver->result.status];
}

const double *ravine_linking_values(const ravine_solver *solver) {
    return solver->result.linking;
}

int ravine_exit_status(const ravine_solver *solver, int code) {
    if (code == RAVINE_OK)
        return solver->result.status == STATUS_OPTIMAL ? 0 : 1;
    return code == RAVINE_BAD_INPUT ? 2 : 3;
}
