/* Creates and completes the partition of a program. */
#include "blocks/model/partition.h"

#include "blocks/model/forest.h"
#include "core/base/memory.h"

#include <math.h>
#include <stdlib.h>

int partition_create(Context *context, const Program *program, Partition *partition) {
    int rows = program->matrix.rows, columns = program->matrix.columns;
    *partition = (Partition){
        .row = NEW(int, rows), .column = NEW(int, columns), .hessian = NEW(int, columns)};
    if (!partition->row || !partition->column || !partition->hessian)
        return FAIL_MEMORY(context);
    for (int i = 0; i < rows; i++)
        partition->row[i] = PLACE_MASTER;
    for (int j = 0; j < columns; j++)
        partition->column[j] = partition->hessian[j] = PLACE_MASTER;
    return RAVINE_OK;
}

void partition_free(Partition *partition) {
    free(partition->row);
    free(partition->column);
    free(partition->hessian);
    *partition = (Partition){0};
}

/* The place of a column that was at `place` and turns out to be in `block` too. */
static int add_block(int place, int block) {
    return place == PLACE_MASTER || place == block ? block : PLACE_LINKING;
}

static void place_columns(const Sparse *matrix, Partition *partition) {
    for (int j = 0; j < matrix->columns; j++)
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++) {
            int block = partition->row[matrix->index[k]];
            if (block >= 0 && matrix->value[k] != 0)
                partition->column[j] = add_block(partition->column[j], block);
        }
}

/* Each connected part of a convex Hessian is convex, but a share of such a part need not be. So a
 * part goes whole to the one block that has columns in it, or else to the master. */
static void place_hessian(const Sparse *hessian, int *parent, Partition *partition) {
    int *column = partition->column, *owner = partition->hessian;
    forest_reset(hessian->columns, parent);
    for (int j = 0; j < hessian->columns; j++)
        for (int k = hessian->start[j]; k < hessian->start[j + 1]; k++)
            if (hessian->value[k] != 0)
                forest_join(parent, j, hessian->index[k]);
    for (int j = 0; j < hessian->columns; j++) {
        int root = forest_root(parent, j);
        if (column[j] >= 0)
            owner[root] = add_block(owner[root], column[j]);
        else if (column[j] == PLACE_MASTER && parent[root] < -1)
            owner[root] = PLACE_LINKING;
    }
    for (int j = 0; j < hessian->columns; j++) {
        owner[j] = owner[forest_root(parent, j)];
        if (owner[j] == PLACE_LINKING && column[j] != PLACE_LINKING) {
            column[j] = PLACE_LINKING;
            partition->coupled_columns++;
        }
    }
    for (int j = 0; j < hessian->columns; j++)
        if (owner[j] == PLACE_LINKING)
            owner[j] = PLACE_MASTER;
}

/* Links the master rows that have a column whose place is at least `least`. A free row binds
 * nothing, so it stays in X. */
static void link_rows(const Program *program, int least, Partition *partition) {
    const Sparse *matrix = &program->matrix;
    for (int j = 0; j < matrix->columns; j++) {
        if (partition->column[j] < least)
            continue;
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++) {
            int i = matrix->index[k];
            if (partition->row[i] == PLACE_MASTER && matrix->value[k] != 0 &&
                (program->row_lower[i] > -INFINITY || program->row_upper[i] < INFINITY)) {
                partition->row[i] = PLACE_LINKING;
                partition->linking_rows++;
            }
        }
    }
}

int partition_settle(Context *context, const Program *program, Partition *partition) {
    int columns = program->matrix.columns;
    place_columns(&program->matrix, partition);
    if (program_is_quadratic(program)) {
        int *parent = NEW(int, columns);
        if (!parent)
            return FAIL_MEMORY(context);
        place_hessian(&program->hessian, parent, partition);
        free(parent);
    }
    link_rows(program, 0, partition);
    if (partition->linking_rows > 0)
        link_rows(program, PLACE_MASTER, partition);
    for (int j = 0; j < columns; j++) {
        if (partition->column[j] == PLACE_MASTER && partition->linking_rows == 0)
            partition->column[j] = PLACE_LINKING;
        partition->linking_columns += partition->column[j] == PLACE_LINKING;
    }
    return RAVINE_OK;
}
