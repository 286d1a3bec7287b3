/* A master problem with no blocks behind it: a test gives the cuts. All units are 1. */
#ifndef TESTS_COORDINATOR_MASTER_RIG_H
#define TESTS_COORDINATOR_MASTER_RIG_H

#include "coordinator/master/problem/lower_bound.h"
#include "coordinator/master/problem/subproblem.h"
#include "ravine/model.h"

#include <criterion/criterion.h>

typedef struct {
    Context context;
    Options options;
    Model model;
    CutPool cuts;
    MasterProblem master;
    Subproblem subproblem;
    SolverMemory memory;
    Trial trial;
    LowerBound bound;
    double *centre;
    Arena arena;
} Rig;

/* Returns the model, for the test to give it f0 and X. */
static inline ravine_model *rig_start(Rig *rig) {
    *rig = (Rig){.model.context = &rig->context};
    options_init(&rig->options, &rig->context);
    return &rig->model;
}

static inline void rig_open(Rig *rig, int groups) {
    Model *model = &rig->model;
    cr_assert_eq(model_finish(model), RAVINE_OK, "%s", rig->context.message);
    int n = model->master.matrix.columns;
    cr_assert_eq(units_create(&rig->context, n, model->master.matrix.rows, &model->units), 0);
    cr_assert_eq(cuts_create(&rig->context, n, groups, &rig->cuts), RAVINE_OK);
    cr_assert_eq(master_create(model, GOAL_COST, &rig->cuts, &rig->master), RAVINE_OK);
    cr_assert_eq(lower_bound_create(&rig->master, &rig->bound), RAVINE_OK);
    rig->memory = solver_memory_new(n, &rig->arena);
    rig->memory.first_slope = 1;
    rig->trial.z = ARENA_NEW(&rig->arena, double, n);
    rig->centre = ARENA_NEW(&rig->arena, double, n);
    cr_assert_not(rig->arena.failed);
}

static inline void rig_add_cut(Rig *rig, int group, double constant, int count, const int *index,
                               const double *slope) {
    bool added;
    Cut cut = {.group = group, .sweep = 1, .count = count, .constant = constant};
    cr_assert_eq(cuts_add(&rig->cuts, cut, index, slope, &added), RAVINE_OK);
}

/* Poses the subproblem about `centre`, where the model is exact. */
static inline void rig_pose(Rig *rig, double weight) {
    rig->subproblem =
        (Subproblem){&rig->master, rig->centre, .weight = weight, .tolerance = 1e-6, .length = 1};
    cr_assert_eq(master_value(&rig->master, rig->centre, &rig->subproblem.value), RAVINE_OK);
    vector_copy(rig->master.n, rig->centre, rig->trial.z);
}

static inline void rig_close(Rig *rig) {
    lower_bound_free(&rig->bound);
    master_free(&rig->master);
    cuts_free(&rig->cuts);
    model_clear(&rig->model);
    arena_free(&rig->arena);
}

#endif
