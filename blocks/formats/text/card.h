/* The fields of a line of MPS or SMPS, in free or fixed layout. */
#ifndef BLOCKS_FORMATS_TEXT_CARD_H
#define BLOCKS_FORMATS_TEXT_CARD_H

#include "blocks/formats/text/text.h"

enum { CARD_FIELDS = 7, CARD_AREAS = 6, CARD_AREA_SIZE = 64 };

/* What the lines of a section look like. This decides whether a blank lies inside a name. */
typedef enum {
    CARD_FREE,  /* names have no blanks */
    CARD_NAME,  /* a code and a name */
    CARD_NAMES, /* two or three names */
    CARD_VALUE, /* two names and a number, or a bound that needs none */
    CARD_CHANCE /* two names, a number and a probability */
} CardForm;

typedef struct {
    int count; /* 0 at the end of the file; CARD_FIELDS + 1 if there are more */
    bool indented;
    char *field[CARD_FIELDS];
    char area[CARD_AREAS][CARD_AREA_SIZE];
} Card;

/* Splits the line just read. A comment has no fields. `columns` are those known so far. */
void card_split(const Text *text, char *line, CardForm form, const Names *columns, Card *card);

/* Reads and splits the next line that has fields. */
int card_next(Text *text, CardForm form, const Names *columns, Card *card);

/* Reads on from ENDATA to the end, where a packer tests its checksum. Text there gets a warning,
 * but one of `sections` (a list that ends with NULL, or NULL) would be lost, and is refused. */
int card_finish(Text *text, const char *const *sections);

#endif
