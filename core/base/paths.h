/* Where a path leads: to which file or open descriptor, and whether two lead to one. */
#ifndef CORE_BASE_PATHS_H
#define CORE_BASE_PATHS_H

#include <limits.h>
#include <stdbool.h>

enum { NO_DESCRIPTOR = -1 };

typedef struct {
    char path[PATH_MAX]; /* with the links followed; the file need not exist */
    bool is_open;        /* it names what some process has open, as /dev/stderr does */
    int descriptor;      /* its number if that process is this one, or NO_DESCRIPTOR */
} Destination;

/* "-" is standard output. False, with errno set, for a loop of links or too long a name. */
bool path_follow(const char *path, Destination *destination);

/* Both accept NULL, which is no file. */
int path_descriptor(const char *path);

/* Whether writing one would spoil the other. The file need not exist yet. */
bool paths_collide(const char *first, const char *second);

#endif
