#include "solver/newton.h"

#include "base/clock.h"
#include "linalg/vector.h"

#include <math.h>
#include <stdio.h>

static const double default_tolerance = 1e-6; /* on a cell's residual, as a water content */
static const double balance_budget = 5e-7;    /* on the balance error of the whole run */

void ldd_newton_init(ldd_newton *newton, ldd_flow *flow, const ldd_balance *balance, ldd_strips *strips,
                     ldd_effort *effort, double *change, ldd_arena *arena) {
    const ldd_model *model = flow->mesh.model;
    *newton = (ldd_newton){.flow = flow, .balance = balance, .effort = effort, .change = change};
    newton->stabilisation = LDD_TAKE(arena, double, model->soil_count);
    if (model->roots.present && model->roots.critical_stress < 1) {
        newton->left = LDD_TAKE(arena, double, flow->mesh.layout.size);
        newton->right = LDD_TAKE(arena, double, flow->mesh.layout.size);
        newton->response = LDD_TAKE(arena, double, flow->mesh.layout.size);
    }
    ldd_sweeps_init(&newton->sweeps, flow, strips, effort, arena);
}

static double cell_tolerance(const ldd_newton *newton) {
    const double given = newton->flow->mesh.model->solver.tolerance;
    return given > 0 ? given : default_tolerance;
}

/* A step may use up a little of what is left of the budget, so the error stays within it however many steps
 * there are. */
static double total_tolerance(const ldd_newton *newton) {
    const ldd_flow *flow = newton->flow;
    const double share = balance_budget * fmin(cell_tolerance(newton) / default_tolerance, 1);
    const double error = ldd_balance_error(newton->balance);
    const double left = share * ldd_balance_lasting_scale(newton->balance, flow->mesh.model) -
                        (flow->sums.sum * error < 0 ? fabs(error) : 0);
    return 0.03 * fmax(left, 0) / flow->mesh.unit_volume + 0.003 * share * ldd_step_moved(flow) +
           flow->sums.noise;
}

/* How many times too large the residual is. */
static double misfit(const ldd_newton *newton) {
    const ldd_flow_sums *sums = &newton->flow->sums;
    if (!isfinite(sums->squares)) {
        return INFINITY;
    }
    return fmax(sums->worst / cell_tolerance(newton), fabs(sums->sum) / total_tolerance(newton));
}

/* The Sherman-Morrison formula adds the coupling among compensating roots to the solve. */
static void couple_roots(ldd_newton *newton, double reduction) {
    const size_t size = newton->flow->mesh.layout.size;
    const double norm = sqrt(ldd_dot(size, newton->left, newton->left));
    const double reached = ldd_sweeps_solve(&newton->sweeps, newton->left, norm, reduction, newton->response);
    const double feedback = ldd_dot(size, newton->right, newton->response);
    if (isfinite(reached) && feedback < 1) {
        const double factor = ldd_dot(size, newton->right, newton->change) / fmax(1 - feedback, 1e-3);
        ldd_add_scaled(size, factor, newton->response, newton->change);
    }
}

static double find_change(ldd_newton *newton, double reduction, ldd_matrix_change change) {
    ldd_flow *flow = newton->flow;
    ldd_sweeps_set_up(&newton->sweeps, change);
    const double reached = ldd_sweeps_solve(&newton->sweeps, flow->residual, sqrt(flow->sums.squares),
                                            reduction, newton->change);
    if (isfinite(reached) && newton->left && ldd_flow_root_coupling(flow, newton->left, newton->right)) {
        couple_roots(newton, reduction);
    }
    return reached;
}

static void lean_on_l_scheme(ldd_newton *newton, double weight, bool kr_slope) {
    ldd_flow *flow = newton->flow;
    for (size_t soil = 0; soil < flow->mesh.model->soil_count; soil++) {
        if (newton->stabilisation[soil] == 0) {
            newton->stabilisation[soil] = 0.5 * ldd_curve_largest_capacity(&flow->mesh.curves[soil]);
        }
    }
    flow->linearisation = (ldd_linearisation){.theta_slope = true,
                                              .kr_slope = kr_slope,
                                              .stabilisation = newton->stabilisation,
                                              .weight = weight,
                                              .monotone = true};
}

bool ldd_newton_solve(ldd_newton *newton, double time) {
    ldd_flow *flow = newton->flow;
    const int given = flow->mesh.model->solver.max_iterations;
    const int most = given > 0 ? given : (int)80;
    ldd_flow_assemble(flow);
    if (misfit(newton) <= 1 && flow->sums.worst <= 1e-6 * cell_tolerance(newton)) {
        return true;
    }
    double best = flow->sums.sizes, expected = 0.02;
    int stalled = 0, level = 0;
    double weight = 0;
    bool keep = false;
    for (int iteration = 1; iteration <= most && isfinite(flow->sums.squares); iteration++) {
        const double started = newton->effort->observer ? ldd_seconds() : 0;
        const double before = flow->sums.sizes, norm = sqrt(flow->sums.squares);
        const double reduction = fmin(fmax(expected, 0.3 / misfit(newton)), 0.1);
        const double reached = find_change(newton, reduction,
                                           iteration == 1 ? LDD_NEW_STEP
                                           : keep         ? LDD_SIMILAR_MATRIX
                                                          : LDD_NEW_MATRIX);
        double scale = 1;
        ldd_flow_move(flow, newton->change, scale, LDD_CHANGE_AS_SUITS);
        ldd_flow_assemble(flow);
        while (!(flow->sums.sizes <= (level ? 1.0 : 1e6) * before) && scale > 0.1) {
            scale *= 0.3;
            ldd_flow_take_back(flow);
            ldd_flow_move(flow, newton->change, scale, LDD_CHANGE_AS_SUITS);
            ldd_flow_assemble(flow);
        }
        ldd_iteration record = {.time = time, .iteration = iteration};
        if (newton->effort->observer) {
            ldd_flow_measure_move(flow, &record.increment_l2, &record.increment_max);
        }
        newton->effort->fallbacks += level > 0;
        ldd_effort_end_iteration(newton->effort, flow, newton->sweeps.strips, started, &record);
        if (misfit(newton) <= 1) {
            return true;
        }
        const double gained = sqrt(flow->sums.squares) / norm;
        expected = fmax(0.3 * fmax(gained - reached, 0) * gained, 1e-4);
        keep = gained < 0.1 && flow->sums.worst < 1e-3 && iteration == 1;
        stalled = flow->sums.sizes < 0.9 * best ? 0 : stalled + 1;
        best = fmin(best, flow->sums.sizes);
        if (stalled >= 6) {
            if (++level > 3) {
                return false;
            }
            stalled = 0;
            best = flow->sums.sizes;
            weight = level == 1 ? 0 : level == 2 ? 1e-2 : 1;
            lean_on_l_scheme(newton, weight, level < 3);
            ldd_flow_start_at(flow, flow->trial.head);
            ldd_flow_assemble(flow);
        } else if (level > 1 && stalled == 0) {
            flow->linearisation.weight = weight *= 0.3;
        }
    }
    return false;
}
