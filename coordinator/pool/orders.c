/* Orders from rank 0 to all ranks: a broadcast, a handler on each rank, and a gather. */
#include "coordinator/pool/balance.h"
#include "coordinator/pool/mean.h"
#include "coordinator/pool/penalties.h"
#include "coordinator/pool/pool.h"
#include "coordinator/pool/records.h"
#include "coordinator/pool/sweep.h"

static OrderHandler *const HANDLERS[] = {
    [ORDER_SWEEP] = serve_sweep,
    [ORDER_MEAN] = serve_mean,
    [ORDER_RAISE] = serve_raise,
    [ORDER_LOWER] = serve_lower,
    [ORDER_MARK] = serve_mark,
    [ORDER_ANCHOR] = serve_anchor,
    [ORDER_BLAME] = serve_blame,
    [ORDER_LIST_PENALTIES] = serve_list_penalties,
    [ORDER_SET_PENALTIES] = serve_set_penalties,
    [ORDER_BALANCE] = serve_balance,
    [ORDER_SOLUTION] = serve_solution,
};

Bytes *pool_begin_order(Pool *pool, Order order) {
    bytes_clear(&pool->order);
    bytes_put_int(&pool->order, (int)order);
    return &pool->order;
}

/* After a failure here, every rank has left. */
static int spread_order(Pool *pool, int code) {
    code = ranks_broadcast_bytes(pool->setup.ranks, code, 0, &pool->order);
    pool->dismissed = code != RAVINE_OK;
    return code;
}

static int carry_out(Pool *pool) {
    Cursor arguments = cursor_open(&pool->order);
    OrderHandler *handler = HANDLERS[cursor_int(&arguments)];
    pool->dismissed = !handler;
    if (!handler)
        return RAVINE_OK;
    bytes_clear(&pool->reply);
    int code = handler(pool, &arguments, &pool->reply);
    return ranks_gather(pool->setup.ranks, code, &pool->reply, &pool->replies);
}

int pool_give_order(Pool *pool, Cursor *replies) {
    TRY(spread_order(pool, RAVINE_OK));
    TRY(carry_out(pool));
    if (replies)
        *replies = cursor_open(&pool->replies);
    return RAVINE_OK;
}

int pool_serve(Pool *pool) {
    while (!pool->dismissed) {
        TRY(spread_order(pool, RAVINE_OK));
        (void)carry_out(pool); /* a failure comes back with the dismissal */
    }
    return RAVINE_OK;
}

int pool_dismiss(Pool *pool, int code) {
    if (pool->dismissed)
        return code;
    pool_begin_order(pool, ORDER_LEAVE);
    return spread_order(pool, code);
}
