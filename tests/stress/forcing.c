/* Heads, seepage, free drainage, weather and stressed roots give way to the soil, so any mix of them has a
 * solution. Fluxes and sources do not, and are drawn last, within what the rest of the problem can bear. */
#include "draft.h"

#include <math.h>

enum { MOST_SPELLS = 10, MOST_INLETS = 8 };

typedef enum { CLOSED, HEAD, FLUX, FREE_DRAINAGE, SEEPAGE, ATMOSPHERIC, TYPES } boundary_type;

typedef struct {
    int axis;
    bool high;
    cell_box box;
} patch;

/* Spells of equal parity are storms or droughts. */
typedef struct {
    int count;
    double times[MOST_SPELLS + 1]; /* the last is the end */
    int storm_parity;
} calendar;

typedef struct {
    draft *plan;
    calendar spells;
    int boundaries;
    double outlet; /* the volume per time that can surely leave */
    bool wet_base; /* the whole bottom is held at a head of 0 or more */
    int inlet_count;
    patch inlets[MOST_INLETS];
} forcing;

static double speed(const draft *plan, double metres_per_day) {
    return rounded(metres_per_day * plan->metre / plan->day);
}

static calendar draw_calendar(draft *plan) {
    calendar spells = {.count = whole(&plan->die, 2, MOST_SPELLS)};
    spells.storm_parity = whole(&plan->die, 0, 1);
    for (int i = 0; i < spells.count; i++) {
        const double shortest = i % 2 == spells.storm_parity ? 0.01 : 0.2;
        spells.times[i + 1] = spells.times[i] + log_uniform(&plan->die, shortest, 1);
    }
    const double total = spells.times[spells.count];
    for (int i = 1; i <= spells.count; i++) {
        spells.times[i] = rounded(plan->end * spells.times[i] / total);
    }
    return spells;
}

static void write_series(const forcing *state, const char *key, const double *values) {
    FILE *out = state->plan->out;
    fprintf(out, ",\n     %s: {times: [0", key);
    for (int i = 1; i < state->spells.count; i++) {
        fprintf(out, ", %g", state->spells.times[i]);
    }
    for (int i = 0; i < state->spells.count; i++) {
        fprintf(out, "%s%g", i ? ", " : "], values: [", values[i]);
    }
    fputs("]}", out);
}

/* A rate between `low` and `high` in the storms or in the droughts, and else 0. Returns its integral. */
static double draw_spells(forcing *state, const char *key, bool storms, double low, double high) {
    const calendar *spells = &state->spells;
    double values[MOST_SPELLS] = {0};
    double total = 0;
    for (int i = 0; i < spells->count; i++) {
        if ((i % 2 == spells->storm_parity) == storms) {
            values[i] = log_uniform(&state->plan->die, low, high);
            total += values[i] * (spells->times[i + 1] - spells->times[i]);
        }
    }
    write_series(state, key, values);
    return total;
}

/* Leaves the mapping open. Without `name`, the boundary is named by its type and its place in the list. */
static void begin_boundary(forcing *state, patch place, const char *type, const char *name, int number) {
    static const char *const sides[3][2] = {{"left", "right"}, {"front", "back"}, {"bottom", "top"}};
    const draft *plan = state->plan;
    fprintf(plan->out, "%s  - {name: %s%d, side: %s, type: %s", state->boundaries ? "" : "boundaries:\n",
            name ? name : type, name ? number : state->boundaries,
            sides[plan->axes[place.axis].name][place.high], type);
    write_where(plan, place.box, place.axis);
    state->boundaries++;
}

static void draw_weather(forcing *state, patch place, bool evaporating) {
    draft *plan = state->plan;
    const int sky = plan->problem->sky_count++;
    begin_boundary(state, place, "atmospheric", "sky", sky);
    if (chance(&plan->die, 0.4)) {
        fprintf(plan->out, ", max_pond: %g", log_uniform(&plan->die, 0.001, 0.3) * plan->metre);
    }
    if (chance(&plan->die, 0.3)) {
        fprintf(plan->out, ", min_head: %g", -log_uniform(&plan->die, 10, 1e4) * plan->metre);
    }
    const double depth = draw_spells(state, "rain", true, speed(plan, 0.01), speed(plan, 3));
    plan->problem->rain[sky] = depth * box_section(plan, place.box, UP);
    if (evaporating && chance(&plan->die, 0.3)) {
        fprintf(plan->out, ", evaporation: %g", speed(plan, uniform(&plan->die, 0.001, 0.015)));
    } else if (evaporating) {
        draw_spells(state, "evaporation", false, speed(plan, 0.001), speed(plan, 0.015));
    }
}

static double draw_boundary_head(draft *plan, patch place) {
    if (chance(&plan->die, 0.25)) {
        return -log_uniform(&plan->die, 0.01, 1000) * plan->metre;
    }
    const double deepest = place.high ? 0.5 * plan->metre : 1.5 * axis_length(plan, UP);
    return chance(&plan->die, 0.25) ? 0 : uniform(&plan->die, 0, deepest);
}

static void draw_head(forcing *state, patch place) {
    draft *plan = state->plan;
    begin_boundary(state, place, "head", NULL, 0);
    if (place.axis != UP && chance(&plan->die, 0.7)) {
        const double level = rounded(axis_length(plan, UP) * uniform(&plan->die, -0.2, 1.2));
        fprintf(plan->out, ", value: %g - %c", level, axis_letter(plan, UP));
    } else if (chance(&plan->die, 0.3)) {
        double values[MOST_SPELLS] = {0};
        for (int i = 0; i < state->spells.count; i++) {
            values[i] = draw_boundary_head(plan, place);
        }
        write_series(state, "value", values);
    } else {
        const double head = draw_boundary_head(plan, place);
        fprintf(plan->out, ", value: %g", head);
        state->wet_base |= head >= 0 && place.axis == UP && !place.high &&
                           box_section(plan, place.box, UP) == box_section(plan, whole_grid(plan), UP);
    }
}

static boundary_type draw_type(draft *plan, patch place) {
    static const int percent[3][TYPES] = {
        {55, 20, 8, 0, 17, 0},  /* upright sides */
        {15, 25, 5, 38, 17, 0}, /* bottom */
        {2, 18, 10, 0, 2, 68},  /* top */
    };
    const int *shares = percent[place.axis == UP ? 1 + place.high : 0];
    int type = CLOSED;
    for (int left = whole(&plan->die, 0, 99); left >= shares[type]; type++) {
        left -= shares[type];
    }
    return (boundary_type)type;
}

static void draw_boundary(forcing *state, patch place) {
    draft *plan = state->plan;
    const boundary_type type = draw_type(plan, place);
    if (type == FLUX && state->inlet_count < MOST_INLETS) {
        state->inlets[state->inlet_count++] = place;
    }
    if (type == CLOSED || type == FLUX) {
        return;
    }
    if (type == HEAD) {
        draw_head(state, place);
    } else if (type == ATMOSPHERIC) {
        draw_weather(state, place, true);
    } else {
        begin_boundary(state, place, type == SEEPAGE ? "seepage" : "free_drainage", NULL, 0);
    }
    fputs("}\n", plan->out);
    /* Free drainage passes at most ks. The others pass anything under enough pressure, which this keeps to
     * some tens of times the domain's size. */
    const double gradient = type == FREE_DRAINAGE ? 0.95 : 30;
    state->outlet += gradient * plan->least_ks * box_section(plan, place.box, place.axis);
}

/* A side is one patch, a part of one, or two that do not overlap. */
static void draw_side(forcing *state, int axis, bool high) {
    draft *plan = state->plan;
    patch place = {axis, high, whole_grid(plan)};
    if (plan->dimension > 1 && chance(&plan->die, 0.2)) {
        place.box = draw_box(plan);
    } else if (plan->dimension > 1 && chance(&plan->die, 0.25)) {
        const int cut_axis = axis == UP ? ACROSS : UP;
        patch other = place;
        other.box.high[cut_axis] = whole(&plan->die, 1, plan->axes[cut_axis].cells - 1);
        place.box.low[cut_axis] = other.box.high[cut_axis];
        draw_boundary(state, other);
    }
    draw_boundary(state, place);
}

static void draw_inlet(forcing *state, patch place, double allowance) {
    draft *plan = state->plan;
    const double most = fmin(allowance / box_section(plan, place.box, place.axis), speed(plan, 3));
    begin_boundary(state, place, "flux", NULL, 0);
    if (chance(&plan->die, 0.5)) {
        fprintf(plan->out, ", value: %g", log_uniform(&plan->die, 0.05 * most, most));
    } else {
        draw_spells(state, "value", true, 0.05 * most, most);
    }
    fputs("}\n", plan->out);
}

static void draw_sources(forcing *state, bool leaking, double allowance) {
    draft *plan = state->plan;
    const bool draining = state->wet_base && chance(&plan->die, 0.5);
    fputs(leaking || draining ? "sources:\n" : "", plan->out);
    if (leaking) {
        const cell_box box = draw_box(plan);
        const double most =
            fmin(allowance / box_section(plan, box, UP), speed(plan, 3)) / box_width(plan, box, UP);
        fputs("  - {name: leak", plan->out);
        write_where(plan, box, AXES);
        draw_spells(state, "rate", true, 0.05 * most, most);
        fputs("}\n", plan->out);
    }
    if (draining) { /* each of its cells touches the wet base, which can feed it at ks */
        cell_box box = draw_box(plan);
        box.low[UP] = 0;
        box.high[UP] = 1;
        fprintf(plan->out, "  - {name: drain, rate: %g",
                rounded(-uniform(&plan->die, 0.1, 1) * plan->least_ks / box_width(plan, box, UP)));
        write_where(plan, box, AXES);
        fputs("}\n", plan->out);
    }
}

static void draw_roots(forcing *state) {
    draft *plan = state->plan;
    const draft_axis *up = &plan->axes[UP];
    const double metre = plan->metre;
    const double deepest = up->faces[whole(&plan->die, 0, up->cells - 2)];
    fprintf(plan->out, "roots: {density: \"max(0, %c - %g)\"", axis_letter(plan, UP), deepest);
    if (chance(&plan->die, 0.5)) {
        fprintf(plan->out, ", critical_stress: %g", uniform(&plan->die, 0.1, 0.9));
    }
    draw_spells(state, "transpiration", false, speed(plan, 0.001), speed(plan, 0.01));
    if (chance(&plan->die, 0.6)) {
        const double wet = -uniform(&plan->die, 0, 0.15) * metre;
        const double dry = -uniform(&plan->die, 2, 6) * metre;
        const double wilting = -uniform(&plan->die, 80, 160) * metre;
        fprintf(plan->out,
                ",\n     stress: {model: feddes, h1: %g, h2: %g, h3_high: %g, h3_low: %g, h4: %g}}\n", wet,
                wet - 0.15 * metre, dry, 2 * dry, wilting);
    } else {
        const double half = -log_uniform(&plan->die, 1, 50) * metre;
        fprintf(plan->out, ",\n     stress: {model: s_shaped, h50: %g, p: %g}}\n", half,
                uniform(&plan->die, 2, 4));
    }
}

void draw_any_forcing(draft *plan) {
    draw_start(plan);
    forcing state = {.plan = plan, .spells = draw_calendar(plan)};
    for (int axis = UP; axis < plan->dimension; axis++) {
        draw_side(&state, axis, true);
        draw_side(&state, axis, false);
    }
    /* Either the outlets carry all that is forced in, or it fits in the pores. */
    const double filling = plan->room > 1e-3 * plan->problem->volume ? 0.8 * plan->room / plan->end : 0;
    const bool leaking = chance(&plan->die, 0.15);
    const double allowance = fmax(state.outlet, filling) / fmax(state.inlet_count + leaking, 1);
    for (int i = 0; i < state.inlet_count && allowance > 0; i++) {
        draw_inlet(&state, state.inlets[i], allowance);
    }
    draw_sources(&state, leaking && allowance > 0, allowance);
    if (chance(&plan->die, 0.3)) {
        draw_roots(&state);
    }
}

/* Water is taken from below a water table that the base holds up, and nothing else takes any. Each column of
 * cells could supply its own part and stay saturated. */
void draw_pumping(draft *plan) {
    forcing state = {.plan = plan, .spells = draw_calendar(plan)};
    const double height = axis_length(plan, UP);
    const double level = rounded(height * uniform(&plan->die, 0.5, 2));
    fprintf(plan->out, "initial: {water_table: %g}\n", level);
    begin_boundary(&state, (patch){UP, false, whole_grid(plan)}, "head", NULL, 0);
    fprintf(plan->out, ", value: %g}\n", level);
    cell_box box = draw_box(plan);
    if (level > 1.05 * height) {
        const double most = 0.9 * plan->least_ks * (level - height) / height;
        begin_boundary(&state, (patch){UP, true, box}, "flux", NULL, 0);
        draw_spells(&state, "value", false, -0.1 * most, -most);
        fputs("}\n", plan->out);
        return;
    }
    draw_weather(&state, (patch){UP, true, whole_grid(plan)}, false);
    const double *faces = plan->axes[UP].faces;
    while (box.high[UP] > 1 && faces[box.high[UP]] > 0.8 * level) {
        box.high[UP]--;
    }
    box.low[UP] = box.high[UP] / 2;
    const double centre = (faces[box.high[UP] - 1] + faces[box.high[UP]]) / 2;
    const double most =
        0.9 * plan->least_ks * (fmin(level, height) - centre) / centre / box_width(plan, box, UP);
    fputs("}\nsources:\n  - {name: well", plan->out);
    write_where(plan, box, AXES);
    draw_spells(&state, "rate", false, -0.1 * most, -most);
    fputs("}\n", plan->out);
}
