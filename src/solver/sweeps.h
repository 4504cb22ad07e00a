/* The linear solver of `auto`: LDD sweeps with a coarse level, combined by an outer GMRES.
 *
 * A sweep starts from the coarse level's correction, which gives every strip its interface data. The strips
 * are then solved at once, roughly, and after the barrier each takes its neighbours' new values. The Robin
 * parameter is the half cell's conductance, face by face; g is then simply the neighbouring cell's value, and
 * needs no array. */
#ifndef LDD_SOLVER_SWEEPS_H
#define LDD_SOLVER_SWEEPS_H

#include "solver/effort.h"

typedef struct {
    ldd_matrix *matrix;
    ldd_strips *strips;
    ldd_effort *effort;
    ldd_multigrid coarse;
    ldd_gmres outer;
    double *scratch;                         /* for a column */
    int busy;                                /* strips that had work in the last sweep */
    const ldd_precondition_request *request; /* of the sweep under way */
    const double *strip_residual;
} ldd_sweeps;

/* Also sets up `strips`. Check arena->failed. */
void ldd_sweeps_init(ldd_sweeps *sweeps, ldd_flow *flow, ldd_strips *strips, ldd_effort *effort,
                     ldd_arena *arena);

/* Call this whenever the matrix has changed. If that was by little, the coarse level can be kept. */
void ldd_sweeps_set_up(ldd_sweeps *sweeps, bool keep_coarse);

/* Solves for b, whose norm is given, aiming at a residual `reduction` times as large. Returns the reduction
 * reached, which is not finite after a breakdown. A column is solved directly. */
double ldd_sweeps_solve(ldd_sweeps *sweeps, const double *b, double norm, double reduction, double *x);

#endif
