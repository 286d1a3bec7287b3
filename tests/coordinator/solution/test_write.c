/* Solution files as they are written. */
#include "coordinator/solution/write.h"
#include "coordinator/task/solution.h"
#include "tests/support/bakery.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static Path folder;
static Solver *solver;

/* Gives the solver the exact optimum, as a solve would leave it. */
static void set_up(void) {
    folder = scratch_folder();
    solver = bakery_create(false);
    cr_assert_eq(model_finish(&solver->model), RAVINE_OK);
    solver->model.block_count = 2;
    solver->result.status = STATUS_OPTIMAL;
    solver->result.objective = solver->result.bound = -9;
    Solution *solution = solver->solution = NEW(Solution, 1);
    cr_assert_eq(solution_allocate(&solver->model, true, true, solution), RAVINE_OK);
    solution->master.primal[0] = 6;
    solution->blocks[0].primal[1] = 2;
    solution->blocks[0].dual[BAKERY_DEMAND] = -3;
    solution->blocks[1].primal[1] = 6;
    solution->blocks[1].dual[BAKERY_CAPACITY] = -1 / 0.75;
    solution->blocks[1].dual[BAKERY_DEMAND] = -1.25 / 0.75;
}

static void tear_down(void) {
    ravine_destroy(solver);
    scratch_remove(&folder);
}

TestSuite(write, .init = set_up, .fini = tear_down);

static Page written(const char *name, int piece) {
    Path path = scratch_path(&folder, name);
    cr_assert_eq(solution_write(solver, path.text, piece), RAVINE_OK, "%s", ravine_error(solver));
    return page_read(path.text);
}

static void expect_sample(const char *name, int piece, const char *sample) {
    Page expected = page_read(project_path(sample).text), found = written(name, piece);
    cr_assert_str_eq(found.text, expected.text);
}

Test(write, gives_the_frozen_samples) {
    expect_sample("a.sol", 1000, "tests/coordinator/solution/data/bakery-1.txt");
    expect_sample("a.CSV", 1000, "tests/coordinator/solution/data/bakery-1.csv");
}

Test(write, depends_neither_on_pieces_nor_on_where_blocks_are) {
    Block block = solver->model.held[0];
    solver->model.held[0] = solver->model.held[1];
    solver->model.held[1] = block;
    BlockSolution part = solver->solution->blocks[0];
    solver->solution->blocks[0] = solver->solution->blocks[1];
    solver->solution->blocks[1] = part;
    expect_sample("a.sol", 1, "tests/coordinator/solution/data/bakery-1.txt");
    expect_sample("a.sol", 1000, "tests/coordinator/solution/data/bakery-1.txt");
}

Test(write, keeps_every_bit_of_a_number) {
    const double numbers[] = {0.1, 1.0 / 3, 0.1 + 0.2, -5e-324, 1.7976931348623157e308};
    for (int k = 0; k < COUNT_OF(numbers); k++) {
        solver->solution->master.primal[0] = numbers[k];
        Page page = written("a.sol", 1000);
        const char *value = strstr(page.text, "size\" ");
        cr_assert(value && strtod(value + strlen("size\" "), NULL) == numbers[k]);
    }
}

Test(write, claims_no_bound_without_all_duals) {
    solver->result.status = STATUS_LIMIT;
    solver->solution->blocks[1].dual = NULL;
    Page page = written("a.sol", 1000);
    cr_assert(strstr(page.text, "result duals no\n") && !strstr(page.text, "result bound"));
}

Test(write, reports_a_path_that_cannot_be_written) {
    Path path = scratch_path(&folder, "absent/a.sol");
    cr_assert_eq(solution_write(solver, path.text, 1), RAVINE_BAD_INPUT);
    cr_assert(strstr(ravine_error(solver), "absent/a.sol: cannot write"));
}
