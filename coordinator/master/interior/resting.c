#include "coordinator/master/interior/resting.h"

#include "core/linalg/vector.h"

#include <math.h>

/* With fewer variables the steps are cheap, and a second attempt would cost more than is saved. */
enum { LEAST_TO_REST = 100 };

/* A variable rests if it is within this share of a step of its bound, and is pressed against it by
 * this share of the mean pressure on such variables. */
static const double NEAR_SHARE = 0.1, FIRM_SHARE = 0.05;

static double pressed_bound(const Search *search, int j) {
    const Program *program = &search->region.program;
    return search->pace.pressure[j] > 0 ? program->lower[j] : program->upper[j];
}

static bool is_near_bound(const Search *search, int j) {
    double room = fabs(pressed_bound(search, j) - search->centre.z[j]);
    return room <= NEAR_SHARE * search->pace.move / sqrt(search->n);
}

static double firm_pressure(const Search *search) {
    double sum = 0;
    int count = 0;
    for (int j = 0; j < search->n; j++) {
        if (is_near_bound(search, j)) {
            sum += fabs(search->pace.pressure[j]);
            count++;
        }
    }
    return count > 0 ? FIRM_SHARE * sum / count : 0;
}

int moving_choose(const Search *search, bool rest, Arena *arena, Moving *moving) {
    int n = search->n;
    *moving = (Moving){.variable = ARENA_NEW(arena, int, n),
                       .place = ARENA_NEW(arena, int, n),
                       .base = ARENA_NEW(arena, double, n)};
    TRY(arena_check(search->context, arena));
    double firm = rest && n >= LEAST_TO_REST ? firm_pressure(search) : INFINITY;
    for (int j = 0; j < n; j++) {
        bool rests = fabs(search->pace.pressure[j]) > firm && is_near_bound(search, j) &&
                     (moving->count > 0 || j < n - 1);
        moving->base[j] = rests ? pressed_bound(search, j) : search->centre.z[j];
        moving->place[j] = rests ? -1 : moving->count;
        if (!rests)
            moving->variable[moving->count++] = j;
    }
    return RAVINE_OK;
}

int moving_restrict(Context *context, const Moving *moving, const Sparse *matrix, int columns,
                    const int *listed, Arena *arena, Sparse *copy) {
    int count = 0, most = columns > 0 ? sparse_count(matrix) : 0;
    *copy = (Sparse){.rows = moving->count,
                     .columns = columns,
                     .start = ARENA_NEW(arena, int, (ptrdiff_t)columns + 1),
                     .index = ARENA_NEW(arena, int, most),
                     .value = ARENA_NEW(arena, double, most)};
    TRY(arena_check(context, arena));
    for (int c = 0; c < columns; c++) {
        int column = listed ? listed[c] : c;
        for (int k = matrix->start[column]; k < matrix->start[column + 1]; k++) {
            if (moving->place[matrix->index[k]] < 0)
                continue;
            copy->index[count] = moving->place[matrix->index[k]];
            copy->value[count++] = matrix->value[k];
        }
        copy->start[c + 1] = count;
    }
    return RAVINE_OK;
}

double moving_measure_pressure(Search *search, const Moving *moving) {
    const Region *region = &search->region;
    const Bundle *bundle = &search->bundle;
    double *pressure = search->pace.pressure, squares = 0;
    vector_copy(search->n, region->program.cost, pressure);
    if (!region->has_callback)
        sparse_add_product(&region->program.hessian, 1, search->candidate, pressure);
    sparse_add_product(&region->by_rows, -1, search->row_dual, pressure);
    for (int k = 0; k < bundle->count; k++)
        if (bundle->cuts[k].weight > 0)
            cut_add_slope(bundle, &bundle->cuts[k], bundle->cuts[k].weight, pressure);
    for (int j = 0; j < search->n; j++)
        if (moving->place[j] < 0 && pressed_bound(search, j) != moving->base[j])
            squares += pressure[j] * pressure[j];
    return squares;
}
