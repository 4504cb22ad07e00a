/* Passing over the cells in field order: x fastest, then y, then z. */
#ifndef LDD_FLOW_FIELD_ORDER_H
#define LDD_FLOW_FIELD_ORDER_H

#include "flow/mesh.h"

/* The cells that share their indices along y and z. */
typedef struct {
    int y, z, cells;
    size_t first;         /* the number of the first in field order */
    size_t start;         /* its index in the layout */
    const size_t *offset; /* from there to each cell's */
} ldd_field_row;

typedef void ldd_row_item(void *context, const ldd_field_row *row);

/* Calls `item` for every row, on the team's threads. It may be called from outside ldd_team_run. */
void ldd_mesh_for_rows(const ldd_mesh *mesh, ldd_team *team, ldd_row_item *item, void *context);

/* Copies cell data between field order and the layout. */
void ldd_mesh_import(const ldd_mesh *mesh, ldd_team *team, const double *field, double *stored);
void ldd_mesh_export(const ldd_mesh *mesh, ldd_team *team, const double *stored, double *field);

#endif
