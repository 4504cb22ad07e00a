/* What the sections of the speed benchmarks have in common. Each prints Markdown on standard output. */
#ifndef BENCH_H
#define BENCH_H

#include <limits.h>
#include <stdbool.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

typedef struct {
    const char *lddflow, *probe;
    char parflow[PATH_MAX], mpiexec[PATH_MAX], hydrus[PATH_MAX]; /* valid in any folder; empty if not given */
    const char *shared, *parflow_inputs;
    char scratch[PATH_MAX]; /* an absolute path */
    int repeats;
    bool quick;
    int cores;
    int failures; /* runs that should have finished and did not */
} bench;

void report_hardware(const bench *b);
void report_cases(bench *b);
void report_parflow(bench *b);
void report_hydrus(bench *b);
void report_strips(bench *b);
void report_size(bench *b);
void report_bandwidth(const bench *b);
void report_schemes(bench *b);
void report_projection(bench *b);

#endif
