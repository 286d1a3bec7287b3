/* Decimal numbers. The short cuts follow Clinger, "How to read floating point numbers accurately"
 * (1990): one operation on two exact operands is rounded correctly. */
#include "blocks/formats/text/text.h"

#include "core/base/memory.h"
#include "core/base/tolerances.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MANTISSA_DIGITS = 19,  /* these fit in 64 bits */
    DECIDING_DIGITS = 780, /* of later digits, it matters only whether all are zero */
    EXPONENT_CAP = 100000000
};

static const double POWERS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* The whole number made of the digits from `first` to `end`, times ten to the `exponent`. */
typedef struct {
    const char *first, *end;
    uint64_t mantissa;
    long long digits, exponent; /* leading zeros are not counted */
} Decimal;

static const char *scan_digits(const char *next, Decimal *decimal) {
    for (; text_is_digit(*next); next++) {
        decimal->digits += decimal->digits > 0 || *next != '0';
        decimal->mantissa = decimal->mantissa * 10 + (uint64_t)(*next - '0');
    }
    return next;
}

static const char *scan_exponent(const char *letter, Decimal *decimal) {
    if (*letter != 'e' && *letter != 'E' && *letter != 'd' && *letter != 'D')
        return letter;
    const char *next = letter + 1 + (letter[1] == '+' || letter[1] == '-');
    if (!text_is_digit(*next))
        return letter;
    long long exponent = 0;
    for (; text_is_digit(*next); next++)
        if (exponent < EXPONENT_CAP)
            exponent = exponent * 10 + (*next - '0');
    decimal->exponent += letter[1] == '-' ? -exponent : exponent;
    return next;
}

/* Hands strtod the digits without their point, which is all that depends on the locale. */
static double convert_slowly(const Decimal *decimal) {
    char plain[DECIDING_DIGITS + 32] = "0";
    int length = 1;
    long long exponent = decimal->exponent;
    bool inexact = false;
    for (const char *next = decimal->first; next < decimal->end; next++) {
        if (*next == '.' || (length == 1 && *next == '0'))
            continue;
        if (length < DECIDING_DIGITS) {
            plain[length++] = *next;
        } else {
            exponent++;
            inexact |= *next != '0';
        }
    }
    snprintf(plain + length, sizeof plain - (size_t)length, "%de%lld", inexact, exponent - 1);
    return strtod(plain, NULL);
}

static double convert(const Decimal *decimal) {
    if (decimal->digits > MANTISSA_DIGITS || llabs(decimal->exponent) >= COUNT_OF(POWERS))
        return convert_slowly(decimal);
    double power = POWERS[llabs(decimal->exponent)];
    if (FLT_EVAL_METHOD == 0 && decimal->mantissa >> DBL_MANT_DIG == 0)
        return decimal->exponent < 0 ? (double)decimal->mantissa / power
                                     : (double)decimal->mantissa * power;
#if LDBL_MANT_DIG == 64 || LDBL_MANT_DIG == 113
    /* Rounding twice errs only from exactly halfway between two doubles. */
    long double wide = (long double)decimal->mantissa;
    wide = decimal->exponent < 0 ? wide / power : wide * power;
    double nearest = (double)wide;
    long double mirror = wide + (wide - nearest);
    if (wide == nearest || mirror != (double)mirror)
        return nearest;
#endif
    return convert_slowly(decimal);
}

size_t text_scan_number(const char *start, double *value) {
    Decimal decimal = {.first = start + (*start == '+' || *start == '-')};
    const char *point = decimal.end = scan_digits(decimal.first, &decimal);
    if (*point == '.') {
        decimal.end = scan_digits(point + 1, &decimal);
        decimal.exponent = point + 1 - decimal.end;
    }
    if (point == decimal.first && decimal.exponent == 0)
        return 0;
    const char *end = scan_exponent(decimal.end, &decimal);
    double size = convert(&decimal);
    *value = *start == '-' ? -size : size;
    return (size_t)(end - start);
}

/* Converts a whole field, which may be infinite. */
static int convert_field(const Text *text, const char *field, double *value) {
    size_t length = text_scan_number(field, value);
    if (length > 0 && !field[length])
        return RAVINE_OK;
    const char *word = field + (*field == '+' || *field == '-');
    *value = *field == '-' ? -INFINITY : INFINITY;
    if (text_same(word, "inf") || text_same(word, "infinity"))
        return RAVINE_OK;
    if (text_same(word, "nan") || text_same(word, "nan(ind)"))
        return TEXT_FAIL(text, "NaN where a number is needed");
    const char *stop = length > 0 ? field + length : word;
    if (stop[0] == ',' && text_is_digit(stop[1]))
        return TEXT_FAIL(text, "\"%.40s\" has a decimal comma: write numbers with a point", field);
    return TEXT_FAIL(text, "\"%.200s\" is not a number", field);
}

int text_number(const Text *text, const char *field, double *value) {
    TRY(convert_field(text, field, value));
    return isinf(*value) ? TEXT_FAIL(text, "\"%.40s\" is not a finite number", field) : RAVINE_OK;
}

double text_as_bound(double value) {
    return fabs(value) >= INFINITE_BOUND ? copysign(INFINITY, value) : value;
}

int text_bound(const Text *text, const char *field, double *value) {
    TRY(convert_field(text, field, value));
    *value = text_as_bound(*value);
    return RAVINE_OK;
}

int text_coefficient(const Text *text, const char *field, double *value) {
    TRY(text_bound(text, field, value));
    if (isinf(*value))
        return TEXT_FAIL(text, "\"%.40s\" is infinite (1e20 or more), which only a bound may be",
                         field);
    return RAVINE_OK;
}

int text_integer(const Text *text, const char *field, int least, int most, int *value) {
    double number;
    TRY(convert_field(text, field, &number));
    if (number != floor(number) || number < least || number > most)
        return TEXT_FAIL(text, "\"%.40s\" is not a whole number from %d to %d", field, least, most);
    *value = (int)number;
    return RAVINE_OK;
}

bool text_is_number(const char *field) {
    double value;
    size_t length = text_scan_number(field, &value);
    return length > 0 && !field[length];
}
