/* The soil models as the manual states them, in long double. They share no code with the library. */
#ifndef LDD_TESTS_EXACT_CURVES_H
#define LDD_TESTS_EXACT_CURVES_H

#include "model/soil.h"

/* A number and its derivative in the head. */
typedef struct {
    long double value, slope;
} dual;

typedef struct {
    dual se, kr;
} exact_point;

/* From the air entry head up, both are 1 and have no slope. */
exact_point exact_curves(const ldd_soil *soil, long double head);

#endif
