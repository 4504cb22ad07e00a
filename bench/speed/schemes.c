/* The default scheme beside the undivided solver and the published schemes. */
#include "table.h"
#include "trial.h"

#include <stdio.h>

static const struct {
    const char *name, *scheme, *strips;
} schemes[] = {{"`auto`", "solver.scheme=auto", "solver.strips=null"},
               {"`auto`, undivided", "solver.scheme=auto", "solver.strips=1"},
               {"`ldd`", "solver.scheme=ldd", NULL},
               {"`lfv`", "solver.scheme=lfv", NULL},
               {"`picard`", "solver.scheme=picard", NULL},
               {"`newton`", "solver.scheme=newton", NULL}};

static void print_time(const trial *t) {
    if (t->verdict == FINISHED) {
        cell_figure(t->best.seconds);
    } else if (t->verdict == TIMED_OUT) {
        printf(" over %u |", t->limit);
    } else {
        cell_text(t->verdict == NOT_SOLVED ? "no convergence" : "failed");
    }
}

static void compare(bench *b, const problem *timed, unsigned limit) {
    trial trials[2 * COUNT(schemes)];
    for (int i = 0; i < COUNT(trials); i++) {
        trials[i] = (trial){timed, .threads = 1 + i % 2,
                            .settings = {schemes[i / 2].scheme, schemes[i / 2].strips}, .limit = limit};
    }
    run_trials(b, trials, COUNT(trials));
    for (int i = 0; i < COUNT(trials); i += 2) {
        const figures *run = trials[i].verdict == FINISHED ? &trials[i].best : &trials[i + 1].best;
        row_start(timed->name);
        cell_text(schemes[i / 2].name);
        cell_count(run->strips);
        print_time(&trials[i]);
        print_time(&trials[i + 1]);
        cell_figure(trials[i].best.seconds / trials->best.seconds);
        cell_count(run->linearisations);
        cell_count(run->rejected_steps);
        cell_figure(run->balance_error);
        row_end();
    }
}

void report_schemes(bench *b) {
    const unsigned limit = b->quick ? 1 : 4;
    printf("\n## Schemes\n\nThe paper's cases set L and lambda; for vauclin they are chosen by lddflow. A "
           "run is "
           "stopped after %u s.\n",
           limit);
    table_start(
        "case | scheme | strips | 1 thread, s | 2 threads, s | 1 thread, over `auto` | linearisations | "
        "rejected steps | balance error");
    compare(b, &paper_exact, limit);
    compare(b, &paper_realistic, limit);
    compare(b, &short_vauclin, limit);
}
