/* The file format of checkpoints: named arrays of 64-bit words, under a checksum.
 *
 *     "LDDFLOW\n"  format  part...  checksum
 *     part:  length of the name,  the name padded with NULs to whole words,  word count,  words
 *
 * Every word is little-endian, and is an unsigned integer or an IEEE double. The checksum is XXH64 of all the
 * bytes before it. */
#ifndef LDD_OUTPUT_ARCHIVE_H
#define LDD_OUTPUT_ARCHIVE_H

#include "base/file.h"
#include "output/checksum.h"

enum { LDD_ARCHIVE_FORMAT = 1 };

typedef struct {
    ldd_file *file;
    ldd_checksum checksum;
} ldd_archive_writer;

void ldd_archive_start(ldd_archive_writer *writer, ldd_file *file);

/* The part's name is `group`, a dot and `name`. */
void ldd_archive_add(ldd_archive_writer *writer, const char *group, const char *name, const void *words,
                     size_t count);
void ldd_archive_finish(ldd_archive_writer *writer);

typedef struct {
    const char *path;
    unsigned char *bytes; /* NULL if there is no such file */
    size_t size;
} ldd_archive;

/* Maps and verifies a file, if it exists. `path` must outlive the archive. Close it even after a failure. */
ldd_status ldd_archive_open(ldd_archive *archive, const char *path, ldd_error *error);
void ldd_archive_close(ldd_archive *archive);

/* Copies out a part, which must be there with `count` words. */
ldd_status ldd_archive_get(const ldd_archive *archive, const char *group, const char *name, void *words,
                           size_t count, ldd_error *error);

#endif
