/* What more cores might give, from figures measured on one and two. */
#include "base/clock.h"
#include "base/team.h"
#include "table.h"
#include "trial.h"

#include <math.h>
#include <omp.h>
#include <stdio.h>

static const struct {
    int doublings; /* of one core */
    double bytes_per_second;
} machines[] = {{1, INFINITY}, {4, 200e9}, {6, 400e9}};

/* ---- The cost of a shared loop ---- */

typedef struct {
    ldd_team team;
    double seconds;
} loop_cost;

/* With empty items the caller would be done before the other thread had joined in. */
static void stay_busy(void *context, int item) {
    (void)context, (void)item;
    const double until = ldd_seconds() + 10e-6;
    while (ldd_seconds() < until) {
    }
}

static double time_loop(ldd_team *team, int items) {
    enum { LOOPS = 200, BATCHES = 20 };
    double best = INFINITY;
    for (int batch = 0; batch < BATCHES; batch++) {
        const double start = ldd_seconds();
        for (int loop = 0; loop < LOOPS; loop++) {
            ldd_team_for(team, items, (size_t)items * LDD_CELLS_PER_THREAD, stay_busy, NULL);
        }
        best = fmin(best, (ldd_seconds() - start) / LOOPS);
    }
    return best;
}

static void compare_loops(void *context) {
    loop_cost *cost = context;
    cost->seconds = time_loop(&cost->team, 2) - time_loop(NULL, 1);
}

/* How much longer two items take on two threads than one item on one. */
static double barrier_seconds(void) {
    omp_set_num_threads(2);
    loop_cost cost = {.team = ldd_team_make(2)};
    ldd_team_run(&cost.team, compare_loops, &cost);
    return cost.seconds;
}

/* ---- The model ---- */

static double serial_seconds(const figures *run) {
    return run->seconds - run->shared_seconds[0];
}

static double traffic_bytes(const figures *run) {
    return run->peak_bytes * (run->linearisations + run->sweeps);
}

static void print_measured(const trial *one, const trial *two, double barrier) {
    const figures *run = &one->best;
    row_start(one->problem->name);
    cell_figure(run->seconds);
    cell_percent(serial_seconds(run), run->seconds);
    cell_count(run->tasks[1]);
    cell_figure(1e6 * barrier);
    cell_count(run->peak_bytes / 1e6);
    cell_count(run->linearisations + run->sweeps);
    cell_figure(run->seconds / two->best.seconds);
    row_end();
}

static void print_projected(const trial *one, double barrier) {
    const figures *run = &one->best;
    for (int i = 0; i < COUNT(machines); i++) {
        const double serial = serial_seconds(run), shared = run->shared_seconds[machines[i].doublings];
        const double waiting = run->tasks[machines[i].doublings] * barrier;
        const double memory = traffic_bytes(run) / machines[i].bytes_per_second;
        const double loops = fmax(shared, memory);
        row_start(one->problem->name);
        cell_count(1 << machines[i].doublings);
        cell_figure(serial);
        cell_figure(shared);
        cell_figure(waiting);
        cell_figure(memory > 0 ? memory : NAN);
        cell_figure(run->seconds / (serial + shared + waiting));
        cell_figure(run->seconds / (serial + loops + waiting));
        cell_text(serial >= fmax(loops, waiting) ? "serial"
                  : waiting >= loops             ? "barriers"
                  : memory > shared              ? "memory"
                                                 : "shared");
        row_end();
    }
}

static void explain_model(void) {
    printf(
        "\n**The next table is a projection, not a measurement.** On p cores the time is the sum of:\n\n"
        "- the serial time, unchanged;\n"
        "- each shared loop's time over its threads: p, or as many as its size and its items are worth;\n"
        "- for each such loop, the cost of a barrier on two threads once for every thread but the first.\n\n"
        "Under the ceiling, the shared loops take at least the time to move all resident memory once per\n"
        "linearisation and once per sweep, at an assumed %.0f GB/s on %d cores and %.0f GB/s on %d.\n"
        "The model leaves out uneven work, larger caches, and threads that share one strip.\n",
        machines[1].bytes_per_second / 1e9, 1 << machines[1].doublings, machines[2].bytes_per_second / 1e9,
        1 << machines[2].doublings);
}

void report_projection(bench *b) {
    printf("\n## Projection to more cores\n\n");
    if (b->cores < 2) {
        printf("Skipped: the cost of a barrier cannot be measured on one core.\n");
        return;
    }
    trial trials[] = {{&lens3d, .threads = 1, .probed = true},
                      {&lens3d, .threads = 2, .probed = true},
                      {&tenfold_well3d, .threads = 1, .probed = true},
                      {&tenfold_well3d, .threads = 2, .probed = true}};
    run_trials(b, trials, COUNT(trials));
    const double barrier = barrier_seconds();
    printf("Measured. Serial is the whole process less the loops that threads share.\n");
    table_start("case | 1 thread, s | serial | barriers | µs per barrier, 2 threads | peak MB | "
                "linearisations and sweeps | speed-up, 2 threads");
    for (int i = 0; i < COUNT(trials); i += 2) {
        print_measured(&trials[i], &trials[i + 1], barrier);
    }
    explain_model();
    table_start("case | cores | serial, s | shared, s | barriers, s | memory, s | projected speed-up | "
                "under the ceiling | largest term");
    for (int i = 0; i < COUNT(trials); i += 2) {
        if (trials[i].verdict == FINISHED) {
            print_projected(&trials[i], barrier);
        }
    }
}
