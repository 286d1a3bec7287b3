/* Which numbers of each stage differ between its nodes. */
#include "blocks/formats/smps/problem.h"

#include "core/base/memory.h"

#include <math.h>

/* The first slot of each row's bounds and of each column's cost, plus one; 0 where there is none.
 */
typedef struct {
    int *row_slot, *cost_slot;
    bool *has_random_range;
} SlotTable;

static int add_slot(SmpsProblem *problem, int t, StageSlot slot) {
    Stage *stage = &problem->stages[t];
    TRY(RESERVE(problem->context, stage->slots, stage->slot_capacity,
                (ptrdiff_t)stage->slot_count + 1));
    stage->slots[stage->slot_count++] = slot;
    return RAVINE_OK;
}

static int add_row_slots(SmpsProblem *problem, int row, bool has_random_range) {
    RowForm form = problem->core.row_forms[row];
    int t = problem->row_stage[row];
    if (form.type != 'E' && isnan(form.range) && !has_random_range)
        return add_slot(
            problem, t,
            (StageSlot){form.type == 'G' ? SLOT_ROW_LOWER : SLOT_ROW_UPPER, row, -1, 0, form.side});
    TRY(add_slot(problem, t, (StageSlot){SLOT_ROW_LOWER, row, -1, form.type, form.side}));
    return add_slot(problem, t, (StageSlot){SLOT_ROW_UPPER, row, -1, 0, form.range});
}

static int place_element(SmpsProblem *problem, SlotTable *claims, Element *element) {
    static const SlotKind KINDS[] = {[ELEMENT_ENTRY] = SLOT_ENTRY,
                                     [ELEMENT_COST] = SLOT_COST,
                                     [ELEMENT_LOWER] = SLOT_LOWER,
                                     [ELEMENT_UPPER] = SLOT_UPPER,
                                     [ELEMENT_CONSTANT] = SLOT_CONSTANT};
    int next = problem->stages[element->stage].slot_count, row = element->row;
    if (element->kind != ELEMENT_SIDE && element->kind != ELEMENT_RANGE) {
        element->slot = next;
        if (element->kind == ELEMENT_COST)
            claims->cost_slot[element->column] = next + 1;
        return add_slot(problem, element->stage,
                        (StageSlot){KINDS[element->kind], row, element->column, 0, element->core});
    }
    if (problem->core.row_forms[row].type == 'N')
        return RAVINE_OK;
    if (claims->row_slot[row] == 0) {
        claims->row_slot[row] = next + 1;
        TRY(add_row_slots(problem, row, claims->has_random_range[row]));
    }
    element->slot = claims->row_slot[row] - 1 + (element->kind == ELEMENT_RANGE);
    return RAVINE_OK;
}

/* Where subtrees weigh their nodes differently, every cost below their roots differs. */
static int place_weighted_costs(SmpsProblem *problem, const SlotTable *claims) {
    const Program *core = &problem->core.program;
    for (int j = 0; j < core->matrix.columns; j++)
        if (problem->column_stage[j] > 1 && core->cost[j] != 0 && claims->cost_slot[j] == 0)
            TRY(add_slot(problem, problem->column_stage[j],
                         (StageSlot){SLOT_COST, -1, j, 0, core->cost[j]}));
    return RAVINE_OK;
}

static int place_all(SmpsProblem *problem, SlotTable *claims) {
    for (int e = 0; e < problem->element_count; e++)
        if (problem->elements[e].varies && problem->elements[e].kind == ELEMENT_RANGE)
            claims->has_random_range[problem->elements[e].row] = true;
    for (int e = 0; e < problem->element_count; e++)
        if (problem->elements[e].varies)
            TRY(place_element(problem, claims, &problem->elements[e]));
    return problem->reweighted ? place_weighted_costs(problem, claims) : RAVINE_OK;
}

static int add_missing_entries(SmpsProblem *problem, Entries *entries) {
    Sparse *matrix = &problem->core.program.matrix, whole;
    for (int k = 0; k < problem->element_count; k++) {
        const Element *e = &problem->elements[k];
        if (e->varies && e->kind == ELEMENT_ENTRY && sparse_find(matrix, e->row, e->column) < 0)
            TRY(entries_add(problem->context, entries, e->row, e->column, 0));
    }
    if (entries->count == 0)
        return RAVINE_OK;
    TRY(entries_add_matrix(problem->context, entries, matrix, 0, 0));
    TRY(sparse_from_entries(problem->context, matrix->rows, matrix->columns, entries, &whole));
    sparse_free(matrix);
    *matrix = whole;
    return RAVINE_OK;
}

int smps_assign_slots(SmpsProblem *problem) {
    const Sparse *matrix = &problem->core.program.matrix;
    Arena arena = {0};
    Entries entries = {0};
    SlotTable claims = {ARENA_NEW(&arena, int, matrix->rows),
                        ARENA_NEW(&arena, int, matrix->columns),
                        ARENA_NEW(&arena, bool, matrix->rows)};
    int code = arena.failed ? FAIL_MEMORY(problem->context) : place_all(problem, &claims);
    if (code == RAVINE_OK)
        code = add_missing_entries(problem, &entries);
    entries_free(&entries);
    arena_free(&arena);
    return code;
}
