/* A number per cell, from text or from a ParFlow .pfb file. */
#ifndef LDD_INPUT_FIELD_FILE_H
#define LDD_INPUT_FIELD_FILE_H

#include "base/error.h"
#include "model/grid.h"

/* Fills `values`, in field order, with finite numbers. `asked_at` is blamed if the file cannot be opened. */
ldd_status ldd_field_file_read(const char *path, const ldd_grid *grid, ldd_place asked_at, double *values,
                               ldd_error *error);

/* The same for the content of a text file, which `path` names in messages. */
ldd_status ldd_field_text_parse(const void *bytes, size_t size, const char *path, const ldd_grid *grid,
                                double *values, ldd_error *error);

#endif
