/* ParFlow beside lddflow, on each problem for which it has an input: CASE-RANKS.pfidb. */
#include "files.h"
#include "process.h"
#include "table.h"
#include "trial.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_RANKS = 2 };

/* Of lddflow's speed over ParFlow's. A run that failed makes the mean NaN. */
typedef struct {
    double logarithms;
    int count;
} geometric_mean;

static bool find_input(const bench *b, const char *run, char folder[PATH_MAX]) {
    for (const char *next = b->parflow_inputs; *(next += strspn(next, " "));) {
        const int length = (int)strcspn(next, " ");
        char input[PATH_MAX];
        if (is_readable(path_of(input, "%s/%s.pfidb", path_of(folder, "%.*s", length, next), run))) {
            return true;
        }
        next += length;
    }
    return false;
}

/* In a .pfidb file each key and each value has a line, after a line with its length. */
static double stop_time(const char *input) {
    const char *key = "\nTimingInfo.StopTime\n", *found = strstr(input, key);
    return found ? number_after(found + strlen(key), "\n") : NAN;
}

/* ParFlow's exit status does not show whether it gave up, but its log lists the time after each step. Returns
 * the number of steps, or NaN if they fall short of the end. */
static double steps_to_end(const char *folder, const char *run) {
    char path[PATH_MAX], last_row[64];
    char *input = read_text(path_of(path, "%s/%s.pfidb", folder, run));
    char *log = read_text(path_of(path, "%s/%s.out.log", folder, run));
    const double steps = number_after(log, "Total Timesteps:");
    snprintf(last_row, sizeof last_row, "\n  %06.0f ", steps);
    const bool reached = number_after(log, last_row) >= stop_time(input) * (1 - 1e-6);
    free(input);
    free(log);
    return reached ? steps : NAN;
}

/* Returns the seconds, or NaN if it did not finish. */
static double run_parflow(bench *b, const char *inputs, const char *run, int ranks, double *steps) {
    char folder[PATH_MAX], log[PATH_MAX], count[16];
    copy_folder(inputs, path_of(folder, "%s/parflow", b->scratch));
    snprintf(count, sizeof count, "%d", ranks);
    const char *alone[] = {b->parflow, run, NULL};
    const char *launched[] = {b->mpiexec, "-n", count, b->parflow, run, NULL};
    const process_end end = run_process(
        &(process){ranks > 1 ? launched : alone, folder, path_of(log, "%s/log", b->scratch), .threads = 1});
    char *printed = read_text(log);
    *steps = end.status == 0 && !strstr(printed, "Time step failed") ? steps_to_end(folder, run) : NAN;
    free(printed);
    if (isnan(*steps)) {
        explain_failure(run, end.status, log);
        b->failures++;
        return NAN;
    }
    return end.seconds;
}

static void compare(bench *b, const problem *timed, int ranks, geometric_mean *mean) {
    char run[PATH_MAX], inputs[PATH_MAX];
    if (!find_input(b, path_of(run, "%s-%d", timed->name, ranks), inputs)) {
        fprintf(stderr, "bench: skipping ParFlow on %s, as no folder of PARFLOW_INPUTS has %s.pfidb\n",
                timed->name, run);
        return;
    }
    trial own = {timed, .threads = ranks};
    run_trial(b, &own);
    double steps;
    const double seconds = run_parflow(b, inputs, run, ranks, &steps);
    for (int repeat = 1; repeat < b->repeats; repeat++) {
        run_trial(b, &own);
    }
    mean->logarithms += log(seconds / own.best.seconds);
    mean->count++;
    row_start(timed->name);
    cell_count(ranks);
    cell_count(steps);
    cell_count(own.best.steps);
    cell_figure(seconds);
    cell_figure(own.best.seconds);
    cell_figure(seconds / own.best.seconds);
    row_end();
}

static void compare_group(bench *b, int first, int end, int ranks) {
    geometric_mean mean = {0};
    for (int i = first; i < end; i++) {
        if (!b->quick || grid_problems[i] == &vauclin) { /* ParFlow's runs cannot be shortened */
            compare(b, grid_problems[i], ranks, &mean);
        }
    }
    if (mean.count > 1) {
        printf("| **geometric mean of these %d** | %d | | | | |", mean.count, ranks);
        cell_figure(exp(mean.logarithms / mean.count));
        row_end();
    }
}

void report_parflow(bench *b) {
    if (!*b->parflow) {
        fputs("bench: skipping ParFlow, as PARFLOW is not set\n", stderr);
        return;
    }
    if (!*b->mpiexec) {
        fputs("bench: skipping ParFlow on 2 ranks, as MPIEXEC is not set\n", stderr);
    }
    printf("\n## ParFlow\n\nParFlow runs once, after the first run of lddflow and before the others.\n");
    table_start(
        "case | ranks or threads | ParFlow, steps | lddflow, steps | ParFlow, s | lddflow, s | ratio");
    for (int ranks = 1; ranks <= (*b->mpiexec ? MAX_RANKS : 1); ranks++) {
        compare_group(b, 0, STANDARD_PROBLEMS, ranks);
        compare_group(b, STANDARD_PROBLEMS, GRID_PROBLEMS, ranks);
    }
}
