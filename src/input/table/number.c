#include "input/table/number.h"

#include "input/text.h"

#include <string.h>

enum { LONGEST_NUMBER = 100 };

typedef struct {
    bool valid, grouped;
    double value;
} reading;

/* The length of the mark between thousands at `text`, or 0. */
static size_t group_mark(const char *text, char decimal) {
    static const char *const marks[] = {" ", "'", "\u00a0", "\u202f", "\u2009", "\u2019"};
    if (*text == (decimal == '.' ? ',' : '.')) {
        return 1;
    }
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++) {
        if (*text == marks[i][0] && strncmp(text, marks[i], strlen(marks[i])) == 0) {
            return strlen(marks[i]);
        }
    }
    return 0;
}

static size_t count_digits(const char *text) {
    return strspn(text, "0123456789");
}

static reading read_with(const char *cell, char decimal) {
    reading result = {0};
    char plain[LONGEST_NUMBER + 1];
    size_t length = 0;
    if (strnlen(cell, sizeof plain) == sizeof plain) {
        return result;
    }
    if (strncmp(cell, "\u2212", 3) == 0) { /* the typographic minus */
        plain[length++] = '-';
        cell += 3;
    } else if (*cell == '-' || *cell == '+') {
        plain[length++] = *cell++;
    }
    size_t digits = count_digits(cell);
    const bool may_group = digits >= 1 && digits <= 3 && *cell != '0' && !strpbrk(cell, "eE");
    for (;;) {
        memcpy(plain + length, cell, digits);
        length += digits;
        cell += digits;
        const size_t mark = may_group ? group_mark(cell, decimal) : 0;
        if (mark == 0 || count_digits(cell + mark) != 3) {
            break;
        }
        result.grouped = true;
        cell += mark;
        digits = 3;
    }
    if (*cell == decimal) {
        plain[length++] = '.';
        cell++;
    }
    memcpy(plain + length, cell, strlen(cell) + 1);
    result.valid = !strchr(cell, '.') && ldd_text_to_number(plain, &result.value);
    return result;
}

void ldd_number_style_learn(ldd_number_style *style, const char *cell) {
    if (!strpbrk(cell, ".,")) {
        return;
    }
    const reading point = read_with(cell, '.'), comma = read_with(cell, ',');
    if (point.valid != comma.valid) {
        style->point |= point.valid;
        style->comma |= comma.valid;
        style->groups |= point.valid ? point.grouped : comma.grouped;
    }
}

/* The mark that settles a cell with one mark and three digits after it; unstated if nothing does. */
static ldd_decimal_mark settle(const ldd_number_style *style, bool has_point) {
    if (style->point && !style->comma && (has_point || style->groups)) {
        return LDD_DECIMAL_POINT;
    }
    if (style->comma && !style->point && (!has_point || style->groups)) {
        return LDD_DECIMAL_COMMA;
    }
    return has_point && !style->comma && !style->comma_likely ? LDD_DECIMAL_POINT : LDD_DECIMAL_UNSTATED;
}

ldd_number_result ldd_number_read(const ldd_number_style *style, const char *cell, double *number) {
    const reading point = read_with(cell, '.');
    const reading comma = strpbrk(cell, ".,") ? read_with(cell, ',') : point;
    ldd_decimal_mark mark = style->stated;
    if (mark == LDD_DECIMAL_UNSTATED && point.valid && comma.valid && point.value != comma.value) {
        mark = settle(style, comma.grouped);
        if (mark == LDD_DECIMAL_UNSTATED) {
            return LDD_NUMBER_AMBIGUOUS;
        }
    }
    const bool by_point = mark == LDD_DECIMAL_POINT || (mark == LDD_DECIMAL_UNSTATED && point.valid);
    const reading chosen = by_point ? point : comma;
    *number = chosen.value;
    return chosen.valid ? LDD_NUMBER_READ : LDD_NUMBER_NONE;
}

ldd_status ldd_number_require(const ldd_number_style *style, const char *cell, const char *column,
                              ldd_place place, double *number, ldd_error *error) {
    const ldd_number_result result = ldd_number_read(style, cell, number);
    if (result == LDD_NUMBER_READ) {
        return LDD_OK;
    }
    if (result == LDD_NUMBER_AMBIGUOUS) {
        return LDD_FAIL_AT(error, place,
                           "'%s' in column '%.80s' is ambiguous: its mark may set off decimals or thousands; "
                           "give the series `decimal: comma` or `decimal: point`",
                           cell, column);
    }
    if (ldd_cell_is_number(cell)) {
        return LDD_FAIL_AT(error, place, "'%s' in column '%.80s' does not fit `decimal: %s`", cell, column,
                           style->stated == LDD_DECIMAL_POINT ? "point" : "comma");
    }
    return LDD_FAIL_AT(error, place, "'%.80s' in column '%.80s' is not a number", cell, column);
}

bool ldd_cell_is_number(const char *cell) {
    return read_with(cell, '.').valid || read_with(cell, ',').valid;
}

bool ldd_cell_is_missing(const char *cell) {
    static const char *const words[] = {"",      "-",     "--",      "---",     ".",      "?",      "na",
                                        "n/a",   "nan",   "-nan",    "null",    "none",   "#n/a",   "#nv",
                                        "#num!", "#ref!", "#div/0!", "#value!", "#name?", "missing"};
    for (size_t i = 0; !ldd_is_digit(*cell) && i < sizeof words / sizeof *words; i++) {
        if (ldd_text_same_letters(cell, words[i])) {
            return true;
        }
    }
    return false;
}
