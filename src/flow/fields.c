#include "flow/fields.h"

#include "flow/field_order.h"
#include "flow/kernels.h"

#include <math.h>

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

typedef struct {
    const ldd_flow *flow;
    double *values;
    int axis;      /* of the grid */
    double *flows; /* across each cell's far face along it, in the layout */
} reading;

static void read_theta(void *context, const ldd_field_row *row) {
    const reading *r = context;
    for (int i = 0; i < row->cells; i++) {
        r->values[row->first + (size_t)i] = theta_at(r->flow, row->start + row->offset[i]);
    }
}

void ldd_fields_theta(const ldd_flow *flow, double *values) {
    ldd_mesh_for_rows(&flow->mesh, flow->team, read_theta, &(reading){.flow = flow, .values = values});
}

static void find_flows(void *context, int block) {
    const reading *r = context;
    r->flow->assembly_kernels->face_flows(r->flow, block, r->flow->mesh.layout_axis[r->axis], r->flows);
}

/* The part of the mean flux that comes from faces between cells. */
static void read_flux(void *context, const ldd_field_row *row) {
    const reading *r = context;
    const ldd_mesh *mesh = &r->flow->mesh;
    const size_t *along = mesh->offset[mesh->layout_axis[r->axis]];
    const int last = mesh->model->grid.axes[r->axis].cells - 1;
    for (int i = 0; i < row->cells; i++) {
        const int at[3] = {i, row->y, row->z}, layer = at[r->axis];
        const size_t cell = row->start + row->offset[i];
        const double near = layer > 0 ? r->flows[cell - along[layer] + along[layer - 1]] : 0;
        const double far = layer < last ? r->flows[cell] : 0;
        r->values[row->first + (size_t)i] = 0.5 * (near + far) / ldd_mesh_area(mesh, at, r->axis);
    }
}

static void read_inner_fluxes(void *context) {
    const reading *r = context;
    const ldd_mesh *mesh = &r->flow->mesh;
    if (mesh->model->grid.axes[r->axis].cells > 1) {
        ldd_for_blocks(r->flow->team, &mesh->layout, find_flows, context);
    }
    ldd_mesh_for_rows(mesh, r->flow->team, read_flux, context);
}

void ldd_fields_flux(const ldd_flow *flow, int axis, double *scratch, double *values) {
    const ldd_model *model = flow->mesh.model;
    ldd_team_run(flow->team, read_inner_fluxes, &(reading){flow, values, axis, scratch});
    ldd_face *const *faces = flow->faces.in_order;
    for (size_t b = 0; b < model->boundary_count; faces += model->boundaries[b++].cells.count) {
        const ldd_boundary *boundary = &model->boundaries[b];
        for (size_t i = 0; boundary->axis == axis && i < boundary->cells.count; i++) {
            values[boundary->cells.cells[i]] +=
                (boundary->upper ? -0.5 : 0.5) * faces[i]->settled_rate / faces[i]->area;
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
