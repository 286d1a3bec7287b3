/* Matches file endings, and finds a file's companions. */
#include "blocks/formats/text/paths.h"

#include "blocks/formats/text/packers.h"
#include "blocks/formats/text/text.h"
#include "core/base/memory.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { FILE_NAME_SIZE = 512 };

/* Editors and browsers add ".txt" to these. */
static const char *const MODEL_ENDINGS[] = {"mps", "qps",  "lp",  "dec",  "smps",  "cor", "core",
                                            "tim", "time", "sto", "stoc", "stoch", NULL};

const char *path_file_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool path_is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool path_is_stdin(const char *path) {
    return strcmp(path, "-") == 0;
}

bool path_is_pipe(const char *path) {
    struct stat status;
    return path_is_stdin(path) || strcmp(path, "/dev/stdin") == 0 ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

/* A file's name without further endings. No file system allows one that would not fit. */
typedef struct {
    char text[FILE_NAME_SIZE];
} BareName;

/* Leaves the stem, and returns the ending. */
static const char *cut_ending(BareName *bare) {
    char *dot = strrchr(bare->text, '.');
    if (!dot)
        return "";
    *dot = '\0';
    return dot + 1;
}

static BareName bare_name(const char *path) {
    BareName bare;
    snprintf(bare.text, sizeof bare.text, "%s", path_file_name(path));
    if (packer_by_ending(bare.text))
        cut_ending(&bare);
    BareName shorter = bare;
    if (!text_same(cut_ending(&shorter), "txt"))
        return bare;
    const char *dot = strrchr(shorter.text, '.');
    return dot && text_choose(dot + 1, MODEL_ENDINGS) >= 0 ? shorter : bare;
}

bool path_has_ending(const char *path, const char *const *endings) {
    BareName bare = bare_name(path);
    return text_choose(cut_ending(&bare), endings) >= 0;
}

int path_stem(Context *context, const char *path, char **stem) {
    BareName bare = bare_name(path_is_stdin(path) ? "stdin" : path);
    cut_ending(&bare);
    *stem = strdup(bare.text);
    return *stem ? RAVINE_OK : FAIL_MEMORY(context);
}

/* The first `length` bytes of `folder`, then `name`; or NULL. */
static char *join(const char *folder, size_t length, const char *name) {
    size_t size = length + strlen(name) + 2;
    char *path = NEW(char, (ptrdiff_t)size);
    if (path)
        snprintf(path, size, "%.*s%s%s", (int)length, folder,
                 length > 0 && folder[length - 1] != '/' ? "/" : "", name);
    return path;
}

/* How far a file's name is from the wanted one, or -1 if it is another file. With `endings`, any
 * of them stands in for that of the wanted name. */
static int mismatch(const char *name, const char *wanted, const char *const *endings) {
    BareName have = bare_name(name), want = bare_name(wanted);
    int packed = strcmp(have.text, name) != 0, ending = 0;
    if (endings) {
        cut_ending(&want);
        ending = text_choose(cut_ending(&have), endings);
    }
    if (ending < 0 || !text_same(have.text, want.text))
        return -1;
    return (strcmp(have.text, want.text) != 0) * FILE_NAME_SIZE + 2 * ending + packed;
}

void listing_free(Listing *listing) {
    names_free(&listing->folders);
    names_free(&listing->files);
    names_free(&listing->stems);
    free(listing->last);
    free(listing->previous);
    *listing = (Listing){0};
}

/* What all the names that could stand for one another in a folder have in common. */
typedef struct {
    char text[FILE_NAME_SIZE + 16];
} StemKey;

static StemKey stem_key(int folder, const char *name) {
    BareName bare = bare_name(name);
    cut_ending(&bare);
    StemKey key;
    snprintf(key.text, sizeof key.text, "%d/%s", folder, bare.text);
    for (char *letter = key.text; *letter; letter++)
        *letter = text_upper(*letter);
    return key;
}

static int list_file(Context *context, Listing *listing, int folder, const char *name) {
    StemKey key = stem_key(folder, name);
    int file = listing->files.count, stem = names_find(&listing->stems, key.text);
    TRY(RESERVE(context, listing->previous, listing->previous_capacity, (ptrdiff_t)file + 1));
    TRY(RESERVE(context, listing->last, listing->last_capacity, (ptrdiff_t)file + 1));
    TRY(names_add(context, &listing->files, name));
    listing->previous[file] = stem >= 0 ? listing->last[stem] : -1;
    listing->last[stem >= 0 ? stem : listing->stems.count] = file;
    return stem >= 0 ? RAVINE_OK : names_add(context, &listing->stems, key.text);
}

/* Finds the folder's number in the listing. One that cannot be read has no files. */
static int list_folder(Context *context, Listing *listing, const char *path, int *folder) {
    *folder = names_find(&listing->folders, path);
    if (*folder >= 0)
        return RAVINE_OK;
    *folder = listing->folders.count;
    TRY(names_add(context, &listing->folders, path));
    DIR *entries = opendir(path);
    if (!entries)
        return errno == ENOMEM ? FAIL_MEMORY(context) : RAVINE_OK;
    int code = RAVINE_OK;
    for (struct dirent *entry; code == RAVINE_OK && (entry = readdir(entries));)
        code = list_file(context, listing, *folder, entry->d_name);
    closedir(entries);
    return code;
}

/* Ties go to the first name in byte order, so that all ranks choose alike. */
static const char *nearest_file(const Listing *listing, int folder, const char *wanted,
                                const char *const *endings) {
    const char *best = NULL;
    int stem = names_find(&listing->stems, stem_key(folder, wanted).text), least = INT_MAX;
    if (stem < 0 || !listing->last)
        return NULL;
    for (int file = listing->last[stem]; file >= 0; file = listing->previous[file]) {
        const char *name = names_get(&listing->files, file);
        int distance = mismatch(name, wanted, endings);
        if (distance >= 0 &&
            (!best || distance < least || (distance == least && strcmp(name, best) < 0))) {
            least = distance;
            best = name;
        }
    }
    return best;
}

static int search_folder(Context *context, Listing *listing, const char *path,
                         const char *const *endings, char **found) {
    const char *wanted = path_file_name(path);
    char *folder_path = join(path, (size_t)(wanted - path), ".");
    int folder = 0;
    int code =
        folder_path ? list_folder(context, listing, folder_path, &folder) : FAIL_MEMORY(context);
    free(folder_path);
    TRY(code);
    const char *best = nearest_file(listing, folder, wanted, endings);
    if (best && !(*found = join(path, (size_t)(wanted - path), best)))
        return FAIL_MEMORY(context);
    return RAVINE_OK;
}

int path_companion(Context *context, const char *path, const char *const *endings, char **found) {
    *found = NULL;
    Listing listing = {0};
    int code =
        path_is_stdin(path) ? RAVINE_OK : search_folder(context, &listing, path, endings, found);
    listing_free(&listing);
    return code;
}

int path_find(Context *context, Listing *listing, const char *origin, const char *name,
              char **found) {
    *found = NULL;
    size_t length = *name == '/'             ? 0
                    : path_is_folder(origin) ? strlen(origin)
                                             : (size_t)(path_file_name(origin) - origin);
    char *exact = join(origin, length, length == 0 && path_is_stdin(name) ? "./-" : name);
    if (!exact)
        return FAIL_MEMORY(context);
    struct stat status;
    if (stat(exact, &status) == 0) {
        *found = exact;
        return RAVINE_OK;
    }
    Listing own = {0};
    int code = search_folder(context, listing ? listing : &own, exact, NULL, found);
    listing_free(&own);
    free(exact);
    return code;
}
