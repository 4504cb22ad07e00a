/* What the fuzzers share. Besides the sanitizers' checks, each holds its reader to what the reader promises.
 */
#ifndef LDD_TESTS_FUZZ_HARNESS_H
#define LDD_TESTS_FUZZ_HARNESS_H

#include "base/error.h"

#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Aborts, which makes libFuzzer save the input, unless the condition holds. */
#define REQUIRE(condition) ((condition) ? (void)0 : fuzz_fail(#condition))
_Noreturn void fuzz_fail(const char *promise);

/* Whether a reader succeeded. A failure must be a refusal with a message. */
bool fuzz_accepted(ldd_status status, const ldd_error *error);

void fuzz_require_finite(const double *numbers, size_t count);

/* An empty folder, the same one each time, which is removed at exit. */
const char *fuzz_empty_folder(void);

/* Writes a file in it, and returns its path, which is valid until the next call. */
const char *fuzz_write(const char *name, const void *bytes, size_t size);

#endif
