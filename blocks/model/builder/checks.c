/* Refuses the numbers, indices and names that a model cannot take. */
#include "blocks/model/builder/checks.h"

#include "core/base/tolerances.h"

#include <math.h>

int check_number(const Part *part, const char *what, double number) {
    if (fabs(number) < INFINITE_BOUND)
        return RAVINE_OK;
    return REFUSE(part, "%s is %g, and must be finite and below %g in size", what, number,
                  INFINITE_BOUND);
}

int check_weight(const Part *part, double weight) {
    TRY(check_number(part, "the weight", weight));
    return weight >= 0 ? RAVINE_OK : REFUSE(part, "the weight %g is negative", weight);
}

int check_bounds(const Part *part, double lower, double upper) {
    if (lower <= upper && lower < INFINITE_BOUND && upper > -INFINITE_BOUND)
        return RAVINE_OK;
    return REFUSE(part, "no number lies between the bounds %g and %g", lower, upper);
}

int check_name(const Part *part, const char *name, const Names *taken) {
    if (!name)
        return RAVINE_OK;
    if (!*name)
        return REFUSE(part, "a name is empty");
    for (const char *letter = name; *letter; letter++)
        if ((unsigned char)*letter < ' ')
            return REFUSE(part, "a name has a control character");
    return names_find(taken, name) < 0 ? RAVINE_OK : REFUSE(part, "the name %s is taken", name);
}

int check_row(const Part *part, int row) {
    int count = ravine_row_count(part->model, part->index);
    if (row >= 0 && row < count)
        return RAVINE_OK;
    return REFUSE(part, "there is no row %d among %d", row, count);
}

int check_variable(const Part *part, int variable) {
    bool own = part->block && variable >= -1;
    int number = variable >= -1 ? variable : RAVINE_LINKING(variable);
    int count = ravine_variable_count(part->model, own ? part->index : RAVINE_MASTER);
    if (number >= 0 && number < count)
        return RAVINE_OK;
    return REFUSE(part, "there is no %svariable %d among %d", own ? "" : "linking ", number, count);
}

int check_terms(const Part *part, int count, const int *variables, const double *values) {
    if (count < 0)
        return REFUSE(part, "the count %d is negative", count);
    if (count > 0 && (!variables || !values))
        return REFUSE(part, "an array of %d terms is NULL", count);
    for (int k = 0; k < count; k++) {
        TRY(check_variable(part, variables[k]));
        TRY(check_number(part, "a coefficient", values[k]));
    }
    return RAVINE_OK;
}

int check_has_objective(const Part *part) {
    if (part->index != RAVINE_LINKING_ROWS)
        return RAVINE_OK;
    return REFUSE(part, "variables and costs belong to the master or a block");
}

double stored_bound(double bound) {
    return fabs(bound) < INFINITE_BOUND ? bound : copysign(INFINITY, bound);
}

int stored_variable(const Part *part, int variable) {
    return variable < 0 && !part->block ? RAVINE_LINKING(variable) : variable;
}
