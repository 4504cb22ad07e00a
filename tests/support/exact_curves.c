#include "exact_curves.h"

#include <math.h>

/* ---- Arithmetic that carries the derivative along ---- */

/* factor x + offset */
static dual affine(long double factor, dual x, long double offset) {
    return (dual){factor * x.value + offset, factor * x.slope};
}

static dual sum(dual a, dual b) {
    return (dual){a.value + b.value, a.slope + b.slope};
}

static dual product(dual a, dual b) {
    return (dual){a.value * b.value, a.slope * b.value + a.value * b.slope};
}

static dual logarithm(dual x) {
    return (dual){logl(x.value), x.slope / x.value};
}

static dual exponential(dual x) {
    return (dual){expl(x.value), expl(x.value) * x.slope};
}

static dual power(dual x, long double p) {
    return x.value > 0 ? exponential(affine(p, logarithm(x), 0)) : (dual){0, 0};
}

/* The chance that a standard normal variable exceeds x. */
static dual normal_tail(dual x) {
    return (dual){erfcl(x.value / sqrtl(2)) / 2,
                  -expl(-x.value * x.value / 2) / sqrtl(2 * acosl(-1)) * x.slope};
}

/* ---- The models ---- */

static dual retention(long double alpha, long double n, dual suction) {
    return power(affine(1, power(affine(alpha, suction, 0), n), 1), 1 / n - 1);
}

/* 1 - (1 + (alpha suction)^-n)^-m, in a form that does not cancel. */
static dual bracket(long double alpha, long double n, dual suction) {
    const dual y = power(affine(alpha, suction, 0), -n);
    const long double m = 1 - 1 / n, exponent = -m * log1pl(y.value);
    return (dual){-expm1l(exponent), m * expl(exponent) * y.slope / (1 + y.value)};
}

static exact_point mualem(const ldd_soil *soil, dual se, dual root) {
    return (exact_point){se, product(power(se, soil->l), product(root, root))};
}

static exact_point van_genuchten(const ldd_soil *soil, dual suction) {
    dual se = retention(soil->alpha, soil->n, suction), root = bracket(soil->alpha, soil->n, suction);
    if (soil->air_entry < 0) {
        const dual entry = {-soil->air_entry, 0};
        se = affine(1 / retention(soil->alpha, soil->n, entry).value, se, 0);
        root = affine(1 / bracket(soil->alpha, soil->n, entry).value, root, 0);
    }
    return mualem(soil, se, root);
}

static exact_point durner(const ldd_soil *soil, dual suction) {
    const long double w2 = soil->w2, w1 = 1 - w2, total = w1 * soil->alpha + w2 * soil->alpha2;
    return mualem(soil,
                  sum(affine(w1, retention(soil->alpha, soil->n, suction), 0),
                      affine(w2, retention(soil->alpha2, soil->n2, suction), 0)),
                  sum(affine(w1 * soil->alpha / total, bracket(soil->alpha, soil->n, suction), 0),
                      affine(w2 * soil->alpha2 / total, bracket(soil->alpha2, soil->n2, suction), 0)));
}

static exact_point kosugi(const ldd_soil *soil, dual suction) {
    const dual x = affine(1.0L / soil->sigma, logarithm(affine(-1.0L / soil->median_head, suction, 0)), 0);
    return mualem(soil, normal_tail(x), normal_tail(affine(1, x, soil->sigma)));
}

static long double row_se(const ldd_soil *soil, size_t row) {
    return ((long double)soil->table.theta[row] - soil->theta_r) /
           ((long double)soil->theta_s - soil->theta_r);
}

/* The dry tail keeps the powers between the last two rows, which the tests choose steep enough for that. */
static exact_point table(const ldd_soil *soil, dual suction) {
    const double *head = soil->table.head, *kr = soil->table.kr;
    if (suction.value < -head[0]) {
        return (exact_point){affine((1 - row_se(soil, 0)) / head[0], suction, 1),
                             affine((1.0L - kr[0]) / head[0], suction, 1)};
    }
    size_t row = 0;
    while (row + 2 < soil->table.rows && suction.value >= -head[row + 1]) {
        row++;
    }
    const dual along = affine(1 / logl((long double)head[row + 1] / head[row]),
                              logarithm(affine(-1.0L / head[row], suction, 0)), 0);
    const long double wetter = row_se(soil, row), drier = row_se(soil, row + 1);
    return (exact_point){along.value < 1 ? affine(drier - wetter, along, wetter)
                                         : exponential(affine(logl(drier / wetter), along, logl(wetter))),
                         exponential(affine(logl(kr[row + 1]) - logl(kr[row]), along, logl(kr[row])))};
}

static exact_point with_kr_as_power(dual se, long double p) {
    return (exact_point){se, power(se, p)};
}

exact_point exact_curves(const ldd_soil *soil, long double head) {
    if (head >= soil->air_entry) {
        return (exact_point){{1, 0}, {1, 0}};
    }
    const dual suction = {-head, -1};
    switch (soil->model) {
    case LDD_VAN_GENUCHTEN:
        return van_genuchten(soil, suction);
    case LDD_DURNER:
        return durner(soil, suction);
    case LDD_KOSUGI:
        return kosugi(soil, suction);
    case LDD_TABLE:
        return table(soil, suction);
    case LDD_BROOKS_COREY:
        return with_kr_as_power(power(affine(-1.0L / soil->air_entry, suction, 0), -soil->lambda),
                                2.0L / soil->lambda + soil->l + 2);
    case LDD_POWER:
        return with_kr_as_power(power(affine(1, suction, 1), -soil->a), soil->b);
    default:
        return with_kr_as_power(exponential(affine(-soil->alpha, suction, 0)), 1);
    }
}
