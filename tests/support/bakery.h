/* A model small enough to solve on paper, with names that are awkward to write:
 *     minimise x + sum_i w_i (-3 y_i),  0 <= x <= 10,  x <= 8,  y_i <= x,  d_i / 2 <= y_i <= d_i,
 * with w = (1/4, 3/4) and d = (2, 6). Its optimum is -9, at x = 6 and y = (2, 6). */
#ifndef TESTS_SUPPORT_BAKERY_H
#define TESTS_SUPPORT_BAKERY_H

#include "ravine/ravine.h"
#include "tests/support/files.h"

#include <stdbool.h>

enum { BAKERY_CAPACITY, BAKERY_DEMAND, BAKERY_TEXT_SIZE = 4096 };

/* With `maximize`, the costs are negated. */
ravine_solver *bakery_create(bool maximize);

typedef struct {
    char text[BAKERY_TEXT_SIZE];
} Page;

/* Both abort on failure: for a file that is too long, or a text that lacks `old`. */
Page page_read(const char *path);
Page page_replace(const char *text, const char *old, const char *replacement);

#endif
