/* Asks the system for its limits. */
#include "core/base/machine.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* Leaves the first line that starts with `prefix`, without its end; or an empty one. */
static void read_line(const char *path, const char *prefix, char line[PATH_MAX]) {
    FILE *file = fopen(path, "r");
    int found = 0;
    while (file && !found && fgets(line, PATH_MAX, file))
        found = strncmp(line, prefix, strlen(prefix)) == 0;
    line[found ? strcspn(line, "\n") : 0] = 0;
    if (file)
        fclose(file);
}

/* Version 2 of control groups. A limit may be set on any group above the process's own. */
static double group_limit(void) {
    char group[PATH_MAX], path[2 * PATH_MAX], line[PATH_MAX];
    double least = INFINITY;
    read_line("/proc/self/cgroup", "0::", group);
    for (char *end = group + strlen(group); end && end > group; end = strrchr(group, '/')) {
        *end = 0;
        snprintf(path, sizeof path, "/sys/fs/cgroup%s/memory.max", group + strlen("0::"));
        read_line(path, "", line);
        double limit = strtod(line, NULL);
        least = limit > 0 ? fmin(least, limit) : least;
    }
    return least;
}

static double process_limit(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY
               ? (double)limit.rlim_cur
               : INFINITY;
}

double machine_memory(void) {
    long pages = sysconf(_SC_PHYS_PAGES);
    double physical = pages > 0 ? (double)pages * (double)sysconf(_SC_PAGESIZE) : INFINITY;
    return fmin(fmin(physical, group_limit()),
                fmin(process_limit(RLIMIT_AS), process_limit(RLIMIT_DATA)));
}
