/* Folders and files for a test. They are removed when the suite ends, and no text returned here is freed by
 * the caller. Whatever goes wrong fails the test. */
#ifndef LDD_TESTS_SCRATCH_H
#define LDD_TESTS_SCRATCH_H

#include <stdbool.h>
#include <stddef.h>

/* A new, empty folder. */
const char *scratch_folder(void);

/* As sprintf. */
const char *scratch_format(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Zeroed memory that lasts as long as the test. */
void *scratch_memory(size_t size);

/* "folder/name". */
const char *scratch_path(const char *folder, const char *name);

/* These write a file and return its path. */
const char *scratch_write(const char *folder, const char *name, const char *text);
const char *scratch_write_bytes(const char *folder, const char *name, const void *bytes, size_t size);

/* A file's content with a NUL after it. `size` may be NULL. */
char *scratch_read(const char *folder, const char *name, size_t *size);

bool scratch_exists(const char *folder, const char *name);

/* The names in a folder, hidden ones too, sorted and each followed by a space. */
const char *scratch_list(const char *folder);

/* For main.c: they come before and after the suite. */
bool scratch_begin(void);
void scratch_end(void);

#endif
