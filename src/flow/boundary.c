#include "flow/boundary.h"

#include "flow/conductance.h"

void ldd_boundary_position(const ldd_grid *grid, const ldd_boundary *boundary, size_t cell,
                           double position[3]) {
    const ldd_axis *across = &grid->axes[boundary->axis];
    int at[3];
    ldd_grid_indices(grid, cell, at);
    ldd_grid_centre(grid, at, position);
    position[boundary->axis] = across->faces[boundary->upper ? across->cells : 0];
}

static int block_of_cell(const ldd_mesh *mesh, size_t cell) {
    int at[3];
    ldd_grid_indices(&mesh->model->grid, cell, at);
    return ldd_block_of(&mesh->layout, ldd_mesh_index(mesh, at));
}

/* `previous` is the boundary's face before this one, whose cap usually serves again. */
static ldd_face make_face(const ldd_mesh *mesh, uint32_t number, size_t cell, const ldd_face *previous) {
    const ldd_boundary *boundary = &mesh->model->boundaries[number];
    const int axis = boundary->axis;
    int at[3];
    ldd_grid_indices(&mesh->model->grid, cell, at);
    const double width = ldd_axis_width(&mesh->model->grid.axes[axis], at[axis]);
    ldd_face face = {.cell = ldd_mesh_index(mesh, at),
                     .boundary = number,
                     .type = boundary->type,
                     .axis = mesh->layout_axis[axis],
                     .area = ldd_mesh_area(mesh, at, axis),
                     .rise = ldd_mesh_slope(mesh, axis) * (boundary->upper ? 0.5 : -0.5) * width};
    const int soil = mesh->soil[face.cell];
    const bool alike = previous && mesh->soil[previous->cell] == soil;
    face.conductance = ldd_mesh_ks(mesh, face.cell, axis) * face.area / (0.5 * width);
    face.cap = alike ? previous->cap : (float)ldd_face_cap(mesh, soil, width);
    if (face.type == LDD_BOUNDARY_ATMOSPHERIC) {
        face.kr = alike ? previous->kr : ldd_curve_at(&mesh->curves[soil], boundary->min_head).kr;
    }
    return face;
}

void ldd_boundary_faces_init(ldd_boundary_faces *faces, const ldd_mesh *mesh, ldd_arena *arena) {
    const ldd_model *model = mesh->model;
    *faces = (ldd_boundary_faces){0};
    for (size_t b = 0; b < model->boundary_count; b++) {
        faces->count += model->boundaries[b].cells.count;
    }
    faces->faces = LDD_TAKE(arena, ldd_face, faces->count);
    faces->in_order = LDD_TAKE(arena, ldd_face *, faces->count);
    faces->first = LDD_TAKE(arena, size_t, mesh->layout.blocks + 2);
    if (arena->failed) {
        return;
    }
    /* A counting sort: first[block + 1] runs from the block's start to its end as the faces are placed. */
    for (size_t b = 0; b < model->boundary_count; b++) {
        for (size_t i = 0; i < model->boundaries[b].cells.count; i++) {
            faces->first[block_of_cell(mesh, model->boundaries[b].cells.cells[i]) + 2]++;
        }
    }
    for (int block = 0; block < mesh->layout.blocks; block++) {
        faces->first[block + 2] += faces->first[block + 1];
    }
    ldd_face **next = faces->in_order;
    for (uint32_t b = 0; b < model->boundary_count; b++) {
        const ldd_cell_set *cells = &model->boundaries[b].cells;
        for (size_t i = 0; i < cells->count; i++, next++) {
            *next = &faces->faces[faces->first[block_of_cell(mesh, cells->cells[i]) + 1]++];
            **next = make_face(mesh, b, cells->cells[i], i > 0 ? next[-1] : NULL);
        }
    }
}
