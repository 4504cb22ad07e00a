/* What never changes about the faces between cells. */
#ifndef LDD_FLOW_CONDUCTANCE_H
#define LDD_FLOW_CONDUCTANCE_H

#include "flow/mesh.h"

/* Fills in the ks, conductances, caps and typical conductivities of a mesh whose cells are in place. */
ldd_status ldd_conductances_init(ldd_mesh *mesh, ldd_team *team, ldd_arena *arena, ldd_error *error);

/* A cell's saturated conductivity along an axis of the grid. */
static inline double ldd_mesh_ks(const ldd_mesh *mesh, size_t index, int axis) {
    const ldd_soil *soil = &mesh->model->soils[mesh->soil[index]];
    return (mesh->ks ? mesh->ks[index] : soil->ks.number) * soil->anisotropy[axis];
}

/* The cap of the case's face mean inside one soil. */
double ldd_face_cap(const ldd_mesh *mesh, int soil, double distance);

#endif
