#include "flow/balance.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { NET, EVAPORATION, RUNOFF, POND, ATMOSPHERIC_COLUMNS };

static const char *suffixed(const char *name, const char *suffix, ldd_arena *arena) {
    const size_t size = strlen(name) + strlen(suffix) + 1;
    char *text = LDD_TAKE(arena, char, size);
    if (text) {
        snprintf(text, size, "%s%s", name, suffix);
    }
    return text;
}

static void name_columns(ldd_balance *balance, const ldd_model *model, ldd_arena *arena) {
    balance->names[balance->count++] = "storage";
    for (size_t b = 0; b < model->boundary_count; b++) {
        const char *name = model->boundaries[b].name;
        balance->first_column[b] = balance->count;
        balance->names[balance->count++] = name;
        if (model->boundaries[b].type == LDD_BOUNDARY_ATMOSPHERIC) {
            balance->names[balance->count++] = suffixed(name, "_evaporation", arena);
            balance->names[balance->count++] = suffixed(name, "_runoff", arena);
            balance->names[balance->count++] = suffixed(name, "_pond", arena);
        }
    }
    balance->first_column[model->boundary_count] = balance->count;
    for (size_t s = 0; s < model->source_count; s++) {
        balance->names[balance->count++] = model->sources[s].name;
    }
    balance->names[balance->count++] = "roots";
    balance->names[balance->count++] = "error";
}

static void measure_pores(ldd_balance *balance, const ldd_mesh *mesh) {
    const ldd_model *model = mesh->model;
    const ldd_axis *axes = model->grid.axes;
    const uint8_t *soil = model->cell_soil;
    for (int k = 0; k < axes[2].cells; k++) {
        for (int j = 0; j < axes[1].cells; j++) {
            double unavailable = 0, pores = 0;
            for (int i = 0; i < axes[0].cells; i++, soil++) {
                unavailable += ldd_axis_width(&axes[0], i) * model->soils[*soil].theta_r;
                pores += ldd_axis_width(&axes[0], i) * model->soils[*soil].theta_s;
            }
            const double area = ldd_axis_width(&axes[1], j) * ldd_axis_width(&axes[2], k);
            balance->unavailable += area * unavailable;
            balance->pore_space += area * pores;
        }
    }
}

void ldd_balance_init(ldd_balance *balance, const ldd_flow *flow, ldd_arena *arena) {
    const ldd_model *model = flow->mesh.model;
    const size_t most = 3 + ATMOSPHERIC_COLUMNS * model->boundary_count + model->source_count;
    *balance = (ldd_balance){0};
    balance->names = LDD_TAKE(arena, const char *, most);
    balance->values = LDD_TAKE(arena, double, most);
    balance->step_values = LDD_TAKE(arena, double, most);
    balance->first_column = LDD_TAKE(arena, size_t, model->boundary_count + 1);
    if (arena->failed) {
        return;
    }
    name_columns(balance, model, arena);
    measure_pores(balance, &flow->mesh);
    balance->initial = balance->values[0] =
        balance->unavailable + flow->sums.storage * flow->mesh.unit_volume;
}

double ldd_step_moved(const ldd_flow *flow) {
    double moved = flow->sums.exchanged + flow->sums.uptake;
    for (size_t s = 0; s < flow->mesh.model->source_count; s++) {
        moved += flow->step * flow->forcing.source_gross[s];
    }
    return moved;
}

void ldd_balance_add_step(ldd_balance *balance, const ldd_flow *flow) {
    const ldd_model *model = flow->mesh.model;
    const double unit = flow->mesh.unit_volume;
    const size_t roots = balance->count - 2;
    double *step = memset(balance->step_values, 0, balance->count * sizeof *step);
    double net = step[roots] = -flow->sums.uptake;
    for (size_t f = 0; f < flow->faces.count; f++) {
        const ldd_face *face = &flow->faces.faces[f];
        const size_t first = balance->first_column[face->boundary];
        step[first + NET] += face->inflow;
        net += face->inflow;
        if (face->type == LDD_BOUNDARY_ATMOSPHERIC) {
            step[first + EVAPORATION] += face->evaporated;
            step[first + RUNOFF] += face->runoff;
            step[first + POND] += face->pond * face->area;
            balance->values[first + POND] = 0; /* the one column that is not cumulative */
        }
    }
    for (size_t s = 0; s < model->source_count; s++) {
        net += step[balance->first_column[model->boundary_count] + s] =
            flow->step * flow->forcing.source_net[s];
    }
    for (size_t column = 1; column <= roots; column++) {
        balance->values[column] += unit * step[column];
    }
    balance->net_inflow += unit * net;
    balance->moved += unit * ldd_step_moved(flow);
    balance->values[0] = balance->unavailable + unit * flow->sums.storage;
    balance->values[balance->count - 1] = (balance->values[0] - balance->initial) - balance->net_inflow;
}

/* The second term only matters for a soil that starts with no water at all and gets none. */
static double initial_scale(const ldd_balance *balance) {
    return fabs(balance->initial) + 1e-8 * balance->pore_space;
}

double ldd_balance_scale(const ldd_balance *balance) {
    return initial_scale(balance) + balance->moved;
}

double ldd_balance_lasting_scale(const ldd_balance *balance, const ldd_model *model) {
    double flows = 0;
    for (size_t b = 0; b < model->boundary_count; b++) {
        flows += fabs(balance->values[balance->first_column[b]]);
    }
    for (size_t column = balance->first_column[model->boundary_count]; column + 1 < balance->count;
         column++) {
        flows += fabs(balance->values[column]);
    }
    return initial_scale(balance) + 0.1 * flows;
}
