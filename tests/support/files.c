/* Scratch folders and files. */
#include "tests/support/files.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static Path join(const char *folder, const char *name) {
    Path path;
    if (snprintf(path.text, sizeof path.text, "%s/%s", folder, name) >= (int)sizeof path.text)
        abort();
    return path;
}

Path project_path(const char *relative) {
    return join(RAVINE_SOURCE_DIR, relative);
}

Path scratch_folder(void) {
    const char *parent = getenv("TMPDIR");
    Path folder = join(parent ? parent : "/tmp", "ravine-test-XXXXXX");
    if (!mkdtemp(folder.text))
        abort();
    return folder;
}

Path scratch_path(const Path *folder, const char *name) {
    return join(folder->text, name);
}

Path scratch_write(const Path *folder, const char *name, const char *text) {
    Path path = scratch_path(folder, name);
    FILE *file = fopen(path.text, "wb");
    if (!file || fputs(text, file) < 0 || fclose(file) != 0)
        abort();
    return path;
}

void scratch_remove(const Path *folder) {
    DIR *listing = opendir(folder->text);
    if (!listing)
        return;
    for (const struct dirent *entry; (entry = readdir(listing));)
        unlink(scratch_path(folder, entry->d_name).text);
    closedir(listing);
    rmdir(folder->text);
}
