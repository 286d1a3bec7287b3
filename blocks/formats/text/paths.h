/* File endings and companion files. Endings have no dot, come in lists that end with NULL, and
 * match in any case. A packer's ending may follow, and after a model's ending so may ".txt". */
#ifndef BLOCKS_FORMATS_TEXT_PATHS_H
#define BLOCKS_FORMATS_TEXT_PATHS_H

#include "core/base/names.h"

bool path_has_ending(const char *path, const char *const *endings);
bool path_is_folder(const char *path);

/* "-", which stands for standard input. */
bool path_is_stdin(const char *path);

/* Whether reading uses the text up, as it does that of standard input, a pipe or a terminal. */
bool path_is_pipe(const char *path);

/* What follows the last slash. */
const char *path_file_name(const char *path);

/* The files of the folders searched so far, so that none is read twice. All zeros is empty. */
typedef struct {
    Names folders, files;
    Names stems;          /* each is a folder's number and a stem in capitals */
    int *last, *previous; /* the last file with each stem, and the one before each file or -1 */
    int last_capacity, previous_capacity;
} Listing;

void listing_free(Listing *listing);

/* Each of these makes a text for free(). */

/* The file's name without its folder and ending. */
int path_stem(Context *context, const char *path, char **stem);

/* The file beside `path` with the same stem and the earliest of `endings`; NULL if there is none.
 */
int path_companion(Context *context, const char *path, const char *const *endings, char **found);

/* The file or folder `name`, which is relative to `origin` if that is a folder and otherwise to the
 * folder of `origin`. Failing that exact name, one that differs in case or by a further ending;
 * else NULL. A caller that looks for many files keeps a `listing`, and others pass NULL. */
int path_find(Context *context, Listing *listing, const char *origin, const char *name,
              char **found);

#endif
