/* The condition numbers of a simulation's matrices. */
#include "linalg/condition.h"
#include "solver/simulation.h"

typedef struct {
    ldd_simulation *simulation;
    int strip;
    double *condition;
    ldd_error *error;
    ldd_status status;
} request;

static ldd_status strip_condition(const request *r) {
    ldd_simulation *simulation = r->simulation;
    ldd_slice *own = &simulation->strips.strips[r->strip].slice;
    if (simulation->model->solver.scheme == LDD_SCHEME_LDD && !own->is_view) {
        ldd_slice_copy_matrix(own, LDD_ENDS_CLOSED);
        ldd_interfaces_impose(&simulation->published.interfaces, r->strip, NULL);
        return ldd_matrix_condition(&own->matrix, r->condition, r->error);
    }
    ldd_arena arena = {0};
    ldd_slice copy;
    ldd_slice_init(&copy, own->whole, own->axis, own->layers, false, &arena);
    ldd_status status = arena.failed ? LDD_FAIL_MEMORY(r->error) : LDD_OK;
    if (status == LDD_OK) {
        ldd_slice_copy_matrix(&copy, LDD_ENDS_HELD);
        status = ldd_matrix_condition(&copy.matrix, r->condition, r->error);
    }
    ldd_arena_release(&arena);
    return status;
}

static ldd_status find_condition(const request *r) {
    ldd_simulation *simulation = r->simulation;
    ldd_flow *flow = &simulation->flow;
    const ldd_clock *clock = &simulation->clock;
    const ldd_time_settings *time = &simulation->model->time;
    flow->step = clock->last_step > 0 ? clock->last_step : time->step > 0 ? time->step : time->end;
    const double from = clock->last_step > 0 ? clock->time - clock->last_step : 0;
    LDD_TRY(ldd_forcing_set_step(&flow->forcing, from, from + flow->step, r->error));
    if (ldd_is_auto(simulation)) {
        ldd_flow_rewind(flow);
        ldd_flow_assemble(flow);
    } else {
        ldd_published_start(&simulation->published);
    }
    return r->strip == LDD_UNDIVIDED ? ldd_matrix_condition(&flow->matrix, r->condition, r->error)
                                     : strip_condition(r);
}

static void find_in_team(void *context) {
    request *r = context;
    const double lambda = r->simulation->published.interfaces.lambda;
    r->status = find_condition(r);
    r->simulation->published.interfaces.lambda = lambda;
    ldd_flow_rewind(&r->simulation->flow);
}

ldd_status ldd_simulation_condition(ldd_simulation *simulation, int strip, double *condition,
                                    ldd_error *error) {
    if (strip < LDD_UNDIVIDED || strip >= simulation->strips.partition.count) {
        return LDD_FAIL(error, LDD_BAD_INPUT, "there is no strip %d: they are numbered from 0 to %d", strip,
                        simulation->strips.partition.count - 1);
    }
    request r = {simulation, strip, condition, error, LDD_OK};
    ldd_team_run(&simulation->team, find_in_team, &r);
    return r.status;
}
