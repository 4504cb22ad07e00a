/* The loops behind flow.h. Each works on one block, and leaves its figures in that block's sums. */
#ifndef LDD_FLOW_KERNELS_H
#define LDD_FLOW_KERNELS_H

#include "flow/flow.h"

/* How to get the trial heads. */
typedef struct {
    const double *from;
    const double *change; /* NULL for none */
    double scale;
    ldd_change_rule rule;
} ldd_head_update;

typedef struct ldd_cell_kernels {
    /* Sets the trial heads and everything that the curves give for them. */
    void (*update)(ldd_flow *flow, int block, const ldd_head_update *update);
    /* The change of head that continues the last step. */
    void (*extrapolate)(const ldd_flow *flow, int block, double *change);
    void (*measure_change)(ldd_flow *flow, int block, double ratio);
    void (*measure_move)(ldd_flow *flow, int block);
} ldd_cell_kernels;

typedef struct ldd_assembly_kernels {
    void (*assemble)(ldd_flow *flow, int block);
    /* Sets the block's root_stress. With vectors, also their part of ldd_flow_root_coupling. */
    void (*weigh_roots)(ldd_flow *flow, int block, double *left, double *right);
    /* Volume per time across the face between a cell and the next along an axis of the layout, at the settled
     * heads. */
    void (*face_flows)(const ldd_flow *flow, int block, int axis, double *flows);
} ldd_assembly_kernels;

LDD_ISA_DECLARE(ldd_cell_kernels);
LDD_ISA_DECLARE(ldd_assembly_kernels);

#endif
