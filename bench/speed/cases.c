/* Each problem at default settings: scaling over threads, work, and time by phase. */
#include "table.h"
#include "trial.h"

#include <stdio.h>

enum { MAX_TEAMS = 16 };

typedef struct {
    trial trials[MAX_TEAMS]; /* 1, 2, 4 ... threads, all cores, and four times that */
    int count;
} series;

static series measure(bench *b, const problem *timed) {
    series s = {0};
    for (int threads = 1; threads < b->cores && s.count < MAX_TEAMS - 2; threads *= 2) {
        s.trials[s.count++] = (trial){timed, .threads = threads};
    }
    s.trials[s.count++] = (trial){timed, .threads = b->cores};
    s.trials[s.count++] = (trial){timed, .threads = 4 * b->cores};
    run_trials(b, s.trials, s.count);
    return s;
}

static void print_scaling(const series *all, int count) {
    char columns[64 * MAX_TEAMS];
    int length = snprintf(columns, sizeof columns, "case | 1 thread, s");
    for (int i = 1; i < all->count; i++) {
        length += snprintf(columns + length, sizeof columns - (size_t)length, " | %d threads, s | speed-up",
                           all->trials[i].threads);
    }
    table_start(columns);
    for (const series *s = all; s < all + count; s++) {
        row_start(s->trials->problem->name);
        cell_figure(s->trials->best.seconds);
        for (int i = 1; i < s->count; i++) {
            cell_figure(s->trials[i].best.seconds);
            cell_figure(s->trials->best.seconds / s->trials[i].best.seconds);
        }
        row_end();
    }
}

static void print_work(const series *all, int count) {
    printf("\nThe work, and its cost on one thread:\n");
    table_start("case | cells | strips | steps | rejected | linearisations | sweeps | "
                "ns per cell and linearisation | peak MB");
    for (const series *s = all; s < all + count; s++) {
        const figures *run = &s->trials->best;
        row_start(s->trials->problem->name);
        cell_count(run->cells);
        cell_count(run->strips);
        cell_count(run->steps);
        cell_count(run->rejected_steps);
        cell_count(run->linearisations);
        cell_count(run->sweeps);
        cell_figure(1e9 * run->seconds / (run->cells * run->linearisations));
        cell_count(run->peak_bytes / 1e6);
        row_end();
    }
}

static void print_phase_row(const trial *t) {
    double rest = t->best.seconds;
    row_start(t->problem->name);
    cell_count(t->best.threads);
    for (int i = 0; i < PHASES; i++) {
        cell_percent(t->best.phases[i], t->best.seconds);
        rest -= t->best.phases[i];
    }
    cell_percent(rest, t->best.seconds);
    row_end();
}

static void print_phases(const series *all, int count) {
    printf(
        "\nTime by phase. The rest is starting the process, reading the case and controlling the steps.\n");
    table_start(
        "case | threads | set-up | curves | assembly | coarse level | strip solves | outer | output | rest");
    for (const series *s = all; s < all + count; s++) {
        const trial *all_cores = &s->trials[s->count - 2];
        print_phase_row(s->trials);
        if (all_cores->best.threads > 1) {
            print_phase_row(all_cores);
        }
    }
}

void report_cases(bench *b) {
    printf("\n## Cases\n");
    series all[GRID_PROBLEMS + 1];
    int count = 0;
    for (; count < GRID_PROBLEMS; count++) {
        all[count] = measure(b, grid_problems[count]);
    }
    problem weather_year;
    char path[PATH_MAX];
    if (find_weather_year(b, &weather_year, path)) {
        all[count++] = measure(b, &weather_year);
    }
    print_scaling(all, count);
    print_work(all, count);
    print_phases(all, count);
}
