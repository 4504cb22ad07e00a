/* `probe run CASE -o FOLDER [--set KEY=VALUE]...` does what lddflow does with those arguments, and prints
 * what its shared loops would come to on 1, 2, 4 ... threads. The serial share is a small difference of two
 * times, so both must come from one process. */
#include "solver/simulation.h"

#include <stdio.h>
#include <string.h>

enum { CASE_ARGUMENT = 2, FOLDER_ARGUMENT = 4, FIRST_FLAG = 5 };

static void print_loops(const ldd_team *team, int threads) {
    double seconds = 0, tasks = 0;
    for (int worth = 2; worth <= LDD_MAX_THREADS; worth++) {
        const int used = worth < threads ? worth : threads;
        seconds += team->loops[worth].seconds / used;
        tasks += (double)team->loops[worth].count * (used - 1);
    }
    printf("\"shared_%d\": %.6f, \"tasks_%d\": %.0f\n", threads, seconds, threads, tasks);
}

static void print_at_end(const ldd_progress *progress, void *context) {
    (void)context;
    for (int threads = 1; progress->event == LDD_RUN_ENDED && threads <= LDD_MAX_THREADS; threads *= 2) {
        print_loops(&progress->simulation->team, threads);
    }
}

static ldd_status load(int argc, char **argv, ldd_model **model, ldd_error *error) {
    ldd_case *input = NULL;
    ldd_status status = ldd_case_read(argv[CASE_ARGUMENT], &input, error);
    for (int flag = FIRST_FLAG; status == LDD_OK && flag + 1 < argc; flag += 2) {
        char *value = argv[flag + 1];
        const char *key = strsep(&value, "=");
        status = ldd_case_set(input, key, value ? value : "", error);
    }
    if (status == LDD_OK) {
        status = ldd_model_create(input, model, error);
    }
    ldd_case_destroy(input);
    return status;
}

int main(int argc, char **argv) {
    if (argc < FIRST_FLAG) {
        fputs("usage: probe run CASE -o FOLDER [--set KEY=VALUE]...\n", stderr);
        return LDD_BAD_INPUT;
    }
    ldd_run_options options = LDD_RUN_OPTIONS(argv[FOLDER_ARGUMENT]);
    options.progress = print_at_end;
    ldd_model *model = NULL;
    ldd_error error;
    ldd_status status = load(argc, argv, &model, &error);
    if (status == LDD_OK) {
        status = ldd_run(model, &options, &error);
    }
    if (status != LDD_OK) {
        fprintf(stderr, "probe: %s\n", error.message);
    }
    ldd_model_destroy(model);
    return (int)status;
}
