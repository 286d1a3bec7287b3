/* Projects (x, y) with little weight on y, and repeats that from the new y until y rests. These are
 * proximal steps on a problem in which y is free of cost. */
#include "blocks/treatments/domain.h"

#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

/* A move of y counts this many times less than one of x. Each step
 * then gains about its square, and the projection's Hessian loses as much in condition. */
static const double LIGHTNESS = 256;

/* y rests once it moves by this share of the distance. */
static const double REST = 1e-13;

enum { MOST_STEPS = 20 };

int domain_create(const Penalised *penalised, Domain *domain) {
    Context *context = penalised->setting->context;
    const Sparse *matrix = &penalised->block.matrix;
    *domain = (Domain){.penalised = penalised};
    domain->unit = ARENA_NEW(&domain->arena, double, matrix->columns);
    domain->point = ARENA_NEW(&domain->arena, double, matrix->columns);
    domain->nearest = ARENA_NEW(&domain->arena, double, matrix->columns);
    TRY(arena_check(context, &domain->arena));
    for (int j = 0; j < matrix->columns; j++)
        domain->unit[j] = j < penalised->shape->linked ? 1 : LIGHTNESS;
    return program_copy(context, &penalised->block, &domain->set);
}

void domain_free(Domain *domain) {
    program_free(&domain->set);
    projection_destroy(domain->projection);
    arena_free(&domain->arena);
    *domain = (Domain){0};
}

/* Returns whether any entry changed. */
static bool load_entries(Domain *domain) {
    const Sparse *matrix = &domain->penalised->block.matrix;
    bool changed = false;
    for (int j = 0; j < matrix->columns; j++) {
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++) {
            double entry = matrix->value[k] * domain->unit[j];
            changed |= entry != domain->set.matrix.value[k];
            domain->set.matrix.value[k] = entry;
        }
    }
    return changed;
}

static int load(Domain *domain) {
    const Program *block = &domain->penalised->block;
    if (load_entries(domain) || !domain->projection) {
        projection_destroy(domain->projection);
        TRY(projection_create(domain->penalised->setting->context, &domain->set,
                              &domain->projection));
    }
    for (int j = 0; j < block->matrix.columns; j++)
        projection_set_bounds(domain->projection, j, block->lower[j] / domain->unit[j],
                              block->upper[j] / domain->unit[j]);
    for (int i = 0; i < block->matrix.rows; i++)
        projection_set_row_bounds(domain->projection, i, block->row_lower[i], block->row_upper[i]);
    return RAVINE_OK;
}

int domain_project(Domain *domain, double *z, ProjectionStatus *status) {
    int linked = domain->penalised->shape->linked, own = domain->penalised->own;
    double *point = domain->point, *nearest = domain->nearest, last_move = INFINITY;
    TRY(load(domain));
    double work = projection_work(domain->projection);
    for (int j = 0; j < linked + own; j++)
        point[j] = z[j] / domain->unit[j];
    for (int step = 0; step < MOST_STEPS; step++) {
        TRY(projection_apply(domain->projection, point, nearest, status));
        double move = vector_distance(own, point + linked, nearest + linked);
        if (*status != PROJECTION_FOUND || move >= last_move ||
            move <= REST * vector_distance(linked, point, nearest))
            break;
        last_move = move;
        vector_copy(own, nearest + linked, point + linked);
    }
    for (int j = 0; j < linked + own; j++)
        z[j] = nearest[j] * domain->unit[j];
    domain->work = projection_work(domain->projection) - work;
    return RAVINE_OK;
}
