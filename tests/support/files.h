/* Paths for tests: the project's own samples, and scratch files. */
#ifndef TESTS_SUPPORT_FILES_H
#define TESTS_SUPPORT_FILES_H

typedef struct {
    char text[1024];
} Path;

/* A path from the project's root. */
Path project_path(const char *relative);

/* A new empty folder. Aborts on failure, as do the next two. */
Path scratch_folder(void);
Path scratch_path(const Path *folder, const char *name);
Path scratch_write(const Path *folder, const char *name, const char *text);

/* Removes the folder and the files in it. */
void scratch_remove(const Path *folder);

#endif
