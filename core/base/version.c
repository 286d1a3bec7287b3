/* The library's version, for callers. */
#include "ravine/base.h"

const char *ravine_version(void) {
    return RAVINE_VERSION;
}
