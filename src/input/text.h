/* Text files as people save them. */
#ifndef LDD_INPUT_TEXT_H
#define LDD_INPUT_TEXT_H

#include "base/error.h"

/* Decodes bytes in UTF-8, UTF-16 or a Windows code page, with or without a byte-order mark and with any line
 * ends, to UTF-8 with "\n" line ends and no NUL inside. `path` names them in messages. The caller frees
 * `*text`. */
ldd_status ldd_text_decode(const void *bytes, size_t size, const char *path, char **text, ldd_error *error);

/* Reads and decodes a file of at most `limit` bytes. `asked_at` is blamed if it cannot be opened. */
ldd_status ldd_text_read(const char *path, size_t limit, ldd_place asked_at, char **text, ldd_error *error);

/* Reads a finite decimal number that fills `text`, whatever the locale. */
bool ldd_text_to_number(const char *text, double *number);

#endif
