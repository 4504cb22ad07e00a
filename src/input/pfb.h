/* ParFlow's binary field format. */
#ifndef LDD_INPUT_PFB_H
#define LDD_INPUT_PFB_H

#include "base/error.h"
#include "model/grid.h"

/* Fills `values`, in field order, from a file's content, which `path` names in messages. The file's cell
 * counts must be the grid's; its origin and spacing are not used. */
ldd_status ldd_pfb_parse(const void *bytes, size_t size, const char *path, const ldd_grid *grid,
                         double *values, ldd_error *error);

#endif
