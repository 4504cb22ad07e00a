/* Reporting a failure to the caller. */
#ifndef LDD_BASE_ERROR_H
#define LDD_BASE_ERROR_H

#include "lddflow.h"

#define LDD_PRINTF(text, first) __attribute__((format(printf, text, first)))

/* Where something was written. A line of 0 means that there is none, as for a --set flag. */
typedef struct {
    const char *file;
    int line;
} ldd_place;

/* Records a status and a message, which starts with "file:line: " if `place` has a file. */
void ldd_error_set(ldd_error *error, ldd_status status, ldd_place place, const char *format, ...)
    LDD_PRINTF(4, 5);

/* These record a failure and yield its status. As macros they let static analysis see that it is not LDD_OK.
 */
#define LDD_FAIL(error, status, ...) (ldd_error_set(error, status, (ldd_place){0}, __VA_ARGS__), status)
#define LDD_FAIL_AT(error, place, ...)                                                                       \
    (ldd_error_set(error, LDD_BAD_INPUT, place, __VA_ARGS__), LDD_BAD_INPUT)
#define LDD_FAIL_MEMORY(error) LDD_FAIL(error, LDD_NO_MEMORY, "out of memory")

/* Passes a failure up. Only for functions that have nothing to release. */
#define LDD_TRY(call)                                                                                        \
    do {                                                                                                     \
        const ldd_status tried_ = (call);                                                                    \
        if (tried_ != LDD_OK) {                                                                              \
            return tried_;                                                                                   \
        }                                                                                                    \
    } while (0)

#endif
