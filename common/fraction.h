// Positive fractions, such as a code's rate.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint32_t numerator, denominator;
} ws_fraction_t;

// Returns the fraction in its lowest terms. Both arguments must be from 1 to UINT32_MAX.
ws_fraction_t ws_fraction(size_t numerator, size_t denominator);

// Returns less than 0, 0 or more than 0 as `a` is less than, equal to or more than `b`.
int ws_fraction_compare(ws_fraction_t a, ws_fraction_t b);

// Reads a text such as 3/4, 682.5/1024 or 0.75 as a fraction in its lowest terms, or as the nearest
// with terms up to a million. Three or more decimals of a fraction with a one-digit denominator are
// read as that fraction, so 0.667 is 2/3.
bool ws_fraction_parse(const char *text, ws_fraction_t *fraction);
