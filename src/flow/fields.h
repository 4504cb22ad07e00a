/* The settled state as a user sees it. Arrays are in field order. */
#ifndef LDD_FLOW_FIELDS_H
#define LDD_FLOW_FIELDS_H

#include "flow/flow.h"

void ldd_fields_theta(const ldd_flow *flow, double *values);

/* The Darcy flux along an axis of the grid, as the mean over a cell's two faces. `scratch` is a vector. */
void ldd_fields_flux(const ldd_flow *flow, int axis, double *scratch, double *values);

/* Linear between cell centres, and constant beyond the outermost. */
void ldd_fields_probe(const ldd_flow *flow, const double position[3], double *head, double *theta);

/* The L2 and maximum norms of the heads less the case's exact solution; NaN if there is none. */
void ldd_fields_error(const ldd_flow *flow, double time, double *l2, double *largest);

#endif
