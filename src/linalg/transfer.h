/* Moving between a grid and the next coarser one, whose cells join pairs of cells along the lanes, the planes
 * or both. Lines stay whole. */
#ifndef LDD_LINALG_TRANSFER_H
#define LDD_LINALG_TRANSFER_H

#include "linalg/matrix.h"

/* Geometry along one axis. The arrays are padded with zeros to whole vectors. */
typedef struct {
    bool joined;
    double
        *lean; /* per fine cell: how far it lies from its coarse centre towards the next one, or the edge */
    double *share;  /* per fine cell: its part of the coarse cell's width */
    double *shrink; /* per coarse cell: distance between centres across its far face, fine over coarse */
    float *weight;  /* per fine cell of the grid: `lean` adapted to the matrix */
} ldd_transfer_axis;

typedef struct {
    const ldd_matrix *fine;
    ldd_matrix *coarse;
    ldd_transfer_axis axes[3]; /* the rows are never joined */
} ldd_transfer;

/* The up to four fine tiles under a coarse one. */
typedef struct {
    int first_plane, first_panel, planes, panels;
} ldd_children;

static inline ldd_children ldd_children_of(const ldd_transfer *transfer, int coarse_tile) {
    const ldd_layout *fine = &transfer->fine->layout;
    const int per_panel = 1 + transfer->axes[LDD_LANE_AXIS].joined,
              per_plane = 1 + transfer->axes[LDD_PLANE_AXIS].joined;
    const int plane = coarse_tile / transfer->coarse->layout.panels * per_plane;
    const int panel = coarse_tile % transfer->coarse->layout.panels * per_panel;
    return (ldd_children){plane, panel, plane + 1 < fine->cells[LDD_PLANE_AXIS] ? per_plane : 1,
                          panel + 1 < fine->panels ? per_panel : 1};
}

typedef struct {
    /* Sets a block of the coarse matrix, and the weights of the cells under it. */
    void (*coarsen)(const ldd_transfer *transfer, int block);
    /* Sums a fine vector into a tile of a coarse one. */
    void (*sum_up)(const ldd_transfer *transfer, int tile, const double *fine, double *coarse);
    /* Interpolates a coarse vector into a block of a fine one. */
    void (*interpolate)(const ldd_transfer *transfer, int block, const double *coarse, double *fine);
} ldd_transfer_kernels;

LDD_ISA_DECLARE(ldd_transfer_kernels);

#endif
