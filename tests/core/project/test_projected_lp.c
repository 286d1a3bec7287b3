/* Linear programs solved by projections. */
#include "core/linalg/vector.h"
#include "core/project/forest.h"
#include "core/project/projected_lp.h"
#include "tests/support/convex.h"

#include <criterion/criterion.h>
#include <math.h>

enum { SIDE = 30, ROUTES = SIDE * SIDE };

static void solve_and_judge(const Program *program, double *primal, int seed) {
    double dual[2 * SIDE], work[4 * SIDE];
    Projected result;
    cr_assert_eq(projected_lp_solve(&(Context){0}, program, primal, dual, &result), RAVINE_OK);
    cr_assert_eq(result.status, PROJECTED_OPTIMAL, "seed %d: status %d", seed, result.status);
    cr_assert_leq(program_violation(program, primal, work), 1e-9, "seed %d", seed);
    cr_assert_leq(optimality_error(program, primal, program->cost, dual), 1e-7, "seed %d", seed);
}

Test(projected_lp, random_programs) {
    for (int seed = 0; seed < 40; seed++) {
        Random random = random_stream((uint64_t)seed, 6);
        Program program = random_convex_program(
            &random, (Recipe){.rows = 20, .columns = 40, .row_length = 5, .repeated_rows = 3});
        double primal[40];
        solve_and_judge(&program, primal, seed);
        program_free(&program);
    }
}

/* Whole amounts, few different costs and some prohibitive ones; bounds on every other seed. */
static Program random_transport(int seed) {
    Random random = random_stream((uint64_t)seed, 7);
    Entry ends[2 * ROUTES];
    for (int route = 0; route < ROUTES; route++) {
        ends[route] = (Entry){route / SIDE, route, 1};
        ends[ROUTES + route] = (Entry){SIDE + route % SIDE, route, 1};
    }
    Program program;
    Entries entries = {2 * ROUTES, 2 * ROUTES, ends};
    cr_assert_eq(program_create(&(Context){0}, 2 * SIDE, ROUTES, &entries, &program), RAVINE_OK);
    vector_fill(2 * SIDE, 0, program.row_lower);
    for (int route = 0; route < ROUTES; route++) {
        double flow = random_below(&random, 4);
        program.cost[route] = random_below(&random, 10) ? random_below(&random, 6) : 1e7;
        program.lower[route] = seed % 2 ? floor(flow / 3) : 0;
        program.upper[route] = seed % 2 ? 3 * flow : INFINITY;
        sparse_add_column(&program.matrix, route, flow, program.row_lower);
    }
    vector_copy(2 * SIDE, program.row_lower, program.row_upper);
    return program;
}

Test(projected_lp, tied_routes_end_whole_at_a_vertex) {
    for (int seed = 0; seed < 10; seed++) {
        Program program = random_transport(seed);
        double flows[ROUTES], work[4 * SIDE];
        solve_and_judge(&program, flows, seed);
        double optimum = program_objective(&program, flows);
        cr_assert_eq(flows_move_to_vertex(&(Context){0}, &program, flows), RAVINE_OK);
        int between = 0;
        for (int route = 0; route < ROUTES; route++) {
            cr_assert_eq(flows[route], floor(flows[route]));
            between += flows[route] > program.lower[route] && flows[route] < program.upper[route];
        }
        cr_assert_lt(between, 2 * SIDE);
        cr_assert_eq(program_violation(&program, flows, work), 0);
        cr_assert_leq(program_objective(&program, flows), optimum * (1 + 1e-9));
        program_free(&program);
    }
}
