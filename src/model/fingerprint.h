/* Telling whether two models are the same problem. */
#ifndef LDD_MODEL_FINGERPRINT_H
#define LDD_MODEL_FINGERPRINT_H

#include "lddflow.h"

#include <stdint.h>

/* A hash of all that decides the results and the output columns up to a time, which is at most the end time.
 * Paths, the title, soil names, the end time and the checkpoint interval do not count, nor do series and
 * output times from `up_to_time` on. Checkpoints store it, so a model's hash never changes between releases.
 */
uint64_t ldd_model_fingerprint(const ldd_model *model, double up_to_time);

#endif
