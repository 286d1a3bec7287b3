/* What a file holds, told from its first lines. */
#ifndef BLOCKS_FORMATS_PROGRAM_CONTENT_H
#define BLOCKS_FORMATS_PROGRAM_CONTENT_H

#include "blocks/formats/text/text.h"

typedef enum {
    CONTENT_MPS,
    CONTENT_LP,
    CONTENT_JSON,
    CONTENT_STRUCTURE, /* of an Xpansion study */
    CONTENT_DEC,
    CONTENT_TIME_OR_STOCH,
    CONTENT_CSV
} Content;

/* Leaves the text unread. Where the lines do not tell, goes by the ending, and last says MPS. */
int content_recognise(Text *text, Content *content);

#endif
