/* The scenario tree, as the subtrees below its root. */
#include "blocks/formats/smps/problem.h"

#include "blocks/formats/text/pairs.h"
#include "core/base/memory.h"
#include "core/base/random.h"

#include <math.h>
#include <stdlib.h>

/* A factor is known at the first stage that it changes. */
static int group_factors(SmpsProblem *problem) {
    for (int f = 0; f < problem->factor_count; f++)
        problem->factors[f].stage = problem->stage_count - 1;
    for (int k = 0; k < problem->element_count; k++) {
        const Element *e = &problem->elements[k];
        if (e->varies && e->stage < problem->factors[e->factor].stage)
            problem->factors[e->factor].stage = e->stage;
    }
    for (int f = 0; f < problem->factor_count; f++)
        problem->stages[problem->factors[f].stage].factor_count++;
    for (Stage *stage = problem->stages; stage < problem->stages + problem->stage_count; stage++) {
        if (!(stage->factors = NEW(int, stage->factor_count)))
            return FAIL_MEMORY(problem->context);
        stage->factor_count = 0;
    }
    for (int f = 0; f < problem->factor_count; f++) {
        Stage *stage = &problem->stages[problem->factors[f].stage];
        stage->factors[stage->factor_count++] = f;
    }
    return RAVINE_OK;
}

/* A sample always replaces the second stage's outcomes, and a later stage's if they are more. */
static int count_outcomes(SmpsProblem *problem, int t) {
    Stage *stage = &problem->stages[t];
    double count = 1, digits = 0;
    for (int k = 0; k < stage->factor_count; k++) {
        const RandomFactor *factor = &problem->factors[stage->factors[k]];
        if (factor->law != LAW_DISCRETE && problem->sample_size == 0)
            return FAIL(problem->context, RAVINE_BAD_INPUT,
                        "%s:%lld: a continuous distribution has too many scenarios to list; draw "
                        "a sample with --scenarios N --seed S",
                        problem->stoch_path, factor->line);
        count *= factor->law == LAW_DISCRETE ? (double)factor->outcome_count : INFINITY;
        digits += log10(factor->outcome_count);
    }
    stage->sampled = problem->sample_size > 0 && (t == 1 || count > problem->sample_size);
    if (!stage->sampled && count > LISTING_LIMIT && problem->sample_size == 0)
        return FAIL(problem->context, RAVINE_BAD_INPUT,
                    "%s:%lld: too many scenarios to list (about %.1fe%.0f, over the limit of %d); "
                    "draw a sample with --scenarios N --seed S",
                    problem->stoch_path, problem->factors[stage->factors[0]].line,
                    pow(10, fmod(digits, 1)), floor(digits), LISTING_LIMIT);
    stage->outcome_count = stage->sampled ? problem->sample_size : (int)count;
    return RAVINE_OK;
}

static void branch_fully(SmpsProblem *problem) {
    Node *nodes = problem->nodes;
    nodes[0] = (Node){.stage = 1, .parent = -1, .weight = 1};
    for (int parent = 0, count = 1; count < problem->subtrees->node_count; parent++) {
        int t = nodes[parent].stage + 1;
        for (int k = 0; k < problem->stages[t].outcome_count; k++)
            nodes[count++] = (Node){t, parent, k,
                                    nodes[parent].weight * smps_outcome_probability(problem, t, k)};
    }
}

static int grow_product(SmpsProblem *problem) {
    TRY(group_factors(problem));
    double width = 1, node_count = 0;
    for (int t = 1; t < problem->stage_count; t++) {
        TRY(count_outcomes(problem, t));
        width *= t > 1 ? problem->stages[t].outcome_count : 1;
        node_count += width;
    }
    TRY(smps_check_size(problem));
    problem->subtrees = NEW(Subtree, 1);
    problem->nodes = NEW(Node, (ptrdiff_t)node_count);
    if (!problem->subtrees || !problem->nodes)
        return FAIL_MEMORY(problem->context);
    problem->subtree_count = 1;
    *problem->subtrees = (Subtree){.node_count = (int)node_count, .repeated = true};
    branch_fully(problem);
    return RAVINE_OK;
}

/* The nodes of the scenarios' tree in the order in which they appear. Their weights are absolute,
 * and their parents count in this list. */
typedef struct {
    int count;
    Node *nodes;
    int *subtree, *place; /* of each node, and its position there */
    int *leaf; /* of each scenario, after that of the core's own path (-1 until needed) */
} Growth;

static int add_path(SmpsProblem *problem, Growth *growth, int parent, int from, int to,
                    int scenario) {
    for (int t = from; t < to; t++) {
        int node = growth->count++;
        growth->nodes[node] = (Node){t, parent, scenario, 0};
        growth->subtree[node] = parent >= 0 ? growth->subtree[parent] : problem->subtree_count++;
        growth->place[node] = problem->subtrees[growth->subtree[node]].node_count++;
        parent = node;
    }
    return parent;
}

/* The last node that a scenario shares with its parent, or -1. The core's path grows on demand. */
static int fork_node(SmpsProblem *problem, Growth *growth, const Realisation *scenario) {
    int *node = &growth->leaf[scenario->parent + 1];
    if (scenario->parent < 0)
        *node = add_path(problem, growth, *node, *node < 0 ? 1 : growth->nodes[*node].stage + 1,
                         scenario->branch, -1);
    int fork = *node;
    while (fork >= 0 && growth->nodes[fork].stage >= scenario->branch)
        fork = growth->nodes[fork].parent;
    return fork;
}

static void grow_paths(SmpsProblem *problem, Growth *growth) {
    const RandomFactor *factor = &problem->factors[0];
    growth->leaf[0] = -1;
    for (int s = 0; s < factor->outcome_count; s++) {
        const Realisation *scenario = &factor->outcomes[s];
        int leaf = add_path(problem, growth, fork_node(problem, growth, scenario), scenario->branch,
                            problem->stage_count, s);
        growth->nodes[leaf].weight = scenario->probability;
        growth->leaf[s + 1] = leaf;
    }
    for (const Node *node = growth->nodes + growth->count - 1; node > growth->nodes; node--)
        if (node->parent >= 0)
            growth->nodes[node->parent].weight += node->weight;
}

static void gather_subtrees(SmpsProblem *problem, const Growth *growth) {
    for (int b = 1; b < problem->subtree_count; b++)
        problem->subtrees[b].first_node =
            problem->subtrees[b - 1].first_node + problem->subtrees[b - 1].node_count;
    double sum = 0;
    for (int k = 0; k < growth->count; k++) {
        Subtree *subtree = &problem->subtrees[growth->subtree[k]];
        Node node = growth->nodes[k];
        if (node.parent < 0) {
            subtree->probability = node.weight;
            subtree->cumulative = sum += node.weight;
        } else {
            node.parent = growth->place[node.parent];
        }
        node.weight = subtree->probability > 0 ? node.weight / subtree->probability : 1;
        problem->nodes[subtree->first_node + growth->place[k]] = node;
    }
}

static bool same_nodes(const SmpsProblem *problem, const Subtree *a, const Subtree *b,
                       bool weights) {
    const Node *first = problem->nodes + a->first_node, *second = problem->nodes + b->first_node;
    for (int k = 0; k < a->node_count && a->node_count == b->node_count; k++)
        if (first[k].parent != second[k].parent || (weights && first[k].weight != second[k].weight))
            return false;
    return a->node_count == b->node_count;
}

static uint64_t hash_nodes(const SmpsProblem *problem, const Subtree *subtree, bool weights) {
    const Node *nodes = problem->nodes + subtree->first_node;
    uint64_t hash = 0;
    for (int k = 0; k < subtree->node_count; k++) {
        hash = hash_bytes(hash, &nodes[k].parent, sizeof(int));
        hash = hash_bytes(hash, &nodes[k].weight, weights ? sizeof(double) : 0);
    }
    return hash;
}

/* No slot stands for a quadratic term, so there the weights are part of the form. */
static int match_forms(SmpsProblem *problem, int *firsts) {
    bool weights = program_is_quadratic(&problem->core.program);
    Pairs hashes = {0};
    int code = RAVINE_OK;
    for (int b = 0; b < problem->subtree_count && code == RAVINE_OK; b++) {
        Subtree *subtree = &problem->subtrees[b];
        uint64_t hash = hash_nodes(problem, subtree, weights);
        int high = (int)(hash >> 33), low = (int)(hash & INT32_MAX);
        int known = pairs_find(&hashes, high, low);
        if (known < 0) {
            firsts[known = hashes.count] = b;
            code = pairs_add(problem->context, &hashes, high, low);
        }
        Subtree *first = &problem->subtrees[firsts[known]];
        subtree->form = same_nodes(problem, first, subtree, weights) ? firsts[known] : b;
        first->repeated |= subtree->form != b;
        problem->reweighted |= subtree->form != b && !same_nodes(problem, first, subtree, true);
    }
    pairs_free(&hashes);
    return code;
}

static int grow_scenarios(SmpsProblem *problem, Arena *arena) {
    const RandomFactor *factor = &problem->factors[0];
    TRY(smps_check_size(problem));
    ptrdiff_t most = smps_most_nodes(problem);
    Growth growth = {0, ARENA_NEW(arena, Node, most), ARENA_NEW(arena, int, most),
                     ARENA_NEW(arena, int, most), ARENA_NEW(arena, int, factor->outcome_count + 1)};
    problem->subtrees = NEW(Subtree, factor->outcome_count);
    problem->nodes = NEW(Node, most);
    if (arena->failed || !problem->subtrees || !problem->nodes)
        return FAIL_MEMORY(problem->context);
    grow_paths(problem, &growth);
    gather_subtrees(problem, &growth);
    return match_forms(problem, growth.leaf);
}

int smps_grow_tree(SmpsProblem *problem, int *block_count) {
    Arena arena = {0};
    int code = problem->has_scenarios ? grow_scenarios(problem, &arena) : grow_product(problem);
    arena_free(&arena);
    *block_count = problem->sample_size > 0 ? problem->sample_size
                   : problem->has_scenarios ? problem->subtree_count
                                            : problem->stages[1].outcome_count;
    return code;
}
