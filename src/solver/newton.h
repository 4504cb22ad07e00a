/* The iteration of `auto` for one time step: Newton's linearisation, with the L-scheme as its safety net. */
#ifndef LDD_SOLVER_NEWTON_H
#define LDD_SOLVER_NEWTON_H

#include "flow/balance.h"
#include "solver/sweeps.h"

/* The default of time.tolerance. */
#define LDD_TIME_TOLERANCE 0.01

typedef struct {
    ldd_flow *flow;
    const ldd_balance *balance;
    ldd_effort *effort;
    ldd_sweeps sweeps;
    double *change;
    double *stabilisation;           /* per soil: the L of the published scheme, found when first needed */
    double *left, *right, *response; /* for compensating roots */
} ldd_newton;

/* Also sets up `strips`. `change` is a vector of scratch. Check arena->failed. */
void ldd_newton_init(ldd_newton *newton, ldd_flow *flow, const ldd_balance *balance, ldd_strips *strips,
                     ldd_effort *effort, double *change, ldd_arena *arena);

/* Iterates from the flow's trial heads, for the step that ends at `time`. Returns whether every cell's water
 * and the total are in balance, in which case the flow is assembled at the solution. */
bool ldd_newton_solve(ldd_newton *newton, double time);

#endif
