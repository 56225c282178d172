// cmocka, with the headers that it needs before it, and the assertions that it lacks.
#pragma once

#include "common/memory.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#ifdef __clang_analyzer__
// The analyser cannot see that a failed assertion leaves the test.
#undef assert_true
#undef assert_non_null
#define assert_true(condition) ((condition) ? (void)0 : abort())
#define assert_non_null(pointer) assert_true((pointer) != NULL)
#endif

#define TEST(name) static void name(void **unused __attribute__((unused)))

// The upper tail of the standard normal distribution, apart from the code under test.
static inline double gaussian_tail(double x) {
    return erfc(x / M_SQRT2) / 2;
}

// Fails the test unless the value is in the range; see assert_between.
static inline void check_between(double value, double low, double high, const char *what,
                                 const char *file, int line) {
    if (value >= low && value <= high)
        return;
    print_error("%s is %.9g, not %.9g to %.9g\n", what, value, low, high);
    _fail(file, line);
}

// Fails the test unless the text has that part; see assert_contains.
static inline void check_contains(const char *text, const char *part, const char *file, int line) {
    if (strstr(text, part))
        return;
    print_error("'%s' is not in:\n%s\n", part, text);
    _fail(file, line);
}

#define assert_between(value, low, high) check_between(value, low, high, #value, __FILE__, __LINE__)
#define assert_near(value, expected, tolerance)                                                    \
    assert_between(value, (expected) - (tolerance), (expected) + (tolerance))
#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)
