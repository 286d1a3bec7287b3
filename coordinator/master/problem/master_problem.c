/* Evaluates the model, and adds tangents of f0. */
#include "coordinator/master/problem/master_problem.h"

int master_create(const Model *model, Goal goal, CutPool *cuts, MasterProblem *master) {
    int n = cuts->dimension;
    *master = (MasterProblem){.context = model->context, .n = n, .cuts = cuts};
    TRY(region_create(model, goal, &master->region));
    Arena *arena = &master->region.arena;
    master->row_dual = ARENA_NEW(arena, double, master->region.program.matrix.rows);
    master->scratch = ARENA_NEW(arena, double, n);
    master->identity = ARENA_NEW(arena, int, n);
    TRY(arena_check(master->context, arena));
    for (int j = 0; j < n; j++)
        master->identity[j] = j;
    return RAVINE_OK;
}

void master_free(MasterProblem *master) {
    region_free(&master->region);
    bytes_free(&master->tangent_points);
}

int master_value(MasterProblem *master, const double *z, double *value) {
    TRY(region_cost(&master->region, z, value, master->scratch));
    *value += cuts_evaluate(master->cuts, z);
    return RAVINE_OK;
}

static int test_callback(MasterProblem *master, const double *z, double value) {
    if (region_excess(&master->region, z, 0, master->scratch) > 0)
        return RAVINE_OK;
    double excess = cuts_mark_false(master->cuts, master->cuts->group_count, z, value, 0);
    if (excess == 0)
        return RAVINE_OK;
    return FAIL(master->context, RAVINE_CALLBACK_ERROR,
                "f0: the subgradients contradict convexity: a cut lies %.3g above a value",
                excess * master->region.value_unit);
}

int master_add_tangent(MasterProblem *master, const double *z) {
    int n = master->n;
    if (region_is_linear(&master->region) || n == 0)
        return RAVINE_OK;
    double value, *slope = master->scratch;
    vector_fill(n, 0, slope);
    TRY(region_curved_cost(&master->region, z, &value, slope));
    Cut cut = {.group = master->cuts->group_count,
               .sweep = (int)(master->tangent_points.size / sizeof *z / (size_t)n),
               .count = n,
               .constant = value - vector_dot(n, slope, z)};
    bool added;
    TRY(cuts_add(master->cuts, cut, master->identity, slope, &added));
    if (master->region.has_callback)
        return test_callback(master, z, value);
    BYTES_PUT_ARRAY(&master->tangent_points, z, n);
    return bytes_check(master->context, &master->tangent_points);
}
