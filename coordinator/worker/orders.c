/* Orders from rank 0 to all ranks: a broadcast, a handler on each rank, and a gather. */
#include "coordinator/worker/balance.h"
#include "coordinator/worker/mean.h"
#include "coordinator/worker/penalties.h"
#include "coordinator/worker/records.h"
#include "coordinator/worker/sweep.h"
#include "coordinator/worker/worker.h"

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

Bytes *worker_begin_order(Worker *worker, Order order) {
    bytes_clear(&worker->order);
    bytes_put_int(&worker->order, (int)order);
    return &worker->order;
}

/* After a failure here, every rank has left. */
static int spread_order(Worker *worker, int code) {
    code = ranks_broadcast_bytes(worker->task.ranks, code, 0, &worker->order);
    worker->dismissed = code != RAVINE_OK;
    return code;
}

static int carry_out(Worker *worker) {
    Cursor arguments = cursor_open(&worker->order);
    OrderHandler *handler = HANDLERS[cursor_int(&arguments)];
    worker->dismissed = !handler;
    if (!handler)
        return RAVINE_OK;
    bytes_clear(&worker->reply);
    int code = handler(worker, &arguments, &worker->reply);
    return ranks_gather(worker->task.ranks, code, &worker->reply, &worker->replies);
}

int worker_give_order(Worker *worker, Cursor *replies) {
    TRY(spread_order(worker, RAVINE_OK));
    TRY(carry_out(worker));
    if (replies)
        *replies = cursor_open(&worker->replies);
    return RAVINE_OK;
}

int worker_serve(Worker *worker) {
    while (!worker->dismissed) {
        TRY(spread_order(worker, RAVINE_OK));
        (void)carry_out(worker); /* a failure comes back with the dismissal */
    }
    return RAVINE_OK;
}

int worker_dismiss(Worker *worker, int code) {
    if (worker->dismissed)
        return code;
    worker_begin_order(worker, ORDER_LEAVE);
    return spread_order(worker, code);
}
