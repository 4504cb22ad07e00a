/* The schemes of Seus, Mitra, Pop, Radu and Rohde for one time step, as settings of one iteration: `ldd`, and
 * its undivided rivals `lfv`, `picard` and `newton`. Each solves for the change of head, which is the
 * published equation with the last iterate's terms moved to the right. */
#ifndef LDD_SOLVER_PUBLISHED_H
#define LDD_SOLVER_PUBLISHED_H

#include "solver/effort.h"
#include "solver/interfaces.h"

typedef struct {
    ldd_flow *flow;
    ldd_strips *strips;
    ldd_effort *effort;
    ldd_interfaces interfaces;
    ldd_linearisation linearisation;
    double largest_stabilisation; /* NaN for a scheme without L */
    double *change;
    bool diverged; /* the last step failed by that, rather than by running out of iterations */
} ldd_published;

/* Also sets up `strips`. `change` is a vector of scratch. Check arena->failed. */
void ldd_published_init(ldd_published *published, ldd_flow *flow, ldd_strips *strips, ldd_effort *effort,
                        double *change, ldd_arena *arena);

/* Assembles the scheme's matrix at the settled heads, and starts the interfaces from them. */
void ldd_published_start(ldd_published *published);

/* Iterates for the step that ends at `time`. Returns whether the increment fell below the tolerance, in which
 * case the flow is assembled at the last iterate. */
bool ldd_published_solve(ldd_published *published, double time);

#endif
