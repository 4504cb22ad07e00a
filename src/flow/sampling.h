/* Evaluating the case's values on the grid, with a message where a formula fails. */
#ifndef LDD_FLOW_SAMPLING_H
#define LDD_FLOW_SAMPLING_H

#include "model/model.h"

enum { LDD_POSITION_TEXT = 96 };

/* Such as "x = 1.5, z = 0.25". */
const char *ldd_position_text(const ldd_grid *grid, const double position[3], char text[LDD_POSITION_TEXT]);

typedef enum { LDD_ANY_SIGN, LDD_NOT_NEGATIVE, LDD_POSITIVE } ldd_sign_rule;

/* Samples at a position in or on `cell`, and fails unless the result is finite and of the right sign. */
ldd_status ldd_sample(ldd_sampler *sampler, const ldd_grid *grid, const double position[3], size_t cell,
                      double time, ldd_sign_rule sign, double *result, ldd_error *error);

/* The same at the centre of a cell. */
ldd_status ldd_sample_cell(ldd_sampler *sampler, const ldd_grid *grid, size_t cell, double time,
                           ldd_sign_rule sign, double *result, ldd_error *error);

#endif
