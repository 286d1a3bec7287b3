/* Builds the model with every kind of block. */
#include "tests/support/mixed.h"

#include <math.h>
#include <string.h>

static double sign_of(const Mixed *mixed) {
    return mixed->maximize ? -1 : 1;
}

static int outcome(Mixed *mixed, int part, double *value) {
    if (mixed->failing != part || mixed->patience-- > 0)
        return 0;
    if (mixed->gives_nan)
        *value = NAN;
    return !mixed->gives_nan;
}

static int master_objective(void *data, const double *x, double *value, double *slope) {
    *value = *slope = sign_of(data) * exp(*x - 6);
    return outcome(data, RAVINE_MASTER, value);
}

static int objective(void *data, const double *x, const double *y, double *value, double *x_slope,
                     double *y_slope) {
    *value = sign_of(data) * (fabs(*x - *y) + fabs(*y) / 2);
    *x_slope = sign_of(data) * copysign(1, *x - *y);
    *y_slope = sign_of(data) * copysign(0.5, *y) - *x_slope;
    return outcome(data, MIXED_CALLBACK, value);
}

static int constraint(void *data, int which, const double *x, const double *y, double *value,
                      double *x_slope, double *y_slope) {
    (void)data, (void)which, (void)x, (void)x_slope;
    *value = *y * *y - 9;
    *y_slope = 2 * *y;
    return 0;
}

static int value_function(void *data, const double *x, double *value, double *slope, double *error,
                          int *infeasible) {
    (void)error;
    const Mixed *mixed = data;
    *infeasible = *x < mixed->least_x;
    *value = *infeasible ? mixed->least_x - *x : sign_of(mixed) * pow(*x - 2, 2);
    *slope = *infeasible ? -1 : sign_of(mixed) * 2 * (*x - 2);
    return outcome(data, MIXED_VALUE, value);
}

/* y >= 0 makes up what x leaves of the demand. */
static void add_shortfall(ravine_model *model, int block, double cost, double demand) {
    ravine_add_variables(model, block, 1, &cost, &(double){0}, NULL, NULL);
    ravine_add_row(model, block, demand, INFINITY, 2, (int[]){0, RAVINE_LINKING(0)},
                   (double[]){1, 1}, "demand");
}

void mixed_build(ravine_solver *solver, Mixed *mixed) {
    ravine_model *model = ravine_get_model(solver);
    int rank = ravine_rank(solver), ranks = ravine_rank_count(solver);
    double sign = sign_of(mixed);
    if (mixed->maximize)
        ravine_set_maximize(model);
    ravine_add_variables(model, RAVINE_MASTER, 1, (double[]){sign * mixed->price}, (double[]){0},
                         (double[]){10}, (const char *[]){"size"});
    ravine_set_objective(model, master_objective, mixed);
    if (rank == MIXED_VALUE % ranks) {
        ravine_add_block(model, MIXED_VALUE, 0.25, "legacy");
        ravine_set_value_function(model, MIXED_VALUE, 1, NULL, value_function, 0, mixed);
    }
    if (rank == MIXED_CALLBACK % ranks) {
        ravine_add_block(model, MIXED_CALLBACK, 2, "kinked");
        ravine_add_variables(model, MIXED_CALLBACK, 1, NULL, NULL, NULL, NULL);
        ravine_set_callbacks(model, MIXED_CALLBACK, 1, NULL, objective, 1, constraint, mixed);
    }
    if (rank == MIXED_QUADRATIC % ranks) {
        ravine_add_block(model, MIXED_QUADRATIC, 0.5, NULL);
        add_shortfall(model, MIXED_QUADRATIC, 0, 7);
        ravine_add_quadratic(model, MIXED_QUADRATIC, 1, (int[]){0}, (int[]){0}, &sign);
    }
    if (rank == 0) {
        ravine_add_block(model, MIXED_LINEAR, 0.5, NULL);
        add_shortfall(model, MIXED_LINEAR, 3 * sign, 5);
        ravine_add_scenario(model, MIXED_SCENARIO, MIXED_LINEAR, 0.5, NULL);
        ravine_set_row_bounds(model, MIXED_SCENARIO, 0, mixed->demand, INFINITY);
    }
}

static double value_at(const Mixed *mixed, double x) {
    return mixed->price * x + exp(x - 6) + 1.5 * (fmax(0, 5 - x) + fmax(0, mixed->demand - x)) +
           0.5 * pow(fmax(0, 7 - x), 2) + 2 * (x - fmin(x, 3) / 2) + 0.25 * pow(x - 2, 2);
}

double mixed_optimum(const Mixed *mixed) {
    double low = mixed->least_x, high = 10;
    while (high - low > 1e-12) {
        double third = (high - low) / 3;
        if (value_at(mixed, low + third) < value_at(mixed, high - third))
            high -= third;
        else
            low += third;
    }
    return sign_of(mixed) * value_at(mixed, low);
}

bool mixed_is_solved(const ravine_solver *solver, const Mixed *mixed) {
    double optimum = mixed_optimum(mixed), scale = fmax(1, fabs(optimum));
    return strcmp(ravine_status(solver), "optimal") == 0 &&
           fabs(ravine_result(solver, "objective") - optimum) <= 1.1e-6 * scale &&
           sign_of(mixed) * (ravine_result(solver, "bound") - optimum) <= 1e-9 * scale;
}
