/* muparser passes every text that it returns through one static buffer, which threads would share and a long
 * formula would overrun. So names are found here, and only codes and positions are asked of it. */
#include "model/value.h"

#include <math.h>
#include <muParserDLL.h>
#include <stdlib.h>
#include <string.h>

struct ldd_formula {
    muParserHandle_t parser;
    double variables[4]; /* x, y, z, t */
};

static const char functions[] =
    "abs, acos, acosh, asin, asinh, atan, atan2, atanh, avg, cos, cosh, erf, erfc, "
    "exp, ln, log, log10, log2, max, min, rint, sign, sin, sinh, sqrt, sum, tan, tanh";
static const char digits[] = "0123456789.";
static const char letters[] = "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

#define REFUSE(value, error, cause, ...)                                                                     \
    LDD_FAIL_AT(error, (value)->place, "%s: cannot read '%.80s%s': " cause, (value)->key, (value)->formula,  \
                strlen((value)->formula) > 80 ? "..." : "", __VA_ARGS__)

static bool is_listed(const char *list, const char *word, size_t length) {
    for (; *list; list += strspn(list, ", ")) {
        const size_t listed = strcspn(list, ",");
        if (listed == length && strncmp(list, word, length) == 0) {
            return true;
        }
        list += listed;
    }
    return false;
}

static size_t number_length(const char *text) {
    size_t length = strspn(text, digits);
    if (text[length] == 'e' || text[length] == 'E') {
        const size_t sign = text[length + 1] == '-' || text[length + 1] == '+';
        const size_t exponent = strspn(text + length + 1 + sign, digits);
        length += exponent > 0 ? 1 + sign + exponent : 0;
    }
    return length;
}

static ldd_status note_name(ldd_value *value, const char *name, size_t length, ldd_error *error) {
    const int shown = length < 40 ? (int)length : 40;
    if (is_listed("x, y, z", name, length)) {
        value->varies_in_space = true;
    } else if (is_listed("t", name, length)) {
        value->varies_in_time = true;
    } else if (is_listed(functions, name, length)) {
        if (name[length] != '(') {
            return REFUSE(value, error, "'(' must come straight after %.*s", shown, name);
        }
    } else if (name[length] == '(') {
        return REFUSE(value, error, "'%.*s' is not a function; there are %s", shown, name, functions);
    } else if (!is_listed("pi, _pi, _e", name, length)) {
        return REFUSE(value, error, "'%.*s' is not a number, pi or one of the variables x, y, z and t", shown,
                      name);
    }
    return LDD_OK;
}

/* Whether another < or > follows the one at `at` in the same operand, as in 0 < z < 1, which muparser takes
 * for (0 < z) < 1. */
static bool is_chained(const char *at) {
    int depth = 0;
    for (at++; *at && depth >= 0 && (depth > 0 || !strchr("&|?:,=!", *at) || at[-1] == '<' || at[-1] == '>');
         at++) {
        if (depth == 0 && (*at == '<' || *at == '>')) {
            return true;
        }
        depth += (*at == '(') - (*at == ')');
    }
    return false;
}

/* Notes which variables are used, and refuses what muparser would take in a sense that nobody means. */
static ldd_status scan(ldd_value *value, ldd_error *error) {
    int depth = 0;
    for (const char *at = value->formula; *at;) {
        size_t length = 1;
        if (strchr(digits, *at)) {
            length = number_length(at);
        } else if (strchr(letters, *at)) {
            length = strspn(at, letters);
            LDD_TRY(note_name(value, at, length, error));
        } else if (strchr("<>", *at) && is_chained(at)) {
            return REFUSE(value, error, "%s", "write a < z && z < b for a range");
        } else if (strchr("<>=!", *at) && at[1] == '=') {
            length = 2;
        } else if (*at == '=') {
            return REFUSE(value, error, "%s", "write == to compare");
        } else if (*at == '*' && at[1] == '*') {
            return REFUSE(value, error, "%s", "write ^ for a power");
        } else if (*at == ',' && depth == 0) {
            return REFUSE(value, error, "%s", "write numbers with a decimal point and no commas");
        } else if ((unsigned char)*at >= 0x80) {
            return REFUSE(value, error, "%s", "it holds a typeset character; write a plain -, * or space");
        } else if (!strchr("+-*/^<>&|?:,() \t\n", *at)) {
            return REFUSE(value, error, "character %d has no meaning in a formula",
                          (int)(at - value->formula) + 1);
        }
        depth += (*at == '(') - (*at == ')');
        at += length;
    }
    if (depth != 0) {
        return REFUSE(value, error, "%s",
                      "its brackets do not match (inside { } or [ ], a formula with a comma needs quotes)");
    }
    return LDD_OK;
}

static ldd_status refuse_syntax(const ldd_value *value, muParserHandle_t parser, ldd_error *error) {
    const int position = mupGetErrorPos(parser);
    if (position >= 0 && (size_t)position < strlen(value->formula)) {
        return REFUSE(value, error, "it stops making sense near character %d", position + 1);
    }
    return REFUSE(value, error, "%s", "it is incomplete, or a function has the wrong number of arguments");
}

ldd_status ldd_sampler_open(ldd_sampler *sampler, const ldd_value *value, ldd_error *error) {
    *sampler = (ldd_sampler){.value = value};
    if (value->kind != LDD_VALUE_FORMULA) {
        return LDD_OK;
    }
    struct ldd_formula *formula = calloc(1, sizeof *formula);
    if (!formula) {
        return LDD_FAIL_MEMORY(error);
    }
    sampler->formula = formula;
    formula->parser = mupCreate(muBASETYPE_FLOAT);
    static const char *const names[] = {"x", "y", "z", "t"};
    for (int i = 0; i < 4; i++) {
        mupDefineVar(formula->parser, names[i], &formula->variables[i]);
    }
    mupDefineConst(formula->parser, "_pi", M_PI); /* muparser's own has only 13 digits */
    mupDefineConst(formula->parser, "pi", M_PI);
    mupDefineFun1(formula->parser, "erf", erf, 1);
    mupDefineFun1(formula->parser, "erfc", erfc, 1);
    mupSetExpr(formula->parser, value->formula);
    int results = 0;
    mupEvalMulti(formula->parser, &results); /* the first evaluation compiles it */
    ldd_status status = LDD_OK;
    if (mupError(formula->parser) || results != 1) {
        status = refuse_syntax(value, formula->parser, error);
        ldd_sampler_close(sampler);
    }
    return status;
}

void ldd_sampler_close(ldd_sampler *sampler) {
    if (sampler->formula) {
        mupRelease(sampler->formula->parser);
        free(sampler->formula);
        sampler->formula = NULL;
    }
}

double ldd_sampler_at(ldd_sampler *sampler, const double position[3], size_t cell, double time) {
    const ldd_value *value = sampler->value;
    if (sampler->formula) {
        memcpy(sampler->formula->variables, position, 3 * sizeof *position);
        sampler->formula->variables[3] = time;
        return mupEval(sampler->formula->parser);
    }
    if (value->kind == LDD_VALUE_SERIES) {
        return ldd_series_before(&value->series, time);
    }
    return value->kind == LDD_VALUE_FIELD ? value->field[cell] : value->number;
}

ldd_status ldd_value_from_formula(ldd_value *value, const char *text, ldd_error *error) {
    *value =
        (ldd_value){.kind = LDD_VALUE_FORMULA, .formula = text, .key = value->key, .place = value->place};
    if (strlen(text) > LDD_MAX_FORMULA) {
        return REFUSE(value, error, "a formula may have at most %d characters", LDD_MAX_FORMULA);
    }
    LDD_TRY(scan(value, error));
    ldd_sampler sampler;
    LDD_TRY(ldd_sampler_open(&sampler, value, error));
    if (!value->varies_in_space && !value->varies_in_time) {
        value->number = ldd_sampler_at(&sampler, (double[3]){0}, 0, 0);
        value->kind = LDD_VALUE_NUMBER;
        value->formula = NULL;
    }
    ldd_sampler_close(&sampler);
    return LDD_OK;
}
