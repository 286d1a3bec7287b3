/* Rank 0's part of a sweep: it sums the ranks' pieces into one cut for each group. */
#include "coordinator/pool/sweep.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

/* Where a piece stands in the replies. */
typedef struct {
    int group;
    Cursor cursor;
} Place;

typedef struct {
    Place *items;
    int count, capacity;
} Places;

void tally_add(Tally *sum, const Tally *part) {
    sum->cost += part->cost;
    sum->paid += part->paid;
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
}

static int locate_pieces(Pool *pool, Cursor *replies, Places *places, Tally *tally) {
    for (int rank = 0; rank < pool->setup.ranks->count;) {
        Cursor start = *replies;
        Piece piece;
        cursor_get(replies, &piece, sizeof piece);
        if (piece.group < 0) {
            Tally part;
            cursor_get(replies, &part, sizeof part);
            tally_add(tally, &part);
            pool->loads[rank++] = part.work;
            continue;
        }
        cursor_skip(replies, (size_t)piece.count * (sizeof(int) + sizeof(double)));
        TRY(RESERVE(pool->setup.context, places->items, places->capacity,
                    (ptrdiff_t)places->count + 1));
        places->items[places->count++] = (Place){piece.group, start};
    }
    return RAVINE_OK;
}

static int by_group_then_rank(const void *left, const void *right) {
    const Place *a = left, *b = right;
    if (a->group != b->group)
        return a->group < b->group ? -1 : 1;
    return (a->cursor.left < b->cursor.left) - (a->cursor.left > b->cursor.left);
}

static void add_piece(Pool *pool, Cursor cursor, double factor, Piece *sum) {
    Piece piece;
    cursor_get(&cursor, &piece, sizeof piece);
    Cursor slopes = cursor;
    cursor_skip(&slopes, (size_t)piece.count * sizeof(int));
    sum->constant += factor * piece.constant;
    sum->value += factor * piece.value;
    sum->multiplier = larger(sum->multiplier, piece.multiplier);
    for (int k = 0; k < piece.count; k++)
        pool_add_slope(pool, sum, cursor_int(&cursor), factor * cursor_double(&slopes));
}

/* Passes the sum on in ascending order, and leaves the pool's vectors clean. The point has been
 * sent, so its vector can hold the slopes. */
static int deliver(Pool *pool, Piece *sum, CutSink *sink, void *data) {
    int count = 0;
    for (int j = 0; j < pool->dimension && sum->count > 0; j++) {
        if (!pool->is_touched[j])
            continue;
        sum->count--;
        pool->touched[count] = j;
        pool->x[count] = pool->slope[j];
        count += pool->slope[j] != 0;
        pool->slope[j] = 0;
        pool->is_touched[j] = false;
    }
    sum->count = count;
    return sink(data, sum, pool->touched, pool->x);
}

static int deliver_groups(Pool *pool, Places *places, double factor, CutSink *sink, void *data) {
    if (places->count > 0)
        qsort(places->items, (size_t)places->count, sizeof(Place), by_group_then_rank);
    for (int i = 0; i < places->count;) {
        Piece sum = {.group = places->items[i].group};
        for (; i < places->count && places->items[i].group == sum.group; i++)
            add_piece(pool, places->items[i].cursor, factor, &sum);
        TRY(deliver(pool, &sum, sink, data));
    }
    return RAVINE_OK;
}

int pool_sweep(Pool *pool, const SweepRequest *request, const double *z, CutSink *sink, void *data,
               Tally *tally) {
    Bytes *order = pool_begin_order(pool, ORDER_SWEEP);
    bytes_put(order, request, sizeof *request);
    BYTES_PUT_ARRAY(order, z, pool->dimension);
    Cursor replies;
    TRY(pool_give_order(pool, &replies));
    *tally = (Tally){.retreat = 1};
    Places places = {0};
    int code = locate_pieces(pool, &replies, &places, tally);
    double factor = 1 / pool_value_unit(pool, request->goal);
    if (request->sample > 0 && tally->weight > 0)
        factor *= pool->total_weight / tally->weight;
    tally->cost *= factor;
    tally->paid *= factor;
    tally->excess *= factor;
    tally->debt *= factor;
    /* A sweep that was cut short may have left out some blocks of any group. */
    if (code == RAVINE_OK && !tally->cut_short && sink)
        code = deliver_groups(pool, &places, factor, sink, data);
    free(places.items);
    return code;
}
