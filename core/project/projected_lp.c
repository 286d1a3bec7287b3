/* After the first, each projection is onto a face: the columns that a high reduced cost holds on a
 * bound stay there. The face contains the last point, so it is never empty, and the bound that ends
 * the steps is taken on the whole program. */
#include "core/project/projected_lp.h"

#include "core/base/memory.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"
#include "core/project/projection.h"
#include "core/project/proof.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_PROJECTIONS = 100,
    SPARE_PER_ROW = 4, /* columns of a face beyond those that are off their bounds or want to be */
    SAMPLES = 1024     /* from which the reduced cost that admits so many is estimated */
};

/* One long step would do, but its projection is as hard as the program. Steps that grow by this
 * factor each start close to the last one's multipliers. */
static const double GROWTH = 8;

/* The first step, over one that would move the point by its own length. */
static const double FIRST_STEP = 1000;

/* The relative gap that ends the steps. */
static const double GAP = 1e-12;

typedef struct {
    Context *context;
    const Program *program;
    double *primal, *dual;
    double step;
    double *hold; /* the reduced cost that presses each column on its bound, or 0 */
    Program face;
    int *member; /* the program's column for each of the face's */
    double *point;
    Arena arena;
} ProjectedDescent;

static int compare_numbers(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* Sets `hold`, and returns the most that a column of the face may have. */
static double price_columns(ProjectedDescent *descent) {
    const Program *program = descent->program;
    int columns = program->matrix.columns, stride = columns / SAMPLES + 1, count = 0;
    double sample[SAMPLES];
    for (int j = 0; j < columns; j++) {
        double reduced = program->cost[j] - sparse_column_dot(&program->matrix, j, descent->dual);
        double bound = reduced > 0 ? program->lower[j] : program->upper[j];
        descent->hold[j] = descent->primal[j] == bound ? fabs(reduced) : 0;
    }
    /* The offset within each stride varies, so that no period of the columns can bias it. */
    for (int first = 0; first < columns; first += stride) {
        double hold = descent->hold[smaller_int(first + first / stride % stride, columns - 1)];
        if (hold > 0)
            sample[count++] = hold;
    }
    qsort(sample, (size_t)count, sizeof *sample, compare_numbers);
    double rank = (double)SPARE_PER_ROW * program->matrix.rows / stride;
    return rank < count ? sample[(int)rank] : INFINITY;
}

static void add_to_face(ProjectedDescent *descent, int j) {
    const Program *program = descent->program;
    Program *face = &descent->face;
    int column = face->matrix.columns++, count = face->matrix.start[column];
    for (int k = program->matrix.start[j]; k < program->matrix.start[j + 1]; k++, count++) {
        face->matrix.index[count] = program->matrix.index[k];
        face->matrix.value[count] = program->matrix.value[k];
    }
    face->matrix.start[column + 1] = count;
    face->lower[column] = program->lower[j];
    face->upper[column] = program->upper[j];
    descent->member[column] = j;
    descent->point[column] = descent->primal[j] - descent->step * program->cost[j];
}

static void choose_face(ProjectedDescent *descent, double most_hold) {
    const Program *program = descent->program;
    Program *face = &descent->face;
    face->matrix.columns = 0;
    vector_fill(face->matrix.rows, 0, face->row_lower);
    for (int j = 0; j < program->matrix.columns; j++) {
        if (descent->hold[j] <= most_hold)
            add_to_face(descent, j);
        else
            sparse_add_column(&program->matrix, j, descent->primal[j], face->row_lower);
    }
    for (int i = 0; i < face->matrix.rows; i++) {
        face->row_upper[i] = program->row_upper[i] - face->row_lower[i];
        face->row_lower[i] = program->row_lower[i] - face->row_lower[i];
    }
}

/* Leaves the last point as it is unless a projection is found. */
static int project_onto_face(ProjectedDescent *descent, ProjectionStatus *status) {
    Projection *projection;
    TRY(projection_create(descent->context, &descent->face, &projection));
    projection_start(projection, descent->step, descent->dual);
    int code = projection_apply(projection, descent->point, descent->point, status);
    for (int i = 0; i < descent->face.matrix.rows; i++)
        descent->dual[i] = projection_multipliers(projection)[i] / descent->step;
    projection_destroy(projection);
    TRY(code);
    for (int k = 0; k < descent->face.matrix.columns && *status == PROJECTION_FOUND; k++)
        descent->primal[descent->member[k]] = descent->point[k];
    return RAVINE_OK;
}

static double first_step(const Program *program) {
    const Sparse *matrix = &program->matrix;
    double sides = 0, entries = 0;
    for (int i = 0; i < matrix->rows; i++)
        sides += fabs(clamp(0, program->row_lower[i], program->row_upper[i]));
    for (int k = 0; k < sparse_count(matrix); k++)
        entries += fabs(matrix->value[k]);
    double value = sides > 0 && entries > 0 ? sides / entries : 1;
    return FIRST_STEP * value / vector_typical_size(matrix->columns, program->cost);
}

static double relative_gap(const Projected *result) {
    return (result->objective - result->bound) / larger(1, fabs(result->objective));
}

static int descend(ProjectedDescent *descent, Projected *result) {
    const Program *program = descent->program;
    vector_fill(program->matrix.columns, 0, descent->primal);
    vector_fill(program->matrix.rows, 0, descent->dual);
    descent->step = first_step(program);
    while (result->projections < MOST_PROJECTIONS && !(relative_gap(result) <= GAP)) {
        ProjectionStatus status;
        bool first = result->projections++ == 0;
        choose_face(descent, first ? INFINITY : price_columns(descent));
        TRY(project_onto_face(descent, &status));
        if (status == PROJECTION_EMPTY && first)
            result->status = PROJECTED_INFEASIBLE;
        if (status != PROJECTION_FOUND)
            break;
        result->objective = program_objective(program, descent->primal);
        result->bound = dual_bound(program, descent->primal, descent->dual);
        descent->step *= GROWTH;
    }
    if (relative_gap(result) <= NOISE_TOLERANCE)
        result->status = PROJECTED_OPTIMAL;
    return RAVINE_OK;
}

int projected_lp_solve(Context *context, const Program *program, double *primal, double *dual,
                       Projected *result) {
    *result = (Projected){PROJECTED_STALLED, INFINITY, -INFINITY, 0};
    ProjectedDescent descent = {
        .context = context, .program = program, .primal = primal, .dual = dual};
    descent.hold = ARENA_NEW(&descent.arena, double, program->matrix.columns);
    descent.point = ARENA_NEW(&descent.arena, double, program->matrix.columns);
    descent.member = ARENA_NEW(&descent.arena, int, program->matrix.columns);
    int code = arena_check(context, &descent.arena);
    if (code == RAVINE_OK)
        code = program_copy(context, program, &descent.face);
    if (code == RAVINE_OK)
        code = descend(&descent, result);
    program_free(&descent.face);
    arena_free(&descent.arena);
    return code;
}
