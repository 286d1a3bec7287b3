/* The last error, the log and the deadline of one handle. Whatever can fail takes a Context and
 * returns a code. */
#ifndef CORE_BASE_CONTEXT_H
#define CORE_BASE_CONTEXT_H

#include "ravine/base.h"

#include <stdatomic.h>
#include <stdbool.h>

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

enum { MESSAGE_SIZE = 1024 };

enum { REQUEST_CHECKPOINT = 1, REQUEST_STOP = 2 };

/* When long work should end. All zeros is never. */
typedef struct {
    double time;          /* on clock_seconds(), or 0 */
    atomic_int *requests; /* REQUEST_* bits, or NULL */
    double earliest;      /* neither counts before this time */
} Deadline;

/* The code of work that has nothing to show once it is overdue. No public function returns it. */
enum { CODE_OVERDUE = 100 };

/* All zeros is a valid context that logs nothing. */
typedef struct {
    char message[MESSAGE_SIZE];
    ravine_log_function *log;
    void (*note_input)(void *log_data, const char *path);
    void *log_data;
    double last_line_time;
    Deadline deadline;
} Context;

/* Returns from the caller unless `call` gives RAVINE_OK. */
#define TRY(call)               \
    do {                        \
        int tried = (call);     \
        if (tried != RAVINE_OK) \
            return tried;       \
    } while (0)

/* Stores the cause and has the value `code`: return FAIL(context, RAVINE_BAD_INPUT, "...", ...). */
#define FAIL(context, code, ...) (context_set_message(context, __VA_ARGS__), (code))
#define FAIL_MEMORY(context) FAIL(context, RAVINE_NO_MEMORY, "out of memory")

void context_set_message(Context *context, const char *format, ...) PRINTF_LIKE(2);
void log_warning(Context *context, const char *format, ...) PRINTF_LIKE(2);
void log_info(Context *context, const char *format, ...) PRINTF_LIKE(2);

/* Logs only if the log has been silent for a few seconds. Reads the clock at each call. */
void log_progress(Context *context, const char *format, ...) PRINTF_LIKE(2);

/* A reader calls this for each file that it opens, so that no output will replace one. */
static inline void context_note_input(const Context *context, const char *path) {
    if (context->note_input)
        context->note_input(context->log_data, path);
}

/* Whether the time is up or a stop was requested. */
bool context_is_overdue(const Context *context);

static inline int context_heed_deadline(Context *context) {
    return context_is_overdue(context) ? FAIL(context, CODE_OVERDUE, "stopped") : RAVINE_OK;
}

/* Seconds on a monotonic clock. */
double clock_seconds(void);

#endif
