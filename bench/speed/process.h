/* Timing a whole process, with no shell in between. */
#ifndef BENCH_PROCESS_H
#define BENCH_PROCESS_H

#include <stdbool.h>

typedef struct {
    const char *const *arguments; /* the program first, and NULL last */
    const char *folder;           /* in which it runs; NULL for the present one */
    const char *log;              /* takes its standard output and error */
    int threads;                  /* its OMP_NUM_THREADS */
    unsigned limit;               /* seconds after which it is killed; 0 for never */
} process;

typedef struct {
    int status; /* of its exit, or 128 + signal */
    bool timed_out;
    double seconds, peak_bytes;
} process_end;

process_end run_process(const process *wanted);

/* Says on standard error that `name` did not finish, with the end of its log. */
void explain_failure(const char *name, int status, const char *log);

#endif
