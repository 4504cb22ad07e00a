/* What drives the flow during a step: boundary values, sources and the demand of roots. */
#ifndef LDD_FLOW_FORCING_H
#define LDD_FLOW_FORCING_H

#include "flow/boundary.h"

/* One value of the case, which a host program may replace by a number. */
typedef struct {
    ldd_sampler sampler;
    double held; /* NaN unless replaced */
    bool stale;  /* to be sampled even if it does not vary in time */
} ldd_driver;

typedef struct {
    const ldd_mesh *mesh;
    ldd_boundary_faces *faces;
    /* Two per boundary (value or rain; evaporation), one per source, then transpiration and root density. */
    size_t driver_count;
    ldd_driver *drivers;

    double *supply;                    /* per cell: volume per time from the sources; NULL without any */
    bool *block_supplied;              /* per block */
    double *source_net, *source_gross; /* per source: the sum over its cells, and that of the sizes */

    double *root_share; /* per cell, summing to 1; NULL without roots */
    bool *block_rooted;
    double demand; /* potential transpiration, as volume per time */
    double h3;     /* Feddes' head, which depends on the demand */
} ldd_forcing;

ldd_status ldd_forcing_init(ldd_forcing *forcing, const ldd_mesh *mesh, ldd_boundary_faces *faces,
                            ldd_arena *arena, ldd_error *error);

/* Also accepts a zeroed forcing. */
void ldd_forcing_close(ldd_forcing *forcing);

/* Samples everything for a step. Heads are taken at its end, and series of rates as their means. Formulas for
 * rates are taken at the end of a fixed step, as implicit Euler has it, and in the middle of an adaptive one.
 */
ldd_status ldd_forcing_set_step(ldd_forcing *forcing, double from, double to, ldd_error *error);

/* The first time after `time` at which a series jumps or bends. */
double ldd_forcing_next_change(const ldd_forcing *forcing, double time);

/* Whether a formula depends on time, so that its changes cannot be foreseen. */
bool ldd_forcing_has_formula_in_time(const ldd_forcing *forcing);

/* As ldd_simulation_set_forcing. */
ldd_status ldd_forcing_hold(ldd_forcing *forcing, const char *name, const char *key, double value,
                            ldd_error *error);

#endif
