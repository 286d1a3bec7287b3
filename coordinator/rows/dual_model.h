/* The dual of a model with linking rows: a model without them, whose linking variables are the
 * prices of those rows, and then of the equalities that tie each block's copy of x to x. */
#ifndef COORDINATOR_ROWS_DUAL_MODEL_H
#define COORDINATOR_ROWS_DUAL_MODEL_H

#include "coordinator/rows/dual_shape.h"
#include "coordinator/task/task.h"

/* What a block of the dual stands for. */
typedef struct {
    int held;           /* the position of a block of the original, or -1 for columns of x */
    const int *columns; /* of x, one a row; NULL for a block or the slack of a ranged row */
    Origins origins;
} Source;

/* All zeros is empty. */
typedef struct {
    const Model *original;
    Model model;      /* its blocks are pinned, and ascend by index */
    int remote_count; /* of the bounds that were dropped, on all ranks */
    Source *sources;  /* in the order of those blocks */
    Arena arena;
} DualModel;

typedef struct {
    bool costless;     /* drops the objective */
    bool hides_remote; /* drops the bounds that are remote in the model's units */
} DualForm;

/* Collective. The caller frees `dual`, after a failure too. */
int dual_model_build(const Model *model, Ranks *ranks, DualForm form, DualModel *dual);
void dual_model_free(DualModel *dual);

/* Collective. Fills an all-zero solution of the original from one of the dual: values from its
 * duals, and duals from its values. What `from` lacks is left NULL, or is zero in a ray. */
int dual_model_recover(const DualModel *dual, Ranks *ranks, const Solution *from, Status status,
                       Solution *solution);

#endif
