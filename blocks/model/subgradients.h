/* Tests and samples of a user's subgradients. */
#ifndef BLOCKS_MODEL_SUBGRADIENTS_H
#define BLOCKS_MODEL_SUBGRADIENTS_H

#include "blocks/model/model.h"

typedef struct {
    Context *context;
    const char *label; /* as in "block3: the objective" */
    int size;
    const Names *names; /* of the variables */
    /* Gives INFINITY at a point where the user's function may not be called. */
    ravine_oracle *evaluate;
    void *data;
} Suspect;

/* RAVINE_CALLBACK_ERROR unless each slope at `z` lies between the backward and the forward
 * difference, as it must for a convex function even at a kink. */
int check_subgradient(const Suspect *suspect, const double *z);

/* The same for the callback of f0, if there is one. */
int check_objective(const Model *model, const double *x);

/* The largest slope at `z` and at a point beside it within the bounds, as `z` alone may be a
 * minimum. It is 0 if the function may be called at neither. */
int sample_steepness(const Suspect *suspect, const double *lower, const double *upper,
                     const double *z, double *steepness);

/* The same for the callback of f0, or 0 if there is none. */
int objective_steepness(const Model *model, double *steepness);

/* The user's x0 in a linking variable, or else the value nearest to 0 within its bounds. */
double first_linking_value(const Model *model, int column);

/* Whether a linearisation is above its function's value by more than errors of evaluation explain.
 * `terms` is the sum of the sizes of the linearisation's terms. */
bool contradicts_convexity(double linearised, double value, double terms);

#endif
