#include "solver/published.h"

#include "base/clock.h"

#include <math.h>

static const double default_tolerance = 1e-6, default_linear_tolerance = 1e-6;
enum { DEFAULT_RESTART = 30, MOST_GMRES_ITERATIONS = 20000, MOST_WITH_L = 5000, MOST_WITHOUT_L = 200 };

static double given_or(double given, double otherwise) {
    return given > 0 ? given : otherwise;
}

/* Without a value from the case, L is just over half the soil's largest d theta / dh, the least that the
 * proof allows. */
static const double *choose_stabilisation(ldd_published *published, ldd_arena *arena) {
    const ldd_mesh *mesh = &published->flow->mesh;
    double *per_soil = LDD_TAKE(arena, double, mesh->model->soil_count);
    for (size_t s = 0; per_soil && s < mesh->model->soil_count; s++) {
        const ldd_soil *soil = &mesh->model->soils[s];
        per_soil[s] = given_or(soil->stabilisation, mesh->model->solver.stabilisation);
        if (per_soil[s] == 0) {
            per_soil[s] = 0.55 * (ldd_curve_largest_capacity(&mesh->curves[s]) + soil->specific_storage);
        }
        published->largest_stabilisation = fmax(published->largest_stabilisation, per_soil[s]);
    }
    return per_soil;
}

void ldd_published_init(ldd_published *published, ldd_flow *flow, ldd_strips *strips, ldd_effort *effort,
                        double *change, ldd_arena *arena) {
    const ldd_solver_settings *settings = &flow->mesh.model->solver;
    *published = (ldd_published){
        .flow = flow, .strips = strips, .effort = effort, .change = change, .largest_stabilisation = NAN};
    if (settings->scheme == LDD_SCHEME_LDD || settings->scheme == LDD_SCHEME_LFV) {
        published->linearisation =
            (ldd_linearisation){.stabilisation = choose_stabilisation(published, arena), .weight = 1};
    } else {
        published->linearisation =
            (ldd_linearisation){.theta_slope = true, .kr_slope = settings->scheme == LDD_SCHEME_NEWTON};
    }
    const ldd_strip_options options = {.preconditioner = settings->preconditioner,
                                       .restart = settings->restart > 0 ? settings->restart : DEFAULT_RESTART,
                                       .own_matrices = true};
    ldd_strips_init(strips, &flow->matrix, &flow->mesh, options, flow->team, arena);
    ldd_interfaces_init(&published->interfaces, flow, strips, arena);
}

/* The conductance that the neighbouring strip offers to the smoothest wave along the cut. */
static double good_lambda(const ldd_published *published) {
    const ldd_mesh *mesh = &published->flow->mesh;
    const double conductivity = ldd_interfaces_conductivity(&published->interfaces);
    double longest = 0;
    for (int axis = 0; axis < mesh->layout.axes; axis++) {
        const ldd_axis *along = ldd_mesh_axis(mesh, axis);
        if (axis != published->strips->partition.axis) {
            longest = fmax(longest, along->faces[along->cells] - along->faces[0]);
        }
    }
    const double wave = longest > 0 ? conductivity * M_PI / longest : 0;
    return sqrt(conductivity * published->largest_stabilisation / published->flow->step + wave * wave);
}

/* F.n = M ((1 - eta) g + eta h) is the Robin condition with lambda = M eta and M (1 - eta) g in place of g,
 * and so is its update. This returns that lambda and sets that factor. */
static double coupling_of(const ldd_published *published, double *g_factor) {
    const ldd_solver_settings *settings = &published->flow->mesh.model->solver;
    *g_factor = 1;
    if (settings->coupling == LDD_COUPLING_ROBIN) {
        return settings->lambda > 0 ? settings->lambda : good_lambda(published);
    }
    const double wanted = settings->lambda > 0 ? settings->lambda : good_lambda(published);
    const double m = settings->coupling == LDD_COUPLING_CONVEX ? 1
                     : settings->m > 0                         ? settings->m
                     : settings->eta > 0                       ? wanted / settings->eta
                                                               : 1 + wanted;
    const double eta = given_or(settings->eta, fmin(wanted / m, 0.99));
    *g_factor = m * (1 - eta);
    return m * eta;
}

static double start(ldd_published *published) {
    ldd_flow *flow = published->flow;
    flow->linearisation = published->linearisation;
    ldd_flow_start_at(flow, flow->settled.head);
    ldd_flow_assemble(flow);
    double g_factor = 1;
    if (flow->mesh.model->solver.scheme == LDD_SCHEME_LDD) {
        ldd_interfaces_start(&published->interfaces, coupling_of(published, &g_factor));
    }
    return g_factor;
}

void ldd_published_start(ldd_published *published) {
    start(published);
}

static void guess_constant(ldd_published *published, double head) {
    const ldd_layout *layout = &published->flow->mesh.layout;
    for (size_t cell = 0; cell < layout->size; cell++) {
        published->change[cell] = head;
    }
    ldd_flow_start_at(published->flow, published->change);
    ldd_flow_assemble(published->flow);
}

static void solve_strip(void *context, int number) {
    ldd_published *published = context;
    ldd_strip *strip = &published->strips->strips[number];
    const double *b = ldd_strip_right_side(strip, published->flow->residual);
    if (!strip->slice.is_view) {
        ldd_slice_copy_matrix(&strip->slice, LDD_ENDS_CLOSED);
        ldd_interfaces_impose(&published->interfaces, number, strip->b);
    }
    ldd_strip_prepare(published->strips, strip);
    const double norm = ldd_strip_norm(strip, b);
    const double reduction =
        given_or(published->flow->mesh.model->solver.linear_tolerance, default_linear_tolerance);
    const ldd_gmres_task task = {
        .b = b, .b_norm = norm, .tolerance = reduction * norm, .max_iterations = MOST_GMRES_ITERATIONS};
    ldd_strip_solve(published->strips, number, task, published->change);
    ldd_interfaces_trace(&published->interfaces, number, published->change);
}

/* Returns whether every strip's linear problem was solved. */
static bool sweep(ldd_published *published, ldd_iteration *record) {
    ldd_strips *strips = published->strips;
    const double started = ldd_seconds();
    ldd_strips_run(strips, strips->partition.count, solve_strip, published);
    ldd_interfaces_exchange(&published->interfaces, record);
    published->effort->sweeps++;
    published->effort->strip_seconds += ldd_seconds() - started;
    bool solved = true;
    for (int s = 0; s < strips->partition.count; s++) {
        solved &= strips->strips[s].solved;
    }
    return solved;
}

bool ldd_published_solve(ldd_published *published, double time) {
    ldd_flow *flow = published->flow;
    const ldd_solver_settings *settings = &flow->mesh.model->solver;
    const int most = (int)given_or(settings->max_iterations,
                                   published->linearisation.stabilisation ? MOST_WITH_L : MOST_WITHOUT_L);
    const double g_factor = start(published);
    if (settings->has_first_guess) {
        guess_constant(published, settings->first_guess);
    }
    double first_increment = 0;
    published->diverged = false;
    for (int iteration = 1; iteration <= most && !published->diverged; iteration++) {
        const double started = ldd_seconds();
        ldd_iteration record = {.time = time, .iteration = iteration};
        const bool solved = sweep(published, &record);
        record.g_increment /= g_factor;
        ldd_flow_move(flow, published->change, 1, LDD_CHANGE_IN_HEAD);
        ldd_flow_measure_move(flow, &record.increment_l2, &record.increment_max);
        ldd_flow_assemble(flow);
        ldd_effort_end_iteration(published->effort, flow, published->strips, started, &record);
        first_increment = iteration == 1 ? record.increment_l2 : first_increment;
        published->diverged =
            !solved || !isfinite(flow->sums.squares) || !(record.increment_l2 <= 1e12 * first_increment);
        if (!published->diverged && record.increment_l2 < given_or(settings->tolerance, default_tolerance)) {
            return true;
        }
    }
    return false;
}
