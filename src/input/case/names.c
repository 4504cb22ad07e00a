#include "input/case/names.h"

#include <stdio.h>
#include <string.h>

ldd_claim ldd_read_name(const ldd_mapping *mapping, const char *fallback, const char **name) {
    const char *given = ldd_read_text(mapping, "name", NULL);
    const ldd_claim claim = {.name = name, .place = ldd_mapping_place(mapping, "name"), .given = given};
    if (given) {
        ldd_check_name(mapping->reader, claim.place, given);
    }
    *name = given ? ldd_reader_keep_text(mapping->reader, given) : fallback;
    return claim;
}

static bool is_extra_column(const ldd_claim *owner, const char *name) {
    const size_t length = owner->atmospheric ? strlen(*owner->name) : 0;
    if (!owner->atmospheric || strncmp(name, *owner->name, length) != 0) {
        return false;
    }
    const char *suffix = name + length;
    return strcmp(suffix, "_evaporation") == 0 || strcmp(suffix, "_runoff") == 0 ||
           strcmp(suffix, "_pond") == 0;
}

static bool clash(const ldd_claim *a, const ldd_claim *b) {
    return strcmp(*a->name, *b->name) == 0 || is_extra_column(a, *b->name) || is_extra_column(b, *a->name);
}

static bool is_reserved(const char *name) {
    return strcmp(name, "time") == 0 || strcmp(name, "storage") == 0 || strcmp(name, "roots") == 0 ||
           strcmp(name, "error") == 0;
}

static void check_given(ldd_reader *reader, const ldd_claim *claims, size_t index) {
    const ldd_claim *claim = &claims[index];
    for (const ldd_claim *other = claims; other < claim; other++) {
        if (!other->given || !clash(claim, other)) {
            continue;
        }
        if (strcmp(*claim->name, *other->name) == 0) {
            LDD_REFUSE(reader, claim->place, "the name '%s' is used twice", *claim->name);
        } else {
            LDD_REFUSE(reader, claim->place,
                       "the names '%s' and '%s' clash in balance.csv, where an atmospheric boundary adds "
                       "NAME_evaporation, NAME_runoff and NAME_pond",
                       *other->name, *claim->name);
        }
    }
}

static bool is_taken(const ldd_claim *claims, size_t count, size_t index) {
    for (size_t i = 0; i < count; i++) {
        if (i != index && (i < index || claims[i].given) && clash(&claims[i], &claims[index])) {
            return true;
        }
    }
    return false;
}

/* The second "top" is "top_2". */
static void number_name(ldd_reader *reader, const ldd_claim *claims, size_t count, size_t index) {
    const char *stem = *claims[index].name;
    size_t number = 1;
    for (size_t i = 0; i < index; i++) {
        const size_t length = strlen(stem);
        const char *other = *claims[i].name;
        number += !claims[i].given && strncmp(other, stem, length) == 0 && other[length] == '_' &&
                  other[length + 1] >= '0' && other[length + 1] <= '9';
    }
    while (ldd_reader_ok(reader) && is_taken(claims, count, index)) {
        char numbered[sizeof(ldd_word) + 24];
        snprintf(numbered, sizeof numbered, "%s_%zu", stem, ++number);
        *claims[index].name = ldd_reader_keep_text(reader, numbered);
    }
}

void ldd_settle_names(ldd_reader *reader, const ldd_claim *claims, size_t count, bool are_columns) {
    for (size_t i = 0; i < count && ldd_reader_ok(reader); i++) {
        if (are_columns && is_reserved(*claims[i].name)) {
            LDD_REFUSE(reader, claims[i].place,
                       "the name '%s' is reserved: balance.csv has its own time, storage, roots and error",
                       *claims[i].name);
        } else if (claims[i].given) {
            check_given(reader, claims, i);
        } else {
            number_name(reader, claims, count, i);
        }
    }
}
