#include "flow/fields.h"

#include "flow/kernels.h"

#include <math.h>
#include <string.h>

static double theta_at(const ldd_flow *flow, size_t index) {
    const ldd_curve *curve = &flow->mesh.curves[flow->mesh.soil[index]];
    const ldd_soil *soil = curve->soil;
    const double head = flow->settled.head[index], elastic = soil->specific_storage * head / soil->theta_s;
    if (head >= curve->entry) {
        return soil->theta_s;
    }
    if (elastic < -0.5) { /* undoing the elastic part would divide by nearly nothing */
        return soil->theta_r + (soil->theta_s - soil->theta_r) * ldd_curve_at(curve, head).se;
    }
    return (soil->theta_r + flow->settled.water[index]) / (1 + elastic);
}

void ldd_fields_theta(const ldd_flow *flow, double *values) {
    const ldd_axis *axes = flow->mesh.model->grid.axes;
    const size_t *along_x = flow->mesh.offset[flow->mesh.layout_axis[LDD_X]];
    for (int k = 0; k < axes[2].cells; k++) {
        for (int j = 0; j < axes[1].cells; j++) {
            const size_t row = ldd_mesh_index(&flow->mesh, (int[3]){0, j, k});
            for (int i = 0; i < axes[0].cells; i++) {
                *values++ = theta_at(flow, row + along_x[i]);
            }
        }
    }
}

/* Replaces the flow across each cell's far face by the sum of that and its near face's. */
static void add_near_faces(const ldd_grid *grid, int axis, double *flows) {
    size_t stride = 1;
    for (int faster = 0; faster < axis; faster++) {
        stride *= (size_t)grid->axes[faster].cells;
    }
    const size_t slab = stride * (size_t)grid->axes[axis].cells;
    for (size_t start = 0; start < ldd_grid_cell_count(grid); start += slab) {
        for (size_t cell = start + slab - 1; cell >= start + stride; cell--) {
            flows[cell] += flows[cell - stride];
        }
    }
}

static void add_boundary_faces(const ldd_flow *flow, int axis, double *flows) {
    const ldd_model *model = flow->mesh.model;
    ldd_face *const *faces = flow->faces.in_order;
    for (size_t b = 0; b < model->boundary_count; faces += model->boundaries[b++].cells.count) {
        const ldd_boundary *boundary = &model->boundaries[b];
        for (size_t i = 0; boundary->axis == axis && i < boundary->cells.count; i++) {
            flows[boundary->cells.cells[i]] +=
                boundary->upper ? -faces[i]->settled_rate : faces[i]->settled_rate;
        }
    }
}

void ldd_fields_flux(const ldd_flow *flow, int axis, double *scratch, double *values) {
    const ldd_mesh *mesh = &flow->mesh;
    const ldd_grid *grid = &mesh->model->grid;
    if (grid->axes[axis].cells > 1) {
        for (int block = 0; block < mesh->layout.blocks; block++) {
            flow->assembly_kernels->face_flows(flow, block, mesh->layout_axis[axis], scratch);
        }
        ldd_mesh_export(mesh, scratch, values);
        add_near_faces(grid, axis, values);
    } else {
        memset(values, 0, ldd_grid_cell_count(grid) * sizeof *values);
    }
    add_boundary_faces(flow, axis, values);
    for (int k = 0; k < grid->axes[2].cells; k++) {
        for (int j = 0; j < grid->axes[1].cells; j++) {
            const double across = (axis == LDD_Y ? 1 : ldd_axis_width(&grid->axes[1], j)) *
                                  (axis == LDD_Z ? 1 : ldd_axis_width(&grid->axes[2], k));
            const double factor = 0.5 * mesh->unit_volume / across;
            for (int i = 0; i < grid->axes[0].cells; i++) {
                *values++ *= axis == LDD_X ? factor : factor / ldd_axis_width(&grid->axes[0], i);
            }
        }
    }
}

/* The last cell whose centre is not past `x`, and how far `x` lies towards the next. */
static int locate(const ldd_axis *axis, double x, double *towards_next) {
    int low = 0, high = axis->cells - 1;
    while (low < high) {
        const int middle = (low + high + 1) / 2;
        if (ldd_axis_centre(axis, middle) <= x) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    const double centre = ldd_axis_centre(axis, low);
    *towards_next =
        low + 1 < axis->cells && x > centre ? (x - centre) / (ldd_axis_centre(axis, low + 1) - centre) : 0;
    return low;
}

void ldd_fields_probe(const ldd_flow *flow, const double position[3], double *head, double *theta) {
    int first[3];
    double towards[3];
    for (int axis = 0; axis < 3; axis++) {
        first[axis] = locate(&flow->mesh.model->grid.axes[axis], position[axis], &towards[axis]);
    }
    *head = *theta = 0;
    for (int corner = 0; corner < 8; corner++) {
        int at[3];
        double weight = 1;
        for (int axis = 0; axis < 3; axis++) {
            const int next = corner >> axis & 1;
            at[axis] = first[axis] + next;
            weight *= next ? towards[axis] : 1 - towards[axis];
        }
        if (weight > 0) {
            *head += weight * flow->settled.head[ldd_mesh_index(&flow->mesh, at)];
            *theta += weight * theta_at(flow, ldd_mesh_index(&flow->mesh, at));
        }
    }
}

void ldd_fields_error(const ldd_flow *flow, double time, double *l2, double *largest) {
    const ldd_mesh *mesh = &flow->mesh;
    const ldd_grid *grid = &mesh->model->grid;
    ldd_sampler exact = {0};
    *l2 = *largest = NAN;
    if (mesh->model->has_exact && ldd_sampler_open(&exact, &mesh->model->exact, NULL) == LDD_OK) {
        double squares = 0, most = 0;
        for (size_t cell = 0; cell < ldd_grid_cell_count(grid); cell++) {
            int at[3];
            double centre[3];
            ldd_grid_indices(grid, cell, at);
            ldd_grid_centre(grid, at, centre);
            const double error =
                flow->settled.head[ldd_mesh_index(mesh, at)] - ldd_sampler_at(&exact, centre, cell, time);
            squares += ldd_mesh_volume(mesh, at) * error * error;
            most = fmax(most, fabs(error));
        }
        *l2 = sqrt(squares * mesh->unit_volume);
        *largest = isnan(squares) ? NAN : most;
    }
    ldd_sampler_close(&exact);
}
