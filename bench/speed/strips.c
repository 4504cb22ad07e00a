/* What division into strips gains and costs. */
#include "table.h"
#include "trial.h"

#include <stdio.h>

#define COLUMNS                                                                                              \
    "case | strips | 1 thread, s | 2 threads, s | speed-up | linearisations | sweeps per linearisation"

enum { MAX_ROWS = 5 };

typedef struct {
    const problem *problem;
    const char *strips;
} row;

static void compare(bench *b, const row *rows, int count) {
    trial trials[2 * MAX_ROWS];
    for (int i = 0; i < 2 * count; i++) {
        trials[i] = (trial){rows[i / 2].problem, .threads = 1 + i % 2, .settings = {rows[i / 2].strips}};
    }
    run_trials(b, trials, 2 * count);
    for (int i = 0; i < 2 * count; i += 2) {
        const figures *one = &trials[i].best, *two = &trials[i + 1].best;
        row_start(trials[i].problem->name);
        cell_count(one->strips);
        cell_figure(one->seconds);
        cell_figure(two->seconds);
        cell_figure(one->seconds / two->seconds);
        cell_count(one->linearisations);
        cell_figure(one->sweeps / one->linearisations);
        row_end();
    }
}

static void vary_strips(bench *b, const problem *timed) {
    const row rows[MAX_ROWS] = {{timed, "solver.strips=1"},
                                {timed, "solver.strips=2"},
                                {timed, "solver.strips=4"},
                                {timed, "solver.strips=16"},
                                {timed, "solver.strips=64"}};
    compare(b, rows, COUNT(rows));
}

void report_strips(bench *b) {
    printf("\n## Strips\n");
    table_start(COLUMNS);
    vary_strips(b, &well3d);
    vary_strips(b, &vauclin);
    vary_strips(b, &layered2d);

    printf("\nA large grid as a single strip, whose kernels the threads share:\n");
    table_start(COLUMNS);
    compare(b, &(row){&lens3d, "solver.strips=1"}, 1);

    printf(
        "\nBalance. Rain falls on 2 strips of 16: both in the first thread's half, or one in each half.\n");
    table_start(COLUMNS);
    const row fronts[] = {{&end_front, "solver.strips=16"}, {&middle_front, "solver.strips=16"}};
    compare(b, fronts, COUNT(fronts));
}
