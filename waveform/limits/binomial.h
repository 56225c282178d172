// The binomial distribution, with its digits kept far into the tail.
#pragma once

#include <stddef.h>

// Returns the natural logarithm of `count` choose `chosen`, for `chosen` up to `count`.
double ws_log_choose(size_t count, size_t chosen);

// Returns the chance of exactly so many errors in independent trials.
double ws_binomial_chance(size_t trials, size_t errors, double probability);

// Returns the chance of more than so many errors.
double ws_binomial_tail(size_t trials, size_t errors, double probability);
