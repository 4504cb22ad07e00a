/* The faces on the grid's sides that have a boundary condition. */
#ifndef LDD_FLOW_BOUNDARY_H
#define LDD_FLOW_BOUNDARY_H

#include "flow/mesh.h"

typedef struct {
    size_t cell;       /* its index in the layout */
    uint32_t boundary; /* in the model */
    ldd_boundary_type type;
    int axis; /* of the layout */
    float cap;
    double area;
    double conductance; /* ks times area over half a cell */
    double rise;        /* the face's elevation less the cell's */
    /* Set for each step: */
    double value;       /* the head, the flux or the rain */
    double evaporation; /* potential */
    double kr;          /* at the fixed head, or at min_head */
    /* Set by each assembly, as volumes over the step: */
    double inflow, evaporated, runoff;
    double pond; /* a depth */
    /* At the end of the last accepted step: */
    double settled_pond, settled_rate;
} ldd_face;

typedef struct {
    size_t count;
    ldd_face *faces;     /* by block */
    size_t *first;       /* per block, and one more */
    ldd_face **in_order; /* boundary by boundary, in the order of their cells */
} ldd_boundary_faces;

/* Check arena->failed. */
void ldd_boundary_faces_init(ldd_boundary_faces *faces, const ldd_mesh *mesh, ldd_arena *arena);

/* The centre of a boundary's face on a cell, which is given in field order. */
void ldd_boundary_position(const ldd_grid *grid, const ldd_boundary *boundary, size_t cell,
                           double position[3]);

#endif
