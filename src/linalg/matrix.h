/* A seven-point matrix in conservation form, stored by stencil without index arrays.
 *
 * What flows from a cell to the next along an axis is forward x[cell] - backward x[next], and a row of the
 * product is excess x[cell] plus all that flows out of the cell. In this form single precision is enough
 * however nearly singular the matrix is: rounding a coefficient changes a flow a little, but makes no water.
 * Vectors and arithmetic are double. */
#ifndef LDD_LINALG_MATRIX_H
#define LDD_LINALG_MATRIX_H

#include "base/arena.h"
#include "linalg/layout.h"

typedef struct {
    ldd_layout layout;
    float *excess;
    float *forward[3],
        *backward[3]; /* for the layout's axes; 0 at the far edge, unless the matrix is a view */
    /* Along the lanes and the planes: the part of the excess that is a conductance to a fixed value just
     * outside. Multigrid needs it apart, since it shrinks as cells grow. Only tiles at the edges are read. */
    float *wall[3];
    float *pivot; /* inverse pivots of the lines, after ldd_matrix_factor */
    /* A view is a stretch of a larger matrix, and treats the cells beyond it as 0. This is the axis along
     * which couplings to such cells precede its arrays, or -1. */
    int open_axis;
    const double *zeros; /* a tile of them */
    const struct ldd_stencil_kernels *kernels;
} ldd_matrix;

/* A zero matrix. Check arena->failed. */
void ldd_matrix_init(ldd_matrix *matrix, const ldd_layout *layout, ldd_arena *arena);

/* y = A x */
void ldd_matrix_multiply(const ldd_matrix *matrix, ldd_team *team, const double *x, double *y);

/* r = b - A x */
void ldd_matrix_residual(const ldd_matrix *matrix, ldd_team *team, const double *b, const double *x,
                         double *r);

/* Factors the lines: the matrix without the couplings between them, but with its whole diagonal. A column has
 * nothing to factor. */
void ldd_matrix_factor(ldd_matrix *matrix, ldd_team *team);

/* Solves the factored lines for b. For a column that solves the whole system, using `scratch`, a vector. */
void ldd_matrix_solve_lines(const ldd_matrix *matrix, ldd_team *team, const double *b, double *x,
                            double *scratch);

#endif
