/* What the tests of the readers share: a scratch folder, and a log that keeps warnings. */
#ifndef TESTS_BLOCKS_FORMATS_READING_H
#define TESTS_BLOCKS_FORMATS_READING_H

#include "core/base/memory.h"
#include "core/base/options.h"
#include "tests/support/files.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    Context context;
    Options options;
    Path folder;
    char warnings[4096];
} Reading;

static inline void keep_warning(void *data, int level, const char *line) {
    Reading *reading = data;
    size_t used = strlen(reading->warnings);
    if (level == RAVINE_LOG_WARNING)
        snprintf(reading->warnings + used, sizeof reading->warnings - used, "%s\n", line);
}

static inline void reading_open(Reading *reading) {
    *reading = (Reading){.context = {.log = keep_warning, .log_data = reading}};
    options_init(&reading->options, &reading->context);
    reading->options.detect = CHOICE_OFF;
    reading->folder = scratch_folder();
}

static inline void expect_refusal(const Reading *reading, int code, const char *message) {
    cr_assert_eq(code, RAVINE_BAD_INPUT, "code %d in place of: %s", code, message);
    cr_assert(strstr(reading->context.message, message), "\"%s\" lacks \"%s\"",
              reading->context.message, message);
}

static inline void expect_warning(const Reading *reading, const char *message) {
    cr_assert(strstr(reading->warnings, message), "\"%s\" lacks \"%s\"", reading->warnings,
              message);
}

#endif
