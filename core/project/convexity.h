/* The test that a Hessian is positive semidefinite. */
#ifndef CORE_PROJECT_CONVEXITY_H
#define CORE_PROJECT_CONVEXITY_H

#include "core/linalg/program.h"

/* Bad input if the program's Hessian is not symmetric, or not convex beyond rounding. The message
 * starts with `name`, which says which matrix it is, and names a column. CODE_OVERDUE if the
 * context's deadline leaves it undecided. */
int hessian_check_convex(Context *context, const Program *program, const char *name);

#endif
