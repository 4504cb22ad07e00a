/* How time and memory grow with the grid. */
#include "table.h"
#include "trial.h"

#include <stdio.h>

static void print_growth(bench *b) {
    trial trials[] = {{&well3d, .threads = 1},
                      {&tenfold_well3d, .threads = 1},
                      {&well3d, .threads = b->cores},
                      {&tenfold_well3d, .threads = b->cores}};
    const int count = b->cores > 1 ? COUNT(trials) : 2;
    run_trials(b, trials, count);
    table_start("case | threads | cells | strips | linearisations | sweeps | seconds | times as long");
    for (int i = 0; i < count; i++) {
        const figures *run = &trials[i].best;
        row_start(trials[i].problem->name);
        cell_count(trials[i].threads);
        cell_count(run->cells);
        cell_count(run->strips);
        cell_count(run->linearisations);
        cell_count(run->sweeps);
        cell_figure(run->seconds);
        cell_figure(run->seconds / trials[i - i % 2].best.seconds);
        row_end();
    }
}

static void print_memory(bench *b) {
    trial huge = {&huge_well3d, .threads = b->cores};
    run_trial(b, &huge);
    printf("\nPeak resident memory, in one run with the default face mean and outputs:\n");
    table_start("case | threads | cells | strips | seconds | peak MB | bytes per cell");
    row_start(huge.problem->name);
    cell_count(huge.threads);
    cell_count(huge.best.cells);
    cell_count(huge.best.strips);
    cell_figure(huge.best.seconds);
    cell_count(huge.best.peak_bytes / 1e6);
    cell_count(huge.best.peak_bytes / huge.best.cells);
    row_end();
}

void report_size(bench *b) {
    printf("\n## Size\n");
    print_growth(b);
    print_memory(b);
    report_bandwidth(b);
}
