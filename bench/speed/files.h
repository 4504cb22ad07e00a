/* Paths and files. What cannot be done ends the program with a message. */
#ifndef BENCH_FILES_H
#define BENCH_FILES_H

#include "base/error.h"

#include <limits.h>

_Noreturn void die(const char *format, ...) LDD_PRINTF(1, 2);

/* Formats into `path`, and returns it. */
char *path_of(char path[PATH_MAX], const char *format, ...) LDD_PRINTF(2, 3);

bool is_readable(const char *path);

/* A text file, which the caller frees. One that cannot be opened reads as empty. */
char *read_text(const char *path);

/* The number after the first `label` in `text`; NaN if there is none. */
double number_after(const char *text, const char *label);

/* Removes a file or folder, if it is there. */
void remove_tree(const char *path);

/* Makes `to` anew, with writable copies of the files directly in `from`. */
void copy_folder(const char *from, const char *to);

#endif
