/* The direct solve of a one-dimensional matrix. */
#ifndef LDD_LINALG_COLUMN_H
#define LDD_LINALG_COLUMN_H

#include "linalg/matrix.h"

/* Solves A x = b for a matrix that is no view. `scratch` is a vector. */
void ldd_column_solve(const ldd_matrix *matrix, const double *b, double *x, double *scratch);

#endif
