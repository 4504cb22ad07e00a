/* Guessing what a user meant to write. */
#ifndef LDD_INPUT_CASE_SPELLING_H
#define LDD_INPUT_CASE_SPELLING_H

#include "input/case/keys.h"

typedef struct {
    char text[400];
} ldd_advice;

ldd_advice ldd_list_keys(const char *section);

/* What to do about `name`, which is no key of `section`. `has_value` is false if nothing follows it. */
ldd_advice ldd_advise_on_key(const char *section, const char *name, bool has_value);

/* The index of a choice, in any letter case and with spaces or hyphens for underscores; -1 if it is none. */
int ldd_match_choice(const ldd_key *key, const char *text);

/* What to do about `text`, which is none of the key's choices. */
ldd_advice ldd_advise_on_choice(const ldd_key *key, const char *text);

#endif
