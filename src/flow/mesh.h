/* The grid as the kernels see it: in a layout, with what never changes about each cell and face.
 *
 * Volumes, areas and conductances are divided by the mean cell volume, so that the matrix fits single
 * precision in any units. */
#ifndef LDD_FLOW_MESH_H
#define LDD_FLOW_MESH_H

#include "linalg/multigrid.h"
#include "model/curves.h"
#include "model/model.h"

/* Consecutive vectors of a block that hold a soil. A vector with several soils is in a run of each. */
typedef struct {
    uint32_t offset; /* in cells, from the start of the block */
    uint8_t vectors, soil;
    bool mixed;
} ldd_soil_run;

typedef struct {
    const ldd_model *model;
    ldd_layout layout;
    int grid_axis[3];   /* x, y or z, for each axis of the layout */
    int layout_axis[3]; /* the other way round */
    double unit_volume; /* the mean cell volume */
    /* Along each axis of the layout, padded with zeros to whole vectors: */
    double *width[3];  /* over the mean width, so that a cell's volume is their product */
    double *rise[3];   /* the next cell's elevation less this one's */
    size_t *offset[3]; /* a cell's index is the sum of these */
    ldd_curve *curves; /* per soil */
    uint8_t *soil;     /* per cell */
    double *ks;        /* per cell; NULL if every soil has one number */
    ldd_soil_run *runs;
    size_t *first_run; /* per block, and one more */
    /* For the face between a cell and the next along each axis: */
    double *conductance[3]; /* harmonic mean ks times area over distance */
    float *cap[3];          /* of the capped mean; NULL where all faces have `uniform_cap` */
    double uniform_cap;
    ldd_geometry geometry;
} ldd_mesh;

ldd_status ldd_mesh_init(ldd_mesh *mesh, const ldd_model *model, ldd_isa isa, ldd_team *team,
                         ldd_arena *arena, ldd_error *error);

/* Ten times the suction of oven-dry soil. No soil gives up water beyond it. */
static inline double ldd_driest_head(const ldd_model *model) {
    return -1e6 / model->units.metres;
}

static inline const ldd_axis *ldd_mesh_axis(const ldd_mesh *mesh, int layout_axis) {
    return &mesh->model->grid.axes[mesh->grid_axis[layout_axis]];
}

/* The index of the cell at these indices along x, y and z. */
static inline size_t ldd_mesh_index(const ldd_mesh *mesh, const int at[3]) {
    return mesh->offset[0][at[mesh->grid_axis[0]]] + mesh->offset[1][at[mesh->grid_axis[1]]] +
           mesh->offset[2][at[mesh->grid_axis[2]]];
}

static inline double ldd_mesh_volume(const ldd_mesh *mesh, const int at[3]) {
    return mesh->width[0][at[mesh->grid_axis[0]]] * mesh->width[1][at[mesh->grid_axis[1]]] *
           mesh->width[2][at[mesh->grid_axis[2]]];
}

/* The area of a cell's faces across an axis of the grid. */
static inline double ldd_mesh_area(const ldd_mesh *mesh, const int at[3], int axis) {
    return ldd_mesh_volume(mesh, at) / ldd_axis_width(&mesh->model->grid.axes[axis], at[axis]);
}

/* The elevation gained by going one unit along an axis of the grid. */
static inline double ldd_mesh_slope(const ldd_mesh *mesh, int axis) {
    return axis == mesh->model->gravity_axis ? -mesh->model->gravity_sign : 0;
}

/* The indices along x, y and z of the cell at `index`. False if it is padding. */
bool ldd_mesh_position(const ldd_mesh *mesh, size_t index, int at[3]);

#endif
