/* Dense vector work through OpenBLAS, in pieces too short for it to start threads of its own. */
#ifndef LDD_LINALG_VECTOR_H
#define LDD_LINALG_VECTOR_H

#include <stddef.h>

double ldd_dot(size_t size, const double *x, const double *y);

/* y += factor x */
void ldd_add_scaled(size_t size, double factor, const double *x, double *y);

#endif
