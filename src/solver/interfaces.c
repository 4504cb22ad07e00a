#include "solver/interfaces.h"

#include <math.h>

void ldd_interfaces_init(ldd_interfaces *interfaces, ldd_flow *flow, ldd_strips *strips, ldd_arena *arena) {
    *interfaces = (ldd_interfaces){.flow = flow, .strips = strips, .lambda = NAN};
    if (arena->failed) {
        return;
    }
    interfaces->faces = ldd_slice_face_count(&strips->strips[0].slice);
    for (int side = 0; side < 2; side++) {
        interfaces->sides[side] =
            LDD_TAKE(arena, ldd_robin_side, (size_t)(strips->partition.count - 1) * interfaces->faces);
    }
}

/* One face of a cut, seen from one side. Fluxes are per area and time. */
typedef struct {
    ldd_robin_side *robin;
    size_t cell, local; /* the cell's index in the whole and in its strip */
    double area;
    double conductivity;
    double transfer;  /* conductivity over half the cell */
    double potential; /* the cell's head, plus its height above the face */
    double undivided; /* the flux out of the strip on the undivided grid */
} half_face;

static half_face half_face_at(const ldd_interfaces *interfaces, int cut, size_t face, int side) {
    const ldd_flow *flow = interfaces->flow;
    const ldd_mesh *mesh = &flow->mesh;
    const ldd_slice *own = &interfaces->strips->strips[cut + side].slice;
    const int axis = own->axis, layer = interfaces->strips->strips[cut].slice.layers.end - 1;
    const ldd_axis *along = ldd_mesh_axis(mesh, axis);
    int at[3];
    ldd_slice_face_position(own, layer, face, at);
    const size_t before = ldd_layout_index(&mesh->layout, at);
    const size_t after = before + mesh->offset[axis][layer + 1] - mesh->offset[axis][layer];
    const double distance = ldd_axis_centre(along, layer + 1) - ldd_axis_centre(along, layer);
    const double half = 0.5 * ldd_axis_width(along, layer + side), outward = side ? -1 : 1;
    at[axis] += side;
    half_face h = {.robin = &interfaces->sides[side][(size_t)cut * interfaces->faces + face],
                   .cell = side ? after : before,
                   .local = ldd_slice_index(own, at),
                   .area =
                       mesh->width[0][at[0]] * mesh->width[1][at[1]] * mesh->width[2][at[2]] / (2 * half)};
    h.conductivity = fmax(flow->matrix.forward[axis][before] * distance / (flow->step * h.area), 1e-100);
    h.transfer = h.conductivity / half;
    h.potential = flow->trial.head[h.cell] - outward * half * ldd_mesh_slope(mesh, mesh->grid_axis[axis]);
    h.undivided = outward * h.conductivity / distance *
                  (flow->trial.head[before] - flow->trial.head[after] - mesh->rise[axis][layer]);
    return h;
}

static int cut_count(const ldd_interfaces *interfaces) {
    return interfaces->strips->partition.count - 1;
}

double ldd_interfaces_conductivity(const ldd_interfaces *interfaces) {
    double area = 0, sum = 0;
    for (int cut = 0; cut < cut_count(interfaces); cut++) {
        for (size_t face = 0; face < interfaces->faces; face++) {
            const half_face h = half_face_at(interfaces, cut, face, 0);
            area += h.area;
            sum += h.area * h.conductivity;
        }
    }
    return area > 0 ? sum / area : 0;
}

void ldd_interfaces_start(ldd_interfaces *interfaces, double lambda) {
    interfaces->lambda = lambda;
    for (int cut = 0; cut < cut_count(interfaces); cut++) {
        for (size_t face = 0; face < 2 * interfaces->faces; face++) {
            const half_face h = half_face_at(interfaces, cut, face / 2, (int)(face % 2));
            h.robin->g = h.undivided - lambda * (h.potential - h.undivided / h.transfer);
        }
    }
}

static double robin_flux(const half_face *h, double lambda, double change) {
    return h->transfer * (h->robin->g + lambda * (h->potential + change)) / (h->transfer + lambda);
}

/* A strip is the second side of the cut before it and the first of the one after. */
static bool has_cut(const ldd_interfaces *interfaces, int strip, int side) {
    return strip - side >= 0 && strip - side < cut_count(interfaces);
}

void ldd_interfaces_impose(const ldd_interfaces *interfaces, int strip, double *b) {
    const double lambda = interfaces->lambda;
    float *excess = interfaces->strips->strips[strip].slice.matrix.excess;
    for (int side = 0; side < 2; side++) {
        for (size_t face = 0; has_cut(interfaces, strip, side) && face < interfaces->faces; face++) {
            const half_face h = half_face_at(interfaces, strip - side, face, side);
            const double scale = interfaces->flow->step * h.area;
            excess[h.local] += (float)(scale * h.transfer * lambda / (h.transfer + lambda));
            if (b) {
                b[h.local] += scale * (h.undivided - robin_flux(&h, lambda, 0));
            }
        }
    }
}

void ldd_interfaces_trace(const ldd_interfaces *interfaces, int strip, const double *change) {
    const double lambda = interfaces->lambda;
    for (int side = 0; side < 2; side++) {
        for (size_t face = 0; has_cut(interfaces, strip, side) && face < interfaces->faces; face++) {
            const half_face h = half_face_at(interfaces, strip - side, face, side);
            h.robin->flux = robin_flux(&h, lambda, change[h.cell]);
            h.robin->head =
                (h.transfer * (h.potential + change[h.cell]) - h.robin->g) / (h.transfer + lambda);
        }
    }
}

void ldd_interfaces_exchange(ldd_interfaces *interfaces, ldd_iteration *record) {
    double heads = 0, fluxes = 0, increments = 0;
    for (int cut = 0; cut < cut_count(interfaces); cut++) {
        for (size_t face = 0; face < interfaces->faces; face++) {
            const half_face h = half_face_at(interfaces, cut, face, 0);
            ldd_robin_side *a = h.robin, *b = &interfaces->sides[1][(size_t)cut * interfaces->faces + face];
            const double for_a = -2 * interfaces->lambda * b->head - b->g;
            const double for_b = -2 * interfaces->lambda * a->head - a->g;
            heads += h.area * (a->head - b->head) * (a->head - b->head);
            fluxes += h.area * (a->flux + b->flux) * (a->flux + b->flux);
            increments += h.area * ((for_a - a->g) * (for_a - a->g) + (for_b - b->g) * (for_b - b->g));
            a->g = for_a;
            b->g = for_b;
        }
    }
    const double unit = interfaces->flow->mesh.unit_volume;
    record->head_jump = sqrt(unit * heads);
    record->flux_jump = sqrt(unit * fluxes);
    record->g_increment = sqrt(unit * increments);
}
