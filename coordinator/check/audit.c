#include "coordinator/check/audit.h"

#include "core/base/tolerances.h"

#include <math.h>
#include <string.h>

/* The master, or one block. */
typedef struct {
    const Block *block;
    const Program *program;
    const Sparse *border;
    Numbers numbers;
    double weight; /* of its objective */
    double unit;   /* what counts as 1 in its duals */
} Part;

static void add_term(Terms *terms, double term) {
    terms->sum += term;
    terms->largest = fmax(terms->largest, fabs(term));
}

static void note(Worst *worst, Worst place, double miss) {
    place.miss = isnan(miss) ? INFINITY : miss;
    if (place.miss > worst->miss)
        *worst = place;
}

static void hold_between(Audit *audit, Worst place, Terms terms, double lower, double upper) {
    note(&audit->crossed, place, lower > upper ? 1 : 0);
    if (audit->mode == AUDIT_DIRECTION) {
        lower = isfinite(lower) ? 0 : lower;
        upper = isfinite(upper) ? 0 : upper;
    }
    double miss = isfinite(terms.sum) ? fmax(lower - terms.sum, terms.sum - upper) : NAN;
    note(&audit->primal, place, miss / fmax(1, terms.largest));
}

static void add_cost(Audit *audit, double term) {
    audit->cost += term;
    audit->cost_terms += fabs(term);
}

static void add_bound(Audit *audit, double term) {
    audit->bound += term;
    audit->bound_terms += fabs(term);
}

/* A dual that points to no bound is dropped, so that the reduced costs show what it hid. */
static void price_rows(Audit *audit, const Part *part, const Program *rows, int offset) {
    double *duals = part->numbers.duals + offset, largest = 0;
    for (int i = 0; i < rows->matrix.rows; i++)
        largest = fmax(largest, fabs(duals[i]));
    audit->largest_dual = fmax(audit->largest_dual, largest);
    for (int i = 0; i < rows->matrix.rows; i++) {
        double side = duals[i] > 0 ? rows->row_lower[i] : rows->row_upper[i];
        if (isfinite(side)) {
            add_bound(audit, duals[i] * side);
            continue;
        }
        note(&audit->dual, (Worst){0, part->block, true, offset + i},
             fabs(duals[i]) / fmax(part->unit, largest));
        duals[i] = 0;
    }
}

/* A reduced cost that is rounding noise, or that points to no bound, is priced at the value. */
static void price_column(Audit *audit, const Part *part, int j, Terms reduced) {
    double side = reduced.sum > 0 ? part->program->lower[j] : part->program->upper[j];
    double size = fabs(reduced.sum) / fmax(part->unit, reduced.largest);
    bool noise = fabs(reduced.sum) <= DUAL_TOLERANCE * reduced.largest;
    add_bound(audit, reduced.sum * (isfinite(side) && !noise ? side : part->numbers.values[j]));
    if (isfinite(side) && isfinite(reduced.sum))
        return;
    audit->leak += fabs(reduced.sum);
    audit->leaked_cost += fabs(reduced.sum * part->numbers.values[j]);
    note(&audit->dual, (Worst){0, part->block, false, j}, size);
}

static Terms hessian_row(const Sparse *hessian, int j, const double *z) {
    Terms terms = {0};
    for (int k = hessian->start[j]; k < hessian->start[j + 1]; k++)
        add_term(&terms, hessian->value[k] * z[hessian->index[k]]);
    return terms;
}

/* f(z) >= f(p) + f'(p)(z - p) = constant - p'Hp/2 + (c + Hp).z, for any point p. */
static void add_objective(Audit *audit, const Part *part, int j, Terms *reduced) {
    const Program *program = part->program;
    double z = part->numbers.values[j];
    add_cost(audit, part->weight * program->cost[j] * z);
    add_term(reduced, part->weight * program->cost[j]);
    if (!program->hessian.start || part->weight == 0)
        return;
    Terms curve = hessian_row(&program->hessian, j, part->numbers.values);
    if (audit->mode == AUDIT_DIRECTION) {
        hold_between(audit, (Worst){0, part->block, false, j}, curve, 0, 0);
        return;
    }
    add_cost(audit, part->weight * z * curve.sum / 2);
    Terms slope = hessian_row(&program->hessian, j, part->numbers.point);
    add_bound(audit, -part->weight * part->numbers.point[j] * slope.sum / 2);
    reduced->sum += part->weight * slope.sum;
    reduced->largest = fmax(reduced->largest, part->weight * slope.largest);
}

static void add_entries(const Sparse *matrix, int j, double z, const double *duals, Terms *rows,
                        Terms *reduced) {
    if (j >= matrix->columns)
        return;
    for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++) {
        add_term(&rows[matrix->index[k]], matrix->value[k] * z);
        add_term(reduced, -matrix->value[k] * duals[matrix->index[k]]);
    }
}

static void audit_column(Audit *audit, const Part *part, int j) {
    const Shape *shape = part->block ? part->block->shape : NULL;
    const Program *program = part->program;
    bool own = shape && j >= shape->linked;
    double z = part->numbers.values[j];
    Terms alone = {0}, *reduced = own ? &alone : &audit->reduced_costs[shape ? shape->link[j] : j];
    add_objective(audit, part, j, reduced);
    add_entries(&program->matrix, j, z, part->numbers.duals, audit->rows, reduced);
    add_entries(part->border, j, z, audit->master.duals + audit->model->master.matrix.rows,
                audit->linking_rows, reduced);
    audit->largest_value = fmax(audit->largest_value, fabs(z));
    hold_between(audit, (Worst){0, part->block, false, j}, (Terms){z, fabs(z)}, program->lower[j],
                 program->upper[j]);
    if (own)
        price_column(audit, part, j, alone);
}

static void audit_part(Audit *audit, const Part *part) {
    const Program *program = part->program;
    memset(audit->rows, 0, (size_t)program->matrix.rows * sizeof *audit->rows);
    if (audit->mode == AUDIT_POINT) {
        add_cost(audit, part->weight * program->constant);
        add_bound(audit, part->weight * program->constant);
    }
    price_rows(audit, part, program, 0);
    for (int j = 0; j < program->matrix.columns; j++)
        audit_column(audit, part, j);
    for (int i = 0; i < program->matrix.rows; i++)
        hold_between(audit, (Worst){0, part->block, true, i}, audit->rows[i], program->row_lower[i],
                     program->row_upper[i]);
}

static Part master_part(const Audit *audit) {
    const Model *model = audit->model;
    return (Part){.program = &model->master,
                  .border = &model->border.matrix,
                  .numbers = audit->master,
                  .weight = audit->mode == AUDIT_RAY ? 0 : 1,
                  .unit = 1};
}

int audit_begin(Audit *audit, const Model *model, AuditMode mode, Numbers master, int size,
                Arena *arena) {
    *audit = (Audit){.model = model,
                     .mode = mode,
                     .master = master,
                     .reduced_costs = ARENA_NEW(arena, Terms, model->master.matrix.columns),
                     .linking_rows = ARENA_NEW(arena, Terms, model->border.matrix.rows),
                     .rows = ARENA_NEW(arena, Terms, size)};
    TRY(arena_check(model->context, arena));
    Part part = master_part(audit);
    price_rows(audit, &part, &model->border, model->master.matrix.rows);
    audit_part(audit, &part);
    return RAVINE_OK;
}

void audit_block(Audit *audit, const Block *block, const Program *program, Numbers numbers) {
    const Shape *shape = block->shape;
    for (int j = 0; j < shape->linked; j++)
        numbers.values[j] = audit->master.values[shape->link[j]];
    double weight = audit->mode == AUDIT_RAY ? 0 : block->weight;
    audit_part(audit,
               &(Part){block, program, &shape->border, numbers, weight, weight > 0 ? weight : 1});
}

void audit_end(Audit *audit) {
    const Program *master = &audit->model->master, *border = &audit->model->border;
    Part part = master_part(audit);
    for (int j = 0; j < master->matrix.columns; j++)
        price_column(audit, &part, j, audit->reduced_costs[j]);
    for (int r = 0; r < border->matrix.rows; r++)
        hold_between(audit, (Worst){0, NULL, true, master->matrix.rows + r}, audit->linking_rows[r],
                     border->row_lower[r], border->row_upper[r]);
}
