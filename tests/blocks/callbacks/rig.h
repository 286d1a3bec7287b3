/* One block, built through the public API, and asked as the master would ask it. */
#ifndef TESTS_BLOCKS_CALLBACKS_RIG_H
#define TESTS_BLOCKS_CALLBACKS_RIG_H

#include "blocks/engine/engine.h"
#include "core/linalg/vector.h"
#include "ravine/model.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

#define ACCURACY 1e-8

typedef struct {
    Context context;
    Options options;
    Model model;
    Setting setting;
    Engine *engine;
    BlockState state;
    int point;
} CallbackRig;

/* Returns a model with free linking variables and an empty block 0, called "plant". */
static inline ravine_model *rig_start(CallbackRig *rig, int linking, Treatment treatment,
                                      double penalty) {
    *rig = (CallbackRig){.model.context = &rig->context, .state.penalty = penalty};
    options_init(&rig->options, &rig->context);
    rig->options.treatment = treatment;
    rig->setting =
        (Setting){.context = &rig->context, .model = &rig->model, .options = &rig->options};
    ravine_add_variables(&rig->model, RAVINE_MASTER, linking, NULL, NULL, NULL, NULL);
    ravine_add_block(&rig->model, 0, 1, "plant");
    return &rig->model;
}

static inline int rig_open(CallbackRig *rig) {
    if (rig->engine)
        return RAVINE_OK;
    TRY(model_finish(&rig->model));
    rig->model.units.cost = rig->model.linking_unit = 1;
    return engine_open(&rig->setting, rig->model.held->shape, &rig->engine);
}

static inline int rig_try(CallbackRig *rig, Query query, Answer *answer) {
    TRY(rig_open(rig));
    query.point = ++rig->point;
    query.accuracy = ACCURACY;
    return engine_solve(rig->engine, rig->model.held, &rig->state, &query, answer);
}

static inline Answer rig_ask(CallbackRig *rig, Query query) {
    Answer answer = {0};
    cr_assert_eq(rig_try(rig, query, &answer), RAVINE_OK, "%s", rig->context.message);
    return answer;
}

static inline bool rig_anchor(CallbackRig *rig, const double *x0) {
    bool interior;
    int flat_rows;
    cr_assert_eq(rig_open(rig), RAVINE_OK, "%s", rig->context.message);
    cr_assert_eq(
        engine_anchor(rig->engine, rig->model.held, &rig->state, x0, &interior, &flat_rows),
        RAVINE_OK, "%s", rig->context.message);
    return interior;
}

static inline void rig_expect_error(CallbackRig *rig, const double *x, int code,
                                    const char *words) {
    Answer answer;
    cr_assert_eq(rig_try(rig, (Query){.x = x}, &answer), code);
    cr_assert(strstr(rig->context.message, words), "%s", rig->context.message);
}

static inline double cut_at(const CallbackRig *rig, const Answer *answer, const double *x) {
    return answer->constant + vector_dot(rig->model.held->shape->linked, answer->slope, x);
}

static inline double value_of(const CallbackRig *rig, const Answer *answer) {
    return answer->cost + rig->state.penalty * answer->excess;
}

static inline void rig_stop(CallbackRig *rig) {
    if (rig->engine) {
        engine_close(rig->engine);
        kind_of(rig->model.held->shape, rig->options.treatment)->forget(rig->state.memory);
    }
    model_clear(&rig->model);
}

#endif
