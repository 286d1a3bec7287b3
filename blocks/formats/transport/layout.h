/* Where a transportation table lies in its sheet, among titles, spacers and notes. */
#ifndef BLOCKS_FORMATS_TRANSPORT_LAYOUT_H
#define BLOCKS_FORMATS_TRANSPORT_LAYOUT_H

#include "blocks/formats/text/sheet.h"

/* Columns and rows of the sheet. All zeros is empty. */
typedef struct {
    int names, supply;
    int *consumer; /* the column of each; for free() */
    int first_supplier, demand;
} TransportLayout;

/* Reads the file into `sheet`, and lists the consumers' names. The caller frees all three, after a
 * failure too. */
int layout_read(Context *context, const char *path, Sheet *sheet, TransportLayout *layout,
                Names *consumers);

/* Whether a cell closes its route. */
bool layout_is_closed(const char *cell);

#endif
