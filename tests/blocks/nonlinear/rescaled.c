/* Stands between a program and the model's builder, and multiplies every cost by $COST_FACTOR and
 * every callback constraint by $CONSTRAINT_FACTOR. The solution stays, and the optimum and the
 * multipliers follow exactly, but every rounding differs. tests.cmake renames the program's calls.
 */
#include <ravine/ravine.h>

#include <stdlib.h>

enum { MASTER = 0, PARTS = 32, MOST_VARIABLES = 1024 };

typedef struct {
    int links, variables;
    double cost_factor, constraint_factor;
    ravine_oracle *master_objective;
    ravine_block_objective *objective;
    ravine_block_constraint *constraint;
    ravine_value_function *value;
    void *data;
} Rescaling;

__typeof__(ravine_add_variables) rescaled_add_variables;
__typeof__(ravine_set_cost) rescaled_set_cost;
__typeof__(ravine_set_objective) rescaled_set_objective;
__typeof__(ravine_set_callbacks) rescaled_set_callbacks;
__typeof__(ravine_set_value_function) rescaled_set_value_function;

static double factor(const char *name) {
    const char *text = getenv(name);
    return text ? strtod(text, NULL) : 1;
}

static Rescaling *part_of(int block) {
    static Rescaling parts[PARTS]; /* the builder's functions have no place for it */
    if (block + 1 >= PARTS)
        abort();
    Rescaling *part = &parts[block == RAVINE_MASTER ? MASTER : block + 1];
    part->cost_factor = factor("COST_FACTOR");
    part->constraint_factor = factor("CONSTRAINT_FACTOR");
    return part;
}

static void scale(int count, double by, double *numbers) {
    for (int j = 0; numbers && j < count; j++)
        numbers[j] *= by;
}

static void scale_reply(const Rescaling *part, double by, double *value, double *x_slope,
                        double *y_slope) {
    *value *= by;
    scale(part->links, by, x_slope);
    scale(part->variables, by, y_slope);
}

int rescaled_add_variables(ravine_model *model, int block, int count, const double *cost,
                           const double *lower, const double *upper, const char *const *names) {
    Rescaling *part = part_of(block);
    double scaled[MOST_VARIABLES] = {0};
    for (int j = 0; cost && j < count; j++)
        scaled[j] = part->cost_factor * cost[j];
    part->variables += count;
    return ravine_add_variables(model, block, count, scaled, lower, upper, names);
}

int rescaled_set_cost(ravine_model *model, int block, int variable, double cost) {
    return ravine_set_cost(model, block, variable, part_of(block)->cost_factor * cost);
}

static int master_objective(void *data, const double *x, double *value, double *slope) {
    const Rescaling *part = data;
    int code = part->master_objective(part->data, x, value, slope);
    scale_reply(part, part->cost_factor, value, NULL, slope);
    return code;
}

int rescaled_set_objective(ravine_model *model, ravine_oracle *objective, void *data) {
    Rescaling *part = part_of(RAVINE_MASTER);
    part->master_objective = objective;
    part->data = data;
    return ravine_set_objective(model, master_objective, part);
}

static int block_objective(void *data, const double *x, const double *y, double *value,
                           double *x_slope, double *y_slope) {
    const Rescaling *part = data;
    int code = part->objective(part->data, x, y, value, x_slope, y_slope);
    scale_reply(part, part->cost_factor, value, x_slope, y_slope);
    return code;
}

static int block_constraint(void *data, int which, const double *x, const double *y, double *value,
                            double *x_slope, double *y_slope) {
    const Rescaling *part = data;
    int code = part->constraint(part->data, which, x, y, value, x_slope, y_slope);
    scale_reply(part, part->constraint_factor, value, x_slope, y_slope);
    return code;
}

int rescaled_set_callbacks(ravine_model *model, int block, int link_count, const int *links,
                           ravine_block_objective *objective, int constraint_count,
                           ravine_block_constraint *constraint, void *data) {
    Rescaling *part = part_of(block);
    part->links = link_count;
    part->objective = objective;
    part->constraint = constraint;
    part->data = data;
    return ravine_set_callbacks(model, block, link_count, links, objective ? block_objective : NULL,
                                constraint_count, block_constraint, part);
}

static int value_function(void *data, const double *x, double *value, double *slope, double *error,
                          int *infeasible) {
    const Rescaling *part = data;
    int code = part->value(part->data, x, value, slope, error, infeasible);
    double by = *infeasible ? part->constraint_factor : part->cost_factor;
    scale_reply(part, by, value, slope, NULL);
    *error *= by;
    return code;
}

int rescaled_set_value_function(ravine_model *model, int block, int link_count, const int *links,
                                ravine_value_function *function, double limit, void *data) {
    Rescaling *part = part_of(block);
    part->links = link_count;
    part->value = function;
    part->data = data;
    return ravine_set_value_function(model, block, link_count, links, value_function,
                                     part->cost_factor * limit, part);
}
