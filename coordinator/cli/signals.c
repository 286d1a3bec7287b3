/* The thread that waits for signals. */
#include "coordinator/cli/signals.h"

#include "ravine/mpi.h"

#include <stdio.h>
#include <time.h>

/* Tools such as timeout(1) send a signal twice at once, which is not a user insisting. */
static const double REPEAT_SECONDS = 0.5;

static sigset_t signal_set(bool requests, bool terminations) {
    sigset_t set;
    sigemptyset(&set);
    if (requests) {
        sigaddset(&set, SIGUSR1);
        sigaddset(&set, SIGUSR2);
    }
    if (terminations) {
        sigaddset(&set, SIGINT);
        sigaddset(&set, SIGTERM);
    }
    return set;
}

static void hold_signals(void) {
    sigset_t all = signal_set(true, true);
    sigprocmask(SIG_BLOCK, &all, NULL);
}

/* Runs before any library starts a thread, so that every thread inherits the mask. */
__attribute__((used, section(".preinit_array"))) static void (*const HOLD)(void) = hold_signals;

void signals_release(void) {
    sigset_t terminations = signal_set(false, true);
    pthread_sigmask(SIG_UNBLOCK, &terminations, NULL);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void interrupt(double *first_time) {
    if (*first_time == 0) {
        *first_time = now();
        fputs("Stopping; a second Ctrl-C ends the run without a result\n", stderr);
    } else if (now() - *first_time > REPEAT_SECONDS) {
        signals_release();
        raise(SIGINT);
    }
}

static void *watch(void *data) {
    Watcher *watcher = data;
    double first_interrupt = 0;
    for (int received; sigwait(&watcher->signals, &received) == 0 && !watcher->finished;) {
        if (received == SIGUSR1)
            ravine_request_checkpoint(watcher->solver);
        else
            ravine_request_stop(watcher->solver);
        if (received == SIGINT)
            interrupt(&first_interrupt);
    }
    return NULL;
}

void watcher_start(Watcher *watcher, ravine_solver *solver) {
    *watcher = (Watcher){.solver = solver, .signals = signal_set(true, !ravine_launched())};
    watcher->running = pthread_create(&watcher->thread, NULL, watch, watcher) == 0;
    if (watcher->running)
        return;
    signals_release();
    fputs("warning: cannot start a thread, so signals will not save this run\n", stderr);
}

void watcher_stop(Watcher *watcher) {
    if (!watcher->running)
        return;
    watcher->finished = true;
    pthread_kill(watcher->thread, SIGUSR1);
    pthread_join(watcher->thread, NULL);
}
