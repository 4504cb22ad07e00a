#include "solving.h"

#include "cases.h"
#include "scratch.h"

#include <string.h>

live_case live_open(const char *text, const char *changes) {
    live_case live = {0};
    ldd_error error = {0};
    ldd_status status = case_try(text, "case.yaml", changes, &live.model, &error);
    if (status == LDD_OK) {
        status = ldd_simulation_create(live.model, &live.simulation, &error);
    }
    ck_assert_msg(status == LDD_OK, "%.500s: %s", changes, error.message);
    return live;
}

void live_close(live_case live) {
    ldd_simulation_destroy(live.simulation);
    ldd_model_destroy(live.model);
}

static void locate(const ldd_model *model, size_t index, cell_state *cell) {
    cell->volume = 1;
    for (ldd_axis_name axis = LDD_X; axis <= LDD_Z; axis++) {
        const size_t cells = (size_t)ldd_model_axis_cells(model, axis);
        const double *faces = ldd_model_axis_faces(model, axis) + index % cells;
        cell->at[axis] = (faces[0] + faces[1]) / 2;
        cell->volume *= faces[1] - faces[0];
        index /= cells;
    }
}

static cell_state *read_cells(live_case live, size_t count) {
    double *fields[LDD_FIELD_FLUX_Z + 1];
    for (ldd_field field = LDD_FIELD_HEAD; field <= LDD_FIELD_FLUX_Z; field++) {
        fields[field] = scratch_memory(count * sizeof(double));
        ldd_simulation_read_field(live.simulation, field, fields[field]);
    }
    cell_state *cells = scratch_memory(count * sizeof *cells);
    for (size_t i = 0; i < count; i++) {
        locate(live.model, i, &cells[i]);
        cells[i].head = fields[LDD_FIELD_HEAD][i];
        cells[i].theta = fields[LDD_FIELD_THETA][i];
        for (int axis = 0; axis < 3; axis++) {
            cells[i].flux[axis] = fields[LDD_FIELD_FLUX_X + axis][i];
        }
    }
    return cells;
}

snapshot live_snapshot(live_case live) {
    const ldd_simulation *simulation = live.simulation;
    snapshot state = {
        .time = ldd_simulation_time(simulation),
        .count = ldd_model_cell_count(live.model),
        .columns = ldd_simulation_balance_count(simulation),
        .steps = (long)ldd_simulation_statistic(simulation, LDD_STAT_STEPS),
        .rejected_steps = (long)ldd_simulation_statistic(simulation, LDD_STAT_REJECTED_STEPS),
        .linearisations = (long)ldd_simulation_statistic(simulation, LDD_STAT_LINEARISATIONS),
        .strips = (int)ldd_simulation_statistic(simulation, LDD_STAT_STRIPS),
        .threads = (int)ldd_simulation_statistic(simulation, LDD_STAT_THREADS),
        .error_l2 = ldd_simulation_statistic(simulation, LDD_STAT_ERROR_L2),
        .error_max = ldd_simulation_statistic(simulation, LDD_STAT_ERROR_MAX),
    };
    state.cells = read_cells(live, state.count);
    state.names = scratch_memory(state.columns * sizeof *state.names);
    state.balance = scratch_memory(state.columns * sizeof *state.balance);
    for (size_t i = 0; i < state.columns; i++) {
        state.names[i] = scratch_format("%s", ldd_simulation_balance_name(simulation, i));
        state.balance[i] = ldd_simulation_balance_value(simulation, i);
    }
    return state;
}

snapshot live_advance(live_case live, double until) {
    ldd_error error = {0};
    const ldd_status status = ldd_simulation_advance(live.simulation, until, &error);
    ck_assert_msg(status == LDD_OK, "%s", error.message);
    return live_snapshot(live);
}

snapshot live_step(live_case live, double until) {
    ldd_error error = {0};
    const ldd_status status = ldd_simulation_step(live.simulation, until, &error);
    ck_assert_msg(status == LDD_OK, "%s", error.message);
    return live_snapshot(live);
}

snapshot solved(const char *text, const char *changes) {
    const live_case live = live_open(text, changes);
    const snapshot state = live_advance(live, ldd_model_end_time(live.model));
    live_close(live);
    return state;
}

snapshot solved_rates(const char *text, const char *changes, double from) {
    const live_case live = live_open(text, changes);
    const snapshot before = live_advance(live, from);
    const snapshot after = live_advance(live, ldd_model_end_time(live.model));
    live_close(live);
    for (size_t i = 0; i < after.columns; i++) {
        after.balance[i] = (after.balance[i] - before.balance[i]) / (after.time - from);
    }
    return after;
}

double volume_of(const snapshot *state, const char *column) {
    for (size_t i = 0; i < state->columns; i++) {
        if (strcmp(state->names[i], column) == 0) {
            return state->balance[i];
        }
    }
    ck_abort_msg("the balance has no column %s", column);
    return NAN;
}

double largest_head_difference(const snapshot *one, const snapshot *other) {
    ck_assert_uint_eq(one->count, other->count);
    double largest = 0;
    for (size_t i = 0; i < one->count; i++) {
        const double difference = fabs(one->cells[i].head - other->cells[i].head);
        largest = isnan(difference) ? INFINITY : fmax(largest, difference);
    }
    return largest;
}

static bool same_bytes(const void *one, const void *other, size_t size) {
    return memcmp(one, other, size) == 0;
}

void assert_identical(const snapshot *one, const snapshot *other) {
    ck_assert(one->time == other->time && one->count == other->count && one->columns == other->columns);
    ck_assert_msg(same_bytes(one->cells, other->cells, one->count * sizeof *one->cells),
                  "the fields differ, heads by %g", largest_head_difference(one, other));
    ck_assert(same_bytes(one->balance, other->balance, one->columns * sizeof *one->balance));
}
