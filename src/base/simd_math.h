/* Logarithms and powers of two on vectors, good to a few units in the last place. They are inlined and handle
 * no special values, which is what makes them quicker than a general library's. */
#ifndef LDD_BASE_SIMD_MATH_H
#define LDD_BASE_SIMD_MATH_H

#include "base/simd.h"

/* Adding this leaves a small number's nearest integer in the low bits. */
#define LDD_ROUNDER 0x1.8p52

/* 2^x, with x held to -1000 ... 1000. */
LDD_INLINE vec vexp2(vec x) {
    x = vclamp(x, -1000, 1000);
    const vec rounded = x + LDD_ROUNDER;
    const vec r = (x - (rounded - LDD_ROUNDER)) * M_LN2;
    const vec r2 = r * r;
    const vec r4 = r2 * r2;
    /* Taylor's series, grouped so that the terms do not wait for one another. */
    const vec low = (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
    const vec middle = (1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
    const vec high = (1.0 / 3628800 + r * (1.0 / 39916800)) + r2 * (1.0 / 479001600);
    const vec power = 1 + (r + r2 * (low + r4 * (middle + r4 * high)));
    return (vec)((vec_bits)power + ((vec_bits)rounded << 52));
}

/* For positive, normal x. */
LDD_INLINE vec vlog2(vec x) {
    /* x = 2^e m with m between 1/sqrt(2) and sqrt(2); ln m = 2 atanh((m - 1) / (m + 1)). */
    const vec_bits one = (vec_bits)splat(1);
    const vec_bits biased = ((vec_bits)x + (one - (vec_bits)splat(M_SQRT1_2))) >> 52;
    const vec m = (vec)((vec_bits)x - (biased << 52) + one);
    const vec e = (vec)(biased | (vec_bits)splat(0x1p52)) - (0x1p52 + 1023);
    const vec s = (m - 1) / (m + 1);
    const vec z = s * s;
    const vec z2 = z * z;
    const vec z4 = z2 * z2;
    const vec low = (1.0 / 3 + z * (1.0 / 5)) + z2 * (1.0 / 7 + z * (1.0 / 9));
    const vec high = (1.0 / 11 + z * (1.0 / 13)) + z2 * (1.0 / 15 + z * (1.0 / 17));
    const vec series = low + z4 * (high + z4 * (1.0 / 19));
    return e + (s + s * z * series) * (2 * M_LOG2E);
}

LDD_INLINE vec vpow(vec x, double power) {
    return vexp2(vlog2(x) * power);
}

#endif
