/* The heads that a simulation starts from. */
#ifndef LDD_FLOW_INITIAL_H
#define LDD_FLOW_INITIAL_H

#include "flow/mesh.h"

/* Ten times the suction of oven-dry soil. No soil gives up water beyond it. */
static inline double ldd_driest_head(const ldd_model *model) {
    return -1e6 / model->units.metres;
}

/* Fills `heads`, in field order. */
ldd_status ldd_initial_heads(const ldd_mesh *mesh, double *heads, ldd_error *error);

#endif
