/* lddflow tune: the L and lambda with which a published scheme contracts fastest. */
#include "cli/sweep_table.h"
#include "cli/tune_search.h"

#include <math.h>
#include <string.h>

enum { STABILISATION, LAMBDA, PARAMETERS };
static const char *const NAMES[PARAMETERS] = {"L", "lambda"};
static const char *const KEYS[PARAMETERS] = {"solver.L", "solver.lambda"};

/* A trial is given up once it has taken this many times the iterations of the best so far. */
enum { PATIENCE = 4 };

typedef struct {
    trial_setting settings[1 + PARAMETERS]; /* the scheme if it is replaced, then the movable parameters */
    size_t first_parameter;
    char values[PARAMETERS][32];
    bool movable[PARAMETERS];
    trial_request request;
    study_table table;
    trial_result best; /* holds no memory */
} tuning;

static void set_point(tuning *study, const double point[PARAMETERS]) {
    study->request.setting_count = study->first_parameter;
    for (int i = 0; i < PARAMETERS; i++) {
        if (study->movable[i]) {
            snprintf(study->values[i], sizeof study->values[i], "%g", point[i]);
            study->settings[study->request.setting_count++] = (trial_setting){KEYS[i], study->values[i]};
        }
    }
}

/* The cost is the mean rate, not the iterations: a large L would save those by making the increments small
 * long before the step is solved. */
static ldd_status try_point(const double point[PARAMETERS], void *context, double *cost, ldd_error *error) {
    tuning *study = context;
    set_point(study, point);
    trial_result result;
    const ldd_status status =
        table_run(&study->table, study->request, study->settings + study->first_parameter, &result, error);
    const bool useful = status == LDD_OK && result.outcome == TRIAL_FINISHED && result.mean_rate < 1;
    /* Iterations per factor e, which unlike the rate still tells slow contractions apart. */
    *cost = useful ? -1 / log(result.mean_rate) : INFINITY;
    if (useful && !(study->best.mean_rate <= result.mean_rate)) {
        study->best = result;
        study->request.iteration_limit = PATIENCE * (long)result.iterations;
    }
    return status;
}

/* The solver settles on its lambda only in a step. The result holds no memory. */
static ldd_status take_first_step(const tuning *study, trial_result *result, ldd_error *error) {
    trial_request request = study->request;
    request.step_limit = 1;
    return trial_run(&request, result, error);
}

/* Whether the case heeds a parameter's key, which an L per soil or another coupling overrides. */
static bool has_a_say(tuning *study, int parameter, double start) {
    char *value = study->values[parameter];
    snprintf(value, sizeof study->values[parameter], "%g", start * 2);
    study->settings[study->first_parameter] = (trial_setting){KEYS[parameter], value};
    study->request.setting_count = study->first_parameter + 1;
    trial_result changed;
    ldd_error ignored;
    return start > 0 && take_first_step(study, &changed, &ignored) == LDD_OK &&
           fabs((parameter == LAMBDA ? changed.lambda : changed.stabilisation) / start - 2) < 1e-3;
}

/* Finds where the search starts and what it can move. */
static ldd_status prepare(tuning *study, const char *only, double point[PARAMETERS], ldd_error *error) {
    trial_result start;
    ldd_status status = trial_preview(&study->request, &start, error);
    if (status == LDD_OK && isnan(start.stabilisation)) {
        study->settings[0] = (trial_setting){"solver.scheme", "ldd"};
        study->request.setting_count = study->first_parameter = 1;
    }
    if (status == LDD_OK) {
        status = take_first_step(study, &start, error);
    }
    if (status != LDD_OK) {
        return status;
    }
    point[STABILISATION] = start.stabilisation;
    point[LAMBDA] = start.strips > 1 ? start.lambda : NAN;
    for (int i = 0; i < PARAMETERS; i++) {
        study->movable[i] = (!only || strcmp(only, NAMES[i]) == 0) && has_a_say(study, i, point[i]);
    }
    if (!study->movable[STABILISATION] && !study->movable[LAMBDA]) {
        snprintf(
            error->message, sizeof error->message,
            "nothing to tune: solver.L counts where a soil has no L of its own, and solver.lambda in the "
            "scheme ldd with the Robin coupling and at least two strips");
        return error->status = LDD_BAD_INPUT;
    }
    const double widest[PARAMETERS] = {1.23e-10, 1.23e-10};
    set_point(study, widest);
    table_announce(&study->table, study->settings + study->first_parameter,
                   study->request.setting_count - study->first_parameter, (int)start.strips);
    return LDD_OK;
}

static void print_best(const tuning *study) {
    if (!study->table.quiet) {
        printf("\nBest of %zu trials, with a mean rate of %.4f and %.2f iterations a step:\n",
               study->table.rows, study->best.mean_rate, study->best.iterations_per_step);
    }
    for (size_t i = 0; i < study->request.setting_count; i++) {
        printf("%s--set %s=%s", i ? " " : "", study->settings[i].key, study->settings[i].value);
    }
    putchar('\n');
    if (trial_loses_water(&study->best)) {
        fprintf(stderr, "lddflow: warning: even with these values " TRIAL_WATER_WARNING "\n",
                study->best.balance_error);
    }
}

static ldd_status tune(tuning *study, const char *only, ldd_error *error) {
    double point[PARAMETERS];
    ldd_status status = prepare(study, only, point, error);
    if (status == LDD_OK) {
        status = table_open(&study->table, study->settings + study->first_parameter, error);
    }
    if (status == LDD_OK) {
        status = search_least(try_point, study, study->movable, point, error);
    }
    if (status == LDD_OK && isnan(study->best.mean_rate)) {
        snprintf(error->message, sizeof error->message,
                 "none of %zu trials converged with a rate to compare; try a shorter time.step, a higher "
                 "solver.max_iterations or, if steps end after one iteration, a lower solver.tolerance",
                 study->table.rows);
        status = error->status = LDD_NOT_SOLVED;
    }
    if (status == LDD_OK) {
        set_point(study, point);
        print_best(study);
    }
    return table_close(&study->table, status, error);
}

int command_tune(int argc, char **argv) {
    text_list fixed = {0};
    const char *steps = NULL;
    const char *only = NULL;
    tuning study = {.request.fixed = &fixed, .table.extra = TABLE_MEAN_RATE, .best.mean_rate = NAN};
    study.request.settings = study.settings;
    const command_option options[] = {
        set_option(&fixed),
        {"only", 0, "NAME", "tune only L or only lambda", .text = &only},
        {"steps", 0, "N", "end each trial after N time steps", .text = &steps},
        {"output", 'o', "FILE", "write the trials as CSV", .text = &study.table.csv_path},
        {"quiet", 'q', NULL, "print only the best values, as options for run", .flag = &study.table.quiet},
        {0}};
    const command_usage usage = {
        "CASE.yaml", "[OPTION]...",
        "Finds the L and lambda with which the published scheme ldd converges fastest\n"
        "on a case, or the L if the case's scheme is lfv. The scheme auto needs neither.\n",
        options};
    int exit_status = 0;
    study.request.path = parse_arguments(argc, argv, &usage, &exit_status);
    if (!study.request.path) {
        return exit_status;
    }
    if (!trial_count_parse(steps, &study.request.step_limit)) {
        return usage_error("tune", "--steps takes a whole number from 1 up");
    }
    if (only && strcmp(only, NAMES[STABILISATION]) != 0 && strcmp(only, NAMES[LAMBDA]) != 0) {
        return usage_error("tune", "--only takes L or lambda, not \"%.100s\"", only);
    }
    ldd_error error;
    return report(tune(&study, only, &error), &error);
}
