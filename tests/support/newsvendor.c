/* Builds newsvendors, and finds their optimum by trying every kink. */
#include "tests/support/newsvendor.h"

#include "core/base/random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double PRICE = 4;

static double unit_cost(int product) {
    return 1 + 0.7 * (product % 5);
}

static double demand(Newsvendor vendor, int scenario, int product) {
    Random random =
        random_stream((uint64_t)vendor.seed, (uint64_t)scenario << 16 | (unsigned)product);
    return 10 + random_below(&random, 9000) / 100.0;
}

static double weight(Newsvendor vendor, int scenario) {
    return (1 + scenario % 3) / (2.0 * vendor.scenarios);
}

void newsvendor_add_master(ravine_model *model, Newsvendor vendor) {
    for (int j = 0; j < vendor.products; j++)
        ravine_add_variables(model, RAVINE_MASTER, 1, &(double){unit_cost(j)}, &(double){0}, NULL,
                             NULL);
}

void newsvendor_add_block(ravine_model *model, Newsvendor vendor, int scenario, int copies) {
    ravine_add_block(model, scenario, weight(vendor, scenario), NULL);
    for (int k = 0; k < copies * vendor.products; k++) {
        int j = k % vendor.products;
        double most = demand(vendor, scenario, j);
        ravine_add_variables(model, scenario, 1, &(double){-PRICE / copies}, &(double){most / 2},
                             &most, NULL);
        ravine_add_row(model, scenario, -INFINITY, 0, 2, (int[]){k, RAVINE_LINKING(j)},
                       (double[]){1, -1}, NULL);
    }
}

ravine_solver *newsvendor_create(Newsvendor vendor, const char *const *options) {
    ravine_solver *solver = ravine_create();
    if (!solver)
        abort();
    for (; options && *options; options += 2)
        if (ravine_options_set(ravine_get_options(solver), options[0], options[1]) != RAVINE_OK)
            abort();
    ravine_model *model = ravine_get_model(solver);
    newsvendor_add_master(model, vendor);
    newsvendor_add_block(model, vendor, 0, 1);
    for (int i = 1; i < vendor.scenarios; i++) {
        ravine_add_scenario(model, i, 0, weight(vendor, i), NULL);
        for (int j = 0; j < vendor.products; j++)
            ravine_set_bounds(model, i, j, demand(vendor, i, j) / 2, demand(vendor, i, j));
    }
    return solver;
}

static double product_cost(Newsvendor vendor, int product, double order) {
    double cost = unit_cost(product) * order;
    for (int i = 0; i < vendor.scenarios; i++) {
        double most = demand(vendor, i, product);
        if (order < most / 2 * (1 - 1e-6))
            return INFINITY;
        cost -= PRICE * weight(vendor, i) * fmin(order, most);
    }
    return cost;
}

double newsvendor_optimum(Newsvendor vendor) {
    double optimum = 0;
    for (int j = 0; j < vendor.products; j++) {
        double least = 0;
        for (int i = 0; i < vendor.scenarios; i++)
            least = fmax(least, demand(vendor, i, j) / 2);
        double best = product_cost(vendor, j, least);
        for (int i = 0; i < vendor.scenarios; i++)
            best = fmin(best, product_cost(vendor, j, fmax(least, demand(vendor, i, j))));
        optimum += best;
    }
    return optimum;
}

double newsvendor_cost(Newsvendor vendor, const double *x) {
    double cost = 0;
    for (int j = 0; j < vendor.products; j++)
        cost += product_cost(vendor, j, x[j]);
    return cost;
}

bool newsvendor_is_solved(Newsvendor vendor, const ravine_solver *solver) {
    double optimum = newsvendor_optimum(vendor), objective = ravine_result(solver, "objective");
    double size = fabs(optimum);
    return strcmp(ravine_status(solver), "optimal") == 0 &&
           fabs(objective - optimum) <= 1e-6 * size &&
           ravine_result(solver, "bound") <= optimum + 1e-11 * size &&
           fabs(newsvendor_cost(vendor, ravine_linking_values(solver)) - objective) <= 1e-7 * size;
}
