#include "flow/forcing.h"

#include "flow/sampling.h"

#include <math.h>
#include <string.h>

typedef struct {
    double from, to;
    double middle; /* where formulas for rates are taken */
} interval;

static ldd_driver *boundary_drivers(const ldd_forcing *forcing, size_t boundary) {
    return &forcing->drivers[2 * boundary];
}

static ldd_driver *source_driver(const ldd_forcing *forcing, size_t source) {
    return &forcing->drivers[2 * forcing->mesh->model->boundary_count + source];
}

static ldd_driver *root_drivers(const ldd_forcing *forcing) {
    return &forcing->drivers[forcing->driver_count - 2];
}

static ldd_status open_driver(ldd_driver *driver, const ldd_value *value, ldd_error *error) {
    *driver = (ldd_driver){.held = NAN, .stale = true};
    return ldd_sampler_open(&driver->sampler, value, error);
}

ldd_status ldd_forcing_init(ldd_forcing *forcing, const ldd_mesh *mesh, ldd_boundary_faces *faces,
                            ldd_arena *arena, ldd_error *error) {
    const ldd_model *model = mesh->model;
    const size_t count = 2 * model->boundary_count + model->source_count + 2;
    *forcing = (ldd_forcing){.mesh = mesh, .faces = faces};
    forcing->drivers = LDD_TAKE(arena, ldd_driver, count);
    forcing->source_net = LDD_TAKE(arena, double, model->source_count);
    forcing->source_gross = LDD_TAKE(arena, double, model->source_count);
    forcing->block_supplied = LDD_TAKE(arena, bool, mesh->layout.blocks);
    forcing->block_rooted = LDD_TAKE(arena, bool, mesh->layout.blocks);
    forcing->supply = model->source_count ? LDD_TAKE(arena, double, mesh->layout.size) : NULL;
    forcing->root_share = model->roots.present ? LDD_TAKE(arena, double, mesh->layout.size) : NULL;
    if (arena->failed) {
        return LDD_FAIL_MEMORY(error);
    }
    forcing->driver_count = count;
    for (size_t b = 0; b < model->boundary_count; b++) {
        const ldd_boundary *boundary = &model->boundaries[b];
        const bool weather = boundary->type == LDD_BOUNDARY_ATMOSPHERIC;
        LDD_TRY(
            open_driver(boundary_drivers(forcing, b), weather ? &boundary->rain : &boundary->value, error));
        LDD_TRY(open_driver(boundary_drivers(forcing, b) + 1, &boundary->evaporation, error));
    }
    for (size_t s = 0; s < model->source_count; s++) {
        LDD_TRY(open_driver(source_driver(forcing, s), &model->sources[s].rate, error));
    }
    LDD_TRY(open_driver(root_drivers(forcing), &model->roots.transpiration, error));
    return open_driver(root_drivers(forcing) + 1, &model->roots.density, error);
}

void ldd_forcing_close(ldd_forcing *forcing) {
    for (size_t d = 0; d < forcing->driver_count; d++) {
        ldd_sampler_close(&forcing->drivers[d].sampler);
    }
}

static bool follows_case(const ldd_driver *driver) {
    return isnan(driver->held);
}

static bool is_due(const ldd_driver *driver) {
    return driver->stale || (follows_case(driver) && driver->sampler.value->varies_in_time);
}

static bool is_uniform(const ldd_driver *driver) {
    return !follows_case(driver) || !driver->sampler.value->varies_in_space;
}

/* A rate over the step. For a head, pass a step of no length at its end. */
static ldd_status drive(const ldd_forcing *forcing, ldd_driver *driver, const interval *step,
                        const double position[3], size_t cell, ldd_sign_rule sign, double *result,
                        ldd_error *error) {
    const ldd_value *value = driver->sampler.value;
    if (!follows_case(driver)) {
        *result = driver->held;
        return LDD_OK;
    }
    if (value->kind == LDD_VALUE_SERIES && step->from < step->to) {
        *result = ldd_series_mean(&value->series, step->from, step->to);
        return LDD_OK;
    }
    return ldd_sample(&driver->sampler, &forcing->mesh->model->grid, position, cell, step->middle, sign,
                      result, error);
}

static ldd_status drive_boundary(ldd_forcing *forcing, size_t number, int which, ldd_face *const *faces,
                                 const interval *step, ldd_error *error) {
    const ldd_mesh *mesh = forcing->mesh;
    const ldd_boundary *boundary = &mesh->model->boundaries[number];
    ldd_driver *driver = boundary_drivers(forcing, number) + which;
    const bool head = boundary->type == LDD_BOUNDARY_HEAD && which == 0;
    const interval at_end = {step->to, step->to, step->to};
    const ldd_sign_rule sign = boundary->type == LDD_BOUNDARY_ATMOSPHERIC ? LDD_NOT_NEGATIVE : LDD_ANY_SIGN;
    double value = 0;
    for (size_t i = 0; i < boundary->cells.count; i++) {
        if (i == 0 || !is_uniform(driver)) {
            double position[3];
            const size_t cell = boundary->cells.cells[i];
            ldd_boundary_position(&mesh->model->grid, boundary, cell, position);
            LDD_TRY(drive(forcing, driver, head ? &at_end : step, position, cell, sign, &value, error));
        }
        *(which == 0 ? &faces[i]->value : &faces[i]->evaporation) = value;
        if (head) {
            const int soil = mesh->soil[faces[i]->cell];
            const bool alike =
                i > 0 && faces[i - 1]->value == value && mesh->soil[faces[i - 1]->cell] == soil;
            faces[i]->kr = alike ? faces[i - 1]->kr : ldd_curve_at(&mesh->curves[soil], value).kr;
        }
    }
    driver->stale = false;
    return LDD_OK;
}

static ldd_status drive_boundaries(ldd_forcing *forcing, const interval *step, ldd_error *error) {
    const ldd_model *model = forcing->mesh->model;
    ldd_face *const *faces = forcing->faces->in_order;
    for (size_t b = 0; b < model->boundary_count; faces += model->boundaries[b++].cells.count) {
        for (int which = 0; which < 2; which++) {
            if (is_due(boundary_drivers(forcing, b) + which)) {
                LDD_TRY(drive_boundary(forcing, b, which, faces, step, error));
            }
        }
    }
    return LDD_OK;
}

/* Adds a value times volume to `array` on some cells, or on all if `cells` has no list, and marks their
 * blocks. */
static ldd_status spread(ldd_forcing *forcing, ldd_driver *driver, const ldd_cell_set *cells,
                         const interval *step, ldd_sign_rule sign, double *array, bool *marks, double sums[2],
                         ldd_error *error) {
    const ldd_mesh *mesh = forcing->mesh;
    double value = 0;
    sums[0] = sums[1] = 0;
    for (size_t i = 0; i < cells->count; i++) {
        const size_t cell = cells->cells ? cells->cells[i] : i;
        int at[3];
        ldd_grid_indices(&mesh->model->grid, cell, at);
        if (i == 0 || !is_uniform(driver)) {
            double centre[3];
            ldd_grid_centre(&mesh->model->grid, at, centre);
            LDD_TRY(drive(forcing, driver, step, centre, cell, sign, &value, error));
        }
        if (value != 0) {
            const size_t index = ldd_mesh_index(mesh, at);
            const double amount = value * ldd_mesh_volume(mesh, at);
            array[index] += amount;
            marks[ldd_block_of(&mesh->layout, index)] = true;
            sums[0] += amount;
            sums[1] += fabs(amount);
        }
    }
    driver->stale = false;
    return LDD_OK;
}

static void clear_marked(const ldd_layout *layout, double *array, bool *marks) {
    for (int block = 0; block < layout->blocks; block++) {
        if (marks[block]) {
            memset(array + ldd_block_start(layout, block), 0, ldd_block_size(layout, block) * sizeof *array);
            marks[block] = false;
        }
    }
}

static ldd_status drive_sources(ldd_forcing *forcing, const interval *step, ldd_error *error) {
    const ldd_model *model = forcing->mesh->model;
    bool due = false;
    for (size_t s = 0; s < model->source_count; s++) {
        due |= is_due(source_driver(forcing, s));
    }
    if (!due) {
        return LDD_OK;
    }
    clear_marked(&forcing->mesh->layout, forcing->supply, forcing->block_supplied);
    for (size_t s = 0; s < model->source_count; s++) {
        double sums[2];
        source_driver(forcing, s)->stale = true;
        LDD_TRY(spread(forcing, source_driver(forcing, s), &model->sources[s].cells, step, LDD_ANY_SIGN,
                       forcing->supply, forcing->block_supplied, sums, error));
        forcing->source_net[s] = sums[0];
        forcing->source_gross[s] = sums[1];
    }
    return LDD_OK;
}

static ldd_status share_among_roots(ldd_forcing *forcing, const interval *step, ldd_error *error) {
    const ldd_mesh *mesh = forcing->mesh;
    const ldd_cell_set everywhere = {.count = ldd_grid_cell_count(&mesh->model->grid)};
    double sums[2];
    clear_marked(&mesh->layout, forcing->root_share, forcing->block_rooted);
    LDD_TRY(spread(forcing, root_drivers(forcing) + 1, &everywhere, step, LDD_NOT_NEGATIVE,
                   forcing->root_share, forcing->block_rooted, sums, error));
    for (size_t cell = 0; sums[0] > 0 && cell < mesh->layout.size; cell++) {
        forcing->root_share[cell] /= sums[0];
    }
    return LDD_OK;
}

static double area_across_gravity(const ldd_mesh *mesh) {
    const int vertical = mesh->model->gravity_axis < 0 ? LDD_Z : mesh->model->gravity_axis;
    double area = 1 / mesh->unit_volume;
    for (int axis = 0; axis < 3; axis++) {
        const ldd_axis *along = &mesh->model->grid.axes[axis];
        area *= axis == vertical ? 1 : along->faces[along->cells] - along->faces[0];
    }
    return area;
}

static ldd_status drive_roots(ldd_forcing *forcing, const interval *step, ldd_error *error) {
    const ldd_roots *roots = &forcing->mesh->model->roots;
    if (is_due(root_drivers(forcing) + 1)) {
        LDD_TRY(share_among_roots(forcing, step, error));
    }
    double rate = 0;
    LDD_TRY(
        drive(forcing, root_drivers(forcing), step, (double[3]){0, 0, 0}, 0, LDD_NOT_NEGATIVE, &rate, error));
    forcing->demand = rate * area_across_gravity(forcing->mesh);
    const double towards_high = rate >= roots->rate_high ? 1
                                : rate <= roots->rate_low
                                    ? 0
                                    : (rate - roots->rate_low) / (roots->rate_high - roots->rate_low);
    forcing->h3 = roots->h3_low + towards_high * (roots->h3_high - roots->h3_low);
    return LDD_OK;
}

ldd_status ldd_forcing_set_step(ldd_forcing *forcing, double from, double to, ldd_error *error) {
    const ldd_model *model = forcing->mesh->model;
    const interval step = {from, to, model->time.step > 0 ? to : 0.5 * (from + to)};
    LDD_TRY(drive_boundaries(forcing, &step, error));
    LDD_TRY(drive_sources(forcing, &step, error));
    return model->roots.present ? drive_roots(forcing, &step, error) : LDD_OK;
}

double ldd_forcing_next_change(const ldd_forcing *forcing, double time) {
    double next = INFINITY;
    for (size_t d = 0; d < forcing->driver_count; d++) {
        const ldd_value *value = forcing->drivers[d].sampler.value;
        if (value->kind == LDD_VALUE_SERIES && follows_case(&forcing->drivers[d])) {
            next = fmin(next, ldd_series_next_change(&value->series, time));
        }
    }
    return next;
}

bool ldd_forcing_has_formula_in_time(const ldd_forcing *forcing) {
    for (size_t d = 0; d < forcing->driver_count; d++) {
        const ldd_value *value = forcing->drivers[d].sampler.value;
        if (value->kind == LDD_VALUE_FORMULA && value->varies_in_time && follows_case(&forcing->drivers[d])) {
            return true;
        }
    }
    return false;
}

static ldd_driver *find_driver(const ldd_forcing *forcing, const char *name, const char *key) {
    const ldd_model *model = forcing->mesh->model;
    for (size_t b = 0; b < model->boundary_count; b++) {
        const ldd_boundary_type type = model->boundaries[b].type;
        if (strcmp(name, model->boundaries[b].name) != 0) {
            continue;
        }
        if (type == LDD_BOUNDARY_ATMOSPHERIC &&
            (strcmp(key, "rain") == 0 || strcmp(key, "evaporation") == 0)) {
            return boundary_drivers(forcing, b) + (strcmp(key, "evaporation") == 0);
        }
        if ((type == LDD_BOUNDARY_HEAD || type == LDD_BOUNDARY_FLUX) && strcmp(key, "value") == 0) {
            return boundary_drivers(forcing, b);
        }
    }
    for (size_t s = 0; s < model->source_count; s++) {
        if (strcmp(name, model->sources[s].name) == 0 && strcmp(key, "rate") == 0) {
            return source_driver(forcing, s);
        }
    }
    const bool roots =
        model->roots.present && strcmp(name, "roots") == 0 && strcmp(key, "transpiration") == 0;
    return roots ? root_drivers(forcing) : NULL;
}

ldd_status ldd_forcing_hold(ldd_forcing *forcing, const char *name, const char *key, double value,
                            ldd_error *error) {
    ldd_driver *driver = find_driver(forcing, name, key);
    if (!driver) {
        return LDD_FAIL(error, LDD_BAD_INPUT,
                        "the case has no boundary, source or roots named `%s` with a key `%s`", name, key);
    }
    const bool any_sign = strcmp(key, "value") == 0 || strcmp(key, "rate") == 0;
    if (!isfinite(value) || (value < 0 && !any_sign)) {
        return LDD_FAIL(error, LDD_BAD_INPUT, "`%s` of `%s` cannot be %g: it must be %s", key, name, value,
                        any_sign ? "a finite number" : "finite, and 0 or more");
    }
    driver->held = value;
    driver->stale = true;
    return LDD_OK;
}
