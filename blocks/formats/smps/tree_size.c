/* Refuses a tree that is too large, before any of it is built. */
#include "blocks/formats/smps/problem.h"

#include "core/base/memory.h"
#include "core/linalg/vector.h"

/* Fills below[t] with the rows, columns and entries of a path from stage t to the end, where each
 * node counts at least 1. It has one more item than there are stages, and starts as zeros. */
static void measure_paths(const SmpsProblem *problem, double *below) {
    const Sparse *matrix = &problem->core.program.matrix;
    for (int k = 0; k < sparse_count(matrix); k++)
        below[problem->row_stage[matrix->index[k]]]++;
    for (int e = 0; e < problem->element_count; e++)
        below[problem->elements[e].stage]++;
    for (int t = problem->stage_count - 1; t >= 0; t--)
        below[t] +=
            below[t + 1] + 1 + problem->stages[t].row_count + problem->stages[t].column_count;
}

static double product_size(const SmpsProblem *problem, const double *below) {
    double width = 1, size = 0;
    for (int t = 1; t < problem->stage_count; t++) {
        width *= t > 1 ? problem->stages[t].outcome_count : 1;
        size += width * (below[t] - below[t + 1]);
    }
    return size;
}

/* The size of the largest subtree. A subtree goes by the scenario that opens it, counted from 1,
 * and 0 is that of the core's own path. */
static double scenarios_size(const RandomFactor *factor, const double *below, int *subtree,
                             double *size) {
    double largest = 0;
    for (int s = 1, core_end = 1; s <= factor->outcome_count; s++) {
        const Realisation *scenario = &factor->outcomes[s - 1];
        subtree[s] = scenario->branch > 1 ? subtree[scenario->parent + 1] : s;
        size[subtree[s]] += below[scenario->branch];
        if (scenario->parent < 0 && scenario->branch > core_end) {
            size[0] += below[core_end] - below[scenario->branch];
            core_end = scenario->branch;
        }
        largest = larger(largest, size[subtree[s]]);
    }
    return largest;
}

ptrdiff_t smps_most_nodes(const SmpsProblem *problem) {
    ptrdiff_t most = problem->stage_count;
    for (int s = 0; s < problem->factors->outcome_count; s++)
        most += problem->stage_count - problem->factors->outcomes[s].branch;
    return most;
}

static int check_with(const SmpsProblem *problem, Arena *arena) {
    int scenarios = problem->has_scenarios ? problem->factors->outcome_count : 0;
    double *below = ARENA_NEW(arena, double, problem->stage_count + 1);
    double *size = ARENA_NEW(arena, double, (ptrdiff_t)scenarios + 1);
    int *subtree = ARENA_NEW(arena, int, (ptrdiff_t)scenarios + 1);
    TRY(arena_check(problem->context, arena));
    measure_paths(problem, below);
    long long line = problem->factor_count > 0 ? problem->factors->line : 1;
    if ((problem->has_scenarios ? scenarios_size(problem->factors, below, subtree, size)
                                : product_size(problem, below)) > SUBTREE_LIMIT)
        return FAIL(problem->context, RAVINE_BAD_INPUT,
                    "%s:%lld: a subtree is over the limit of %d rows, columns and entries%s",
                    problem->stoch_path, line, SUBTREE_LIMIT,
                    problem->has_scenarios
                        ? ""
                        : "; --scenarios N --seed S draws at most N outcomes for each stage");
    if (problem->has_scenarios && smps_most_nodes(problem) > SUBTREE_LIMIT)
        return FAIL(problem->context, RAVINE_BAD_INPUT,
                    "%s:%lld: the tree is over the limit of %d nodes", problem->stoch_path, line,
                    SUBTREE_LIMIT);
    return RAVINE_OK;
}

int smps_check_size(const SmpsProblem *problem) {
    Arena arena = {0};
    int code = problem->stage_count > 2 ? check_with(problem, &arena) : RAVINE_OK;
    arena_free(&arena);
    return code;
}
