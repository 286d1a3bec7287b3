/* Answers a query of a linear block with the simplex method on its penalised program. */
#include "blocks/kinds/linear.h"

#include "blocks/kinds/linear_memory.h"
#include "blocks/treatments/penalised.h"
#include "core/base/adaptive_choice.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"
#include "core/simplex/simplex.h"

#include <math.h>
#include <stdlib.h>

/* An unrefined answer stands if its cut comes within this share of its value's terms, its point
 * misses by at most this much, and its duals are this much better than a proof needs. */
#define QUICK_GAP 1e-10
#define QUICK_MISS (4 * NOISE_TOLERANCE)
#define QUICK_DUAL_TOLERANCE (1e-2 * DUAL_TOLERANCE)

/* An anchor's margin is sought among these multiples of the last one, in natural units of x. */
#define MARGIN_STEP 4
#define LARGEST_MARGIN 1.0
#define SMALLEST_MARGIN 1e-7

/* An engine with fewer blocks would not repay an explicit inverse and its memory. */
enum { FEWEST_BLOCKS_TO_INVERT = 16 };

enum { TINY_VARIABLES = 64 };

/* Each try is slower and more careful than the last. */
typedef enum { TRY_QUICK, TRY_REFINED, TRY_COLD, TRIES } Try;

typedef struct {
    Context *context;
    Penalised penalised;
    Simplex *simplex;
    int variables;
    unsigned char *basis;
    double *slacks;
    double margin;          /* of the last anchor */
    int point, solves;      /* the last query's point, and how many blocks were solved there */
    AdaptiveChoice borrows; /* whether a block starts from the last block's basis and not its own */
    AdaptiveChoice inverts; /* whether the kernel uses an explicit inverse */
    bool inverted;          /* whether it did in the last solve */
} Linear;

static void linear_close(void *engine) {
    Linear *linear = engine;
    if (!linear)
        return;
    simplex_destroy(linear->simplex);
    penalised_free(&linear->penalised);
    free(linear);
}

/* What the simplex method lets pass is `share` of what is noise to the judge of the point. */
static void set_sizes(const Penalised *penalised, Simplex *simplex, double share) {
    const double *column_one = penalised->model_one + penalised->shape->linked;
    const double *row_one = penalised->model_one + penalised->block.matrix.columns;
    int columns = penalised->program.matrix.columns;
    for (int j = 0; j < penalised->own; j++)
        simplex_set_size(simplex, j, share * miss_floor(1, column_one[j]));
    for (int i = 0; i < penalised->block.matrix.rows; i++)
        simplex_set_size(simplex, columns + i, share * miss_floor(1, row_one[i]));
    for (const SoftRow *soft = penalised->soft; soft < penalised->soft + penalised->soft_count;
         soft++) {
        double size = share * miss_floor(1, row_one[soft->row]);
        simplex_set_size(simplex, columns + soft->twin, size);
        for (int side = BELOW; side < SIDES; side++)
            if (soft->elastic[side] >= 0)
                simplex_set_size(simplex, soft->elastic[side], size / soft->norm);
    }
}

static int build(Linear *linear, const Setting *setting, const Shape *shape) {
    Penalised *penalised = &linear->penalised;
    TRY(penalised_create(setting, shape, setting->options->treatment, penalised));
    linear->variables = penalised->program.matrix.rows + penalised->program.matrix.columns;
    linear->basis =
        ARENA_NEW(&penalised->arena, unsigned char, linear_basis_room(linear->variables));
    linear->slacks = ARENA_NEW(&penalised->arena, double, (ptrdiff_t)SIDES * penalised->soft_count);
    TRY(arena_check(setting->context, &penalised->arena));
    TRY(simplex_create(setting->context, &penalised->program, &linear->simplex));
    set_sizes(penalised, linear->simplex, 1);
    return RAVINE_OK;
}

static int linear_open(const Setting *setting, const Shape *shape, void **engine) {
    Linear *linear = *engine = NEW(Linear, 1);
    if (!linear)
        return FAIL_MEMORY(setting->context);
    *linear = (Linear){.context = setting->context, .margin = LARGEST_MARGIN};
    int code = build(linear, setting, shape);
    if (code != RAVINE_OK) {
        linear_close(linear);
        *engine = NULL;
    }
    return code;
}

static void send_changes(Linear *linear) {
    Penalised *penalised = &linear->penalised;
    const Program *program = &penalised->program;
    for (int c = 0; c < penalised->change_count; c++) {
        SlotKind kind = penalised->changes[c].kind;
        int at = penalised->changes[c].position;
        if (kind == SLOT_ROW_LOWER)
            simplex_set_row_bounds(linear->simplex, at, program->row_lower[at],
                                   program->row_upper[at]);
        else if (kind == SLOT_COST)
            simplex_set_cost(linear->simplex, at, program->cost[at]);
        else if (kind == SLOT_LOWER)
            simplex_set_bounds(linear->simplex, at, program->lower[at], program->upper[at]);
        else
            simplex_set_entry(linear->simplex, at, program->matrix.value[at]);
    }
    penalised_forget_changes(penalised);
}

/* Whether an optimal basis gives a true cut and a point that is close enough. */
static bool read_optimum(Linear *linear, Try try, Answer *answer) {
    Penalised *penalised = &linear->penalised;
    double miss = penalised_read_point(penalised, simplex_primal(linear->simplex), answer);
    if (!(miss <= (try == TRY_QUICK ? QUICK_MISS : FEASIBILITY_TOLERANCE)) ||
        !penalised_read_cut(penalised, simplex_dual(linear->simplex), penalised->block.cost,
                            penalised->block.constant, answer))
        return false;
    double rise = vector_dot(penalised->shape->linked, answer->slope, answer->primal);
    double gap = answer->cost + penalised->penalty * answer->excess - answer->constant - rise;
    return try != TRY_QUICK || (fabs(gap) <= QUICK_GAP * (fabs(answer->cost) + fabs(rise) + 1) &&
                                answer->multiplier <= (1 + DUAL_TOLERANCE) * penalised->penalty);
}

/* Solves once, and sets the answer's status if the result passes its check. */
static int try_once(Linear *linear, Try try, Answer *answer) {
    Simplex *simplex = linear->simplex;
    LpStatus status;
    if (try == TRY_COLD)
        simplex_reset_basis(simplex);
    TRY(try == TRY_QUICK ? simplex_solve_unchecked(simplex, &status)
                         : simplex_solve(simplex, &status));
    answer->work += simplex_work(simplex) + 2.0 * linear->variables;
    linear->penalised.dual_tolerance = try == TRY_QUICK ? QUICK_DUAL_TOLERANCE : DUAL_TOLERANCE;
    if (status == LP_OPTIMAL && read_optimum(linear, try, answer))
        answer->status = ANSWER_SOLVED;
    else if (status == LP_INFEASIBLE &&
             penalised_proves_empty(&linear->penalised, simplex_dual(simplex), answer))
        answer->status = ANSWER_EMPTY;
    else if (status == LP_UNBOUNDED)
        penalised_read_ray(&linear->penalised, simplex_ray(simplex), answer);
    return RAVINE_OK;
}

static int try_each(Linear *linear, Answer *answer) {
    answer->status = ANSWER_FAILED;
    for (int try = TRY_QUICK; try < TRIES && answer->status == ANSWER_FAILED; try++) {
        TRY(try_once(linear, try, answer));
        if (answer->status == ANSWER_FAILED && context_is_overdue(linear->context))
            break;
    }
    return RAVINE_OK;
}

/* A miss that is noise can still move the value, where a cost is huge beside the others. */
static int remove_costly_misses(Linear *linear, Answer *answer) {
    answer->status = ANSWER_FAILED;
    set_sizes(&linear->penalised, linear->simplex, LEAST_SHARE / NOISE_TOLERANCE);
    int code = try_once(linear, TRY_REFINED, answer);
    set_sizes(&linear->penalised, linear->simplex, 1);
    return code != RAVINE_OK || answer->status == ANSWER_SOLVED ? code : try_each(linear, answer);
}

static int solve_loaded(Linear *linear, const Query *query, Answer *answer) {
    *answer = (Answer){0};
    penalised_load_penalty(&linear->penalised, query->penalty);
    send_changes(linear);
    TRY(try_each(linear, answer));
    if (answer->status == ANSWER_SOLVED && query->goal == GOAL_COST &&
        answer->debt > larger(query->accuracy, QUICK_GAP * (fabs(answer->cost) + 1)))
        TRY(remove_costly_misses(linear, answer));
    if (answer->status != ANSWER_SOLVED)
        answer->constant = -INFINITY;
    return RAVINE_OK;
}

static void count_query(Linear *linear, const Query *query) {
    if (query->point != linear->point) {
        adaptive_restart(&linear->borrows, linear->solves);
        adaptive_restart(&linear->inverts, 0);
        linear->solves = 0;
    }
    linear->point = query->point;
    linear->solves++;
}

/* One trial runs at a time. The solve that builds an inverse says nothing of the later ones. */
static void record_work(Linear *linear, bool has_basis, double work) {
    bool inverts = adaptive_way(&linear->inverts), switched = inverts != linear->inverted;
    linear->inverted = inverts;
    if (switched)
        return;
    if (!linear->inverts.on_trial && has_basis)
        adaptive_record(&linear->borrows, work);
    if ((!linear->borrows.on_trial || !has_basis) && linear->solves > FEWEST_BLOCKS_TO_INVERT)
        adaptive_record(&linear->inverts, work);
}

static int linear_solve(void *engine, const Block *block, void **kept, const Query *query,
                        Answer *answer) {
    Linear *linear = engine;
    Penalised *penalised = &linear->penalised;
    const LinearMemory *memory = *kept;
    const double *slacks = linear_memory_slacks(memory, SIDES * penalised->soft_count);
    bool has_basis = memory && memory->variables == linear->variables;
    count_query(linear, query);
    penalised_load_block(penalised, block, query->goal);
    penalised_load_point(penalised, query, slacks);
    if (has_basis && !adaptive_way(&linear->borrows)) {
        send_changes(linear);
        linear_memory_basis(memory, linear->basis);
        simplex_set_basis(linear->simplex, linear->basis);
    }
    TRY(simplex_use_inverse(linear->simplex, adaptive_way(&linear->inverts)));
    TRY(solve_loaded(linear, query, answer));
    record_work(linear, has_basis, answer->work);
    if (answer->status != ANSWER_SOLVED)
        return RAVINE_OK;
    answer->retreat = slacks ? penalised_feasible_share(penalised, slacks) : 0;
    /* A tiny block that the last block's basis fits may well go on without one of its own. */
    if (!has_basis && linear->variables <= TINY_VARIABLES && simplex_pivots(linear->simplex) == 0)
        return RAVINE_OK;
    simplex_get_basis(linear->simplex, linear->basis);
    return linear_memory_keep_basis(linear->context, kept, linear->variables, linear->basis);
}

/* Tries smaller and smaller margins until the block is feasible with at least half of one. */
static int linear_anchor(void *engine, const Block *block, void **kept, const double *x0,
                         double *slack, int *flat_rows) {
    Linear *linear = engine;
    Penalised *penalised = &linear->penalised;
    Query query = {.goal = GOAL_FEASIBILITY, .x = x0};
    query.margin = smaller(MARGIN_STEP * linear->margin, LARGEST_MARGIN);
    penalised_load_block(penalised, block, query.goal);
    penalised->has_point = false;
    for (*slack = 0; *slack == 0 && query.margin >= SMALLEST_MARGIN; query.margin /= MARGIN_STEP) {
        Answer answer;
        penalised_load_point(penalised, &query, NULL);
        TRY(solve_loaded(linear, &query, &answer));
        if (answer.status != ANSWER_SOLVED)
            break;
        if (answer.miss > NOISE_TOLERANCE || answer.excess > query.margin / 2)
            continue;
        *slack = larger(0, penalised_slacks(penalised, linear->slacks, flat_rows));
        linear->margin = query.margin;
    }
    penalised->has_point = false;
    if (*slack == 0)
        *flat_rows = penalised->soft_count;
    return linear_memory_keep_slacks(linear->context, kept, SIDES * penalised->soft_count,
                                     *slack > 0 ? linear->slacks : NULL);
}

/* The least cost within the bounds of x and y. */
static double linear_floor(void *engine, const Block *block, const double *lower,
                           const double *upper) {
    Penalised *penalised = &((Linear *)engine)->penalised;
    const Program *program = &penalised->block;
    penalised_load_block(penalised, block, GOAL_COST);
    double least = program->constant;
    for (int j = 0; j < program->matrix.columns && least > -INFINITY; j++) {
        bool linked = j < block->shape->linked;
        if (program->cost[j] > 0)
            least += program->cost[j] * (linked ? lower : program->lower)[j];
        else if (program->cost[j] < 0)
            least += program->cost[j] * (linked ? upper : program->upper)[j];
    }
    return least;
}

static void linear_pack(void *engine, const void *memory, Bytes *bytes) {
    (void)engine;
    linear_memory_pack(memory, bytes);
}

static int linear_unpack(void *engine, Cursor *cursor, void **memory) {
    return linear_memory_unpack(((Linear *)engine)->context, cursor, memory);
}

const Kind *linear_kind(void) {
    static const Kind kind = {.name = "linear",
                              .polyhedral = true,
                              .shares_bases = true,
                              .open = linear_open,
                              .close = linear_close,
                              .solve = linear_solve,
                              .forget = linear_memory_free,
                              .anchor = linear_anchor,
                              .floor = linear_floor,
                              .pack = linear_pack,
                              .unpack = linear_unpack};
    return &kind;
}
