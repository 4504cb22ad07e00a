/* Timing lddflow on a problem. */
#ifndef BENCH_TRIAL_H
#define BENCH_TRIAL_H

#include "problems.h"

enum { PHASES = 7, DOUBLINGS = 7 };
extern const char *const phase_names[PHASES]; /* as in summary.json; they do not overlap */

typedef enum { UNTRIED, FINISHED, NOT_SOLVED, TIMED_OUT, FAILED } verdict;

/* The figures of one run. All are NaN unless it finished. */
typedef struct {
    double seconds, peak_bytes; /* of the whole process */
    double cells, strips, threads, end_time;
    double steps, rejected_steps, linearisations, sweeps, balance_error;
    double phases[PHASES];
    /* Only from the probe. On 1, 2, 4 ... threads: the shared loops' time, if each is spread evenly over the
     * threads that it is worth, and the tasks handed out for that. */
    double shared_seconds[DOUBLINGS], tasks[DOUBLINGS];
} figures;

typedef struct {
    const problem *problem;
    const char *settings[MAX_SETTINGS]; /* on top of the problem's */
    int threads;
    unsigned limit; /* seconds; with a limit, not finishing is a result and no failure */
    bool probed;    /* run by probe.c, for statistics that the summary lacks */

    verdict verdict;
    figures best; /* of the fastest run */
} trial;

/* Runs a trial once more, unless it has not finished before. Its results stay in results_folder until the
 * next run. */
void run_trial(bench *b, trial *t);

/* Runs the trials in turn, b->repeats times over, so that a slow spell of the machine hits all alike. */
void run_trials(bench *b, trial *trials, int count);

char *results_folder(const bench *b, char path[PATH_MAX]);

#endif
