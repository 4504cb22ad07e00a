/* Checkpoints hold these parts by name and in this order of numbers, so neither may change; add new parts
 * instead. */
#include "solver/state.h"

#include "flow/field_order.h"
#include "solver/simulation.h"

#include <string.h>

enum { HEAD, EARLIER_HEAD, PONDS, BOUNDARY_FLUXES, BALANCE, CLOCK, EFFORT, HELD_FORCING, PART_COUNT };

static const char *const names[PART_COUNT] = {"head",    "earlier_head", "ponds",  "boundary_flows",
                                              "balance", "clock",        "effort", "held_forcing"};

size_t ldd_state_part_count(void) {
    return PART_COUNT;
}

const char *ldd_state_part_name(size_t part) {
    return names[part];
}

enum { CLOCK_NUMBERS = 6, EFFORT_NUMBERS = 6, BALANCE_TOTALS = 3 };

size_t ldd_state_part_length(const ldd_simulation *simulation, size_t part) {
    switch (part) {
    case HEAD:
    case EARLIER_HEAD:
        return ldd_grid_cell_count(&simulation->model->grid);
    case PONDS:
    case BOUNDARY_FLUXES:
        return simulation->flow.faces.count;
    case BALANCE:
        return BALANCE_TOTALS + simulation->balance.count;
    case CLOCK:
        return CLOCK_NUMBERS;
    case EFFORT:
        return EFFORT_NUMBERS;
    default:
        return simulation->flow.forcing.driver_count;
    }
}

/* Where a number lives, for the parts that are not per cell. */
static double *number_in(ldd_simulation *simulation, size_t part, size_t i) {
    ldd_balance *balance = &simulation->balance;
    ldd_clock *clock = &simulation->clock;
    ldd_effort *effort = &simulation->effort;
    switch (part) {
    case PONDS:
        return &simulation->flow.faces.in_order[i]->settled_pond;
    case BOUNDARY_FLUXES:
        return &simulation->flow.faces.in_order[i]->settled_rate;
    case BALANCE:
        return i < BALANCE_TOTALS ? (double *[]){&balance->initial, &balance->net_inflow, &balance->moved}[i]
                                  : &balance->values[i - BALANCE_TOTALS];
    case CLOCK:
        return (double *[CLOCK_NUMBERS]){&clock->time,
                                         &clock->last_step,
                                         &clock->next_step,
                                         &clock->jumped,
                                         &simulation->published.interfaces.lambda,
                                         &simulation->flow.settled_uptake}[i];
    case EFFORT:
        return (double *[EFFORT_NUMBERS]){&effort->steps,  &effort->rejected_steps,   &effort->linearisations,
                                          &effort->sweeps, &effort->gmres_iterations, &effort->fallbacks}[i];
    default:
        return &simulation->flow.forcing.drivers[i].held;
    }
}

void ldd_state_get(const ldd_simulation *simulation, size_t part, double *numbers) {
    const ldd_flow *flow = &simulation->flow;
    if (part == HEAD || part == EARLIER_HEAD) {
        ldd_mesh_export(&flow->mesh, flow->team, part == HEAD ? flow->settled.head : flow->earlier.head,
                        numbers);
        return;
    }
    for (size_t i = 0; i < ldd_state_part_length(simulation, part); i++) {
        numbers[i] = *number_in((ldd_simulation *)simulation, part, i);
    }
}

void ldd_state_set(ldd_simulation *simulation, size_t part, const double *numbers) {
    ldd_flow *flow = &simulation->flow;
    if (part == HEAD || part == EARLIER_HEAD) {
        ldd_mesh_import(&flow->mesh, flow->team, numbers,
                        part == HEAD ? flow->settled.head : flow->earlier.head);
        return;
    }
    for (size_t i = 0; i < ldd_state_part_length(simulation, part); i++) {
        *number_in(simulation, part, i) = numbers[i];
    }
}

/* Settles the earlier heads and then the present ones again, which works out their water. */
static void settle_again(void *context) {
    ldd_simulation *simulation = context;
    ldd_flow *flow = &simulation->flow;
    memcpy(simulation->scratch, flow->settled.head, flow->mesh.layout.size * sizeof(double));
    ldd_flow_settle_at(flow, flow->earlier.head);
    ldd_flow_settle_at(flow, simulation->scratch);
}

ldd_status ldd_state_restored(ldd_simulation *simulation, ldd_error *error) {
    const ldd_clock *clock = &simulation->clock;
    if (!(clock->time >= 0 && clock->last_step >= 0 && clock->next_step >= 0)) {
        return LDD_FAIL(error, LDD_BAD_INPUT, "the stored time or time step is not valid");
    }
    for (size_t d = 0; d < simulation->flow.forcing.driver_count; d++) {
        simulation->flow.forcing.drivers[d].stale = true;
    }
    ldd_team_run(&simulation->team, settle_again, simulation);
    return LDD_OK;
}
