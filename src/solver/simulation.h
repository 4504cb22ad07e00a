/* What a simulation is made of. */
#ifndef LDD_SOLVER_SIMULATION_H
#define LDD_SOLVER_SIMULATION_H

#include "solver/newton.h"
#include "solver/published.h"

/* Where the time stepping stands. */
typedef struct {
    double time;
    double last_step; /* 0 before the first */
    double next_step; /* the length to try; 0 if there is no experience yet */
    double jumped;    /* 1 if the forcing changed abruptly at `time`, else 0 */
    double failing_since;
    int failures; /* steps that did not converge since then */
} ldd_clock;

struct ldd_simulation {
    ldd_arena arena;
    const ldd_model *model;
    ldd_team team;
    ldd_flow flow;
    ldd_balance balance;
    ldd_strips strips;
    ldd_effort effort;
    ldd_newton newton;       /* for `auto` */
    ldd_published published; /* for the other schemes */
    ldd_clock clock;
    double *scratch; /* a vector */
};

static inline bool ldd_is_auto(const ldd_simulation *simulation) {
    return simulation->model->solver.scheme == LDD_SCHEME_AUTO;
}

#endif
