/* Lets the command run under `ulimit -v` or `ulimit -d`. */
#ifndef COORDINATOR_CLI_MEMORY_LIMIT_H
#define COORDINATOR_CLI_MEMORY_LIMIT_H

#include <stdbool.h>

bool memory_is_limited(void);

#endif
