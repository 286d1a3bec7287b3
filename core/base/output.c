/* Opens a temporary file beside its target, and renames it when it is whole. */
#include "core/base/output.h"

#include "core/base/memory.h"
#include "core/base/paths.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SUFFIX_SIZE = 48, NAME_ATTEMPTS = 100 };

/* A device or a pipe, which a rename would destroy. */
static bool is_stream(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

static FILE *create_temporary(const char *path, char *temporary, size_t size) {
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (!*path || (exists && S_ISDIR(status.st_mode))) {
        errno = *path ? EISDIR : ENOENT;
        return NULL;
    }
    for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        snprintf(temporary, size, "%s.%ld-%d.part", path, (long)getpid(), attempt);
        FILE *file = fopen(temporary, "wbx");
        if (file && exists)
            fchmod(fileno(file), status.st_mode & 0777);
        if (file || errno != EEXIST)
            return file;
    }
    return NULL;
}

/* A copy shares the descriptor's position, so what others write there is kept. */
static FILE *open_descriptor(int descriptor) {
    if (descriptor == STDOUT_FILENO)
        return stdout;
    int copy = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
    FILE *file = copy < 0 ? NULL : fdopen(copy, "wb");
    if (!file && copy >= 0) {
        int cause = errno == EINVAL ? EBADF : errno; /* it is open for reading */
        close(copy);
        errno = cause;
    }
    if (file && descriptor == STDERR_FILENO)
        setvbuf(file, NULL, _IOLBF, 0); /* a warning must not land inside a line */
    return file;
}

/* Returns NULL, with errno set, if it fails. */
static FILE *open_destination(const char *path, Output *output) {
    Destination destination;
    if (!path_follow(path, &destination))
        return NULL;
    bool direct = destination.is_open || is_stream(path);
    size_t size = strlen(destination.path) + SUFFIX_SIZE;
    output->path = strdup(direct ? path : destination.path);
    if (!output->path || (!direct && !(output->temporary = NEW(char, (ptrdiff_t)size)))) {
        errno = ENOMEM;
        return NULL;
    }
    if (destination.descriptor != NO_DESCRIPTOR)
        return open_descriptor(destination.descriptor);
    if (direct)
        return fopen(path, is_stream(path) ? "wb" : "ab");
    return create_temporary(output->path, output->temporary, size);
}

static void release(Output *output) {
    free(output->path);
    free(output->temporary);
    *output = (Output){0};
}

int output_open(Context *context, const char *path, Output *output) {
    *output = (Output){0};
    output->file = open_destination(path, output);
    if (output->file)
        return RAVINE_OK;
    int cause = errno;
    release(output);
    if (cause == ENOMEM)
        return FAIL_MEMORY(context);
    return FAIL(context, RAVINE_BAD_INPUT, "%s: cannot write: %s", path, strerror(cause));
}

int output_commit(Context *context, Output *output) {
    bool written = fflush(output->file) == 0 && !ferror(output->file);
    if (written && output->durable && output->temporary)
        written = fsync(fileno(output->file)) == 0;
    if (output->file != stdout && fclose(output->file) != 0)
        written = false;
    if (written && output->temporary)
        written = rename(output->temporary, output->path) == 0;
    int code = RAVINE_OK;
    if (!written) {
        code = FAIL(context, RAVINE_SYSTEM_ERROR, "%s: cannot write: %s", output->path,
                    strerror(errno));
        if (output->temporary)
            unlink(output->temporary);
    }
    release(output);
    return code;
}

void output_discard(Output *output) {
    if (output->file && output->file != stdout)
        fclose(output->file);
    if (output->temporary)
        unlink(output->temporary);
    release(output);
}

int output_finish(Context *context, Output *output, int code) {
    if (code == RAVINE_OK)
        return output_commit(context, output);
    output_discard(output);
    return code;
}

int output_probe(Context *context, const char *path) {
    if (is_stream(path) && path_descriptor(path) == NO_DESCRIPTOR)
        return RAVINE_OK; /* opening and closing a pipe would end its reader */
    Output output;
    TRY(output_open(context, path, &output));
    output_discard(&output);
    return RAVINE_OK;
}

void output_csv_text(FILE *file, const char *text) {
    /* A leading apostrophe is escaped as well, so that a reader can always drop one. */
    bool escaped = *text && strchr("=+-@\t\r'", *text);
    bool quoted = escaped || strpbrk(text, ",;\"\r\n ");
    fputs(escaped ? "\"'" : quoted ? "\"" : "", file);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', file);
        fputc(*text, file);
    }
    if (quoted)
        fputc('"', file);
}
