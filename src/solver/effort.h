/* What a simulation has cost so far, and who wants to hear of each iteration. */
#ifndef LDD_SOLVER_EFFORT_H
#define LDD_SOLVER_EFFORT_H

#include "flow/flow.h"
#include "solver/strips.h"

typedef struct {
    double steps, rejected_steps, linearisations, sweeps, gmres_iterations, fallbacks;
    double coarse_seconds, strip_seconds, outer_seconds, total_seconds;
    ldd_iteration_observer *observer;
    void *context;
} ldd_effort;

/* Counts an iteration that began at `started` and has been assembled, reports it, and clears the strips'
 * counts. */
void ldd_effort_end_iteration(ldd_effort *effort, const ldd_flow *flow, ldd_strips *strips, double started,
                              ldd_iteration *record);

#endif
