/* Finds what is active at a point, and an orthonormal basis of its face. */
#include "coordinator/master/solvers/minimizer/face.h"

#include "core/linalg/lapack.h"
#include "core/linalg/vector.h"

#include <math.h>

/* A constraint is active within this share of the point's size. */
static const double ACTIVE_SHARE = 1e-10;

/* A normal that is this close to the span of the others depends on them. */
static const double RANK_TOLERANCE = 1e-11;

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
    TRY(arena_check(region->context, &face->arena));
    double least = least_room(region, z);
    for (int c = 0; c < constraint_count(region); c++)
        face->held[c] = room(region, c, z) <= least;
    return RAVINE_OK;
}

void face_free(Face *face) {
    arena_free(&face->arena);
    arena_free(&face->basis_arena);
}

int face_release(Face *face, const double *z, const double *gradient, double length,
                 int *released) {
    Region *region = face->region;
    double norm = vector_norm(region->dimension, gradient);
    vector_copy(region->dimension, z, face->probe);
    vector_add(region->dimension, norm > 0 ? -length / norm : 0, gradient, face->probe);
    ProjectionStatus status;
    TRY(region_project(region, face->probe, &status));
    double least = least_room(region, z);
    *released = 0;
    for (int c = 0; c < constraint_count(region); c++) {
        if (face->held[c] &&
            room(region, c, status == PROJECTION_FOUND ? face->probe : NULL) > least) {
            face->held[c] = false;
            ++*released;
        }
    }
    return RAVINE_OK;
}

/* The held rows, over the variables that are not held. */
typedef struct {
    int free_count, row_count;
    int *place; /* of each variable among the free ones, or -1 */
    double *matrix;
} Normals;

static int gather_normals(Face *face, Normals *normals) {
    const Sparse *rows = &face->region->by_rows;
    int n = face->region->dimension;
    normals->place = ARENA_NEW(&face->basis_arena, int, n);
    TRY(arena_check(face->region->context, &face->basis_arena));
    for (int j = 0; j < n; j++)
        normals->place[j] = face->held[j] ? -1 : normals->free_count++;
    for (int i = 0; i < rows->columns; i++)
        normals->row_count += face->held[n + i];
    if (normals->free_count == n && normals->row_count == 0)
        return RAVINE_OK;
    ptrdiff_t height = normals->free_count;
    normals->matrix = ARENA_NEW(&face->basis_arena, double,
                                height *larger_int(normals->free_count, normals->row_count));
    TRY(arena_check(face->region->context, &face->basis_arena));
    for (int i = 0, column = 0; i < rows->columns; column += face->held[n + i++])
        for (int k = rows->start[i]; face->held[n + i] && k < rows->start[i + 1]; k++)
            if (normals->place[rows->index[k]] >= 0)
                normals->matrix[column * height + normals->place[rows->index[k]]] = rows->value[k];
    return RAVINE_OK;
}

/* Replaces the normals by the Q of their QR factorisation with pivoting. */
static int factorise(Face *face, Normals *normals, int *rank) {
    int height = normals->free_count, width = larger_int(height, normals->row_count);
    int work_size = 3 * width + 1, info;
    double *tau = ARENA_NEW(&face->basis_arena, double, width);
    double *work = ARENA_NEW(&face->basis_arena, double, work_size);
    int *pivots = ARENA_NEW(&face->basis_arena, int, width);
    TRY(arena_check(face->region->context, &face->basis_arena));
    *rank = 0;
    if (height == 0)
        return RAVINE_OK;
    dgeqp3_(&height, &normals->row_count, normals->matrix, &height, pivots, tau, work, &work_size,
            &info);
    while (*rank < smaller_int(height, normals->row_count) &&
           fabs(normals->matrix[(ptrdiff_t)*rank * (height + 1)]) > RANK_TOLERANCE)
        ++*rank;
    dorgqr_(&height, &height, rank, normals->matrix, &height, tau, work, &work_size, &info);
    return RAVINE_OK;
}

int face_find_basis(Face *face) {
    int n = face->region->dimension, rank;
    arena_free(&face->basis_arena);
    face->basis = NULL;
    face->size = n;
    Normals normals = {0};
    TRY(gather_normals(face, &normals));
    if (!normals.matrix)
        return RAVINE_OK;
    TRY(factorise(face, &normals, &rank));
    face->size = normals.free_count - rank;
    face->basis = ARENA_NEW(&face->basis_arena, double, (ptrdiff_t)face->size *n);
    TRY(arena_check(face->region->context, &face->basis_arena));
    for (ptrdiff_t k = 0; k < face->size; k++)
        for (int j = 0; j < n; j++)
            if (normals.place[j] >= 0)
                face->basis[k * n + j] =
                    normals.matrix[(rank + k) * normals.free_count + normals.place[j]];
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
