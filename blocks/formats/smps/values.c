/* The weight and the slot values of any block, from its index alone. */
#include "blocks/formats/smps/problem.h"

#include "core/base/random.h"

/* Steps through the factors of a stage, choosing the outcome that each has in one of the stage's.
 * A listed outcome is a reflected Gray code, so that neighbours differ in one factor. */
typedef struct {
    bool sampled;
    int rest;
    Random random;
} Chooser;

static Chooser chooser_open(const SmpsProblem *problem, int stage, int outcome) {
    uint64_t stream = (uint64_t)(stage - 1) << 32 | (uint64_t)outcome;
    return (Chooser){problem->stages[stage].sampled, outcome,
                     random_stream((uint64_t)problem->seed, stream)};
}

/* Draws one of `count` items by their cumulative probabilities, which lie `stride` bytes apart. */
static int draw(Random *random, const void *items, size_t stride, size_t offset, int count) {
    const char *first = (const char *)items + offset;
    int low = 0, high = count - 1;
    double level = random_uniform(random) * *(const double *)(first + (size_t)high * stride);
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (*(const double *)(first + (size_t)middle * stride) < level)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* *shift is what a continuous factor adds to its one outcome. */
static const Realisation *choose(Chooser *chooser, const RandomFactor *factor, double *shift) {
    *shift = 0;
    if (factor->law != LAW_DISCRETE) {
        *shift = factor->spread * (factor->law == LAW_NORMAL ? random_normal(&chooser->random)
                                                             : random_uniform(&chooser->random));
        return factor->outcomes;
    }
    if (chooser->sampled)
        return &factor->outcomes[draw(&chooser->random, factor->outcomes, sizeof(Realisation),
                                      offsetof(Realisation, cumulative), factor->outcome_count)];
    int digit = chooser->rest % factor->outcome_count;
    chooser->rest /= factor->outcome_count;
    return &factor->outcomes[chooser->rest % 2 == 0 ? digit : factor->outcome_count - 1 - digit];
}

double smps_outcome_probability(const SmpsProblem *problem, int stage, int outcome) {
    const Stage *own = &problem->stages[stage];
    if (own->sampled)
        return 1.0 / own->outcome_count;
    Chooser chooser = chooser_open(problem, stage, outcome);
    double probability = 1, shift;
    for (int k = 0; k < own->factor_count; k++)
        probability *= choose(&chooser, &problem->factors[own->factors[k]], &shift)->probability;
    return probability;
}

const Subtree *smps_block_subtree(const SmpsProblem *problem, int index) {
    if (!problem->has_scenarios || problem->sample_size == 0)
        return &problem->subtrees[problem->has_scenarios ? index : 0];
    Random random = random_stream((uint64_t)problem->seed, (uint64_t)index);
    return &problem->subtrees[draw(&random, problem->subtrees, sizeof(Subtree),
                                   offsetof(Subtree, cumulative), problem->subtree_count)];
}

double smps_block_weight(const SmpsProblem *problem, int index) {
    if (problem->sample_size > 0)
        return 1.0 / problem->sample_size;
    return problem->has_scenarios ? problem->subtrees[index].probability
                                  : smps_outcome_probability(problem, 1, index);
}

static void write_outcome(const SmpsProblem *problem, const RandomFactor *factor,
                          const Realisation *outcome, double shift, int stage, double *values) {
    for (int k = 0; k < outcome->length; k++) {
        const Element *element = &problem->elements[factor->elements[k]];
        if (element->slot >= 0 && element->stage == stage)
            values[element->slot] = outcome->values[k] + shift;
    }
}

/* A node takes values from the factors of its own stage and of those above it. */
static void write_product(const SmpsProblem *problem, const Node *nodes, int node, int index,
                          double *values) {
    for (int above = node; above >= 0; above = nodes[above].parent) {
        int t = nodes[above].stage;
        Chooser chooser = chooser_open(problem, t, t == 1 ? index : nodes[above].outcome);
        for (int k = 0; k < problem->stages[t].factor_count; k++) {
            const RandomFactor *factor = &problem->factors[problem->stages[t].factors[k]];
            double shift;
            const Realisation *outcome = choose(&chooser, factor, &shift);
            write_outcome(problem, factor, outcome, shift, nodes[node].stage, values);
        }
    }
}

/* Turns sides and ranges into bounds, and weighs the costs. */
static void finish_node(const Stage *stage, double weight, double *values) {
    for (int s = 0; s < stage->slot_count; s++) {
        const StageSlot *slot = &stage->slots[s];
        if (slot->kind == SLOT_COST)
            values[s] *= weight;
        else if (slot->pair_type)
            row_form_bounds((RowForm){slot->pair_type, values[s], values[s + 1]}, &values[s],
                            &values[s + 1]);
    }
}

void smps_fill(const void *state, int index, double *values) {
    const SmpsProblem *problem = state;
    const Subtree *subtree = smps_block_subtree(problem, index);
    const Node *nodes = problem->nodes + subtree->first_node;
    for (int n = 0; n < subtree->node_count; n++) {
        const Stage *stage = &problem->stages[nodes[n].stage];
        for (int s = 0; s < stage->slot_count; s++)
            values[s] = stage->slots[s].preset;
        if (!problem->has_scenarios)
            write_product(problem, nodes, n, index, values);
        else if (nodes[n].outcome >= 0)
            write_outcome(problem, problem->factors, &problem->factors->outcomes[nodes[n].outcome],
                          0, nodes[n].stage, values);
        finish_node(stage, nodes[n].weight, values);
        values += stage->slot_count;
    }
}
