/* Follows paths to the files and descriptors behind them. */
#include "core/base/paths.h"

#include "ravine/base.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40 }; /* as in Linux */

/* A file that exists, or a name in a folder that does. */
typedef struct {
    struct stat status;
    const char *name;
} FileIdentity;

static size_t folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (size_t)(slash + 1 - path) : 0;
}

/* Returns the name that follows the folder. */
static const char *split(const char *path, char folder[PATH_MAX]) {
    size_t length = folder_length(path);
    snprintf(folder, PATH_MAX, "%.*s.", (int)length, path);
    return path + length;
}

static bool is_own_process(const char *folder) {
    char own[PATH_MAX];
    return realpath("/proc/self", own) && strncmp(folder, own, strlen(own)) == 0 &&
           folder[strlen(own)] == '/';
}

/* Every name of a descriptor ends up at /proc/PID/fd/NUMBER. That looks like a link to the open
 * file, but to replace the file would take it from whoever writes to it. */
static bool find_descriptor(Destination *destination) {
    char folder[PATH_MAX], real[PATH_MAX];
    const char *name = split(destination->path, folder);
    if (!*name || name[strspn(name, "0123456789")] || !realpath(folder, real) ||
        fnmatch("/proc/*/fd", real, 0) != 0)
        return false;
    long number = strtol(name, NULL, 10);
    destination->is_open = true;
    if (number <= INT_MAX && is_own_process(real))
        destination->descriptor = (int)number;
    return true;
}

static bool replace_from(char path[PATH_MAX], size_t start, const char *text, size_t length) {
    if (start + length >= PATH_MAX) {
        errno = ENAMETOOLONG;
        return false;
    }
    memcpy(path + start, text, length);
    path[start + length] = '\0';
    return true;
}

bool path_follow(const char *path, Destination *destination) {
    bool standard = strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
    destination->is_open = standard;
    destination->descriptor = standard ? STDOUT_FILENO : NO_DESCRIPTOR;
    char *end = destination->path, target[PATH_MAX];
    if (!replace_from(end, 0, path, strlen(path)))
        return false;
    for (int links = 0; links <= MOST_LINKS; links++) {
        if (standard || find_descriptor(destination))
            return true;
        ssize_t length = readlink(end, target, sizeof target);
        if (length <= 0)
            return true;
        if (!replace_from(end, *target == '/' ? 0 : folder_length(end), target, (size_t)length))
            return false;
    }
    errno = ELOOP;
    return false;
}

int path_descriptor(const char *path) {
    Destination destination;
    return path && path_follow(path, &destination) ? destination.descriptor : NO_DESCRIPTOR;
}

int ravine_is_stdout(const char *path) {
    return path_descriptor(path) == STDOUT_FILENO;
}

/* False for a device such as /dev/null, which any number of outputs may share. */
static bool locate(const Destination *destination, FileIdentity *place) {
    place->name = "";
    if (destination->descriptor != NO_DESCRIPTOR)
        return fstat(destination->descriptor, &place->status) == 0 &&
               S_ISREG(place->status.st_mode);
    if (stat(destination->path, &place->status) == 0)
        return S_ISREG(place->status.st_mode);
    char folder[PATH_MAX];
    place->name = split(destination->path, folder);
    return stat(folder, &place->status) == 0;
}

bool paths_collide(const char *first, const char *second) {
    Destination ends[2];
    if (!first || !second || !path_follow(first, &ends[0]) || !path_follow(second, &ends[1]))
        return false;
    /* Neither replaces a file, and standard error is a mixture anyway. */
    if (ends[0].descriptor != NO_DESCRIPTOR && ends[1].descriptor != NO_DESCRIPTOR)
        return ends[0].descriptor == ends[1].descriptor && ends[0].descriptor != STDERR_FILENO;
    FileIdentity one, other;
    return locate(&ends[0], &one) && locate(&ends[1], &other) &&
           one.status.st_dev == other.status.st_dev && one.status.st_ino == other.status.st_ino &&
           strcmp(one.name, other.name) == 0;
}
