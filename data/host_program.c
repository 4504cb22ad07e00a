/* A host program, as a crop model would be. It builds a soil column in memory and steps two simulations of it
 * at once, a day at a time: one is left to dry, and one is watered whenever its topsoil gets dry.
 *
 *     cc host_program.c $(pkg-config --cflags --libs lddflow) -pthread -o host_program
 */
#include <lddflow.h>

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CELLS = 50, DAYS = 60, PLOTS = 2 };

static const double dose = 0.02; /* m/d, for one day */

typedef struct {
    const char *name;
    double trigger_head; /* m; watering starts below it */
    const ldd_model *model;
    int waterings;
    double applied, transpired, top_head;
    ldd_status status;
    ldd_error error;
} plot;

/* The keys and values are those of a case file. */
static ldd_status build_model(ldd_model **model, ldd_error *error) {
    static const char *const settings[][2] = {
        {"soils", "[{texture: loam}]"},
        {"initial.head", "-1"},
        {"boundaries.0", "{name: sprinkler, side: top, type: flux, value: 0}"},
        {"boundaries.1", "{name: base, side: bottom, type: free_drainage}"},
        {"roots", "{transpiration: 0.004, density: z > -0.4, stress: {model: s_shaped, h50: -8, p: 3}}"},
        {"time.end", "60"}};
    double faces[CELLS + 1];
    for (int i = 0; i <= CELLS; i++) {
        faces[i] = -1 + (double)i / CELLS;
    }
    ldd_case *input = NULL;
    ldd_status status = ldd_case_create(&input, error);
    for (size_t i = 0; status == LDD_OK && i < sizeof settings / sizeof *settings; i++) {
        status = ldd_case_set(input, settings[i][0], settings[i][1], error);
    }
    if (status == LDD_OK) {
        status = ldd_case_set_numbers(input, "grid.z.faces", faces, CELLS + 1, error);
    }
    if (status == LDD_OK) {
        status = ldd_model_create(input, model, error);
    }
    ldd_case_destroy(input);
    return status;
}

static double balance_of(const ldd_simulation *simulation, const char *name) {
    size_t column = 0;
    while (strcmp(ldd_simulation_balance_name(simulation, column), name) != 0) {
        column++;
    }
    return ldd_simulation_balance_value(simulation, column);
}

static ldd_status tend_for_a_day(plot *land, ldd_simulation *simulation, int day) {
    double head[CELLS];
    ldd_simulation_read_field(simulation, LDD_FIELD_HEAD, head);
    land->top_head = head[CELLS - 1];
    const bool is_dry = land->top_head < land->trigger_head;
    land->waterings += is_dry;
    const ldd_status status =
        ldd_simulation_set_forcing(simulation, "sprinkler", "value", is_dry ? dose : 0, &land->error);
    return status == LDD_OK ? ldd_simulation_advance(simulation, day + 1, &land->error) : status;
}

static void *tend(void *argument) {
    plot *land = argument;
    ldd_simulation *simulation = NULL;
    land->status = ldd_simulation_create(land->model, &simulation, &land->error);
    for (int day = 0; land->status == LDD_OK && day < DAYS; day++) {
        land->status = tend_for_a_day(land, simulation, day);
    }
    if (land->status == LDD_OK) {
        land->applied = balance_of(simulation, "sprinkler");
        land->transpired = -balance_of(simulation, "roots");
    }
    ldd_simulation_destroy(simulation);
    return NULL;
}

int main(void) {
    ldd_model *model = NULL;
    ldd_error error;
    if (build_model(&model, &error) != LDD_OK) {
        fprintf(stderr, "%s\n", error.message);
        return EXIT_FAILURE;
    }
    plot plots[PLOTS] = {{.name = "dry", .trigger_head = -1e9, .model = model},
                         {.name = "watered", .trigger_head = -2, .model = model}};
    pthread_t threads[PLOTS];
    int started = 0;
    while (started < PLOTS && pthread_create(&threads[started], NULL, tend, &plots[started]) == 0) {
        started++;
    }
    bool failed = started < PLOTS;
    printf("plot     waterings  applied_mm  transpired_mm  top_head_m\n");
    for (int i = 0; i < started; i++) {
        const plot *land = &plots[i];
        pthread_join(threads[i], NULL);
        if (land->status == LDD_OK) {
            printf("%-8s %9d %11.1f %14.1f %11.2f\n", land->name, land->waterings, 1000 * land->applied,
                   1000 * land->transpired, land->top_head);
        } else {
            fprintf(stderr, "%s: %s\n", land->name, land->error.message);
            failed = true;
        }
    }
    ldd_model_destroy(model);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
