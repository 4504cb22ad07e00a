/* The linear solver of `auto`: LDD sweeps with a coarse level, combined by an outer GMRES.
 *
 * A sweep starts from the coarse level's correction, which gives every strip its interface data. The strips
 * are then solved at once, roughly, and after the barrier each takes its neighbours' new values. The Robin
 * parameter is the half cell's conductance, face by face; g is then simply the neighbouring cell's value, and
 * needs no array. */
#ifndef LDD_SOLVER_SWEEPS_H
#define LDD_SOLVER_SWEEPS_H

#include "linalg/rescue.h"
#include "solver/effort.h"

typedef struct {
    ldd_matrix *matrix;
    ldd_strips *strips;
    ldd_effort *effort;
    ldd_multigrid coarse;
    ldd_rescue rescue;
    bool rescuing;     /* multigrid has stalled in this time step */
    bool rescue_ready; /* for the present matrix */
    ldd_gmres outer;
    double *scratch;                         /* for a column */
    int spent;                               /* sweeps in the solve under way */
    int busy;                                /* strips that had work in the last sweep */
    const ldd_precondition_request *request; /* of the sweep under way */
    double *correction; /* the coarse level's, if all strips are views; otherwise it goes straight into the
                           result */
} ldd_sweeps;

/* Also sets up `strips`. Check arena->failed. */
void ldd_sweeps_init(ldd_sweeps *sweeps, ldd_flow *flow, ldd_strips *strips, ldd_effort *effort,
                     ldd_arena *arena);

typedef enum {
    LDD_NEW_STEP, /* forget what was learnt of the last matrices */
    LDD_NEW_MATRIX,
    LDD_SIMILAR_MATRIX /* the coarse level can be kept */
} ldd_matrix_change;

/* Call this whenever the matrix has changed. */
void ldd_sweeps_set_up(ldd_sweeps *sweeps, ldd_matrix_change change);

/* Solves for b, whose norm is given, aiming at a residual `reduction` times as large. Returns the reduction
 * reached, which is not finite after a breakdown. A column is solved directly. */
double ldd_sweeps_solve(ldd_sweeps *sweeps, const double *b, double norm, double reduction, double *x);

#endif
