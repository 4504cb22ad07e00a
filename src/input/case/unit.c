#include "input/case/unit.h"

#include "input/case/tree.h"
#include "input/text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_UNIT = 60 };

static const char letters[] = "%abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

typedef struct {
    double size; /* in metres and seconds */
    ldd_dimension dimension;
} quantity;

/* A mass is that of water, and a pressure that of a column of water under standard gravity. */
static const struct {
    const char *names;
    quantity quantity;
} known[] = {
    {"m metre meter", {1, {1, 0}}},
    {"dm", {0.1, {1, 0}}},
    {"cm centimetre centimeter", {0.01, {1, 0}}},
    {"mm millimetre millimeter", {0.001, {1, 0}}},
    {"um", {1e-6, {1, 0}}},
    {"in inch inches", {0.0254, {1, 0}}},
    {"ft foot feet", {0.3048, {1, 0}}},
    {"hpa mbar", {0.1 / 9.80665, {1, 0}}},
    {"kpa", {1 / 9.80665, {1, 0}}},
    {"l litre liter kg", {0.001, {3, 0}}},
    {"s sec second", {1, {0, 1}}},
    {"min minute", {60, {0, 1}}},
    {"h hr hour", {3600, {0, 1}}},
    {"d day", {86400, {0, 1}}},
    {"week", {7 * 86400, {0, 1}}},
    {"a y yr year", {365.25 * 86400, {0, 1}}},
    {"% percent", {0.01, {0, 0}}},
};

/* Longer names may be plural; "ms" must not be metres. */
static bool look_up(const char *word, size_t length, quantity *found) {
    for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
        for (const char *name = known[i].names; *name; name += strspn(name, " ")) {
            const size_t size = strcspn(name, " ");
            const bool plural = size >= 3 && length == size + 1 && (word[size] | 0x20) == 's';
            if ((length == size || plural) && strncasecmp(name, word, size) == 0) {
                *found = known[i].quantity;
                return true;
            }
            name += size;
        }
    }
    return false;
}

/* Reads "2", "^2", "-1" or "^-1", if one follows. */
static int take_power(const char **at) {
    const char *sign = *at + (**at == '^');
    const char *digit = sign + (*sign == '-');
    if (!ldd_is_digit(*digit) || ldd_is_digit(digit[1])) {
        return 1;
    }
    *at = digit + 1;
    return (*sign == '-' ? -1 : 1) * (*digit - '0');
}

static bool take_number(const char **at, double *number) {
    char digits[LONGEST_UNIT + 1];
    size_t length = strspn(*at, "0123456789.");
    if ((*at)[length] == 'e' || (*at)[length] == 'E') {
        length += 1 + strspn(*at + length + 1, "+-0123456789");
    }
    snprintf(digits, sizeof digits, "%.*s", (int)length, *at);
    *at += length;
    return ldd_text_to_number(digits, number) && *number > 0;
}

/* Reads a fraction such as the "1/10" of "1/10 mm/d", if the text starts with one that divides by no time. */
static double take_fraction(const char **at) {
    const char *next = *at;
    double above = 0;
    double below = 0;
    quantity after = {0};
    if (!take_number(&next, &above) || *next++ != '/' || !take_number(&next, &below)) {
        return 1;
    }
    next += strspn(next, " ");
    if (look_up(next, strspn(next, letters), &after) && after.dimension.time != 0) {
        return 1;
    }
    *at = next;
    return above / below;
}

/* All that follows a slash divides, so "mm/10 min" and "kg/m2/s" need no brackets. */
static bool parse(const char *at, quantity *unit) {
    *unit = (quantity){.size = take_fraction(&at)};
    int sense = 1;
    bool wants_more = false;
    while (*(at += strspn(at, " *()"))) {
        const size_t length = strspn(at, letters);
        quantity part = {0};
        int power = sense;
        wants_more = *at == '/' || (length == 3 && strncasecmp(at, "per", 3) == 0);
        if (wants_more) {
            at += *at == '/' ? 1 : 3;
            sense = -1;
            continue;
        }
        if (length > 0 && look_up(at, length, &part)) {
            at += length;
            power *= take_power(&at);
            at += *at == '.'; /* as in mm.d-1 */
        } else if (length > 0 || !take_number(&at, &part.size)) {
            return false;
        }
        unit->size *= pow(part.size, power);
        unit->dimension.length += power * part.dimension.length;
        unit->dimension.time += power * part.dimension.time;
    }
    return !wants_more && isnormal(unit->size);
}

static const char *wanted_text(ldd_dimension dimension) {
    if (dimension.time == 0) {
        return dimension.length ? "a length, such as cm" : "a plain factor, such as 0.01 or %";
    }
    return dimension.length ? "a length per time, such as mm/d for daily totals" : "per time, such as 1/h";
}

ldd_status ldd_unit_scale(const char *text, const ldd_key *key, const ldd_units *units, ldd_place place,
                          double *scale, ldd_error *error) {
    quantity unit;
    if (strlen(text) > LONGEST_UNIT || !parse(text, &unit)) {
        return LDD_FAIL_AT(
            error, place,
            "cannot read the unit '%s'; write one such as 0.1 mm/d, from m, dm, cm, mm, um, in, "
            "ft, hPa, kPa, l, kg, s, min, h, d, week, year and %%",
            LDD_SHOWN(text));
    }
    if (unit.dimension.length != key->dimension.length || unit.dimension.time != key->dimension.time) {
        return LDD_FAIL_AT(error, place, "the unit of %s must be %s, which '%s' is not", key->name,
                           wanted_text(key->dimension), LDD_SHOWN(text));
    }
    *scale =
        unit.size / (pow(units->metres, unit.dimension.length) * pow(units->seconds, unit.dimension.time));
    if (fabs(*scale - 1) < 1e-15) { /* the case's own unit must change nothing */
        *scale = 1;
    }
    return LDD_OK;
}
