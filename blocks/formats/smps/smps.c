/* Reads the three files of SMPS in turn, and adds this rank's blocks to the model. */
#include "blocks/formats/smps/smps.h"

#include "blocks/formats/program/mps.h"
#include "blocks/formats/smps/problem.h"
#include "core/base/memory.h"

#include <stdlib.h>

static void free_factor(RandomFactor *factor) {
    for (int k = 0; k < factor->outcome_count; k++)
        free(factor->outcomes[k].values);
    free(factor->outcomes);
    free(factor->elements);
}

static void destroy_problem(void *state) {
    SmpsProblem *problem = state;
    for (int t = 0; t < problem->stage_count; t++) {
        free(problem->stages[t].rows);
        free(problem->stages[t].columns);
        free(problem->stages[t].slots);
        free(problem->stages[t].factors);
    }
    for (int f = 0; f < problem->factor_count; f++)
        free_factor(&problem->factors[f]);
    flat_free(&problem->core);
    names_free(&problem->periods);
    names_free(&problem->scenario_names);
    void *arrays[] = {problem->core_path, problem->time_path,    problem->stoch_path,
                      problem->stages,    problem->row_stage,    problem->column_stage,
                      problem->row_place, problem->column_place, problem->elements,
                      problem->factors,   problem->subtrees,     problem->nodes};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    free(problem);
}

static bool is_generated(const SmpsProblem *problem) {
    return !problem->has_scenarios || problem->sample_size > 0;
}

/* The block is named after the scenario that opens its subtree. The values of its scenarios are
 * freed as it takes them over, so that they are never held twice. */
static int add_listed_block(SmpsProblem *problem, Block *block, Model *model) {
    const Subtree *subtree = &problem->subtrees[block->index];
    const Node *nodes = problem->nodes + subtree->first_node;
    block->name = (char *)(nodes->outcome >= 0 ? names_get(&problem->scenario_names, nodes->outcome)
                                               : "ROOT");
    TRY(model_add_block(model, block));
    if (block->shape->slot_count > 0) {
        double *values = NEW(double, block->shape->slot_count);
        if (!(model->held[model->held_count - 1].values = values))
            return FAIL_MEMORY(model->context);
        smps_fill(problem, block->index, values);
    }
    for (const Node *node = nodes; node < nodes + subtree->node_count; node++)
        if (node->outcome >= 0) {
            free(problem->factors->outcomes[node->outcome].values);
            problem->factors->outcomes[node->outcome] = (Realisation){0};
        }
    return RAVINE_OK;
}

static int check_stored(const SmpsProblem *problem, int first, int end) {
    long long stored = 0;
    for (int index = first; index < end && !is_generated(problem); index++)
        stored += problem->subtrees[problem->subtrees[index].form].shape->slot_count;
    if (stored <= STORED_LIMIT)
        return RAVINE_OK;
    return FAIL(problem->context, RAVINE_BAD_INPUT,
                "%s:%lld: the scenarios hold over %d numbers on one rank", problem->stoch_path,
                problem->factors->line, STORED_LIMIT);
}

static int add_blocks(SmpsProblem *problem, Share share, Model *model) {
    int first = share_first(share, model->block_count);
    int end = share_first((Share){share.rank + 1, share.ranks}, model->block_count);
    TRY(check_stored(problem, first, end));
    TRY(RESERVE(model->context, model->held, model->held_capacity, end - first));
    for (int index = first; index < end; index++) {
        TRY(context_heed_deadline(problem->context));
        Block block = {.index = index,
                       .shape = problem->subtrees[smps_block_subtree(problem, index)->form].shape,
                       .weight = smps_block_weight(problem, index)};
        TRY(is_generated(problem) ? model_add_block(model, &block)
                                  : add_listed_block(problem, &block, model));
    }
    return RAVINE_OK;
}

static int build_model(SmpsProblem *problem, const char *path, const Options *options, Share share,
                       Model *model) {
    TRY(smps_find_files(problem, path));
    TRY(read_mps(problem->context, problem->core_path, options, &problem->core));
    TRY(flat_begin_model(&problem->core, path, model));
    TRY(smps_read_time(problem));
    TRY(smps_read_stoch(problem, options, share));
    TRY(smps_grow_tree(problem, &model->block_count));
    TRY(smps_assign_slots(problem));
    TRY(smps_build_shapes(problem, share, model));
    flat_free(&problem->core);
    return add_blocks(problem, share, model);
}

int read_smps(Model *model, const char *path, const Options *options, Share share) {
    SmpsProblem *problem = NEW(SmpsProblem, 1);
    if (!problem)
        return FAIL_MEMORY(model->context);
    problem->context = model->context;
    problem->sample_size = options->scenarios > 0 ? options->scenarios : 0;
    problem->seed = options->seed;
    int code = build_model(problem, path, options, share, model);
    if (code == RAVINE_OK && is_generated(problem))
        model->generator = (Generator){smps_fill, destroy_problem, problem};
    else
        destroy_problem(problem);
    return code;
}
