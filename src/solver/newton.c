#include "solver/newton.h"

#include "base/clock.h"
#include "linalg/vector.h"

#include <math.h>

static const double default_tolerance = 1e-6; /* on a cell's residual, as a water content */
static const double balance_budget = 5e-7;    /* on the balance error of the whole run */
static const double share_of_left = 0.03;     /* of what is left of that budget, for one step */
static const double share_of_new = 0.003;     /* of what the step itself adds to the budget */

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

/* A tighter time tolerance makes the steps shorter, and the iteration's errors must shrink with what each
 * step moves. */
static double cell_tolerance(const ldd_newton *newton) {
    const ldd_model *model = newton->flow->mesh.model;
    if (model->solver.tolerance > 0) {
        return model->solver.tolerance;
    }
    const double tighter =
        model->time.step == 0 && model->time.tolerance > 0 ? model->time.tolerance / LDD_TIME_TOLERANCE : 1;
    return default_tolerance * fmin(fmax(tighter * tighter, 1e-4), 1);
}

/* A step may use up a little of what is left of the budget, so the error stays within it however many steps
 * there are. */
static double total_tolerance(const ldd_newton *newton) {
    const ldd_flow *flow = newton->flow;
    const double share = balance_budget * fmin(cell_tolerance(newton) / default_tolerance, 1);
    const double error = ldd_balance_error(newton->balance);
    const double left = share * ldd_balance_lasting_scale(newton->balance, flow->mesh.model) -
                        (flow->sums.sum * error < 0 ? fabs(error) : 0);
    /* The matrix cannot tell apart amounts of water below its floor on the capacity. */
    const double unseen = 4 * LDD_LEAST_CAPACITY * newton->balance->pore_space;
    return (share_of_left * fmax(left, 0) + unseen) / flow->mesh.unit_volume +
           share_of_new * share * ldd_step_moved(flow) + flow->sums.noise;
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

/* ---- The safety net ---- */

/* Each time the residual stops falling, the linearisation goes one rung towards the L-scheme. */
static const struct {
    double weight; /* on the published L; it shrinks again while the residual falls */
    bool kr_slope;
} rungs[] = {{0, true}, {0, true}, {1e-2, true}, {1, false}};

enum { RUNGS = sizeof rungs / sizeof *rungs, PATIENCE = 8, MOST_ITERATIONS = 80 };

typedef struct {
    int iteration, rung;
    int stalled;      /* iterations since `best` last fell by a tenth */
    double best;      /* the least sum of the residual's sizes on this rung */
    double reduction; /* of the linear residual, beyond which the linearisation's own error would take over */
    ldd_matrix_change change;
} progress;

static void climb(ldd_newton *newton, progress *p) {
    ldd_flow *flow = newton->flow;
    p->rung++;
    for (size_t soil = 0; rungs[p->rung].weight > 0 && soil < flow->mesh.model->soil_count; soil++) {
        if (newton->stabilisation[soil] == 0) {
            newton->stabilisation[soil] = 0.5 * ldd_curve_largest_capacity(&flow->mesh.curves[soil]);
        }
    }
    flow->linearisation = (ldd_linearisation){.theta_slope = true,
                                              .kr_slope = rungs[p->rung].kr_slope,
                                              .stabilisation = newton->stabilisation,
                                              .weight = rungs[p->rung].weight,
                                              .monotone = true};
    ldd_flow_start_at(flow, flow->trial.head);
    ldd_flow_assemble(flow);
    p->stalled = 0;
    p->best = flow->sums.sizes;
    p->change = LDD_NEW_MATRIX;
}

/* Returns whether there is still hope. */
static bool watch_progress(ldd_newton *newton, progress *p) {
    ldd_flow *flow = newton->flow;
    p->stalled = flow->sums.sizes < 0.9 * p->best ? 0 : p->stalled + 1;
    p->best = fmin(p->best, flow->sums.sizes);
    if (p->stalled == 0) {
        flow->linearisation.weight *= 0.3;
    } else if (p->stalled == PATIENCE && p->rung + 1 < RUNGS) {
        climb(newton, p);
    }
    return p->stalled < PATIENCE && isfinite(flow->sums.squares);
}

/* ---- The iteration ---- */

/* A front that crosses a cell raises the residual for a while, so the first rung takes back only a blow-up.
 */
static void move(ldd_newton *newton, const progress *p) {
    ldd_flow *flow = newton->flow;
    const double ceiling = (p->rung == 0 ? 1e6 : 1) * flow->sums.sizes;
    static const double scales[] = {1, 0.3, 0.09};
    for (size_t i = 0; i == 0 || (i < sizeof scales / sizeof *scales && !(flow->sums.sizes <= ceiling));
         i++) {
        if (i > 0) {
            ldd_flow_take_back(flow);
        }
        ldd_flow_move(flow, newton->change, scales[i], LDD_CHANGE_AS_SUITS);
        ldd_flow_assemble(flow);
    }
}

static void iterate(ldd_newton *newton, progress *p, double time) {
    ldd_flow *flow = newton->flow;
    ldd_iteration record = {.time = time, .iteration = ++p->iteration};
    const double started = newton->effort->observer ? ldd_seconds() : 0;
    const double norm = sqrt(flow->sums.squares);
    const double enough = 0.3 / misfit(newton); /* to meet the tolerances if the problem were linear */
    const double reached = find_change(newton, fmin(fmax(p->reduction, enough), 0.1), p->change);
    move(newton, p);
    /* Newton's error falls as the square of the residual, which foretells the next one. */
    const double gained = sqrt(flow->sums.squares) / norm;
    p->reduction = fmax(0.3 * fmax(gained - reached, 0) * gained, 1e-4);
    p->change =
        p->iteration == 1 && gained < 0.1 && flow->sums.worst < 1e-3 ? LDD_SIMILAR_MATRIX : LDD_NEW_MATRIX;
    if (newton->effort->observer) {
        ldd_flow_measure_move(flow, &record.increment_l2, &record.increment_max);
    }
    newton->effort->fallbacks += p->rung > 0;
    ldd_effort_end_iteration(newton->effort, flow, newton->sweeps.strips, started, &record);
}

bool ldd_newton_solve(ldd_newton *newton, double time) {
    ldd_flow *flow = newton->flow;
    const int given = flow->mesh.model->solver.max_iterations;
    ldd_flow_assemble(flow);
    /* A short step meets any tolerance untouched, so only one that is at rest may do without an iteration. */
    if (misfit(newton) <= 1 && flow->sums.worst <= 1e-6 * cell_tolerance(newton)) {
        return true;
    }
    progress p = {.best = flow->sums.sizes, .reduction = 0.02, .change = LDD_NEW_STEP};
    bool hope = isfinite(flow->sums.squares);
    while (hope && p.iteration < (given > 0 ? given : MOST_ITERATIONS)) {
        iterate(newton, &p, time);
        if (misfit(newton) <= 1) {
            return true;
        }
        hope = watch_progress(newton, &p);
    }
    return false;
}
