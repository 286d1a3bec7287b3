/* gzip, bzip2, xz and zstd behind one interface. A packed file is a series of members, each of
 * which is unpacked on its own. */
#ifndef BLOCKS_FORMATS_TEXT_PACKERS_H
#define BLOCKS_FORMATS_TEXT_PACKERS_H

#include "core/base/context.h"

#include <stdbool.h>
#include <stddef.h>

/* The bytes that packer_recognise looks at. */
enum { PACKER_MAGIC_SIZE = 10 };

/* Unpacking moves both pointers on. */
typedef struct {
    unsigned char *in, *out;
    size_t in_left, out_left;
} Transfer;

typedef struct Member Member;

typedef struct {
    const char *name, *ending;
    int growth_limit; /* text that shrinks more than this is taken for no model */
    bool (*recognise)(const unsigned char *start);
    bool (*open)(Member *member);
    int (*unpack)(Member *member, Transfer *transfer);
    void (*close)(Member *member);
} Packer;

/* The packer of a file with this start, or NULL. */
const Packer *packer_recognise(const unsigned char start[PACKER_MAGIC_SIZE]);

/* The packer that a path's last ending names, or NULL. */
const Packer *packer_by_ending(const char *path);

/* Unpacks what it can. *member is NULL between members: this opens and closes it. After a failure,
 * or to stop early, call member_close. */
int member_unpack(Context *context, const Packer *packer, Member **member, Transfer *transfer);
void member_close(Member *member);

#endif
