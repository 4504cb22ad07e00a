/* The problems that are timed. */
#ifndef BENCH_PROBLEMS_H
#define BENCH_PROBLEMS_H

#include "bench.h"

enum { MAX_SETTINGS = 5 };

typedef struct {
    const char *name, *path;
    const char *settings[MAX_SETTINGS]; /* KEY=VALUE, as for --set */
    const char *quick[MAX_SETTINGS];    /* what a quick run sets on top of those */
} problem;

extern const problem layered2d, lens3d, vauclin, well3d;
extern const problem heterogeneous, dry, wide_front;
extern const problem end_front, middle_front;
extern const problem tenfold_well3d, huge_well3d;
extern const problem paper_exact, paper_realistic, short_vauclin;

/* The first STANDARD_PROBLEMS are the reference cases; the rest show whether the speed carries over. */
enum { STANDARD_PROBLEMS = 4, GRID_PROBLEMS = 7 };
extern const problem *const grid_problems[GRID_PROBLEMS];

/* The weather is not the project's to distribute. False, with a message, if the shared folder lacks it. */
bool find_weather_year(const bench *b, problem *found, char path[PATH_MAX]);

#endif
