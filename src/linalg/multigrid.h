/* Multigrid across the lines of a 2D or 3D matrix, with line relaxation on every grid.
 *
 * A cycle relaxes only on the way up and interpolates linearly, which is the order that reduces the residual
 * (as GMRES measures it) rather than the error. */
#ifndef LDD_LINALG_MULTIGRID_H
#define LDD_LINALG_MULTIGRID_H

#include "linalg/transfer.h"

/* What is needed of the fine grid's geometry, along the lanes and the planes. */
typedef struct {
    const double *faces[3];
    double conductivity[3]; /* typical values; only their ratio matters */
} ldd_geometry;

typedef struct {
    ldd_transfer transfer; /* from the next finer grid */
    ldd_matrix matrix;
    double *b, *x, *spare;
    double *left; /* per block: what relaxation leaves of a smooth error */
} ldd_level;

typedef struct {
    int count; /* coarse grids, down to a single line */
    int used;  /* those that the present matrix needs */
    ldd_level *levels;
    const ldd_transfer_kernels *kernels;
} ldd_multigrid;

/* `fine` is no view, and stays where it is. Check arena->failed. */
void ldd_multigrid_init(ldd_multigrid *multigrid, const ldd_matrix *fine, const ldd_geometry *geometry,
                        ldd_arena *arena);

/* Builds the coarse matrices from the fine one, until relaxation alone deals with smooth errors. */
void ldd_multigrid_set_up(ldd_multigrid *multigrid, ldd_team *team);

/* Sets x to the coarse grids' approximation of A^-1 b. Needs used > 0. */
void ldd_multigrid_correct(const ldd_multigrid *multigrid, ldd_team *team, const double *b, double *x);

/* A whole cycle: that correction, then relaxation on the fine grid, which must be factored. `spare` is a
 * vector. */
void ldd_multigrid_cycle(const ldd_multigrid *multigrid, const ldd_matrix *fine, ldd_team *team,
                         const double *b, double *x, double *spare);

#endif
