/* A transportation problem as a table: consumers across the top and then `supply`, suppliers down
 * the side and then `demand`, and perhaps tables of `lower` and `upper` bounds below. */
#ifndef BLOCKS_FORMATS_TRANSPORT_TABLE_H
#define BLOCKS_FORMATS_TRANSPORT_TABLE_H

#include "core/linalg/program.h"

#include <stdio.h>

/* All zeros is empty. */
typedef struct {
    Names suppliers, consumers;
    /* A row for each supplier, then for each consumer; and the routes, supplier by supplier. */
    Program program;
    char separator, mark; /* the file's own, between cells and before decimals */
} TransportTable;

/* An unbalanced table is bad input. The caller frees the table, after a failure too. */
int transport_table_read(Context *context, const char *path, TransportTable *table);
void transport_table_free(TransportTable *table);

/* Writes the flows in the layout of the costs. */
void transport_table_write(const TransportTable *table, const double *flows, FILE *file);

#endif
