/* Finds what is active at a point, and an orthonormal basis of its face. */
#include "coordinator/master/solvers/minimizer/face.h"

#include "coordinator/master/parameters.h"
#include "core/linalg/dense.h"

#include <math.h>

static int constraint_count(const Region *region) {
    return region->dimension + region->program.matrix.rows;
}

/* The distance to the nearer side; -INFINITY for an equality, and INFINITY otherwise if z is NULL.
 */
static double room(const Region *region, int constraint, const double *z) {
    const Program *program = &region->program;
    int row = constraint - region->dimension;
    double lower = row < 0 ? program->lower[constraint] : program->row_lower[row];
    double upper = row < 0 ? program->upper[constraint] : program->row_upper[row];
    if (lower == upper || !z)
        return lower == upper ? -INFINITY : INFINITY;
    double at = row < 0 ? z[constraint] : sparse_column_dot(&region->by_rows, row, z);
    return smaller(at - lower, upper - at);
}

static double least_room(const Region *region, const double *z) {
    return ACTIVE_SHARE * (z ? point_size(region->dimension, z) : 1);
}

int face_create(Region *region, const double *z, Face *face) {
    *face = (Face){.region = region};
    face->held = ARENA_NEW(&face->arena, bool, constraint_count(region));
    face->probe = ARENA_NEW(&face->arena, double, region->dimension);
    face->place = ARENA_NEW(&face->arena, int, region->dimension);
    TRY(arena_check(region->context, &face->arena));
    double least = least_room(region, z);
    for (int c = 0; c < constraint_count(region); c++)
        face->held[c] = room(region, c, z) <= least;
    return RAVINE_OK;
}

void face_free(Face *face) {
    arena_free(&face->arena);
}

int face_release(Face *face, const double *z, const double *gradient, double length) {
    Region *region = face->region;
    double norm = vector_norm(region->dimension, gradient);
    vector_copy(region->dimension, z, face->probe);
    vector_add(region->dimension, norm > 0 ? -length / norm : 0, gradient, face->probe);
    ProjectionStatus status;
    TRY(region_project(region, face->probe, &status));
    double least = least_room(region, z);
    for (int c = 0; c < constraint_count(region); c++)
        face->held[c] &= room(region, c, status == PROJECTION_FOUND ? face->probe : NULL) <= least;
    return RAVINE_OK;
}

/* The null space of the held rows is found over the variables that are not held. */
int face_find_basis(Face *face) {
    const Region *region = face->region;
    const Sparse *rows = &region->by_rows;
    Arena *arena = &face->arena;
    int n = face->size = region->dimension, height = 0, count = 0;
    for (int j = 0; j < n; j++)
        face->place[j] = face->held[j] ? -1 : height++;
    for (int i = 0; i < rows->columns; i++)
        count += face->held[n + i];
    if (height == n && count == 0)
        return RAVINE_OK;
    double *normals = ARENA_NEW(arena, double, (ptrdiff_t)height *count), *basis;
    TRY(arena_check(region->context, arena));
    for (ptrdiff_t i = 0, column = 0; i < rows->columns; column += face->held[n + i++])
        for (int k = rows->start[i]; face->held[n + i] && k < rows->start[i + 1]; k++)
            if (!face->held[rows->index[k]])
                normals[column * height + face->place[rows->index[k]]] = rows->value[k];
    TRY(dense_null_space(region->context, height, count, normals, arena, &basis, &face->size));
    face->basis = ARENA_NEW(arena, double, (ptrdiff_t)face->size *n);
    TRY(arena_check(region->context, arena));
    for (ptrdiff_t k = 0; k < face->size; k++)
        for (int j = 0; j < n; j++)
            face->basis[k * n + j] = face->held[j] ? 0 : basis[k * height + face->place[j]];
    return RAVINE_OK;
}

void face_to_space(const Face *face, const double *on_face, double *step) {
    int n = face->region->dimension;
    if (!face->basis) {
        vector_copy(n, on_face, step);
        return;
    }
    vector_fill(n, 0, step);
    for (ptrdiff_t k = 0; k < face->size; k++)
        vector_add(n, on_face[k], face->basis + k * n, step);
}

void face_from_space(const Face *face, const double *step, double *on_face) {
    int n = face->region->dimension;
    for (ptrdiff_t k = 0; k < face->size; k++)
        on_face[k] = face->basis ? vector_dot(n, face->basis + k * n, step) : step[k];
}
