#include "base/decimal.h"

#include <endian.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

enum { LARGEST_EXACT_POWER = 22, BLOCK = 16 };

static const double powers_of_ten[LARGEST_EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                              1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                              1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static int64_t scaled_far(double magnitude, int power) {
    long double product = magnitude; /* wide, so that the roundings do not add up to a digit */
    for (; power > LARGEST_EXACT_POWER; power -= LARGEST_EXACT_POWER) {
        product *= powers_of_ten[LARGEST_EXACT_POWER];
    }
    for (; power < 0; power += LARGEST_EXACT_POWER) {
        product /= powers_of_ten[LARGEST_EXACT_POWER];
    }
    return llrintl(product * powers_of_ten[power]);
}

/* The whole number nearest to magnitude * 10^power. */
static inline int64_t scaled(double magnitude, int power) {
    return power >= 0 && power <= LARGEST_EXACT_POWER ? llrint(magnitude * powers_of_ten[power])
                                                      : scaled_far(magnitude, power);
}

/* floor(log10(magnitude)), or one less. */
static int estimate_exponent(double magnitude) {
    uint64_t bits;
    memcpy(&bits, &magnitude, sizeof bits);
    const int binary = bits >> 52 ? (int)(bits >> 52) - 1023 : ilogb(magnitude);
    const int lift = 400;                                  /* keeps the shifted number positive */
    return ((binary * 78913 + (lift << 18)) >> 18) - lift; /* 78913 / 2^18 is log10(2) */
}

/* The eight digits of a number under 10^8, one in each byte, the leading one lowest. All the lanes of the
 * word are divided at once: by 10^4, by 100, then by 10. */
static inline uint64_t spread_digits(uint64_t number) {
    const uint64_t fours = number / 10000 | (number % 10000) << 32;
    const uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007F0000007F;
    const uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    const uint64_t tens = (twos * 103 >> 10) & 0x000F000F000F000F;
    return tens | (twos - 10 * tens) << 8;
}

/* Writes a number of BLOCK digits, and returns how many are left without its trailing zeros. */
static inline int spell(char *text, uint64_t number) {
    const uint64_t zeros = 0x3030303030303030;
    const uint64_t front = spread_digits(number / 100000000);
    const uint64_t back = spread_digits(number % 100000000);
    memcpy(text, &(uint64_t){htole64(front + zeros)}, BLOCK / 2);
    memcpy(text + BLOCK / 2, &(uint64_t){htole64(back + zeros)}, BLOCK / 2);
    return back ? BLOCK - __builtin_clzll(back) / 8 : BLOCK / 2 - __builtin_clzll(front) / 8;
}

/* Puts a point after the first `whole` figures, if any follow it. */
static inline char *spell_with_point(char *text, uint64_t figures, int whole) {
    const int count = spell(text + 1, figures);
    text[0] = text[1];
    if (whole > 1) {
        memmove(text + 1, text + 2, (size_t)whole - 1);
    }
    text[whole] = '.';
    return text + (count > whole ? count + 1 : whole);
}

static char *write_exponent(char *text, int exponent) {
    const int size = exponent < 0 ? -exponent : exponent;
    *text++ = 'e';
    *text++ = exponent < 0 ? '-' : '+';
    if (size >= 100) {
        *text++ = (char)('0' + size / 100);
    }
    *text++ = (char)('0' + size / 10 % 10);
    *text++ = (char)('0' + size % 10);
    return text;
}

static char *write_positive(char *text, double magnitude, int digits) {
    const int64_t limit = (int64_t)powers_of_ten[digits];
    int exponent = estimate_exponent(magnitude);
    int64_t significand = scaled(magnitude, digits - 1 - exponent);
    while (significand >= limit) {
        exponent++;
        significand = scaled(magnitude, digits - 1 - exponent);
    }
    const uint64_t figures = (uint64_t)(significand * (int64_t)powers_of_ten[BLOCK - digits]);
    if (exponent < -4 || exponent >= digits) {
        return write_exponent(spell_with_point(text, figures, 1), exponent);
    }
    if (exponent >= 0) {
        return spell_with_point(text, figures, exponent + 1);
    }
    memcpy(text, "0.000", sizeof "0.000");
    text += 1 - exponent;
    return text + spell(text, figures);
}

char *ldd_decimal_write(char *text, double number, int digits) {
    if (number == 0) {
        *text = '0';
        return text + 1;
    }
    if (!isfinite(number)) {
        return stpcpy(text, isnan(number) ? "nan" : number < 0 ? "-inf" : "inf");
    }
    *text = '-';
    return write_positive(text + (number < 0), fabs(number), digits);
}

const char *ldd_decimal_text(char text[LDD_DECIMAL_ROOM], double number, int digits) {
    *ldd_decimal_write(text, number, digits) = '\0';
    return text;
}
