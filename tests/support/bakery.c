/* Builds the bakery. */
#include "tests/support/bakery.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

ravine_solver *bakery_create(bool maximize) {
    ravine_solver *solver = ravine_create();
    if (!solver)
        abort();
    ravine_model *model = ravine_get_model(solver);
    double sign = maximize ? -1 : 1;
    if (maximize)
        ravine_set_maximize(model);
    ravine_add_variables(model, RAVINE_MASTER, 1, &sign, (double[]){0}, (double[]){10},
                         (const char *[]){"oven size"});
    ravine_add_row(model, RAVINE_MASTER, -INFINITY, 8, 1, (int[]){0}, (double[]){1}, "=budget");
    ravine_add_block(model, 0, 0.25, "wet");
    ravine_add_variables(model, 0, 1, (double[]){-3 * sign}, (double[]){0}, NULL,
                         (const char *[]){"sold"});
    ravine_add_row(model, 0, -INFINITY, 0, 2, (int[]){0, RAVINE_LINKING(0)}, (double[]){1, -1},
                   "capacity");
    ravine_add_row(model, 0, 1, 2, 1, (int[]){0}, (double[]){1}, "demand");
    ravine_add_scenario(model, 1, 0, 0.75, "dry, \"hot\"");
    if (ravine_set_row_bounds(model, 1, BAKERY_DEMAND, 3, 6) != RAVINE_OK)
        abort();
    return solver;
}

Page page_read(const char *path) {
    Page page = {0};
    FILE *file = fopen(path, "rb");
    if (!file || fread(page.text, 1, sizeof page.text, file) == sizeof page.text)
        abort();
    fclose(file);
    return page;
}

Page page_replace(const char *text, const char *old, const char *replacement) {
    const char *found = strstr(text, old);
    if (!found)
        abort();
    Page page;
    snprintf(page.text, sizeof page.text, "%.*s%s%s", (int)(found - text), text, replacement,
             found + strlen(old));
    return page;
}
