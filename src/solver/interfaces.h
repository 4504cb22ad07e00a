/* The Robin conditions between the strips of the published scheme: F.n = g + lambda h on each side of a cut.
 *
 * Both sides use the undivided grid's conductivity for the face, over their own half cell. The iteration then
 * converges to the undivided solution for any number of strips; with each side's own it would be a harmonic
 * mean, which stalls wetting fronts. The matrix must be built without slopes of kr. */
#ifndef LDD_SOLVER_INTERFACES_H
#define LDD_SOLVER_INTERFACES_H

#include "flow/flow.h"
#include "solver/strips.h"

typedef struct {
    double g;
    double head, flux; /* on the face, and out of the strip, after its last solve */
} ldd_robin_side;

typedef struct {
    ldd_flow *flow;
    ldd_strips *strips;
    size_t faces;             /* in one cut */
    ldd_robin_side *sides[2]; /* of the strips before and after the cuts, cut by cut */
    double lambda;
} ldd_interfaces;

/* Check arena->failed. */
void ldd_interfaces_init(ldd_interfaces *interfaces, ldd_flow *flow, ldd_strips *strips, ldd_arena *arena);

/* The mean conductivity of the cuts, in the assembled flow. */
double ldd_interfaces_conductivity(const ldd_interfaces *interfaces);

/* Sets lambda, and g = F.n - lambda h from the assembled flow. */
void ldd_interfaces_start(ldd_interfaces *interfaces, double lambda);

/* In a strip's task: turns its cut faces into Robin conditions, in its closed matrix and, if given, in `b`.
 */
void ldd_interfaces_impose(const ldd_interfaces *interfaces, int strip, double *b);

/* In a strip's task: finds the heads and fluxes on its cuts, given the whole vector of changes. */
void ldd_interfaces_trace(const ldd_interfaces *interfaces, int strip, const double *change);

/* After the barrier: the g-update. Sets the record's jumps and increment of g. */
void ldd_interfaces_exchange(ldd_interfaces *interfaces, ldd_iteration *record);

#endif
