/* The matrix kernels. Each works on one block; vectors are passed whole. */
#ifndef LDD_LINALG_STENCIL_H
#define LDD_LINALG_STENCIL_H

#include "linalg/matrix.h"

typedef struct ldd_stencil_kernels {
    /* y = A x */
    void (*multiply)(const ldd_matrix *matrix, int block, const double *x, double *y);
    /* r = b - A x, on any range of tiles. Returns their sum of squares. */
    double (*residual)(const ldd_matrix *matrix, ldd_range tiles, const double *b, const double *x,
                       double *r);
    /* Sets the pivots. Given a vector of scratch, returns the most that one line relaxation leaves of an
     * error that is 1 everywhere: near 1 where a coarser grid is needed. */
    double (*factor)(const ldd_matrix *matrix, int block, double *scratch);
    /* x = M^-1 b, with M the factored lines */
    void (*solve_lines)(const ldd_matrix *matrix, int block, const double *b, double *x);
    /* relaxed = x + damping M^-1 (b - A x) */
    void (*relax)(const ldd_matrix *matrix, int block, const double *b, const double *x, double damping,
                  double *relaxed);
} ldd_stencil_kernels;

LDD_ISA_DECLARE(ldd_stencil_kernels);

#endif
