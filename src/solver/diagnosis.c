#include "solver/diagnosis.h"

#include "flow/sampling.h"

#include <math.h>

/* The least and the most that can flow into the soil, as volumes per time. */
typedef struct {
    double least, most;
} inflow_range;

static inflow_range possible_inflow(const ldd_flow *flow) {
    const ldd_model *model = flow->mesh.model;
    inflow_range range = {0, 0};
    for (size_t b = 0; b < model->boundary_count; b++) {
        const ldd_boundary_type type = model->boundaries[b].type;
        range.least -= type == LDD_BOUNDARY_FLUX || type == LDD_BOUNDARY_FREE_DRAINAGE ? 0 : INFINITY;
        range.most += type == LDD_BOUNDARY_HEAD ? INFINITY : 0;
    }
    for (size_t f = 0; f < flow->faces.count && !isinf(range.most); f++) {
        const ldd_face *face = &flow->faces.faces[f];
        range.most += face->area * (face->value + face->settled_pond / flow->step);
        range.least += face->type == LDD_BOUNDARY_FREE_DRAINAGE ? -face->conductance * fabs(face->rise)
                                                                : face->area * face->value;
    }
    for (size_t s = 0; s < model->source_count; s++) {
        range.least += flow->forcing.source_net[s];
        range.most += flow->forcing.source_net[s];
    }
    range.least -= flow->forcing.demand;
    range.most -= model->roots.stress == LDD_STRESS_NONE ? flow->forcing.demand : 0;
    return range;
}

/* Waterlogged roots take nothing, so with them the soil can still fill at a lesser inflow. That only shows
 * once it is full. */
static double inflow_when_full(const ldd_flow *flow) {
    const ldd_roots *roots = &flow->mesh.model->roots;
    const bool drown = roots->stress == LDD_STRESS_FEDDES && roots->h1 <= 0;
    return possible_inflow(flow).least + (drown ? flow->forcing.demand : 0);
}

static bool is_elastic(const ldd_model *model) {
    for (size_t soil = 0; soil < model->soil_count; soil++) {
        if (model->soils[soil].specific_storage > 0) {
            return true;
        }
    }
    return false;
}

/* The sums are good to about this part of the pore space. */
static const double rounding = 1e-12;

double ldd_time_until_full(const ldd_simulation *simulation) {
    const ldd_balance *balance = &simulation->balance;
    const double room =
        fmax(balance->pore_space - ldd_balance_storage(balance), 0) + rounding * balance->pore_space;
    const bool nearly_full = room < 1e-5 * balance->pore_space && simulation->flow.settled_uptake == 0;
    const double rate =
        (nearly_full ? inflow_when_full(&simulation->flow) : possible_inflow(&simulation->flow).least) *
        simulation->flow.mesh.unit_volume;
    return rate > 0 && !is_elastic(simulation->model) ? room / rate : INFINITY;
}

double ldd_time_until_empty(const ldd_simulation *simulation) {
    const ldd_balance *balance = &simulation->balance;
    const double rate = -possible_inflow(&simulation->flow).most * simulation->flow.mesh.unit_volume;
    const double water =
        fmax(ldd_balance_storage(balance) - balance->unavailable, 0) + rounding * balance->pore_space;
    return rate > 0 && !is_elastic(simulation->model) ? water / rate : INFINITY;
}

/* A boundary, source or roots that forces water in or out, and a cell where it does. */
typedef struct {
    const char *kind, *name;
    ldd_place place;
    size_t cell;
    double score;
} culprit;

/* Outflows are ranked by how dry their cell is, and inflows by their size. */
static void consider(culprit *worst, const ldd_flow *flow, bool outflow, double rate, culprit candidate) {
    candidate.score =
        outflow ? -fmin(flow->trial.head[candidate.cell], flow->settled.head[candidate.cell]) : rate;
    if ((outflow ? rate < 0 : rate > 0) && (!worst->kind || candidate.score > worst->score)) {
        *worst = candidate;
    }
}

static culprit find_culprit(const ldd_flow *flow, bool outflow) {
    const ldd_model *model = flow->mesh.model;
    culprit worst = {0};
    for (size_t f = 0; f < flow->faces.count; f++) {
        const ldd_face *face = &flow->faces.faces[f];
        const ldd_boundary *boundary = &model->boundaries[face->boundary];
        if (face->type == LDD_BOUNDARY_FLUX) {
            consider(&worst, flow, outflow, face->area * face->value,
                     (culprit){"the boundary", boundary->name, boundary->place, face->cell, 0});
        }
    }
    for (size_t s = 0; s < model->source_count; s++) {
        const ldd_source *source = &model->sources[s];
        for (size_t i = 0; i < source->cells.count && flow->forcing.source_gross[s] > 0; i++) {
            int at[3];
            ldd_grid_indices(&model->grid, source->cells.cells[i], at);
            const size_t cell = ldd_mesh_index(&flow->mesh, at);
            consider(&worst, flow, outflow, flow->forcing.supply[cell],
                     (culprit){"the source", source->name, source->place, cell, 0});
        }
    }
    const bool forcing_roots = model->roots.present && model->roots.stress == LDD_STRESS_NONE;
    for (size_t cell = 0; forcing_roots && cell < flow->mesh.layout.size; cell++) {
        consider(&worst, flow, outflow, -flow->forcing.demand * flow->forcing.root_share[cell],
                 (culprit){"the unstressed", "roots", model->roots.place, cell, 0});
    }
    return worst;
}

/* Past this head elastic storage has given up more water than the soil holds. */
static double dry_limit(const ldd_model *model, const ldd_soil *soil) {
    const double limit = ldd_driest_head(model);
    return soil->specific_storage > 0 ? fmax(limit, -soil->theta_s / soil->specific_storage) : limit;
}

bool ldd_is_dried_out(const ldd_simulation *simulation) {
    const ldd_model *model = simulation->model;
    const ldd_flow *flow = &simulation->flow;
    bool possible = false;
    for (size_t soil = 0; soil < model->soil_count; soil++) {
        possible |= flow->sums.driest < dry_limit(model, &model->soils[soil]);
    }
    const culprit sink = possible ? find_culprit(flow, true) : (culprit){0};
    return sink.kind &&
           flow->trial.head[sink.cell] < fmin(dry_limit(model, &model->soils[flow->mesh.soil[sink.cell]]),
                                              flow->settled.head[sink.cell]);
}

static const char *cell_text(const ldd_mesh *mesh, size_t cell, char text[LDD_POSITION_TEXT]) {
    int at[3];
    double centre[3];
    ldd_mesh_position(mesh, cell, at);
    ldd_grid_centre(&mesh->model->grid, at, centre);
    return ldd_position_text(&mesh->model->grid, centre, text);
}

static ldd_status report(const ldd_simulation *simulation, double time, bool outflow, const char *state,
                         const char *advice, ldd_error *error) {
    const culprit found = find_culprit(&simulation->flow, outflow);
    if (!found.kind) {
        return ldd_report_no_convergence(simulation, error);
    }
    char where[LDD_POSITION_TEXT];
    ldd_error_set(error, LDD_NOT_SOLVED, found.place,
                  "no solution after t = %.5g %s: %s, but %s `%s` still forces water %s at %s. %s", time,
                  simulation->model->units.time, state, found.kind, found.name, outflow ? "out" : "in",
                  cell_text(&simulation->flow.mesh, found.cell, where), advice);
    return LDD_NOT_SOLVED;
}

ldd_status ldd_report_full(const ldd_simulation *simulation, double time, ldd_error *error) {
    return report(simulation, time, false, "the soil is full (saturated) and cannot drain fast enough",
                  "Give the water a way out, or use an atmospheric boundary, which lets the excess run off",
                  error);
}

ldd_status ldd_report_dried_out(const ldd_simulation *simulation, double time, ldd_error *error) {
    return report(
        simulation, time, true, "the soil has run dry",
        "Take less, or use an atmospheric boundary or roots with a stress model, which take only what the "
        "soil can give",
        error);
}

static size_t least_balanced_cell(const ldd_flow *flow) {
    size_t worst = 0;
    double most = -1;
    for (size_t cell = 0; cell < flow->mesh.layout.size; cell++) {
        int at[3];
        if (ldd_mesh_position(&flow->mesh, cell, at)) {
            const double misfit = fabs(flow->residual[cell]) / ldd_mesh_volume(&flow->mesh, at);
            worst = misfit > most ? cell : worst;
            most = fmax(misfit, most);
        }
    }
    return worst;
}

ldd_status ldd_report_no_convergence(const ldd_simulation *simulation, ldd_error *error) {
    const ldd_flow *flow = &simulation->flow;
    const char *unit = simulation->model->units.time;
    const size_t cell = least_balanced_cell(flow);
    const bool published = !ldd_is_auto(simulation);
    char where[LDD_POSITION_TEXT];
    return LDD_FAIL(
        error, LDD_NOT_SOLVED,
        "the iteration %s in a step of %.3g %s from t = %.6g %s; water is furthest out of balance at %s, "
        "in the soil `%s`%s",
        published && simulation->published.diverged ? "diverged" : "did not converge", flow->step, unit,
        simulation->clock.time, unit, cell_text(&flow->mesh, cell, where),
        simulation->model->soils[flow->mesh.soil[cell]].name,
        published ? ". The scheme `auto` copes with much more" : "");
}
