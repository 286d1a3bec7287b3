/* Random callback models whose optimum is known.
 *
 *     planted SIZE SEED [options of ravine solve]
 *
 * A point and multipliers are drawn first, and the linear costs then make them optimal. The seed
 * also chooses the functions, and which variables are free. The optimum is the first line on
 * standard error. Under the treatment conic the objective fails outside any inequality. */
#include <ravine/ravine.h>

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { LINKS = 4, BLOCKS = 3, LARGEST = 50, WIDTH = LINKS + LARGEST, FORMS = 3 };

typedef enum { EXPONENTIAL, ENTROPY, UTILITY, DISTANCE, LOGISTIC, KINKS, LINEAR, COSTS } CostKind;
typedef enum { LOG_SUM_EXP, CONE, SQUARES, SUM_EXP, NO_LIMIT, LIMITS } LimitKind;

/* An affine function of z = (x, y). */
typedef struct {
    double slope[WIDTH], constant;
} Form;

typedef struct {
    int width, row_count, equality_count, limit_count, fenced;
    CostKind cost;
    LimitKind limit;
    double weight[WIDTH];
    Form terms[WIDTH], rows[LARGEST]; /* a row holds where it is at most 0, or equal to it */
    Form limits[LARGEST][FORMS];
    double level[LARGEST];
} Plant;

static double draw(uint64_t *state, double low, double high) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return low + (high - low) * ldexp((double)(*state >> 11), -53);
}

static int choose(uint64_t *state, int count) {
    return (int)draw(state, 0, count);
}

static double form_at(const Form *form, int width, const double *z) {
    double sum = form->constant;
    for (int j = 0; j < width; j++)
        sum += form->slope[j] * z[j];
    return sum;
}

static void add(int width, double factor, const double *from, double *to) {
    for (int j = 0; j < width; j++)
        to[j] += factor * from[j];
}

/* One term of a separable cost, and its derivative. */
static double curve(CostKind kind, double t, double *slope) {
    switch (kind) {
    case EXPONENTIAL:
        return *slope = exp(t);
    case ENTROPY:
        *slope = log(t) + 1;
        return t * log(t);
    case UTILITY:
        *slope = -1 / t;
        return -log(t);
    case DISTANCE:
        *slope = 2 * t;
        return t * t;
    case LOGISTIC:
        *slope = 1 / (1 + exp(-t));
        return fmax(t, 0) + log1p(exp(-fabs(t)));
    default:
        *slope = t > 1 ? t : copysign(1, t);
        return t > 1 ? (t * t + 1) / 2 : fabs(t);
    }
}

static double cost_at(const Plant *plant, const double *z, double *slope) {
    double sum = 0, rate;
    for (int j = LINKS; j < plant->width && plant->cost != LINEAR; j++) {
        const Form *term = &plant->terms[j];
        sum += plant->weight[j] * curve(plant->cost, form_at(term, plant->width, z), &rate);
        add(plant->width, plant->weight[j] * rate, term->slope, slope);
    }
    if (plant->cost != DISTANCE || sum == 0)
        return sum;
    for (int j = 0; j < plant->width; j++)
        slope[j] /= 2 * sqrt(sum);
    return sqrt(sum);
}

/* A convex function of three numbers, and its gradient. */
static double bend(LimitKind kind, const double t[FORMS], double rate[FORMS]) {
    double top = kind == LOG_SUM_EXP ? fmax(t[0], fmax(t[1], t[2])) : 0, sum = 0;
    if (kind == CONE || kind == SQUARES) {
        double norm = hypot(t[0], t[1]), factor = kind == SQUARES ? 2 : norm > 0 ? 1 / norm : 0;
        rate[0] = factor * t[0], rate[1] = factor * t[1], rate[2] = -1;
        return (kind == CONE ? norm : norm * norm) - t[2];
    }
    for (int k = 0; k < FORMS; k++)
        sum += rate[k] = exp(t[k] - top);
    for (int k = 0; k < FORMS && kind == LOG_SUM_EXP; k++)
        rate[k] /= sum;
    return kind == LOG_SUM_EXP ? top + log(sum) : sum;
}

static double limit_at(const Plant *plant, int which, const double *z, double *slope) {
    double t[FORMS], rate[FORMS];
    for (int k = 0; k < FORMS; k++)
        t[k] = form_at(&plant->limits[which][k], plant->width, z);
    double value = bend(plant->limit, t, rate);
    for (int k = 0; k < FORMS; k++)
        add(plant->width, rate[k], plant->limits[which][k].slope, slope);
    return value - plant->level[which];
}

static int is_outside(const Plant *plant, const double *z) {
    double slope[WIDTH] = {0};
    for (int i = 0; i < plant->limit_count; i++)
        if (limit_at(plant, i, z, slope) > 0)
            return 1;
    for (int i = plant->equality_count; i < plant->row_count; i++)
        if (form_at(&plant->rows[i], plant->width, z) > 0)
            return 1;
    return 0;
}

/* The objective is number -1. */
static int constraint(void *data, int which, const double *x, const double *y, double *value,
                      double *x_slope, double *y_slope) {
    const Plant *plant = data;
    size_t own = (size_t)(plant->width - LINKS) * sizeof *y;
    double z[WIDTH], slope[WIDTH] = {0};
    memcpy(z, x, LINKS * sizeof *x);
    memcpy(z + LINKS, y, own);
    *value = which < 0 ? cost_at(plant, z, slope) : limit_at(plant, which, z, slope);
    memcpy(x_slope, slope, LINKS * sizeof *x);
    memcpy(y_slope, slope + LINKS, own);
    return which < 0 && plant->fenced && is_outside(plant, z);
}

static int objective(void *data, const double *x, const double *y, double *value, double *x_slope,
                     double *y_slope) {
    return constraint(data, -1, x, y, value, x_slope, y_slope);
}

/* It is about 0 at `z`, and has `own` among its variables. */
static Form draw_form(uint64_t *state, int width, int own, int links, const double *z) {
    Form form = {0};
    for (int k = 0; k < 2; k++)
        form.slope[LINKS + choose(state, width - LINKS)] = draw(state, -0.5, 0.5);
    form.slope[own] = choose(state, 2) ? draw(state, 1, 2) : -draw(state, 1, 2);
    if (links)
        form.slope[choose(state, LINKS)] = draw(state, -1, 1);
    form.constant = -form_at(&form, width, z);
    return form;
}

static void draw_cost(uint64_t *state, const double *z, Plant *plant) {
    for (int j = LINKS; j < plant->width; j++) {
        plant->weight[j] = draw(state, 0.5, 3);
        if (plant->cost == ENTROPY || plant->cost == UTILITY) {
            plant->terms[j].slope[j] = 1;
        } else {
            plant->terms[j] = draw_form(state, plant->width, j, choose(state, 2), z);
            plant->terms[j].constant += draw(state, -2, 2);
        }
    }
}

/* Each constraint adds its multiplier's part to the `gradient` of the Lagrangian. */
static void draw_limits(uint64_t *state, const double *z, Plant *plant, double *gradient) {
    int size = plant->width - LINKS;
    plant->limit_count = plant->limit == NO_LIMIT ? 0 : 1 + choose(state, size / 2);
    for (int i = 0; i < plant->limit_count; i++) {
        for (int k = 0; k < FORMS; k++) {
            plant->limits[i][k] = draw_form(state, plant->width, LINKS + (2 * i + k) % size, !k, z);
            plant->limits[i][k].constant += draw(state, -1, 1);
        }
        double slope[WIDTH] = {0}, value = limit_at(plant, i, z, slope);
        plant->level[i] = value + (i % 2 ? draw(state, 0.1, 1) : 0);
        add(plant->width, i % 2 ? 0 : draw(state, 0.2, 5), slope, gradient);
    }
}

static void draw_rows(uint64_t *state, const double *z, Plant *plant, double *gradient) {
    int size = plant->width - LINKS;
    plant->equality_count = choose(state, 2 + size / 4);
    plant->row_count = plant->equality_count + 1 + size / 3;
    for (int i = 0; i < plant->row_count; i++) {
        int equality = i < plant->equality_count, tight = equality || i % 2;
        Form *row = &plant->rows[i];
        *row = draw_form(state, plant->width, plant->width - 1 - i, choose(state, 3), z);
        row->constant -= tight ? 0 : draw(state, 0.1, 1);
        add(plant->width, tight ? draw(state, equality ? -5 : 0.2, 5) : 0, row->slope, gradient);
    }
}

static void add_rows(ravine_model *model, int block, const Plant *plant) {
    for (int i = 0; i < plant->row_count; i++) {
        const Form *row = &plant->rows[i];
        int count = 0, variables[WIDTH];
        double values[WIDTH];
        for (int j = 0; j < plant->width; j++)
            if (row->slope[j] != 0) {
                variables[count] = j < LINKS ? RAVINE_LINKING(j) : j - LINKS;
                values[count++] = row->slope[j];
            }
        ravine_add_row(model, block, i < plant->equality_count ? -row->constant : -INFINITY,
                       -row->constant, count, variables, values, NULL);
    }
}

/* Returns the block's cost at the optimum, and takes its slopes in x from `x_cost`. */
static double add_block(ravine_model *model, int block, uint64_t *state, double *z, Plant *plant,
                        double *x_cost) {
    int size = plant->width - LINKS, free = choose(state, 2) && plant->cost != LINEAR;
    int positive = plant->cost == ENTROPY || plant->cost == UTILITY;
    double gradient[WIDTH] = {0}, cost[LARGEST], lower[LARGEST], upper[LARGEST];
    for (int j = 0; j < size; j++) {
        z[LINKS + j] = draw(state, positive ? 0.1 : -2, 3);
        lower[j] = positive ? 1e-6 : free ? -INFINITY : -5;
        upper[j] = positive || free ? INFINITY : 10;
    }
    draw_cost(state, z, plant);
    double value = cost_at(plant, z, gradient);
    draw_limits(state, z, plant, gradient);
    draw_rows(state, z, plant, gradient);
    for (int j = 0; j < size; j++) {
        cost[j] = -gradient[LINKS + j];
        value += cost[j] * z[LINKS + j];
    }
    add(LINKS, -1, gradient, x_cost);
    ravine_add_block(model, block, 1, NULL);
    ravine_add_variables(model, block, size, cost, lower, upper, NULL);
    add_rows(model, block, plant);
    ravine_set_callbacks(model, block, LINKS, NULL, objective, plant->limit_count, constraint,
                         plant);
    return value;
}

/* The costs of x follow from the blocks, which cannot be added before x. */
static double build(ravine_model *model, int size, int seed, int fenced, Plant *plants) {
    uint64_t state = (uint64_t)seed * 0x9e3779b97f4a7c15U;
    double z[WIDTH], cost[LINKS] = {0}, optimum = 0, reach = choose(&state, 2) ? 10 : INFINITY;
    for (int j = 0; j < LINKS; j++) {
        z[j] = draw(&state, -2, 3);
        ravine_add_variables(model, RAVINE_MASTER, 1, NULL, &(double){-reach}, &reach, NULL);
    }
    for (int block = 0; block < BLOCKS; block++) {
        Plant *plant = &plants[block];
        plant->width = LINKS + size;
        plant->cost = (CostKind)(seed % COSTS);
        plant->limit = (LimitKind)(seed % LIMITS);
        plant->fenced = fenced;
        optimum += add_block(model, block, &state, z, plant, cost);
    }
    for (int j = 0; j < LINKS; j++) {
        ravine_set_cost(model, RAVINE_MASTER, j, cost[j]);
        optimum += cost[j] * z[j];
    }
    return optimum;
}

static int run(ravine_solver *solver, Plant *plants, int argc, char **argv) {
    ravine_options *options = ravine_get_options(solver);
    ravine_set_log_files(solver, stdout, stderr);
    int code = ravine_options_parse(options, NULL, &argc, argv);
    int size = code == RAVINE_OK && argc == 3 ? (int)strtol(argv[1], NULL, 10) : 0;
    if (size < 4 || size > LARGEST) {
        fputs("Usage: planted SIZE SEED [options of ravine solve]\n", stderr);
        return 2;
    }
    int fenced = strcmp(ravine_options_get(options, "treatment"), "conic") == 0;
    int seed = (int)strtol(argv[2], NULL, 10);
    fprintf(stderr, "%.17g\n", build(ravine_get_model(solver), size, seed, fenced, plants));
    code = ravine_solve(solver);
    if (code != RAVINE_OK)
        fprintf(stderr, "%s\n", ravine_error(solver));
    return ravine_exit_status(solver, code);
}

int main(int argc, char **argv) {
    ravine_solver *solver = ravine_create();
    Plant *plants = calloc(BLOCKS, sizeof *plants);
    int status = solver && plants ? run(solver, plants, argc, argv) : 3;
    ravine_destroy(solver);
    free(plants);
    return status;
}
