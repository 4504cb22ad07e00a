#include "solver/sweeps.h"

#include "base/clock.h"
#include "linalg/column.h"

#include <math.h>
#include <string.h>

enum {
    STRIP_ITERATIONS =
        2,         /* more hardly save a sweep, since the coarse level has dealt with the smooth errors */
    PATIENCE = 10, /* sweeps before the rescue is called, beyond what calling it costs */
    MOST_SWEEPS = 60
};

/* The strips aim at this part of the residual that would end the solve, and gain at most the next factor in
 * one sweep: beyond that their interface data are what is wrong. */
static const double strips_aim = 0.5, best_gain = 0.02;

/* A strip rests if its residual is below this part of what it may leave. */
static const double at_rest = 0.1;

/* A long basis helps the hardest problems, and costs nothing until it is used; on a large grid it must still
 * fit. */
static int outer_restart(const ldd_layout *layout) {
    const size_t vectors = ((size_t)1 << 25) / layout->size;
    return vectors < 4 ? 4 : vectors > 30 ? 30 : (int)vectors;
}

void ldd_sweeps_init(ldd_sweeps *sweeps, ldd_flow *flow, ldd_strips *strips, ldd_effort *effort,
                     ldd_arena *arena) {
    const ldd_layout *layout = &flow->matrix.layout;
    *sweeps = (ldd_sweeps){.matrix = &flow->matrix, .strips = strips, .effort = effort};
    const ldd_strip_options options = {.preconditioner = LDD_PRECONDITION_LINE, .restart = STRIP_ITERATIONS};
    ldd_strips_init(strips, &flow->matrix, &flow->mesh, options, flow->team, arena);
    sweeps->busy = strips->partition.count;
    if (layout->axes == 1) {
        sweeps->scratch = LDD_TAKE(arena, double, layout->size);
        return;
    }
    ldd_multigrid_init(&sweeps->coarse, &flow->matrix, &flow->mesh.geometry, arena);
    ldd_gmres_init(&sweeps->outer, layout->size, layout->blocks, outer_restart(layout), arena);
    bool views = !arena->failed;
    for (int s = 0; views && s < strips->partition.count; s++) {
        views = strips->strips[s].slice.is_view;
    }
    sweeps->correction = views ? LDD_TAKE(arena, double, layout->size) : NULL;
    ldd_rescue_init(&sweeps->rescue, &flow->matrix, arena);
}

void ldd_sweeps_set_up(ldd_sweeps *sweeps, ldd_matrix_change change) {
    if (sweeps->scratch) {
        return;
    }
    const double start = ldd_seconds();
    sweeps->rescuing &= change != LDD_NEW_STEP;
    sweeps->rescue_ready = false;
    if (change != LDD_SIMILAR_MATRIX) {
        ldd_multigrid_set_up(&sweeps->coarse, sweeps->strips->team);
    }
    for (int s = 0; s < sweeps->strips->partition.count; s++) {
        sweeps->strips->strips[s].prepared = false;
    }
    sweeps->effort->coarse_seconds += ldd_seconds() - start;
}

/* A strip stops at its share of the residual that the sweep may leave, so one that is at rest does nothing.
 */
static void solve_strip(void *context, int number) {
    const ldd_sweeps *sweeps = context;
    const ldd_precondition_request *request = sweeps->request;
    ldd_strip *strip = &sweeps->strips->strips[number];
    const double *b = ldd_strip_right_side(strip, request->spare);
    const double norm = sweeps->correction ? ldd_strip_residual(strip, request->v, sweeps->correction,
                                                                request->spare, request->z)
                                           : ldd_strip_norm(strip, b);
    const double allowed =
        request->norm * fmax(strips_aim * request->needed, best_gain) / sqrt(sweeps->strips->partition.count);
    if (norm <= at_rest * allowed) {
        return;
    }
    if (!strip->prepared) {
        if (!strip->slice.is_view) {
            ldd_slice_copy_matrix(&strip->slice, LDD_ENDS_HELD);
        }
        ldd_strip_prepare(sweeps->strips, strip);
    }
    const ldd_gmres_task task = {
        .b = b, .b_norm = norm, .tolerance = allowed, .max_iterations = STRIP_ITERATIONS, .add = true};
    ldd_strip_solve(sweeps->strips, number, task, request->z);
}

static void correct(ldd_sweeps *sweeps, const ldd_precondition_request *request) {
    ldd_team *team = sweeps->strips->team;
    double *x = sweeps->correction ? sweeps->correction : request->z;
    if (!sweeps->rescuing) {
        ldd_multigrid_correct(&sweeps->coarse, team, request->v, x);
        return;
    }
    if (!sweeps->rescue_ready) {
        ldd_rescue_set_up(&sweeps->rescue);
        sweeps->rescue_ready = true;
    }
    ldd_rescue_correct(&sweeps->rescue, &sweeps->coarse, team, request->v, x, request->spare);
}

static void sweep(void *context, const ldd_precondition_request *request) {
    ldd_sweeps *sweeps = context;
    ldd_strips *strips = sweeps->strips;
    const double start = ldd_seconds();
    correct(sweeps, request);
    const double corrected = ldd_seconds();
    if (!sweeps->correction) {
        ldd_matrix_residual(sweeps->matrix, strips->team, request->v, request->z, request->spare);
    }
    sweeps->request = request;
    ldd_strips_run(strips, sweeps->busy, solve_strip, sweeps);
    sweeps->busy = 0;
    for (int s = 0; s < strips->partition.count; s++) {
        sweeps->busy += strips->strips[s].prepared;
    }
    const double end = ldd_seconds();
    sweeps->effort->coarse_seconds += corrected - start;
    sweeps->effort->strip_seconds += end - corrected;
    sweeps->effort->outer_seconds -= end - start;
    sweeps->effort->sweeps++;
    sweeps->rescuing |=
        ++sweeps->spent >= fmin(PATIENCE + ldd_rescue_cost(&sweeps->rescue), MOST_SWEEPS - PATIENCE);
}

double ldd_sweeps_solve(ldd_sweeps *sweeps, const double *b, double norm, double reduction, double *x) {
    const double start = ldd_seconds();
    if (sweeps->scratch) {
        ldd_column_solve(sweeps->matrix, b, x, sweeps->scratch);
        sweeps->effort->sweeps++;
        sweeps->effort->strip_seconds += ldd_seconds() - start;
        return 0;
    }
    sweeps->spent = 0;
    const ldd_gmres_task task = {.matrix = sweeps->matrix,
                                 .team = sweeps->strips->team,
                                 .precondition = sweep,
                                 .context = sweeps,
                                 .b = b,
                                 .b_norm = norm,
                                 .tolerance = reduction * norm,
                                 .max_iterations = MOST_SWEEPS};
    const ldd_gmres_result result = ldd_gmres_solve(&sweeps->outer, &task, x);
    sweeps->effort->outer_seconds += ldd_seconds() - start;
    return norm > 0 ? result.residual / norm : 0;
}
