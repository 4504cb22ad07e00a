#include "input/case/spelling.h"

#include <stdio.h>
#include <string.h>

enum { LONGEST = 32, FAR = 1000 };

/* What other programs and textbooks call our keys. */
static const char *const synonyms[][2] = {
    {"ksat", "ks"},         {"k_sat", "ks"},        {"conductivity", "ks"},     {"porosity", "theta_s"},
    {"ths", "theta_s"},     {"thr", "theta_r"},     {"qs", "theta_s"},          {"qr", "theta_r"},
    {"alfa", "alpha"},      {"dt", "step"},         {"ss", "specific_storage"}, {"precipitation", "rain"},
    {"prec", "rain"},       {"pet", "evaporation"}, {"hcrita", "min_head"},     {"hcrits", "max_pond"},
    {"h", "head"},          {"pressure", "head"},   {"water_content", "theta"}, {"mesh", "grid"},
    {"materials", "soils"}, {"region", "where"},    {"subdomains", "strips"},   {"value", "rate"},
    {"flux", "value"},      {"head", "value"},      {"rate", "value"},          {"duration", "end"},
};

static char folded(char letter) {
    if (letter == ' ' || letter == '-') {
        return '_';
    }
    return (char)(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
}

static int least(int a, int b) {
    return a < b ? a : b;
}

/* The fewest insertions, deletions, changes and swaps of neighbours that turn one word into the other. */
static int edit_distance(const char *a, const char *b) {
    const size_t rows = strlen(a);
    const size_t columns = strlen(b);
    if (rows > LONGEST || columns > LONGEST) {
        return FAR;
    }
    int cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = (int)(i + j);
                continue;
            }
            cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                               cost[i - 1][j - 1] + (folded(a[i - 1]) != folded(b[j - 1])));
            if (i > 1 && j > 1 && folded(a[i - 1]) == folded(b[j - 2]) &&
                folded(a[i - 2]) == folded(b[j - 1])) {
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[rows][columns];
}

/* The edit distance if `written` could be a slip for `valid`; else FAR. */
static int slip_distance(const char *written, const char *valid) {
    const int distance = edit_distance(written, valid);
    const size_t length = strlen(valid);
    const bool close = distance <= (int)(length + 1) / 3;
    const bool part =
        length >= 3 && strlen(written) >= 3 && (strstr(written, valid) || strstr(valid, written));
    return close || part ? distance : FAR;
}

static const char *nearest_key(const char *section, const char *name) {
    for (size_t i = 0; i < sizeof synonyms / sizeof *synonyms; i++) {
        if (edit_distance(name, synonyms[i][0]) == 0 && ldd_key_find(section, synonyms[i][1])) {
            return synonyms[i][1];
        }
    }
    const char *nearest = NULL;
    int best = FAR;
    for (const ldd_key *key = ldd_keys; key->name; key++) {
        const int distance = strcmp(key->section, section) == 0 ? slip_distance(name, key->name) : FAR;
        if (distance < best) {
            best = distance;
            nearest = key->name;
        }
    }
    return nearest;
}

static void append(ldd_advice *advice, const char *first, const char *second) {
    const size_t used = strlen(advice->text);
    snprintf(advice->text + used, sizeof advice->text - used, "%s%s", first, second);
}

ldd_advice ldd_list_keys(const char *section) {
    ldd_advice advice = {{0}};
    const char *separator = "the keys here are ";
    for (const ldd_key *key = ldd_keys; key->name; key++) {
        if (strcmp(key->section, section) == 0) {
            append(&advice, separator, key->name);
            separator = ", ";
        }
    }
    return advice;
}

/* Says where the key does belong, if that is one place. */
static void note_home(ldd_advice *advice, const char *name) {
    const ldd_key *home = NULL;
    int homes = 0;
    for (const ldd_key *key = ldd_keys; key->name; key++) {
        if (strcmp(key->name, name) == 0) {
            home = key;
            homes++;
        }
    }
    if (homes == 1 && !home->section[0]) {
        append(advice, "it belongs at the top level, not indented", "; ");
    } else if (homes == 1) {
        append(advice, "it belongs elsewhere, as ", home->path);
        append(advice, "; ", "");
    }
}

ldd_advice ldd_advise_on_key(const char *section, const char *name, bool has_value) {
    /* Inside { }, a comma ends a value and makes a key of what follows. */
    if (!has_value && strchr(name, ':')) {
        return (ldd_advice){"a colon needs a space after it"};
    }
    if (!has_value && strpbrk(name, "()")) {
        return (ldd_advice){"inside { }, a formula with a comma needs quotes"};
    }
    if (!has_value && name[0] >= '0' && name[0] <= '9') {
        return (ldd_advice){"write numbers with a decimal point and no commas"};
    }
    ldd_advice advice = {{0}};
    note_home(&advice, name);
    const char *nearest = nearest_key(section, name);
    if (nearest) {
        append(&advice, "did you mean '", nearest);
        append(&advice, "'?", "");
        return advice;
    }
    append(&advice, ldd_list_keys(section).text, "");
    return advice;
}

/* The index of the choice nearest to `text`, if that is under `limit` away; else -1. */
static int nearest_choice(const ldd_key *key, const char *text, int limit) {
    int nearest = -1;
    for (int i = 0; ldd_key_choice(key, i).text[0]; i++) {
        const int distance = slip_distance(text, ldd_key_choice(key, i).text);
        if (distance < limit) {
            limit = distance;
            nearest = i;
        }
    }
    return nearest;
}

int ldd_match_choice(const ldd_key *key, const char *text) {
    return nearest_choice(key, text, 1);
}

ldd_advice ldd_advise_on_choice(const ldd_key *key, const char *text) {
    ldd_advice advice = {{0}};
    const int nearest = strlen(text) > 2 ? nearest_choice(key, text, FAR) : -1;
    if (nearest >= 0) {
        append(&advice, "did you mean '", ldd_key_choice(key, nearest).text);
    }
    append(&advice, nearest >= 0 ? "'? It is one of " : "it is one of ", key->choices);
    return advice;
}
