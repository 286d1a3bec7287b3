/* Holds the values and duals of the master and of the blocks on this rank. */
#include "coordinator/task/solution.h"

void solution_clear(Solution *solution) {
    arena_free(&solution->arena);
    *solution = (Solution){0};
}

static BlockSolution allocate_part(Arena *arena, const Program *program, bool values, bool duals) {
    int columns = program->matrix.columns;
    return (BlockSolution){.primal = values ? ARENA_NEW(arena, double, columns) : NULL,
                           .dual = duals ? ARENA_NEW(arena, double, program->matrix.rows) : NULL,
                           .dual_point = duals && program_is_quadratic(program)
                                             ? ARENA_NEW(arena, double, columns)
                                             : NULL};
}

int solution_allocate(const Model *model, bool values, bool duals, Solution *solution) {
    Arena *arena = &solution->arena;
    solution->master = allocate_part(arena, &model->master, values, duals);
    solution->border_dual = duals ? ARENA_NEW(arena, double, model->border.matrix.rows) : NULL;
    solution->blocks = ARENA_NEW(arena, BlockSolution, model->held_count);
    for (int i = 0; solution->blocks && i < model->held_count; i++)
        solution->blocks[i] = allocate_part(arena, &model->held[i].shape->program, values, duals);
    return arena_check(model->context, arena);
}

void solution_contents(const Model *model, Ranks *ranks, const Solution *solution, bool *values,
                       bool *duals) {
    bool all_values = solution->master.primal || model->master.matrix.columns == 0;
    bool all_duals = (solution->master.dual || model->master.matrix.rows == 0) &&
                     (solution->border_dual || model->border.matrix.rows == 0);
    for (int i = 0; i < model->held_count; i++) {
        const Shape *shape = model->held[i].shape;
        BlockSolution part = solution->blocks ? solution->blocks[i] : (BlockSolution){0};
        all_values = all_values && (part.primal || shape->program.matrix.columns == shape->linked);
        all_duals = all_duals && (part.dual || shape->program.matrix.rows == 0);
    }
    double found[] = {all_values, all_duals};
    ranks_combine(ranks, COMBINE_MIN, found, COUNT_OF(found));
    *values = found[0] > 0;
    *duals = found[1] > 0;
}
