/* Rank 0's part of a sweep: it sums the ranks' pieces into one cut for each group. */
#include "coordinator/worker/sweep.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

/* Where a piece stands in the replies. */
typedef struct {
    int group;
    Cursor cursor;
} PieceAt;

typedef struct {
    PieceAt *items;
    int count, capacity;
} Pieces;

void totals_add(SweepTotals *sum, const SweepTotals *part) {
    sum->cost += part->cost;
    sum->penalty_term += part->penalty_term;
    sum->excess += part->excess;
    sum->debt += part->debt;
    sum->miss = larger(sum->miss, part->miss);
    sum->violation = larger(sum->violation, part->violation);
    sum->weight += part->weight;
    sum->retreat = smaller(sum->retreat, part->retreat);
    sum->largest_penalty = larger(sum->largest_penalty, part->largest_penalty);
    sum->work += part->work;
    sum->solves += part->solves;
    sum->raises += part->raises;
    sum->violated += part->violated;
    sum->failed += part->failed;
    sum->empty += part->empty;
    sum->unbounded += part->unbounded;
    sum->requests |= part->requests;
    sum->cut_short |= part->cut_short;
    sum->overdue |= part->overdue;
}

static int locate_pieces(Worker *worker, Cursor *replies, Pieces *places, SweepTotals *totals) {
    for (int rank = 0; rank < worker->task.ranks->count;) {
        Cursor start = *replies;
        GroupCut piece;
        cursor_get(replies, &piece, sizeof piece);
        if (piece.group < 0) {
            SweepTotals part;
            cursor_get(replies, &part, sizeof part);
            totals_add(totals, &part);
            worker->loads[rank++] = part.work;
            continue;
        }
        cursor_skip(replies, (size_t)piece.count * (sizeof(int) + sizeof(double)));
        TRY(RESERVE(worker->task.context, places->items, places->capacity,
                    (ptrdiff_t)places->count + 1));
        places->items[places->count++] = (PieceAt){piece.group, start};
    }
    return RAVINE_OK;
}

static int by_group_then_rank(const void *left, const void *right) {
    const PieceAt *a = left, *b = right;
    if (a->group != b->group)
        return a->group < b->group ? -1 : 1;
    return (a->cursor.left < b->cursor.left) - (a->cursor.left > b->cursor.left);
}

static void add_piece(Worker *worker, Cursor cursor, double factor, GroupCut *sum) {
    GroupCut piece;
    cursor_get(&cursor, &piece, sizeof piece);
    Cursor slopes = cursor;
    cursor_skip(&slopes, (size_t)piece.count * sizeof(int));
    sum->constant += factor * piece.constant;
    sum->value += factor * piece.value;
    sum->multiplier = larger(sum->multiplier, piece.multiplier);
    for (int k = 0; k < piece.count; k++)
        worker_add_slope(worker, sum, cursor_int(&cursor), factor * cursor_double(&slopes));
}

/* Passes the sum on in ascending order, and leaves the worker's vectors clean. The point has been
 * sent, so its vector can hold the slopes. */
static int deliver(Worker *worker, GroupCut *sum, CutSink *sink, void *data) {
    int count = 0;
    for (int j = 0; j < worker->dimension && sum->count > 0; j++) {
        if (!worker->is_touched[j])
            continue;
        sum->count--;
        worker->touched[count] = j;
        worker->x[count] = worker->slope[j];
        count += worker->slope[j] != 0;
        worker->slope[j] = 0;
        worker->is_touched[j] = false;
    }
    sum->count = count;
    return sink(data, sum, worker->touched, worker->x);
}

static int deliver_groups(Worker *worker, Pieces *places, double factor, CutSink *sink,
                          void *data) {
    if (places->count > 0)
        qsort(places->items, (size_t)places->count, sizeof(PieceAt), by_group_then_rank);
    for (int i = 0; i < places->count;) {
        GroupCut sum = {.group = places->items[i].group};
        for (; i < places->count && places->items[i].group == sum.group; i++)
            add_piece(worker, places->items[i].cursor, factor, &sum);
        TRY(deliver(worker, &sum, sink, data));
    }
    return RAVINE_OK;
}

int worker_sweep(Worker *worker, const SweepRequest *request, const double *z, CutSink *sink,
                 void *data, SweepTotals *totals) {
    Bytes *order = worker_begin_order(worker, ORDER_SWEEP);
    bytes_put(order, request, sizeof *request);
    BYTES_PUT_ARRAY(order, z, z ? worker->dimension : 0);
    Cursor replies;
    TRY(worker_give_order(worker, &replies));
    *totals = (SweepTotals){.retreat = 1};
    Pieces places = {0};
    int code = locate_pieces(worker, &replies, &places, totals);
    Deadline *deadline = &worker->task.context->deadline;
    atomic_fetch_or(deadline->requests, totals->requests);
    if (totals->overdue && !(totals->requests & REQUEST_STOP)) /* by another rank's clock */
        deadline->time = smaller(deadline->time, clock_seconds());
    double factor = 1 / worker_value_unit(worker, request->goal);
    if (request->sample > 0 && totals->weight > 0)
        factor *= worker->total_weight / totals->weight;
    totals->cost *= factor;
    totals->penalty_term *= factor;
    totals->excess *= factor;
    totals->debt *= factor;
    /* A sweep that was cut short may have left out some blocks of any group. */
    if (code == RAVINE_OK && !totals->cut_short && sink)
        code = deliver_groups(worker, &places, factor, sink, data);
    free(places.items);
    return code;
}
