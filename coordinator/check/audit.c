/* Adds up the cost, the violation and the dual bound of a solution that is being checked. */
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
    const Units *units;
    double weight; /* of its objective */
    double price;  /* its largest dual or slope, for a natural unit */
} AuditedPart;

/* A row's activity or a column's value, and the dual or reduced cost that goes with it. */
typedef struct {
    Worst place;
    Terms value, dual;
    double lower, upper, unit;
} AuditedLine;

static void add_term(Terms *terms, double term) {
    terms->sum += term;
    terms->largest = fmax(terms->largest, fabs(term));
    terms->size += fabs(term);
}

static void note(Worst *worst, Worst place, double miss) {
    place.miss = isnan(miss) ? INFINITY : miss;
    if (place.miss > worst->miss)
        *worst = place;
}

static void hold_between(Audit *audit, AuditedLine line) {
    note(&audit->crossed, line.place, line.lower > line.upper ? 1 : 0);
    if (audit->mode == AUDIT_DIRECTION) {
        line.lower = isfinite(line.lower) ? 0 : line.lower;
        line.upper = isfinite(line.upper) ? 0 : line.upper;
    }
    Terms value = line.value;
    double miss = isfinite(value.sum) ? fmax(line.lower - value.sum, value.sum - line.upper) : NAN;
    note(&audit->primal, line.place, miss / fmax(1, value.largest));
    if (miss <= 0 || (audit->mode == AUDIT_DIRECTION && miss <= RAY_TOLERANCE * value.size))
        return;
    note(&audit->natural, line.place, miss / fmax(line.unit, value.largest));
    audit->debt += fabs(line.dual.sum) * miss;
    audit->drift += miss / line.unit;
}

static void add_cost(Audit *audit, double term) {
    audit->cost += term;
    audit->cost_terms += fabs(term);
}

static void add_bound(Audit *audit, double term) {
    audit->bound += term;
    audit->bound_terms += fabs(term);
}

/* Adds the least of dual times value between the bounds. A dual that is only rounding is followed
 * as far again as the value is large, or in a ray for a long way, whichever bound it points to. */
static void price_line(Audit *audit, double price, AuditedLine line) {
    double dual = line.dual.sum, value = line.value.sum;
    double side = dual > 0 ? line.lower : line.upper;
    double way = audit->mode == AUDIT_RAY ? REMOTE_BOUND * line.unit : line.unit + fabs(value);
    double floor = CHECK_DUAL_ROUNDING / CHECK_DUAL_TOLERANCE * price / line.unit;
    double share = fabs(dual) / fmax(line.dual.size, floor);
    if (dual == 0)
        return;
    if (share <= CHECK_DUAL_TOLERANCE && (dual > 0 ? value - side : side - value) > way) {
        side = value - copysign(way, dual);
        audit->charges += fabs(dual) * way;
        note(&audit->charged, line.place, fabs(dual) * way);
    }
    if (isfinite(side) && isfinite(dual))
        add_bound(audit, dual * side);
    else
        note(&audit->dual, line.place, share);
}

static double largest_price(int count, const double *duals, const double *unit) {
    double largest = 0;
    for (int i = 0; i < count; i++)
        largest = fmax(largest, fabs(duals[i]) * unit[i]);
    return largest;
}

static void close_rows(Audit *audit, const AuditedPart *part, const Program *rows,
                       const Terms *activities, int offset) {
    for (int i = 0; i < rows->matrix.rows; i++) {
        AuditedLine line = {{0, part->block, true, offset + i},
                            activities[i],
                            {.sum = part->numbers.duals[offset + i]},
                            rows->row_lower[i],
                            rows->row_upper[i],
                            part->units->row[offset + i]};
        audit->largest_dual = fmax(audit->largest_dual, fabs(line.dual.sum));
        hold_between(audit, line);
        price_line(audit, part->price, line);
    }
}

static void close_column(Audit *audit, const AuditedPart *part, int j, Terms reduced) {
    AuditedLine line = {{0, part->block, false, j},
                        {.sum = 0},
                        reduced,
                        part->program->lower[j],
                        part->program->upper[j],
                        part->units->column[j]};
    add_term(&line.value, part->numbers.values[j]);
    audit->largest_value = fmax(audit->largest_value, line.value.largest);
    hold_between(audit, line);
    price_line(audit, part->price, line);
}

static Terms hessian_row(const Sparse *hessian, int j, const double *z) {
    Terms terms = {0};
    for (int k = hessian->start[j]; k < hessian->start[j + 1]; k++)
        add_term(&terms, hessian->value[k] * z[hessian->index[k]]);
    return terms;
}

/* f(z) >= f(p) + f'(p)(z - p) = constant - p'Hp/2 + (c + Hp).z, for any point p. */
static void add_objective(Audit *audit, const AuditedPart *part, int j, Terms *reduced) {
    const Program *program = part->program;
    double z = part->numbers.values[j];
    add_cost(audit, part->weight * program->cost[j] * z);
    add_term(reduced, part->weight * program->cost[j]);
    if (!program->hessian.start || part->weight == 0)
        return;
    Terms curve = hessian_row(&program->hessian, j, part->numbers.values);
    if (audit->mode == AUDIT_DIRECTION) {
        double unit = part->units->cost / part->units->column[j];
        hold_between(audit, (AuditedLine){{0, part->block, false, j}, curve, .unit = unit});
        return;
    }
    add_cost(audit, part->weight * z * curve.sum / 2);
    Terms slope = hessian_row(&program->hessian, j, part->numbers.point);
    add_bound(audit, -part->weight * part->numbers.point[j] * slope.sum / 2);
    reduced->sum += part->weight * slope.sum;
    reduced->size += part->weight * slope.size;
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

static void audit_column(Audit *audit, const AuditedPart *part, int j) {
    const Shape *shape = part->block ? part->block->shape : NULL;
    const Program *program = part->program;
    bool own = shape && j >= shape->linked;
    double z = part->numbers.values[j];
    Terms alone = {0}, *reduced = own ? &alone : &audit->reduced_costs[shape ? shape->link[j] : j];
    add_objective(audit, part, j, reduced);
    add_entries(&program->matrix, j, z, part->numbers.duals, audit->rows, reduced);
    add_entries(part->border, j, z, audit->master.duals + audit->model->master.matrix.rows,
                audit->linking_rows, reduced);
    if (own)
        close_column(audit, part, j, alone);
}

static double find_price(const Audit *audit, const AuditedPart *part) {
    const Program *program = part->program;
    double price = fmax(largest_price(part->units->rows, part->numbers.duals, part->units->row),
                        audit->linking_price);
    for (int j = 0; j < program->hessian.columns; j++)
        price = fmax(price, part->weight * part->units->column[j] *
                                hessian_row(&program->hessian, j, part->numbers.point).size);
    return audit->mode == AUDIT_POINT ? fmax(price, audit->model->units.cost) : price;
}

static void audit_part(Audit *audit, AuditedPart *part) {
    const Program *program = part->program;
    memset(audit->rows, 0, (size_t)program->matrix.rows * sizeof *audit->rows);
    if (audit->mode == AUDIT_POINT) {
        add_cost(audit, part->weight * program->constant);
        add_bound(audit, part->weight * program->constant);
    }
    part->price = find_price(audit, part);
    audit->highest_price = fmax(audit->highest_price, part->price);
    for (int j = 0; j < program->matrix.columns; j++)
        audit_column(audit, part, j);
    close_rows(audit, part, program, audit->rows, 0);
}

static AuditedPart master_part(const Audit *audit) {
    const Model *model = audit->model;
    return (AuditedPart){.program = &model->master,
                         .border = &model->border.matrix,
                         .numbers = audit->master,
                         .units = &model->units,
                         .weight = audit->mode == AUDIT_RAY ? 0 : 1,
                         .price = audit->highest_price};
}

int audit_begin(Audit *audit, const Model *model, AuditMode mode, Numbers master, int size,
                Arena *arena) {
    int rows = model->master.matrix.rows, linking_rows = model->border.matrix.rows;
    *audit = (Audit){.model = model,
                     .mode = mode,
                     .master = master,
                     .reduced_costs = ARENA_NEW(arena, Terms, model->master.matrix.columns),
                     .linking_rows = ARENA_NEW(arena, Terms, linking_rows),
                     .rows = ARENA_NEW(arena, Terms, size),
                     .linking_price =
                         largest_price(linking_rows, master.duals + rows, model->units.row + rows)};
    TRY(arena_check(model->context, arena));
    AuditedPart part = master_part(audit);
    audit_part(audit, &part);
    return RAVINE_OK;
}

void audit_block(Audit *audit, const Block *block, const Program *program, Numbers numbers) {
    const Shape *shape = block->shape;
    for (int j = 0; j < shape->linked; j++)
        numbers.values[j] = audit->master.values[shape->link[j]];
    audit_part(audit, &(AuditedPart){block, program, &shape->border, numbers, &shape->units,
                                     .weight = audit->mode == AUDIT_RAY ? 0 : block->weight});
}

void audit_end(Audit *audit) {
    const Program *master = &audit->model->master;
    AuditedPart part = master_part(audit);
    for (int j = 0; j < master->matrix.columns; j++)
        close_column(audit, &part, j, audit->reduced_costs[j]);
    close_rows(audit, &part, &audit->model->border, audit->linking_rows, master->matrix.rows);
}
