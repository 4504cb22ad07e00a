/* Telling soils, boundaries and sources apart by name. */
#ifndef LDD_INPUT_CASE_NAMES_H
#define LDD_INPUT_CASE_NAMES_H

#include "input/case/reader.h"

/* A name that is to be taken. */
typedef struct {
    const char **name; /* points to the name, and is given a numbered one if that is needed and allowed */
    ldd_place place;
    bool given;       /* by the user, and so not to be changed */
    bool atmospheric; /* it also takes NAME_evaporation, NAME_runoff and NAME_pond */
} ldd_claim;

/* Sets `*name` to the mapping's `name`, or else to `fallback`, which outlives the model. */
ldd_claim ldd_read_name(const ldd_mapping *mapping, const char *fallback, const char **name);

/* Refuses given names that clash, and numbers the others. `are_columns` reserves those of balance.csv. */
void ldd_settle_names(ldd_reader *reader, const ldd_claim *claims, size_t count, bool are_columns);

#endif
