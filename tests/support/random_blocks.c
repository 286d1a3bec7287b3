/* Draws block models, and writes them in other units. */
#include "tests/support/random_blocks.h"

#include "core/base/random.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_BLOCKS = 6, MOST_IN_PART = 7, MOST = (MOST_BLOCKS + 2) * (MOST_IN_PART + 1) };

/* A column or a row: its bounds, and its value and multiplier at the known point and duals. */
typedef struct {
    int part, position;
    double lower, upper, value, multiplier, cost, scale;
} Line;

/* The whole model, dense. The master's columns and rows come first, and the linking rows last. */
typedef struct {
    Random random;
    Features features;
    Writing writing;
    Random units;
    int block_count, column_count, row_count, linking;
    int first_column[MOST_BLOCKS + 1], first_row[MOST_BLOCKS + 1];
    double weights[MOST_BLOCKS];
    Line columns[MOST], rows[MOST];
    double matrix[MOST][MOST];
} Dense;

static bool chance(Dense *dense, double probability) {
    return random_uniform(&dense->random) < probability;
}

static int whole(Dense *dense, int least, int most) {
    return least + random_below(&dense->random, most - least + 1);
}

/* Quarters add up exactly, and make ties and degenerate corners common. */
static double quarters(Dense *dense, int least, int most) {
    return whole(dense, 4 * least, 4 * most) / 4.0;
}

static void draw_features(Dense *dense, int seed) {
    Features *features = &dense->features;
    features->linking_rows = seed & 1;
    features->linking_variables = !features->linking_rows || seed & 2;
    features->quadratic = chance(dense, 0.2);
    features->badly_scaled = chance(dense, 0.25);
    features->scenarios = chance(dense, 0.3);
    features->maximize = chance(dense, 0.3);
    features->contradictory = chance(dense, 0.08);
    features->may_be_infeasible = !features->contradictory && chance(dense, 0.12);
    features->may_be_unbounded = !features->may_be_infeasible && chance(dense, 0.2);
}

static void add_lines(Dense *dense, Line *lines, int *count, int part, int more) {
    for (int k = 0; k < more; k++) {
        int exponent = dense->features.badly_scaled ? whole(dense, -7, 7) : 0;
        double unit = dense->writing.rescaled ? pow(10, random_below(&dense->units, 13) - 6) : 1;
        lines[(*count)++] = (Line){.part = part, .position = k, .scale = ldexp(unit, exponent)};
    }
}

static bool is_copy(const Dense *dense, int part) {
    return dense->features.scenarios && part > 0;
}

/* The position in block 0 of what stands at `k` in a copy of it; otherwise `k`. */
static int original(const Dense *dense, const Line *lines, const int *first, int k) {
    return is_copy(dense, lines[k].part) ? first[0] + lines[k].position : k;
}

static void draw_sizes(Dense *dense) {
    const Features *features = &dense->features;
    dense->block_count = whole(dense, 1, MOST_BLOCKS);
    dense->linking = whole(dense, features->linking_variables, MOST_IN_PART - 2);
    add_lines(dense, dense->columns, &dense->column_count, RAVINE_MASTER, dense->linking);
    add_lines(dense, dense->rows, &dense->row_count, RAVINE_MASTER,
              whole(dense, 0, dense->linking / 2 + 1));
    int columns = 0, rows = 0;
    for (int b = 0; b <= dense->block_count; b++) {
        dense->first_column[b] = dense->column_count;
        dense->first_row[b] = dense->row_count;
        if (b == dense->block_count)
            break;
        if (!is_copy(dense, b)) {
            columns = whole(dense, 0, MOST_IN_PART);
            rows = whole(dense, features->contradictory, MOST_IN_PART - 2);
        }
        dense->weights[b] = chance(dense, 0.05) ? 0 : ldexp(1, whole(dense, -5, 1));
        add_lines(dense, dense->columns, &dense->column_count, b, columns);
        add_lines(dense, dense->rows, &dense->row_count, b, rows);
    }
    add_lines(dense, dense->rows, &dense->row_count, RAVINE_LINKING_ROWS,
              features->linking_rows ? whole(dense, 1, 4) : 0);
}

static void draw_matrix(Dense *dense) {
    for (int i = 0; i < dense->row_count; i++)
        for (int j = 0; j < dense->column_count; j++) {
            int row_part = dense->rows[i].part, part = dense->columns[j].part;
            if (row_part != part && row_part != RAVINE_LINKING_ROWS &&
                (part != RAVINE_MASTER || !dense->features.linking_variables))
                continue;
            int base_row = original(dense, dense->rows, dense->first_row, i);
            int base_column = original(dense, dense->columns, dense->first_column, j);
            if (base_row != i || base_column != j)
                dense->matrix[i][j] = dense->matrix[base_row][base_column];
            else if (chance(dense, 0.55))
                dense->matrix[i][j] = quarters(dense, -3, 3);
        }
    for (int i = 0; i < dense->row_count; i++)
        dense->rows[i].scale = dense->rows[original(dense, dense->rows, dense->first_row, i)].scale;
    for (int j = 0; j < dense->column_count; j++)
        dense->columns[j].scale =
            dense->columns[original(dense, dense->columns, dense->first_column, j)].scale;
}

/* Bounds of every kind around the line's value, and a multiplier of a sign that they allow. */
static void draw_bounds(Dense *dense, Line *line, bool is_row) {
    bool weightless = line->part >= 0 && dense->weights[line->part] == 0;
    int kind = weightless && !is_row ? 0 : whole(dense, 0, 9);
    bool fixed = kind == 9 || (is_row && kind == 1);
    bool below = fixed || kind < 6, above = fixed || kind < 2 || kind == 6 || kind == 7;
    line->lower = !below ? -INFINITY : line->value - (fixed ? 0 : fmax(0, quarters(dense, -1, 4)));
    line->upper = !above ? INFINITY : line->value + (fixed ? 0 : fmax(0, quarters(dense, -1, 4)));
    if (!is_row && !fixed && below && line->value >= 0 && chance(dense, 0.6))
        line->lower = 0;
    line->multiplier = weightless || chance(dense, 0.25)
                           ? 0
                           : quarters(dense, above ? -4 : 0, below ? 4 : 0) *
                                 (line->part >= 0 ? dense->weights[line->part] : 1);
}

static void draw_numbers(Dense *dense) {
    for (int j = 0; j < dense->column_count; j++) {
        Line *column = &dense->columns[j];
        column->value = quarters(dense, -2, 6);
        draw_bounds(dense, column, false);
        column->cost = column->multiplier;
        if (dense->features.may_be_unbounded && chance(dense, 0.3))
            column->cost += quarters(dense, -4, 4);
    }
    for (int i = 0; i < dense->row_count; i++) {
        Line *row = &dense->rows[i];
        for (int j = 0; j < dense->column_count; j++)
            row->value += dense->matrix[i][j] * dense->columns[j].value;
        if (dense->features.may_be_infeasible && chance(dense, 0.3))
            row->value += quarters(dense, -12, 12);
        draw_bounds(dense, row, true);
        for (int j = 0; j < dense->column_count; j++)
            dense->columns[j].cost += dense->matrix[i][j] * row->multiplier;
    }
}

/* Pins the first block's first row and the last row, and then gives them no common point. */
static void contradict(Dense *dense) {
    int first = dense->first_row[0], last = dense->row_count - 1;
    dense->features.contradictory = first != last && !dense->features.scenarios;
    if (!dense->features.contradictory)
        return;
    bool same_reach = dense->rows[last].part == 0 || dense->rows[last].part == RAVINE_LINKING_ROWS;
    for (int j = 0; j < dense->column_count; j++) {
        if (!same_reach && dense->columns[j].part != RAVINE_MASTER)
            dense->matrix[first][j] = 0;
        dense->matrix[last][j] = dense->matrix[first][j];
    }
    dense->rows[first].lower = dense->rows[first].upper = 1;
    dense->rows[last].lower = 1.25;
    dense->rows[last].upper = INFINITY;
}

static int variable_in(const Dense *dense, int part, int j) {
    const Line *column = &dense->columns[j];
    return part >= 0 && column->part == RAVINE_MASTER ? RAVINE_LINKING(j) : column->position;
}

/* Lists row i's entries in the columns of `owner`, and of the master if `with_linking`. */
static int list_terms(const Dense *dense, int i, int owner, bool with_linking, int *variables,
                      double *values) {
    int count = 0;
    for (int j = 0; j < dense->column_count; j++) {
        int part = dense->columns[j].part;
        if (dense->matrix[i][j] == 0 || (part != owner && !(with_linking && part == RAVINE_MASTER)))
            continue;
        variables[count] = variable_in(dense, owner, j);
        values[count++] = dense->rows[i].scale * dense->matrix[i][j] * dense->columns[j].scale;
    }
    return count;
}

static void add_rows(const Dense *dense, ravine_model *model, int part, bool is_new) {
    int variables[MOST];
    double values[MOST];
    for (int i = 0; i < dense->row_count; i++) {
        const Line *row = &dense->rows[i];
        if (row->part == part && is_new) {
            int count = list_terms(dense, i, part, true, variables, values);
            ravine_add_row(model, part, row->scale * row->lower, row->scale * row->upper, count,
                           variables, values, NULL);
        } else if (row->part == part) {
            ravine_set_row_bounds(model, part, row->position, row->scale * row->lower,
                                  row->scale * row->upper);
        } else if (row->part == RAVINE_LINKING_ROWS && part >= 0 && is_new) {
            int count = list_terms(dense, i, part, false, variables, values);
            ravine_add_to_linking_row(model, part, row->position, count, variables, values);
        }
    }
}

/* Adds the squares of a few sums of two variables: a Hessian that is seldom definite. */
static void add_squares(const Dense *dense, ravine_model *model, int part, Random random) {
    int chosen[MOST], count = 0;
    for (int j = 0; j < dense->column_count; j++)
        if (dense->columns[j].part == part ||
            (j < dense->linking && dense->features.linking_variables))
            chosen[count++] = j;
    for (int k = count > 0 ? random_below(&random, 4) : 0; k > 0; k--) {
        int j = chosen[random_below(&random, count)], l = chosen[random_below(&random, count)];
        double a = dense->columns[j].scale, b = dense->columns[l].scale * random_below(&random, 2);
        int u = variable_in(dense, part, j), v = variable_in(dense, part, l);
        double sign =
            (dense->features.maximize ? -0.5 : 0.5) * pow(10, dense->writing.cost_exponent);
        ravine_add_quadratic(model, part, 3, (int[]){u, u, v}, (int[]){u, v, v},
                             (double[]){sign * a * a, sign * 2 * a * b, sign * b * b});
    }
}

static void add_part(const Dense *dense, ravine_model *model, int part, bool is_new) {
    double weight = part >= 0 && dense->weights[part] > 0 ? dense->weights[part] : 1;
    double cost_unit = pow(10, dense->writing.cost_exponent);
    double factor = (dense->features.maximize ? -cost_unit : cost_unit) / weight;
    for (int j = 0; j < dense->column_count; j++) {
        const Line *column = &dense->columns[j];
        if (column->part != part)
            continue;
        double none = dense->writing.no_limit ? fmax(1e9, 1e7 / column->scale) : INFINITY;
        if (is_new)
            ravine_add_variables(model, part, 1, NULL, NULL, NULL, NULL);
        ravine_set_cost(model, part, column->position, factor * column->cost * column->scale);
        ravine_set_bounds(model, part, column->position,
                          isfinite(column->lower) ? column->lower / column->scale : -none,
                          isfinite(column->upper) ? column->upper / column->scale : none);
    }
    add_rows(dense, model, part, is_new);
    ravine_set_constant(model, part, (part + 3) * cost_unit);
    if (dense->features.quadratic && is_new)
        add_squares(dense, model, part,
                    random_stream(dense->random.state, is_copy(dense, part) ? 0 : (uint64_t)part));
}

Features random_blocks_build(ravine_model *model, int seed, Writing writing, int rank, int ranks) {
    Dense *dense = calloc(1, sizeof *dense);
    if (!dense)
        abort();
    dense->random = random_stream((uint64_t)seed, 0);
    dense->units = random_stream((uint64_t)seed, 1);
    dense->writing = writing;
    draw_features(dense, seed);
    draw_sizes(dense);
    draw_matrix(dense);
    draw_numbers(dense);
    if (dense->features.contradictory)
        contradict(dense);
    if (dense->features.maximize)
        ravine_set_maximize(model);
    add_part(dense, model, RAVINE_MASTER, true);
    add_rows(dense, model, RAVINE_LINKING_ROWS, true);
    for (int b = rank; b < dense->block_count; b += ranks) {
        bool is_new = b == rank || !dense->features.scenarios;
        if (is_new)
            ravine_add_block(model, b, dense->weights[b], NULL);
        else
            ravine_add_scenario(model, b, rank, dense->weights[b], NULL);
        add_part(dense, model, b, is_new);
    }
    Features features = dense->features;
    free(dense);
    return features;
}
