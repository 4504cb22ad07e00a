/* lddflow sweep: a case over lists of values, as one table. */
#include "cli/sweep_table.h"

#include <math.h>
#include <string.h>

typedef struct {
    sweep_plan plan;
    trial_setting settings[PLAN_MOST_KEYS]; /* of the run in hand */
    trial_request request;
    study_table table;
} sweep;

static void name_run(const sweep *study, size_t run) {
    fprintf(stderr, "run %zu", run + 1);
    for (size_t i = 0; i < study->plan.key_count; i++) {
        fprintf(stderr, "%s %s=%s", i == 0 ? ", with" : "", study->settings[i].key, study->settings[i].value);
    }
}

static bool varies(const sweep *study, const char *key) {
    for (size_t i = 0; i < study->plan.key_count; i++) {
        if (strcmp(study->settings[i].key, key) == 0) {
            return true;
        }
    }
    return false;
}

/* Sets every run up, so that a wrong value is found before any computing, and lays the table out. */
static ldd_status preview_runs(sweep *study, ldd_error *error) {
    for (size_t run = 0; run < plan_run_count(&study->plan); run++) {
        plan_settings(&study->plan, run, study->settings);
        trial_result start;
        const ldd_status status = trial_preview(&study->request, &start, error);
        if (status != LDD_OK) {
            fputs("lddflow: cannot start ", stderr);
            name_run(study, run);
            fputc('\n', stderr);
            return status;
        }
        table_announce(&study->table, study->settings, study->plan.key_count, (int)start.strips);
        study->table.extra |= isnan(start.error_max) ? 0 : TABLE_ERRORS;
        if (!isnan(start.stabilisation)) {
            study->table.extra |= varies(study, "solver.L") ? 0 : TABLE_L;
            study->table.extra |= varies(study, "solver.lambda") ? 0 : TABLE_LAMBDA;
        }
    }
    return LDD_OK;
}

static void warn_about(const sweep *study, size_t run, const trial_result *result) {
    const bool too_short =
        result->outcome == TRIAL_FINISHED && result->steps < (double)study->request.measured_step;
    if (!trial_loses_water(result) && !too_short) {
        return;
    }
    fputs("lddflow: warning: ", stderr);
    name_run(study, run);
    if (trial_loses_water(result)) {
        fprintf(stderr, ": " TRIAL_WATER_WARNING, result->balance_error);
    }
    if (too_short) {
        fprintf(stderr, ": it ended after %.0f steps, before --at-step", result->steps);
    }
    fputc('\n', stderr);
}

static ldd_status perform_runs(sweep *study, ldd_error *error) {
    ldd_status status = table_open(&study->table, study->settings, error);
    for (size_t run = 0; status == LDD_OK && run < plan_run_count(&study->plan); run++) {
        plan_settings(&study->plan, run, study->settings);
        trial_result result;
        status = table_run(&study->table, study->request, study->settings, &result, error);
        if (status == LDD_OK) {
            warn_about(study, run, &result);
        }
    }
    return table_close(&study->table, status, error);
}

static int perform_sweep(sweep *study, const text_list *lists) {
    for (size_t i = 0; i < lists->count; i++) {
        const char *fault = plan_add(&study->plan, lists->items[i]);
        if (fault) {
            return usage_error("sweep", "--vary %.200s: %s", lists->items[i], fault);
        }
    }
    study->request.settings = study->settings;
    study->request.setting_count = study->plan.key_count;
    study->table.extra = TABLE_STEP_RATE | (study->request.condition ? TABLE_CONDITIONS : 0);
    ldd_error error;
    ldd_status status = preview_runs(study, &error);
    if (status == LDD_OK) {
        status = perform_runs(study, &error);
    }
    return report(status, &error);
}

int command_sweep(int argc, char **argv) {
    text_list lists = {0};
    text_list fixed = {0};
    const char *steps = NULL;
    const char *at_step = NULL;
    sweep study = {.request.fixed = &fixed};
    const command_option options[] = {
        {"vary", 0, "KEY=A,B,...",
         "values for a dotted key of the case, or for \"threads\";\n"
         "may be repeated, to run every combination. Colons vary keys\n"
         "together: grid.x.cells:grid.z.cells=20:10,40:20",
         .list = &lists},
        set_option(&fixed),
        {"steps", 0, "N", "end each run after N time steps", .text = &steps},
        {"at-step", 0, "N", "take the rate and the condition numbers at step N, not the last",
         .text = &at_step},
        {"condition", 0, NULL, "compute condition numbers", .flag = &study.request.condition},
        {"output", 'o', "FILE", "write the table, with more columns, as CSV", .text = &study.table.csv_path},
        {"history", 0, "FILE", "write every iteration of every run as CSV",
         .text = &study.table.history_path},
        {"quiet", 'q', NULL, "print only warnings and errors", .flag = &study.table.quiet},
        {0}};
    const command_usage usage = {
        "CASE.yaml", "[--vary KEY=A,B,...]... [OPTION]...",
        "Runs a case over lists of values, and prints a table of rates, iterations,\n"
        "errors and times. A run that diverges is a row of the table, not a failure.\n",
        options};
    int exit_status = 0;
    study.request.path = parse_arguments(argc, argv, &usage, &exit_status);
    if (!study.request.path) {
        return exit_status;
    }
    if (!trial_count_parse(steps, &study.request.step_limit) ||
        !trial_count_parse(at_step, &study.request.measured_step)) {
        return usage_error("sweep", "--steps and --at-step take a whole number from 1 up");
    }
    exit_status = perform_sweep(&study, &lists);
    plan_release(&study.plan);
    return exit_status;
}
