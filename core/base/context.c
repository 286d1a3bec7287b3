/* Records errors, writes log lines, and watches the deadline. */
#include "core/base/context.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

static const double PROGRESS_SECONDS = 5;

double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void context_set_message(Context *context, const char *format, ...) {
    char message[MESSAGE_SIZE] = ""; /* an argument may be the old message */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    memcpy(context->message, message, sizeof message);
}

static void emit(Context *context, int level, const char *format, va_list arguments) {
    if (!context->log)
        return;
    char line[MESSAGE_SIZE];
    vsnprintf(line, sizeof line, format, arguments);
    context->log(context->log_data, level, line);
    context->last_line_time = clock_seconds();
}

void log_warning(Context *context, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    emit(context, RAVINE_LOG_WARNING, format, arguments);
    va_end(arguments);
}

void log_info(Context *context, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    emit(context, RAVINE_LOG_INFO, format, arguments);
    va_end(arguments);
}

void log_progress(Context *context, const char *format, ...) {
    double now = clock_seconds();
    if (context->last_line_time == 0)
        context->last_line_time = now;
    if (now - context->last_line_time < PROGRESS_SECONDS)
        return;
    va_list arguments;
    va_start(arguments, format);
    emit(context, RAVINE_LOG_INFO, format, arguments);
    va_end(arguments);
}

bool context_is_overdue(const Context *context) {
    Deadline deadline = context->deadline;
    if (deadline.earliest != 0 && clock_seconds() < deadline.earliest)
        return false;
    return (deadline.requests && (atomic_load(deadline.requests) & REQUEST_STOP)) ||
           (deadline.time != 0 && clock_seconds() > deadline.time);
}
