/* Random problems that have a solution by construction. docs/verification.md lists their ranges. */
#ifndef LDD_STRESS_PROBLEM_H
#define LDD_STRESS_PROBLEM_H

#include <stdbool.h>
#include <stdint.h>

enum { MOST_SOILS = 5, MOST_SKIES = 2, DEFAULT_SEED = 1 };

typedef struct {
    char *text; /* the case file; the caller frees it */
    int dimension;
    int sky_count;   /* atmospheric boundaries, named sky0, sky1 */
    char models[80]; /* of the soils, joined by + */
    double volume;
    struct {
        double theta_r, theta_s;
    } soils[MOST_SOILS];
    double rain[MOST_SKIES]; /* the volume that falls on each sky */
} stress_problem;

/* Depends on nothing but its arguments. False if memory ran out. */
bool stress_problem_make(uint64_t seed, long number, stress_problem *problem);

#endif
