/* A simulation's life, and what can be read from it. */
#include "solver/simulation.h"

#include "flow/field_order.h"
#include "flow/fields.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    ldd_simulation *simulation;
    ldd_error *error;
    ldd_status status;
} creation;

static ldd_status build(ldd_simulation *simulation, ldd_error *error) {
    ldd_flow *flow = &simulation->flow;
    ldd_arena *arena = &simulation->arena;
    LDD_TRY(ldd_flow_init(flow, simulation->model, &simulation->team, arena, error));
    LDD_TRY(ldd_flow_assemble_at_rest(flow, error));
    ldd_balance_init(&simulation->balance, flow, arena);
    simulation->scratch = LDD_TAKE(arena, double, flow->mesh.layout.size);
    if (ldd_is_auto(simulation)) {
        ldd_newton_init(&simulation->newton, flow, &simulation->balance, &simulation->strips,
                        &simulation->effort, simulation->scratch, arena);
    } else {
        ldd_published_init(&simulation->published, flow, &simulation->strips, &simulation->effort,
                           simulation->scratch, arena);
    }
    return arena->failed ? LDD_FAIL_MEMORY(error) : LDD_OK;
}

static void build_in_team(void *context) {
    creation *c = context;
    c->status = build(c->simulation, c->error);
}

/* A column starts no threads. */
static int most_threads(const ldd_grid *grid) {
    const int axes = (grid->axes[0].cells > 1) + (grid->axes[1].cells > 1) + (grid->axes[2].cells > 1);
    return axes > 1 ? LDD_MAX_THREADS : 1;
}

ldd_status ldd_simulation_create(const ldd_model *model, ldd_simulation **created, ldd_error *error) {
    *created = NULL;
    ldd_arena arena = {0};
    ldd_simulation *simulation = LDD_TAKE(&arena, ldd_simulation, 1);
    if (!simulation) {
        return LDD_FAIL_MEMORY(error);
    }
    simulation->arena = arena;
    simulation->model = model;
    simulation->team = ldd_team_make(most_threads(&model->grid));
    creation c = {simulation, error, LDD_OK};
    ldd_team_run(&simulation->team, build_in_team, &c);
    if (c.status != LDD_OK) {
        ldd_simulation_destroy(simulation);
        return c.status;
    }
    simulation->flow.curve_seconds = simulation->flow.assembly_seconds = 0;
    *created = simulation;
    return LDD_OK;
}

void ldd_simulation_destroy(ldd_simulation *simulation) {
    if (simulation) {
        ldd_flow_close(&simulation->flow);
        ldd_arena arena = simulation->arena; /* which holds the simulation itself */
        ldd_arena_release(&arena);
    }
}

double ldd_simulation_time(const ldd_simulation *simulation) {
    return simulation->clock.time;
}

ldd_status ldd_simulation_set_forcing(ldd_simulation *simulation, const char *name, const char *key,
                                      double value, ldd_error *error) {
    return ldd_forcing_hold(&simulation->flow.forcing, name, key, value, error);
}

void ldd_simulation_observe(ldd_simulation *simulation, ldd_iteration_observer *observer, void *context) {
    simulation->effort.observer = observer;
    simulation->effort.context = context;
}

typedef struct {
    const ldd_simulation *simulation;
    double *values;
} strip_reading;

static void read_strips(void *context, const ldd_field_row *row) {
    const strip_reading *r = context;
    const ldd_strips *strips = &r->simulation->strips;
    const int axis = r->simulation->flow.mesh.grid_axis[strips->partition.axis];
    int strip = 0;
    for (int i = 0; i < row->cells; i++) {
        const int at[3] = {i, row->y, row->z};
        while (at[axis] >= strips->strips[strip].slice.layers.end) {
            strip++;
        }
        r->values[row->first + (size_t)i] = strip;
    }
}

void ldd_simulation_read_field(const ldd_simulation *simulation, ldd_field field, double *values) {
    const ldd_flow *flow = &simulation->flow;
    switch (field) {
    case LDD_FIELD_HEAD:
        ldd_mesh_export(&flow->mesh, flow->team, flow->settled.head, values);
        break;
    case LDD_FIELD_THETA:
        ldd_fields_theta(flow, values);
        break;
    case LDD_FIELD_FLUX_X:
    case LDD_FIELD_FLUX_Y:
    case LDD_FIELD_FLUX_Z:
        ldd_fields_flux(flow, (int)(field - LDD_FIELD_FLUX_X), simulation->scratch, values);
        break;
    case LDD_FIELD_SOIL:
        for (size_t cell = 0; cell < ldd_grid_cell_count(&simulation->model->grid); cell++) {
            values[cell] = simulation->model->cell_soil[cell];
        }
        break;
    case LDD_FIELD_STRIP:
        ldd_mesh_for_rows(&flow->mesh, flow->team, read_strips, &(strip_reading){simulation, values});
        break;
    }
}

void ldd_simulation_probe(const ldd_simulation *simulation, const double position[3], double *head,
                          double *theta) {
    ldd_fields_probe(&simulation->flow, position, head, theta);
}

size_t ldd_simulation_balance_count(const ldd_simulation *simulation) {
    return simulation->balance.count;
}

const char *ldd_simulation_balance_name(const ldd_simulation *simulation, size_t column) {
    return column < simulation->balance.count ? simulation->balance.names[column] : NULL;
}

double ldd_simulation_balance_value(const ldd_simulation *simulation, size_t column) {
    return column < simulation->balance.count ? simulation->balance.values[column] : NAN;
}

static double error_norm(const ldd_simulation *simulation, bool l2) {
    double norms[2];
    ldd_fields_error(&simulation->flow, simulation->clock.time, &norms[1], &norms[0]);
    return norms[l2];
}

double ldd_simulation_statistic(const ldd_simulation *simulation, ldd_statistic statistic) {
    const ldd_effort *effort = &simulation->effort;
    switch (statistic) {
    case LDD_STAT_STEPS:
        return effort->steps;
    case LDD_STAT_REJECTED_STEPS:
        return effort->rejected_steps;
    case LDD_STAT_LINEARISATIONS:
        return effort->linearisations;
    case LDD_STAT_SWEEPS:
        return effort->sweeps;
    case LDD_STAT_GMRES_ITERATIONS:
        return effort->gmres_iterations;
    case LDD_STAT_FALLBACKS:
        return effort->fallbacks;
    case LDD_STAT_STRIPS:
        return simulation->strips.partition.count;
    case LDD_STAT_THREADS:
        return simulation->team.threads;
    case LDD_STAT_BALANCE_ERROR:
        return fabs(ldd_balance_error(&simulation->balance)) / ldd_balance_scale(&simulation->balance);
    case LDD_STAT_LAST_STEP:
        return simulation->clock.last_step;
    case LDD_STAT_L:
        return ldd_is_auto(simulation) ? NAN : simulation->published.largest_stabilisation;
    case LDD_STAT_LAMBDA:
        return ldd_is_auto(simulation) ? NAN : simulation->published.interfaces.lambda;
    case LDD_STAT_ERROR_L2:
    case LDD_STAT_ERROR_MAX:
        return error_norm(simulation, statistic == LDD_STAT_ERROR_L2);
    case LDD_STAT_SECONDS_CURVES:
        return simulation->flow.curve_seconds;
    case LDD_STAT_SECONDS_ASSEMBLY:
        return simulation->flow.assembly_seconds;
    case LDD_STAT_SECONDS_COARSE:
        return effort->coarse_seconds;
    case LDD_STAT_SECONDS_STRIPS:
        return effort->strip_seconds;
    case LDD_STAT_SECONDS_OUTER:
        return effort->outer_seconds;
    case LDD_STAT_SECONDS_TOTAL:
        return effort->total_seconds;
    }
    return NAN;
}
