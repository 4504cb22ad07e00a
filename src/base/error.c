#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void ldd_error_set(ldd_error *error, ldd_status status, ldd_place place, const char *format, ...) {
    if (!error) {
        return;
    }
    error->status = status;
    int used = 0;
    if (place.file && place.line > 0) {
        used = snprintf(error->message, sizeof error->message, "%.500s:%d: ", place.file, place.line);
    } else if (place.file) {
        used = snprintf(error->message, sizeof error->message, "%.500s: ", place.file);
    }
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message + used, sizeof error->message - (size_t)used, format, arguments);
    va_end(arguments);
}
