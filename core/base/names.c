/* Stores names, and finds them by hash. */
#include "core/base/names.h"

#include "core/base/memory.h"
#include "core/base/random.h"

#include <stdlib.h>
#include <string.h>

struct NameBucket {
    uint32_t hash;
    int number; /* the position plus one; 0 in an empty bucket */
};

static uint32_t hash_name(const char *name) {
    return (uint32_t)hash_bytes(0, name, strlen(name));
}

/* The bucket that holds `name`, or the empty one where it belongs. */
static struct NameBucket *locate(const Names *names, const char *name, uint32_t hash) {
    size_t mask = names->bucket_count - 1;
    for (size_t at = hash & mask;; at = (at + 1) & mask) {
        struct NameBucket *bucket = &names->buckets[at];
        if (bucket->number == 0 ||
            (bucket->hash == hash && strcmp(names_get(names, bucket->number - 1), name) == 0))
            return bucket;
    }
}

static int grow_buckets(Context *context, Names *names) {
    size_t count = names->bucket_count > 0 ? 2 * names->bucket_count : 16;
    struct NameBucket *buckets = NEW(struct NameBucket, (ptrdiff_t)count);
    if (!buckets)
        return FAIL_MEMORY(context);
    for (size_t old = 0; old < names->bucket_count; old++) {
        if (names->buckets[old].number == 0)
            continue;
        size_t at = names->buckets[old].hash & (count - 1);
        while (buckets[at].number != 0)
            at = (at + 1) & (count - 1);
        buckets[at] = names->buckets[old];
    }
    free(names->buckets);
    names->buckets = buckets;
    names->bucket_count = count;
    return RAVINE_OK;
}

int names_add(Context *context, Names *names, const char *name) {
    TRY(RESERVE(context, names->offset, names->capacity, (ptrdiff_t)names->count + 1));
    if (2 * (size_t)names->count >= names->bucket_count)
        TRY(grow_buckets(context, names));
    names->offset[names->count] = names->text.size;
    bytes_put_text(&names->text, name);
    TRY(bytes_check(context, &names->text));
    uint32_t hash = hash_name(name);
    struct NameBucket *bucket = locate(names, name, hash);
    names->count++;
    if (bucket->number == 0)
        *bucket = (struct NameBucket){hash, names->count};
    return RAVINE_OK;
}

int names_find(const Names *names, const char *name) {
    return names->count > 0 ? locate(names, name, hash_name(name))->number - 1 : -1;
}

int names_add_all(Context *context, Names *names, const Names *source) {
    for (int i = 0; i < source->count; i++)
        TRY(names_add(context, names, names_get(source, i)));
    return RAVINE_OK;
}

void names_free(Names *names) {
    free(names->offset);
    free(names->buckets);
    bytes_free(&names->text);
    *names = (Names){0};
}
